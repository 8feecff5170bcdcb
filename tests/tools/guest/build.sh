#!/usr/bin/env bash
# build.sh FOLDER: builds a Linux guest in FOLDER. The guest is Debian's kernel
# and an initramfs with busybox, the serial drivers and a static xmodem. Nothing
# is installed on the host.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
cd "$1"
if [[ ! -d packages/boot ]]; then
    kernel=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2 }')
    apt-get download -q "$kernel" busybox-static
    for package in ./*.deb; do
        dpkg -x "$package" packages
    done
    rm ./*.deb
fi
cp packages/boot/vmlinuz-* kernel
make -s -C "$here/../../.." BUILD="$PWD/static" LDFLAGS=-static 2> >(grep -v 'statically linked\|in function' >&2)

rm -rf root
mkdir -p root/{bin,dev,proc,sys,tmp,modules}
cp "$(find packages -name busybox -type f -path '*bin*')" static/xmodem root/bin
cp "$here/init.sh" root/init

# Copies a module and its dependencies into the initramfs, and adds them to the
# load order with the dependencies first.
add_module() {
    local file other
    file=$(find packages -name "${1//[-_]/[-_]}.ko*")
    [[ -n $file && ! -e root/modules/$1.ko ]] || return 0
    xz -dcf "$file" >"root/modules/$1.ko"
    for other in $(tr '\0' '\n' <"root/modules/$1.ko" | sed -n 's/^depends=//p' | tr , ' '); do
        add_module "$other"
    done
    echo "$1" >>root/modules/order
}
for module in virtio_pci virtio_console uhci-hcd ftdi_sio dummy_hcd usb_f_acm g_serial cdc-acm; do
    add_module $module
done
(cd root && find . | cpio --quiet -o -H newc) >initramfs

#!/bin/busybox sh
# shellcheck shell=sh
# This script is the guest's init process. It loads the drivers, and then runs
# each command that the host sends and prints its status.
/bin/busybox --install -s /bin
mount -t devtmpfs none /dev
mount -t proc none /proc
mount -t sysfs none /sys
while read -r module; do
    insmod "/modules/$module.ko"
done </modules/order
until [ -e /dev/hvc0 ] && [ -e /dev/ttyUSB0 ] && [ -e /dev/ttyACM0 ]; do
    sleep 0.1
done
cd /tmp || exit
exec <>/dev/hvc0 >&0 2>&0
stty raw -echo
echo "status 0"
while read -r command; do
    (eval "$command") </dev/null
    printf '\nstatus %d\n' $?
done

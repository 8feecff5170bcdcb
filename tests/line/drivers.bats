#!/usr/bin/env bats
# Linux's real serial drivers, in a guest under QEMU: a 16550 as ttyS1, an FTDI
# adapter as ttyUSB0, and a USB gadget as ttyGS0 and ttyACM0.
# shellcheck disable=SC2016 # some commands are for the guest's shell
# shellcheck disable=SC2154 # the helpers set $pid
load ../tools/helper

UART=/dev/ttyS1 FTDI=/dev/ttyUSB0
TOOLS=(socat cpio qemu-system-x86_64 apt-get)

setup_file() {
    local port tool
    # This bats can skip only from a test's own setup.
    [[ -n ${LONG-} ]] || return 0
    for tool in "${TOOLS[@]}"; do
        command -v "$tool" >/dev/null || return 0
    done
    "$ROOT/tests/tools/guest/build.sh" "$BUILD/guest"
    cd "$BATS_FILE_TMPDIR" || return
    mkfifo shell.in shell.out monitor.in monitor.out
    for port in ttyS1 ttyUSB0; do
        start socat "pty,link=$port.chip,raw,echo=0" "pty,link=$port,raw,echo=0"
        await test -e $port
    done
    start qemu-system-x86_64 -accel tcg -m 256 -nodefaults -nic none -display none -no-reboot \
        -kernel "$BUILD/guest/kernel" -initrd "$BUILD/guest/initramfs" \
        -append 'console=ttyS0 quiet panic=-1 cryptomgr.notests mitigations=off' \
        -serial file:console -chardev serial,id=uart,path=ttyS1.chip -serial chardev:uart \
        -chardev serial,id=usb,path=ttyUSB0.chip -chardev serial,id=spare,path=ttyUSB0.chip \
        -usb -device usb-serial,id=ftdi,chardev=usb,always-plugged=on \
        -chardev pipe,id=shell,path=shell -device virtio-serial-pci -device virtconsole,chardev=shell \
        -monitor pipe:monitor -D chips \
        -trace serial_update_parameters -trace serial_write -trace usb_serial_set_baud >qemu.log 2>&1
    answer
}

teardown_file() {
    stop_all
}

setup() {
    long_only
    need "${TOOLS[@]}"
    cd "$BATS_FILE_TMPDIR" || return
    seen=$(wc -l <chips)
}

# Starts a command in the guest.
ask() {
    echo "$1" >shell.in
}

# Prints what it wrote, and returns its status.
answer() {
    local line
    while read -rt 180 line; do
        [[ $line != 'status '* ]] || return "${line#status }"
        echo "$line"
    done <>shell.out
    return 99
}

guest() {
    ask "$1"
    answer
}

# What the chips have been told during this test.
chips() {
    tail -n +$((seen + 1)) chips
}

# device PORT SCRIPT: a scripted device on that port, after what was left there.
device() {
    timeout 0.2 cat "${1#/dev/}" >/dev/null || :
    start peer "$2" /dev/null "${1#/dev/}"
}

@test "the 16550 and the FTDI adapter: every mode, both ways" {
    local port mode
    data 9000
    for port in $UART $FTDI; do
        for mode in '-k:--size 9000 f' '-y --name f:-yf'; do
            ask "rm -f f; xmodem receive ${mode#*:} $port && xmodem send ${mode%:*} f $port"
            # shellcheck disable=SC2086
            xmodem send ${mode%:*} in "${port#/dev/}" && rm -f f && xmodem receive ${mode#*:} "${port#/dev/}"
            answer
            cmp in f
        done
    done
}

@test "rates reach the chips, and the settings come back but for ECHO and HUPCL" {
    local port
    for port in $UART $FTDI; do
        run -0 guest "stty -F $port 4800 echo hupcl; xmodem send -w 0.1 -b 57600 /init $port; stty -a -F $port"
        said 'speed 4800' ' -echo ' -hupcl ' icanon'
    done
    chips | grep -q 'serial_update_parameters baudrate=57600'
    chips | grep -qE 'usb_serial_set_baud.* 57[0-9]{3}'
}

@test "74880: the FTDI adapter makes it, and the 16550 is said to run at 57600" {
    run -4 guest "xmodem send -w 0.1 -b 74880 /init $FTDI"
    never_said clock
    chips | grep -qE 'usb_serial_set_baud.* 7(4[6-9]|5[01])[0-9]{2}'
    run -4 guest "xmodem send -w 0.1 -b 74880 /init $UART"
    said 'really runs at 57600'
    chips | grep -q 'baudrate=57600'
}

@test "what the device prints after a send is not echoed back at it" {
    guest "echo x >x; stty -F $FTDI sane"
    for _ in $(seq 5); do
        device $FTDI 'until "go" CR; say C; until SOH; deaf 0.2; say ACK; hear EOT; say ACK
            repeat 100; say "reboot" CR; quiet 0.005; end'
        guest "stty -F $FTDI echo; xmodem send -c go x $FTDI"
        ends_with 0 "$pid"
    done
}

@test "a gadget's port has no rate, which is an error only if one is asked for" {
    guest 'xmodem send -y /init /dev/ttyACM0 & xmodem receive -yf /dev/ttyGS0 && wait $! && cmp init /init'
    run -3 guest 'xmodem receive -b 115200 f /dev/ttyGS0'
    said 'cannot run at 115200'
}

@test "--rtscts earns a warning on cdc-acm, which ignores it" {
    run -4 guest 'xmodem send --rtscts -w 0.1 /init /dev/ttyACM0'
    said 'the driver cdc_acm ignores it'
    run -4 guest "xmodem send --rtscts -w 0.1 /init $FTDI"
    never_said ignores
}

@test "--xonxoff stops soon after an XOFF on cdc-acm, which ignores IXON" {
    guest 'seq 9000 >long; stty -F /dev/ttyGS0 raw -echo'
    local paste='xmodem paste -q -b 9600 --xonxoff long /dev/ttyACM0 2>/dev/null &'
    local xoff='dd bs=1 count=100 <&5 >/dev/null 2>&1; printf "\023" >&5'
    guest "exec 5<>/dev/ttyGS0; $paste $xoff; timeout 5 cat <&5 >after; kill \$!; wait \$!; :"
    guest '[ "$(wc -c <after)" -lt 2000 ]'
}

@test "another reader is named, even if it also holds a pty, as screen does" {
    guest 'mkdir /dev/pts && mount -t devpts none /dev/pts'
    run -4 guest "cat 7<>/dev/ptmx $UART >/dev/null & until ls -l /proc/\$!/fd | grep -q ttyS1; do sleep 0.1; done; \
        xmodem send -w 0.2 /init $UART; s=\$?; kill \$!; exit \$s"
    said 'cat (process'
    never_said cable
}

@test "with --rtscts and CTS low, CTS is named" {
    device $UART 'repeat 600; say C; sleep 0.2; end'
    run -1 guest "xmodem send -k --rtscts -t 1 -r 1 /init $UART"
    said 'CTS is low'
    never_said --block
}

@test "the modem-line steps reach the 16550's registers, and the FTDI driver takes them" {
    guest "printf '%s\\n' 'dtr off' 'rts off' 'dtr on' 'rts on' break 'baud 19200' >s"
    guest "xmodem run s $FTDI"
    chips | grep -qE 'usb_serial_set_baud.* 192[0-9]{2}'
    guest "xmodem run s $UART"
    # Register 4 has DTR in bit 0 and RTS in bit 1; register 3 has the break in bit 6.
    [[ $(chips | awk '/addr 0x0[34]/ { printf "%s=%s ", $(NF - 2), $NF }') == \
        *'0x04=0x0a 0x04=0x08 0x04=0x09 0x04=0x0b 0x03=0x53 0x03=0x13'* ]]
    chips | grep -q 'baudrate=19200'
}

@test "an adapter that is unplugged closes the line, and one that is plugged in late is used" {
    ask "xmodem send -c ready /init $FTDI"
    peer 'until "ready"' /dev/null ttyUSB0
    echo 'device_del ftdi' >monitor.in
    run -1 answer
    said 'the line closed'
    guest "while [ -e $FTDI ]; do sleep 0.1; done"
    guest "(xmodem send -y --progress -w 100 /init $FTDI; echo exit \$?) >log 2>&1 & \
        until grep -qs appear log; do sleep 0.1; done"
    echo 'device_add usb-serial,id=again,chardev=spare,always-plugged=on' >monitor.in
    xmodem receive -yf ttyUSB0
    cmp init "$ROOT/tests/tools/guest/init.sh"
    guest 'until grep -q exit log; do sleep 0.1; done; grep -q "exit 0" log'
}

@test "an adapter that is unplugged in the middle of a capture leaves the old file" {
    ask "echo old >out; xmodem capture -q -c ready -t 100 out $FTDI & \
        until [ -s out.part ]; do sleep 0.1; done; echo status 0; wait \$!"
    peer 'until "ready" CR; say "half"' /dev/null ttyUSB0
    answer
    printf 'device_del %s\n' ftdi again >monitor.in
    run -1 answer
    said 'the line closed' 'out.part'
    guest '[ "$(cat out)" = old ] && grep -q half out.part'
}

#!/usr/bin/env bats
# The recipes of xmodem(5) as printed, against devices that lose the keys that
# are typed too early, and check the rate.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid, $port and $board
load ../tools/helper

ONE_K="say C; format 1024 crc; take 1 1; $TAKE_EOT"

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    data 1000
    cp in fw.bin
}

# plays STATUS 'HEADING' 'OPTIONS' 'DEVICE'
plays() {
    recipe "$2" >script
    against "$1" "ln -sf \$LINE tty; xmodem run $3 script \$LINE" "$4"
}

# A step of a device's script: it waits until the line has this rate.
rate() {
    echo "run \"for i in \$(seq 500); do [ \$(stty speed <tty) = $1 ] && exit; sleep 0.01; done; false\""
}

# The device is busy, and then prints this.
later() {
    echo "deaf 0.1; say \"$1\""
}

@test "U-Boot" {
    plays 0 U-Boot '' "hear 0x03; $(later 'Hit any key to stop autoboot:  2 '); hear 0x03
        $(later '\r\n=> '); until \"loady 0x1000000 921600\" CR; $(rate 115200)
        say \"## Switch baudrate to 921600 bps and press ENTER ...\\r\\n\"; hear CR; $(rate 921600)
        say C; until \"fw.bin\"; deaf 0.1; say ACK C; format 1024 crc; take 1 1; $TAKE_EOT C
        format 128 crc; hear head\"\"; say ACK
        $(later '## Switch baudrate to 115200 bps and press ESC ...\r\n'); hear 0x1b; $(rate 115200)
        $(later '=> '); hear \"bootm 0x1000000\" CR"
}

@test "Cisco switch" {
    plays 0 Cisco '-b 9600' "hear CR; $(rate 9600); $(later '\r\nswitch: ')
        hear \"set BAUD 115200\" CR; hear CR; $(rate 115200); $(later '\r\nswitch: ')
        hear \"copy xmodem: flash:fw.bin\" CR; $ONE_K
        $(later 'File successfully copied\r\n'); $(later 'switch: '); hear \"set BAUD 9600\" CR
        hear CR; $(rate 9600); $(later 'switch: '); hear \"boot flash:fw.bin\" CR"
}

@test "Zyxel bootbase" {
    plays 0 Zyxel '-b 9600' "hear \" \"; $(later 'Press any key to enter debug mode\r\n'); hear \" \"
        $(rate 9600); $(later 'Enter Debug Mode\r\n'); until \"ATBA5\" CR; say \"OK\\r\\n\"
        hear \"ATUP80020000,3e8\" CR; $(rate 115200); $ONE_K
        $(later 'Total 1000 bytes received\r\n'); hear \"ATGO80020000\" CR"
}

@test "Silicon Labs Gecko, on a server that has modem lines" {
    local set='0xff 0xfa 0x2c 0x05' end='0xff 0xf0'
    need socat
    recipe Silicon >script
    serve "say 0xff 0xfd 0x00 0xff 0xfb 0x00 0xff 0xfd 0x2c; until $set 0x09 $end
        hear $set 0x0b $end $set 0x08 $end $set 0x0c $end $set 0x09 $end CR
        $(later '1. upload gbl\r\n2. run\r\nBL > '); hear \"1\"; say \"begin upload\\r\\n\" C
        repeat 8; until SOH; deaf 0.1; say ACK; end
        $TAKE_EOT \"Serial upload complete\\r\\nBL > \"; hear \"2\""
    xmodem run script "telnet:127.0.0.1:$port"
    ends_with 0 "$pid"
}

@test "a two-stage ROM, whose last ACK is lost in the boot text" {
    head -c 256 in >stage1.bin
    plays 0 Two-stage '' "$(later 'Press x\r\n'); hear \"x\"; say C; take 1 2; $TAKE_EOT
        $(later 'DRAM ok\r\nPress x to load BL31\r\n'); hear \"x\"
        say C; format 1024 crc; take 1 1; hear EOT; say \"\\r\\nU-Boot 2024.01\\r\\n\""
}

@test "RouterBOOT, where only the text after the transfer tells" {
    local menus
    menus="hear CR; $(later 'Press any key to enter setup\r\n'); hear CR; $(later 'your choice: ')
        until \"g\"; $(later 'your choice: '); hear \"s\"; say C; take 1 8; $TAKE_EOT"
    plays 0 RouterBOOT '' "$menus \"writing... OK\\r\\nyour choice: \""
    plays 7 RouterBOOT '' "$menus \"invalid upgrade file id\\r\\nyour choice: \""
    said "script:6: " "the device printed 'invalid'" '| invalid upgrade file id'
}

@test "the simplest script" {
    sed -n '/^.Sh DESC/,/^.Ed/p' "$ROOT/man/xmodem.5" | sed '1,/^.Bd/d; $d' >flash.txt
    mkdir to
    link '0 0' 'xmodem run flash.txt $LINE' "xmodem run - \$LINE <<'END'
expect loady
receive -y -C to
type 'Total Size'
END"
    cmp fw.bin to/fw.bin
}

@test "logging a whole paste, of which a later capture gets only the last line" {
    local device='hear "one" CR; say "one\r\nfirst\r\n# "; hear "two" CR; say "two\r\nsecond\r\n# "; deaf 0.5'
    printf '%s\n' one two >setup.sh
    recipe 'Logging a whole' >log.sh
    against 0 'port=$LINE sh log.sh' "$device"
    grep -q first setup.log && grep -q second setup.log
    printf '%s\n' "paste --prompt '# ' setup.sh" "capture --until '# ' last" >script
    against 0 'xmodem run script $LINE' "$device"
    printf 'two\r\nsecond\r\n' | cmp - last
}

@test "logging in only if the board asks" {
    local start='hear CR; say "\r\n' rest
    rest="until \"rz\" CR; say ZRINIT:0x23000000; until \"fw.bin\"; say ZSKIP; until ZFIN; say ZFIN"
    recipe 'Logging in' >login.sh
    against 5 'port=$LINE password=secret sh login.sh' "${start}board login: \"; hear \"root\" CR
        say \"Password: \"; hear \"secret\" CR; say \"\\r\\nboard# \"; $rest"
    against 5 'port=$LINE password=secret sh login.sh' "${start}board# \"; hear \"r\"; ${rest/rz/z}"
    against 7 'port=$LINE password=wrong sh login.sh' "${start}board login: \"; hear \"root\" CR
        say \"Password: \"; hear \"wrong\" CR; say \"\\r\\nLogin incorrect\\r\\n\"; quiet 1"
}

@test "a verdict that the echo cannot match, at a real shell" {
    shell_board -- env PATH=/none "$(command -v bash)" --norc -i
    recipe 'A verdict' >script
    run -7 xmodem run script "$board"
    xmodem run -q - "$board" <<<$'type \'check && echo PASS\'\nexpect PASS'
    xmodem run -q - "$board" <<<$'type \'check() { :; }; echo SET:$?\'\nexpect SET:0'
    xmodem run script "$board"
}

@test "MicroPython's paste mode" {
    local pasted='hear 0x05; say "\r\npaste mode; Ctrl-C to cancel, Ctrl-D to finish\r\n=== "
        hear "# === pins ===" CR; say "# === pins ===\r\n"; quiet 0.2; say "=== "
        hear "print(1)" CR; say "print(1)\r\n=== "; hear 0x04'
    printf '%s\n' '# === pins ===' 'print(1)' >main.py
    plays 0 MicroPython '' "$pasted; say \"\\r\\n1\\r\\n>>> \""
    plays 7 MicroPython '' "$pasted; say \"\\r\\nTraceback (most recent call last):\\r\\n>>> \""
}

@test "a router with a pager" {
    plays 0 'A router' '' 'hear "terminal length 0" CR; say "terminal length 0\r\nrouter#"
        hear "show running-config" CR; say "show running-config\r\nhostname r\r\nend\r\nrouter#"'
    printf 'hostname r\r\nend\r\n' | cmp - run.txt
}

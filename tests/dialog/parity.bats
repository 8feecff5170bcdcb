#!/usr/bin/env bats
# --parity, for devices that use seven data bits.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper
load plays

# These are "G1 X2", CR, "ok" and a CNC program, with even parity.
LINE='0x47 0xb1 0xa0 0xd8 0xb2 0x8d'
OK='0x6f 0xeb'
PROGRAM='0x00 0x00 0xa5 0x0a 0x47 0xb1 0xa0 0xd8 0xb2 0x0a 0x4d 0x33 0x30 0x0a 0xa5'

@test "paste adds the bit, and understands a prompt and an XOFF that have it" {
    printf 'G1 X2\nG1 X2\n' >f
    plays 0 'paste --parity even --xonxoff --prompt ok' "hear $LINE; say 0x93 $OK; quiet 30; say 0x11
        hear $LINE; say $OK"
    echo 1 >f
    plays 0 'paste --parity odd -c 3' 'hear 0xb3 0x0d 0x31 0x0d; quiet 9'
}

@test "capture strips the bit, and leaves out the echo of -c" {
    printf 'G1 X2\r' >f
    plays 0 'capture --parity even -c ok --until ok' "hear $OK 0x8d; say $OK 0x8d 0x0a $LINE $OK"
    said 'file=whole kept=yes stored=6'
}

@test "a byte with the wrong parity fails a capture, with all the data in the part file" {
    echo old >out
    printf '\107\061\240\330' >printed
    run -1 xmodem capture --parity even out <printed
    said 'wrong parity' out.part
    [[ $(cat out) == old && $(cat out.part) == 'G1 X' ]]
}

@test "a byte with eight bits is refused before the line is opened, and its line is named" {
    { printf '\357\273\277' && seq 20000 | sed 's/$/\r/' && printf 'caf\303\251\n'; } >f
    run -3 xmodem paste --parity even f /dev/ttyUSB99
    said 'f:20001: byte 0xc3'
    run -2 xmodem run --parity odd - /dev/ttyUSB99 <<<$'type a\ntype \\xe9'
    said '-:2: '
    against 3 'printf "a\n\351\n" | xmodem paste --parity even - $LINE' 'deaf 0.2'
    said 'standard input:2: byte 0xe9'
}

@test "send and receive refuse it, and under run it is for the other steps" {
    data 100
    run -2 xmodem send --parity even in
    said 'all eight bits'
    run -2 xmodem paste --parity mark in
    printf '%s\n' 'type ok' 'expect ok' 'send in' 'expect ok' 'type --parity odd 3' 'type --parity' >script
    against 0 'xmodem run --parity even script $LINE' "hear $OK 0x8d; say $OK C; take 1 1; $TAKE_EOT $OK
        hear 0xb3 0x0d 0x2d 0x2d 0xf0; until 0x8d"
}

@test "without the option, text with parity earns a warning that names it" {
    : >f
    plays 0 capture "say $PROGRAM"
    said 'warning: what arrived has 7 bits and even parity; add --parity even'
    plays 0 capture 'say 0xc7 0x31 0x20 0x58 0x32 0x8a 0xcd 0xb3 0xb0'
    said 'add --parity odd'
    plays 7 'capture --until X2' "say $PROGRAM; deaf 99"
    said 'add --parity even'
    plays 0 capture 'say "caf\xc3\xa9 au lait\r\n"'
    never_said parity
    echo G1 >f
    plays 0 'paste --xonxoff --prompt \n' 'until CR; say 0x93 0x0a'
    said 'add --parity even'
}

@test "a receiver's prompts with parity are not blamed on the rate" {
    local prompt
    for prompt in 0x95 0xc3; do
        run -4 scene size=100 send "repeat 5; say $prompt; sleep 10; end; quiet 30"
        said 'even parity' 8N1
        never_said 'baud rate'
    done
}

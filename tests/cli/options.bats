#!/usr/bin/env bats
# Options, operands, and what is printed.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

# One message, the status, and not a byte on the line.
refused() {
    local expected=$1 text=$2
    shift 2
    run "-$expected" sh -c 'exec xmodem "$@" >line' sh "$@" <<<C
    said "$text"
    [[ ${#lines[@]} == 1 && $output == 'xmodem: '* && ! -s line ]]
}

@test "--help has examples and fits 80 columns, and --version is one line" {
    run -0 xmodem send --help
    said examples: 'xmodem send -k'
    [[ -z $(awk 'length > 79' <<<"$output") ]]
    run -0 xmodem -V
    [[ $output =~ ^xmodem\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
    run -3 sh -c 'xmodem --help >/dev/full'
}

@test "usage errors" {
    data 1
    refused 2 'say send or receive'
    refused 2 "'get' is not send or receive" get in
    refused 2 'name the FILE' send
    refused 2 'name the FILE' send -y /dev/null
    refused 2 'unknown option -Z' send -Z in
    refused 2 'unknown option --bau; did you mean --baud?' send --bau 9600 in
    refused 2 'did you mean --lenient-end?' send --lenient in
    refused 2 'did you mean --strip?' receive --stirp out
    refused 2 'did you mean --strip?' receive -strip out
    refused 2 'unknown option --zebra; try --help' send --zebra in
    refused 2 'needs a value' send in -b
    refused 2 'takes no value' send --1k=yes in
    refused 2 'carries one FILE' send in in in
    refused 2 'needs a LINE' send -
    refused 2 'needs a LINE' send -y -w 1 in -
    refused 2 'takes only a LINE' receive -y out
    refused 2 'for receive and capture only' send --size 1 in
    refused 2 'does not go with' receive --crc --checksum out
    refused 2 'needs -y' receive -C . out
    refused 2 'for one FILE' send -y --name x in in
    refused 2 'the escapes are' send -c 'a\qb' in
    refused 2 'the escapes are' send -c 'a\x4' in
    refused 2 'the escapes are' send -c "a\\" in
}

@test "bad rates and bad numbers" {
    local value
    data 1
    for value in fast 0 -9600 9600x '' 99999999999999999999; do
        refused 2 'is not a rate' send -b "$value" in
    done
    for value in --pad=256 --pad=0x --pad=1a --retries=0 --retries=1.5 --timeout=0 \
        --timeout=1e3 --timeout=. --wait=-1 --wait=99999999999999999999 --block=512 \
        --byte-delay=x --size=9223372036854775808 --size=1kk --size=k; do
        refused 2 "${value%=*}: '${value#*=}' is not" receive "$value" out
    done
}

@test "files and ports that are not there" {
    data 1
    refused 3 'absent: no such file or directory' send absent
    refused 3 '.: is a directory' send .
    refused 3 '.: is a directory' receive .
    refused 3 'absent/out: no such file' receive absent/out
    refused 3 'absent: no such file' receive -y -C absent
    refused 3 'in: not a directory' receive -y -C in
    refused 3 '/dev/ttyAbsent: no such port; ' send in /dev/ttyAbsent
    [[ $output == *'these ports exist: /dev/'* || $output == *'no serial ports exist'* ]]
    refused 3 '/dev/ttyAbsent: no such port' send -y in /dev/ttyAbsent
    refused 3 'ttyUSB9: no such port; ' send -y in ttyUSB9
    refused 3 'write tcp:localhost:2000' send -y in localhost:2000
    refused 3 'write tcp:localhost:2000 or telnet:' send in localhost:2000
    refused 2 'control characters' send -y --name $'a\nb' in
    refused 3 'not a serial port' send in /dev/null
    refused 3 'a\x1b[2J: no such file' send $'a\e[2J'
}

@test "swapped operands get a hint, and a regular file as LINE is not written" {
    echo precious >in
    refused 2 'a regular file, not a serial port' send in in
    refused 2 swapped send tcp:localhost:1 in
    link '2 2' 'xmodem send $LINE in' 'xmodem receive $LINE in'
    [[ $(grep -c swapped <<<"$output") == 2 ]]
    [[ $(cat in) == precious ]]
}

@test "--trace cannot overwrite the file, or go down the line" {
    echo precious >in
    refused 2 'a file of its own' send --trace ./in in
    refused 2 'a file of its own' receive --trace out.part out
    refused 2 'down the line' send --trace /dev/stdout in
    refused 3 'absent/t: no such file' send --trace absent/t in
    [[ $(cat in) == precious ]]
}

@test "with -y, --trace replaces only an empty file or a trace" {
    echo precious >a.bin
    data 1
    refused 2 'is not a trace' send -y --trace a.bin in
    [[ $(cat a.bin) == precious ]]
    touch log
    run -1 xmodem send -y --trace log in </dev/null
    run -1 xmodem send -y --trace log in </dev/null
    [[ $(grep -c 'status 1' log) == 1 ]]
}

@test "a summary says what was stored, and where" {
    printf 'twelve bytes' >in
    link '0 0' 'xmodem send -q in $LINE' 'xmodem receive --strip out $LINE'
    said 'received out: 12 bytes'
    mkdir to
    cp in two
    printf 'a\r\n' >in
    link '0 0' 'xmodem send -qy in two $LINE' 'xmodem receive -ya -C to $LINE'
    said 'received to/in: 2 bytes' '2 files, 14 bytes'
}

@test "--size takes k, M and G" {
    data 3000
    link '0 0' 'xmodem send in $LINE' 'xmodem receive --size 2k out $LINE'
    [[ $(size_of out) == 2048 ]]
    link '5 1' 'xmodem send in $LINE' 'xmodem receive --size 1MiB out $LINE'
    said 'of 1048576 bytes'
    link '5 1' 'xmodem send in $LINE' 'xmodem receive --size 1G out $LINE'
    said 'of 1073741824 bytes'
    refused 2 'too large' receive --size 9000000000G out
}

@test "options may follow operands, be joined, and end at --" {
    data 1024 ./-k
    cp ./-k in
    against 0 'xmodem send ./-k $LINE -qkb9600 --timeout=5' \
        'say C; format 1024 crc; take 1 1; hear EOT; say ACK'
    against 0 'xmodem send -- -k $LINE' 'say C; take 1 8; hear EOT; say ACK'
}

@test "a log gets one line, no carriage returns, and nothing with -q" {
    data 3000
    link '0 0' 'xmodem send in $LINE 2>sent' 'xmodem receive -q out $LINE 2>got'
    [[ $(cat sent) =~ ^xmodem:\ /dev/[a-z/0-9]+:\ sent\ in:\ 2.9\ KiB\ in\ [0-9.]+\ s,\ [^,]*/s$ && ! -s got ]]
    link '0 0' 'xmodem send --progress in $LINE' 'xmodem receive -v out $LINE'
    said 'waiting for an XMODEM receiver' '% [' left
    never_said $'\r'
}

@test "a closed standard error does not end up in the file" {
    data 128
    link '0 0' 'xmodem send in $LINE' 'xmodem receive -v --progress out $LINE 2>&-'
    cmp in out
}

@test "a warning is kept for the end while standard error is the line" {
    data 100
    against 0 'xmodem receive -y 2>&1' 'hear C; say head"f"; hear ACK C; give 1 1; say EOT; hear NAK
        say EOT; hear ACK C; say head""; hear ACK "xmodem: warning: f came without a size"' -i 12
    against 0 'xmodem send --rtscts in 2>&1' 'say C; take 1 1; hear EOT; say ACK
        hear "xmodem: warning: --rtscts has no effect"' -i 12
}

@test "the help of a verb shows only what applies to it" {
    run -0 xmodem send --help
    said 'usage: xmodem send' --no-prompt --1k --json
    never_said 'xmodem receive' --strip --prompt --until --streaming 'steps:' $'\ntext:'
    run -0 xmodem help recv
    said --strip --streaming
    never_said 'xmodem send' --no-prompt --1k
    run -0 xmodem --help paste
    said --prompt --parity
    never_said --zmodem --until protocol:
    run -0 xmodem capture -h
    said --until
    never_said --prompt
    run -0 xmodem run --help
    said 'steps:' expect --parity
    never_said --command
}

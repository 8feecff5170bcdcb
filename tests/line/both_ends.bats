#!/usr/bin/env bats
# xmodem against itself, as real processes.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

# across FIRST SEND-OPTIONS RECEIVE-OPTIONS: over ./a and ./b, with the end that
# goes FIRST already waiting when the other starts.
across() {
    local send="xmodem send $2 in a" receive="xmodem receive $3 out b"
    local first=$send second=$receive
    [[ $1 == send ]] || { first=$receive second=$send; }
    rm -f out log
    start sh -c "exec $first --progress 2>log"
    await grep -qs waiting log
    $second -q
    ends_with 0 "$pid"
    padded in out
}

all_sizes() {
    local size
    need socat
    pty_pair ,raw,echo=0
    for size in 0 1 127 128 129 1023 1024 1025 "$3"; do
        data "$size"
        across send "$1" "$2"
        across receive "$1" "$2"
    done
}

@test "every size, either end first: checksum" {
    all_sizes '' --checksum 33000
}

@test "every size, either end first: CRC" {
    all_sizes '' '' 33000
}

@test "every size, either end first: 1K" {
    all_sizes -k --crc 263300
}

@test "every size, either end first: 1K with the checksum" {
    all_sizes -k --checksum 263300
}

@test "every size, either end first: 1K only, relaxed sender, ETB" {
    all_sizes '--block 1024 --etb --relaxed' --etb 263300
}

@test "ttys that start out cooked, either end first" {
    local mode
    need socat
    data 33000
    for mode in : -k: :--checksum; do
        pty_pair ''
        [[ $(stty -a <a) == *' icanon'* ]]
        across send "${mode%:*}" "${mode#*:} -t 1"
        across receive "${mode%:*}" "${mode#*:} -t 1"
        stop_all
    done
}

@test "standard input and output as the line: sockets, ptys and pipes" {
    data 5000
    link '0 0' -i 12 'xmodem send -k in' 'xmodem recv out'
    padded in out
    link '0 0' 'xmodem send in <>$LINE >&0' 'xmodem receive out2 <>$LINE >&0'
    padded in out2
    mkfifo back
    # shellcheck disable=SC2094
    xmodem send in <back | xmodem receive out3 >back
    padded in out3
}

@test "- as the file, on both ends" {
    data 5000
    link '0 0' 'cat in | xmodem send -k - $LINE' 'xmodem receive - $LINE >out'
    padded in out
}

@test "a slow pipe is never padded in mid-stream" {
    data 300
    link '0 0' '{ head -c 100 in; sleep 0.3; tail -c +101 in; } | xmodem send - $LINE' \
        'xmodem receive out $LINE'
    padded in out
}

@test "--pad, --strip and --size" {
    { head -c 300 /dev/zero && printf x && head -c 200 /dev/zero && printf y; } >in
    link '0 0' 'xmodem send --pad 0xff in $LINE' 'xmodem receive out $LINE'
    [[ $(tail -c 10 out | od -An -tx1) == "$(printf ' ff%.0s' {1..10})" ]]
    link '0 0' 'xmodem send --pad 0 in $LINE' 'xmodem receive --pad 0 --strip out $LINE'
    cmp in out
    printf 'ends in pads\032\032' >in
    link '0 0' 'xmodem send in $LINE' 'xmodem receive --size 14 out $LINE'
    cmp in out
    link '0 0' 'xmodem send -y --name n in $LINE' 'xmodem receive -y --strip $LINE'
    cmp in n
}

@test "--text puts CR LF and ^Z on the line, and takes them off" {
    # The first CR LF is split between two blocks, and the text fills both.
    printf '%0127d\nlone\rcr\r\n%0116d\n' 0 0 >in
    link '0 0' 'xmodem send -a --pad 0 in $LINE' 'xmodem receive raw $LINE'
    { printf '%0127d\r\nlone\rcr\r\n%0116d\r\n\032' 0 0 && head -c 127 /dev/zero; } | cmp - raw
    link '0 0' 'xmodem send -a in $LINE' 'xmodem receive -a out $LINE'
    printf '%0127d\nlone\rcr\n%0116d\n' 0 0 | cmp - out
    link '0 0' 'xmodem send -ay --name n in $LINE' 'xmodem receive -ay $LINE'
    cmp out n
}

@test "--text drops CP/M's litter after ^Z, but never real data" {
    printf 'text\r\n\032litter' >in
    link '0 0' 'xmodem send in $LINE' 'xmodem receive -a out $LINE'
    [[ $(cat out) == text ]]
    said 'warning: out: the text ended at a ^Z, and 6 bytes after it were left out'
    link '5 3' 'xmodem send -y --name n in $LINE' 'xmodem receive -ya $LINE'
    run -3 xmodem send -a in
    said 'data after a ^Z'
    data 5000 more
    cat more >>in
    link '5 3' 'xmodem send in $LINE' 'xmodem receive -a out $LINE'
    printf '\377\376t\0\n\0' >in
    run -3 xmodem send -a in
    said UTF-16
    for start in '\377\376' 'a\0'; do
        printf '%b' "$start" 't\0\032\004x\0' >in
        link '5 3' 'xmodem send in $LINE' 'xmodem receive -a out $LINE'
        said UTF-16
    done
}

@test "a noisy, paced line" {
    data 8192
    link '[06] 0' -b 115200 -n 1000 -s 3 'xmodem send -vk in $LINE' 'xmodem receive out $LINE'
    said retry
    cmp in out
}

@test "memory does not grow with the size" {
    plain_build_only
    need /usr/bin/time
    head -c 30000000 /dev/zero >in
    link '0 0' -i 12 '/usr/bin/time -f %M -o sent xmodem send -k in' \
        '/usr/bin/time -f %M -o got xmodem receive out'
    used_little_memory sent got
}

@test "a receiver drops the block that a killed sender left on the line" {
    need socat
    pty_pair
    data 1000
    # Held open, so that the block stays queued.
    exec 4<>b
    peer 'say #7' in a
    await read -r -t 0 -u 4
    start xmodem receive --size 1000 out b
    xmodem send in a
    ends_with 0 "$pid"
    cmp in out
}

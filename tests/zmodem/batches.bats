#!/usr/bin/env bats
# ZMODEM against itself, with real processes and files.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper
load ../tools/zfiles

@test "a batch keeps its bytes, times and modes" {
    batch 'xmodem send -z *' 'xmodem receive -z'
    rm to/*
    link '0 0' 'xmodem send --zmodem from/* $LINE' 'xmodem receive --zmodem -C to $LINE'
    diff -r from to
}

@test "a batch crosses a noisy line" {
    batch 'xmodem send -z *' 'xmodem receive -zv' -n 20000 -s 1
    said retry
}

@test "--escape at either end leaves no control byte bare" {
    recorded 'xmodem send -z *' 'xmodem receive -z'
    (($(count_sent '\001-\007') > 0))
    recorded 'xmodem send -z --escape *' 'xmodem receive -z'
    (($(count_sent '\000-\007') == 0))
    recorded 'xmodem send -z *' 'xmodem receive -z --escape'
    (($(count_sent '\000-\007') == 0))
}

@test "a file that exists is skipped, the rest go on, and neither end says 0" {
    echo old >to/empty
    link '5 3' -i 12 'xmodem send -z from/*' 'xmodem receive -z -C to'
    said 'already exists'
    [[ $(cat to/empty) == old ]]
    diff -r -x empty from to
    link '0 0' -i 12 'xmodem send -z from/*' 'xmodem receive -zf -C to'
    diff -r from to
}

@test "--resume sends only what NAME.part lacks" {
    local size
    for size in 60001 70001; do
        rm -f to/*
        head -c $size from/large >to/large.part
        one '0 0' 'xmodem send -z' 'xmodem receive -z --resume'
        cmp from/large to/large
        [[ $(facts to) == "$(facts from | grep large)" ]]
        (($(size_of sent) < 12000))
    done
}

@test "--resume goes on from a transfer that was cut" {
    link '[0-9]+ [1-9]' -i 12 'xmodem send -z from/large | dd bs=1 count=60000 2>/dev/null' \
        'xmodem receive -z -t 1 -r 2 -C to'
    [[ $(ls to) == large.part ]]
    # On a busy machine, resends may have used up some of those bytes.
    local left=$(($(size_of from/large) - $(size_of to/large.part)))
    one '0 0' 'xmodem send -z' 'xmodem receive -z --resume'
    cmp from/large to/large
    ((left < 60000 && $(size_of sent) < left * 11 / 10 + 500))
}

@test "--resume never joins two files, nor harms the other one" {
    local other
    { head -c 59999 from/large && echo; } >last-byte
    { cat from/large && echo; } >longer
    for other in last-byte longer; do
        rm -f to/*
        cp $other to/large.part
        one '0 0' 'xmodem send -z' 'xmodem receive -z --resume'
        cmp from/large to/large
        cmp $other to/large.part
    done
}

@test "--resume writes through no link" {
    local option
    head -c 60000 from/large >start
    for option in -s -P; do
        rm -f to/*
        ln $option "$PWD/start" to/large.part
        one '0 0' 'xmodem send -z' 'xmodem receive -z --resume'
        cmp from/large to/large
        (($(size_of start) == 60000))
    done
}

@test "only the receiver's user can ask to resume" {
    head -c 60000 from/large >to/large.part
    one '0 0' 'bin/sz -r' 'xmodem receive -z'
    cmp from/large to/large
    (($(size_of sent) > 70001 && $(size_of to/large.part) == 60000))
}

@test "memory does not grow with the size" {
    plain_build_only
    need /usr/bin/time
    head -c 30000000 /dev/zero >in
    head -c 10000000 in >to/in.part
    link '0 0' -i 12 '/usr/bin/time -f %M -o sent xmodem send -z in' \
        '/usr/bin/time -f %M -o got xmodem receive -z --resume -C to'
    cmp in to/in
    used_little_memory sent got
}

@test "--resume leaves alone a NAME.part that came in the same batch" {
    head -c 60000 from/large >from/large.part
    link '0 0' -i 12 'xmodem send -z from/large.part from/large' 'xmodem receive -z --resume -C to'
    cmp from/large to/large
    cmp from/large.part to/large.part
}

@test "--resume goes on with a read-only file" {
    chmod 444 from/large
    link '[0-9]+ [1-9]' -i 12 'xmodem send -z from/large | dd bs=1 count=60000 2>/dev/null' \
        "$(as_user) xmodem receive -z -t 1 -r 2 -C to"
    one '0 0' 'xmodem send -z' "$(as_user) xmodem receive -z --resume"
    cmp from/large to/large
    [[ $(facts to) == "$(facts from | grep large)" ]]
    (($(size_of sent) < 20000))
}

@test "a file that has data but claims no size, as in /proc, is sent whole" {
    [[ -e /proc/version ]] || skip 'there is no /proc'
    link '0 0' -i 12 'xmodem send -z /proc/version' 'xmodem receive -z -C to'
    cmp /proc/version to/version
}

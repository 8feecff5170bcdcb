#!/usr/bin/env bats
# ZMODEM against lrzsz.
load ../tools/helper
load ../tools/zfiles

@test "to lrzsz's rz" {
    need rz
    batch 'xmodem send -z *' rz
    batch 'xmodem send -z *' 'rz -e'
    batch 'xmodem send -z --escape *' rz
    batch 'xmodem send -z --escape *' 'rz -e'
}

@test "from lrzsz's sz" {
    local options
    need sz
    for options in '' -e -8 '-8 --start-8k -e' -r -o '-w 2048' '-l 64'; do
        batch "sz $options *" 'xmodem receive -z'
    done
    batch 'sz *' 'xmodem receive -z --escape'
}

@test "lrzsz: skipping, both ways" {
    need sz rz
    echo old >to/empty
    link '5 0' -i 12 'xmodem send -z from/*' 'cd to && rz'
    diff -r -x empty from to
    rm to/large
    link '0 3' -i 12 'sz -y from/*' 'xmodem receive -z -C to'
    diff -r -x empty from to
    [[ $(cat to/empty) == old ]]
}

@test "lrzsz: resuming, both ways" {
    local pair
    need sz rz
    for pair in 'xmodem send -z:rz -r:large' 'bin/sz -r:rz:large' \
        'sz:xmodem receive -z --resume:large.part' 'sz -r:../bin/rz -r:large.part'; do
        IFS=: read -r send receive held <<<"$pair"
        rm -f to/*
        head -c 60001 from/large >"to/$held"
        one '0 0' "$send" "$receive"
        cmp from/large to/large
        (($(size_of sent) < 13000))
    done
    rm to/*
    data 60002 to/large.part
    one '0 0' 'sz -r' 'xmodem receive -z --resume'
    cmp from/large to/large
}

#!/usr/bin/env bats
# ZMODEM with real processes and files: against itself, against lrzsz, and in
# lrzsz's place. lrzsz gets sockets: on a pty it loses its last bytes.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    umask 022
    link_names
    mkdir from to
    data 0 from/empty
    data 1024 'from/Two Words'
    data 70001 from/large
    # Every value, then what ZMODEM, ssh and Telenet would act on if it went bare.
    printf %b "$(printf '\\x%02x' {0..255})" '\r~.\n~.\r@\r**\x18B00\x18\x18\x18\x18\x18' >from/bytes
    chmod 751 from/large
    touch -t 200102030405 from/*
}

facts() {
    (cd "$1" && stat -c '%n %Y %a' -- *)
}

# batch SEND RECEIVE [wire's options]: all of ./from must reach an empty ./to.
batch() {
    echo "$1 | $2"
    rm -rf to && mkdir to
    link '0 0' -i 12 "${@:3}" "cd from && $1" "cd to && $2"
    diff -r from to
    diff <(facts from) <(facts to)
}

# The same, leaving what the sender wrote in ./sent.
recorded() {
    batch "{ $1 || touch ../failed; } | tee ../sent" "$2"
    [[ ! -e failed ]]
}

# How many bytes of ./sent are in this set.
count_sent() {
    tr -cd "$1" <sent | wc -c
}

# one STATUSES SEND RECEIVE: offers from/large to ./to as it is, and records it.
one() {
    link "0 ${1#* }" -i 12 "{ $2 from/large; echo \$? >status; } | tee sent" "cd to && $3"
    [[ $(cat status) == "${1% *}" ]]
}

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
    one '0 0' 'xmodem send -z' 'xmodem receive -z --resume'
    cmp from/large to/large
    (($(size_of sent) < 20000))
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

@test "memory stays under 2 MiB, whatever the size" {
    plain_build_only
    need /usr/bin/time
    head -c 30000000 /dev/zero >in
    head -c 10000000 in >to/in.part
    link '0 0' -i 12 '/usr/bin/time -f %M -o sent xmodem send -z in' \
        '/usr/bin/time -f %M -o got xmodem receive -z --resume -C to'
    cmp in to/in
    echo "peaks: $(cat sent) and $(cat got) KiB"
    (($(cat sent) < 2048 && $(cat got) < 2048))
}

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

@test "as sz: the command lines that other programs use" {
    local words
    need rz
    for words in '*' '-vv -b *' '-v -e *' '* --escape --binary --bufsize 4096' \
        '--zmodem --try-8k --binary --restricted *' '-l 256 -w 1024 *' '-o -L 128 -t 100 *' \
        '-a -O *' '--start-8k *'; do
        batch "../bin/sz $words" rz
    done
}

@test "as rz: the command lines that other programs use" {
    local words
    need sz
    for words in '' '-vv -b -E' '-v -e' -bey '--rename --escape --binary --bufsize 4096' \
        '--zmodem --binary --restricted --keep-uppercase' '-p -v' '-a -O' '-q -t 100 -U'; do
        batch 'sz *' "../bin/rz $words"
    done
}

@test "as rz: a file that exists meets the same fate as with lrzsz" {
    local option program
    need sz rz
    for option in '' -y -E -p -+; do
        for program in rz ../bin/rz; do
            rm -rf theirs && mv to theirs && mkdir to
            echo old >to/large
            one '0 0' sz "$program $option"
        done
        diff -r theirs to
    done
}

@test "as sz: lrzsz's rz is asked for the same things" {
    local option program
    need sz rz
    for option in '' -y -E -p -+ -n -N -Y; do
        for program in sz bin/sz; do
            rm -rf theirs && mv to theirs && mkdir to
            echo old >to/large
            one '0 0' "$program $option" rz
        done
        diff -r theirs to
    done
}

@test "as sz: -u deletes what was sent, and not what was skipped" {
    echo old >to/large
    link '0 0' -i 12 'bin/sz -b -q -r -u from/bytes from/large' 'cd to && ../bin/rz -p -v'
    [[ -e from/large && $(cat to/large) == old ]]
    link '0 0' -i 12 'bin/sz -u from/large' 'cd to && ../bin/rz -y'
    [[ ! -e from/large && $(size_of to/large) == 70001 ]]
}

@test "as sz and rz: statuses" {
    local row program
    need sz rz
    for program in '' "$PWD/bin/"; do
        for row in 2:sz 2:'sz -Q from/large' 2:'rz name' 128:'sz absent' 128:'sz from/large' \
            128:rz 0:'sz --version' 0:'rz --help'; do
            run "-${row%%:*}" sh -c "$program${row#*:} </dev/null"
        done
        rm -f to/*
        link '1 0' -i 12 "${program}sz absent from/large" "cd to && ${program}rz"
        cmp from/large to/large
    done
}

@test "as rz: a sender's path stays inside the folder, and its command is not run" {
    need sz
    mkdir to/deep
    link '0 0' -i 12 'cd to && sz -f ../from/large' 'cd to/deep && ../../bin/rz'
    [[ $(find to -type f) == to/deep/large ]]
    link '[0-9]+ 128' -i 12 'sz -c "touch ran"' 'bin/rz -C'
    [[ ! -e ran ]]
}

@test "as rz: the banner that iTerm2 looks for comes right before ZRINIT" {
    run -128 sh -c 'bin/rz </dev/null'
    said $'rz waiting to receive.**\x18B0100'
    run -128 sh -c 'bin/rz -q </dev/null'
    never_said waiting
}

@test "as sz and rz: --xmodem and --ymodem" {
    local option
    need rx rb sx sb
    rm from/[!l]* # rb rests for two seconds at each file
    for option in '' -k; do
        link '0 0' -i 12 "bin/sz --xmodem $option from/large" 'rx -qc out'
        padded from/large out
    done
    batch '../bin/sz --ymodem -k *' 'rb -q'
    link '0 0' -i 12 'sx from/large' 'bin/rz -X back'
    padded from/large back
    batch 'sb *' '../bin/rz --ymodem'
}

@test "sz falls back to YMODEM, and sb moves up to ZMODEM" {
    need rb rz sb
    batch '../bin/sz *' ../bin/rb
    batch 'sb *' ../bin/rz
    recorded '../bin/sb *' rz
    grep -q $'\\*\x18C' sent
    rm from/[!l]*
    batch '../bin/sz *' 'rb -q'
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

@test "as rz: a write-protected file is skipped, as lrzsz does" {
    local option
    echo old >to/large
    chmod 444 to/large
    for option in -y -+; do
        one '0 0' bin/sz "$(as_user) ../bin/rz $option"
        said 'large: permission denied'
        [[ $(cat to/large) == old ]]
    done
}

@test "as rz: a file that comes with no mode is private, as with lrzsz" {
    against 0 bin/rz 'hear ZRINIT:0x23000000; say ZFILE/32 ZCRCW"f\00\0"; hear ZRPOS
        say ZDATA/32 ZCRCE ZEOF; hear ZRINIT:0x23000000; say ZFIN; hear ZFIN; say "OO"' -i 12
    [[ -n $(find f -perm 600) ]]
}

@test "a file that has data but claims no size, as in /proc, is sent whole" {
    [[ -e /proc/version ]] || skip 'there is no /proc'
    link '0 0' -i 12 'xmodem send -z /proc/version' 'xmodem receive -z -C to'
    cmp /proc/version to/version
}

@test "as sz: -l and -w are upper limits" {
    local start='hear "rz\r" ZRQINIT; say ZRINIT:0x23000000; until CAN "k"; until 0x11; say ZRPOS'
    data 3000
    against 128 'bin/sz -w 600 in' "$start; hear ZDATA/32 ZCRCQ:256 ZCRCQ:256; quiet 2.5
        say ZACK:512; hear ZCRCQ:256 ZCRCQ:256; quiet 0.2; say CANCEL" -i 12
    against 128 'bin/sz -l 16 in' "$start; hear ZDATA/32 ZCRCQ:16; say CANCEL" -i 12
}

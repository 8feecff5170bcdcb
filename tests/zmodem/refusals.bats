#!/usr/bin/env bats
# What a ZMODEM sender may ask for, and must not get.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper
load scripts

RECEIVE='xmodem receive -z -C to'
CANCELLED='hear CAN*5'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    data 300
    mkdir to
}

# opening [NAME [FLAGS [FIELDS]]]: a script, as far as the first ZFILE.
opening() {
    printf 'hear %s; say ZFILE/32:%s ZCRCW"%s\\0%s\\0"' "$READY" "${2:-0}" "${1-f}" "${3:-300}"
}

# Like "against", for a command whose line is standard input and output.
facing() {
    against "$@" -i 12
}

holds() {
    [[ $(ls -A to) == "$1" ]]
}

@test "a command is read and never run, whatever the options" {
    local row
    link_names
    for row in "1:$RECEIVE" "1:$RECEIVE -f" '128:bin/rz' '128:bin/rz -C -U -y'; do
        facing "${row%%:*}" "${row#*:}" "hear $READY; say ZCOMMAND/32 ZCRCW\"!touch ran\\0\"
            hear ZCOMPL:1; $CANCELLED"
        said 'asked to run a command'
        [[ ! -e ran && ! -e to/ran ]]
    done
}

@test "a command in mid-file fails the file too" {
    run -1 scene size=300 'receive -z' "$(opening); hear ZRPOS
        say ZDATA/32 ZCRCE:100 ZCOMMAND/32 ZCRCW\"!true\\0\"; hear ZCOMPL:1; $CANCELLED"
    said 'asked to run a command' kept=no
}

@test "text for standard error is dropped" {
    local text='ZSTDERR/32 ZCRCW"\x1b[2Jgreetings\0"'
    run -0 scene size=300 'receive -z -v' "say $text; $(opening); say $text; $REST"
    said file=whole
    never_said greetings $'\e'
}

@test "a sender's words and names are escaped before they are shown" {
    run -5 scene size=300 'receive -z -v' "$(opening); hear ZRPOS
        say CANCEL \"\\x1b[2Jno such luck\\r\\n\""
    said 'no such luck'
    never_said $'\e'
    facing 0 "$RECEIVE -v 2>log" "$(opening 'a\x9b2J'); $REST"
    run cat log
    said 'a\x9b2J'
    never_said $'\x9b'
}

@test "the free space is given as a constant" {
    facing 0 "$RECEIVE" "hear $READY; say ZFREECNT; hear ZACK:0xffffffff; $BYE"
}

@test "a path is cut down to its last part, and makes no folder" {
    local name
    for name in "$PWD/f" ../f new/f '..\\f'; do
        facing 0 "$RECEIVE" "$(opening "$name"); $REST"
        cmp in to/f
        holds f
        [[ ! -e f ]]
        rm to/f
    done
}

@test "a name that is empty, dots or has control bytes is refused" {
    local name
    for name in '' . .. a/.. a/ 'a\x1b[2J' 'a\nb' 'a\x7f' 'a\xc2\x9b'; do
        facing 1 "$RECEIVE" "$(opening "$name"); $CANCELLED"
        said 'refused a header'
        never_said $'\e'
        holds ''
    done
}

@test "nothing is written through a symlink" {
    echo old >other
    ln -s ../other to/f
    ln -s ../other to/f.part
    facing 3 "$RECEIVE" "$(opening); hear ZSKIP; $BYE"
    link_names
    facing 0 'cd to; ../bin/rz -+' "$(opening); hear ZSKIP; $BYE"
    facing 0 "$RECEIVE -f --resume" "$(opening); $REST"
    [[ $(cat other) == old && ! -L to/f ]]
    cmp in to/f
}

@test "nor into a special file, even with --force" {
    mkfifo to/f
    facing 3 "$RECEIVE -f" "$(opening); hear ZSKIP; $BYE"
    said 'not a regular file'
    [[ -p to/f ]]
}

@test "set-id and sticky bits are dropped" {
    facing 0 "umask 022; $RECEIVE" "$(opening f 0 '300 0 107755'); $REST"
    [[ -n $(find to/f -perm 755) ]]
}

@test "no wish of the sender's changes a file that exists" {
    local flags
    link_names
    echo old >to/f
    # Each ZF1 from "newer or longer" to "rename", and then ZF0's "resume".
    for flags in 0x010{1..8}0000 0x03000000; do
        facing 3 "$RECEIVE" "$(opening f "$flags" '300 17777777777 100644'); hear ZSKIP; $BYE"
        facing 0 'cd to; ../bin/rz' "$(opening f "$flags"); hear ZSKIP; $BYE"
        [[ $(cat to/f) == old ]]
        holds f
    done
}

@test "a wish to append does not turn --force into appending" {
    echo old >to/f
    facing 0 "$RECEIVE -f" "$(opening f 0x01030000); $REST"
    cmp in to/f
}

@test "a wish to protect a file, or to skip an absent one, is granted" {
    facing 3 "$RECEIVE -f" "$(opening f 0x01840000); hear ZSKIP; $BYE"
    holds ''
    echo old >to/f
    facing 3 "$RECEIVE -f" "$(opening f 0x01070000); hear ZSKIP; $BYE"
    [[ $(cat to/f) == old ]]
}

@test "a compressed, encrypted or sparse file is skipped, and the next one taken" {
    local flags
    for flags in 0x100 0x200 0x300 0x40; do
        run -3 scene size=300 'receive -z' "$(opening odd $flags); hear ZSKIP
            say $FILE; $REST"
        said 'skipped odd' file=whole kept=yes name=f
    done
}

@test "the attention string is acknowledged, and never sent" {
    run -0 scene size=300 'receive -z' "hear $READY; say ZSINIT/32 ZCRCW\"echo\\r\\xdd\\xde\\0\"
        hear ZACK:1; say $FILE; hear ZRPOS
        say ZDATA/32 ZCRCG:100!20; $REST; quiet 20"
    said file=whole unheard=0
}

@test "a file announced as 4 GiB or more is refused, and one byte less is not" {
    local size
    for size in 4294967296 4294967301; do
        run -1 scene size=300 'receive -z' "$(opening f 0 $size); $CANCELLED"
        said '4 GiB'
    done
    run -5 scene size=300 'receive -z' "$(opening f 0 4294967295); hear ZRPOS; say CANCEL"
}

@test "a file that reaches 4 GiB as it arrives is refused" {
    long_only
    dd if=/dev/null of=to/f.part bs=1 seek=4294967290
    facing 1 "$RECEIVE --resume" "$(opening f 0 4294967295); hear ZCRC:4294967290
        say ZCRC:0xb840633; hear ZRPOS:4294967290
        say ZDATA/32:4294967290 ZCRCE\"123456\" ZEOF/32:0; $CANCELLED"
    said '4 GiB'
    holds f.part
}

@test "a sender refuses 4 GiB, whether it is known at the start or reached" {
    run -1 scene size=4294967296 'send -z' "until ZRQINIT; say $READY; $CANCELLED"
    said '4 GiB'
    # The largest size stands for an unknown one, as of a pipe.
    run -1 scene size=18446744073709551615 'send -z' "until ZRQINIT; say $READY
        hear ZFILE/32:0x01000000 ZCRCW\"a\\0\\0\"[0:2]; deaf 1; say ZRPOS:4294967000; until CAN*5"
    said '4 GiB'
    dd if=/dev/null of=big bs=1 seek=4294967296
    facing 3 'xmodem send -z big' ''
    said '4 GiB'
}

@test "data at another position is never a seek" {
    facing 0 "$RECEIVE" "$(opening); hear ZRPOS; say ZDATA/32:200 ZCRCE:100; hear ZRPOS
        say ZDATA/32 ZCRCE:100 ZDATA/32:0xffffff00 ZCRCE\"far\"; hear ZRPOS:100
        say ZDATA/32:10 ZCRCE\"not what came before\"
        say ZDATA/32:100 ZCRCE:200 ZEOF/32:300; hear $READY; $BYE"
    cmp in to/f
}

@test "a sender refuses a position beyond the end" {
    local start position
    start="until ZRQINIT; say $READY; hear $(offer 300)"
    for position in 301 0xffffffff; do
        run -1 scene size=300 'send -z' "$start; say ZRPOS:$position; $CANCELLED"
        said 'out of step'
        run -1 scene size=300 'send -z' "$start; say ZRPOS; $WHOLE
            say ZRPOS:$position; $CANCELLED"
        said 'out of step'
    done
}

@test "a file that ends short of its size is a failure" {
    facing 1 "$RECEIVE" "$(opening f 0 301); hear ZRPOS; say $DATA; $CANCELLED"
    said '300 of 301'
    holds f.part
}

@test "a file that has grown is stored whole" {
    facing 0 "$RECEIVE" "$(opening f 0 200); $REST"
    cmp in to/f
}

@test "only the user can choose to resume" {
    head -c 100 in >to/f.part
    facing 0 "$RECEIVE" "$(opening f 0x03000000); $REST"
    cmp in to/f
    head -c 100 in | cmp - to/f.part
}

@test "a file is resumed if the CRCs of its start agree" {
    head -c 100 in >to/f.part
    facing 0 "$RECEIVE --resume" "$(opening); hear ZCRC:100; say ZCRC=100; hear ZRPOS:100
        say ZDATA/32:100 ZCRCE:200 ZEOF/32:300; hear $READY; $BYE"
    cmp in to/f
    holds f
}

@test "another file is not spliced on, and the old one stays until the end" {
    echo other >to/f.part
    facing 5 "$RECEIVE --resume" "$(opening); hear ZCRC:6; say ZCRC=6; hear ZRPOS
        say ZDATA/32 ZCRCW:100; hear ZACK:100; say CANCEL"
    [[ $(cat to/f.part) == other ]]
    rm to/f.part.1
    facing 0 "$RECEIVE --resume" "$(opening); hear ZCRC:6; say ZCRC=6; $REST"
    cmp in to/f
}

@test "a sender that gives no CRC starts from 0" {
    head -c 100 in >to/f.part
    facing 0 "$RECEIVE --resume" "$(opening); hear ZCRC:100; $REST"
    cmp in to/f
}

@test "no CRC is asked for with nothing held, or with more than the size" {
    : >to/f.part
    facing 0 "$RECEIVE --resume" "$(opening); $REST"
    cmp in to/f
    rm to/f
    cat in in >to/f.part
    facing 0 "$RECEIVE --resume" "$(opening); $REST"
    cmp in to/f
}

#!/usr/bin/env bats
# A run changes only the very file that it means to, whatever happens meanwhile.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2153 # scripts.bash sets these
load ../tools/helper
load ../zmodem/scripts

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    link_names
    data 300
}

@test "a batch never replaces a file that it has brought" {
    local row
    mkdir a b to
    for row in '3:xmodem receive -zf:sz' '3:xmodem receive -yf:sb' '128:../bin/rz -y:sz'; do
        IFS=: read -r code receive send <<<"$row"
        echo first >a/conf && echo second >b/conf && echo old >to/conf
        link "128 $code" -i 12 "bin/$send -f -u a/conf b/conf" "cd to && $receive"
        said 'a second file of this name'
        [[ $(cat to/conf) == first && $(cat b/conf) == second ]]
    done
}

@test "a file that takes the name during the transfer stays" {
    echo old >f
    against 3 'xmodem receive -zf $LINE' "$OFFERED; hear ZRPOS; run \"echo new >g; mv g f\"
        say $DATA; until CAN*5"
    [[ $(cat f) == new ]]
    cmp in f.part
}

@test "sz -u keeps a file that has grown since it was sent" {
    : >log
    against 0 'bin/sz -u log in' "until ZRQINIT; say $READY; until CAN \"k\"; say ZRPOS
        until CAN \"h\"; say $READY; until CAN \"k\"; run \"echo late >>log\"; say ZRPOS
        until CAN \"h\"; say $READY; until ZFIN; say ZFIN; hear \"OO\"" -i 12
    said 'log: not deleted'
    [[ $(cat log) == late && ! -e in ]]
}

@test "rz appends, and chooses a free name, only at the end" {
    echo old >f
    against 0 'bin/rz -+' "$OFFERED; hear ZRPOS; run \"echo other >>f\"
        say $DATA; hear $READY; $BYE" -i 12
    { printf 'old\nother\n' && cat in; } | cmp - f
    against 0 'bin/rz -E' "$OFFERED; hear ZRPOS; run \"echo other >f.0\"
        say $DATA; hear $READY; $BYE" -i 12
    [[ $(cat f.0) == other ]]
    cmp in f.1
}

@test "an append that fails is a failure, and loses neither file" {
    data 900 f
    cp f old
    against 128 "bash -c 'ulimit -f 1; exec bin/rz -+'" "$OFFERED; hear ZRPOS
        say $DATA; until CAN*5" -i 12
    cmp old f
    cmp in f.part
}

@test "a folder that takes no file is a failure for rz, and no skip" {
    mkdir to
    against 128 "cd to; $(as_user) ../bin/rz" "hear $READY; run \"chmod a-w to\"
        say $FILE; hear CAN*5" -i 12
}

@test "a running receiver holds its part file, and --resume leaves that alone" {
    against 0 'xmodem receive -z $LINE' "$OFFERED; hear ZRPOS; run \"! flock -n f.part true\"
        say $DATA; hear $READY; $BYE"
    head -c 100 in >f.part
    against 0 'flock f.part xmodem receive -zf --resume $LINE' "$OFFERED; $REST"
    [[ $(size_of f.part) == 100 ]]
}

@test "a stale part file does not block a resume" {
    data 200 f.part
    head -c 100 in >f.part.1
    against 0 'xmodem receive -z --resume $LINE' "$OFFERED; hear ZCRC:200; say ZCRC=200
        hear ZCRC:100; say ZCRC=100; hear ZRPOS:100; say ZDATA/32:100 ZCRCE:200 ZEOF/32:300
        hear $READY; $BYE"
    cmp in f
    [[ -e f.part && ! -e f.part.1 ]]
}

@test "rz -r goes on from a file under its final name, if the CRC proves it" {
    local resumed="$OFFERED; hear ZCRC:100; say ZCRC=100; hear ZRPOS:100; say ZDATA/32:100"
    head -c 100 in >f
    against 128 'bin/rz -r' "$resumed ZCRCW:100; hear ZACK:200; say CANCEL" -i 12
    head -c 100 in | cmp - f
    rm f.part
    against 0 'bin/rz -r' "$resumed ZCRCE:200 ZEOF/32:300; hear $READY; $BYE" -i 12
    cmp in f
}

@test "rz -r skips a file that is not the start of the one offered, and fails after the rest" {
    local next="say ZFILE/32 ZCRCW\"g\\0300\\0\"; $REST"
    echo other >f
    head -c 100 in >f.part
    against 128 'bin/rz -r' "$OFFERED; hear ZCRC:6; say ZCRC=6; hear ZSKIP; $next" -i 12
    said 'f: exists, and was not shown to be the start' '1 of 2 files'
    [[ $(cat f) == other && ! -e f.part.1 ]]
    head -c 100 in | cmp - f.part
    cmp in g
    # A longer file needs no CRC to tell, and -q hides no failure.
    rm g f.part
    data 400 f
    against 128 'bin/rz -rq' "$OFFERED; hear ZSKIP; $next" -i 12
    said 'f: exists, and was not shown to be the start'
    [[ $(size_of f) == 400 && ! -e f.part ]]
    cmp in g
}

@test "a file that is rewritten while it is sent is never confirmed" {
    local size
    for size in 70000 70001; do
        data 70000 image
        touch -t 200101010000 image
        data $size other
        cp image in
        against 3 'xmodem send -k image $LINE' "format 1024 crc; say C; take 1 1; hear #2
            run \"tr a b <other >image\"; repeat 66; say ACK; until STX; deaf 0.01; end; say ACK; until CANCEL"
        said 'rewritten'
    done
    data 300 image
    against 3 'xmodem send -z image $LINE' "until ZRQINIT; say $READY; until CAN \"k\"
        run \"touch -t 200101010000 image\"; say ZRPOS; until CAN*5"
    said 'rewritten'
}

@test "under XMODEM a file may grow" {
    data 300 log
    against 0 'xmodem send log $LINE' "say C; hear #1; run \"echo more >>log\"; say ACK; take 2 2
        until \"more\"; deaf 0.1; say ACK; $TAKE_EOT"
}

@test "a file in /sys claims 4,096 bytes, and is sent whole" {
    local file=/sys/class/net/lo/address option
    [[ -e $file ]] || skip 'there is no /sys'
    for option in -y -z; do
        link '0 0' -i 12 "xmodem send $option $file" "xmodem receive -f $option"
        [[ $(cat address) == "$(cat $file)" && $(size_of address) == 18 ]]
    done
}

@test "a file that is replaced keeps its group, though not its owner" {
    [[ $(id -u) == 0 ]] || skip 'needs root, to give the file away'
    echo old >out
    chown 12345:23456 out
    chmod 666 out
    link '0 0' 'xmodem send in $LINE' \
        'setpriv --groups 23456 --bounding-set=-all --inh-caps=-all xmodem receive out $LINE'
    [[ $(stat -c %g out) == 23456 ]]
}

@test "a trace does not truncate standard error, and is tried before the port" {
    echo earlier >log
    link '4 0' 'xmodem send -w 0.1 --trace /dev/stderr in $LINE 2>>log' :
    [[ $(head -n 1 log) == earlier ]]
    run -3 xmodem send --trace no/such/trace in /dev/ttyUSB99
    said no/such/trace
}

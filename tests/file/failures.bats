#!/usr/bin/env bats
# Nothing is lost on disk, however a transfer ends.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

TWO='hear C; give 1 2'
RECEIVE='echo $$ >pid; exec xmodem receive out $LINE'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    data 5000
    echo old >out
}

two_blocks_kept() {
    [[ $(cat out) == old ]]
    head -c 256 in | cmp - "${1:-out.part}"
}

@test "a cancel" {
    against 5 "$RECEIVE" "$TWO; say CANCEL"
    two_blocks_kept
    said 'what arrived is in out.part'
}

@test "a signal, which also cancels the sender" {
    local row
    for row in HUP:129 INT:130 TERM:143; do
        against "${row#*:}" "$RECEIVE" "$TWO; say #3[0:60]
            run \"kill -${row%:*} \$(cat pid)\"; say #3[60:90]; until CANCEL"
        two_blocks_kept
        said out.part
        never_said 'the device said'
        rm out.part
    done
}

@test "kill -9" {
    against 137 "$RECEIVE" "$TWO; run \"kill -9 \$(cat pid)\""
    two_blocks_kept
}

@test "a closed line" {
    against 1 'xmodem receive out' "$TWO; close" -i 12
    two_blocks_kept
    said 'the line closed'
}

@test "an end that is not confirmed" {
    against 6 'xmodem receive out' "$TWO; say EOT \"Done\"; close" -i 12
    two_blocks_kept
}

@test "a file-size limit" {
    link '5 3' 'xmodem send in $LINE' 'ulimit -f 2; xmodem receive out $LINE 2>&1'
    said 'file too large'
    [[ $(cat out) == old ]]
    head -c "$(size_of out.part)" in | cmp - out.part
    (($(size_of out.part) >= 1024))
}

@test "a full disk" {
    mkdir small
    unshare -rm mount -t tmpfs none small 2>/dev/null || skip 'cannot mount a small disk here'
    data 40000
    link '5 3' 'xmodem send -k in $LINE' 'unshare -rm sh -c "
        mount -t tmpfs -o size=16k none small; cp out small
        xmodem receive small/out $LINE; status=\$?; cp small/* .; exit \$status"'
    said 'no space left'
    [[ $(cat out) == old ]]
    head -c 12288 in | cmp - out.part
}

@test "a full device, and a closed output pipe" {
    against 3 'xmodem receive /dev/full $LINE' 'hear C; say #1; hear CANCEL'
    data 200000
    link '5 0' 'xmodem send -k in $LINE' \
        '{ xmodem receive - $LINE; echo $? >status; } | head -c 1 >/dev/null'
    [[ $(cat status) == 3 ]]
    said 'standard output: broken pipe'
}

@test "the file is in place before the last ACK" {
    against 0 "$RECEIVE" "$TWO; say EOT; hear NAK; run \"grep -q old out\"; say EOT; hear ACK
        run \"head -c 256 in | cmp - out && test ! -e out.part\""
    # So a commit that fails is never acknowledged, however the two race.
    against 3 "$RECEIVE" "$TWO; run \"mv out.part moved\"; say EOT; hear NAK; say EOT; hear CANCEL"
    said 'moved or replaced'
}

@test "a rename that fails is a cancel, not an ACK" {
    against 3 "$RECEIVE" "$TWO; run \"rm out; mkdir out\"; say EOT; hear NAK; say EOT; hear CANCEL"
    head -c 256 in | cmp - out.part
}

@test "a part file that is already there is left alone" {
    echo earlier >out.part
    against 5 "$RECEIVE" "$TWO; say CANCEL"
    two_blocks_kept out.part.1
    [[ $(cat out.part) == earlier ]]
    said out.part.1
}

@test "no part file is left when nothing arrived" {
    link '4 0' 'xmodem receive -w 0.1 out $LINE' :
    run -3 xmodem receive out /dev/absent
    [[ $(echo out*) == out ]]
}

@test "bytes held back by --strip reach the part file" {
    printf 'x' >in
    against 5 'xmodem receive --strip out $LINE' 'hear C; give 1 1; say CANCEL'
    [[ $(size_of out.part) == 128 ]]
}

@test "an existing file keeps its mode, and a symlink is followed" {
    chmod 604 out
    mkdir links
    ln -s ../out links/out
    ln -s new links/dangling
    against 0 'umask 077; xmodem receive links/out $LINE' "$TWO; $EOTS"
    against 0 'xmodem receive links/dangling $LINE' "$TWO; $EOTS"
    [[ -L links/out && -L links/dangling && $(stat -c %a out) == 604 ]]
    head -c 256 in | cmp - out
    cmp out links/new
}

@test "/dev/stdout does not replace the file behind it" {
    against 0 'xmodem receive /dev/stdout $LINE >>out' "$TWO; $EOTS"
    { echo old && head -c 256 in; } | cmp - out
}

@test "a file that is cut short while it is sent is a failure" {
    data 50000
    against 3 'xmodem send in $LINE' 'say C; hear #1; run ": >in"; say ACK; take 2 256; hear CANCEL'
    said 'its size changed'
}

@test "FIFOs are read and written in place" {
    mkfifo source sink
    start sh -c 'exec cat in >source'
    start sh -c 'exec cat sink >copy'
    link '0 0' 'xmodem send source $LINE' 'xmodem receive sink $LINE'
    ends_with 0 "$pid"
    padded in copy
    [[ -p sink ]]
}

@test "a FIFO that never gets a writer is no empty file" {
    mkfifo fifo
    against 3 'xmodem send -w 1 -t 0.1 fifo $LINE' 'say C; hear CANCEL'
    said 'nothing writes to this FIFO'
}

@test "a pipe that stalls is given up, and a signal ends the wait" {
    mkfifo stalled
    against 3 'xmodem send -w 2 -t 1 -r 1 stalled $LINE' 'say C; hear CANCEL'
    said 'stalled for 2 s'
    against 143 'echo $$ >pid; exec xmodem send -c go stalled $LINE' \
        'hear "go" CR; say C; quiet 0.2; run "kill $(cat pid)"; hear CANCEL'
}

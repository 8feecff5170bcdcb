#!/usr/bin/env bats
# Sources that cannot seek, and outputs that can block.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper
load ../zmodem/scripts

# A ZMODEM receiver that takes SIZE bytes, and then asks for them from FROM again.
asks_again() {
    echo "$HELLO; say $READY; until CAN \"k\"; until 0x11; say ZRPOS
        hear ZDATA/32; frame $1; hear ZEOF/32:$1; say ZRPOS:$2"
}

CLOSE="say $READY; hear ZFIN; say ZFIN; hear \"OO\""

@test "ZMODEM goes back in a pipe, as far as it has kept" {
    data 3000
    against 0 'cat in | xmodem send -z --relaxed - $LINE' "$(asks_again 3000 1024)
        hear ZDATA/32:1024; frame 3000; hear ZEOF/32:3000; $CLOSE"
    data 300000
    against 3 'cat in | xmodem send -z - $LINE' "$(asks_again 300000 1024); until CANCEL"
    said 'too far back for a pipe'
}

@test "ZMODEM goes back in a text by its converted bytes" {
    seq 700 >text
    { sed 's/$/\r/' text && printf '\032'; } >in
    against 0 'xmodem send -za --relaxed text $LINE' "$(asks_again 3393 2048)
        hear ZDATA/32:2048; frame 3393; hear ZEOF/32:3393; $CLOSE"
}

@test "a FIFO that nothing reads, and a pipe that nothing writes to, are given up" {
    mkfifo fifo
    run -3 xmodem receive -w 0.1 fifo </dev/null
    said 'nothing reads this FIFO'
    against 3 'xmodem send -w 1 -t 0.1 - $LINE <>fifo' 'say C; until CANCEL'
    said 'standard input: stalled'
}

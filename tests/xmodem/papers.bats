#!/usr/bin/env bats
# The papers' data-flow examples and timeouts, against the core in virtual time.
load ../tools/helper

# Every example has the receiver ACK the first EOT. Ours departs from that: in
# $EOTS it NAKs the first and ACKs the second, as the CRC and ETB tip describes.

@test "Christensen, section 5: the sender, which follows Ward in ignoring a garbled reply" {
    run -0 scene size=384 send 'format 128 sum; sleep 10; say NAK; take 1 1
        hear #2; say NAK; take 2 2
        hear #3; say 0x86; quiet 10; say NAK; take 3 3
        hear EOT; say ACK; quiet 20'
}

@test "Christensen, section 5: the receiver, which prompts at once and NAKs the first EOT" {
    run -0 scene size=384 'receive --checksum' "format 128 sum; hear NAK; give 1 1
        say #2!; hear NAK; give 2 3; give 3 3; $EOTS"
    said file=whole stored=384
}

@test "Byrns, 11A: the sender follows the fallback to the checksum" {
    # Byrns's sender has no CRC. Ours has, so here it starts after both prompts.
    run -0 scene size=384 send 'format 128 sum; say C NAK; take 1 1
        hear #2; say NAK; take 2 2
        hear #3; sleep 9.9; say NAK; take 3 3
        hear EOT; say ACK; quiet 20'
}

@test "Byrns, 11A: the receiver, with four Cs for his one, a NAK sooner than his 10 s, and a NAK of the first EOT" {
    run -0 scene size=384 receive "format 128 sum; hear C*4 NAK; give 1 1
        say #2!; hear NAK; give 2 3; hear NAK; give 3 3; $EOTS"
    said file=whole stored=384
}

@test "Byrns, 11B: the sender" {
    run -0 scene size=384 send 'say C; take 1 1; hear #2; say NAK; take 2 2
        hear #3; sleep 9.9; say NAK; take 3 3; hear EOT; say ACK; quiet 20'
}

@test "Byrns, 11B: the receiver, with a NAK sooner than his 10 s, and a NAK of the first EOT" {
    run -0 scene size=384 receive "hear C; give 1 1; say #2!; hear NAK; give 2 3
        hear NAK; give 3 3; $EOTS"
    said file=whole stored=384
}

@test "Jordan, figure 1: the sender" {
    run -0 scene size=384 send 'format 128 sum; say NAK; take 1 2
        hear #3; say NAK; take 3 3; hear EOT; say ACK'
}

@test "Jordan, figure 1: the receiver, which NAKs the first EOT" {
    run -0 scene size=384 'receive --checksum' "format 128 sum; hear NAK; give 1 2
        say #3!; hear NAK; give 3 3; $EOTS"
    said file=whole
}

@test "the CRC and ETB tip: both ends" {
    run -0 scene size=384 'send --etb' 'say C; take 1 1; hear #2; say NAK; take 2 3
        hear EOT; say NAK; hear EOT; say ACK; hear ETB; say ACK'
    run -0 scene size=384 'receive --etb' "hear C; give 1 1; say #2!; hear NAK
        give 2 3; $EOTS; say ETB; hear ACK"
    run -6 scene size=128 'send --etb' 'say C; take 1 1; hear EOT; say ACK; hear ETB'
    run -0 scene size=128 'receive --etb' "hear C; give 1 1; $EOTS"
}

@test "Ward: 1K and 128 in one file, and a cancel of eight CANs and eight backspaces" {
    run -0 scene size=1200 'send -k' 'say C; format 1024 crc; take 1 1
        format 128 crc; take 2 3; hear EOT; say ACK'
    run -1 scene size=384 receive 'hear C; give 1 1; say #3; hear CANCEL; quiet 5'
    said 'out of step'
}

@test "Ward: four Cs 3 s apart, then ten NAKs 10 s apart" {
    run -4 scene size=1 receive 'hear C; took 0 0.01
        repeat 3; hear C; took 2.99 3.01; end; hear NAK; took 2.99 3.01
        repeat 9; hear NAK; took 9.99 10.01; end; quiet 30'
    said 'no sender after 112 s at 115200 baud' ms=112000
}

@test "the sender waits a minute to be invited, or as -w says" {
    run -4 scene size=1 send 'quiet 100'
    said 'no receiver after 60 s' ms=60000
    run -4 scene size=1 'send -w 2.5' 'quiet 100'
    said ms=2500
    run -0 scene size=1 'send -w 0' 'quiet 90000; say C; take 1 1; hear EOT; say ACK'
}

@test "the 15 s for a reply start when the block has left the wire, from 110 baud up" {
    local baud
    for baud in 110 300 1200 9600 115200 4000000; do
        run -1 scene baud=$baud size=1024 'send -k' 'format 1024 crc; say C; hear #1
            repeat 6; quiet 14.95; hear #1[0:1]; took 0 0.2; hear #1[1:]; end
            quiet 9.95; hear CANCEL'
        said 'stopped answering'
    done
}

@test "a second between bytes is allowed and no more, from 110 baud up" {
    local baud
    for baud in 110 300 9600 115200; do
        run -0 scene baud=$baud size=256 receive "hear C; give 1 1
            say #2[0:1]; sleep 0.9; say #2[1:]; hear ACK; $EOTS"
        run -0 scene baud=$baud size=256 receive "hear C; give 1 1
            say #2[0:3]; hear NAK; took 1 1.4; give 2 2; $EOTS"
    done
}

@test "a clean transfer needs no retry at any rate, even one that is not known" {
    local baud
    for baud in 50 110 300 1200 9600 115200 4000000; do
        run -0 scene baud=$baud size=2300 'send -k' receive
        said retries=0 other=0 file=whole
    done
    run -0 scene baud=1200 hidden=1 size=2300 'send -k' receive
    said retries=0 other=0 file=whole
}

@test "the CRC of 123456789 is 0x31c3" {
    unit crc
}

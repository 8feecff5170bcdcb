#!/usr/bin/env bats
# The sender's status: no failure without evidence, and no 0 for a wrong file.
load ../tools/helper

DOUBT='check the file there'

@test "on a clean line, an ACK that takes a second is no failure" {
    run -0 scene opened=1 size=512 send 'say C; take 1 2; hear #3; sleep 0.99; say ACK
        take 4 4; hear EOT; say ACK ACK'
    run -0 scene size=256 send "say C; hear #1; say 0x00; sleep 1; say ACK; take 2 2; $END"
}

@test "an ACK that is timed like busybox's repeat earns a warning, and changes nothing" {
    run -0 scene size=256 send "say C; hear #1; sleep 1; say ACK; take 2 2; $END"
    said "$DOUBT"
    run -0 scene size=256 send "say C; hear #1; sleep 1.5; say ACK; take 2 2; $END"
    never_said warning
}

@test "a garbled ACK that is repeated a second later gives 6, with the whole file sent" {
    local byte line
    for byte in 0x16 0x86 0x0e 0x07 0x04 0x02; do
        for line in hidden=0 hidden=1; do
            run -6 scene $line size=384 send "say C; take 1 1; hear #2; say $byte; sleep 1; say ACK
                take 3 3; $END"
            said 'a block may be missing' "$DOUBT"
        done
    done
    run -0 scene size=128 'send --lenient-end' "say C; hear #1; say 0x16; sleep 1; say ACK; $END"
    said "$DOUBT" 'sent '
}

@test "a letter, NUL or XOFF in that place is no garbled ACK" {
    local byte
    for byte in '"F"' '"&"' 0x00 0x13; do
        run -0 scene size=256 send "say C; hear #1; say $byte; sleep 1; say ACK; take 2 2; $END"
    done
}

@test "more ACKs than blocks give 6, with every block and EOT sent, and no cancel" {
    local spare="say C; hear #1; sleep 2; say ACK ACK; take 2 3; $END"
    run -6 scene size=384 send "$spare"
    said "$DOUBT"
    run -0 scene size=384 'send --lenient-end' "$spare"
    run -6 scene size=128 send "say C; hear #1; sleep 1; say ACK; sleep 0.005; say ACK; $END"
}

@test "a device that is slow at block 4, and reboots at EOT, gives 6" {
    local device='say C; take 1 3; hear #4; sleep 1.5; say ACK'
    run -6 scene size=512 send "$device"
    said "$DOUBT"
    run -0 scene size=512 'send --lenient-end' "$device"
    run -6 scene size=384 send 'say C; take 1 2; hear #3; sleep 1.5; say ACK'
    never_said warning
}

@test "the next receiver's C gets no EOT, which it would take for an empty file" {
    run -6 scene size=256 send 'say C; take 1 2; hear EOT; sleep 0.1; say C; quiet 99'
    run -0 scene size=256 send "say C; take 1 1; hear #2; say C; take 2 2; hear EOT; say C; $END"
}

@test "a board that has rebooted gets no block whose number has wrapped to 1" {
    run -1 scene size=33000 send 'say C; take 1 256; hear #257; say C; hear CANCEL'
    said 'started again'
    run -0 scene size=33000 send "say C; take 1 1; hear #2; say C; take 2 256
        hear #257; say C; take 257 258; $END"
}

@test "a run of NAKs is not undone by one ACK" {
    run -1 scene size=1024 'send -k' 'format 1024 crc; say C; hear #1[0:900]; say NAK*100
        hear #1[900:]; say ACK; until CANCEL'
    said 'run of NAKs' '--block 128'
}

@test "nor is it on a line of unknown rate, where a resend crosses the run" {
    local loader='format 1024 crc; say C; hear #1[0:1]; say NAK; hear #1[1:200]
        say NAK*100 ACK; deaf 99'
    run -1 scene hidden=1 size=2048 'send -k' "$loader"
    said 'run of NAKs'
    (($(result ms) < 20000))
    run -1 scene hidden=1 size=1024 'send -k --lenient-end' "$loader"
    said 'run of NAKs'
}

@test "a burst of NAKs for a damaged block is one refusal, and the resend counts" {
    local count line
    for count in 20 40 130; do
        for line in hidden=0 hidden=1; do
            run -0 scene $line size=256 send "say C; take 1 1; hear #2; say NAK*$count; take 2 2; $END"
            said retries=1
        done
    done
    # The burst says nothing about a receiver that never answers EOT.
    run -6 scene size=128 send 'say C; hear #1; say NAK*40; take 1 1'
}

@test "the burst may still be arriving when the block is resent" {
    run -0 scene size=1024 'send -k' "format 1024 crc; say C; hear #1; say NAK
        hear #1[0:10]; say NAK*39; hear #1[10:]; say ACK; $END"
    run -0 scene size=256 send "say C; take 1 1; hear #2; repeat 20; say NAK; sleep 0.005; end
        take 2 2; $END"
    said retries=1
}

@test "a burst of NAKs for EOT or for the closing header does not use up the tries" {
    run -0 scene size=128 send "say C; take 1 1; hear EOT; say NAK*40; $END"
    run -0 scene size=0 'send -y' 'say C; until "644" 0x00; deaf 0.02; say ACK C; hear EOT; say ACK C
        hear head""; say NAK*40; hear head""; say ACK; quiet 20'
}

# It waits a second, less the round trip.
@test "at an unknown rate, busybox rx gets the next block at once after a resend" {
    local line
    for line in baud=9600 'baud=19200 latency=250'; do
        # shellcheck disable=SC2086
        run -0 scene $line hidden=1 size=3072 'send -k' "format 1024 crc; say C; take 1 1
            hear #2; say NAK; take 2 2; hear #3[0:1]; took 0 0.8; hear #3[1:]; say ACK; $END"
    done
    run -0 scene baud=1200 hidden=1 size=256 send "say C; hear #1; say NAK; take 1 1
        hear #2[0:1]; took 0 0.8; hear #2[1:]; say ACK; $END"
}

# It asks again once the line has been quiet for a second.
@test "after three refusals of a 1K block, the line is left to clear, as lrzsz needs" {
    run -0 scene size=1024 'send -k --crc' "format 1024 crc; say C; repeat 3; hear #1; say NAK; end
        quiet 1.1; say NAK; hear #1; took 0 0.2; say ACK; $END"
}

@test "after a resend on a timeout, the ACK of EOT ends the transfer at once" {
    run -0 scene size=256 send 'say C; hear #1; take 1 2; hear EOT; say ACK'
    (($(result ms) < 16000))
}

@test "with --etb, a doubtful transfer warns once" {
    run -0 scene size=384 'send --etb' "say C; take 1 1; hear #2; sleep 1; say ACK; take 3 3; $TAKE_EOT
        hear ETB; say ACK"
    [[ $(grep -c "$DOUBT" <<<"$output") == 1 ]]
}

#!/usr/bin/env bats
# How the sender resends blocks, and matches replies to them.
load ../tools/helper
load sender_scripts

@test "only a prompt, and only for the first block, can have crossed an uninvited one" {
    run -0 scene size=128 'send --no-prompt' "hear #1; say NAK; hear #1; took 0 0.2; say ACK; $END"
    run -0 scene size=256 'send --no-prompt' "take 1 1; hear #2; say C; hear #2; took 0 0.2
        say ACK; $END"
}

@test "after a prompt refusal, no second reply is awaited" {
    run -0 scene size=384 send "say C; take 1 1; hear #2; say C; take 2 2
        hear #3; took 0 0.02; say ACK; $END"
    run -0 scene size=256 send "say NAK; format 128 sum; take 1 1; hear #2; say NAK; take 2 2
        hear EOT; took 0 0.02; say ACK"
}

@test "an early NAK of a header gives way to its ACK" {
    run -0 scene size=128 "$YSEND" "say C; hear ${HEAD}[0:9]; say NAK; hear ${HEAD}[9:]
        say ACK C; take 1 1; $LAST"
}

@test "only an ACK can repeat a garbled ACK, and only one of the same block" {
    run -0 scene size=128 send "say C; hear #1; say 0x86; sleep 1; say C; take 1 1; $END"
    run -0 scene size=256 send "say C; hear #1; say 0x86 ACK; hear #2; say \".\"; sleep 0.99
        say ACK; $END"
}

@test "a block that has used its tries is not resent on a timeout" {
    run -1 scene size=128 'send -r 2' 'say C; hear #1; say NAK; hear #1; quiet 19; hear CANCEL'
}

@test "the prompt after a header that went twice is neither a reply nor lost" {
    local resent="say C; hear $HEAD; say C; hear $HEAD"
    run -0 scene size=128 "$YSEND" "$resent; say ACK C; hear #1; took 0 0.2; say ACK; $LAST"
    run -0 scene size=128 "$YSEND" "$resent; say ACK ACK; quiet 0.5; say C; take 1 1; $LAST"
    run -1 scene size=128 "$YSEND" "format 128 sum; repeat 2; say NAK; hear $HEAD; end
        say ACK ACK; quiet 0.5"
}

@test "the second reply to a block that went twice is dropped, whichever it is" {
    local reply
    for reply in ACK C; do
        run -0 scene size=256 send "say C; hear #1; say C; hear #1; sleep 0.2; say ACK $reply
            take 2 2; hear EOT; took 0 0.2; say ACK \"menu\""
        said unread=4
    done
}

# busybox rx waits only a second.
@test "a last block that went twice does not wait long for its second reply" {
    run -0 scene size=256 send 'say C; hear #1; sleep 0.01; say ACK; hear #2; sleep 1; say NAK
        hear #2; sleep 1.5; say ACK; hear EOT; took 0 0.9; say ACK'
}

@test "--no-resend repeats neither a block whose ACK may be stale, nor EOT" {
    run -0 scene size=256 'send --no-resend' "$TWICE; hear #2; sleep 1; say NAK; take 2 2
        say NAK; $END"
    run -6 scene size=128 'send --no-resend' 'say C; take 1 1; hear EOT; quiet 99'
}

@test "a last block that is refused after its ACK is counted once" {
    run -0 scene size=256 send "$TWICE; take 2 2; say NAK; take 2 2; $END"
    said counted=256
}

@test "clean 1K blocks make up for resends" {
    run -0 scene size=4096 'send -k' "format 1024 crc; say C; repeat 2; hear #1; say NAK; end
        take 1 2; hear #3; say NAK; take 3 4; $END"
}

@test "each step up to 1K needs 32 clean blocks in a row" {
    local down='format 1024 crc; say C; repeat 3; hear #1; say C; end; take 1 1; format 128 crc'
    run -0 scene size=7168 'send -k' "$down; take 2 8; hear #9; say NAK; take 9 41
        format 1024 crc; take 42 42; $END"
    run -0 scene size=11264 'send -k' "$down; take 2 33; format 1024 crc; hear #34; say NAK
        take 34 34; format 128 crc; take 35 66; format 1024 crc; take 67 67; $END"
}

# acks_after SECS FIRST LAST: like take, with a lag before each ACK.
acks_after() {
    local block
    for ((block = $2; block <= $3; block++)); do
        echo "hear #$block; sleep $1; say ACK"
    done
}

@test "after a resend, a receiver that becomes quicker soon sets the pace" {
    run -0 scene size=1280 send "say C; hear #1; say NAK; $(acks_after 0.8 1 4)
        take 5 10; hear EOT; took 0 0.2; say ACK"
}

@test "once the rate is known to be nominal, no wait goes by it" {
    local usb=(baud=12000000 nominal=9600 size=5120 'send -k')
    local start='format 1024 crc; say C; hear #1; sleep 2; say ACK; take 2 3'
    run -0 scene "${usb[@]}" "$start; take 4 4; hear #5; took 0 0.01; say ACK; $END"
    run -0 scene "${usb[@]}" "$start; hear #4; take 4 4; hear #5; took 0 0.1; say ACK; $END"
}

@test "the ACK that shows the rate to be nominal is not too early" {
    run -6 scene baud=12000000 nominal=115200 size=384 send 'say C; hear #1; sleep 0.1; say ACK
        take 2 3'
}

@test "one slow ACK sets the wait for a second, if it is the first or follows a timeout" {
    run -0 scene size=256 send "say C; hear #1; say C; hear #1; sleep 0.3; say ACK
        quiet 0.1; say ACK; take 2 2; $END"
    run -0 scene size=384 send "say C; hear #1; sleep 0.01; say ACK; hear #2 #2; sleep 1; say ACK
        quiet 0.9; say ACK; take 3 3; $END"
}

@test "each ACK of a further copy lengthens the wait for the next" {
    run -0 scene size=256 send "say C; hear #1; sleep 46; say ACK
        repeat 3; hear #1; sleep 0.8; say ACK; end; take 2 2; $END"
}

@test "each stale ACK of a slow loader renews the wait for the last block's reply" {
    run -0 scene size=256 send "say C; hear #1; sleep 31; say ACK
        repeat 2; hear #1; sleep 5; say ACK; end
        hear #2; sleep 5; say NAK; take 2 2; $END"
}

@test "replies that a stall held back are not taken for the next block's" {
    run -0 scene size=256 hidden=1 send "say C; hear #1; hear #1; say ACK NAK NAK ACK NAK
        take 2 2; $END"
    [[ $(result retries) == 1 ]]
}

@test "a cancel among replies that a stall held back still counts" {
    run -5 scene size=256 send 'say C; hear #1; hear #1; say ACK ACK NAK CAN CAN; quiet 20'
}

@test "a line that closes in mid-file gets no further block" {
    run -1 scene size=256 send 'say C; hear #1; close'
    said 'the line closed' retries=0
    run -1 scene size=256 'send --block-delay 100' 'say C; take 1 1; close'
    (($(result unheard) < 128))
}

@test "a line that closes while the last block's second reply is due is a failure" {
    run -1 scene size=128 send "$TWICE; close"
}

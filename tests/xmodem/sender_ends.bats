#!/usr/bin/env bats
# How the sender ends a file, and goes on to the next of a batch.
load ../tools/helper
load sender_scripts

@test "--relaxed gives EOT the whole timeout" {
    run -0 scene size=128 'send --relaxed' 'say C; take 1 1; hear EOT; quiet 25; say ACK'
}

@test "only a stream at an unknown rate gets more time for EOT" {
    run -1 scene size=12800 "$YSEND" 'say G; until "100644"; deaf 0.1; say G; deaf 999'
    (($(result ms) < 43000))
    run -6 scene hidden=1 size=12800 'send --relaxed -t 10' 'say C; take 1 100'
    (($(result ms) < 43000))
}

@test "a stream's EOT goes once, and a closed line is no answer to it" {
    run -1 scene size=128 "$YSEND" "$STREAM EOT; quiet 39; hear CANCEL"
    run -1 scene size=128 "$YSEND" "$STREAM EOT; close"
    said 'the line closed'
}

@test "EOT may be refused as often as a block, with --block-delay each time" {
    run -0 scene size=128 'send --block-delay 100' "say C; take 1 1
        repeat 6; hear EOT; say NAK; quiet 0.09; end; $END"
}

@test "ETB goes only after an EOT that was acknowledged" {
    run -6 scene size=128 'send --etb' 'say C; take 1 1; hear EOT*4; quiet 99'
}

@test "a C straight after the last ACK is left for a script's next step" {
    run -0 scene opened=1 size=128 size=0 $'run send a\nsend -w 1 b' \
        "say C; take 1 1; hear EOT; say ACK C; until EOT; say ACK"
}

# A USB adapter may hold the rest of a word for 16 ms.
@test "prompts need the full quiet until two have come with no text" {
    run -0 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK C; quiet 0.015; say \"RC ok\"
        quiet 1; say C; hear $HEAD_B; say ACK C; $LAST"
}

@test "the prompt for the closing header always needs the full quiet" {
    run -0 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK C; hear $HEAD_B; say ACK C
        hear EOT; say ACK C; quiet 0.015; say \"RC ok\"; quiet 99"
}

@test "after a prompt that came in time, a NAK asks for a resend at once" {
    run -0 scene size=128 "$YSEND" "format 128 sum; say NAK; hear $HEAD; say ACK NAK; hear #1
        say NAK; hear #1; took 0 0.2; say ACK; $LAST"
}

@test "a stream never starts without its second G" {
    run -1 scene size=128 "$YSEND" "say G; hear $HEAD; quiet 99; hear CANCEL"
}

@test "a header that is ACKed after a lone G is not sent again" {
    run -0 scene size=128 "$YSEND" "say G; hear $HEAD; say ACK C; take 1 1; $LAST"
}

@test "nothing follows a header that failed" {
    run -1 scene size=128 "$YSEND -r 1" "say C; hear $HEAD; say NAK; hear CANCEL"
}

@test "a NAK in place of the next prompt asks for EOT again" {
    local again="$DATA; hear EOT; say ACK NAK"
    run -0 scene size=128 "$YSEND" "$again; $LAST"
    run -6 scene size=128 "$YSEND" "$again; hear EOT*4; quiet 99"
    said 'every file arrived'
    run -1 scene size=128 "$YSEND -r 2" "$again; repeat 3; hear EOT; say ACK NAK; end; hear CANCEL"
}

@test "the next header never goes without its prompt" {
    run -1 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK; quiet 99; hear CANCEL"
    run -5 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK CAN CAN; quiet 99"
}

@test "the closing header is resent on request, within its tries" {
    run -0 scene size=128 "$YSEND -r 3" "$DATA; hear EOT; say ACK C
        repeat 3; hear head\"\"; say NAK; end; quiet 99"
}

@test "on a lossy line that request may take the whole timeout" {
    run -0 scene size=128 "$YSEND" "say C; hear $HEAD; say ACK C; hear #1; say NAK; take 1 1
        hear EOT; say ACK C; hear head\"\"; quiet 9; say NAK; hear head\"\"; say ACK"
}

@test "a signal while EOT is unanswered does not pass for an unconfirmed end" {
    data 128
    # shellcheck disable=SC2016 # for the shells that wire starts
    against 143 'echo $$ >pid; exec xmodem send --lenient-end in $LINE' \
        "say C; take 1 1; hear EOT; run \"kill \$(cat pid)\"; until CANCEL"
}

@test "a cancel that is waiting before the closing header counts" {
    run -5 scene size=128 "$YSEND --block-delay 100" "$DATA; hear EOT; say ACK C; sleep 0.05
        say CAN CAN; quiet 99"
}

@test "prompts that come with text always need the full quiet" {
    run -0 scene size=128 size=0 "$YSEND" "say C; hear $HEAD; say ACK \"ok \" C; take 1 1
        hear EOT; say ACK \"ok \" C; hear $HEAD_B; say ACK C; quiet 0.015; say \"RC ok\"
        quiet 1; say C; $LAST"
}

@test "on a clean line, the closing header's ACK is not awaited for the whole timeout" {
    run -0 scene size=128 "$YSEND" "$DATA; hear EOT; say ACK C; hear head\"\""
    (($(result ms) < 9000))
}

@test "an empty file has no last block whose reply could be missing" {
    run -0 scene size=128 size=0 "$YSEND" "say C; hear $HEAD; say ACK C; hear #1; say C; take 1 1
        hear EOT; say ACK C; hear $HEAD_B; sleep 0.2; say ACK C
        hear EOT; took 0 0.1; say ACK C; hear head\"\"; say ACK"
}

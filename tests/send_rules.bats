#!/usr/bin/env bats
# Rules of the sender that no other test needs. Each test fails without its rule.
load helper

END='hear EOT; say ACK; quiet 20'
HEAD='head"a\0128 1234567 100644"'
HEAD_B='head"b\00 1234567 100644"'
YSEND='send -y --block 128'
DATA="say C; hear $HEAD; say ACK C; take 1 1"
LAST='hear EOT; say ACK C; hear head""; say ACK'
STREAM="say G; hear $HEAD; say G; hear #1"
# Block 1 goes twice and has one ACK, so a second reply stays outstanding.
TWICE='say C; hear #1; say C; take 1 1'

@test "a prompt that ends a word or a burst of junk needs 1.5 s of quiet" {
    local before
    for before in '"I2C"' '"CLOCK"' '0x80 0xf8 0x80 C'; do
        run -0 scene size=128 send "say $before; quiet 1.4; take 1 1; $END"
    done
}

@test "any other prompt is taken at once" {
    local before
    for before in '"go:C"' '"go|C"' '"CKCK"' 'C C' '0x80 0xf8 0x80 CR LF C' \
        '"go"; sleep 0.3; say C'; do
        run -0 scene size=128 send "say $before; hear #1; took 0 0.05; say ACK; $END"
    done
    run -0 scene size=128 send "format 128 sum; say \"go\" NAK; hear #1; took 0 0.05; say ACK; $END"
    run -0 scene size=128 "$YSEND" "say C; hear $HEAD; say ACK \"okC\"; hear #1; took 0 0.05
        say ACK; $LAST"
}

@test "only K, or a backspace and its dot, may trail a C" {
    local text
    for text in 'C "."' 'C 0x08 "x"' 'C 0x08 "K"' 'NAK 0x08'; do
        run -4 scene size=128 send "say $text; quiet 99"
    done
}

@test "a cancel in place of a prompt is 5, whatever follows it" {
    run -5 scene size=128 send 'say CAN CAN; close'
    run -5 scene size=128 "$YSEND" "say C; hear $HEAD; say ACK; sleep 0.1; say CAN CAN C; quiet 99"
}

@test "a banner that announces YMODEM is no obstacle to -y" {
    run -0 scene size=128 "$YSEND" "say \"YMODEM\\r\\n\"; $DATA; $LAST"
}

@test "a banner's lines end in CR or LF, and blank ones do not count" {
    local end
    for end in CR LF; do
        run -0 scene size=128 send "say \"ymodem \" $end \"ready\" $end C; take 1 1; $END"
    done
    run -1 scene size=128 send 'say "ymodem\r\n  \r\n" C; quiet 99'
}

@test "a C in the device's text is no request, but one after a pause or junk is" {
    run -0 scene size=128 send "say C; hear #1; say \"MMC\"; quiet 5; say 0x08; quiet 5
        say ACK; $END"
    run -0 scene size=128 send "say C; hear #1; say \"bad\"; sleep 0.1; say C
        hear #1; took 0 0.6; say ACK; $END"
    run -0 scene size=128 send "say C; hear #1; say 0x80 C; hear #1; took 0 0.05; say ACK; $END"
}

@test "UTF-8 is text, so an ACK in the midst of it counts" {
    local character
    for character in '\xc3\xa9' '\xe2\x9c\x93' '\xf0\x9f\x98\x80'; do
        run -0 scene size=128 send "say C; hear #1; say \"$character\"*4 ACK \"ok\"; $END"
    done
}

@test "what only resembles UTF-8 is junk, and an ACK in the midst of it does not count" {
    local junk
    for junk in '\xc3x' '\xc3x\xa9' '\xf8\x80\x80\x80' '\x80\x80'; do
        run -0 scene size=128 send "say C; hear #1; say \"$junk\"*4 ACK \"ok\"; quiet 5
            say ACK; $END"
    done
}

@test "an ACK that ends a burst of junk counts after the usual quiet" {
    run -0 scene size=128 send 'say C; hear #1; say "log" 0x80*3 ACK
        hear EOT; took 0 0.05; say ACK'
}

@test "letters among junk do not put off a resend" {
    run -0 scene size=128 send "say C; hear #1; sleep 14; say 0x80 \"x\"; hear #1; took 0 1.1
        say ACK; $END"
}

@test "a C starts the count of NAKs that change the check again" {
    run -0 scene size=128 send "say C; repeat 2; hear #1; say NAK; end; hear #1; say C
        hear #1; say NAK; take 1 1; $END"
}

@test "a receiver that has turned out to want the checksum prompts with NAK" {
    run -0 scene size=128 "$YSEND" "say C; repeat 3; hear $HEAD; say NAK; end; format 128 sum
        hear $HEAD; say ACK NAK; take 1 1; hear EOT; say ACK NAK; hear head\"\"; say ACK"
}

@test "only a prompt, and only for the first block, can have crossed an uninvited one" {
    run -0 scene size=128 'send --no-prompt' "hear #1; say NAK; hear #1; took 0 0.05; say ACK; $END"
    run -0 scene size=256 'send --no-prompt' "take 1 1; hear #2; say C; hear #2; took 0 0.05
        say ACK; $END"
}

@test "after a prompt refusal, no second reply is awaited" {
    run -0 scene size=384 send "say C; take 1 1; hear #2; say C; take 2 2
        hear #3; took 0 0.02; say ACK; $END"
    run -0 scene size=256 send "say NAK; format 128 sum; take 1 1; hear #2; say NAK; take 2 2
        hear EOT; took 0 0.02; say ACK"
}

@test "a cancel stands, however early it comes and whatever follows" {
    run -5 scene size=256 send 'say C; take 1 1; hear #2[0:9]; say CAN CAN ACK'
    run -5 scene size=256 send "$TWICE; sleep 0.01; say CAN CAN; quiet 99"
    run -5 scene size=256 send "$TWICE; take 2 2; hear EOT; say NAK CAN CAN; quiet 99"
    run -5 scene size=128 send 'say C; take 1 1; hear EOT; say CAN CAN; quiet 99'
}

@test "one CAN that is waiting before a block is noise" {
    run -0 scene size=256 'send --block-delay 100' "say C; take 1 1; say CAN; take 2 2; $END"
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
    local twice="say C; hear $HEAD; say C; hear $HEAD"
    run -0 scene size=128 "$YSEND" "$twice; say ACK C; hear #1; took 0 0.1; say ACK; $LAST"
    run -0 scene size=128 "$YSEND" "$twice; say ACK ACK; quiet 0.9; say C; take 1 1; $LAST"
    run -1 scene size=128 "$YSEND" "format 128 sum; repeat 2; say NAK; hear $HEAD; end
        say ACK ACK; quiet 0.9"
}

@test "once the second reply has come, whichever it is, nothing more is awaited" {
    local reply
    for reply in ACK C; do
        run -0 scene size=256 send "say C; hear #1; say C; hear #1; sleep 0.2; say ACK $reply
            take 2 2; hear EOT; took 0 0.02; say ACK \"menu\""
        said unread=4
    done
}

@test "a last block that went twice waits for its second reply only once" {
    run -0 scene size=256 send 'say C; hear #1; sleep 0.01; say ACK; hear #2; sleep 1; say NAK
        hear #2; sleep 0.4; say ACK; hear EOT; took 0 0.05; say ACK'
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

@test "after a resend on a timeout, an ACK of EOT can be overruled for 3 s" {
    local file='say C; hear #1; take 1 2; hear EOT; say ACK'
    run -5 scene size=256 send "$file; sleep 2.5; say CAN CAN"
    run -0 scene size=256 send "$file; close"
}

@test "a late ACK of a repeated EOT is no sign of a refused block" {
    run -0 scene size=256 send "$TWICE; take 2 2; hear EOT; sleep 2.9; say \".\"
        sleep 0.2; say ACK"
    run -0 scene size=256 send "$TWICE; take 2 2; repeat 2; hear EOT; say NAK; end
        sleep 0.2; say ACK"
}

@test "only an ACK of EOT that took a second is watched for a repeat" {
    run -0 scene opened=1 size=128 send 'say C; take 1 1; hear EOT; say ACK'
    (($(result ms) < 100))
    run -0 scene opened=1 size=128 send 'say C; take 1 1; hear EOT; sleep 1; say ACK; sleep 1
        say "menu"'
}

@test "EOT is not repeated after an ACK in mid-block, unless a resend explains that" {
    local early='hear #3[0:9]; say ACK; hear #3[9:] EOT'
    run -1 scene size=384 send "say C; take 1 2; $early; quiet 2.9; hear CANCEL"
    run -0 scene size=384 send "say C; hear #1; say NAK; take 1 2; $early; $END"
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
        say NAK; hear #1; took 0 0.05; say ACK; $LAST"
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

# acks_after SECS FIRST LAST: like take, with a lag before each ACK.
acks_after() {
    local block
    for ((block = $2; block <= $3; block++)); do
        echo "hear #$block; sleep $1; say ACK"
    done
}

@test "sure_lag: an ACK that beats a slow receiver's usual lag gives way to a NAK" {
    run -0 scene size=512 send "say C; $(acks_after 0.2 1 3)
        hear #4; sleep 0.05; say ACK; quiet 0.15; say NAK; take 4 4; $END"
}

@test "sure_lag: a short lag counts only once a block has been resent" {
    local blocks
    blocks="$(acks_after 0.04 1 3); take 4 4"
    run -0 scene size=512 send "say C; $blocks; hear EOT; took 0 0.01; say ACK"
    run -0 scene size=512 send "say C; hear #1; say NAK; $blocks; quiet 0.04; say NAK
        take 4 4; $END"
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
        quiet 0.25; say ACK; take 2 2; $END"
    run -0 scene size=384 send "say C; hear #1; sleep 0.01; say ACK; hear #2 #2; sleep 1; say ACK
        quiet 0.9; say ACK; take 3 3; $END"
}

@test "each ACK of a further copy lengthens the wait for the next" {
    run -0 scene size=256 send "say C; hear #1; sleep 46; say ACK
        repeat 3; hear #1; sleep 0.8; say ACK; end; hear #2; took 0.01 0.05; say ACK; $END"
}

@test "each stale ACK of a slow loader renews the wait for the last block's reply" {
    run -0 scene size=256 send "say C; hear #1; sleep 31; say ACK
        repeat 2; hear #1; sleep 5; say ACK; end
        hear #2; sleep 5; say NAK; take 2 2; $END"
}

@test "a loader that is still behind at EOT, and refuses the last block, is a failure" {
    local behind='hear #1; sleep 31; say ACK; hear #1; sleep 12; say ACK
        hear #1; sleep 0.8; say ACK; hear #2; sleep 12; say NAK; hear EOT'
    run -1 scene size=256 send "say C; $behind; say ACK"
    run -1 scene size=256 send "say C; $behind; sleep 2; say ACK"
}

@test "stale ACKs that come after EOT do not confirm it" {
    local behind='hear #1; sleep 46; say ACK; hear #1; sleep 3; say ACK; hear #1; sleep 0.1
        say ACK; hear #1; sleep 12; say ACK; hear #2; sleep 12; say NAK; hear EOT; say ACK'
    run -1 scene size=256 send "say C; $behind"
    run -1 scene size=256 "$YSEND" "say C; hear ${HEAD/128/256}; say ACK C; $behind C"
    said 'refused'
}

@test "in a batch, the next prompt ends the wait for a missing reply" {
    local lost="hear $HEAD; say ACK PROMPT; hear #1; take 1 1; hear EOT; say ACK PROMPT
        hear head\"\"; took 0 0.1; say ACK"
    run -0 scene size=128 "$YSEND" "say C; ${lost//PROMPT/C}"
    run -0 scene size=128 "$YSEND" "format 128 sum; say NAK; ${lost//PROMPT/NAK}"
}

@test "replies that a stall held back are not taken for the next block's" {
    run -0 scene size=256 hidden=1 send "say C; hear #1; hear #1; say ACK NAK NAK ACK NAK
        take 2 2; $END"
    [[ $(result retries) == 1 ]]
}

@test "a cancel among replies that a stall held back still counts" {
    run -5 scene size=256 send 'say C; hear #1; hear #1; say ACK ACK NAK CAN CAN; quiet 20'
}

@test "on a keyboard, ^C cancels only until the receiver has prompted" {
    need setsid
    data 128
    # shellcheck disable=SC2016 # for the shell that wire starts
    local typed='setsid -wc xmodem send -y --block 128 -c go in <>$LINE >&0'
    against 5 "$typed" 'hear "go" CR; say 0x03'
    against 0 "$typed" "hear \"go\" CR; say \"ok \" C; until \"in\"; deaf 0.1; say ACK 0x03 C
        take 1 1; $LAST"
}

@test "0x03 before the prompt is noise where nobody can be typing" {
    run -0 scene size=128 send "say 0x03; sleep 0.1; say C; take 1 1; $END"
}

@test "no more is dropped before a block than a driver can have queued" {
    local fast=(baud=4000000 size=256 'send --block-delay 1000')
    run -5 scene "${fast[@]}" 'say C; take 1 1; repeat 6; say "x"*10000; end; say CAN CAN; quiet 9'
    run -5 scene "${fast[@]}" 'say C; take 1 1; repeat 7; say "x"*10000; end; say CAN CAN; hear #2'
}

@test "nothing is read for a missing reply once it is overdue" {
    run -0 scene burst=16 size=256 send "$TWICE; take 2 2; hear EOT; sleep 1; say ACK \"menu\""
    said unread=4
}

@test "a prompt that overrules the ACK of block 1 may have crossed it too" {
    run -0 scene size=128 "$YSEND" "say C; hear $HEAD; say C; hear $HEAD; sleep 0.2; say ACK C
        hear #1; say C; hear #1; sleep 0.2; say ACK C
        hear #1; sleep 0.2; say ACK ACK; quiet 0.1; say NAK; take 1 1; $LAST"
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

@test "three NAKs change the checksum to the CRC as well" {
    run -0 scene size=128 send "format 128 sum; say NAK; repeat 3; hear #1; say NAK; end
        format 128 crc; take 1 1; $END"
}

@test "outside a batch, a C after a doubtful ACK of EOT asks for EOT again" {
    run -0 scene size=256 send "$TWICE; take 2 2; hear EOT; say ACK C; $END"
}

@test "with no reply missing, the ACK of EOT in a batch is final at once" {
    run -0 scene size=128 "$YSEND" "say C; hear $HEAD; say ACK C; hear #1; sleep 0.5; say ACK
        hear EOT; say ACK; hear head\"\"; took 2 2.1; say ACK"
}

@test "where NAK is the prompt, a stale ACK after EOT does not pass for it" {
    run -0 scene size=128 "$YSEND" "format 128 sum; say NAK; hear $HEAD; say ACK NAK
        hear #1 #1 #1; say ACK; hear EOT; say ACK ACK; quiet 5; say ACK NAK
        hear head\"\"; say ACK"
}

@test "where NAK is the prompt, it ends the wait for a missing reply too" {
    run -0 scene size=128 "$YSEND" "format 128 sum; say NAK; hear $HEAD; say ACK NAK
        hear #1 #1; say ACK; hear EOT; say ACK NAK; hear head\"\"; took 0 0.1; say ACK"
}

@test "on a clean line, the closing header's ACK is awaited for only 3 s" {
    run -0 scene size=128 "$YSEND" "$DATA; hear EOT; say ACK C; hear head\"\""
    (($(result ms) < 3500))
}

@test "an empty file has no last block whose reply could be missing" {
    run -0 scene size=128 size=0 "$YSEND" "say C; hear $HEAD; say ACK C; hear #1; say C; take 1 1
        hear EOT; say ACK C; hear $HEAD_B; sleep 0.5; say ACK C
        hear EOT; took 0 0.1; say ACK C; hear head\"\"; say ACK"
}

@test "a backlog is awaited only after data that was resent on a timeout" {
    run -0 scene size=256 send "say C; hear #1; say C; hear #1; say ACK ACK
        hear #2; took 0 0.02; say ACK; $END"
    run -0 scene size=128 "$YSEND" "say C; hear $HEAD $HEAD; say ACK ACK C
        hear #1; took 0 0.1; say ACK; $LAST"
}

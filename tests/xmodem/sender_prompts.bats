#!/usr/bin/env bats
# How the sender tells prompts, replies and cancels from text and noise.
load ../tools/helper
load sender_scripts

# A boot log may pause for a second after such a word.
@test "a prompt that ends a word or a burst of junk needs a long quiet" {
    local before
    for before in '"I2C"' '"CLOCK"' '0x80 0xf8 0x80 C'; do
        run -0 scene size=128 send "say $before; quiet 1; take 1 1; $END"
    done
}

@test "any other prompt is taken at once" {
    local before
    for before in '"go:C"' '"go|C"' '"CKCK"' 'C C' '0x80 0xf8 0x80 CR LF C' \
        '"go"; sleep 0.3; say C'; do
        run -0 scene size=128 send "say $before; hear #1; took 0 0.2; say ACK; $END"
    done
    run -0 scene size=128 send "format 128 sum; say \"go\" NAK; hear #1; took 0 0.2; say ACK; $END"
    run -0 scene size=128 "$YSEND" "say C; hear $HEAD; say ACK \"okC\"; hear #1; took 0 0.2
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
        hear #1; took 0 2; say ACK; $END"
    run -0 scene size=128 send "say C; hear #1; say 0x80 C; hear #1; took 0 0.2; say ACK; $END"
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
        hear EOT; took 0 0.2; say ACK'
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

@test "a cancel stands, however early it comes and whatever follows" {
    run -5 scene size=256 send 'say C; take 1 1; hear #2[0:9]; say CAN CAN ACK'
    run -5 scene size=256 send "$TWICE; sleep 0.01; say CAN CAN; quiet 99"
    run -5 scene size=256 send "$TWICE; take 2 2; hear EOT; say NAK CAN CAN; deaf 99"
    run -5 scene size=128 send 'say C; take 1 1; hear EOT; say CAN CAN; quiet 99'
}

@test "one CAN that is waiting before a block is noise" {
    run -0 scene size=256 'send --block-delay 100' "say C; take 1 1; say CAN; take 2 2; $END"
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

@test "after a C and three NAKs, the checksum and the CRC take turns" {
    local refused='say C; repeat 3; hear #1; say NAK; end; format 128 sum; hear #1; say NAK
        format 128 crc'
    run -0 scene size=256 send "$refused; take 1 2; $END"
    run -0 scene size=256 send "$refused; hear #1; say NAK; format 128 sum; take 1 2; $END"
}

@test "three NAKs change the checksum to the CRC as well" {
    run -0 scene size=128 send "format 128 sum; say NAK; repeat 3; hear #1; say NAK; end
        format 128 crc; take 1 1; $END"
}

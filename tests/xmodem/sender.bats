#!/usr/bin/env bats
# What the sender does with real receivers' habits, in virtual time.
load ../tools/helper
load sender_scripts

CLOSE='hear EOT; say ACK C; format 128 crc; hear head""'

@test "capital Cs in a banner are no prompt" {
    run -0 scene size=100 send "say \"CPU: Cortex-A8 CCC\\r\\nC\" \"lock ok\\r\\n\"; quiet 1
        say C; take 1 1; $END"
    run -0 scene size=100 send "say \"Trying to boot from MMC\"; quiet 1
        say C; take 1 1; $END"
    run -0 scene baud=300 size=100 send "say \"a CPU, a Cache\\r\\n\"; quiet 2
        say C; take 1 1; $END"
}

@test "a single prompt straight after text is taken" {
    run -0 scene size=100 send "say \"Ready...C\"; hear #1; took 0 0.2; say ACK; $END"
    run -0 scene size=100 send "say \"ReadyC\"; take 1 1; $END"
}

@test "queued prompts are one prompt, and a cancel before them is stale" {
    run -0 scene size=200 send "say C*12; take 1 2; $END"
    run -0 scene size=200 send "say CANCEL C; take 1 2; $END"
    run -5 scene size=200 send 'say CANCEL; quiet 100'
}

@test "CK means CRC, and costs nothing" {
    run -0 scene size=100 send "say \"CK\"; hear #1; took 0 0.2; say ACK; $END"
}

@test "a monitor that never prompts gets nothing, and is quoted" {
    run -4 scene size=100 send 'say "Unknown command \x27loadx\x27\x1b[0m\r\n"; quiet 100'
    said "the device said: Unknown command 'loadx'"
}

@test "a prompt that crosses block 1 does not put the ends out of step" {
    run -0 scene size=2048 'send -k' "format 1024 crc; say C; sleep 0.03; say C
        take 1 2; $END"
    run -0 scene size=256 latency=100 send "say C; sleep 0.1; say C
        take 1 1; take 1 1; hear #2; say NAK; take 2 2; $END"
}

@test "a lone C asks for a resend" {
    run -0 scene size=300 send "say C; take 1 1; hear #2; say C
        hear #2; took 0 0.2; say ACK; take 3 3; $END"
}

@test "a burst of NAKs is one NAK" {
    run -0 scene size=300 send "say C; take 1 1; hear #2; say NAK*5; take 2 3; $END"
}

@test "input that is pending before a block is no reply to it" {
    run -0 scene hidden=1 burst=16 size=256 send "say C; hear #1; say ACK ACK
        hear #2; say NAK; take 2 2; $END"
}

@test "a slow device's surplus ACK never hides the last block's NAK" {
    local late
    for late in 0.2 2 3 6; do
        run -0 scene size=256 send "say C; hear #1; sleep 16; say ACK; hear #1; sleep $late
            say ACK; hear #2; sleep $late; say NAK; take 2 2; $END"
    done
    run -0 scene size=640 send "say C; hear #1; sleep 16; say ACK; hear #1; sleep 4; say ACK
        hear #2; sleep 4; say ACK; hear #3; sleep 4; say ACK; hear #4; sleep 4; say ACK
        hear #5; sleep 4; say NAK; take 5 5; $END"
}

@test "a receiver's timeout that crosses a stalled block does not put the ends out of step" {
    run -0 scene hidden=1 size=384 send "say C; take 1 1; sleep 3; say NAK; sleep 0.3
        take 2 2; sleep 0.01; take 2 2; hear #3; say NAK; take 3 3; $END"
}

@test "a surplus ACK is not taken for that of EOT" {
    run -5 scene size=128 'send --block-delay 100' 'say C; take 1 1; sleep 0.05; say ACK
        hear EOT; say CAN*3'
}

@test "log text before an ACK causes no resend" {
    run -0 scene size=200 send "say C; hear #1
        repeat 30; say \"DDR3 Training: CAS Check\\r\\nC\"; quiet 0.2; say \"S0\\r\\n\"; quiet 0.8; end
        say ACK; take 2 2; $END"
    run -0 scene size=200 send "say C; hear #1; say \"\\xe2\\x9c\\x93 ok\\r\\n\" ACK \"writing\"
        take 2 2; $END"
}

@test "a loader that erases for 16 s and ACKs both copies stays in step" {
    run -0 scene size=256 send "say C; hear #1; sleep 16; say ACK; take 1 1
        hear #2; say NAK; take 2 2; $END"
    run -0 scene size=256 send "say C; hear #1; sleep 16; say ACK; sleep 2; take 1 1
        hear #2; say NAK; take 2 2; $END"
    run -0 scene size=256 send "say C; hear #1; sleep 49; say ACK
        repeat 3; sleep 3; take 1 1; end; hear #2; say NAK; take 2 2; $END"
}

@test "a lost block is resent after the timeout, and no surplus ACK is required" {
    run -0 scene size=384 send "say C; hear #1; take 1 3; $END"
}

@test "there is no resend without cause" {
    run -0 scene size=256 send "say C; hear #1; quiet 14.9; say ACK
        hear #2; say \".\"; quiet 5; say 0x00 ACK; $END"
}

@test "--no-resend resends only when asked" {
    run -0 scene size=256 'send --no-resend' "say C; hear #1; quiet 60; say ACK
        hear #2; say 0x86; quiet 20; say NAK; take 2 2; $END"
    run -1 scene size=256 'send --no-resend' 'say C; hear #1; quiet 99; hear CANCEL'
}

@test "one NAK never changes the check, and several do" {
    run -0 scene size=100 send "say C; hear #1; say NAK; hear #1; say NAK; take 1 1; $END"
    run -0 scene size=200 send "say C; repeat 3; hear #1; say NAK; end
        format 128 sum; take 1 2; $END"
    run -0 scene size=200 send "say NAK; format 128 sum; hear #1; say C
        format 128 crc; take 1 2; $END"
}

@test "-r is the number of tries" {
    run -1 scene size=256 'send -r 4' 'say C; take 1 1; repeat 4; hear #2; say NAK; end
        hear CANCEL'
    said 'refused 4 times'
}

@test "a block is resent at its own size; then come 128s, and 1K again when it is clean" {
    run -0 scene size=6144 'send -k' "say C; format 1024 crc
        repeat 3; hear #1; say C; end; take 1 1
        format 128 crc; take 2 33; format 1024 crc; take 34 34; $END"
}

@test "--block keeps its size through a short tail and through failures" {
    run -0 scene size=1025 'send --block 1024' "say C; format 1024 crc
        repeat 5; hear #1; say C; end; take 1 2; $END"
    run -0 scene size=300 'send -k --block 128' "say C; take 1 3; $END"
}

@test "CANs and an error text stop the data, and are quoted" {
    run -5 scene size=999 send 'say C; take 1 1; hear #2
        say CAN*3 "\r\nSerial upload aborted\r\nblock error 0x43\r\n"; quiet 100'
    said 'the receiver cancelled' 'the device said: block error 0x43'
}

@test "one CAN is noise, and two typed slowly are a cancel" {
    run -0 scene size=100 send "say C; hear #1; say CAN ACK; $END"
    run -5 scene size=100 send 'say CAN; sleep 1; say CAN; quiet 100'
}

@test "CANs at EOT are a rejection" {
    run -5 scene size=100 'send --lenient-end' 'say C; take 1 1; hear EOT
        say CAN*3 "image check failed\r\n"'
    said 'the device said: image check failed'
}

@test "0x00, silence or a closed line at EOT give 6 within 15 s" {
    local end
    for end in 'repeat 4; hear EOT; say 0x00; end; quiet 99' \
        'hear EOT; repeat 3; hear EOT; took 2.9 3.1; end; quiet 99' \
        'hear EOT; repeat 200; say "booting\r\n"; sleep 0.1; end' 'hear EOT; close'; do
        run -6 scene size=100 send "say C; take 1 1; $end"
        (($(result ms) < 15000))
        run -0 scene size=100 'send --lenient-end' "say C; take 1 1; $end"
    done
}

@test "an EOT that is ACKed after 2 s of silence is a success" {
    run -0 scene size=100 send 'say C; take 1 1; hear EOT; quiet 2; say ACK'
}

@test "what follows the last ACK is left unread" {
    run -0 scene size=100 burst=16 send 'say C; take 1 1; hear EOT; say ACK "1. run\r\n"'
    said unread=8
    run -0 scene size=384 send 'say C; hear #1; say NAK; take 1 1; hear #2; say NAK; take 2 3
        hear EOT; say ACK "1. run\r\n"'
    said unread=8
}

@test "a line that closes in mid-file is a failure, even with --lenient-end" {
    run -1 scene size=300 'send --lenient-end' 'say C; take 1 2; close'
    run -1 scene size=300 'send -y --lenient-end --block 128' "say C; hear $HEAD_300
        say ACK C; take 1 2; close"
    said 'the line closed'
}

@test "endless text or junk ends within the stated bounds" {
    run -4 scene size=300 send 'repeat 9000; say "log: Cc line\r\n"; sleep 0.01; end'
    (($(result ms) <= 60100))
    run -1 scene size=300 send 'say C; hear #1; repeat 9000; say "log\r\n"; deaf 0.1; end'
    (($(result ms) <= 422000))
    run -1 scene size=300 send 'say C; hear #1
        repeat 20000; say 0x80 0xfe 0x9c ACK 0x99; deaf 0.01; end'
    (($(result ms) <= 102000))
}

@test "endless NAKs do not hold the sender before EOT" {
    run -6 scene size=128 send 'say C; hear #1; hear #1; say ACK; repeat 9000; say NAK*100; end'
    (($(result ms) < 20000))
}

@test "an echoing line is never a success without --echo" {
    local size
    for size in 0 1 2000; do
        run ! scene echo=1 size=$size send receive
        never_said other=0
        run -0 scene echo=1 size=$size 'send --echo' 'receive --echo'
        said other=0 file=whole
    done
    run -1 scene echo=1 size=2000 send 'say C; deaf 100'
    said 'use --echo'
    run -0 scene echo=1 noise=3000 size=9000 size=1 'send -y --echo' 'receive -y --echo'
    said other=0 file=whole
}

@test "--command is typed first, and its echo is no prompt" {
    run -0 scene size=100 'send -c load\x20C\c' "hear \"load C\"; say \"load C\"; quiet 5
        say C; take 1 1; $END"
    run -0 scene size=100 'send -c a\r\n\\b' "hear \"a\\r\\n\\\\b\" CR; say C; take 1 1; $END"
    run -4 scene echo=1 size=100 'send -c C\c' 'hear C; quiet 100'
}

@test "--byte-delay and --block-delay pace the line" {
    run -0 scene size=256 'send --byte-delay 2 --block-delay 500' 'say C; take 1 1
        hear #2[0:1]; took 0.5 0.51; hear #2[1:]; took 0.264 0.29; say ACK
        hear EOT; say ACK'
}

# U-Boot prompts 4 s after the header, but is deaf from 2 s on.
@test "YMODEM: block 1 goes after a pause without a C, and one EOT may get two ACKs" {
    run -0 scene size=300 'send -y' "say C; hear $HEAD_300; say ACK; format 1024 crc
        hear #1; took 0.5 1.9; say ACK; hear EOT; say ACK ACK C
        format 128 crc; hear head\"\"; say ACK"
}

@test "YMODEM: block 1 waits for its C if the device has printed something" {
    run -0 scene size=300 'send -y' "say C; hear $HEAD_300; say ACK \"erasing\r\n\"; quiet 30
        say C; format 1024 crc; take 1 1; $CLOSE; say ACK"
}

@test "YMODEM: a header is ACKed sooner than data, and the C after it is no NAK" {
    run -0 scene size=384 size=0 'send -y --block 128' "say C; until \"100644\"; deaf 0.3; say ACK C
        hear #1; sleep 0.3; say ACK; hear #2; sleep 0.3; say ACK; hear #3; sleep 0.3; say ACK
        hear EOT; say ACK C; hear head\"b\\00 1234567 100644\"; say ACK C; $CLOSE; say ACK"
}

@test "YMODEM: the header may take long to be ACKed" {
    run -0 scene size=300 'send -y' "say C; hear $HEAD_300; quiet 9; say ACK C
        format 1024 crc; take 1 1; $CLOSE; say ACK"
    run -0 scene size=300 'send -y' "say C; hear $HEAD_300; sleep 16; say ACK C
        hear $HEAD_300; say ACK C; format 1024 crc; take 1 1; $CLOSE; say ACK"
}

@test "YMODEM: a prompt that comes after block 1 has gone brings no second copy" {
    local rest="say C; format 1024 crc; hear #1; sleep 0.2; say ACK; $CLOSE; say ACK"
    run -0 scene size=300 'send -y' "say C; hear $HEAD_300; say ACK; sleep 1.5; $rest"
    run -0 scene size=300 'send -y --no-resend' "say C; hear $HEAD_300; say ACK; quiet 14; $rest"
}

@test "YMODEM-g: at a rate that is not known, EOT may wait behind the whole stream" {
    run -0 scene baud=9600 hidden=1 size=50000 'send -y' 'say G; until "100644"; deaf 0.3
        say G; deaf 90; say ACK'
}

@test "YMODEM: the header takes 1K only if the name needs it" {
    local name
    name=$(printf %0108d 0)
    run -0 scene size=300 "send -y --name $name" "say C
        hear head\"$name\\0300 1234567 100644\"; say ACK C; format 1024 crc; take 1 1; $CLOSE"
    run -0 scene size=300 "send -y --name x$name" "say C; format 1024 crc
        hear head\"x$name\\0300 1234567 100644\"; say ACK C; take 1 1; $CLOSE"
}

@test "YMODEM: the closing header needs neither its ACK nor its prompt" {
    local file="say C; hear $HEAD_300; say ACK C; format 1024 crc; take 1 1"
    run -0 scene size=300 'send -y' "$file; $CLOSE; quiet 99"
    run -0 scene size=300 'send -y' "$file; $CLOSE; close"
    run -0 scene size=300 'send -y' "$file; hear EOT; say ACK; format 128 crc; hear head\"\"; quiet 99"
}

@test "YMODEM: blocks stay at 1K to the end" {
    run -0 scene size=1025 'send -y' "say C; hear head\"a\\01025 1234567 100644\"
        say ACK C; format 1024 crc; take 1 2; $CLOSE; say ACK"
}

@test "YMODEM: a batch that stops between files is a failure, even with --lenient-end" {
    local end
    for end in 'hear EOT; say ACK' 'hear EOT' 'hear EOT; close' 'hear EOT; say ACK; close'; do
        run -1 scene size=300 size=1 'send -y --lenient-end' "say C; hear $HEAD_300
            say ACK C; format 1024 crc; take 1 1; $end"
    done
}

@test "YMODEM-g: blocks stream, and a cancel is noticed on the way" {
    run -0 scene size=3000 'send -y' 'say G; hear head"a\03000 1234567 100644"; say G
        format 1024 crc; hear #1 #2 #3 EOT; say ACK G; format 128 crc; hear head""'
    run -5 scene size=9000000 'send -y' 'say G; until "100644"; deaf 0.1; say G
        until STX; say CANCEL; sleep 100'
    (($(result counted) < 100000))
    run -1 scene size=3000 'send -y --lenient-end' 'say G; until "100644"; say G; deaf 100'
}

@test "YMODEM-g: one G, which may be a damaged C, does not start a stream" {
    run -0 scene size=300 'send -y' "say G; hear $HEAD_300; say C; hear $HEAD_300; say ACK C
        format 1024 crc; hear #1; quiet 5; say ACK; $CLOSE; say ACK"
}

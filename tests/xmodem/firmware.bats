#!/usr/bin/env bats
# Other people's firmware is fragile: no wait, resend or ACK of ours may harm it.
# Each script is modelled on the device that its test names.
load ../tools/helper
load sender_scripts

FILE="say C; hear $HEAD_300; say ACK C; format 1024 crc; take 1 1; format 128 crc"
HIT="say C; hear $HEAD_300; say ACK C; format 1024 crc; hear #1[0:20]"
CLOSE="format 128 crc; $LAST"

# It forgets a block if nothing follows its ACK within a second.
@test "busybox rx is never kept waiting after a resend" {
    local request
    for request in NAK C; do
        run -0 scene baud=19200 size=3072 'send -k' "format 1024 crc; say C; hear #1; say $request
            take 1 1; hear #2[0:1]; took 0 0.9; hear #2[1:]; say ACK
            hear #3[0:1]; took 0 0.9; hear #3[1:]; say ACK; hear EOT; took 0 0.9; say ACK"
    done
}

@test "nor is it on a USB port whose rate is slow, but only nominal" {
    run -0 scene baud=12000000 nominal=1200 size=4096 'send -k' "format 1024 crc; say C
        take 1 1; hear #2; took 0 0.01; say ACK; take 3 4; $END"
    run -0 scene baud=12000000 nominal=9600 size=4096 'send -k' "format 1024 crc; say C
        hear #1; sleep 2; say ACK; take 2 2; hear #3; took 0 0.9; say ACK; take 4 4; $END"
    run -0 scene baud=12000000 nominal=1200 size=2048 'send -k' "format 1024 crc; say C
        hear #1; say C; take 1 1; hear #2; took 0 0.9; say ACK; $END"
}

@test "spare ACKs are sound if they outnumber the seconds of waiting, or in YMODEM" {
    run -0 scene size=256 send "say C; hear #1; say ACK ACK; take 2 2; $END"
    run -0 scene size=384 send "say C; hear #1; sleep 1; say ACK ACK; hear #2; say ACK ACK
        hear #3; say ACK ACK; $END"
    run -0 scene size=256 send "say ACK C; hear #1; sleep 1; say ACK; take 2 2; $END"
    run -0 scene size=256 send "say C; hear #1; sleep 1; say ACK 0x80*3 ACK; take 2 2; $END"
    run -0 scene size=300 'send -y' "say C; hear $HEAD_300; say ACK C; format 1024 crc; hear #1
        sleep 1; say ACK ACK; $CLOSE"
}

@test "Tera Term closes its file at a 0x04 in a damaged block, and its one NAK shows that" {
    run -1 scene size=300 'send -y' "$HIT; say NAK C; hear #1[20:]; take 1 1
        hear EOT; say ACK C; hear CANCEL"
    said 'took damage for the end'
    run -1 scene size=300 'send -y' "$HIT; say NAK; hear #1[20:]; say ACK C
        hear EOT; say ACK C; hear CANCEL"
}

@test "any other NAK in YMODEM is sound" {
    local again='hear #1[20:]; take 1 1'
    run -0 scene size=300 'send -y' "$HIT; hear #1[20:]; say NAK; take 1 1; $CLOSE"
    run -0 scene size=300 'send -y' "$HIT; say NAK NAK; $again; $CLOSE"
    run -0 scene size=300 'send -y' "$HIT; say NAK; $again; hear EOT; say NAK; $CLOSE"
    run -0 scene size=300 'send -y' "$HIT; say NAK; $again; hear EOT; $CLOSE"
    run -0 scene baud=12000000 nominal=115200 size=300 'send -y' "$HIT; say NAK; $again; $CLOSE"
    run -0 scene size=300 'send -y' "format 128 sum; say NAK; hear $HEAD_300; say ACK NAK
        format 1024 sum; hear #1[0:20]; say NAK; $again; format 128 sum
        hear EOT; say ACK NAK; hear head\"\"; say ACK"
    run -0 scene size=128 send "say C; hear #1[0:20]; say NAK; $again; $END"
}

@test "a NAK in mid-block says nothing of the next file" {
    run -0 scene size=300 size=1 'send -y' "$HIT; say NAK NAK; hear #1[20:]; take 1 1
        hear EOT; say ACK C; until \"b\" 0x00; deaf 0.02; say ACK C
        deaf 0.3; say NAK; deaf 0.3; say ACK; $CLOSE"
}

@test "any other ACK after a second is sound" {
    run -0 scene size=128 send "say C; hear #1; say \".\"; sleep 1; say ACK; $END"
    run -0 scene size=128 send "say C; hear #1; say \"ok\" 0x00; sleep 1; say ACK; $END"
    run -0 scene size=128 send "say C; hear #1; say 0x86; sleep 2; say ACK; $END"
    run -0 scene opened=1 size=128 send 'say C; take 1 1; hear EOT; quiet 1; say ACK'
    run -0 scene opened=1 size=128 send 'say C; take 1 1; hear EOT; quiet 1; say ACK ACK'
    run -0 scene size=128 send 'say C; take 1 1; hear EOT; quiet 1; say ACK "menu"'
    said unread=4
}

@test "Tera Term asks for a short block after 10.1 s, and gets nothing before that" {
    run -0 scene size=256 send "say C; take 1 1; hear #2; quiet 10.1; say NAK; take 2 2; $END"
}

@test "RT-Thread would store a duplicate, so a garbled ACK brings none" {
    run -1 scene size=256 send 'say C; hear #1; say 0x86; quiet 14.9; deaf 99'
    (($(result ms) < 101000))
}

@test "nor does a NAK that a line hit puts just before the ACK" {
    run -0 scene size=256 send "say C; hear #1; say NAK ACK; take 2 2; $END"
}

@test "an ACK in mid-block, and nothing after it, is 1 even with --lenient-end" {
    local early='format 1024 crc; say C; take 1 3; hear #4[0:200]; say ACK'
    run -1 scene size=4096 'send -k --lenient-end' "$early; deaf 99"
    said 'may be short'
    run -1 scene size=4096 'send -k --lenient-end' "$early; close"
    run -0 scene size=4096 'send -k' "$early; hear #4[200:]; $END"
    # At an unknown rate, nothing shows that the block had not arrived.
    run -6 scene hidden=1 size=4096 'send -k' "$early; deaf 99"
    said 'check the file there'
}

@test "where every ACK is early, an unanswered EOT is still 6" {
    local size
    for size in 1 2 3; do
        run -6 scene baud=12000000 nominal=115200 size=$((size * 128)) send "say C; take 1 $size"
    done
    run -6 scene hidden=1 size=3200 'send -k' 'format 1024 crc; say C; take 1 3
        format 128 crc; take 4 4'
}

# It asks only after 5 s. A receiver that still doubts the EOT needs the pause.
@test "ST's IAP does not ask for the closing header, and gets it after a pause" {
    run -0 scene size=300 'send -y' "$FILE; hear EOT; say ACK; hear head\"\"; took 1.8 4.9; say ACK"
}

@test "ST's secure bootloader rubs out each C with a dot" {
    run -0 scene size=256 send "say C 0x08 \".\"; hear #1; took 0 0.2; say ACK
        hear #2; say C 0x08 \".\"; hear #2; took 0 0.2; say ACK; $END"
    run -0 scene size=128 send "say C 0x08 \" \" 0x08; take 1 1; $END"
}

@test "grblHAL never prompts: --no-prompt starts at once, with the CRC" {
    run -0 scene size=300 'send -y --no-prompt' "hear $HEAD_300; took 0 0.02; say ACK C
        format 1024 crc; take 1 1; hear EOT; say ACK"
    run -0 scene size=128 'send --no-prompt --checksum' "format 128 sum; take 1 1; $END"
    run -0 scene size=256 'send --no-prompt' "hear #1; say C; sleep 0.2; say ACK; take 2 2; $END"
    run -4 scene size=128 'send --no-prompt' 'deaf 200'
    said 'no receiver after 100 s'
    run -1 scene size=256 'send --no-prompt' 'take 1 1; deaf 200'
}

@test "grblHAL's NAK behind the ACK of a slow write refuses nothing, and shows no damage" {
    local line start='format 128 crc; hear head"a\02048 1234567 100644"; say ACK C; format 1024 crc'
    local slow='sleep 1.2; say ACK NAK'
    for line in hidden=0 hidden=1 burst=16; do
        run -0 scene $line size=2048 'send -y --no-prompt' "$start; hear #1; $slow; take 2 2; $CLOSE"
        said retries=0
    done
    run -0 scene size=2048 'send -y --no-prompt' "$start; hear #1; $slow; hear #2; $slow
        hear EOT; say ACK C; format 128 crc; until head\"\"; say ACK"
}

@test "a slow write does not hide Tera Term's NAK in the next block" {
    run -1 scene size=2048 'send -y' 'say C; hear head"a\02048 1234567 100644"; say ACK C
        format 1024 crc; hear #1; sleep 1.2; say ACK; hear #2[0:500]; say NAK C; hear #2[500:]
        take 2 2; hear EOT; say ACK C; hear CANCEL'
    said 'took damage for the end'
}

@test "PicoMite prompts with NAK for a CRC: --crc and --checksum fix the check" {
    run -0 scene size=300 'send -y --crc' "say NAK; repeat 4; hear $HEAD_300; say NAK; end
        hear $HEAD_300; say ACK NAK; format 1024 crc; take 1 1; hear EOT; say ACK NAK
        format 128 crc; hear head\"\"; took 0 0.2; say ACK"
    run -0 scene size=128 'send --checksum' "format 128 sum; say C; hear #1; say C; take 1 1; $END"
}

@test "a USB device that ACKs sooner than its nominal rate allows sets the pace" {
    run -0 scene baud=12000000 nominal=115200 size=20480 'send -k' "say C
        repeat 20; until STX; deaf 0.06; say ACK; end; $END"
    (($(result ms) < 1500))
    run -0 scene baud=12000000 nominal=115200 size=20480 'send -k' "say C
        until STX; deaf 0.5; say ACK; repeat 19; until STX; deaf 0.06; say ACK; end; $END"
    (($(result ms) < 2600))
}

@test "Menie's receiver NAKs block 1 after 1.5 s, and no more time is lost" {
    run -0 scene size=5120 'send -k' "format 1024 crc; say C; hear #1; quiet 1.5; say NAK
        take 1 5; $END"
    (($(result ms) < 2500))
}

@test "barebox does not ACK the closing header of a stream, and no time is lost" {
    run -0 scene size=300 'send -y' "say G; hear $HEAD_300; say G; format 1024 crc; hear #1 EOT
        say ACK G; format 128 crc; hear head\"\""
    (($(result ms) < 1000))
}

@test "PolarFire prints its menu in place of the closing prompt, and gets nothing" {
    run -0 scene size=300 'send -y' "$FILE; hear EOT; say ACK \"CRC 1234\\r\\n1. Quit\\r\\n\"; quiet 99"
    run -0 scene size=300 'send -y' "$FILE; hear EOT; say ACK 0x80 0xf8 0x00 0xe0; quiet 99"
    run -0 scene size=300 'send -y' "$FILE; hear EOT; say ACK \"saving\\r\\n\"; quiet 3.2; say C
        hear head\"\"; say ACK"
}

@test "EOT is not repeated at a device that has printed since" {
    run -6 scene size=100 send 'say C; take 1 1; hear EOT; say "booting\r\n"; quiet 99'
    run -0 scene size=100 send 'say C; take 1 1; hear EOT; say "checking\r\n"; quiet 8; say ACK'
}

@test "with --no-resend, a block that has had its ACK is never sent again" {
    local byte
    for byte in 0x00 NAK; do
        run -0 scene size=256 'send --no-resend' "say C; hear #1; say NAK; take 1 2
            sleep 0.01; say $byte; hear EOT; say ACK; deaf 99"
        said retries=1
        run -0 scene size=256 'send --no-resend' "say C; hear #1; say C; take 1 2
            sleep 0.01; say $byte; hear EOT; say ACK; deaf 99"
        said retries=1
    done
}

@test "send -y --lenient-end reports the file whose EOT had no answer" {
    run -0 scene size=300 'send -y --lenient-end' "$FILE; deaf 99"
    said 'sent a: 300 bytes'
    never_said '0 files'
}

@test "a banner that announces YMODEM gets no XMODEM" {
    local banner
    for banner in 'loadx (xmodem mode)\r\n=> loady\r\n## Ready for binary (ymodem) download\r\n' \
        'Please use Ymodem to send.\r\nCC' 'YMODEM\r\n'; do
        run -1 scene size=1 send "say \"$banner\" C; quiet 99"
        said 'nothing was sent' 'add -y'
    done
    for banner in '1. XMODEM\r\n2. YMODEM\r\n' 'Start X/YMODEM now\r\n' 'rx ymodem.bin\r\n' \
        'loady (ymodem mode)\r\n=> loadx\r\n'; do
        run -0 scene size=1 send "say \"$banner\" C; take 1 1; $END"
    done
}

@test "a C straight after the last ACK earns a warning, on a line that we opened" {
    local file='say C; take 1 1; hear EOT'
    run -0 scene opened=1 size=1 'send -q' "$file; say ACK ACK C"
    said 'warning: ' 'without -y'
    run -0 scene opened=1 size=1 send "$file; say ACK \"Complete\""
    never_said warning
    run -0 scene opened=1 size=1 send "$file; say ACK; close"
    never_said warning
    run -0 scene size=1 send "$file; say ACK ACK C"
    said unread=2
}

@test "ST's sender takes the C after its header for a NAK, and gets one ACK for both copies" {
    run -0 scene size=256 'receive -y' "hear C; say head\"f\\0256\"; hear ACK; say #1; hear C
        say #1; hear ACK; quiet 0.1; give 2 2; $EOTS C; say head\"\"; hear ACK"
    said file=whole
}

@test "Tera Term ignores a C once block 1 has gone: it gets NAK, and every third time C" {
    local copy
    for copy in '#1!' '#1[1:]' '0x00 #1[1:]' '#1[0:1] #1[2:]'; do
        run -0 scene size=128 receive "hear C; repeat 2; say $copy; hear NAK; end
            say $copy; hear C; give 1 1; $EOTS"
    done
    run -0 scene size=128 'receive -y' "hear C; say head\"f\"!; hear NAK; say head\"f\"; hear ACK C
        say #1!; hear NAK; give 1 1; $EOTS C; say head\"\"; hear ACK"
}

@test "TommyPROM says EOT once, reads the reply, prints a message and leaves" {
    run -0 scene size=128 receive 'hear C; give 1 1; say EOT; hear NAK; say "\r\nDone\r\n> "'
    said kept=yes
    (($(result ms) < 1000))
    run -1 scene size=256 receive 'hear C; give 1 1; say #2!; hear NAK; say EOT; hear NAK; say "Done"'
}

@test "cu says EOT once and leaves: that costs less than a timeout, unless the line is lossy" {
    run -0 scene size=128 receive 'hear C; give 1 1; say EOT'
    (($(result ms) < 9000))
    run -0 scene size=128 receive 'hear C; say #1!; hear NAK; give 1 1; say EOT'
    (($(result ms) > 10000))
}

@test "a duplicate does not make up for a damaged block" {
    local copy
    for copy in '#2!' '#2[1:]' '#2[0:40]'; do
        run -1 scene size=256 receive "hear C; give 1 1; say $copy; hear NAK; give 1 1
            say EOT; hear NAK; say EOT; hear CANCEL"
        said kept=no
    done
    run -0 scene size=256 receive "hear C; give 1 2; say #2[1:]; hear NAK; give 2 2; $EOTS"
}

@test "stray bytes after a duplicate do not cancel its ACK" {
    run -0 scene size=256 receive "hear C; say #1 CR LF; hear NAK; say #1 CR LF; hear ACK
        say #1 CR LF; hear ACK; say #2 CR LF; hear ACK; say #2 CR LF; hear ACK; $EOTS"
    run -0 scene size=256 receive "hear C; give 1 1; hear NAK; give 2 2
        say #2; sleep 0.1; say 0x00; hear ACK; $EOTS"
}

@test "a batch of small files loses little time between them" {
    run -0 scene latency=8 size=1000 size=1000 size=1000 size=1000 'send -y' 'receive -y'
    (($(result ms) < 850))
}

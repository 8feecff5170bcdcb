#!/usr/bin/env bats
# What the receiver does with real senders' habits, in virtual time.
load ../tools/helper
load receiver_scripts

arrived() {
    said file=whole kept=yes
}

@test "text or junk before block 1 is skipped, and costs no retry" {
    local before
    for before in '"110:WAITING FOR XMODEM\r\n"' '"rb\r"' '0x00 0xff "caf\xc3\xa9\r\n"'; do
        run -0 scene size=200 'receive -r 1' "hear C; say $before #1; hear ACK; give 2 2; $EOTS"
        arrived
    done
    run -0 scene size=100 'receive -r 1' "hear C; repeat 40; say \"Connecting\\r\\n\"
        sleep 0.05; end; give 1 1; $EOTS"
}

@test "the checksum, 1K with a checksum, and mixed sizes are all taken" {
    run -0 scene size=2300 receive "hear C*4 NAK; format 1024 sum; give 1 1
        format 128 sum; give 2 3; format 1024 sum; give 4 4; $EOTS"
    arrived
}

@test "after both prompts, block 1 shows which check was taken" {
    run -0 scene size=200 receive "hear C*4 NAK; give 1 2; $EOTS"
    arrived
}

@test "--crc and --checksum ask for nothing else" {
    run -4 scene size=1 'receive --crc' 'hear C*38; quiet 99'
    run -4 scene size=1 'receive --checksum' 'hear NAK*12; quiet 99'
}

@test "one EOT and then silence, or a closed line, is an end" {
    run -0 scene size=300 receive 'hear C; give 1 3; say EOT'
    arrived
    run -0 scene size=300 receive 'hear C; give 1 3; say EOT; close'
    arrived
}

@test "one EOT after stray bytes may be part of a stalled block, and is 6" {
    run -6 scene size=256 receive 'hear C; give 1 1; say #2[1:30]; sleep 1; say EOT'
    said kept=no
}

@test "EOT with text straight after it is 6, unless --lenient-end or --size settles it" {
    local leave
    for leave in 'sleep 1' close; do
        run -6 scene size=256 receive "hear C; give 1 2; say EOT \"Done\\r\\n\"; $leave"
        said file=whole kept=no
    done
    run -0 scene size=256 'receive --lenient-end' 'hear C; give 1 2; say EOT "Done"'
    arrived
    run -0 scene size=256 'receive --size 256' 'hear C; give 1 2; say EOT "Done"'
    arrived
}

@test "block 4 without its SOH is no end" {
    run -0 scene size=512 receive "hear C; give 1 3; say #4[1:]; hear NAK; give 4 4; $EOTS"
    arrived
    run -1 scene size=512 'receive --lenient-end' 'hear C; give 1 3; say #4[1:]; close'
    said kept=no
}

@test "EOT while a damaged block is missing is a failure" {
    run -1 scene size=256 receive 'hear C; give 1 1; say #2!; hear NAK
        say EOT; hear NAK; say EOT; hear CANCEL'
    said 'without resending a damaged block' kept=no
    run -1 scene size=100 receive 'hear C; say #1!; hear NAK; say EOT; hear NAK; say EOT'
}

@test "an empty file needs its EOT twice, so a typed ^D is no success" {
    run -0 scene size=0 receive "hear C; $EOTS"
    arrived
    run -4 scene size=0 receive 'hear C; say EOT; hear NAK'
    run -1 scene size=0 receive 'hear C; say EOT; close'
}

@test "a sender that pauses, and would die at a NAK, gets none before its EOT" {
    run -0 scene size=384 receive "hear C; give 1 1; quiet 2
        say #2[0:60]; quiet 0.7; say #2[60:]; hear ACK; quiet 2; give 3 3; quiet 2; $EOTS"
    arrived
}

@test "--relaxed allows long pauses, even after damage" {
    run -0 scene size=256 'receive --relaxed' "hear C; say #1!; hear NAK; give 1 1; quiet 25
        say #2[0:60]; quiet 8; say #2[60:]; hear ACK; $EOTS"
    arrived
}

# But never within the 16 ms that a USB adapter may hold a byte.
@test "a lossy line makes it quick, and quick nudges do not use up the retries" {
    run -0 scene size=512 receive "hear C; give 1 1; say #2!; hear NAK; took 0.027 0.2
        give 2 2; hear NAK; took 0.03 0.5; give 3 3
        say #4[0:100]; hear NAK; took 0.024 0.5; deaf 99; give 4 4; $EOTS"
    arrived
    run -1 scene size=512 receive 'hear C; give 1 1; say #2!; until CAN; took 100 101'
    said 'stopped answering'
}

@test "the line is purged before a NAK" {
    run -0 scene size=256 receive "hear C; give 1 1
        repeat 50; say 0x80*20; quiet 0.015; end; hear NAK; give 2 2; $EOTS"
}

@test "a duplicate is ACKed and dropped, unless our own NAK invited it" {
    run -0 scene size=256 receive "hear C; give 1 1; give 1 1; give 2 2; $EOTS"
    said stored=256
    run -0 scene size=384 receive "hear C; give 1 1; hear NAK; give 2 2
        say #2; quiet 0.5; give 3 3; $EOTS"
    said stored=384 file=whole
}

@test "a sender with a short timeout gets the ACK of its duplicate in the end" {
    run -0 scene size=256 receive "hear C C; give 1 1; say #1; quiet 0.5; say #1; hear ACK
        give 2 2; $EOTS"
}

@test "a line of text before EOT, or after the closing header, is no lost block" {
    run -0 scene size=128 receive "hear C; give 1 1; say \"0123456789\"*10; sleep 0.1; $EOTS"
    run -0 scene size=128 'receive -y' "hear C; say head\"f\"; hear ACK C; give 1 1; $EOTS C
        say head\"\" \"Done\"; hear ACK"
    run -1 scene size=256 receive 'hear C; give 1 1; say "0123456789"*13; sleep 0.1; say EOT'
}

@test "a checksum sender that starts on our C is taken" {
    run -0 scene size=128 receive "format 128 sum; hear C; say #1; hear NAK; say #1; hear NAK
        give 1 1; $EOTS"
    run -1 scene size=128 'receive --crc' 'format 128 sum; hear C; repeat 10; say #1; deaf 4; end'
    said 'try --checksum'
}

@test "a block that merely has the last one's number is no duplicate" {
    run -0 scene size=256 receive "hear C; give 1 1; say #1[0:3] #2[3:]; hear NAK
        give 2 2; $EOTS"
    arrived
}

@test "a sender that follows every block with a newline is taken" {
    run -0 scene size=256 receive "hear C; say #1 CR LF; hear NAK
        say #1 CR LF; hear ACK; say #2 CR LF; hear ACK; $EOTS"
    arrived
}

@test "a block whose every copy is damaged somewhere else is mended" {
    unit mend
    run -0 scene size=1024 receive "format 1024 crc; hear C; say #1!10; hear NAK
        say #1!300; hear NAK; say #1[0:500] #1[501:]; hear C; say #1!900; hear ACK; $EOTS"
    arrived
}

@test "the wreck of a later block does not help to mend this one" {
    run -1 scene size=256 receive "hear C; say #1!10; hear NAK; say #1!30; hear NAK; say #1!50
        hear C; say #2!; hear NAK; say EOT; hear NAK; say EOT; hear CANCEL"
}

@test "two CANs cancel, and one does not" {
    run -5 scene size=256 receive 'hear C; give 1 1; say CAN CAN; quiet 99'
    run -5 scene size=256 receive 'hear C; give 1 1; say #2[0:50] CANCEL; close'
    run -5 scene size=256 receive 'hear C; give 1 1; say #2[0:50] CANCEL "\r\n\xe2\x9e\x9c ~ "'
    run -5 scene size=256 receive 'hear C; give 1 1; say 0x00 CAN*3'
    run -0 scene size=256 receive "hear C; give 1 1; say CAN; sleep 0.1; give 2 2; $EOTS"
}

@test "endless junk, text, duplicates or EOTs end within the stated bounds" {
    local row
    for row in '102000:say 0x80*100; deaf 0.01' '102000:say "text\r\n"; deaf 0.01' \
        '102000:say 0x80; deaf 0.1' '3000:say #1; deaf 0.1' '3000:say #2!; deaf 0.1' \
        '5000:say EOT "x"; deaf 0.1'; do
        run -1 scene size=256 receive "hear C; give 1 1; repeat 30000; ${row#*:}; end"
        (($(result ms) <= ${row%%:*} + 1000))
    done
    run -4 scene size=256 receive 'repeat 20000; say 0x80 SOH 0xf8*99; deaf 0.01; end'
    (($(result ms) <= 114000))
}

@test "--size keeps exactly that, and fewer is a failure" {
    run -0 scene size=130 'receive --size 130' "hear C; give 1 2; say EOT; hear ACK"
    said stored=130
    run -0 scene size=300 'receive --size 100' "hear C; give 1 3; say EOT; hear ACK"
    said stored=100 'not padding'
    run -1 scene size=256 'receive --size 257' 'hear C; give 1 2; say EOT; hear NAK
        say EOT; hear CANCEL'
    said '256 of 257 bytes'
}

@test "YMODEM: block 256 is data, though it is numbered 0 and starts with NUL" {
    run -0 scene size=33000 'receive -y' "hear C; say head\"f\\033000\"; hear ACK C
        give 1 258; $EOTS C; $CLOSE"
    said stored=33000 file=whole
}

@test "YMODEM: a block of pure padding is dropped, and real surplus is a failure" {
    run -0 scene size=256 'receive -y' "hear C; say head\"f\\0256\"; hear ACK C
        give 1 3; $EOTS C; $CLOSE"
    said stored=256 kept=yes
    run -1 scene size=384 'receive -y' 'hear C; say head"f\0256"; hear ACK C
        give 1 2; say #3; hear CANCEL'
    said 'more data came than the header declared' kept=no
}

@test "YMODEM: less than the header declared is a failure" {
    run -1 scene size=256 'receive -y' 'hear C; say head"f\0300"; hear ACK C
        give 1 2; say EOT; hear NAK; say EOT; hear CANCEL'
    said 'f: the file is short: 256 of 300 bytes' kept=no
}

@test "YMODEM: headers are taken as senders write them" {
    local head
    for head in 'say head"f"' 'say head"f\0128"' 'say head"/tmp/x/f\0128 0 0 0 1 128 more"' \
        'say head"C:\\DOS\\f\0 128  "' 'say head"f\0128 -1 rw"' \
        'format 1024 crc; say head"f\0128 1 644"; format 128 crc'; do
        run -0 scene size=128 'receive -y' "hear C; $head; hear ACK C; give 1 1; $EOTS C; $CLOSE"
        said stored=128 kept=yes name=f
    done
    unit header
}

@test "YMODEM: a bad header is refused with its cause" {
    local row
    for row in "$(printf %0128d 0):unterminated" "f\\0$(printf %0126d 0):unterminated" \
        'f\0-5:not a number' 'f\012x:not a number' 'f\09223372036854775808:overflows' \
        'f\099999999999999999999999:overflows' '..\01:name' 'a/.\01:name' 'a/\01:name' \
        'a\x1b[2Jb\01:name' 'a\nb\01:name' 'a\xc2\x9bb\01:name'; do
        run -1 scene size=1 'receive -y' "hear C; say head\"${row%:*}\"; hear CANCEL"
        said 'refused a header' "${row##*:}"
    done
}

@test "YMODEM: lost ACKs of the header and of EOT are made good" {
    run -0 scene size=100 'receive -y' "hear C; repeat 2; say head\"f\\0100\"; hear ACK C; end
        give 1 1; $EOTS C; say EOT; hear ACK C; say head\"\"; hear ACK"
    arrived
}

@test "YMODEM: a batch that is never closed is 6, and its files stay" {
    local file="hear C; say head\"f\\0100\"; hear ACK C; give 1 1; $EOTS C"
    run -6 scene size=100 'receive -y' "$file"
    arrived
    (($(result ms) < 15000))
    run -6 scene size=100 'receive -y' "$file; close"
    run -0 scene size=100 'receive -y --lenient-end' "$file"
}

@test "YMODEM-g: there are no ACKs until EOT, and any error cancels" {
    local head='hear G; say head"f\0384"; hear G'
    run -0 scene size=384 'receive -g' "$head; say #1 #2 #3 EOT; hear ACK G; say head\"\""
    arrived
    run -1 scene size=384 'receive -g' "$head; say #1 #2! #3 EOT; hear CANCEL"
    said 'without -g'
    run -1 scene size=384 'receive -g' "$head; say #1 #3 EOT; hear CANCEL"
}

@test "a sender of the other kind is named" {
    run -1 scene size=1 receive 'hear C; say head"f\01"; hear CANCEL'
    said 'the sender speaks YMODEM'
    run -1 scene size=1 'receive -y' 'hear C; say #1; hear CANCEL'
    said 'the sender speaks XMODEM'
}

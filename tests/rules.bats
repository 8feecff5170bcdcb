#!/usr/bin/env bats
# Rules of the core that no other test needs. Each test fails without its rule.
load helper

# A sender's parts, for the tests of receive.
ONE='hear C; give 1 1'
LOSSY='hear C; say #1!; hear NAK; give 1 1'
EOTS='say EOT; hear NAK; say EOT; hear ACK'
EOTS_FAIL='say EOT; hear NAK; say EOT; hear CANCEL'
OPEN='hear C; say head"f\0128"; hear ACK C'
FILE="$OPEN; give 1 1; $EOTS C"
CLOSE='say head""; hear ACK'
LONG_TEXT='"0123456789"*13'

# A receiver's parts, for the tests of send.
END='hear EOT; say ACK; quiet 20'
HEAD='head"a\0128 1234567 100644"'
HEAD_B='head"b\00 1234567 100644"'
YSEND='send -y --block 128'
DATA="say C; hear $HEAD; say ACK C; take 1 1"
LAST='hear EOT; say ACK C; hear head""; say ACK'
STREAM="say G; hear $HEAD; say G; hear #1"
# Block 1 goes twice and has one ACK, so a second reply stays outstanding.
TWICE='say C; hear #1; say C; take 1 1'

@test "receive: --block-delay comes before each reply" {
    run -0 scene size=128 'receive --block-delay 200' "hear C; say #1; quiet 0.2; hear ACK; $EOTS"
}

@test "receive: a first block with a stray number is not called another protocol" {
    run -1 scene size=256 receive 'hear C; say #2; hear CANCEL'
    never_said speaks
}

@test "receive: once a block has come, slow prompts no longer lead to the checksum" {
    run -0 scene size=128 'receive -y' "hear C*4 NAK; say head\"f\\0128\"; hear ACK C
        give 1 1; $EOTS C; $CLOSE"
}

@test "receive: the first block settles the check, unless it is zeros with a checksum" {
    local start='hear C*4 NAK' zeros='SOH 0x01 0xfe 0x00*129'
    run -1 scene size=256 receive "$start; give 1 1; format 128 sum; say #2; hear NAK"
    run -1 scene size=256 receive "$start; format 128 sum; give 1 1; format 128 crc
        say #2; hear NAK"
    run -1 scene size=256 receive "$start; say $zeros 0x00; hear ACK; format 128 sum
        say #2; hear NAK"
    run -1 scene size=256 receive "$start; say $zeros; hear ACK; give 2 2"
}

@test "receive: the NAK of a stray EOT is a prompt for the checksum, but only at the start" {
    local stray='say EOT; hear NAK; format 128 sum'
    run -0 scene size=128 receive "hear C; $stray; give 1 1; $EOTS"
    run -1 scene size=128 'receive --crc' "hear C; $stray; say #1; hear NAK"
    run -1 scene size=256 receive "$ONE; $stray; say #2; hear NAK"
}

@test "receive: after a stray EOT it goes on prompting" {
    run -0 scene size=128 receive "hear C; say EOT; hear NAK C; give 1 1; $EOTS"
    run -4 scene size=128 'receive -r 1' 'hear C; repeat 5; say EOT; until NAK; deaf 4; end'
}

@test "receive: long text is no lost block before the first, between files, or after EOT" {
    run -0 scene size=0 receive "hear C; say $LONG_TEXT; sleep 0.1; $EOTS"
    run -6 scene size=128 'receive -y' "$FILE; say $LONG_TEXT"
    run -0 scene size=128 receive "$ONE; say EOT; hear NAK; say $LONG_TEXT"
}

@test "receive: whatever may have been the next block is owed" {
    local damage
    for damage in '#1[0:3] #2[3:]' '0x80*100' '#1! #2!'; do
        run -1 scene size=256 receive "$ONE; say $damage; hear NAK; $EOTS_FAIL"
    done
    run -1 scene size=256 receive "$ONE; repeat 2; say 0x80*40; sleep 0.1; end; $EOTS_FAIL"
    run -1 scene size=256 receive "$ONE; say #2!; hear NAK; say EOT \"Done\""
}

@test "receive: a damaged duplicate is not owed, nor is anything once the size is reached" {
    run -0 scene size=128 receive "$ONE; say #1!; hear NAK; $EOTS"
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; say 0x80*100; hear NAK; $EOTS C; $CLOSE"
}

@test "receive: a duplicate explains the stray bytes before it" {
    run -0 scene size=128 receive "$ONE; say 0x80*30; sleep 0.1; give 1 1; say EOT"
}

@test "receive: a block after an EOT shows that the EOT was noise" {
    run -0 scene size=256 receive "$ONE; say EOT; hear NAK; give 1 2; $EOTS"
    run -0 scene size=128 receive "$ONE; say EOT; hear NAK; give 1 1; $EOTS"
    run -0 scene size=256 receive "$ONE; say EOT; hear NAK; say #2!; hear NAK NAK
        give 2 2; $EOTS"
}

@test "receive: a doubtful EOT, or any with --relaxed, has the whole timeout to be repeated" {
    run -0 scene size=256 receive "$ONE; say EOT 0xfb; hear NAK; took 0 0.05; quiet 9
        give 2 2; $EOTS"
    run -0 scene size=256 'receive --relaxed' "$ONE; say EOT; hear NAK; quiet 9; give 2 2; $EOTS"
}

@test "receive: an EOT just before the time is up still has 3 s to be repeated" {
    run -0 scene size=256 'receive -r 1' "$ONE; deaf 9.5; say EOT; hear NAK; quiet 2.5
        give 2 2; $EOTS"
}

@test "receive: a signal after one EOT does not make that the end" {
    data 128
    # shellcheck disable=SC2016 # for the shells that wire starts
    against 143 'echo $$ >pid; exec xmodem receive --relaxed out $LINE' \
        "$ONE; say EOT; hear NAK; run \"kill \$(cat pid)\"; until CANCEL"
    [[ ! -e out ]]
}

@test "receive: past --size, block 4 without its SOH is still no end" {
    local copy
    for copy in '#4[1:]' '#4[1:20]'; do
        run -0 scene size=512 'receive --size 100' "hear C; give 1 3; say $copy; hear NAK
            give 4 4; say EOT; hear ACK"
    done
}

@test "receive: in YMODEM, EOT is answered at once only when the size is reached" {
    run -0 scene size=512 'receive -y' "hear C; say head\"f\\0512\"; hear ACK C; give 1 3
        say #4[1:2]; quiet 0.01; say #4[2:]; hear NAK; give 4 4
        say EOT; hear NAK; took 0 0.005; say EOT; hear ACK C; $CLOSE"
}

@test "receive: a duplicate that we did not provoke is ACKed at once" {
    run -0 scene size=128 receive "$ONE; say #1; hear ACK; took 0 0.05; $EOTS"
    run -0 scene size=128 receive "$LOSSY; say #1; hear ACK; took 0 0.05; $EOTS"
}

@test "receive: any NAK but that of a whole damaged block may provoke a duplicate" {
    local cause
    for cause in '#2[0:50]' '#1!'; do
        run -0 scene size=256 receive "$ONE; say $cause; hear NAK; give 2 2
            say #2; hear ACK; took 3 3.1; $EOTS"
    done
    run -0 scene size=256 receive "$ONE; say EOT; hear NAK; give 2 2
        say #2; hear ACK; took 1 1.1; $EOTS"
}

@test "receive: one provoked duplicate is held, and the next is not" {
    local held="$ONE; hear NAK; give 2 2; say #2"
    run -0 scene size=256 receive "$held; hear ACK; say #2; hear ACK; took 0 0.05; $EOTS"
    run -0 scene size=256 receive "$held; quiet 0.5; say #2; hear ACK; took 0 0.05; $EOTS"
}

@test "receive: a held ACK is dropped when the sender goes on, and put off by noise" {
    local held="$ONE; hear NAK; give 2 2; say #2; quiet 0.5"
    run -0 scene size=384 receive "$held; say #3!; hear NAK NAK; give 3 3; $EOTS"
    run -0 scene size=256 receive "$held; say 0x84; quiet 0.9; $EOTS"
}

@test "receive: a repeated header gets its ACK and its prompt together" {
    run -0 scene size=128 'receive -y' "$OPEN; say head\"f\\0128\"; hear ACK C; took 0 0.05
        give 1 1; $EOTS C; $CLOSE"
}

@test "receive: an EOT that comes again is ACKed, after silence if we may have provoked it" {
    run -0 scene size=128 'receive -y' "hear C; say head\"f\\0256\"; hear ACK C; give 1 2
        $EOTS C; say EOT; hear ACK C; took 0 0.05; $CLOSE"
    run -0 scene size=128 'receive -y' "hear C; say head\"f\\0256\"; hear ACK C; give 1 2
        say EOT; hear NAK ACK C; say EOT; quiet 0.9; $CLOSE"
    run -0 scene size=128 'receive -g' 'hear G; say head"f\0128"; hear G; say #1
        repeat 2; say EOT; hear ACK G; end; say head""'
}

@test "receive: where a header is due, only the last file's lone EOT gets an ACK" {
    run -4 scene size=128 'receive -y' 'hear C; say EOT; hear C'
    run -0 scene size=128 'receive -y' "$FILE; say EOT 0xfb; hear C; $CLOSE"
}

@test "receive: a timeout before EOT does not slow the prompts for the next header" {
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; hear NAK; $EOTS C
        hear C; took 0 3.1; $CLOSE"
}

@test "receive: zeros that pass the checksum are no reason to ask for it" {
    local zeros='say SOH 0x01 0xfe 0x00*129'
    run -1 scene size=128 receive "hear C; $zeros; hear NAK; $zeros; hear NAK; $zeros; hear C"
}

@test "receive: a header that was lost is a failure, not an unclosed batch" {
    run -1 scene size=128 'receive -y' "$FILE; say head\"g\"!; hear NAK; say EOT; hear CANCEL"
    run -1 scene size=128 'receive -y' "$FILE; say head\"g\"!"
}

@test "receive: block 255 is no duplicate where a header is due" {
    run -1 scene size=128 'receive -y' "$FILE; say SOH 0xff 0x00 0x00*130; hear CANCEL"
}

@test "receive: a mended block is known again when it is repeated" {
    run -0 scene size=128 receive "hear C; say #1!10; hear NAK; say #1!30; hear NAK; say #1!50
        hear C; say #1[0:90] #1[91:]; hear ACK; give 1 1; $EOTS"
}

@test "receive: the sender of a mended block may already be sending another copy" {
    run -0 scene size=256 receive "$ONE; say #2!10; hear NAK; say #2!30; hear NAK; say #2!50
        hear NAK; say #2!70; hear ACK; say #2; quiet 2.9; hear ACK; $EOTS"
}

@test "receive: copies do not vote under the checksum" {
    run -1 scene size=128 'receive --checksum' 'hear NAK; repeat 5; say #1; hear NAK; end'
}

@test "receive: each damaged block starts the time limit again" {
    run -0 scene size=256 receive "$ONE; deaf 90; say #2!; deaf 90; give 2 2; $EOTS"
}

@test "receive: a pause in a stream is no retry" {
    run -0 scene size=256 trace=1 'receive -g' 'hear G; say head"f\0256"; hear G; say #1; quiet 5
        say #2 EOT; hear ACK G; say head""'
    never_said retry
}

@test "receive: --etb answers EOT again, and ends at ETB or after 4 s" {
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; say EOT; hear ACK; say ETB; hear ACK"
    (($(result ms) < 200))
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; repeat 900; say \"x\"*100; end"
    (($(result ms) < 4200))
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; close"
}

@test "receive: note_remainder: the late rest of a short block gets no second NAK" {
    local cut="$ONE; say #2[0:30]; hear NAK"
    run -0 scene size=256 receive "$cut; say #2[30:]; quiet 0.1; give 2 2; $EOTS"
    said retries=1
}

@test "receive: note_remainder: after a late rest, a block may pause for as long" {
    run -0 scene size=384 receive "$ONE; say #2[0:30]; hear NAK; say #2[30:]; quiet 0.1; give 2 2
        say #3[0:30]; quiet 1.5; say #3[30:]; hear ACK; $EOTS"
    run -0 scene size=384 receive "sleep 2; $LOSSY; say #2[0:30]; hear NAK; say #2[30:]; quiet 0.1
        give 2 2; say #3[0:30]; hear NAK; took 0 0.2; give 3 3; $EOTS"
}

@test "receive: note_remainder: a longer burst, an EOT or a cancel is no rest" {
    local cut="$ONE; say #2[0:100]; hear NAK"
    run -0 scene size=256 receive "$cut; say #2[1:]; hear NAK; took 0 0.1; give 2 2; $EOTS"
    run -1 scene size=256 receive "$cut; say EOT; hear NAK; took 0 0.1; say EOT; hear CANCEL"
    run -5 scene size=256 receive "$cut; say CAN CAN"
}

@test "receive: note_remainder: only the burst straight after a short block can be its rest" {
    run -0 scene size=384 receive "$ONE; say #2[0:30]; hear NAK; give 2 2
        say 0x80*70; hear NAK; took 0 0.06; give 3 3; $EOTS"
}

@test "receive: a first block with one bad byte in its head gets NAK, and junk gets C" {
    local copy
    for copy in '#1[0:2] #1[3:]' '#1[0:1] #1[2:]' 'STX 0x81 #1[2:]'; do
        run -1 scene size=1024 receive "format 1024 crc; hear C; say $copy; hear NAK"
    done
    for copy in '0x80 0x01 0x80*100' 'SOH 0x80*100' 'SOH 0xfe 0x01 0x80*130 0x00'; do
        run -4 scene size=128 receive "hear C; say $copy; hear C"
    done
}

@test "receive: a duplicate whose number is hit does not pass for the next block" {
    run -0 scene size=256 receive "$ONE; give 2 2; say SOH 0x03 #2[2:]; hear NAK; give 2 2; $EOTS"
}

@test "receive: a block whose complement is hit may be the next, whatever its number" {
    run -1 scene size=256 receive "$ONE; say SOH 0x01 #2[2:]; hear NAK; $EOTS_FAIL"
}

@test "receive: CANs in a damaged block are no cancel" {
    local copy
    for copy in '#2[0:50] CAN*8' '#2[0:50] CAN CAN 0x08*8' 'CAN CAN 0xe7 "text"*32'; do
        run -0 scene size=256 receive "$ONE; say $copy; hear NAK; give 2 2; $EOTS"
    done
}

@test "receive: two CANs cancel if they are typed slowly, or have text after them" {
    run -5 scene size=256 receive "$ONE; say CAN; sleep 1; say CAN"
    run -5 scene size=256 receive "$ONE; say CAN CAN \"aborted\""
    run -5 scene size=256 receive 'hear C; say #1 CAN CAN'
}

@test "receive: two CANs with anything between them do not cancel" {
    local bytes
    for bytes in 'CAN; sleep 0.1; say "x" CAN' 'CAN; sleep 0.1; say 0x00 CAN' \
        'CAN 0x00; sleep 0.1; say CAN' '0x00; sleep 0.1; say CAN'; do
        run -0 scene size=256 receive "$ONE; say $bytes; sleep 0.1; give 2 2; $EOTS"
    done
}

@test "receive: EOT with a long message straight after it is no damaged block" {
    run -6 scene size=128 receive "$ONE; say EOT $LONG_TEXT"
}

@test "receive: a block that runs on is refused each time if its check is weak" {
    run -1 scene size=128 'receive --checksum' 'format 128 sum; hear NAK
        repeat 2; say #1 LF; hear NAK; end'
    run -1 scene size=128 receive 'hear C; repeat 2; say SOH 0x01 0xfe 0x00*1026; hear NAK; end'
}

@test "receive: a CRC with only one zero byte is not weak" {
    local tail
    for tail in '0x01 0x10 0x21 0x00' '0x00 0x89 0x00 0xa1'; do
        run -0 scene size=128 receive "hear C; say SOH 0x01 0xfe 0x00*126 $tail 0x00; hear NAK
            say SOH 0x01 0xfe 0x00*126 $tail 0x00; hear ACK; deaf 0.1; $EOTS"
    done
}

@test "receive: only the closing header may run on the first time" {
    run -1 scene size=128 'receive -y' 'hear C; say head"f" LF; hear NAK'
    run -1 scene size=128 receive 'hear C; say SOH 0x01 0xfe 0x00*130 LF; hear NAK'
}

@test "receive: a block that arrives in one piece is seen to run on too" {
    run -0 scene baud=12000000 burst=16 size=128 receive "hear C; say #1 0x80; hear NAK
        give 1 1; $EOTS"
}

@test "receive: the NAK waits for the end of junk, however long" {
    run -0 scene size=256 receive "$ONE; repeat 200; say 0x80*100; quiet 0.01; end
        hear NAK; give 2 2; $EOTS"
}

@test "receive: on a lossy line, a block without its head may pause as others do" {
    local short="$LOSSY; say #2[0:30]; hear NAK; say #2!; hear NAK"
    run -0 scene size=256 receive "$short; say #2[1:100]; quiet 0.04; say #2[100:]
        hear NAK; give 2 2; $EOTS"
    run -1 scene size=256 receive "$short; say EOT; hear NAK; took 0 0.03"
}

@test "receive: the next block is found after junk, but no other block is" {
    run -0 scene size=1024 receive "format 1024 crc; hear C; say 0x80*2000; say 0x80*2000 #1
        hear ACK; $EOTS"
    run -0 scene size=256 receive "hear C; say 0x80 #2; hear C; give 1 2; $EOTS"
}

@test "receive: junk in a stream cancels, without a wait for its end" {
    local open='hear G; say head"f"; hear G'
    run -1 scene size=128 'receive -g' "$open; say 0x80*133 #1; hear CANCEL; took 0 1"
    run -1 scene size=128 'receive -g' "$open; repeat 900; say 0x80*100; end"
    (($(result ms) < 2000))
}

@test "receive: junk before a stream is waited out like any other" {
    run -4 scene size=128 'receive -g' 'hear G; repeat 50; say 0x80*100; quiet 0.01; end; hear G'
}

@test "receive: a stream may pause inside a block" {
    run -0 scene size=128 'receive -g' 'hear G; say head"f\0128"; hear G; say #1[0:50]; quiet 9
        say #1[50:] EOT; hear ACK G; say head""'
}

@test "receive: 0x03 is noise where nobody can be typing" {
    run -0 scene size=128 receive "hear C; say 0x03; sleep 0.1; give 1 1; $EOTS"
}

@test "receive: beyond the declared size, only up to 1K of one filler byte is padding" {
    local zeros='0x00*130'
    run -0 scene size=128 'receive -y --pad 0' "$OPEN; give 1 2; $EOTS C; $CLOSE"
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; say SOH 0x02 0xfd $zeros; hear ACK
        say SOH 0x03 0xfc 0xff*128 0xed 0xa9; hear ACK; $EOTS C; $CLOSE"
    run -0 scene size=128 'receive -y --pad 32' "$OPEN; give 1 1
        say SOH 0x02 0xfd 0x20*128 0xa6 0xe8; hear ACK; $EOTS C; $CLOSE"
    run -1 scene size=128 'receive -y' "$OPEN; give 1 1; say SOH 0x02 0xfd 0x20*128 0xa6 0xe8
        hear CANCEL"
    run -1 scene size=128 'receive -y' "$OPEN; give 1 1; say SOH 0x02 0xfd 0x00*127 0x01 0x10 0x21
        hear CANCEL"
    run -1 scene size=128 'receive -y' "$OPEN; give 1 9; say #10; hear CANCEL"
}

@test "receive: only copies of this block, of about its length, count towards a vote" {
    local three="$ONE; say #2!10; hear NAK; say #2!30; hear NAK; say #2!50; hear NAK" copy
    for copy in '#1!' '#2[0:2] 0x00 #2[3:]' '#2!70 #3!'; do
        run -0 scene size=384 receive "$three; say $copy; hear NAK; give 2 3; $EOTS"
    done
    run -0 scene size=256 receive "$three; say #1!; hear NAK; say #2!70; hear ACK; $EOTS"
}

@test "receive: a byte on which no two copies agree ends the vote" {
    run -0 scene size=256 receive "$ONE; repeat 2; say #2[0:20] 0x00 #2[21:]; hear NAK; end
        say #2!50; hear NAK; say #2[0:20] 0x01 #2[21:]; hear NAK; give 2 2; $EOTS"
}

@test "receive: --relaxed waits a second for the end of a damaged block" {
    run -0 scene size=128 'receive --relaxed' "hear C; say #1[1:50]; quiet 0.9; say #1[50:]
        hear NAK; give 1 1; $EOTS"
}

@test "receive: on a lossy line, a block may pause for twice as long as one just has" {
    run -0 scene size=384 receive "hear C; say #1[0:50]; sleep 0.2; say #1[50:]; hear ACK
        say #2!; hear NAK; say #2[0:50]; quiet 0.3; say #2[50:]; hear ACK; give 3 3; $EOTS"
}

@test "receive: each short block lengthens the waits, until a good one comes" {
    run -0 scene size=384 receive "$LOSSY; say #2[0:50]; hear NAK; say #2[0:50]; hear NAK
        took 0.04 0.05; hear NAK; took 0.2 0.3; give 2 2
        say #3[0:50]; hear NAK; took 0.02 0.03; give 3 3; $EOTS"
}

@test "receive: an old pause is forgotten" {
    run -0 scene size=5248 receive "hear C; say #1[0:50]; sleep 0.5; say #1[50:]; hear ACK
        sleep 1; give 2 40; say #41!; hear NAK; took 0 0.05; hear NAK; took 0 0.1
        give 41 41; $EOTS"
}

@test "receive: on a clean line, a quick sender too has 3 s for its next block" {
    run -0 scene size=384 receive "$ONE; give 2 2; quiet 2.9; give 3 3; $EOTS"
}

@test "receive: the sender's pace is timed from a reply to the first bytes after it" {
    run -0 scene size=384 receive "$LOSSY; hear NAK NAK NAK; give 2 2; hear NAK; took 2 3.1
        give 3 3; $EOTS"
    run -0 scene size=384 receive "$LOSSY; say 0x80; deaf 2; give 2 2; hear NAK; took 0 0.1
        give 3 3; $EOTS"
}

@test "send: a prompt that ends a word or a burst of junk needs 1.5 s of quiet" {
    local before
    for before in '"I2C"' '"CLOCK"' '0x80 0xf8 0x80 C'; do
        run -0 scene size=128 send "say $before; quiet 1.4; take 1 1; $END"
    done
}

@test "send: any other prompt is taken at once" {
    local before
    for before in '"go:C"' '"go|C"' '"CKCK"' 'C C' '0x80 0xf8 0x80 CR LF C' \
        '"go"; sleep 0.3; say C'; do
        run -0 scene size=128 send "say $before; hear #1; took 0 0.05; say ACK; $END"
    done
    run -0 scene size=128 send "format 128 sum; say \"go\" NAK; hear #1; took 0 0.05; say ACK; $END"
    run -0 scene size=128 "$YSEND" "say C; hear $HEAD; say ACK \"okC\"; hear #1; took 0 0.05
        say ACK; $LAST"
}

@test "send: only K, or a backspace and its dot, may trail a C" {
    local text
    for text in 'C "."' 'C 0x08 "x"' 'C 0x08 "K"' 'NAK 0x08'; do
        run -4 scene size=128 send "say $text; quiet 99"
    done
}

@test "send: a cancel in place of a prompt is 5, whatever follows it" {
    run -5 scene size=128 send 'say CAN CAN; close'
    run -5 scene size=128 "$YSEND" "say C; hear $HEAD; say ACK; sleep 0.1; say CAN CAN C; quiet 99"
}

@test "send: a banner that announces YMODEM is no obstacle to -y" {
    run -0 scene size=128 "$YSEND" "say \"YMODEM\\r\\n\"; $DATA; $LAST"
}

@test "send: a banner's lines end in CR or LF, and blank ones do not count" {
    local end
    for end in CR LF; do
        run -0 scene size=128 send "say \"ymodem \" $end \"ready\" $end C; take 1 1; $END"
    done
    run -1 scene size=128 send 'say "ymodem\r\n  \r\n" C; quiet 99'
}

@test "send: a C in the device's text is no request, but one after a pause or junk is" {
    run -0 scene size=128 send "say C; hear #1; say \"MMC\"; quiet 5; say 0x08; quiet 5
        say ACK; $END"
    run -0 scene size=128 send "say C; hear #1; say \"bad\"; sleep 0.1; say C
        hear #1; took 0 0.6; say ACK; $END"
    run -0 scene size=128 send "say C; hear #1; say 0x80 C; hear #1; took 0 0.05; say ACK; $END"
}

@test "send: UTF-8 is text, so an ACK in the midst of it counts" {
    local character
    for character in '\xc3\xa9' '\xe2\x9c\x93' '\xf0\x9f\x98\x80'; do
        run -0 scene size=128 send "say C; hear #1; say \"$character\"*4 ACK \"ok\"; $END"
    done
}

@test "send: what only resembles UTF-8 is junk, and an ACK in the midst of it does not count" {
    local junk
    for junk in '\xc3x' '\xc3x\xa9' '\xf8\x80\x80\x80' '\x80\x80'; do
        run -0 scene size=128 send "say C; hear #1; say \"$junk\"*4 ACK \"ok\"; quiet 5
            say ACK; $END"
    done
}

@test "send: an ACK that ends a burst of junk counts after the usual quiet" {
    run -0 scene size=128 send 'say C; hear #1; say "log" 0x80*3 ACK
        hear EOT; took 0 0.05; say ACK'
}

@test "send: letters among junk do not put off a resend" {
    run -0 scene size=128 send "say C; hear #1; sleep 14; say 0x80 \"x\"; hear #1; took 0 1.1
        say ACK; $END"
}

@test "send: a C starts the count of NAKs that change the check again" {
    run -0 scene size=128 send "say C; repeat 2; hear #1; say NAK; end; hear #1; say C
        hear #1; say NAK; take 1 1; $END"
}

@test "send: a receiver that has turned out to want the checksum prompts with NAK" {
    run -0 scene size=128 "$YSEND" "say C; repeat 3; hear $HEAD; say NAK; end; format 128 sum
        hear $HEAD; say ACK NAK; take 1 1; hear EOT; say ACK NAK; hear head\"\"; say ACK"
}

@test "send: only a prompt, and only for the first block, can have crossed an uninvited one" {
    run -0 scene size=128 'send --no-prompt' "hear #1; say NAK; hear #1; took 0 0.05; say ACK; $END"
    run -0 scene size=256 'send --no-prompt' "take 1 1; hear #2; say C; hear #2; took 0 0.05
        say ACK; $END"
}

@test "send: after a prompt refusal, no second reply is awaited" {
    run -0 scene size=384 send "say C; take 1 1; hear #2; say C; take 2 2
        hear #3; took 0 0.02; say ACK; $END"
    run -0 scene size=256 send "say NAK; format 128 sum; take 1 1; hear #2; say NAK; take 2 2
        hear EOT; took 0 0.02; say ACK"
}

@test "send: a cancel stands, however early it comes and whatever follows" {
    run -5 scene size=256 send 'say C; take 1 1; hear #2[0:9]; say CAN CAN ACK'
    run -5 scene size=256 send "$TWICE; sleep 0.01; say CAN CAN; quiet 99"
    run -5 scene size=256 send "$TWICE; take 2 2; hear EOT; say NAK CAN CAN; quiet 99"
    run -5 scene size=128 send 'say C; take 1 1; hear EOT; say CAN CAN; quiet 99'
}

@test "send: one CAN that is waiting before a block is noise" {
    run -0 scene size=256 'send --block-delay 100' "say C; take 1 1; say CAN; take 2 2; $END"
}

@test "send: an early NAK of a header gives way to its ACK" {
    run -0 scene size=128 "$YSEND" "say C; hear ${HEAD}[0:9]; say NAK; hear ${HEAD}[9:]
        say ACK C; take 1 1; $LAST"
}

@test "send: only an ACK can repeat a garbled ACK, and only one of the same block" {
    run -0 scene size=128 send "say C; hear #1; say 0x86; sleep 1; say C; take 1 1; $END"
    run -0 scene size=256 send "say C; hear #1; say 0x86 ACK; hear #2; say \".\"; sleep 0.99
        say ACK; $END"
}

@test "send: a block that has used its tries is not resent on a timeout" {
    run -1 scene size=128 'send -r 2' 'say C; hear #1; say NAK; hear #1; quiet 19; hear CANCEL'
}

@test "send: the prompt after a header that went twice is neither a reply nor lost" {
    local twice="say C; hear $HEAD; say C; hear $HEAD"
    run -0 scene size=128 "$YSEND" "$twice; say ACK C; hear #1; took 0 0.1; say ACK; $LAST"
    run -0 scene size=128 "$YSEND" "$twice; say ACK ACK; quiet 0.9; say C; take 1 1; $LAST"
    run -1 scene size=128 "$YSEND" "format 128 sum; repeat 2; say NAK; hear $HEAD; end
        say ACK ACK; quiet 0.9"
}

@test "send: once the second reply has come, whichever it is, nothing more is awaited" {
    local reply
    for reply in ACK C; do
        run -0 scene size=256 send "say C; hear #1; say C; hear #1; sleep 0.2; say ACK $reply
            take 2 2; hear EOT; took 0 0.02; say ACK \"menu\""
        said unread=4
    done
}

@test "send: a last block that went twice waits for its second reply only once" {
    run -0 scene size=256 send 'say C; hear #1; sleep 0.01; say ACK; hear #2; sleep 1; say NAK
        hear #2; sleep 0.4; say ACK; hear EOT; took 0 0.05; say ACK'
}

@test "send: --no-resend repeats neither a block whose ACK may be stale, nor EOT" {
    run -0 scene size=256 'send --no-resend' "$TWICE; hear #2; sleep 1; say NAK; take 2 2
        say NAK; $END"
    run -6 scene size=128 'send --no-resend' 'say C; take 1 1; hear EOT; quiet 99'
}

@test "send: a last block that is refused after its ACK is counted once" {
    run -0 scene size=256 send "$TWICE; take 2 2; say NAK; take 2 2; $END"
    said counted=256
}

@test "send: clean 1K blocks make up for resends" {
    run -0 scene size=4096 'send -k' "format 1024 crc; say C; repeat 2; hear #1; say NAK; end
        take 1 2; hear #3; say NAK; take 3 4; $END"
}

@test "send: each step up to 1K needs 32 clean blocks in a row" {
    local down='format 1024 crc; say C; repeat 3; hear #1; say C; end; take 1 1; format 128 crc'
    run -0 scene size=7168 'send -k' "$down; take 2 8; hear #9; say NAK; take 9 41
        format 1024 crc; take 42 42; $END"
    run -0 scene size=11264 'send -k' "$down; take 2 33; format 1024 crc; hear #34; say NAK
        take 34 34; format 128 crc; take 35 66; format 1024 crc; take 67 67; $END"
}

@test "send: --relaxed gives EOT the whole timeout" {
    run -0 scene size=128 'send --relaxed' 'say C; take 1 1; hear EOT; quiet 25; say ACK'
}

@test "send: only a stream at an unknown rate gets more time for EOT" {
    run -1 scene size=12800 "$YSEND" 'say G; until "100644"; deaf 0.1; say G; deaf 999'
    (($(result ms) < 43000))
    run -6 scene hidden=1 size=12800 'send --relaxed -t 10' 'say C; take 1 100'
    (($(result ms) < 43000))
}

@test "send: a stream's EOT goes once, and a closed line is no answer to it" {
    run -1 scene size=128 "$YSEND" "$STREAM EOT; quiet 39; hear CANCEL"
    run -1 scene size=128 "$YSEND" "$STREAM EOT; close"
    said 'the line closed'
}

@test "send: after a resend on a timeout, an ACK of EOT can be overruled for 3 s" {
    local file='say C; hear #1; take 1 2; hear EOT; say ACK'
    run -5 scene size=256 send "$file; sleep 2.5; say CAN CAN"
    run -0 scene size=256 send "$file; close"
}

@test "send: a late ACK of a repeated EOT is no sign of a refused block" {
    run -0 scene size=256 send "$TWICE; take 2 2; hear EOT; sleep 2.9; say \".\"
        sleep 0.2; say ACK"
    run -0 scene size=256 send "$TWICE; take 2 2; repeat 2; hear EOT; say NAK; end
        sleep 0.2; say ACK"
}

@test "send: only an ACK of EOT that took a second is watched for a repeat" {
    run -0 scene opened=1 size=128 send 'say C; take 1 1; hear EOT; say ACK'
    (($(result ms) < 100))
    run -0 scene opened=1 size=128 send 'say C; take 1 1; hear EOT; sleep 1; say ACK; sleep 1
        say "menu"'
}

@test "send: EOT is not repeated after an ACK in mid-block, unless a resend explains that" {
    local early='hear #3[0:9]; say ACK; hear #3[9:] EOT'
    run -1 scene size=384 send "say C; take 1 2; $early; quiet 2.9; hear CANCEL"
    run -0 scene size=384 send "say C; hear #1; say NAK; take 1 2; $early; $END"
}

@test "send: EOT may be refused as often as a block, with --block-delay each time" {
    run -0 scene size=128 'send --block-delay 100' "say C; take 1 1
        repeat 6; hear EOT; say NAK; quiet 0.09; end; $END"
}

@test "send: ETB goes only after an EOT that was acknowledged" {
    run -6 scene size=128 'send --etb' 'say C; take 1 1; hear EOT*4; quiet 99'
}

@test "send: a C straight after the last ACK is left for a script's next step" {
    run -0 scene opened=1 size=128 size=0 $'run send a\nsend -w 1 b' \
        "say C; take 1 1; hear EOT; say ACK C; until EOT; say ACK"
}

@test "send: prompts need the full quiet until two have come with no text" {
    run -0 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK C; quiet 0.015; say \"RC ok\"
        quiet 1; say C; hear $HEAD_B; say ACK C; $LAST"
}

@test "send: the prompt for the closing header always needs the full quiet" {
    run -0 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK C; hear $HEAD_B; say ACK C
        hear EOT; say ACK C; quiet 0.015; say \"RC ok\"; quiet 99"
}

@test "send: after a prompt that came in time, a NAK asks for a resend at once" {
    run -0 scene size=128 "$YSEND" "format 128 sum; say NAK; hear $HEAD; say ACK NAK; hear #1
        say NAK; hear #1; took 0 0.05; say ACK; $LAST"
}

@test "send: a stream never starts without its second G" {
    run -1 scene size=128 "$YSEND" "say G; hear $HEAD; quiet 99; hear CANCEL"
}

@test "send: a header that is ACKed after a lone G is not sent again" {
    run -0 scene size=128 "$YSEND" "say G; hear $HEAD; say ACK C; take 1 1; $LAST"
}

@test "send: nothing follows a header that failed" {
    run -1 scene size=128 "$YSEND -r 1" "say C; hear $HEAD; say NAK; hear CANCEL"
}

@test "send: a NAK in place of the next prompt asks for EOT again" {
    local again="$DATA; hear EOT; say ACK NAK"
    run -0 scene size=128 "$YSEND" "$again; $LAST"
    run -6 scene size=128 "$YSEND" "$again; hear EOT*4; quiet 99"
    said 'every file arrived'
    run -1 scene size=128 "$YSEND -r 2" "$again; repeat 3; hear EOT; say ACK NAK; end; hear CANCEL"
}

@test "send: the next header never goes without its prompt" {
    run -1 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK; quiet 99; hear CANCEL"
    run -5 scene size=128 size=0 "$YSEND" "$DATA; hear EOT; say ACK CAN CAN; quiet 99"
}

@test "send: the closing header is resent on request, within its tries" {
    run -0 scene size=128 "$YSEND -r 3" "$DATA; hear EOT; say ACK C
        repeat 3; hear head\"\"; say NAK; end; quiet 99"
}

@test "send: on a lossy line that request may take the whole timeout" {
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

@test "send: sure_lag: an ACK that beats a slow receiver's usual lag gives way to a NAK" {
    run -0 scene size=512 send "say C; $(acks_after 0.2 1 3)
        hear #4; sleep 0.05; say ACK; quiet 0.15; say NAK; take 4 4; $END"
}

@test "send: sure_lag: a short lag counts only once a block has been resent" {
    local blocks
    blocks="$(acks_after 0.04 1 3); take 4 4"
    run -0 scene size=512 send "say C; $blocks; hear EOT; took 0 0.01; say ACK"
    run -0 scene size=512 send "say C; hear #1; say NAK; $blocks; quiet 0.04; say NAK
        take 4 4; $END"
}

@test "send: after a resend, a receiver that becomes quicker soon sets the pace" {
    run -0 scene size=1280 send "say C; hear #1; say NAK; $(acks_after 0.8 1 4)
        take 5 10; hear EOT; took 0 0.2; say ACK"
}

@test "send: once the rate is known to be nominal, no wait goes by it" {
    local usb=(baud=12000000 nominal=9600 size=5120 'send -k')
    local start='format 1024 crc; say C; hear #1; sleep 2; say ACK; take 2 3'
    run -0 scene "${usb[@]}" "$start; take 4 4; hear #5; took 0 0.01; say ACK; $END"
    run -0 scene "${usb[@]}" "$start; hear #4; take 4 4; hear #5; took 0 0.1; say ACK; $END"
}

@test "send: the ACK that shows the rate to be nominal is not too early" {
    run -6 scene baud=12000000 nominal=115200 size=384 send 'say C; hear #1; sleep 0.1; say ACK
        take 2 3'
}

@test "send: one slow ACK sets the wait for a second, if it is the first or follows a timeout" {
    run -0 scene size=256 send "say C; hear #1; say C; hear #1; sleep 0.3; say ACK
        quiet 0.25; say ACK; take 2 2; $END"
    run -0 scene size=384 send "say C; hear #1; sleep 0.01; say ACK; hear #2 #2; sleep 1; say ACK
        quiet 0.9; say ACK; take 3 3; $END"
}

@test "send: each ACK of a further copy lengthens the wait for the next" {
    run -0 scene size=256 send "say C; hear #1; sleep 46; say ACK
        repeat 3; hear #1; sleep 0.8; say ACK; end; hear #2; took 0.01 0.05; say ACK; $END"
}

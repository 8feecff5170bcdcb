#!/usr/bin/env bats
# Rules of the receiver that no other test needs. Each test fails without its rule.
load helper

ONE='hear C; give 1 1'
LOSSY='hear C; say #1!; hear NAK; give 1 1'
EOTS='say EOT; hear NAK; say EOT; hear ACK'
EOTS_FAIL='say EOT; hear NAK; say EOT; hear CANCEL'
OPEN='hear C; say head"f\0128"; hear ACK C'
FILE="$OPEN; give 1 1; $EOTS C"
CLOSE='say head""; hear ACK'
LONG_TEXT='"0123456789"*13'

@test "--block-delay comes before each reply" {
    run -0 scene size=128 'receive --block-delay 200' "hear C; say #1; quiet 0.2; hear ACK; $EOTS"
}

@test "a first block with a stray number is not called another protocol" {
    run -1 scene size=256 receive 'hear C; say #2; hear CANCEL'
    never_said speaks
}

@test "once a block has come, slow prompts no longer lead to the checksum" {
    run -0 scene size=128 'receive -y' "hear C*4 NAK; say head\"f\\0128\"; hear ACK C
        give 1 1; $EOTS C; $CLOSE"
}

@test "the first block settles the check, unless it is zeros with a checksum" {
    local start='hear C*4 NAK' zeros='SOH 0x01 0xfe 0x00*129'
    run -1 scene size=256 receive "$start; give 1 1; format 128 sum; say #2; hear NAK"
    run -1 scene size=256 receive "$start; format 128 sum; give 1 1; format 128 crc
        say #2; hear NAK"
    run -1 scene size=256 receive "$start; say $zeros 0x00; hear ACK; format 128 sum
        say #2; hear NAK"
    run -1 scene size=256 receive "$start; say $zeros; hear ACK; give 2 2"
}

@test "the NAK of a stray EOT is a prompt for the checksum, but only at the start" {
    local stray='say EOT; hear NAK; format 128 sum'
    run -0 scene size=128 receive "hear C; $stray; give 1 1; $EOTS"
    run -1 scene size=128 'receive --crc' "hear C; $stray; say #1; hear NAK"
    run -1 scene size=256 receive "$ONE; $stray; say #2; hear NAK"
}

@test "after a stray EOT it goes on prompting" {
    run -0 scene size=128 receive "hear C; say EOT; hear NAK C; give 1 1; $EOTS"
    run -4 scene size=128 'receive -r 1' 'hear C; repeat 5; say EOT; until NAK; deaf 4; end'
}

@test "long text is no lost block before the first, between files, or after EOT" {
    run -0 scene size=0 receive "hear C; say $LONG_TEXT; sleep 0.1; $EOTS"
    run -6 scene size=128 'receive -y' "$FILE; say $LONG_TEXT"
    run -0 scene size=128 receive "$ONE; say EOT; hear NAK; say $LONG_TEXT"
}

@test "whatever may have been the next block is owed" {
    local damage
    for damage in '#1[0:3] #2[3:]' '0x80*100' '#1! #2!'; do
        run -1 scene size=256 receive "$ONE; say $damage; hear NAK; $EOTS_FAIL"
    done
    run -1 scene size=256 receive "$ONE; repeat 2; say 0x80*40; sleep 0.1; end; $EOTS_FAIL"
    run -1 scene size=256 receive "$ONE; say #2!; hear NAK; say EOT \"Done\""
}

@test "a damaged duplicate is not owed, nor is anything once the size is reached" {
    run -0 scene size=128 receive "$ONE; say #1!; hear NAK; $EOTS"
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; say 0x80*100; hear NAK; $EOTS C; $CLOSE"
}

@test "a duplicate explains the stray bytes before it" {
    run -0 scene size=128 receive "$ONE; say 0x80*30; sleep 0.1; give 1 1; say EOT"
}

@test "a block after an EOT shows that the EOT was noise" {
    run -0 scene size=256 receive "$ONE; say EOT; hear NAK; give 1 2; $EOTS"
    run -0 scene size=128 receive "$ONE; say EOT; hear NAK; give 1 1; $EOTS"
    run -0 scene size=256 receive "$ONE; say EOT; hear NAK; say #2!; hear NAK NAK
        give 2 2; $EOTS"
}

@test "a doubtful EOT, or any with --relaxed, has the whole timeout to be repeated" {
    run -0 scene size=256 receive "$ONE; say EOT 0xfb; hear NAK; took 0 0.05; quiet 9
        give 2 2; $EOTS"
    run -0 scene size=256 'receive --relaxed' "$ONE; say EOT; hear NAK; quiet 9; give 2 2; $EOTS"
}

@test "an EOT just before the time is up still has 3 s to be repeated" {
    run -0 scene size=256 'receive -r 1' "$ONE; deaf 9.5; say EOT; hear NAK; quiet 2.5
        give 2 2; $EOTS"
}

@test "a signal after one EOT does not make that the end" {
    data 128
    # shellcheck disable=SC2016 # for the shells that wire starts
    against 143 'echo $$ >pid; exec xmodem receive --relaxed out $LINE' \
        "$ONE; say EOT; hear NAK; run \"kill \$(cat pid)\"; until CANCEL"
    [[ ! -e out ]]
}

@test "past --size, block 4 without its SOH is still no end" {
    local copy
    for copy in '#4[1:]' '#4[1:20]'; do
        run -0 scene size=512 'receive --size 100' "hear C; give 1 3; say $copy; hear NAK
            give 4 4; say EOT; hear ACK"
    done
}

@test "in YMODEM, EOT is answered at once only when the size is reached" {
    run -0 scene size=512 'receive -y' "hear C; say head\"f\\0512\"; hear ACK C; give 1 3
        say #4[1:2]; quiet 0.01; say #4[2:]; hear NAK; give 4 4
        say EOT; hear NAK; took 0 0.005; say EOT; hear ACK C; $CLOSE"
}

@test "a duplicate that we did not provoke is ACKed at once" {
    run -0 scene size=128 receive "$ONE; say #1; hear ACK; took 0 0.05; $EOTS"
    run -0 scene size=128 receive "$LOSSY; say #1; hear ACK; took 0 0.05; $EOTS"
}

@test "any NAK but that of a whole damaged block may provoke a duplicate" {
    local cause
    for cause in '#2[0:50]' '#1!'; do
        run -0 scene size=256 receive "$ONE; say $cause; hear NAK; give 2 2
            say #2; hear ACK; took 3 3.1; $EOTS"
    done
    run -0 scene size=256 receive "$ONE; say EOT; hear NAK; give 2 2
        say #2; hear ACK; took 1 1.1; $EOTS"
}

@test "one provoked duplicate is held, and the next is not" {
    local held="$ONE; hear NAK; give 2 2; say #2"
    run -0 scene size=256 receive "$held; hear ACK; say #2; hear ACK; took 0 0.05; $EOTS"
    run -0 scene size=256 receive "$held; quiet 0.5; say #2; hear ACK; took 0 0.05; $EOTS"
}

@test "a held ACK is dropped when the sender goes on, and put off by noise" {
    local held="$ONE; hear NAK; give 2 2; say #2; quiet 0.5"
    run -0 scene size=384 receive "$held; say #3!; hear NAK NAK; give 3 3; $EOTS"
    run -0 scene size=256 receive "$held; say 0x84; quiet 0.9; $EOTS"
}

@test "a repeated header gets its ACK and its prompt together" {
    run -0 scene size=128 'receive -y' "$OPEN; say head\"f\\0128\"; hear ACK C; took 0 0.05
        give 1 1; $EOTS C; $CLOSE"
}

@test "an EOT that comes again is ACKed, after silence if we may have provoked it" {
    run -0 scene size=128 'receive -y' "hear C; say head\"f\\0256\"; hear ACK C; give 1 2
        $EOTS C; say EOT; hear ACK C; took 0 0.05; $CLOSE"
    run -0 scene size=128 'receive -y' "hear C; say head\"f\\0256\"; hear ACK C; give 1 2
        say EOT; hear NAK ACK C; say EOT; quiet 0.9; $CLOSE"
    run -0 scene size=128 'receive -g' 'hear G; say head"f\0128"; hear G; say #1
        repeat 2; say EOT; hear ACK G; end; say head""'
}

@test "where a header is due, only the last file's lone EOT gets an ACK" {
    run -4 scene size=128 'receive -y' 'hear C; say EOT; hear C'
    run -0 scene size=128 'receive -y' "$FILE; say EOT 0xfb; hear C; $CLOSE"
}

@test "a timeout before EOT does not slow the prompts for the next header" {
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; hear NAK; $EOTS C
        hear C; took 0 3.1; $CLOSE"
}

@test "zeros that pass the checksum are no reason to ask for it" {
    local zeros='say SOH 0x01 0xfe 0x00*129'
    run -1 scene size=128 receive "hear C; $zeros; hear NAK; $zeros; hear NAK; $zeros; hear C"
}

@test "a header that was lost is a failure, not an unclosed batch" {
    run -1 scene size=128 'receive -y' "$FILE; say head\"g\"!; hear NAK; say EOT; hear CANCEL"
    run -1 scene size=128 'receive -y' "$FILE; say head\"g\"!"
}

@test "block 255 is no duplicate where a header is due" {
    run -1 scene size=128 'receive -y' "$FILE; say SOH 0xff 0x00 0x00*130; hear CANCEL"
}

@test "a mended block is known again when it is repeated" {
    run -0 scene size=128 receive "hear C; say #1!10; hear NAK; say #1!30; hear NAK; say #1!50
        hear C; say #1[0:90] #1[91:]; hear ACK; give 1 1; $EOTS"
}

@test "the sender of a mended block may already be sending another copy" {
    run -0 scene size=256 receive "$ONE; say #2!10; hear NAK; say #2!30; hear NAK; say #2!50
        hear NAK; say #2!70; hear ACK; say #2; quiet 2.9; hear ACK; $EOTS"
}

@test "copies do not vote under the checksum" {
    run -1 scene size=128 'receive --checksum' 'hear NAK; repeat 5; say #1; hear NAK; end'
}

@test "each damaged block starts the time limit again" {
    run -0 scene size=256 receive "$ONE; deaf 90; say #2!; deaf 90; give 2 2; $EOTS"
}

@test "a pause in a stream is no retry" {
    run -0 scene size=256 trace=1 'receive -g' 'hear G; say head"f\0256"; hear G; say #1; quiet 5
        say #2 EOT; hear ACK G; say head""'
    never_said retry
}

@test "--etb answers EOT again, and ends at ETB or after 4 s" {
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; say EOT; hear ACK; say ETB; hear ACK"
    (($(result ms) < 200))
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; repeat 900; say \"x\"*100; end"
    (($(result ms) < 4200))
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; close"
}

@test "note_remainder: the late rest of a short block gets no second NAK" {
    local cut="$ONE; say #2[0:30]; hear NAK"
    run -0 scene size=256 receive "$cut; say #2[30:]; quiet 0.1; give 2 2; $EOTS"
    said retries=1
}

@test "note_remainder: after a late rest, a block may pause for as long" {
    run -0 scene size=384 receive "$ONE; say #2[0:30]; hear NAK; say #2[30:]; quiet 0.1; give 2 2
        say #3[0:30]; quiet 1.5; say #3[30:]; hear ACK; $EOTS"
    run -0 scene size=384 receive "sleep 2; $LOSSY; say #2[0:30]; hear NAK; say #2[30:]; quiet 0.1
        give 2 2; say #3[0:30]; hear NAK; took 0 0.2; give 3 3; $EOTS"
}

@test "note_remainder: a longer burst, an EOT or a cancel is no rest" {
    local cut="$ONE; say #2[0:100]; hear NAK"
    run -0 scene size=256 receive "$cut; say #2[1:]; hear NAK; took 0 0.1; give 2 2; $EOTS"
    run -1 scene size=256 receive "$cut; say EOT; hear NAK; took 0 0.1; say EOT; hear CANCEL"
    run -5 scene size=256 receive "$cut; say CAN CAN"
}

@test "note_remainder: only the burst straight after a short block can be its rest" {
    run -0 scene size=384 receive "$ONE; say #2[0:30]; hear NAK; give 2 2
        say 0x80*70; hear NAK; took 0 0.06; give 3 3; $EOTS"
}

@test "a first block with one bad byte in its head gets NAK, and junk gets C" {
    local copy
    for copy in '#1[0:2] #1[3:]' '#1[0:1] #1[2:]' 'STX 0x81 #1[2:]'; do
        run -1 scene size=1024 receive "format 1024 crc; hear C; say $copy; hear NAK"
    done
    for copy in '0x80 0x01 0x80*100' 'SOH 0x80*100' 'SOH 0xfe 0x01 0x80*130 0x00'; do
        run -4 scene size=128 receive "hear C; say $copy; hear C"
    done
}

@test "a duplicate whose number is hit does not pass for the next block" {
    run -0 scene size=256 receive "$ONE; give 2 2; say SOH 0x03 #2[2:]; hear NAK; give 2 2; $EOTS"
}

@test "a block whose complement is hit may be the next, whatever its number" {
    run -1 scene size=256 receive "$ONE; say SOH 0x01 #2[2:]; hear NAK; $EOTS_FAIL"
}

@test "CANs in a damaged block are no cancel" {
    local copy
    for copy in '#2[0:50] CAN*8' '#2[0:50] CAN CAN 0x08*8' 'CAN CAN 0xe7 "text"*32'; do
        run -0 scene size=256 receive "$ONE; say $copy; hear NAK; give 2 2; $EOTS"
    done
}

@test "two CANs cancel if they are typed slowly, or have text after them" {
    run -5 scene size=256 receive "$ONE; say CAN; sleep 1; say CAN"
    run -5 scene size=256 receive "$ONE; say CAN CAN \"aborted\""
    run -5 scene size=256 receive 'hear C; say #1 CAN CAN'
}

@test "two CANs with anything between them do not cancel" {
    local bytes
    for bytes in 'CAN; sleep 0.1; say "x" CAN' 'CAN; sleep 0.1; say 0x00 CAN' \
        'CAN 0x00; sleep 0.1; say CAN' '0x00; sleep 0.1; say CAN'; do
        run -0 scene size=256 receive "$ONE; say $bytes; sleep 0.1; give 2 2; $EOTS"
    done
}

@test "EOT with a long message straight after it is no damaged block" {
    run -6 scene size=128 receive "$ONE; say EOT $LONG_TEXT"
}

@test "a block that runs on is refused each time if its check is weak" {
    run -1 scene size=128 'receive --checksum' 'format 128 sum; hear NAK
        repeat 2; say #1 LF; hear NAK; end'
    run -1 scene size=128 receive 'hear C; repeat 2; say SOH 0x01 0xfe 0x00*1026; hear NAK; end'
}

@test "a CRC with only one zero byte is not weak" {
    local tail
    for tail in '0x01 0x10 0x21 0x00' '0x00 0x89 0x00 0xa1'; do
        run -0 scene size=128 receive "hear C; say SOH 0x01 0xfe 0x00*126 $tail 0x00; hear NAK
            say SOH 0x01 0xfe 0x00*126 $tail 0x00; hear ACK; deaf 0.1; $EOTS"
    done
}

@test "only the closing header may run on the first time" {
    run -1 scene size=128 'receive -y' 'hear C; say head"f" LF; hear NAK'
    run -1 scene size=128 receive 'hear C; say SOH 0x01 0xfe 0x00*130 LF; hear NAK'
}

@test "a block that arrives in one piece is seen to run on too" {
    run -0 scene baud=12000000 burst=16 size=128 receive "hear C; say #1 0x80; hear NAK
        give 1 1; $EOTS"
}

@test "the NAK waits for the end of junk, however long" {
    run -0 scene size=256 receive "$ONE; repeat 200; say 0x80*100; quiet 0.01; end
        hear NAK; give 2 2; $EOTS"
}

@test "on a lossy line, a block without its head may pause as others do" {
    local short="$LOSSY; say #2[0:30]; hear NAK; say #2!; hear NAK"
    run -0 scene size=256 receive "$short; say #2[1:100]; quiet 0.04; say #2[100:]
        hear NAK; give 2 2; $EOTS"
    run -1 scene size=256 receive "$short; say EOT; hear NAK; took 0 0.03"
}

@test "the next block is found after junk, but no other block is" {
    run -0 scene size=1024 receive "format 1024 crc; hear C; say 0x80*2000; say 0x80*2000 #1
        hear ACK; $EOTS"
    run -0 scene size=256 receive "hear C; say 0x80 #2; hear C; give 1 2; $EOTS"
}

@test "junk in a stream cancels, without a wait for its end" {
    local open='hear G; say head"f"; hear G'
    run -1 scene size=128 'receive -g' "$open; say 0x80*133 #1; hear CANCEL; took 0 1"
    run -1 scene size=128 'receive -g' "$open; repeat 900; say 0x80*100; end"
    (($(result ms) < 2000))
}

@test "junk before a stream is waited out like any other" {
    run -4 scene size=128 'receive -g' 'hear G; repeat 50; say 0x80*100; quiet 0.01; end; hear G'
}

@test "a stream may pause inside a block" {
    run -0 scene size=128 'receive -g' 'hear G; say head"f\0128"; hear G; say #1[0:50]; quiet 9
        say #1[50:] EOT; hear ACK G; say head""'
}

@test "0x03 is noise where nobody can be typing" {
    run -0 scene size=128 receive "hear C; say 0x03; sleep 0.1; give 1 1; $EOTS"
}

@test "beyond the declared size, only up to 1K of one filler byte is padding" {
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

@test "only copies of this block, of about its length, count towards a vote" {
    local three="$ONE; say #2!10; hear NAK; say #2!30; hear NAK; say #2!50; hear NAK" copy
    for copy in '#1!' '#2[0:2] 0x00 #2[3:]' '#2!70 #3!'; do
        run -0 scene size=384 receive "$three; say $copy; hear NAK; give 2 3; $EOTS"
    done
    run -0 scene size=256 receive "$three; say #1!; hear NAK; say #2!70; hear ACK; $EOTS"
}

@test "a byte on which no two copies agree ends the vote" {
    run -0 scene size=256 receive "$ONE; repeat 2; say #2[0:20] 0x00 #2[21:]; hear NAK; end
        say #2!50; hear NAK; say #2[0:20] 0x01 #2[21:]; hear NAK; give 2 2; $EOTS"
}

@test "--relaxed waits a second for the end of a damaged block" {
    run -0 scene size=128 'receive --relaxed' "hear C; say #1[1:50]; quiet 0.9; say #1[50:]
        hear NAK; give 1 1; $EOTS"
}

@test "on a lossy line, a block may pause for twice as long as one just has" {
    run -0 scene size=384 receive "hear C; say #1[0:50]; sleep 0.2; say #1[50:]; hear ACK
        say #2!; hear NAK; say #2[0:50]; quiet 0.3; say #2[50:]; hear ACK; give 3 3; $EOTS"
}

@test "each short block lengthens the waits, until a good one comes" {
    run -0 scene size=384 receive "$LOSSY; say #2[0:50]; hear NAK; say #2[0:50]; hear NAK
        took 0.04 0.05; hear NAK; took 0.2 0.3; give 2 2
        say #3[0:50]; hear NAK; took 0.02 0.03; give 3 3; $EOTS"
}

@test "an old pause is forgotten" {
    run -0 scene size=5248 receive "hear C; say #1[0:50]; sleep 0.5; say #1[50:]; hear ACK
        sleep 1; give 2 40; say #41!; hear NAK; took 0 0.05; hear NAK; took 0 0.1
        give 41 41; $EOTS"
}

@test "on a clean line, a quick sender too has 3 s for its next block" {
    run -0 scene size=384 receive "$ONE; give 2 2; quiet 2.9; give 3 3; $EOTS"
}

@test "the sender's pace is timed from a reply to the first bytes after it" {
    run -0 scene size=384 receive "$LOSSY; hear NAK NAK NAK; give 2 2; hear NAK; took 2 3.1
        give 3 3; $EOTS"
    run -0 scene size=384 receive "$LOSSY; say 0x80; deaf 2; give 2 2; hear NAK; took 0 0.1
        give 3 3; $EOTS"
}

@test "on a keyboard, ^C cancels only until a block has come" {
    need setsid
    data 256
    # shellcheck disable=SC2016 # for the shell that wire starts
    local typed='setsid -wc xmodem receive out <>$LINE >&0'
    against 5 "$typed" 'hear C; say 0x03'
    against 0 "$typed" "hear C; say 0x80*100; hear C; give 1 1; say 0x03 #2[1:]; hear NAK
        give 2 2; $EOTS"
}

@test "--etb ends after 4 s even if EOTs come faster than they are answered" {
    run -0 scene size=128 'receive --etb --block-delay 100' "$ONE; $EOTS; say EOT*200"
    (($(result ms) < 5000))
}

@test "junk that is always waiting does not prolong the wait for a sender" {
    run -4 scene size=128 'receive -w 5 --block-delay 100' 'repeat 9000; say 0x80*100; end'
    (($(result ms) < 7000))
}

@test "nor does text that is always waiting" {
    run -4 sh -c 'yes | timeout 30 xmodem receive -w 1 out >/dev/null'
}

@test "in YMODEM, a lone EOT at the declared size is the end after 1.5 s" {
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; say EOT; hear NAK
        hear ACK C; took 1.4 1.6; $CLOSE"
}

@test "before the first block, EOT with more bytes is noise" {
    run -0 scene size=128 receive "hear C; say EOT 0xfb; quiet 2.9; hear C; give 1 1; $EOTS"
}

@test "junk after a lone EOT may be its damaged repeat, and gets NAK" {
    run -0 scene size=128 receive "$ONE; say EOT; hear NAK; say 0x84; hear NAK; took 0 0.05
        say EOT; hear NAK; say EOT; hear ACK"
}

@test "a duplicate that the next block follows at once holds up no later ACK" {
    run -0 scene size=256 receive "$ONE; say #1 #2; hear ACK; say #2; hear ACK; took 0 0.05; $EOTS"
}

@test "however many we provoked, at most four duplicates go unanswered" {
    run -0 scene size=256 receive "$ONE; hear NAK*6; give 2 2; repeat 4; say #2; quiet 0.5; end
        say #2; hear ACK; took 0 0.05; $EOTS"
}

@test "while either check may come, a CRC block that is a byte short does not choose" {
    local short='say #1[0:50] #1[51:]'
    run -0 scene size=128 receive "hear C; say EOT; hear NAK; repeat 2; $short; hear NAK; end
        $short; hear C; give 1 1; $EOTS"
}

@test "a block is found after junk that overflows the buffer in its midst" {
    run -0 scene size=128 receive "hear C; say 0x80*3000 #1; hear ACK; $EOTS"
}

@test "a number and its complement without SOH or STX are only noise" {
    run -0 scene size=128 receive "$ONE; say 0x80 0x55 0xaa; quiet 1; $EOTS"
}

@test "a duplicate and a timeout each count as a retry" {
    run -0 scene size=128 receive "$ONE; give 1 1; $EOTS"
    said retries=1
    run -0 scene size=256 receive "$ONE; hear NAK; give 2 2; $EOTS"
    said retries=1
}

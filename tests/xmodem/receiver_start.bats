#!/usr/bin/env bats
# How the receiver starts, and tells blocks and cancels from text and noise.
load ../tools/helper
load receiver_scripts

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

@test "zeros that pass the checksum are no reason to ask for it" {
    local zeros='say SOH 0x01 0xfe 0x00*129'
    run -1 scene size=128 receive "hear C; $zeros; hear NAK; $zeros; hear NAK; $zeros; hear C"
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
        give 2 2; say #3[0:30]; hear NAK; took 0 1; give 3 3; $EOTS"
}

@test "note_remainder: a longer burst, an EOT or a cancel is no rest" {
    local cut="$SLOW; say #2[0:100]; hear NAK"
    run -0 scene size=256 receive "$cut; say #2[1:]; hear NAK; took 0 1; give 2 2; $EOTS"
    run -1 scene size=256 receive "$cut; say EOT; hear NAK; took 0 1; say EOT; hear CANCEL"
    run -5 scene size=256 receive "$cut; say CAN CAN"
}

@test "note_remainder: only the burst straight after a short block can be its rest" {
    run -0 scene size=384 receive "$SLOW; say #2[0:30]; hear NAK; give 2 2
        say 0x80*70; hear NAK; took 0 1; give 3 3; $EOTS"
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
    local short="$LOSSY; repeat 5; say #2[0:30]; hear NAK; end; say #2!; hear NAK"
    run -0 scene size=256 receive "$short; say #2[1:100]; quiet 0.2; say #2[100:]
        hear NAK; give 2 2; $EOTS"
    run -1 scene size=256 receive "$short; say EOT; hear NAK; took 0 0.2"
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

@test "--relaxed lets a damaged block pause as RT-Thread's do" {
    run -0 scene size=128 'receive --relaxed' "hear C; say #1[1:50]; quiet 0.7; say #1[50:]
        hear NAK; give 1 1; $EOTS"
}

@test "on a lossy line, a block may pause for twice as long as one just has" {
    run -0 scene size=384 receive "hear C; say #1[0:50]; sleep 0.2; say #1[50:]; hear ACK
        say #2!; hear NAK; say #2[0:50]; quiet 0.3; say #2[50:]; hear ACK; give 3 3; $EOTS"
}

@test "each short block lengthens the waits, until a good one comes" {
    run -0 scene size=384 receive "$LOSSY; repeat 6; say #2[0:50]; hear NAK; end
        took 0.3 5; hear NAK; took 0.12 2; give 2 2
        say #3[0:50]; hear NAK; took 0.02 0.2; give 3 3; $EOTS"
}

@test "an old pause is forgotten" {
    run -0 scene size=5248 receive "hear C; say #1[0:50]; sleep 0.5; say #1[50:]; hear ACK
        sleep 1; give 2 40; say #41!; hear NAK; took 0 0.2; hear NAK; took 0 0.5
        give 41 41; $EOTS"
}

@test "on a clean line, a quick sender too may pause for 2 s, as RT-Thread does" {
    run -0 scene size=384 receive "$ONE; give 2 2; quiet 2.1; give 3 3; $EOTS"
}

@test "the sender's pace is timed from a reply to the first bytes after it" {
    run -0 scene size=384 receive "$LOSSY; deaf 1.5; give 2 2; hear NAK; took 2 9
        give 3 3; $EOTS"
    run -0 scene size=384 receive "$LOSSY; say 0x80; deaf 2; give 2 2; hear NAK; took 0 0.5
        give 3 3; $EOTS"
}

@test "on a keyboard, ^C cancels only until a block has come" {
    need setsid
    data 256
    # shellcheck disable=SC2016 # for the shell that wire starts
    local typed='setsid -wc xmodem receive --relaxed out <>$LINE >&0'
    against 5 "$typed" 'hear C; say 0x03'
    against 0 "$typed" "hear C; say 0x80*100; hear C; give 1 1; say 0x03 #2[1:]; hear NAK
        give 2 2; $EOTS"
}

@test "junk that is always waiting does not prolong the wait for a sender" {
    run -4 scene size=128 'receive -w 5 --block-delay 100' 'repeat 9000; say 0x80*100; end'
    (($(result ms) < 7000))
}

@test "nor does text that is always waiting" {
    run -4 sh -c 'yes | timeout 30 xmodem receive -w 1 out >/dev/null'
}

@test "before the first block, EOT with more bytes is noise" {
    run -0 scene size=128 receive "hear C; say EOT 0xfb; quiet 2.9; hear C; give 1 1; $EOTS"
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

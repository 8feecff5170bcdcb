#!/usr/bin/env bats
# How the receiver answers blocks, duplicates and damaged copies.
load ../tools/helper
load receiver_scripts

@test "--block-delay comes before each reply" {
    run -0 scene size=128 'receive --block-delay 200' "hear C; say #1; quiet 0.2; hear ACK; $EOTS"
}

@test "a duplicate that we did not provoke is ACKed at once" {
    run -0 scene size=128 receive "$ONE; say #1; hear ACK; took 0 0.2; $EOTS"
    run -0 scene size=128 receive "$LOSSY; say #1; hear ACK; took 0 0.2; $EOTS"
}

# Its ACK is held longer on a lossy line, but never until the sender times out.
@test "any NAK but that of a whole damaged block may provoke a duplicate" {
    local cause
    for cause in '#2[0:50]' '#1!'; do
        run -0 scene size=256 receive "$ONE; say $cause; hear NAK; give 2 2
            say #2; hear ACK; took 2 9; $EOTS"
    done
    run -0 scene size=256 receive "$ONE; say EOT; hear NAK; give 2 2
        say #2; hear ACK; took 0.5 2; $EOTS"
}

@test "one duplicate that we caused is held, and the next is not" {
    local held="$ONE; hear NAK; give 2 2; say #2"
    run -0 scene size=256 receive "$held; hear ACK; say #2; hear ACK; took 0 0.2; $EOTS"
    run -0 scene size=256 receive "$held; quiet 0.5; say #2; hear ACK; took 0 0.2; $EOTS"
}

@test "a held ACK is dropped when the sender goes on, and put off by noise" {
    local held="$ONE; hear NAK; give 2 2; say #2; quiet 0.5"
    run -0 scene size=384 receive "$held; say #3!; hear NAK NAK; give 3 3; $EOTS"
    run -0 scene size=256 receive "$held; repeat 6; say 0x84; quiet 0.5; end; $EOTS"
}

@test "a repeated header gets its ACK and its prompt together" {
    run -0 scene size=128 'receive -y' "$OPEN; say head\"f\\0128\"; hear ACK C; took 0 0.2
        give 1 1; $EOTS C; $CLOSE"
}

@test "a mended block is known again when it is repeated" {
    run -0 scene size=128 receive "hear C; say #1!10; hear NAK; say #1!30; hear NAK; say #1!50
        hear C; say #1[0:90] #1[91:]; hear ACK; give 1 1; $EOTS"
}

@test "the sender of a mended block may already be sending another copy" {
    run -0 scene size=256 receive "$ONE; say #2!10; hear NAK; say #2!30; hear NAK; say #2!50
        hear NAK; say #2!70; hear ACK; say #2; quiet 2; hear ACK; $EOTS"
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

@test "a duplicate that the next block follows at once holds up no later ACK" {
    run -0 scene size=256 receive "$ONE; say #1 #2; hear ACK; say #2; hear ACK; took 0 0.2; $EOTS"
}

@test "however many we caused, at most four duplicates go unanswered" {
    run -0 scene size=256 receive "$ONE; hear NAK*6; give 2 2; repeat 4; say #2; quiet 0.5; end
        say #2; hear ACK; took 0 0.2; $EOTS"
}

@test "a duplicate and a timeout each count as a retry" {
    run -0 scene size=128 receive "$ONE; give 1 1; $EOTS"
    said retries=1
    run -0 scene size=256 receive "$ONE; hear NAK; give 2 2; $EOTS"
    said retries=1
}

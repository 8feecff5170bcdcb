#!/usr/bin/env bats
# How the receiver ends a file, and goes on to the next of a batch.
load ../tools/helper
load receiver_scripts

@test "long text is no lost block before the first, between files, or after EOT" {
    run -0 scene size=0 receive "hear C; say $LONG_TEXT; sleep 0.1; $EOTS"
    run -6 scene size=128 'receive -y' "$FILE; say $LONG_TEXT"
    run -0 scene size=128 receive "$ONE; say EOT; hear NAK; say $LONG_TEXT"
}

@test "whatever may have been the next block counts as missing" {
    local damage
    for damage in '#1[0:3] #2[3:]' '0x80*100' '#1! #2!'; do
        run -1 scene size=256 receive "$ONE; say $damage; hear NAK; $EOTS_FAIL"
    done
    run -1 scene size=256 receive "$ONE; repeat 2; say 0x80*40; sleep 0.1; end; $EOTS_FAIL"
    run -1 scene size=256 receive "$ONE; say #2!; hear NAK; say EOT \"Done\""
}

@test "a damaged duplicate is not missing, nor is anything once the size is reached" {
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
    run -0 scene size=256 receive "$ONE; say EOT 0xfb; hear NAK; took 0 0.2; quiet 9
        give 2 2; $EOTS"
    run -0 scene size=256 'receive --relaxed' "$ONE; say EOT; hear NAK; quiet 9; give 2 2; $EOTS"
}

@test "an EOT just before the time is up still has time to be repeated" {
    run -0 scene size=256 'receive -r 1' "$ONE; deaf 9.5; say EOT; hear NAK; quiet 2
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

@test "an EOT that comes again is ACKed, after silence if we may have caused it" {
    run -0 scene size=128 'receive -y' "hear C; say head\"f\\0256\"; hear ACK C; give 1 2
        $EOTS C; say EOT; hear ACK C; took 0 0.2; $CLOSE"
    run -0 scene size=128 'receive -y' "hear C; say head\"f\\0256\"; hear ACK C; give 1 2
        say EOT; hear NAK ACK C; say EOT; quiet 0.5; $CLOSE"
    run -0 scene size=128 'receive -g' 'hear G; say head"f\0128"; hear G; say #1
        repeat 2; say EOT; hear ACK G; end; say head""'
}

@test "where a header is due, only the last file's lone EOT gets an ACK" {
    run -4 scene size=128 'receive -y' 'hear C; say EOT; hear C'
    run -0 scene size=128 'receive -y' "$FILE; say EOT 0xfb; hear C; $CLOSE"
}

# A sender may give up on the closing header after 5 s.
@test "a timeout before EOT does not slow the prompts for the next header" {
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; hear NAK; $EOTS C
        hear C; took 0 4.9; $CLOSE"
}

@test "a header that was lost is a failure, not an unclosed batch" {
    run -1 scene size=128 'receive -y' "$FILE; say head\"g\"!; hear NAK; say EOT; hear CANCEL"
    run -1 scene size=128 'receive -y' "$FILE; say head\"g\"!"
}

@test "a damaged closing header that is not repeated is 6, within a few timeouts" {
    local damage
    for damage in 'head""!' 'head""[1:]' 'head""[0:60]' 'head""[0:9] 0x55 head""[9:]' \
        'head""[0:132] 0x01' 'head""! "Done\r\n"*20'; do
        run -6 scene size=128 'receive -y' "$FILE; say $damage"
        said 'every file arrived' kept=yes
        (($(result ms) < 35000))
    done
    run -0 scene size=128 'receive -y --lenient-end' "$FILE; say head\"\"!"
}

@test "so is one that is damaged every time, or in a stream" {
    run -6 scene size=128 'receive -y -r 2' "$FILE; say head\"\"!; hear NAK; say head\"\"!"
    run -6 scene size=128 'receive -g' 'hear G; say head"f\0128"; hear G; say #1 EOT; hear ACK G
        say head""!'
}

@test "no single fault makes the shortest header of a file pass for the closing one" {
    local damage
    for damage in 'head"g"[0:3] head"g"[4:]' 'head"g"[0:3] 0x00 head"g"[4:]' 'head"g"[10:]' \
        'head"g"[0:132]'; do
        run -1 scene size=128 'receive -y' "$FILE; say $damage"
    done
}

@test "EOT CR LF three times and a message, as from a 6502, is an end" {
    local ending='EOT CR LF EOT CR LF EOT CR LF CR LF "Transfer Successful!\r\n"'
    run -0 scene size=128 receive "$ONE; say $ending"
    said kept=yes
    (($(result ms) < 1000))
    run -0 scene size=128 receive "$ONE; say $ending $LONG_TEXT; close"
    run -1 scene size=256 receive "$ONE; say #2!; hear NAK; say $ending"
    run -1 scene size=256 'receive --size 256' "$ONE; say $ending"
}

@test "block 255 is no duplicate where a header is due" {
    run -1 scene size=128 'receive -y' "$FILE; say SOH 0xff 0x00 0x00*130; hear CANCEL"
}

@test "--etb answers EOT again, and ends at ETB or soon without it" {
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; say EOT; hear ACK; say ETB; hear ACK"
    (($(result ms) < 1000))
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; repeat 9000; say \"x\"*100; end"
    (($(result ms) < 12000))
    run -0 scene size=128 'receive --etb' "$ONE; $EOTS; close"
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

@test "--etb ends soon even if EOTs come faster than they are answered" {
    run -0 scene size=128 'receive --etb --block-delay 100' "$ONE; $EOTS; say EOT*900"
    (($(result ms) < 12000))
}

# It must end before a sender that took the NAK for ACK closes the batch unasked.
@test "in YMODEM, a lone EOT at the declared size is the end after a pause" {
    run -0 scene size=128 'receive -y' "$OPEN; give 1 1; say EOT; hear NAK
        hear ACK C; took 0.5 1.8; $CLOSE"
}

@test "junk after a lone EOT may be its damaged repeat, and gets NAK" {
    run -0 scene size=128 receive "$ONE; say EOT; hear NAK; say 0x84; hear NAK; took 0 0.2
        say EOT; hear NAK; say EOT; hear ACK"
}

@test "ST's IAP, one reply ahead, closes the batch straight after its one EOT" {
    run -0 scene size=128 'receive -y' 'hear C; say head"a\0128"; hear ACK C; give 1 1
        say EOT head"" "File uploaded\r\n"; deaf 99'
    said file=whole kept=yes
    (($(result ms) < 1000))
}

@test "a file that came with no block earns a warning" {
    # shellcheck disable=SC2016 # $LINE is for the shell that wire starts
    against 0 'xmodem receive out $LINE' "hear C; $EOTS"
    said 'no block came, so out is empty'
}

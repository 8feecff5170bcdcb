#!/usr/bin/env bats
# Each rule about the console behind the receiver, in virtual time.
# shellcheck disable=SC2154 # run sets $output
load ../tools/helper
load ../zmodem/scripts

GONE='the receiver seems to have gone: a console read part of the file and may have run it; press Ctrl-C there before typing anything else'
WARNING='the device is echoing the file'
LINE='"rm -r /tmp/old.files\r\n"'
BANNER='"\r\nU-Boot 2023.01\r\n\r\nDRAM:  128 MiB\r\nCore:  51 devices, 14 uclasses\r\n=> "'
HEAD='head"a\01050 1234567 100644"'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    for _ in {1..50}; do echo 'rm -r /tmp/old.files'; done >script
    for _ in {1..8}; do cat script; done >long
}

@test "an echo of the data gets no second copy, and a cancel after one wait" {
    run -1 scene file=script send "say C; take 1 3; hear #4
        say \"# rm -r /t \\rmp/old.files\\r\\nrm: no such file\\r\\n# \"
        hear CANCEL; took 15 16; say \"^X^X^X^X\"; quiet 20"
    said "$WARNING" "$GONE" 'the device said: rm: no such file'
    never_said --echo ^X
}

@test "the warning comes 2 s after the echo, and a reply before that prevents it" {
    run -0 scene file=script send "say C; hear #1; say $LINE; sleep 1.9; say ACK; take 2 9; $END"
    never_said "$WARNING"
    run -0 scene file=script send "say C; hear #1; say $LINE; sleep 2.1; say ACK; take 2 9; $END"
    said "$WARNING"
}

@test "a receiver that prints each block and erases for 14 s gets its file, and one warning" {
    run -0 scene file=script baud=1200 send "say C; hear #1; say #1[3:131]; quiet 15; say ACK
        hear #2; say #2[3:131]; quiet 15; say ACK; take 3 9; $END"
    [[ $(grep -c "$WARNING" <<<"$output") == 1 ]]
}

@test "a request clears the suspicion, and gets its copy" {
    local request
    for request in NAK C; do
        run -0 scene file=script send "say C; take 1 1; hear #2; say $LINE; sleep 1; say $request
            hear #2; took 0 0.6; say ACK; take 3 9; $END"
    done
}

@test "a C at the end of the echo is no request" {
    run -1 scene file=script send "say C; take 1 1; hear #2; say $LINE 0xe9 C; hear CANCEL; quiet 20"
    said "$GONE"
}

@test "a C at the end of much junk is none either, though no echo was recognised" {
    run -1 scene file=script send "say C; take 1 3; hear #4; say 0xe9*100 C; hear CANCEL; quiet 20"
}

@test "the number of block 6 is no ACK when a shell quotes it" {
    local quote
    for quote in 'SOH ACK 0xf9' 'ACK 0xf9'; do
        run -1 scene file=script send "say C; take 1 5; hear #6
            say \"^F\" 0xf9 \"\\r\\nsh: \" $quote \": not found\\r\\n\" $LINE; hear CANCEL; quiet 20"
        said "$GONE"
    done
}

@test "a row of one character, a file's name and an older block are no echo" {
    head -c 1050 /dev/zero | tr '\0' '#' >hashes
    run -0 scene file=hashes send "say C; hear #1; say \"#\"*12; take 1 9; $END"
    run -0 scene file=script 'send -y --block 128' "say C; hear $HEAD; say \"a 1050 1234567 100644\"
        hear $HEAD; say ACK C; take 1 9; hear EOT; say ACK C; hear head\"\"; say ACK"
    { head -c 128 script && head -c 128 hashes; } >mixed
    run -0 scene file=mixed send "say C; take 1 1; hear #2; say $LINE; take 2 2; $END"
}

@test "an echo suggests --echo only if no block has been accepted" {
    run -1 scene file=script send "say C; hear #1; say $LINE; hear CANCEL"
    said "$GONE" 'use --echo'
    run -1 scene file=script send 'say C; take 1 2; hear #3; say #3; hear CANCEL'
    said "$GONE"
    never_said --echo
    run -1 scene file=script 'send -y --block 128' "say C; hear $HEAD; say ACK C; hear #1
        say \"^A^A\" 0xfe $LINE; hear CANCEL"
    never_said --echo
}

@test "a line that closes after the echo is blamed on the console too" {
    run -1 scene file=script send "say C; take 1 1; hear #2; say $LINE \"exit\\r\\n\"; close"
    said "$GONE"
}

@test "a board that restarts gets no block repeated, unless it asks" {
    local block
    for block in 1 2 5; do
        run -1 scene file=script send "say C; take 1 $((block - 1)); hear #$block; say $BANNER
            hear CANCEL; took 99 111"
        said 'may have restarted' 'the device said: =>' 'press Ctrl-C there'
    done
    run -0 scene file=script send "say C; take 1 4; hear #5; say $BANNER; quiet 40; say NAK
        take 5 9; $END"
}

@test "16 bytes more than usual hold a resend back, and 15 do not" {
    run -0 scene file=script send "say C; take 1 3; hear #4; say \".\"*15; take 4 9; $END"
    run -1 scene file=script send 'say C; take 1 3; hear #4; say "."*16; hear CANCEL'
}

@test "a receiver that logs each block gets a resend when its first ACK is lost" {
    run -0 scene file=script send "say C; hear #1; say \"Writing block 1 to flash: done\\r\\n\"
        take 1 9; $END"
}

@test "YMODEM-g stops at the echo, also when the whole file has been queued" {
    run -1 scene file=long 'send -y' "say G; until \"100644\"; deaf 0.02; say G; until \"old.files\"
        say $LINE; until CANCEL; took 0 1"
    said "$GONE"
    (($(result counted) < 8400))
    run -1 scene file=script 'send -y --block 128' "say G; hear $HEAD; say G; hear #1 #2 #3 #4 #5 #6 #7 #8 #9 EOT
        say $LINE; hear CANCEL; took 0 1"
    said "$GONE"
}

@test "ZMODEM escapes CR, LF and ^O" {
    printf 'a\rb\nc\017d' >controls
    run -0 scene file=controls 'send -z' "$(begin 7); until \"a\" CAN \"Mb\" CAN \"Jc\" CAN \"Od\"
        until ZEOF/32:7; say $READY; $FINISH"
}

@test "ZMODEM keeps its window once a ZACK has come, and sends no data into silence" {
    run -1 scene file=long 'send -z' "$(begin 8400); hear ZDATA/32 ZCRCQ:1024; say ZACK:1024
        hear ZCRCQ:1024 ZCRCQ:1024; deaf 1; quiet 13; hear ZCRCQ; quiet 14; hear ZCRCQ; deaf 200"
    said 'stopped answering'
    (($(result counted) <= 4096))
}

@test "ZMODEM sends nothing after an echo, whether a ZACK has come or not" {
    run -1 scene file=long 'send -z' "$(begin 8400); hear ZDATA/32 ZCRCQ:1024; say $LINE
        deaf 1; hear CANCEL; took 14 15; quiet 20"
    said "$WARNING" "$GONE" 'the device said: rm -r /tmp/old.files'
    (($(result counted) <= 3072))
    never_said --echo
}

@test "ZMODEM goes on when a reply follows the echo" {
    run -0 scene file=long 'send -z' "$(begin 8400); hear ZDATA/32 ZCRCQ:1024; say $LINE; sleep 14
        say ZACK:1024; frame 8400; hear ZEOF/32:8400; say $READY; $FINISH"
}

@test "a console that garbles our headers gets ten ZNAKs at most, and no CR" {
    run -1 scene size=300 'send -z' "$HELLO; say $READY; hear $(offer 300)
        repeat 10; say 0x8a; hear ZNAK/32; end; say 0x8a; hear $(offer 300); deaf 200"
}

@test "when the board has no rz, the cancel ends in ^U, however long the wait" {
    local wait
    for wait in '' '-w 5'; do
        run -4 scene size=300 "send -z $wait" "$HELLO; say \"sh: 1: rz: not found\\r\\n\$ \"
            hear CANCEL NAK; quiet 20"
    done
}

@test "no ^U follows a receive, a silent wait, or file data" {
    run -4 scene size=300 'receive -z -c sz' "until $READY; say \"sh: 1: sz: not found\\r\\n\$ \"; quiet 20"
    run -4 scene size=300 'send -z -w 5' "$HELLO; quiet 20"
    run -1 scene file=script 'send -z' "$(begin 1050); until ZEOF/32:1050; say $LINE \"sh: rz: not found\\r\\n\$ \"
        hear CANCEL; quiet 20"
}

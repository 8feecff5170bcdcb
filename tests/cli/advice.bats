#!/usr/bin/env bats
# A failure explains itself.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

CAUSES=(XON telnet newline 7-bit --echo 'baud rate' overrun ZMODEM 'both ends')

# Exactly one cause is named, or with no argument none.
diagnosed() {
    local cause
    for cause in "${CAUSES[@]}"; do
        if [[ $cause == "${1-}" ]]; then said "$cause"; else never_said "$cause"; fi
    done
}

# What the receiver makes of a line that does this damage to ./in.
damaged_by() {
    link '[15] [15]' -d "$1" 'xmodem send -r 4 in $LINE 2>/dev/null' 'xmodem receive out $LINE'
}

@test "0x11 and 0x13 vanish" {
    printf 'some\021data\023' >in
    damaged_by xon
    diagnosed XON
    run -1 scene size=128 'receive -r 4' 'hear C; repeat 2; say #1[0:50] #1[52:]; deaf 2; end
        format 128 sum; repeat 2; say #1[0:50] #1[52:]; deaf 2; end'
    diagnosed XON
}

@test "0x11 vanishes from the number of block 17, as either end sees it" {
    printf '%04000d' 0 >in
    damaged_by xon
    diagnosed XON
    link '1 5' -d xon 'xmodem send -r 4 in $LINE' 'xmodem receive out $LINE 2>/dev/null'
    diagnosed XON
}

@test "the line stops at an XOFF" {
    printf '%0300d\023' 0 >in
    against 1 'xmodem send -r 2 -t 2 in $LINE' 'say C; take 1 2; until CANCEL'
    diagnosed XON
}

@test "0xff is doubled, or NUL follows CR" {
    printf 'some\377data' >in
    damaged_by telnet
    diagnosed telnet
    printf 'some\rdata' >in
    damaged_by telnet
    diagnosed telnet
}

@test "a telnet port that negotiates" {
    run -4 scene size=1 send 'say 0xff 0xfb 0x03 0xff 0xfb 0x01 0xff 0xfd 0x00'
    diagnosed telnet
}

@test "CR comes before each LF" {
    printf 'one\ntwo\r\n' >in
    damaged_by newline
    diagnosed newline
}

@test "bit 7 is never set" {
    data 300
    damaged_by 7bit
    diagnosed 7-bit
}

@test "blocks keep arriving short" {
    data 300
    damaged_by overrun
    diagnosed overrun
    said --byte-delay --rtscts
}

@test "our own bytes come back: an echoing line, and a loopback plug" {
    data 300
    link '1 [145]' -d echo 'xmodem send in $LINE' 'xmodem receive -w 2 out $LINE 2>/dev/null'
    diagnosed --echo
    run -4 scene echo=1 size=1 receive 'hear C*4 NAK*10; quiet 99'
    diagnosed --echo
}

@test "a shell that echoes our prompts is quoted, and gets nothing else" {
    run -4 scene size=1 'receive -c sx' 'hear "sx" CR; say "sx\r\nsh: sx: not allowed\r\n$ "
        repeat 4; hear C; say C; end; hear NAK*10; quiet 99'
    said 'the device said: sh: sx: not allowed' 'no sender seems to be running there'
    never_said loopback
    diagnosed
}

@test "a cooked tty that echoes the block" {
    run -1 scene size=1 'send -r 1' 'say C; hear #1; say "^A^A" 0xfe "data"'
    diagnosed --echo
}

@test "junk, and never a prompt" {
    data 300
    against 4 'xmodem send -w 2 in $LINE' 'say "U-Boot SPL\r\nCCC"' -d baud
    diagnosed 'baud rate'
    run -4 scene size=1 receive 'repeat 9; say 0x80 0xf8 0x00 "x" 0xe0; sleep 1; end'
    diagnosed 'baud rate'
}

@test "plain noise gets no diagnosis, at either end" {
    local seed failures=0
    for seed in $(seq 60); do
        run scene noise=$((20 + seed * 3)) seed="$seed" size=3000 'send -k' receive
        said ms=
        diagnosed
        failures=$((failures + (status != 0)))
        run scene noise=$((20 + seed)) seed="$seed" size=3000 receive send
        said ms=
        diagnosed
        failures=$((failures + (status != 0)))
    done
    ((failures > 40))
}

@test "both ends are receiving" {
    link '4 4' 'xmodem receive -w 2 one $LINE' 'xmodem receive -w 2 two $LINE'
    diagnosed 'both ends'
    run -4 scene size=1 receive 'say "## Ready for download\r\n"; repeat 9; say C; deaf 4; end'
    diagnosed 'both ends'
}

@test "the other side speaks ZMODEM" {
    need sz rz
    data 300
    link '4 [0-9]+' -i 12 'xmodem send -w 2 in' 'exec rz 2>/dev/null'
    diagnosed ZMODEM
    link '[14] [0-9]+' -i 12 'xmodem receive -w 2 out' 'exec sz in 2>/dev/null'
    diagnosed ZMODEM
}

@test "a cancel suggests XMODEM only from a sender that has spoken no ZMODEM" {
    run -5 scene size=0 'receive -z' 'hear ZRINIT:0x23000000; say CANCEL'
    said 'leave out -z'
    run -5 scene size=0 'receive -z' 'hear ZRINIT:0x23000000; say ZRQINIT "no such file" CANCEL'
    never_said 'leave out -z'
}

@test "the other side speaks YMODEM" {
    data 300
    link '5 1' 'xmodem send -y in $LINE' 'xmodem receive out $LINE'
    said 'the sender speaks YMODEM' 'use receive -y' 'leave out -y'
    run -4 scene size=1 send 'say G'
    said 'add -y'
}

@test "advice names only what this program name and this line have" {
    data 2000
    link_names
    against 128 'bin/sx in' 'say C; take 1 16; hear EOT; close' -i 12
    said 'end was not confirmed'
    never_said --
    against 128 'bin/sx -k in' 'say C; until STX; say CANCEL' -i 12
    said 'YMODEM (sb)'
    against 128 'bin/rx out' 'hear NAK; format 128 sum; say head"f"; hear CANCEL' -i 12
    said 'use rb'
    never_said receive
    against 4 'xmodem send -w 2 in' 'say 0x80 0xf8 0x00 0xe0 0xfe; deaf 60' -i 12
    said 'baud rate'
    never_said ' -b'
    against 5 'xmodem send -k in $LINE' 'say C; until STX; say CANCEL'
    said 'YMODEM (-y)'
    link '2 0' 'xmodem receive $LINE' :
    said 'or -y missing'
}

@test "the device's text is escaped, and -v shows it as it comes" {
    unit escape
    data 100
    against 5 'xmodem send -v in $LINE 2>log; status=$?; cat log; exit $status' \
        'say "\x1b]0;title\x07\x9b boot\r\n" C; hear #1; run "grep -q boot log"
        say CAN CAN "bad\x1b[2J image\r\n"'
    said 'the device says: \x9b boot' 'the device said: bad image'
    [[ -z $(tr -d ' -~\n' <log) ]]
}

@test "--trace shows both directions, decoded" {
    data 200
    against 0 'xmodem receive --relaxed --trace trace out $LINE' 'hear C; say "hello\r\n" #1; hear ACK
        say #2!; hear NAK; give 2 2; say EOT; hear NAK; say EOT; hear ACK'
    cut -c12- trace | sed -E 's/\b[0-9a-f]{4}\b/XXXX/g' >got
    diff - got <<'END'
-> sent, <- heard
-> "C"
<- "hello\r\n"
<- block 1, 128 bytes, CRC XXXX
-> ACK
<- block 2, bad CRC: XXXX where the data gives XXXX
   retry block 2: bad CRC
-> NAK
<- block 2, 128 bytes, CRC XXXX
-> ACK
<- EOT
-> NAK
<- EOT
-> ACK
   status 0
END
    [[ $(sed 1d trace | grep -cvE '^ +[0-9]+\.[0-9]{4} ') == 0 ]]
}

@test "--trace names ZMODEM's headers and subpackets" {
    run -0 scene size=300 trace=1 'send -z' 'receive -z'
    said '<- ZRINIT 23000000' '<- ZRPOS 0' '-> ZCRCE at 0, 300 bytes, CRC-32 ' '-> ZEOF 300'
}

@test "a loader that drops to an echoing monitor at a 1K block is not an echoing line" {
    yes 'some firmware text' | head -c 2000 >f
    run -1 scene file=f 'send -k' 'say C; hear STX; deaf 0.2; say "\r\n> ^A" 0xfe "some firmware text"; deaf 99'
    said '--block 128'
    diagnosed
    run -1 scene size=2000 'send -k' 'say C; hear STX; deaf 0.2; say "\r\n> ^A" 0xfe "."*99; deaf 200'
    said '--block 128'
    diagnosed
    run -1 scene file=f 'send -k' 'say C; deaf 0.2; say "^B^A" 0xfe "some firmware text"; deaf 99'
    diagnosed --echo
}

@test "the summary, a warning and a failure in mid-file all name the line" {
    : >in
    against 0 'ln -s $LINE port; xmodem receive out port' "hear C; $EOTS"
    said 'xmodem: port: received out' 'xmodem: port: warning: no block came'
    data 300
    against 5 'ln -sf $LINE port; xmodem send in port' 'say C; take 1 1; hear #2; say CANCEL'
    said 'xmodem: port: in: after 128 bytes, the receiver cancelled'
}

@test "a folder points to the recipe with tar, and --line-delay to --block-delay" {
    mkdir folder
    run -3 xmodem send -y folder /dev/ttyUSB99
    said 'with tar' "'A folder' in xmodem(1)"
    grep -qx '.Ss A folder' "$ROOT/man/xmodem.1"
    run -2 xmodem paste --line-delay=5 in
    said 'did you mean --block-delay?'
}

@test "-f is not offered for a second file of the same name" {
    mkdir to
    against 3 'xmodem receive -y -C to $LINE' "hear C; say head\"f\\00\"; hear ACK C; $EOTS C
        say head\"f\\00\"; until CANCEL"
    said 'a second file of this name'
    never_said ' -f '
}

@test "the drivers that ignore RTS/CTS are known by name and release" {
    unit drivers
}

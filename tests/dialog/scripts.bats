#!/usr/bin/env bats
# xmodem run: its steps in virtual time, and scripts as people save them.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

# plays STATUS 'SCRIPT' 'DEVICE', with steps parted by semicolons
plays() {
    run "-$1" scene opened=1 size=100 ${SECOND_FILE:+"$SECOND_FILE"} "run ${2//; /$'\n'}" "$3"
}

# The script in ./s is refused with this message, and the line is not opened.
refused() {
    run "-${3-2}" xmodem run s /dev/ttyAbsent
    [[ ${#lines[@]} == 1 && $output == "s:$1: "*"$2"* ]]
}

@test "expect matches across reads, also after a false start" {
    plays 0 "expect aabaac; type ok" 'say "aab"; sleep 1; say "aa"; quiet 1; say "baa"; quiet 1
        say "c"; hear "ok" CR'
    plays 0 "expect 'a\\r\\n\\x00b'" 'say "a" CR LF 0x00 "b"'
}

@test "expect gives 7 after a minute, or as -w says" {
    plays 7 "expect '=> '" 'say "booting\r\n"; quiet 99'
    said "no '=> ' after 60 s at 115200 baud" ms=60000
    plays 7 'expect -w 2.5 x' 'repeat 9000; say "chatter\r\n"; sleep 0.001; end'
    said ms=2500
    plays 0 'expect x -w 0' 'sleep 90000; say "x"'
    plays 7 'expect -w 1 x' 'say 0x80 0xf8 0x00 0xe0 0xfe'
    said 'baud rate'
    plays 1 'expect x' 'say "y"; close'
}

@test "--fail ends the run at once, and wins a tie" {
    plays 7 'expect --fail bad --fail worse good; type never' 'say "much worse, not good"; quiet 99'
    said "the device printed 'worse'"
    plays 7 "expect --fail 'not ok' ok" 'say "not ok"'
    plays 0 'expect --fail bad good' 'say "good, not bad"'
}

@test "--poke types every 20 ms with no CR, until the match, even through a flood" {
    plays 0 'expect --poke ab stop' 'hear "ab"; took 0 0.001; repeat 9; hear "ab"; took 0.019 0.021; end
        say "stop"; quiet 9'
    plays 0 'expect --poke a stop' 'hear "a"; say "x"*2000; hear "a"; took 0 0.021; say "stop"'
    plays 0 'sleep 1; expect --poke a stop' 'say "stop"; quiet 9'
}

@test "type lets the device finish, for 0.5 s at most, and what it said answers no expect" {
    plays 7 'type a; expect -w 1 prompt' 'repeat 10; say "prompt"; quiet 0.02; end; hear "a" CR
        took 0 0.01; quiet 9'
    plays 0 "type 'a\\c'" 'say "x"*8000; hear "a"; took 0.15 0.55; quiet 9'
}

@test "each expect begins where the last match ended" {
    plays 0 'expect one; expect two' 'say "one two"'
    plays 7 'expect two; expect -w 1 one' 'say "one two"'
    plays 7 'expect one; expect -w 1 one' 'say "one"'
}

@test "expect sees what a transfer heard while it ended, and nothing from before its last block" {
    local file='say C; until "100644"; deaf 0.1; say ACK C; format 1024 crc; take 1 1'
    plays 0 "send -y a; expect 'CRC 1234'; expect Quit" \
        "$file; $TAKE_EOT \"CRC 1234\\r\\n1. Quit\\r\\n\"; quiet 99"
    plays 0 'send --lenient-end a; expect booting' 'say C; take 1 1; hear EOT; say "booting"'
    plays 7 'send a; expect -w 1 ready' "say \"ready\\r\\n\" C; take 1 1; $TAKE_EOT"
    plays 0 'receive a; expect Done' 'hear C; give 1 1; say EOT; hear NAK; say "Done"'
    plays 7 "receive a; expect -w 1 '\\x1a'" 'hear C; give 1 1; say EOT; hear NAK; say EOT; hear ACK'
}

@test "what arrives during a sleep is kept, for an expect or a transfer, and shown once" {
    plays 0 'sleep 5; expect hello; type x' 'say "hello\r\n"; hear "x" CR; took 5 5.1'
    [[ $(grep -c hello <<<"$output") == 1 ]]
    plays 0 'sleep 1; send a' "say C; take 1 1; $TAKE_EOT"
    plays 0 'sleep 9; expect first; expect last' 'say "first"; repeat 5; say "x"*8000; end; say "last"'
}

@test "a prompt straight after one transfer starts the next" {
    SECOND_FILE=size=100 plays 0 'send a; send b' \
        "say C; take 1 1; $TAKE_EOT C; take 1 1; $TAKE_EOT"
}

@test "a control step waits for the output to drain" {
    run -0 scene baud=300 size=1 $'run type abc\nbaud 9600\ndtr on\nrts off\nbreak' \
        'hear "abc" CR; quiet 0.02; hear "<baud 9600><dtr 1><rts 0><break 0>"'
}

@test "the status is that of the step that failed, and no later step runs" {
    plays 5 'send a; type never' 'say C; hear #1; say CAN CAN; quiet 99'
    plays 6 'send a; type never' 'say C; take 1 1; hear EOT*4; quiet 99'
    plays 0 'send -c go a' "hear \"go\" CR; say C; take 1 1; $TAKE_EOT"
}

@test "a command whose echo lacks its start is explained, and no other" {
    run -4 scene size=1 'send -c loady' 'hear "loady" CR; say " 0 \r\n=> oady\r\nUnknown command\r\n"'
    said 'not at its prompt' 'xmodem run'
    run -4 scene size=1 'send -c loady' 'hear "loady" CR; say "loady\r\nUnknown: oady\r\n"'
    never_said 'not at its prompt'
}

@test "a script works as people save it" {
    local text
    for text in 'expect hi\ntype "a b"\n' '\357\273\277expect hi\r\ntype "a b"\r\n' \
        '\t expect\thi \t\n\n  type a" "b  # caf\351 \223x\224\n' "expect hi\\rtype 'a b'" \
        'expect "hi"\r\ntype "a b"\r\n\032'; do
        # shellcheck disable=SC2059
        printf "$text" >s
        against 0 'xmodem run s $LINE' 'say "hi"; hear "a b" CR'
    done
}

@test "quotes, comments and dashes" {
    plays 0 "type a#b # c; type \"it's #1\"; type -x; expect '--More--'; expect --fail -a -- -b" \
        'hear "a#b" CR "it\x27s #1" CR "-x" CR; say "--More-- -b"'
}

@test "UTF-16, typographic marks and a firmware image are refused with their cause" {
    printf '\377\376t\0y\0p\0e\0' >s && refused 1 UTF-16
    printf '\0t\0y\0p\0e\0 \0a' >s && refused 1 UTF-16
    printf 'sleep 1\ntype \342\200\230a b\342\200\231\n' >s && refused 2 'typographic quote'
    printf 'type \223a\224\n' >s && refused 1 'typographic quote'
    printf 'type "a\342\200\235\n' >s && refused 1 'typographic quote'
    printf 'expect \342\200\223poke a b\n' >s && refused 1 'typographic dash'
    printf 'type\302\240a\n' >s && refused 1 'no-break space'
    printf '\177ELF\1\1\0' >s && refused 1 'no script'
    printf ':10010000214601360121470136007EFE09D2190140\n' >s && refused 1 'is no step'
    run -2 xmodem run /dev/zero /dev/null
}

@test "limits on a script, a line and a text" {
    yes 'sleep 0' | head -c 1048576 >s
    run -3 xmodem run s /dev/ttyAbsent
    said 'no such port'
    echo 'sleep 0' >>s && refused 1 'over 1024 KiB'
    printf '#%016384d\n' 0 >s && refused 1 'longer than 16384'
    printf 'expect %01024d\n' 0 >s && refused 1 'longer than 1023'
}

@test "every step, and every file to send, is checked before the line is opened" {
    local row
    data 1
    for row in 'jump:is no step' 'type:one TEXT' 'type a b:put it in quotes' 'type "a:never closed' \
        'type a\q:the escapes are' "expect '':is empty" 'expect a b:one TEXT' 'expect --pok a b:unknown option' \
        'expect -w x a:not a number' 'baud fast:is not a rate' 'baud:takes a rate' 'dtr 1:on or off' \
        'break 1:takes nothing' 'sleep -1:not a number' 'send:name the FILE' 'send in /dev/tty:goes to run' \
        'send -b 9600 in:goes to run' 'send -v in:goes to run' 'send --strip in:for receive only' \
        'receive -y in:takes no FILE' 'send -h:goes to run'; do
        printf 'send in\n\n%s\n' "${row%:*}" >s
        refused 3 "${row##*:}"
    done
    printf 'type a\nsend -y in absent\n' >s && refused 2 'absent: no such file' 3
    printf '# nothing\n' >s && refused 1 'no steps'
}

@test "the operands and options of run" {
    echo 'sleep 0' >s
    run -2 xmodem run
    run -2 xmodem run - <s
    said 'needs a LINE'
    run -2 xmodem run -k s
    said 'goes to a step'
    run -2 xmodem run /dev/tty s
    said 'the order is SCRIPT LINE'
    run -3 xmodem run absent
    run -2 xmodem run --trace s s </dev/null
    run -2 xmodem run - /dev/null <<<'send -'
    said '-:1: '
}

@test "-w of run is each step's default, and -q hides the device's text until it matters" {
    printf 'expect hello\nsend in\n' >s
    against 4 'xmodem run -w 1.5 s $LINE' 'say "hello\x1b[2J\r\n"'
    said '| hello' 's:2: ' 'no receiver after 1.5 s'
    against 7 'xmodem run -qw 1 s $LINE' 'say "goodbye\r\n"'
    said "no 'hello' after 1 s" 'the device said: goodbye'
    never_said '| '
}

@test "a file is received, and sent on by a later step; one trace covers it all" {
    data 200
    printf '%s\n' 'receive --size 200 one' "expect 'ok' # both" 'send one' 'receive two' >s
    against 0 'xmodem run --trace trace s $LINE' "hear C; give 1 2; say EOT; hear ACK; say \"ok\" C
        take 1 2; $TAKE_EOT; hear C; give 1 2; say EOT; hear NAK; say EOT; hear ACK"
    said 'received one' 'sent one' 'received two'
    cmp in one
    padded in two
    run grep -oE 'step .*|matched|status .*' trace
    [[ $output == "step 1: receive --size 200 one
step 2: expect 'ok'
matched
step 3: send one
step 4: receive two
status 0" ]]
}

@test "a line that has no modem lines, or no rate, says so" {
    local step
    for step in 'dtr on' 'rts off' break; do
        printf 'sleep 0\n%s\n' "$step" >s
        link '3 0' 'xmodem run s $LINE' :
        said 's:2: ' 'no modem lines'
    done
    echo 'baud 9600' >s
    link '3 0' -i 1 'xmodem run s' :
    said 'has no rate'
}

@test "expect reads megabytes in constant memory" {
    plain_build_only
    need /usr/bin/time
    echo 'expect needle' >s
    { head -c 3000000 /dev/zero && echo needle; } >hay
    /usr/bin/time -f %M -o used xmodem run -q s <hay >/dev/null
    used_little_memory used
}

@test "a step after a transfer does not take its closing exchange for text" {
    local row
    data 100
    mkdir to
    for row in 'send in:receive to/x' 'receive to/x:send in' 'send -y in:receive -yf -C to' \
        'receive -yf -C to:send -y in' 'send -z in:receive -zf -C to' 'receive -zf -C to:send -z in'; do
        printf '%s\n' "${row%:*}" 'capture --until END out' >s
        link '0 0' -i 2 'xmodem run s $LINE' "xmodem ${row#*:} && printf helloEND"
        printf hello | cmp - out
    done
}

@test "a prompt for more earns a warning, unless a send follows, even after a sleep" {
    local first="say C; take 1 1; $TAKE_EOT C"
    data 100
    printf '%s\n' 'send in' 'sleep 0' >s
    against 0 'xmodem run s $LINE' "$first; deaf 0.5"
    said 'asked for more'
    echo 'send in' >>s
    against 0 'xmodem run s $LINE' "$first; take 1 1; $TAKE_EOT"
    never_said 'asked for more'
}

@test "a stray control byte is reported at its line, however the lines end" {
    local end
    for end in '\n' '\r\n' '\r'; do
        printf 'type a%btype b%btype \001' "$end" "$end" >script
        run -2 xmodem run script /dev/ttyUSB99
        said 'script:3: byte 0x01'
    done
}

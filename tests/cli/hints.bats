#!/usr/bin/env bats
# A common mistake is named within seconds, while the wait goes on.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $board
load ../tools/helper

# hints 'COMMAND' 'DEVICE' TEXT...: a wait of 6 s is enough for one hint.
hints() {
    run -4 scene size=1 "$1 -w 6" "$2"
    output=$(grep 'still waiting' <<<"$output")
    [[ $(wc -l <<<"$output") == 1 ]]
    said "${@:3}"
}

@test "the rate is wrong" {
    local verb
    for verb in send receive 'send -z' 'receive -z'; do
        hints "$verb" 'say 0x80 0x00 0x78 0xf8 0x78 0x00 0x78 0x80 0x78 0x80; deaf 9' 'baud rate'
    done
}

@test "the board wants a login" {
    local verb text
    for verb in send receive 'send -z' 'receive -z'; do
        for text in 'board login: ' 'Password: ' 'board login: rz\r\nPassword: \r\n'; do
            hints "$verb" "say \"$text\"; deaf 9" 'waiting for a login'
        done
    done
    run -4 scene size=1 'send -w 6' 'say "Last login: Monday\r\nboard# "; deaf 9'
    never_said 'for a login'
}

@test "a console echoes the prompts of receive" {
    hints receive 'repeat 2; hear C; say C; end' 'no sender' 'with -c'
    never_said --echo
    hints 'receive -y' 'say "=> "; repeat 2; hear C; say C; end' 'no sender' 'with -c'
    hints 'receive -z' "until CR; say \"B0100000023be50\\r\\nUnknown command 'B0100000023be50'\\r\\n=> \"; deaf 9" \
        'no sender' 'with -c'
}

@test "send -z meets loady" {
    hints 'send -z' 'repeat 3; deaf 3; say C; end' 'asks for XMODEM or YMODEM' 'use -y'
}

@test "both ends are receiving, in step or not" {
    hints receive 'deaf 2; say C; deaf 10' 'both ends are receiving'
    hints receive 'repeat 2; hear C; sleep 0.01; say C; end' 'both ends are receiving'
    hints 'receive -z' 'say ZRINIT:0x23000000; deaf 9' 'both ends are receiving'
    run -4 scene size=1 receive 'repeat 4; hear C; sleep 0.01; say C; end; repeat 10; hear NAK; sleep 0.01; say NAK; end'
    said 'both ends are receiving'
    never_said --echo
}

@test "the board restarted, and missed the command" {
    local command
    for command in write 'w\c'; do
        hints "send -c $command" 'deaf 2; say "EEPROM programmer\r\nr: read, w: write the chip\r\n> "; deaf 9' \
            'may have restarted' 'begins with expect'
    done
    run -4 scene size=1 'send -w 6 -c write' 'until CR; say "write\r\nStart the transfer now\r\n"; deaf 9'
    never_said restarted
}

@test "silence earns no hint, -q hides one, and late text still earns one" {
    run -4 scene size=1 send 'deaf 99'
    never_said 'still waiting'
    run -4 scene size=1 'send -q' 'say "login: "; deaf 99'
    never_said 'still waiting'
    run -0 scene size=1 send "sleep 30; say \"login: \"; sleep 2; say CR LF C; take 1 1; $END"
    said 'waiting for a login'
}

@test "a hint changes neither the status nor the wait, and none comes before 5 s" {
    run -0 scene size=1 send "say \"login: \"; sleep 50; say CR LF C; take 1 1; $END"
    said 'still waiting'
    run -0 scene size=1 send "say \"login: \"; sleep 4.9; say CR LF C; take 1 1; $END"
    never_said 'still waiting'
}

@test "at a real shell, the hint names the line and the forgotten -c" {
    shell_board -- env PATH=/none "$(command -v bash)" --norc -i
    start xmodem receive -w 0 out "$board" 2>log
    await grep -q "^xmodem: $board: no sender.*with -c; still waiting" log
}

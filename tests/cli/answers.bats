#!/usr/bin/env bats
# A common mistake is explained at once, and with only what is known.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $port and $board
load ../tools/helper

UNKNOWN="hear \"loadz\" CR; say \"loadz\\r\\nUnknown command 'loadz' - try 'help'\\r\\n=> \"; deaf 200"

@test "a command that is refused ends the wait with 4, unless -w was given" {
    local verb
    for verb in send receive 'send -y' 'receive -z'; do
        run -4 scene size=1 "$verb -c loadz" "$UNKNOWN"
        said "said: Unknown command 'loadz'" 'does not know the command'
        (($(result ms) < 3000))
    done
    run -4 scene size=1 'send -w 30 -c loadz' "$UNKNOWN"
    said 'still waiting'
    (($(result ms) >= 30000))
}

@test "a boot log never ends the wait, whatever it does not find" {
    run -0 scene size=1 'send -c boot' "hear \"boot\" CR; say \"boot\\r\\nbootcmd: not found\\r\\n\"
        sleep 20; say C; take 1 1; $END"
}

COMPLAINS='hear "./update.sh" CR; say "./update.sh\r\n./update.sh: 2: fw_setenv: not found\r\n"'

@test "a script that complains and carries on is waited for, until a prompt follows" {
    local text
    for text in '' 'Erasing... ' 'Writing: ####' 'Writing: 50%' '# note\r\n' 'a -> b'; do
        run -0 scene size=1 'send -c ./update.sh' "$COMPLAINS \"$text\"; sleep 2; say CR LF C
            take 1 1; $END"
    done
    run -0 scene size=1 'receive -c ./update.sh' "$COMPLAINS; deaf 5; give 1 1; $EOTS"
    run -4 scene size=1 'send -c ./update.sh' "$COMPLAINS; sleep 5; say \"# \"; deaf 99"
    (($(result ms) > 5000 && $(result ms) < 8000))
}

@test "the usual prompts count, with their colours, and with our own bytes echoed after them" {
    local prompt
    for prompt in '$ ' 'host% ' '>>> ' 'msh />' '/ # \x1b[6n' '\x1b[1;32muart:~$ \x1b[m' '# \x8a^Q'; do
        run -4 scene size=1 'send -c ./update.sh' "$COMPLAINS \"$prompt\"; deaf 99"
        (($(result ms) < 3000))
    done
    run -4 scene size=1 'receive -c ./update.sh' "$COMPLAINS \"=> C\"; deaf 99"
    (($(result ms) < 3000))
}

@test "a real shell that has no rz says so" {
    data 100
    shell_board -- env PATH=/none "$(command -v bash)" --norc -i
    run -4 xmodem send -z in "$board"
    said 'rz: command not found' 'the device has no rz'
    never_said 0000 '\x1b'
}

# As bash and sz print it. On a pty, the real sz may flush its own words.
@test "the quote is sz's own complaint, without our header or escape sequences" {
    run -5 scene size=1 'receive -z -c sz' 'hear "sz" CR ZRINIT:0x23000000
        say "sz\r\n\x1b[?2004l\r**^XB0100000023be50\r\n\x8a^Qsz: cannot open nofile\r\n" CANCEL
        say "\r\nCan not open any requested files.\r\n\x1b[?2004hboard# **0100000023be50\r\n"
        say "\x1b[?2004l\rbash: **0100000023be50: command not found\r\n\x1b[?2004hboard# "'
    said 'said: sz: cannot open nofile'
    never_said 0100 '\x'
}

@test "file data is not quoted after a full disk" {
    yes 'secret text' | head -c 90000 >in
    link '[15] 3' 'xmodem send -z in $LINE 2>/dev/null' 'mkdir to; ulimit -f 1; xmodem receive -z -C to $LINE 2>&1 | cat >&2; exit 3'
    said 'too large'
    never_said secret
}

@test "loadb announces Kermit" {
    run -4 scene size=1 send 'say "## Ready for binary (kermit) download to 0x1000 at 115200 bps...\r\n"; deaf 99'
    said 'use loady'
    (($(result ms) < 3000))
}

@test "loady's banner counts even when an expect has consumed it" {
    run -1 scene size=1 $'run expect bps...\nsend f' 'say "## Ready for binary (ymodem) download at 115200 bps...\r\n"
        sleep 1; say C; quiet 99'
    said 'announced YMODEM'
}

@test "a receiver that was prompting already, and echoes nothing, earns a warning" {
    run -0 scene size=1 'send -c loadx' "say C; hear \"loadx\" CR; sleep 1; say C; take 1 1; $END"
    said 'an earlier command may have taken the file'
    run -0 scene size=1 'send -c loadx' "say C; hear \"loadx\" CR; say \"loadx\\r\\n\" C; take 1 1; $END"
    never_said warning
}

@test "telnet: to a raw port, or to a server that damages data, is told to use tcp:" {
    need socat
    data 100
    serve 'deaf 4'
    run -4 xmodem send -w 0.2 in "telnet:127.0.0.1:$port"
    said 'never answered' 'use tcp:'
    serve 'say 0xff 0xfd 0x00 0xff 0xfb 0x00 0xff 0xfe 0x2c C; until SOH; deaf 0.2; say CANCEL; deaf 1'
    run -5 xmodem send in "telnet:127.0.0.1:$port"
    said 'with tcp:'
}

@test "one late echo is not two receivers, and a NAK before zeros is no echo" {
    run -4 scene size=1 'receive -w 2' 'hear C; sleep 1; say C; deaf 9'
    said echo
    never_said 'both ends'
    run -1 scene size=256 receive 'hear C; give 1 1; say #2!; repeat 6; until NAK; say NAK 0x00*1028; end'
    never_said echo
}

@test "copies that are all the same are no overrun, and no XON without proof" {
    run -1 scene size=128 'receive -r 8 --crc' 'hear C; repeat 8; say SOH 0x01 0xfe "a"*128 0x55; deaf 2; end'
    said 'one byte short' --checksum
    never_said XON overrun
    run -1 scene size=128 'receive -r 8' 'hear C; repeat 8; say STX #1[1:]; deaf 2; end'
    said 'marked as 1K'
    never_said overrun
}

@test "a device with 7 bits and parity is not told that its rate is wrong" {
    run -4 scene size=1 'send -w 2' 'say 0xd2 0x65 0xe1 0xe4 0xf9 0x8d 0x0a 0xc3 0xc3; deaf 9'
    said parity 8N1
    never_said 'baud rate'
}

@test "--xmodem, pyserial's URLs, and -f for a sender are each told what to write" {
    local row
    data 1
    run -2 xmodem send --xmodem in
    said 'XMODEM is the default'
    for row in rfc2217=telnet telnet=telnet socket=tcp; do
        run -3 xmodem send -z in "${row%=*}://127.0.0.1:2000"
        said "write that as ${row#*=}:127.0.0.1:2000"
    done
    run -2 xmodem send -zf in
    said "-c 'rz -y'"
    run -2 xmodem send -z --resume in
    said "-c 'rz -r'"
}

@test "silence, and a first block that is refused, name their cures" {
    run -4 scene size=1 send 'deaf 99'
    said --no-prompt
    run -1 scene size=1 'send --no-prompt -r 2' 'repeat 2; hear #1; say NAK; end'
    said --checksum
    run -7 scene size=1 "run expect -w 1 '=> '" 'deaf 9'
    said "type ''"
    run -5 scene size=1 'send -c 1' 'hear "1" CR; say C; hear #1; say CANCEL'
    said '\c'
    run -5 scene size=1024 'send -k' 'format 1024 crc; say C; hear #1; say CANCEL'
    said '--block 128'
}

@test "a sender that dies at our NAK of its EOT, and a file that rz skips" {
    run -5 scene size=128 receive 'hear C; give 1 1; say EOT; hear NAK; say CANCEL'
    said --size
    run -5 scene size=1 'send -z' 'until ZRQINIT; say ZRINIT:0x23000000; until CAN "k"; say ZSKIP
        until ZFIN; say ZFIN; hear "OO"'
    said "-c 'rz -y'"
}

@test "our own ZMODEM request, when it comes back, is named" {
    run -4 scene size=1 'send -z' 'say ZRQINIT; deaf 99'
    said 'both ends are sending'
    run -4 scene size=1 'receive -z' 'say ZRINIT:0x23000000; deaf 200'
    said 'both ends are receiving'
    run -4 scene size=1 'send -z' 'say ZNAK; deaf 99'
    never_said 'both ends'
}

@test "advice does not name what was done already, or an answer that is out of date" {
    run -4 scene size=1 'send --no-prompt -r 2' 'deaf 99'
    never_said 'try --no-prompt'
    run -7 scene size=1 'run expect -w 1 --poke x y' 'deaf 9'
    never_said "type ''"
    run -5 scene size=300 'send -w 30 -c loadz' "${UNKNOWN%200} 5; say C; take 1 1; hear #2; say CANCEL"
    [[ $(grep -c 'does not know the command' <<<"$output") == 1 ]]
}

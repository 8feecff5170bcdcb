#!/usr/bin/env bats
# paste and capture, for devices that speak no protocol.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

# plays STATUS 'COMMAND' 'DEVICE', in virtual time. ./f holds what is typed, or
# what should be captured.
plays() {
    run "-$1" scene opened=1 file=f "$2" "$3"
}

@test "a text file pastes the same, however it was saved" {
    local text
    for text in 'a\n\nb\n' 'a\r\n\r\nb\r\n' 'a\r\rb\r' 'a\n\nb' '\xef\xbb\xbfa\r\n\r\nb'; do
        printf %b "$text" >f
        against 0 'xmodem paste f $LINE' 'hear "a\r\rb\r"; quiet 0.1'
    done
    said 'typed f'
    against 0 'xmodem paste --eol crlf f $LINE' 'hear "a\r\n\r\nb\r\n"'
    against 0 'xmodem paste --eol keep f $LINE' 'hear "\xef\xbb\xbfa\r\n\r\nb"; quiet 0.1'
}

@test "bad input is refused before the line is opened" {
    printf '\xff\xfea\0\n\0' >f
    run -3 xmodem paste f /dev/ttyUSB99
    said UTF-16
    run -2 xmodem paste --eol nl f
    run -2 xmodem paste --prompt '' f
    run -2 xmodem capture --prompt x f
    said 'for paste only'
    run -2 xmodem paste --xonxoff --eol keep f unix:sock
    said -b
    run -3 xmodem run - /dev/ttyUSB99 <<<$'capture a\ncapture no/b'
    said '-:2: no/b'
    [[ ! -e a.part ]]
}

@test "--prompt matches neither the echo nor earlier text, and --fail names the line" {
    printf 'look\n# two\nthree\nfour\n' >f
    against 7 "xmodem paste --prompt ok --prompt '# ' --fail rror f \$LINE" 'hear "look" CR; say "look"; quiet 0.2
        say " ok\r\nok"; hear "# two" CR; say "# two\r\n"; quiet 0.2; say "# "
        hear "three" CR; say "Error 5\r\n"; quiet 0.5'
    said "f:3: the device printed 'rror'" 'Error 5'
    plays 7 'paste -t 2 --prompt ok' 'hear "look" CR; say "ok"; hear "# two" CR; quiet 9'
    said "file:2: no 'ok' after 2 s"
}

@test "--fail alone skips the echo, and hears a complaint about the last line" {
    echo 'print "error"' >f
    plays 0 'paste --fail error' 'until CR; say "print \x22error\x22\r\n"; deaf 9'
    plays 7 'paste --fail error' 'until CR; say "print \x22error\x22\r\n"; sleep 0.2; say "syntax error"; deaf 9'
}

@test "--wait-echo skips other bytes, and stops before the line is entered" {
    printf 'ab\ncd\n' >f
    plays 1 'paste --wait-echo -t 1' 'hear "a"; say "x"; quiet 0.1; say "a"
        hear "b"; say "b"; hear CR; say " "; hear "c"; quiet 9'
    said 'file:2: a byte was not echoed'
}

@test "--xonxoff stops within 16 bytes of an XOFF, and the delays are kept" {
    run -0 scene baud=9600 size=100 'paste --eol keep --xonxoff' 'sleep 0.05; say 0x13; deaf 0.025; quiet 50
        say 0x11; deaf 9'
    said unheard=0
    (($(result ms) > 50000))
    run -0 scene size=100 'paste --eol keep --byte-delay 10' 'deaf 9'
    (($(result ms) >= 990))
}

@test "100 MiB go into a socket that echoes, in constant memory" {
    plain_build_only
    need socat /usr/bin/time
    start socat unix-listen:sock exec:cat
    head -c 100M /dev/zero | /usr/bin/time -f %M -o used xmodem paste -w 20 --eol keep - unix:sock
    used_little_memory used
}

@test "capture ends at its text, at its size, or at silence" {
    local device='hear "dump" CR; say "dump\r\none\r\ntw"; sleep 0.1; say "o\r\n=> more"; deaf 1'
    against 0 "xmodem capture -c dump --until '=> ' out \$LINE" "$device"
    said 'captured out'
    printf 'one\r\ntwo\r\n' | cmp - out
    against 0 'xmodem capture -c dump --size 6 --eol lf out $LINE' "$device"
    printf 'one\nt' | cmp - out
    printf 'dumb\r\n' >f
    plays 0 'capture -c dump -t 1' 'hear "dump" CR; say "dumb\r\n"; deaf 9; say "late"'
    said 'file=whole kept=yes stored=6'
}

@test "a capture that fails leaves the old file, and its own data in a part file" {
    echo old >out
    printf newEN >printed
    run -1 xmodem capture --until END out <printed
    [[ $(cat out) == old && $(cat out.part) == newEN ]]
    printf new >f
    plays 7 'capture -c go --until END' 'until CR; say "new"; deaf 99'
    said kept=no
    plays 1 'capture -c go --size 9' 'until CR; say "new"; deaf 99'
    said '3 of 9'
}

@test "in a script, capture starts after the last match, and expect sees a paste's answer" {
    echo sum >f
    printf '%s\n' 'paste f' "expect '= '" "capture --until '\\r' -" 'expect done' >script
    against 0 'xmodem run script $LINE >got' 'hear "sum" CR; say "sum = 42\r\ndone"; deaf 0.5'
    [[ $(cat got) == 42 ]]
}

@test "a Unix socket is a line, by its path or as unix:, and -w awaits it" {
    need socat
    data 300
    start xmodem send -w 30 -y in unix:sock
    local sender=$pid
    mkdir to
    start socat unix-listen:sock,fork 'exec:xmodem receive -yf -C to'
    ends_with 0 "$sender"
    xmodem send -y in sock
    cmp in to/in
    run -3 xmodem send in unix:none
    run -2 xmodem send in "unix:$(printf %0200d 0)"
    cp in unix:file
    xmodem send -y unix:file sock
    cmp in to/unix:file
}

@test "a program goes into gforth, which stops it at its error" {
    need gforth
    printf '%s\n' ': look' '  1 2 + ;' 'look . ( look, ok )' >good
    printf '%s\n' '1 .' 'nonsense' '2 .' >bad
    shell_board -- bash --norc -i
    xmodem run -q - "$board" <<<$'type gforth\nexpect exit'
    run -0 xmodem run - "$board" <<<$'paste --prompt ok --prompt compiled --fail Undefined good\nexpect 3'
    run -7 xmodem paste --prompt ok --prompt compiled --fail Undefined bad "$board"
    said 'bad:2:'
}

@test "an XOFF holds across steps, and stops the clock for a prompt" {
    echo a >f
    printf '%s\n' 'expect go' 'paste --xonxoff f' >script
    against 0 'xmodem run -b 9600 script' 'say "go" 0x13; quiet 0.5; say 0x11; hear "a" CR' -i 12
    plays 0 'paste -t 1 --xonxoff --prompt ok' 'until "a" CR; say 0x13; sleep 5; say 0x11; sleep 0.5; say "ok"'
}

@test "--xonxoff has a tty obey XOFF for that step only" {
    echo a >f
    printf '%s\n' 'paste --xonxoff --prompt ok f' 'type b' 'expect done' >script
    against 0 'echo $LINE >tty; xmodem run script $LINE' 'hear "a" CR; run "stty -a <$(cat tty) >during"; say "ok"
        hear "b" CR; run "stty -a <$(cat tty) >after"; say "done"'
    grep -qE '(^| )ixon' during
    grep -qe -ixon after
}

@test "--block-delay pauses between lines" {
    run -0 scene size=2000 'paste --eol keep --block-delay 1000' 'deaf 99'
    said unheard=0
    (($(result ms) > 5000))
}

@test "a capture that hears nothing says how long it waited" {
    run -7 scene size=1 'capture -w 2 --until X' 'deaf 99'
    said "no 'X' after 2 s"
    (($(result ms) < 3000))
}

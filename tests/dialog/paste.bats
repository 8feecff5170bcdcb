#!/usr/bin/env bats
# paste, for devices that speak no protocol.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper
load plays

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

@test "--xonxoff leaves IXON off, and obeys an XOFF on a tty by itself" {
    printf 'a\nb\n' >f
    against 0 'echo $LINE >tty; xmodem paste --xonxoff --prompt ok f $LINE' 'hear "a" CR
        run "stty -a <$(cat tty) >during"; say "o" 0x13 "k"; quiet 0.3; say 0x11; hear "b" CR; say "ok"'
    grep -qe -ixon during
}

@test "--block-delay pauses between lines" {
    run -0 scene size=2000 'paste --eol keep --block-delay 1000' 'deaf 99'
    said unheard=0
    (($(result ms) > 5000))
}

@test "a --fail text that the line prints as well as echoes stops the paste" {
    printf '%s\n' 'mount /data || echo "mount FAILED"' reboot >f
    local echo='"mount /data || echo \x22mount FAILED\x22\r\n"'
    plays 7 'paste --prompt #\x20 --fail FAILED' "until CR; say $echo \"mount FAILED\\r\\n# \"; quiet 20"
    said "file:1: the device printed 'FAILED'" 'the device said: mount FAILED'
    plays 7 'paste --fail FAILED' "until CR; say $echo \"mount FAILED\\r\\n# \"; deaf 20"
    plays 7 'paste --prompt #\x20 --fail FAILED' 'until CR; say "mount FAILED\r\n# "; quiet 20'
    plays 0 'paste --prompt #\x20 --fail FAILED' "until CR; say $echo \"# \"; hear \"reboot\" CR; say \"# \""
}

@test "a line that holds the prompt does not hide the real one" {
    printf '%s\n' '# ========== pins ==========' 'x = 1' >f
    plays 0 'paste --prompt ===\x20' 'until CR; say "# ========== pins ==========\r\n"; quiet 2; say "=== "
        hear "x = 1" CR; took 0 0.01; say "x = 1\r\n=== "'
    plays 0 'paste --prompt #\x20' 'until CR; say "# "; hear "x = 1" CR; took 0.5 0.6; say "# "'
}

@test "the echo may be redrawn, scrolled, slow, or ended by a bare CR" {
    local echo
    echo 'if the first thing happens then print error and go on to the rest' >f
    for echo in '"if the first thing happens then print error and go on to the rest \r\x1b[Aerror and go on to the rest\r\n"' \
        '"\r<PRINT error AND GO ON TO THE REST\r\n"' \
        '"if the first thing happens then print error"; sleep 0.4; say " and go on to the rest\r\n"' \
        '"if the first thing happens then print error and go on to the rest\r"; sleep 1'; do
        plays 0 'paste --prompt READY --fail error' "until CR; say $echo; say \"READY\""
    done
}

@test "without --prompt, a line that bash echoes twice is still an echo" {
    printf '%s\n' 'sleep 1' 'true || echo FAILED' >f
    plays 0 'paste --fail FAILED' 'until "FAILED" CR; say "sleep 1\r\ntrue || echo FAILED\r\n"; sleep 0.3
        say "# true || echo FAILED\r\n# "; deaf 9'
}

@test "a failure quotes the line that matched, however much follows it" {
    echo make >f
    against 7 'xmodem paste --prompt READY --fail rror f $LINE' \
        'hear "make" CR; say "x"*300 " Error 2: no room\r\n" "a later line\r\n"*20; deaf 1'
    said 'x Error 2: no room'
}

@test "each line of a pipe is typed as it comes" {
    mkfifo gate
    against 0 '{ printf "one\r"; cat gate; printf "\ntwo\n"; } | xmodem paste - $LINE' \
        'hear "one" CR; run ": >gate"; hear "two" CR; quiet 0.2'
}

@test "a --fail text ends a paste whose pipe is idle" {
    mkfifo pipe
    against 7 'exec 4<>pipe; echo one >&4; xmodem paste --fail error - $LINE <pipe' \
        'hear "one" CR; say "error\r\n"; deaf 1'
}

@test "a binary file earns a warning, unless its line ends are kept" {
    run -0 scene size=2000 paste 'deaf 9'
    said 'looks binary' '--eol keep'
    run -0 scene size=2000 'paste --eol keep' 'deaf 9'
    never_said binary
    printf '\005print("\303\251")\n\004' >f
    plays 0 paste 'deaf 9'
    never_said binary
}

@test "a server is given the time that its port needs, and the summary counts that" {
    run -0 scene socket=1 baud=9600 size=15000 'paste --eol keep' 'deaf 16; close'
    said 'in 16.0 s' unheard=0
    never_said handed
    run -0 scene socket=1 baud=9600 hidden=1 size=15000 'paste --eol keep' \
        'repeat 16; deaf 1; say "."; end; close'
    said 'in 16.0 s' unheard=0
}

@test "a server that never closes is left after that time, or after a silence at an unknown rate" {
    run -0 scene socket=1 baud=9600 size=15000 'paste --eol keep' 'deaf 99'
    said 'in 25.6 s' 'handed to the server'
    run -0 scene socket=1 baud=9600 hidden=1 size=15000 'paste --eol keep' 'deaf 99'
    said 'in 10.0 s' 'handed to the server'
    run -0 scene socket=1 baud=9600 hidden=1 size=15000 'paste --eol keep' 'repeat 99; deaf 1; say "."; end'
    said 'in 25.6 s'
    echo a >f
    run -0 scene socket=1 file=f 'paste --prompt ok' 'until CR; say "ok"; deaf 99'
    never_said handed
}

@test "--fail still applies while the server sends" {
    seq 3000 >f
    run -7 scene socket=1 baud=9600 hidden=1 file=f 'paste --fail error' \
        'repeat 4; deaf 3; say "."; end; say "error"; deaf 9'
}

@test "an expect after a paste allows for the server's queue, and can match at once" {
    local script=$'run paste --eol keep f\nexpect -w 2 done'
    run -0 scene socket=1 baud=9600 hidden=1 size=15000 "$script" 'deaf 17; say "done"'
    run -7 scene socket=1 baud=9600 hidden=1 size=15000 "$script" 'deaf 18; say "done"'
    run -0 scene socket=1 baud=9600 hidden=1 size=15000 "$script" 'deaf 1; say "done"; deaf 99'
    (($(result ms) < 1100))
}

@test "a device may leave before its pipe ends, unless more comes down the pipe" {
    local device='hear "reboot" CR; close' idle='until [ -e left ]; do sleep 0.05; done; sleep 0.2'
    SCRIPT=$device link '0 0' -j "exec 4<&0; { echo reboot; $idle; } | xmodem paste /dev/fd/5 5<&0 <&4" \
        'peer "$SCRIPT" /dev/null; exec <&- >&-; touch left'
    rm left
    SCRIPT=$device link '1 0' -j "exec 4<&0; { echo reboot; $idle; echo more; } | xmodem paste /dev/fd/5 5<&0 <&4" \
        'peer "$SCRIPT" /dev/null; exec <&- >&-; touch left'
    said 'the line closed'
}

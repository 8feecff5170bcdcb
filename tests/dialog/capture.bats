#!/usr/bin/env bats
# capture, for devices that speak no protocol.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid
load ../tools/helper
load plays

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

@test "a capture that hears nothing says how long it waited" {
    run -7 scene size=1 'capture -w 2 --until X' 'deaf 99'
    said "no 'X' after 2 s"
    (($(result ms) < 3000))
}

@test "a capture that hears nothing never replaces a file that has contents" {
    echo old >out
    run -4 xmodem capture out </dev/null
    said 'nothing was captured'
    [[ $(cat out) == old && ! -e out.part ]]
    : >out
    run -0 xmodem capture out </dev/null
    said 'out is empty'
    run -0 xmodem capture new </dev/null
    [[ -f new ]]
}

@test "a pty that closes is a normal end" {
    need socat
    echo old >out
    pty_pair
    local pair=$pid
    start xmodem capture -t 0 out a
    printf new >b
    await test -s out.part
    kill "$pair"
    ends_with 0 "$pid"
    [[ $(cat out) == new ]]
}

@test "output that stops at a pager earns a warning, or explains a failure" {
    local pager
    : >f
    for pager in ' --More-- ' '\x1b[7m--More--(42%)\x1b[m' '---(more)---' '<--- More --->'; do
        plays 0 'capture -c show' "until CR; say \"line 1\\r\\n$pager\"; deaf 99"
        said 'warning: the output stopped at a pager' 'terminal length 0' ore
    done
    plays 7 'capture -c show --until #' 'until CR; say "line 1\r\n --More-- "; deaf 99'
    said "' --More-- '" 'terminal length 0'
    plays 0 'capture -c show' 'until CR; say "a --More-- b\r\nrouter#"; deaf 99'
    never_said pager
}

@test "-t 0 waits for ever, and is for capture only" {
    printf ab >f
    plays 0 'capture -t 0 --until END' 'sleep 90000; say "a"; sleep 90000; say "bEND"'
    said 'file=whole kept=yes'
    run -2 xmodem send -t 0 f
    said 'for capture only'
    run -2 xmodem run -t 0 f
    run -2 xmodem capture -t 0.001 f
}

# interrupted SIGNAL STATUS COMMAND...: the device prints "new" first.
interrupted() {
    echo old >out
    rm -f out.part
    start "${@:3}" a
    printf new >b
    await test -s out.part
    kill "-$1" "$pid"
    ends_with "$2" "$pid"
}

@test "with -t 0, Ctrl-C stores the file, unless an end was named" {
    need socat
    pty_pair
    interrupted INT 130 xmodem capture -t 0 out
    [[ $(cat out) == new && ! -e out.part ]]
    interrupted TERM 143 xmodem capture -t 0 out
    [[ $(cat out) == old && $(cat out.part) == new ]]
    interrupted INT 130 xmodem capture -t 0 --until END out
    [[ $(cat out) == old ]]
    printf '%s\n' 'capture -t 0 out' 'capture later' >script
    interrupted INT 130 xmodem run script
    [[ $(cat out) == new && ! -e later && ! -e later.part ]]
}

@test "a new file that gets the old one's name and inode number is not overwritten" {
    need socat
    local inode n
    echo old >out
    inode=$(stat -c %i out)
    pty_pair
    start xmodem capture -w 60 -t 60 --until END out a
    printf new >b
    await test -s out.part
    rm out
    for n in $(seq 200); do
        echo precious >"try$n"
        [[ $(stat -c %i "try$n") != "$inode" ]] || break
    done
    mv "try$n" out
    printf END >b
    ends_with 3 "$pid"
    [[ $(cat out) == precious && $(cat out.part) == new ]]
}

@test "none of a stale cancel is captured" {
    need socat
    pty_pair
    exec 4<>a
    printf '\030\030\030\030\030\030\030\030\b\b\b\b\b\b\b\bhello.' >b
    await read -r -t 0 <&4
    xmodem capture --until . out a
    [[ $(cat out) == hello ]]
}

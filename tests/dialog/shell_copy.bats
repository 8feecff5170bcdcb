#!/usr/bin/env bats
# The script shell-copy, against real shells on a paced line.
# shellcheck disable=SC2154 # the helpers set $board
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need busybox
    PATH=$ROOT/src/examples:$PATH
    data 2000
}

# board SHELL [wire's options]
board() {
    local shell='bash --norc -i'
    [[ $1 == bash ]] || shell='busybox sh -i'
    stop_all
    # shellcheck disable=SC2046,SC2086
    shell_board -b 921600 "${@:2}" -- $(as_user) $shell
}

@test "put, put-printf and get, with bash and with busybox" {
    local shell action
    for shell in bash busybox; do
        board $shell
        for action in put put-printf; do
            echo old >board/f
            shell-copy $action in f "$board"
            cmp in board/f
        done
        shell-copy get back f "$board"
        cmp in back
        run -1 shell-copy get back absent "$board"
        cmp in back
        rm back
        run -3 shell-copy get board f "$board"
    done
}

@test "with no base64 a put fails, leaves the old file, and runs no data" {
    printf 'touch ran\n%.0s' {1..50} >in
    board bash
    echo old >board/f
    xmodem run -q - "$board" <<<$'type \'base64() { return 127; }\'\nexpect \'\\r\\n\''
    run -7 shell-copy put in f "$board"
    [[ $(cat board/f) == old && $(ls board) == $'f\nf.part' ]]
    run -1 shell-copy get in f "$board"
    shell-copy put-printf in f "$board"
    cmp in board/f
}

# The relay turns one byte that is typed into another.
damaged() {
    rm -f relay
    printf '%s\n' "{ dd bs=1 count=$1; dd bs=1 count=1 >/dev/null; printf '$2'; cat; } 2>/dev/null >'$board' &" \
        "exec cat '$board'" >relay.sh
    sed -i '1s/ &$/ <\&4 \&/; 1i exec 4<\&0' relay.sh
    start socat unix-listen:relay 'exec:sh relay.sh'
    run shell-copy put in f unix:relay -w 1 -t 0.2
}

@test "one damaged byte gives a failure that keeps the old file, or the right file" {
    local shell byte at failures=0
    need socat
    for shell in bash busybox; do
        for byte in x '\003' '\004' '\023' '\n'; do
            for at in 700 ${LONG:+5 30 60 90 110 2900 2930 2960}; do
                board $shell
                rm -f board/*
                echo old >board/f
                damaged "$at" "$byte"
                cmp -s in board/f || [[ $status != 0 && $(cat board/f) == old ]]
                failures=$((failures + (status != 0)))
            done
        done
    done
    ((failures > 5))
}

@test "a kernel message in a get gives a failure, or the right file" {
    board bash
    cp in board/f
    xmodem run -q - "$board" <<'END'
type 'base64() { command base64 "$@" | sed "3s/^.../&[ 1.0] eth0: up\\n/"; }; echo OK:$?'
expect OK:0
END
    run -1 shell-copy get back f "$board"
    [[ ! -e back ]]
}

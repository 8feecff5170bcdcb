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
    [[ $(cat board/f) == old && $(ls board) == f ]]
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
            for at in 1300 ${LONG:+5 30 60 150 300 450 600 650 690 3500 3530}; do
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

mode_of() {
    stat -c %a "$1"
}

@test "put keeps a mode and a link, and touches no other file" {
    local shell
    for shell in bash busybox; do
        board $shell
        rm -rf board/*
        mkdir board/real
        echo old >board/real/key
        echo unrelated | tee board/link.part >board/real/key.part
        chmod 600 board/real/key
        ln -s real/key board/link
        shell-copy put in link "$board"
        cmp in board/real/key
        [[ -L board/link && $(mode_of board/real/key) == 600 ]]
        [[ $(cat board/link.part board/real/key.part) == $'unrelated\nunrelated' ]]
        [[ $(find board -mindepth 1 | wc -l) == 5 ]]
        : >empty
        shell-copy put empty new "$board"
        [[ -f board/new && ! -s board/new ]]
    done
}

@test "put refuses a FIFO, a device, a folder and a missing folder on the board" {
    local name
    board busybox
    mkfifo board/fifo
    ln -s /dev/null board/device
    mkdir board/folder
    for name in fifo device folder; do
        run -7 shell-copy put in $name "$board"
        said 'not a regular file'
    done
    run -7 shell-copy put in absent/f "$board"
    never_said 'after 60 s'
    [[ -p board/fifo && -c board/device && $(find board -mindepth 1 | wc -l) == 3 ]]
}

@test "get keeps a mode and a link, and refuses a FIFO before it touches the board" {
    board bash
    cp in board/f
    mkdir keys
    echo old >keys/key
    chmod 600 keys/key
    ln -s key keys/link
    shell-copy get keys/link f "$board"
    cmp in keys/key
    [[ -L keys/link && $(mode_of keys/key) == 600 && $(ls keys) == $'key\nlink' ]]
    run -1 shell-copy get keys/link absent "$board"
    [[ $(ls keys) == $'key\nlink' ]]
    mkfifo fifo
    run -3 shell-copy get fifo f /dev/ttyUSB99
    said 'fifo: not a regular file'
}

@test "a local file that cannot be read is refused before the board is touched" {
    local action
    chmod 0 in
    for action in put put-printf; do
        # shellcheck disable=SC2046
        run -3 $(as_user) shell-copy $action in f /dev/ttyUSB99
        said 'in: cannot read it'
    done
}

# Makes ./tools hold what macOS has: md5, and a base64 with long lines and -D.
like_macos() {
    local tool
    mkdir tools
    for tool in xmodem cat chmod cp fold grep mkdir mktemp mv od readlink rm sed tail tr; do
        ln -s "$(command -v $tool)" tools
    done
    printf '%s\n' '#!/bin/sh' "$(command -v md5sum) | sed 's/ .*//'" >tools/md5
    printf '%s\n' '#!/bin/sh' "case \$1 in -D) exec $(command -v base64) -d ;; -*) exit 64 ;; esac" \
        "$(command -v base64) -w 0; echo" >tools/base64
    chmod +x tools/md5 tools/base64
}

@test "the tools of macOS will do, and a missing one is named before the board is touched" {
    local script=$ROOT/src/examples/shell-copy
    like_macos
    data 9000
    board bash
    env PATH="$PWD/tools" "$script" put in f "$board"
    cmp in board/f
    env PATH="$PWD/tools" "$script" get back f "$board"
    cmp in back
    rm tools/md5
    run -3 env PATH="$PWD/tools" "$script" put in f /dev/ttyUSB99
    said 'neither md5sum nor md5'
}

@test "behind a slow server, the wait for the board's verdict allows for the queue" {
    need socat
    data 20000
    board bash -b 57600
    port=$(free_port)
    start socat "tcp-listen:$port,bind=127.0.0.1,reuseaddr" "$board"
    await listening "$port"
    run -0 shell-copy put in f "tcp:127.0.0.1:$port" -w 3 -t 1 --progress
    said '% [' 'of 26.7 KiB'
    cmp in board/f
}

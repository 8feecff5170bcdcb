#!/usr/bin/env bats
# Real shells behind a receiver that is killed. Each line of the file that a
# shell runs adds one line to board/ran.
# shellcheck disable=SC2016 # the board's shell expands these
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

GONE='a console read part of the file and may have run it; press Ctrl-C there'
# A line has 32 bytes, so that a 1K block holds 32 of them.
BLOCK_LINES=32

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need rz dash setsid setpriv
    seq -f 'echo this is line %07g >>ran' 20000 >script
}

# confined_board SHELL...: the shell will run whatever it reads of the file, so
# it gets an empty folder, no PATH, no history and, under root, no privileges.
confined_board() {
    local user=()
    [[ $(id -u) != 0 ]] || user=(setpriv --reuid=65534 --regid=65534 --clear-groups)
    mkdir -m 777 board
    shell_board -b 460800 -- "${user[@]}" env -i "'PS1=board# '" TERM=xterm PATH=/nonexistent \
        HISTFILE= HISTSIZE=0 "$(command -v "$1")" "${@:2}"
}

has_stored_some() {
    [[ -n $(find board -name script -size +8k) ]]
}

# kill_receiver 'RECEIVER' 'THEN' OPTIONS...: sends the script, kills the receiver
# in the middle, and leaves our messages in $output. The shell then runs THEN.
kill_receiver() {
    start xmodem send -t 4 --retries 3 "${@:3}" \
        -c "/bin/sh -c 'echo \$\$ >pid; exec $1' 2>/dev/null; $2" script "$board" 2>log
    await has_stored_some
    kill -KILL "$(cat board/pid)"
    ends_with 1 "$pid"
    run cat log
}

lines_run() {
    if [[ -e board/ran ]]; then wc -l <board/ran; else echo 0; fi
}

@test "bash behind rb runs one block at most" {
    confined_board bash --norc
    kill_receiver "$(command -v rb)" : -y
    said 'the device is echoing the file' "$GONE" 'the device said:'
    never_said --echo
    (($(lines_run) <= BLOCK_LINES))
}

@test "dash behind rb runs one block at most" {
    confined_board dash
    kill_receiver "$(command -v rb)" "$(command -v stty) sane" -y
    said 'press Ctrl-C there'
    (($(lines_run) <= 2 * BLOCK_LINES))
}

@test "dash on a tty that rb left raw echoes nothing, but its prompts stop the resends" {
    confined_board dash
    kill_receiver "$(command -v rb)" : -y
    said 'press Ctrl-C there'
    (($(lines_run) <= BLOCK_LINES))
}

@test "bash behind rz runs nothing" {
    confined_board bash --norc
    kill_receiver "$(command -v rz)" : -z
    (($(lines_run) == 0))
}

@test "dash behind rz runs nothing" {
    confined_board dash
    kill_receiver "$(command -v rz)" "$(command -v stty) sane" -z
    (($(lines_run) == 0))
}

@test "after send -z has found no rz, the next command works" {
    local shell
    for shell in dash 'bash --norc'; do
        # shellcheck disable=SC2086 # the shell and its option
        confined_board $shell
        run -4 xmodem send -z script "$board"
        said 'has no rz'
        xmodem run -q - "$board" <<<"type 'echo \$((6 * 7))'
            expect -w 30 --fail 'not found' 42"
        stop_all
        rm -r board
    done
}

#!/usr/bin/env bats
# Inside real terminal programs, with tmux typing at them. The recipes are those
# of xmodem(1).
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need tmux
    data 16384
    export HOME=$PWD SCREENDIR=$PWD/screens TERM=xterm
    unset TMUX
}

teardown() {
    screen_text || :
    [[ ! -d screens ]] || screen -X quit || :
    tmux -S socket kill-server || :
    stop_all
}

window() {
    tmux -S socket -f /dev/null new-session -d -x "$1" -y 24 "$2" 3>&-
}

screen_text() {
    tmux -S socket capture-pane -p
}

shows() {
    [[ $(screen_text) =~ $1 ]]
}

keys() {
    tmux -S socket send-keys "$@"
}

# A paced line with ./port at one end. The device at the other takes a file,
# sends it back, and then greets the user and records the answer.
device() {
    start wire -b 115200 'ln -s $LINE port; until [ -e done ]; do sleep 0.1; done' '
        until [ -e sending ]; do sleep 0.05; done; xmodem receive -q --crc got $LINE
        until [ -e receiving ]; do sleep 0.05; done; xmodem send -qk got $LINE
        until [ -e talking ]; do sleep 0.05; done
        peer "say \"still there?\"; until \"yes\"" /dev/null $LINE; touch done'
    await test -e port
    port=$(readlink port)
}

# The bar is up, with all its fields on one row.
progress_is_visible() {
    touch sending
    await shows 'in +[0-9]+% \[[# ]+\][^|]* left'
}

# The file is back, and the terminal has the line again.
all_went_well() {
    await cmp -s in back
    touch talking
    await shows 'still there\?'
    keys yes
    ends_with 0 "$pid"
    cmp in got
}

# Prints the commands of the recipe for tio, for the files that `device` uses.
tio_commands() {
    recipe tio 1 | sed 's/fw.bin/in/; s/dump.bin/back/'
}

@test "tio" {
    tio --help 2>/dev/null | grep -q -e --exec || skip 'this needs tio 3.2 or later'
    device
    window 80 "tio -b 115200 $port"
    await shows Connected
    keys C-t R
    await shows 'Enter command'
    keys "$(tio_commands | sed -n 1p)" Enter
    touch sending
    await shows 'exited with status 0'
    keys C-t R
    await shows 'status 0.*Enter command'
    keys "$(tio_commands | sed -n 2p)" Enter
    touch receiving
    await shows 'status 0.*status 0'
    all_went_well
}

@test "the recipe for tio works with the descriptors that tio gives" {
    device
    touch sending receiving
    tio_commands >commands
    window 80 "sh -e commands 1<>$port 2>&1; sleep 600"
    await shows 'sent in.*received back'
    cmp in back
}

@test "picocom" {
    need picocom
    device
    window 80 "picocom -b 115200 --send-cmd 'xmodem send -k' --receive-cmd 'xmodem receive' $port"
    await shows 'Terminal ready'
    keys C-a C-s
    await shows 'file:'
    keys in Enter
    progress_is_visible
    await shows 'exit status: 0'
    keys C-a C-r
    await shows 'status: 0.*file:'
    touch receiving
    keys back Enter
    await shows 'received back.*exit status: 0'
    all_went_well
}

@test "minicom, through the sx and rx links" {
    need minicom
    link_names
    device
    printf 'pu %s\n' 'pname1 YUNYNxmodem' "pprog1 $PWD/bin/sx -vv" 'pname2 YDNYNxmodem' \
        "pprog2 $PWD/bin/rx -vv" 'rtscts No' 'fselw No' >.minirc.dfl
    window 80 "minicom -o -D $port"
    await shows 'Welcome to minicom'
    keys C-a s
    await shows xmodem
    keys Enter
    await shows 'file'
    keys in Enter
    progress_is_visible
    await shows 'sent in.*READY'
    keys Enter
    await eval '! shows READY'
    keys C-a r
    await shows xmodem
    keys Enter
    await shows 'file'
    touch receiving
    keys back Enter
    await shows READY
    keys Enter
    await eval '! shows READY'
    all_went_well
}

# screen may drop a command's last words, so its tests cannot await a summary.
screen_command_ended() {
    local session
    session=$(ls screens) # PID.TTY.HOST
    ! grep -qs "(xmodem) . ${session%%.*} " /proc/[0-9]*/stat
}

@test "screen" {
    need screen
    device
    window 80 "screen -c /dev/null $port 115200"
    await eval 'screen -Q title >/dev/null'
    keys C-a : 'exec !! xmodem send -k in' Enter
    progress_is_visible
    await screen_command_ended
    touch receiving
    keys C-a : 'exec !! xmodem receive back' Enter
    await test -e back
    await screen_command_ended
    all_went_well
}

# A device that runs this ZMODEM command in ./far, for the terminal to notice.
zmodem_device() {
    link_names
    mkdir far
    start wire -b 115200 'ln -s $LINE port; until [ -e done ]; do sleep 0.1; done' "
        until [ -e starting ]; do sleep 0.05; done; cd far && $1 <>\$LINE >&0 && touch ../ended"
    await test -e port
    port=$(readlink port)
}

zmodem_ended() {
    await test -e ended
    touch 'done'
    ends_with 0 "$pid"
}

# With its own commands for ZMODEM, which find our sz and rz.
catching_screen() {
    printf '%s\n' 'zmodem catch' 'msgwait 0' >screenrc
    window 80 "PATH=$PWD/bin:\$PATH screen -c screenrc $port 115200"
    await eval 'screen -Q title >/dev/null'
    touch starting
}

@test "minicom starts rz by itself" {
    need minicom
    zmodem_device '../bin/sz -q back'
    cp in far/back
    printf 'pu %s\n' "pprog4 $PWD/bin/rz -vv -b -E" 'rtscts No' >.minirc.dfl
    window 80 "minicom -o -D $port"
    await shows 'Welcome to minicom'
    touch starting
    await shows 'received back.*READY'
    zmodem_ended
    cmp in back
}

@test "screen offers to start rz" {
    need screen
    zmodem_device '../bin/sz -q back'
    cp in far/back
    catching_screen
    await shows '!!! rz'
    keys Enter
    zmodem_ended
    cmp in back
}

@test "screen offers to start sz" {
    need screen
    zmodem_device '../bin/rz -q'
    catching_screen
    await shows '!!! sz'
    keys in Enter
    zmodem_ended
    cmp in far/in
}

@test "the progress line fits 80 columns and 40, and leaves only the summary" {
    local columns name=a-firmware-image-with-a-long-name.bin
    mv in $name
    for columns in 80 40; do
        window $columns "wire -b 57600 -n 5000 'xmodem send -k $name \$LINE' \
            'xmodem receive -q out \$LINE' >/dev/null; cat"
        await shows 'a-firm[^ ]* +[0-9]+%.* left'
        await shows 'sent a-firm'
        run ! shows %
        shows 'waiting for an XMODEM receiver'
        tmux -S socket kill-server
        await eval '! tmux -S socket has-session'
    done
}

@test "typed at a shell with no LINE, it gives way to ^C and the terminal works" {
    local command
    for command in 'send in' 'receive out'; do
        window 80 "tty >tty; xmodem $command; echo status \$?; cat"
        await test -s tty
        await eval 'stty -a <"$(cat tty)" | grep -q -e -icanon'
        await shows 'on this terminal'
        keys C-c
        await shows 'cancelled from this terminal.*no LINE was named.*status 5'
        [[ $(stty -a <"$(cat tty)") == *' icanon'* ]]
        tmux -S socket kill-server
        await eval '! tmux -S socket has-session'
        rm tty
    done
}

@test "while it waits, the device's last line is in view" {
    window 80 "wire -i 2 'xmodem send in \$LINE' \
        'peer \"say \\\"Unknown command\\\" CR LF \\\"=> \\\"; deaf 60\"'"
    await shows '\| Unknown command \| =>'
    run ! shows 'no receiver'
}

@test "picocom, with YMODEM and ZMODEM as xmodem(1) has them" {
    local option
    need picocom socat
    mkdir far
    for option in -y -z; do
        pty_pair
        window 80 "$(recipe picocom 1 | grep -A 1 "send $option" | sed 's|/dev/ttyUSB0|a|')"
        await shows 'Terminal ready'
        keys C-a C-s
        await shows 'file:'
        keys in Enter
        xmodem receive -f $option -C far b
        await shows 'exit status: 0'
        keys C-a C-r
        await shows 'status: 0.*file:'
        keys Enter
        xmodem send $option --name "back$option" far/in b
        cmp in "back$option"
        tmux -S socket kill-server
        await eval '! tmux -S socket has-session 2>/dev/null'
        stop_all
    done
}

@test "minicom, with YMODEM as xmodem(1) has it" {
    need minicom socat
    link_names
    mkdir far
    pty_pair
    printf 'pu %s\n' 'pname1 YUNYNymodem' 'rtscts No' 'fselw No' \
        "pprog1 $PWD/bin/$(recipe minicom 1 | awk '$1 == "ymodem" { print $2, $3 }')" >.minirc.dfl
    window 80 "minicom -o -D $(readlink a)"
    await shows 'Welcome to minicom'
    keys C-a s
    await shows ymodem
    keys Enter
    await shows 'file'
    keys in Enter
    xmodem receive -y -C far b
    cmp in far/in
}

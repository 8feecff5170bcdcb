#!/usr/bin/env bats
# In the place of lrzsz, which gets sockets: on a pty it loses its last ACK.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $port
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need sx rx sb rb
    link_names
}

# both STATUS SEND RECEIVE: the same command lines through each program, which
# must leave the same files. The receiver runs in a copy of ./seed.
both() {
    local who
    mkdir -p seed
    for who in theirs ours; do
        rm -rf $who && cp -R seed $who
        [[ $who == theirs ]] || local PATH=$PWD/bin:$PATH
        link "$1" -i 12 "$2" "cd $who && $3"
    done
    diff -r theirs ours
}

@test "XMODEM" {
    data 1300
    both '0 0' 'sx in' 'rx out'
    both '0 0' 'sx -kbq -O in' 'rx --with -b -t 50 out'
    both '0 0' 'sb -X -8 -e -L 64 -w 512 in' 'rb --xmodem -e -r out'
    both '0 0' 'sx in in' 'rx one && rx two'
    printf 'one\ntwo\n' >in
    both '0 0' 'sx -a in' 'rx -a out'
    both '0 0' 'sx - <in' 'rx out'
}

@test "the defaults are the checksum and 128-byte blocks" {
    data 1300
    against 0 'bin/rx out' 'hear NAK; format 128 sum; give 1 1; say EOT; hear NAK; say EOT' -i 12
    against 128 'bin/sb in' 'say C; until "in\0"; deaf 0.1; say ACK C; hear #1; say CANCEL' -i 12
}

@test "YMODEM" {
    data 1300 file
    data 5 UPPER
    both '0 0' 'sb -k file UPPER' rb
    both '0 0' 'sx --ymodem file' 'rx --ymodem'
    both '0 0' 'sb file' 'rb -D'
    both '0 0' 'cp file gone; sb -u gone && test ! -e gone' 'rb && touch -c gone'
    both '1 0' 'sb absent file' rb
}

@test "files that already exist" {
    local option
    data 1300 file
    mkdir seed && echo old >seed/file
    for option in -y -E -+; do
        both '0 0' 'sb file' "rb $option"
    done
    # lrzsz's rb cancels here, and may then crash.
    both '128 (128|134)' 'sb file' 'rb -p'
    both '128 (128|134)' 'sb file' rb
    said 'already exists; -y would'
    [[ ${lines[-1]} == '128 128 '* ]]
    both '0 0' 'sx file' 'rx file'
}

@test "names in capitals, from a system without modes" {
    local option
    echo text >DOS.TXT
    for option in '' -u; do
        both '0 0' "$(command -v sb) -a DOS.TXT" "rb -a $option"
        echo ours/* >>names
    done
    [[ $(cat names) == $'ours/dos.txt\nours/DOS.TXT' ]]
}

@test "statuses" {
    local row program
    data 1
    for row in 2:sx 2:'sx -Q in' 2:'rx a b' 2:'rb x' 2:'sx -t 5 in' 128:'sx absent' \
        128:'sb absent' 128:'sx .' 128:'sx in' 128:'rx out' 0:'sx --version' 0:'rb --help'; do
        for program in '' bin/; do
            run "-${row%%:*}" sh -c "$program${row#*:} </dev/null"
        done
    done
}

@test "-f, -2, --delay-startup and a leading l" {
    mkdir folder
    data 5 folder/f
    against 128 'bin/sb -f --delay-startup 1 folder/f' 'say C; until "folder/f\0"; say CANCEL' -i 12
    against 128 'ln -s $LINE tty; bin/lsx -2 folder/f <>tty >&0' \
        'say C; until SOH; run "stty -a <tty | grep -q \" cstopb\""; say CANCEL'
}

@test "rb -y takes the sender's mode, and -E says where the file went" {
    data 5 file
    chmod 751 file
    mkdir seed && echo old >seed/file
    both '0 0' 'sb file' 'umask 022; rb -y'
    [[ $(stat -c %a ours/file) == "$(stat -c %a theirs/file)" ]]
    both '0 0' 'sb file' 'rb -E'
    said 'received file.0'
}

@test "--tcp-client" {
    local host
    need socat
    data 100
    for host in 127.0.0.1 '<127.0.0.1>'; do
        serve 'say C; take 1 1; hear EOT; say ACK'
        bin/sx --tcp-client "$host:$port" in
        ends_with 0 "$pid"
    done
}

@test "-u deletes nothing unless the end was confirmed" {
    data 5
    against 128 'bin/sx -u in' 'say C; take 1 1; hear EOT; close' -i 12
    [[ -e in ]]
}

@test "a command is not sent, and rz takes no name" {
    local command
    data 1
    for command in 'sx -c ls' 'sz -c ls' 'rz in'; do
        run -2 sh -c "bin/$command </dev/null"
        said "${command%% *}: "
    done
}

#!/usr/bin/env bats
# Against lrzsz, and in its place. It gets sockets: on a pty it loses its last ACK.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $port
load helper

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

@test "to rx, in every mode" {
    local mode size
    for mode in : :-c -k: -k:-c '--block 1024:-c'; do
        for size in 0 1153 33000; do
            data $size
            link '0 0' -i 2 "xmodem send ${mode%:*} in \$LINE" "rx ${mode#*:} out"
            padded in out
        done
    done
}

@test "from sx, in every mode" {
    local mode size
    for mode in : :--checksum -k: -k:--checksum; do
        for size in 0 1 128 1024 1153 263300; do
            data $size
            link '0 0' -i 1 "sx ${mode%:*} in" "xmodem receive ${mode#*:} out \$LINE"
            padded in out
        done
    done
}

@test "sx that starts late finds queued prompts" {
    data 1000
    link '0 0' -i 2 -w 6200 'xmodem receive out $LINE' 'sx in'
    padded in out
}

@test "text, both ways" {
    printf 'one\ntwo\n' >in
    link '0 0' -i 12 'xmodem send -a in' 'rx -a out'
    cmp in out
    link '0 0' -i 12 'sx -a in' 'xmodem receive -a back'
    cmp in back
}

@test "batches, both ways, and streamed from sb" {
    local pair
    mkdir from
    data 0 from/empty
    data 1024 'from/Two Words'
    data 40000 from/large
    touch -t 200102030405 from/*
    for pair in 'xmodem send -y:rb' 'xmodem send -y --block 128:rb' 'sb:xmodem receive -y' \
        'sb -k:xmodem receive -y' 'sb -f:xmodem receive -y' 'sb -k:xmodem receive -g'; do
        rm -rf to && mkdir to
        link '0 0' -i 12 "${pair%:*} from/*" "cd to && ${pair#*:}"
        diff -r from to
        [[ $(stat -c %Y to/large) == "$(stat -c %Y from/large)" ]]
    done
}

@test "in its place: XMODEM" {
    data 1300
    both '0 0' 'sx in' 'rx out'
    both '0 0' 'sx -kbq -O in' 'rx --with -b -t 50 out'
    both '0 0' 'sb -X -8 -e -L 64 -w 512 in' 'rb --xmodem -e -r out'
    both '0 0' 'sx in in' 'rx one && rx two'
    printf 'one\ntwo\n' >in
    both '0 0' 'sx -a in' 'rx -a out'
    both '0 0' 'sx - <in' 'rx out'
}

@test "in its place: the defaults are the checksum and 128-byte blocks" {
    data 1300
    against 0 'bin/rx out' 'hear NAK; format 128 sum; give 1 1; say EOT; hear NAK; say EOT' -i 12
    against 128 'bin/sb in' 'say C; until "in\0"; deaf 0.1; say ACK C; hear #1; say CANCEL' -i 12
}

@test "in its place: YMODEM" {
    data 1300 file
    data 5 UPPER
    both '0 0' 'sb -k file UPPER' rb
    both '0 0' 'sx --ymodem file' 'rx --ymodem'
    both '0 0' 'sb file' 'rb -D'
    both '0 0' 'cp file gone; sb -u gone && test ! -e gone' 'rb && touch -c gone'
    both '1 0' 'sb absent file' rb
}

@test "in its place: files that already exist" {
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

@test "in its place: names in capitals, from a system without modes" {
    local option
    echo text >DOS.TXT
    for option in '' -u; do
        both '0 0' "$(command -v sb) -a DOS.TXT" "rb -a $option"
        echo ours/* >>names
    done
    [[ $(cat names) == $'ours/dos.txt\nours/DOS.TXT' ]]
}

@test "in its place: statuses" {
    local row program
    data 1
    for row in 2:sx 2:'sx -Q in' 2:'rx a b' 2:'rb x' 2:'sx -t 5 in' 128:'sx absent' \
        128:'sb absent' 128:'sx .' 128:'sx in' 128:'rx out' 0:'sx --version' 0:'rb --help'; do
        for program in '' bin/; do
            run "-${row%%:*}" sh -c "$program${row#*:} </dev/null"
        done
    done
}

@test "in its place: -f, -2, --delay-startup and a leading l" {
    mkdir folder
    data 5 folder/f
    against 128 'bin/sb -f --delay-startup 1 folder/f' 'say C; until "folder/f\0"; say CANCEL' -i 12
    against 128 'ln -s $LINE tty; bin/lsx -2 folder/f <>tty >&0' \
        'say C; until SOH; run "stty -a <tty | grep -q \" cstopb\""; say CANCEL'
}

@test "in its place: rb -y takes the sender's mode, and -E says where the file went" {
    data 5 file
    chmod 751 file
    mkdir seed && echo old >seed/file
    both '0 0' 'sb file' 'umask 022; rb -y'
    [[ $(stat -c %a ours/file) == "$(stat -c %a theirs/file)" ]]
    both '0 0' 'sb file' 'rb -E'
    said 'received file.0'
}

@test "in its place: --tcp-client" {
    local host
    need socat
    data 100
    for host in 127.0.0.1 '<127.0.0.1>'; do
        serve 'say C; take 1 1; hear EOT; say ACK'
        bin/sx --tcp-client "$host:$port" in
        ends_with 0 "$pid"
    done
}

@test "in its place: -u deletes nothing unless the end was confirmed" {
    data 5
    against 128 'bin/sx -u in' 'say C; take 1 1; hear EOT; close' -i 12
    [[ -e in ]]
}

@test "in its place: a command is not sent, and rz takes no name" {
    local command
    data 1
    for command in 'sx -c ls' 'sz -c ls' 'rz in'; do
        run -2 sh -c "bin/$command </dev/null"
        said "${command%% *}: "
    done
}

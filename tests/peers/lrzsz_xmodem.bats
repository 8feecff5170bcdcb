#!/usr/bin/env bats
# Against lrzsz. It gets sockets: on a pty it loses its last ACK.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need sx rx sb rb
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

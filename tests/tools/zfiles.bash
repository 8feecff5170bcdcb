# shellcheck shell=bash
# Sets up a folder of real files for the ZMODEM tests, and defines ways to send
# it. The line is a socket, because on a pty lrzsz loses its last bytes.

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    umask 022
    link_names
    mkdir from to
    data 0 from/empty
    data 1024 'from/Two Words'
    data 70001 from/large
    # This file holds every byte value, and then the sequences that ZMODEM, ssh
    # and Telenet would act on if they were not escaped.
    printf %b "$(printf '\\x%02x' {0..255})" '\r~.\n~.\r@\r**\x18B00\x18\x18\x18\x18\x18' >from/bytes
    chmod 751 from/large
    touch -t 200102030405 from/*
}

# Prints the name, modification time and mode of each file in the folder $1.
facts() {
    (cd "$1" && stat -c '%n %Y %a' -- *)
}

# batch SEND RECEIVE [wire's options]: runs the two commands, and checks that
# all of ./from reaches an empty ./to.
batch() {
    echo "$1 | $2"
    rm -rf to && mkdir to
    link '0 0' -i 12 "${@:3}" "cd from && $1" "cd to && $2"
    diff -r from to
    diff <(facts from) <(facts to)
}

# recorded SEND RECEIVE: works like batch, and saves the sender's bytes in
# ./sent.
recorded() {
    batch "{ $1 || touch ../failed; } | tee ../sent" "$2"
    [[ ! -e failed ]]
}

# Prints how many bytes of ./sent are in $1, which is a set for tr(1).
count_sent() {
    tr -cd "$1" <sent | wc -c
}

# one STATUSES SEND RECEIVE: sends from/large to ./to without emptying ./to
# first, checks both statuses, and saves the sender's bytes in ./sent.
one() {
    link "0 ${1#* }" -i 12 "{ $2 from/large; echo \$? >status; } | tee sent" "cd to && $3"
    [[ $(cat status) == "${1% *}" ]]
}

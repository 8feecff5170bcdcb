# shellcheck shell=bash
# What the tests of ZMODEM with real files share: a folder to send, and ways to
# send it. The line is a socket, since on a pty lrzsz loses its last bytes.

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    umask 022
    link_names
    mkdir from to
    data 0 from/empty
    data 1024 'from/Two Words'
    data 70001 from/large
    # Every value, then what ZMODEM, ssh and Telenet would act on if it went bare.
    printf %b "$(printf '\\x%02x' {0..255})" '\r~.\n~.\r@\r**\x18B00\x18\x18\x18\x18\x18' >from/bytes
    chmod 751 from/large
    touch -t 200102030405 from/*
}

facts() {
    (cd "$1" && stat -c '%n %Y %a' -- *)
}

# batch SEND RECEIVE [wire's options]: all of ./from must reach an empty ./to.
batch() {
    echo "$1 | $2"
    rm -rf to && mkdir to
    link '0 0' -i 12 "${@:3}" "cd from && $1" "cd to && $2"
    diff -r from to
    diff <(facts from) <(facts to)
}

# The same, leaving what the sender wrote in ./sent.
recorded() {
    batch "{ $1 || touch ../failed; } | tee ../sent" "$2"
    [[ ! -e failed ]]
}

# How many bytes of ./sent are in this set.
count_sent() {
    tr -cd "$1" <sent | wc -c
}

# one STATUSES SEND RECEIVE: offers from/large to ./to as it is, and records it.
one() {
    link "0 ${1#* }" -i 12 "{ $2 from/large; echo \$? >status; } | tee sent" "cd to && $3"
    [[ $(cat status) == "${1% *}" ]]
}

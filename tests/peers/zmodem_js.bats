#!/usr/bin/env bats
# Against zmodem.js, which is inside most terminals that run in a browser. It
# fails on any header that it does not expect.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    export NODE_PATH=${ZMODEM_JS:-$ROOT/build/npm}/node_modules
    # Only the long run is sure to come after the package is installed.
    [[ -n ${LONG-} ]] || unset CI
    need node "$NODE_PATH/zmodem.js"
    terminal="node '$ROOT/tests/tools/peer/terminal.js'"
    link_names
    mkdir from to
    data 0 from/empty
    data 8192 'from/Two Words'
    data 300001 from/large
    touch -t 200102030405 from/*
}

all_arrived() {
    diff -r from to
    [[ $(stat -c %Y to/large) == "$(stat -c %Y from/large)" ]]
    rm to/*
}

@test "a download" {
    local command
    for command in 'xmodem send -z' 'xmodem send -z --escape' bin/sz 'bin/sz -be'; do
        link '0 0' -i 2 "$command from/* <>\$LINE >&0" "cd to && $terminal"
        all_arrived
    done
}

@test "an upload" {
    local command
    for command in 'xmodem receive -z' 'xmodem receive -z --escape' ../bin/rz '../bin/rz -bey'; do
        link '0 0' -i 2 "cd to && $command <>\$LINE >&0" "$terminal from/*"
        all_arrived
    done
}

@test "a file is turned down at either end, and the rest go on" {
    echo old >to/empty
    link '5 0' -i 12 'xmodem send -z from/*' "cd to && $terminal"
    diff -r -x empty from to
    rm to/large
    link '3 0' -i 12 'xmodem receive -z -C to' "$terminal from/*"
    diff -r -x empty from to
    [[ $(cat to/empty) == old ]]
}

@test "a person may stay at the dialog for longer than the timeout" {
    long_only
    link '0 0' -i 12 'bin/sz from/*' "cd to && THINK=12 $terminal"
    all_arrived
    link '0 0' -i 12 'cd to && ../bin/rz' "THINK=12 $terminal from/*"
    all_arrived
}

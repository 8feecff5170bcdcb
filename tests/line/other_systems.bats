#!/usr/bin/env bats
# Habits of other systems, which a preloaded library acts out on Linux.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    plain_build_only
    cc -D_GNU_SOURCE -shared -fPIC -o shim.so "$ROOT/tests/tools/shim/other_systems.c" -ldl
    data 300
}

@test "a port whose settings come back without IGNBRK and CREAD is used" {
    against 0 'LD_PRELOAD=./shim.so xmodem send in $LINE' "say C; take 1 3; $TAKE_EOT"
}

@test "when all pipes have inode 0, a pipe on standard error is not taken for the line" {
    local send='printf "hello\r\n" | LD_PRELOAD=./shim.so xmodem send -v in'
    run sh -c "{ $send | cat >line; } 2>&1 | cat"
    said 'waiting for an XMODEM receiver'
    run sh -c "$send 2>&1 | cat"
    never_said 'waiting for'
}

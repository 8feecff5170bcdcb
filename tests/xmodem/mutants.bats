#!/usr/bin/env bats
# The sweeps are only worth something if they can fail.
load ../tools/helper

@test "without any one of its safety rules, the core fails a sweep" {
    long_only
    "$ROOT/tests/tools/sim/mutants.sh" "$BUILD"
}

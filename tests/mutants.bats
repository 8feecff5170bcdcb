#!/usr/bin/env bats
# The sweeps are only worth something if they can fail.
load helper

@test "without any one of its safety rules, the core fails a sweep" {
    long_only
    "$ROOT/tests/sim/mutants.sh" "$BUILD"
}

#!/usr/bin/env bats
# A simulated console takes the receiver's place, at every point of a transfer.
load ../tools/helper

@test "at a sample of the points, a console gets little of the file, and no claim is false" {
    EVERY=41 "$ROOT/tests/tools/console/takeovers.sh" "$BUILD"
}

@test "at every point, the bytes that reach it and the time to stop are as recorded" {
    long_only
    "$ROOT/tests/tools/console/takeovers.sh" "$BUILD" >now.txt
    diff "$ROOT/tests/takeovers.txt" now.txt
}

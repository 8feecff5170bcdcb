#!/usr/bin/env bats
# Random pastes at simulated consoles. tools/console/pastes.c lists the rules.
load ../tools/helper

@test "with --prompt, at consoles that echo exactly, inexactly or not at all" {
    local console
    for console in canonical readline silent; do
        run -0 pastes $console prompt 20000
        said '20000 runs kept the rules'
    done
}

@test "with --fail alone, at the same consoles" {
    local console
    for console in canonical readline silent; do
        run -0 pastes $console ahead 20000
        said '20000 runs kept the rules'
    done
}

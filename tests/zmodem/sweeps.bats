#!/usr/bin/env bats
# Faults on the simulated line, between our own ends and against other programs.
# Every sweep must keep its own rules, and end as tests/results.txt records.
load ../tools/helper

@test "any single fault: the file arrives, and under CRC-16 neither end is wrong" {
    as_recorded '^ours-z.* singles$'
}

@test "random noise, stalls, latency and hang-ups: neither end is wrong" {
    as_recorded '^ours-z.* (random|noise)$'
}

@test "a lossy line with a stall in every other ZACK: the file arrives" {
    as_recorded '^ours-z.* stalls$'
}

@test "other programs: no fault, stall or long queue gives a wrong file" {
    as_recorded '^z-'
}

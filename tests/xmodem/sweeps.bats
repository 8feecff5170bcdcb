#!/usr/bin/env bats
# Our own two ends under faults on the simulated line. Every sweep must keep its
# own rules, and end as tests/results.txt records.
load ../tools/helper

@test "any single fault: the file arrives, and both ends know it" {
    as_recorded '^ours-(crc|checksum|1k|batch) singles$'
}

@test "any single fault in a stream or an empty file: neither end is wrong" {
    as_recorded '^ours-(stream|empty) singles$'
}

@test "any pair of faults on the head, check and reply bytes: neither end is wrong" {
    as_recorded ' pairs$'
}

@test "random noise, stalls, latency and hang-ups: neither end is wrong" {
    as_recorded '^ours-[^z].* (random|noise|storms)$'
}

@test "a lossy line that also stalls or is slow: the file arrives" {
    as_recorded '^ours-[^z].* (stalls|slow)$'
}

@test "a run replays from its seed, with a trace" {
    run -0 sweep crc random 1 77
    said 'The sender:' 'The receiver:' 'replay with: sweep crc random 1 77'
    [[ $(sweep crc random 1 77 2>/dev/null) == *"${lines[5]}"*"${lines[-1]}" ]]
}

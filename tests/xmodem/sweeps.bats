#!/usr/bin/env bats
# Single faults, and random ones, on the simulated line.
load ../tools/helper
load ../tools/sweeps

@test "any single fault: the file arrives, and both ends know it" {
    SAMPLE=1 sweeps singles '' crc:99
    sweeps singles '' checksum:99 1k:99 batch:100
}

@test "any single fault in a stream or an empty file: neither end is wrong" {
    SAMPLE=1 sweeps singles '' empty:80
    # A stream survives only a hit outside its blocks.
    sweeps singles '' stream:0
    said ' delivered'
}

@test "random noise, stalls, latency and hang-ups: neither end is wrong" {
    sweeps random 100000 checksum:73 crc:78 1k:67
    sweeps random 20000 batch:59 stream:18 empty:88
}

@test "a lossy line that also stalls or is slow: the file arrives" {
    sweeps stalls 3000 checksum:98 crc:98 1k:98 batch:100
    sweeps slow 2000 crc:95
}

@test "a run replays from its seed, with a trace" {
    run -0 sweep crc random 1 77
    said 'The sender:' 'The receiver:' 'replay with: sweep crc random 1 77'
    [[ $(sweep crc random 1 77 2>/dev/null) == *"${lines[5]}"*"${lines[-1]}" ]]
}

#!/usr/bin/env bats
# Faults on the simulated line, between our own ends and against other programs.
load ../tools/helper
load ../tools/sweeps

@test "any single fault: the file arrives, and under CRC-16 neither end is wrong" {
    sweeps singles '' zmodem:100 zmodem16:99
}

@test "random noise, stalls, latency and hang-ups: neither end is wrong" {
    sweeps random 100000 zmodem:68
    sweeps random 20000 zmodem16:68
}

@test "a lossy line with a stall in every other ZACK: the file arrives" {
    SAMPLE=5 sweeps stalls 3000 zmodem:100
}

@test "other programs: no fault, stall or long queue gives a wrong file, and few a failure" {
    local kind
    [[ -n ${LONG-} ]] || export EVERY=7
    for kind in marks stalls slow; do
        sweep_profiles '^z-to-' "$kind" 99
        sweep_profiles '^z-from-[lqstr]' "$kind" 98
    done
    # Each device takes half a minute with a fault at every byte of the data.
    [[ -z ${LONG-} ]] || EVERY=29 sweep_profiles '^z-(to-|from-[lqstr])' all 99
    # These two cannot sit out a stall, or go back.
    sweep_profiles '^z-from-arduino' marks 95
    sweep_profiles '^z-from-zmodem-js' stalls 80
}

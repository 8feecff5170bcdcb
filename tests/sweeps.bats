#!/usr/bin/env bats
# Single faults, and random ones, on the simulated line.
load helper

# sweeps KIND RUNS MODE:FLOOR...: the floor is the least percentage delivered.
# "make test" takes a sample from the whole length of each sweep.
sweeps() {
    local kind=$1 runs=$2 every=1 row
    shift 2
    [[ -n ${LONG-} ]] || every=${SAMPLE:-23}
    for row; do
        EVERY=$every run -0 sweep "${row%:*}" "$kind" ${runs:+"$runs"}
        delivered "${row#*:}"
    done
}

@test "any single fault: the file arrives, and both ends know it" {
    SAMPLE=1 sweeps singles '' crc:99
    sweeps singles '' checksum:99 1k:99 batch:100 zmodem:100
}

@test "any single fault in a stream, an empty file or ZMODEM with CRC-16: neither end is wrong" {
    SAMPLE=1 sweeps singles '' empty:80
    sweeps singles '' zmodem16:99
    # A stream survives only a hit outside its blocks.
    sweeps singles '' stream:0
    said ' delivered'
}

@test "random noise, stalls, latency and hang-ups: neither end is wrong" {
    sweeps random 100000 checksum:73 crc:78 1k:67 zmodem:68
    sweeps random 20000 batch:59 stream:18 empty:88 zmodem16:68
}

@test "a lossy line that also stalls or is slow: the file arrives" {
    sweeps stalls 3000 checksum:98 crc:98 1k:98 batch:100
    sweeps slow 2000 crc:95
}

@test "so it does in ZMODEM, with a stall in every other ZACK" {
    SAMPLE=5 sweeps stalls 3000 zmodem:100
}

@test "a run replays from its seed, with a trace" {
    run -0 sweep crc random 1 77
    said 'The sender:' 'The receiver:' 'replay with: sweep crc random 1 77'
    [[ $(sweep crc random 1 77 2>/dev/null) == *"${lines[5]}"*"${lines[-1]}" ]]
}

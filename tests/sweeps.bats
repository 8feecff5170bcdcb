#!/usr/bin/env bats
# Single faults, and random ones, on the simulated line.
load helper

# "make test" runs only the start of each sweep.
sweeps() {
    local kind=$1 runs=${2-} mode
    shift 2
    [[ -n ${LONG-} ]] || runs=1500
    for mode; do
        run -0 sweep "$mode" "$kind" ${runs:+"$runs"}
        echo "# ${lines[-1]}" >&3
    done
}

@test "any single fault: the file arrives, and both ends know it" {
    sweeps singles '' checksum crc 1k batch zmodem
}

@test "any single fault in a stream, an empty file or ZMODEM with CRC-16: neither end is wrong" {
    sweeps singles '' stream empty zmodem16
}

@test "random noise, stalls, latency and hang-ups: neither end is wrong" {
    sweeps random 100000 checksum crc 1k zmodem
    sweeps random 20000 batch stream empty zmodem16
}

@test "a lossy line that also stalls or is slow: the file arrives" {
    sweeps stalls 3000 checksum crc 1k batch
    sweeps slow 2000 crc
}

@test "a run replays from its seed, with a trace" {
    run -0 sweep crc random 1 77
    said 'The sender:' 'The receiver:' 'replay with: sweep crc random 1 77'
    [[ $(sweep crc random 1 77 2>/dev/null) == *"${lines[5]}"*"${lines[-1]}" ]]
}

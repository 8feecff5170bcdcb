#!/usr/bin/env bats
# Every pair of faults on the head, check and reply bytes.
load helper

@test "any pair of faults: neither end is wrong" {
    local mode runs=5000
    [[ -z ${LONG-} ]] || runs=
    for mode in checksum crc 1k empty batch; do
        run -0 sweep $mode pairs $runs
        echo "# ${lines[-1]}" >&3
    done
}

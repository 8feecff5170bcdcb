#!/usr/bin/env bats
# Every pair of faults on the head, check and reply bytes.
load ../tools/helper

@test "any pair of faults: neither end is wrong" {
    local row every=97
    [[ -z ${LONG-} ]] || every=1
    for row in checksum:93 crc:94 1k:92 empty:60 batch:95; do
        EVERY=$every run -0 sweep "${row%:*}" pairs
        delivered "${row#*:}"
    done
}

#!/usr/bin/env bash
# mutants.sh BUILD: takes each safety rule out of a copy of the core, and shows
# that a sweep then fails.
set -euo pipefail
build=$(cd "$1" && pwd)
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
survivors=0

# What tests.mk links into sweep. BUILD may also hold objects of older sources.
sources=(src/{core/*,core/*/*,cli/*,report/*,job/step,problem}.c tests/common/*.c
    tests/sim/{party,simline,fault,sweep,trial}.c)

# mutant RULE FILE SED-SCRIPT SWEEP...
mutant() {
    local original=src/core/xmodem/$2.c objects=() source verdict
    sed "$3" "$original" >"$work/mutant.c"
    if cmp -s "$original" "$work/mutant.c"; then
        echo "$1: the edit no longer applies to $original" >&2
        exit 1
    fi
    for source in "${sources[@]}"; do
        [[ $source == "$original" ]] || objects+=("$build/${source%.c}.o")
    done
    "${CC:-cc}" -std=c11 -O1 -w -Isrc -o "$work/sweep" "$work/mutant.c" "${objects[@]}"
    verdict=$("$work/sweep" "${@:4}" | tail -n 1) || :
    echo "$1: $verdict"
    [[ $verdict == *'replay with'* ]] || survivors=$((survivors + 1))
}

mutant 'EOT while a block is owed fails' receive_end \
    's/^    if (block_owed(receiver))/    if (false)/' crc random 100000
mutant 'the first EOT is questioned' receive \
    's/EOT_ALONE ? FINISH : QUESTION_EOT/EOT_ALONE ? FINISH : FINISH/' checksum random 100000
mutant 'EOT with other bytes is no end' receive_frame \
    's/if (eots == frame->length)/if (eots > 0)/' crc pairs
mutant 'one CAN is noise to the sender' send_listen \
    's/cans >= 2/cans >= 1/' crc singles
mutant 'one CAN is noise to the receiver' receive_frame \
    's/after_can ? 1 : 0) >= 2/after_can ? 1 : 0) >= 1/' crc singles
mutant 'the complement is checked' block \
    's/(bytes\[1\] ^ bytes\[2\]) == 0xff/true/' crc singles
mutant 'the check is checked' block \
    's/read_check(data + size, check) == .*/true;/' crc singles
mutant 'a block must not run on' receive_read \
    's/return reader->ran_on && .*/return false;/' 1k singles
mutant 'a duplicate is dropped' receive \
    's/^    return HOLD_ACK;/    return STORE;/' crc singles
mutant 'a duplicate must match' receive \
    's/memcmp(frame->bytes, receiver->previous, frame->length) != 0/false/' checksum pairs
mutant 'any other number is fatal' receive \
    's/return receive_stop(receiver, RESULT_SEQUENCE);/return STORE;/' crc pairs
mutant 'the line is purged before a NAK' receive_read \
    's/^\( *\)purge(reader, frame);/\1;/' crc singles
mutant 'a copy that we provoked earns no ACK' receive \
    's/DUPLICATES_DUE_MAX = 4/DUPLICATES_DUE_MAX = 0/' crc stalls 2000
mutant 'a second ACK is absorbed' send \
    's/may_get_two_replies |= first_may_arrive/may_get_two_replies = false/' crc slow 7000
mutant 'a file must reach its declared size' receive_end \
    's/return receive_stop(receiver, RESULT_SHORT);/receiver->attempt = (struct attempt){0};/' \
    batch random 30000
((survivors == 0))

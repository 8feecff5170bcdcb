#!/usr/bin/env bash
# mutants.sh BUILD: takes each safety rule out of a copy of the core, and shows
# that a sweep then fails.
set -euo pipefail
build=$(cd "$1" && pwd)
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
survivors=0

# mutant RULE FILE SED-SCRIPT SWEEP...
mutant() {
    local objects=() object verdict
    sed "$3" "src/core/$2.c" >"$work/mutant.c"
    if cmp -s "src/core/$2.c" "$work/mutant.c"; then
        echo "$1: the edit no longer applies to $2.c" >&2
        exit 1
    fi
    for object in "$build"/src/{problem,core/*,core/*/*,cli/*,report/*}.o "$build"/tests/common/*.o \
        "$build"/tests/sim/{simline,fault,party,trial,sweep}.o; do
        [[ $object == "$build/src/core/$2.o" ]] || objects+=("$object")
    done
    "${CC:-cc}" -std=c11 -O1 -w -Isrc -o "$work/sweep" "$work/mutant.c" "${objects[@]}"
    verdict=$("$work/sweep" "${@:4}" | tail -n 1) || :
    echo "$1: $verdict"
    [[ $verdict == *'replay with'* ]] || survivors=$((survivors + 1))
}

mutant 'EOT while a block is owed fails' xmodem/receive \
    's/^    if (block_owed(receiver))/    if (false)/' crc random 100000
mutant 'the first EOT is questioned' xmodem/receive \
    's/ENDING_ANNOUNCED ? FINISH : QUESTION_END/ENDING_ANNOUNCED ? FINISH : FINISH/' \
    checksum random 100000
mutant 'EOT with other bytes is no end' xmodem/receive_read \
    's/if (eots == frame->length)/if (eots > 0)/' crc pairs
mutant 'one CAN is noise to the sender' channel \
    's/cans >= 2/cans >= 1/' crc singles
mutant 'one CAN is noise to the receiver' xmodem/receive_read \
    's/cans_before : 0) >= 2/cans_before : 0) >= 1/' crc singles
mutant 'the complement is checked' xmodem/block \
    's/(bytes\[1\] ^ bytes\[2\]) == 0xff/true/' crc singles
mutant 'the check is checked' xmodem/block \
    's/read_check(data + size, check) == .*/true;/' crc singles
mutant 'a block must not run on' xmodem/receive_read \
    's/return frame->ran_on && .*/return false;/' 1k singles
mutant 'a duplicate is dropped' xmodem/receive \
    's/return DROP_DUPLICATE;/return STORE;/' crc singles
mutant 'a duplicate must match' xmodem/receive \
    's/memcmp(frame->bytes, receiver->previous, frame->length) != 0/false/' checksum pairs
mutant 'any other number is fatal' xmodem/receive \
    's/return fail(receiver, RESULT_SEQUENCE);/return STORE;/' crc pairs
mutant 'the line is purged before a NAK' xmodem/receive_read \
    's/^\( *\)purge(frame, channel, patience);/\1;/' crc singles
mutant 'a copy that we invited earns no ACK' xmodem/receive \
    's/INVITED_MAX = 4/INVITED_MAX = 0/' crc stalls 2000
mutant 'a surplus ACK is absorbed' xmodem/send \
    's/may_be_answered_twice ? 1 : 0/0/' crc slow 2000
mutant 'a file must reach its declared size' xmodem/receive \
    's/return fail(receiver, RESULT_SHORT);/receiver->unexplained = 0;/' batch random 30000
((survivors == 0))

#!/usr/bin/env bash
# mutants.sh BUILD: takes each safety rule out of a copy of the core, and shows
# that a sweep then fails, or delivers fewer files.
set -euo pipefail
build=$(cd "$1" && pwd)
cd "$(dirname "$0")/../../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
survivors=0

# tests.mk links these sources into both sweep programs. They are listed by
# source because BUILD may also hold objects whose sources no longer exist.
sources=(src/{core/*,core/*/*,cli/*,cli/*/*,report/*,report/*/*,job/step,job/report,problem}.c tests/tools/common/*.c
    tests/tools/sim/{party,simline,fault,tally}.c)

deliveries() {
    [[ $1 =~ ([0-9]+)\ delivered ]] && echo "${BASH_REMATCH[1]}"
}

# mutant RULE FILE SED-SCRIPT SWEEP...: edits src/core/$folder/FILE.c with
# SED-SCRIPT, runs the sweep with that copy, and counts a survivor if the result
# is no worse. SWEEP is the arguments of "sweep", or of "foreign" if it starts
# with the name of a ZMODEM device.
mutant() {
    local original=src/core/$folder/$2.c objects=() source verdict
    local program=sweep mains=(tests/tools/sim/{sweep,trial}.c)
    [[ $4 != z-* ]] || program=foreign mains=(tests/tools/foreign/*.c)
    sed "$3" "$original" >"$work/mutant.c"
    if cmp -s "$original" "$work/mutant.c"; then
        echo "$1: the edit no longer applies to $original" >&2
        exit 1
    fi
    for source in "${sources[@]}" "${mains[@]}"; do
        [[ $source == "$original" ]] || objects+=("$build/${source%.c}.o")
    done
    "${CC:-cc}" -std=c11 -O1 -w -Isrc -o "$work/sweep" "$work/mutant.c" "${objects[@]}"
    verdict=$("$work/sweep" "${@:4}" | tail -n 1) || :
    echo "$1: $verdict"
    [[ $verdict == *'replay with'* ]] ||
        (($(deliveries "$verdict") < $(deliveries "$("$build/$program" "${@:4}")"))) ||
        survivors=$((survivors + 1))
}

folder=xmodem
mutant 'EOT while a block is missing fails' receive_end \
    's/^    if (block_is_missing(receiver))/    if (false)/' crc random 100000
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
    's/return receive_stop(receiver, RESULT_OUT_OF_STEP);/return STORE;/' crc pairs
mutant 'the line is purged before a NAK' receive_read \
    's/^\( *\)purge(reader, frame);/\1;/' crc singles
mutant 'a duplicate that our own request caused earns no ACK' receive \
    's/DUPLICATES_DUE_MAX = 4/DUPLICATES_DUE_MAX = 0/' crc stalls 2000
mutant 'a second ACK is absorbed' send \
    's/may_get_two_replies |= first_may_arrive/may_get_two_replies = false/' crc slow 7000
mutant 'a file must reach its declared size' receive_end \
    's/return receive_stop(receiver, RESULT_SHORT);/receiver->attempt = (struct attempt){0};/' \
    batch random 30000

folder=zmodem
mutant 'the CRC of a subpacket is checked' read_subpacket \
    's/event.packet.check == event.packet.right_check/true/' zmodem singles
mutant 'a length that CRC-16 may have let by is doubted' read_subpacket \
    's/if (doubtful && length/if (false \&\& length/' zmodem16 singles
mutant 'no ZRPOS hides a NUL that the first subpacket gained' read_subpacket \
    's/ && !reader->may_be_long//' z-from-teraterm marks
mutant 'data further on is asked for again' receive_data \
    's/if (header.value > intake->stored)/if (false)/' zmodem stalls 2000
mutant 'stale data earns no second ZRPOS' receive_data \
    's/return reader->discarding ? LISTEN/return false ? LISTEN/' z-from-qodem slow
mutant 'a repeated ZRPOS is held' send_replies \
    's/return flight->zrpos_held ? state/return false ? state/' z-to-qodem slow
mutant 'silence brings a question, not the data again' send_data \
    's/return take_silence(flight, ASK);/return flight_go_back(flight);/' z-to-mbzm stalls
mutant 'a receiver that appends is made to send ZRPOS' send_data \
    's/ASKS_BEFORE_FORCING = 2/ASKS_BEFORE_FORCING = 99/' z-to-mbzm marks
((survivors == 0))

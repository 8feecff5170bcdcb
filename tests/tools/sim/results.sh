#!/usr/bin/env bash
# Keeps tests/results.txt, which records how every sweep ends for every peer.
#
#   results.sh BUILD write           runs every sweep, and rewrites the table
#   results.sh BUILD check PATTERN   runs the rows whose "PEER SWEEP" matches,
#                                    and fails if any differs from the table
#   results.sh BUILD rows            lists the rows that the table must have
#
# Unless LONG is set, check runs only a sample of each long sweep. A sample must
# obey the sweep's own rules, but its counts cannot be compared with the table.
set -euo pipefail
build=$(cd "$1" && pwd)
self=$(cd "$(dirname "$0")" && pwd)/results.sh
cd "$(dirname "$0")/../../.."
table=${RESULTS:-tests/results.txt}
SAMPLE_EVERY=23

# The next three functions print rows in the form PEER SWEEP quick|long [RUNS].

own_rows() {
    local mode
    for mode in crc checksum empty; do echo "ours-$mode singles quick"; done
    for mode in 1k batch stream zmodem zmodem16; do echo "ours-$mode singles long"; done
    for mode in crc checksum 1k batch; do echo "ours-$mode pairs long"; done
    for mode in crc checksum 1k zmodem; do echo "ours-$mode random long 100000"; done
    for mode in batch stream zmodem16; do echo "ours-$mode random long 20000"; done
    for mode in crc checksum 1k batch zmodem; do echo "ours-$mode stalls quick 3000"; done
    for mode in crc checksum 1k batch zmodem; do echo "ours-$mode noise long 2000"; done
    for mode in crc checksum 1k batch; do echo "ours-$mode storms long 2000"; done
    echo 'ours-empty pairs quick'
    echo 'ours-empty random quick 20000'
    echo 'ours-crc slow quick 2000'
}

device_rows() {
    local peer=$1 length=quick
    [[ $peer != z-* ]] || length=long
    echo "$peer marks $length"
    echo "$peer stalls quick"
    echo "$peer all long"
    # The slow sweep is left out for USB devices, whose line is never slow, and
    # for two senders that would time out before a block had crossed a slow
    # line.
    [[ $peer =~ ^(to-usb|from-python|z-from-arduino) ]] || echo "$peer slow $length"
    [[ ! $peer =~ ^to-(papers|lrzsz|python|usb)$ ]] ||
        printf '%s\n' "$peer erases long" "$peer false-acks quick"
}

rows() {
    local peer
    {
        own_rows
        for peer in $("$build/foreign"); do device_rows "$peer"; done
    } | LC_ALL=C sort
}

# run_sweep BUILD PEER SWEEP [RUNS]: runs "sweep" or "foreign" for one row.
run_sweep() {
    local every=${EVERY:-1}
    # A fault at every byte takes half a minute for each ZMODEM device, so only
    # every 29th run is made.
    [[ $2 != z-* || $3 != all ]] || every=$((every * 29))
    if [[ $2 == ours-* ]]; then
        EVERY=$every "$1/sweep" "${2#ours-}" "${@:3}"
    else
        EVERY=$every "$1/foreign" "$2" "$3"
    fi
}

# replay_command PEER SWEEP RUN: prints the command that replays one run.
replay_command() {
    if [[ $1 == ours-* ]]; then echo "sweep ${1#ours-} $2 1 $3"; else echo "foreign $1 $2 $3"; fi
}

# measure PEER SWEEP LENGTH [RUNS]: prints the row's counts. If a run breaks one
# of the sweep's own rules, this shows its trace and fails.
measure() {
    local output
    output=$(run_sweep "$build" "$1" "$2" "${@:4}") || { echo "$output" >&2 && return 1; }
    sed -n 's/^tally //p' <<<"$output"
}

format_row() {
    printf '%-22s %-10s %6s %9s %7s %12s %7s %7s\n' "$@"
}

write_table() {
    local measured row
    measured=$(rows | xargs -P 2 -L 1 "$self" "$build" measure-row | LC_ALL=C sort)
    {
        echo '# How each sweep ends for each peer. "make results" writes this file,'
        echo '# and tests/README explains it.'
        format_row '# peer' sweep runs delivered whole-6 failed-whole wrong-6 wrong-0
        while read -ra row; do format_row "${row[@]}"; done <<<"$measured"
    } >"$table"
}

# worse_grades 'RECORDED COUNTS' 'NEW COUNTS': prints a pattern for the grades
# of the runs that made the row worse, or nothing if it is no worse.
worse_grades() {
    local old new lost
    read -ra old <<<"$1"
    read -ra new <<<"$2"
    # A transfer that needs fewer bytes has fewer places for a fault.
    lost=$((old[0] > new[0] ? old[0] - new[0] : 0))
    if ((new[5] > old[5])); then
        echo wrong-0
    elif ((new[4] + new[5] > old[4] + old[5])); then
        echo wrong-6
    elif ((new[3] > old[3])); then
        echo failed-whole
    elif ((new[1] + new[2] < old[1] + old[2] - lost)); then
        echo 'failed|wrong'
    elif ((new[1] < old[1] - lost)); then
        echo whole-6
    fi
}

# Builds the sweep programs of the commit that last changed the table, and
# prints the folder that holds them.
recorded_build() {
    local commit folder
    commit=$(git log -1 --format=%H -- "$table" 2>/dev/null) && [[ -n $commit ]] || return 1
    folder=$build/recorded/$commit
    if [[ ! -d $folder ]]; then
        mkdir -p "$folder.$$"
        git archive "$commit" | tar -x -C "$folder.$$" &&
            MAKEFLAGS='' make -s -C "$folder.$$" BUILD=build build/sweep build/foreign >&2 &&
            mv "$folder.$$" "$folder" || return 1
    fi
    echo "$folder/build"
}

# name_a_run GRADES PEER SWEEP [RUNS]: prints a run whose grade matches the
# pattern GRADES. In a git checkout, it prefers a run that had a different grade
# when the table was recorded.
name_a_run() {
    local grades=$1 reference before='' run grade
    shift
    if reference=$(recorded_build); then
        before=$(KEEP_GOING=1 LIST=1 run_sweep "$reference" "$@") || :
    fi
    read -r _ run grade < <(awk -v grades="^($grades)" '
        NR == FNR { if ($1 == "run") was[$2] = $3; next }
        $1 != "run" || $3 !~ grades { next }
        !any { any = $0 }
        !changed && was[$2] != $3 { changed = $0 }
        END { if (any) print changed ? changed : any }' \
        <(echo "$before") <(KEEP_GOING=1 LIST=1 run_sweep "$build" "$@")) || return 0
    echo "run $run is $grade; replay with: $(replay_command "$1" "$2" "$run")"
}

# check_row PEER SWEEP LENGTH [RUNS]: runs one sweep, and fails with an
# explanation if its counts differ from the table.
check_row() {
    local recorded counts grades
    # A sanitizer is too slow for whole sweeps, so the plain build compares those.
    if [[ ($3 == long || -n ${SANITIZED-}) && -z ${LONG-} ]]; then
        [[ $2 == all ]] || EVERY=$SAMPLE_EVERY measure "$@" >/dev/null
        return
    fi
    counts=$(measure "$@") || return 1
    recorded=$(awk -v peer="$1" -v sweep="$2" \
        '$1 == peer && $2 == sweep { print $3, $4, $5, $6, $7, $8 }' "$table")
    [[ $counts != "$recorded" ]] || return 0
    grades=$(worse_grades "${recorded:-$counts}" "$counts")
    if [[ -n $grades ]]; then
        echo "$1 $2 got WORSE: $(name_a_run "$grades" "$1" "$2" "${@:4}")"
    else
        echo "$1 $2 has changed, and is no worse; record that with: make results"
    fi
    grep '^# peer' "$table"
    # shellcheck disable=SC2086 # each count is a column
    format_row "$1" recorded $recorded && format_row "$1" now $counts
    return 1
}

check_rows() {
    local row checked=0 failed=0
    while read -ra row; do
        [[ "${row[0]} ${row[1]}" =~ $1 ]] || continue
        checked=$((checked + 1))
        check_row "${row[@]}" || failed=$((failed + 1))
    done < <(rows)
    echo "$checked rows, of which $failed failed"
    ((checked > 0 && failed == 0))
}

case $2 in
write) write_table ;;
check) check_rows "$3" ;;
rows) rows ;;
measure-row)
    counts=$(measure "${@:3}")
    echo "$3 $4 $counts"
    ;;
*) echo "usage: results.sh BUILD write | check PATTERN | rows" >&2 && exit 2 ;;
esac

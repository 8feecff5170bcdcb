#!/usr/bin/env bats
# The table of results is only worth something if it is complete, and if a
# difference from it fails.
load ../tools/helper

# against_edited 'AWK STATEMENTS': checks one row against a table in which those
# statements have changed it.
against_edited() {
    awk '$1 == "to-busybox-128" && $2 == "marks" { '"$1"' } 1' "$ROOT/tests/results.txt" >edited
    SANITIZED='' RESULTS=$PWD/edited run -1 as_recorded '^to-busybox-128 marks$'
}

@test "the table has a row for every peer and sweep, and no other" {
    diff <("$ROOT/tests/tools/sim/results.sh" "$BUILD" rows | cut -d ' ' -f 1,2) \
        <(awk '!/^#/ { print $1, $2 }' "$ROOT/tests/results.txt")
}

# shellcheck disable=SC2016 # the fields are awk's
@test "a row that gets worse fails, and names a run that can be replayed" {
    against_edited '$4++'
    said 'to-busybox-128 marks got WORSE' 'is failed'
    against_edited '$8--'
    [[ $output =~ is\ wrong-0\;\ replay\ with:\ (foreign\ to-busybox-128\ marks\ [0-9]+) ]]
    # shellcheck disable=SC2086 # it is a command and its arguments
    run -0 ${BASH_REMATCH[1]}
    said 'status 0' blind-spot
}

# shellcheck disable=SC2016 # the fields are awk's
@test "a row that gets better fails too, until it is recorded" {
    against_edited '$4--'
    said 'is no worse' 'make results'
}

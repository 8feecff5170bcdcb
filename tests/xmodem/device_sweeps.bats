#!/usr/bin/env bats
# Our end against a simulated peer for each kind of device. Every sweep must
# keep its own rules, and end as tests/results.txt records.
load ../tools/helper

@test "sending: a clean line succeeds, and no fault gives a wrong file with 0 or 6" {
    as_recorded '^to-.* (marks|all)$'
}

@test "receiving: a clean line succeeds, and no fault gives a wrong file with 0 or 6" {
    as_recorded '^from-.* (marks|all)$'
}

@test "the same with a stall of any length, anywhere" {
    as_recorded '^(to|from)-.* stalls$'
}

@test "the same on slow lines of unknown rate" {
    as_recorded '^(to|from)-.* slow$'
}

@test "on a clean line, no erase time, stray byte or second ACK of EOT is a failure" {
    as_recorded ' (erases|false-acks)$'
}

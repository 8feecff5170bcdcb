#!/usr/bin/env bats
# Our end against a simulated peer for each kind of device.
load ../tools/helper
load ../tools/sweeps

@test "sending: a clean line succeeds, and no fault gives a wrong file with 0 or 6" {
    sweep_profiles ^to- "$FAULTS" 80
}

@test "receiving: a clean line succeeds, and no fault gives a wrong file with 0 or 6" {
    sweep_profiles ^from- "$FAULTS" 60
}

@test "the same with a stall of any length, anywhere" {
    sweep_profiles ^to- stalls 80
    sweep_profiles ^from- stalls 60
}

# A USB device has no slow line, and python's timeout is shorter than a block.
@test "the same on slow lines of unknown rate" {
    sweep_profiles '^to-([^u]|ub)' slow 80
    sweep_profiles '^from-([^p]|pa)' slow 60
}

@test "on a clean line, no erase time, stray byte or second ACK of EOT is a failure" {
    [[ -n ${LONG-} ]] || export EVERY=7
    sweep_profiles '^to-(papers|lrzsz|python|usb)$' erases 100
}

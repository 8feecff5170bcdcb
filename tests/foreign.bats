#!/usr/bin/env bats
# Our end against a simulated peer for each kind of device.
load helper

# sweep_profiles PATTERN KIND FLOOR: the floor is the least percentage
# delivered, over all those profiles.
sweep_profiles() {
    local profile whole=0 runs=0
    for profile in $(foreign | grep -E "$1"); do
        run -0 foreign "$profile" "$2"
        [[ -z ${LONG-} ]] || echo "# ${lines[-1]}" >&3
        [[ ${lines[-1]} =~ \ ([0-9]+)\ delivered.*\ ([0-9]+)\ runs ]]
        whole=$((whole + BASH_REMATCH[1]))
        runs=$((runs + BASH_REMATCH[2]))
    done
    echo "$whole of $runs delivered"
    ((runs > 0 && whole * 100 >= runs * $3))
}

# The data bytes take longest, and are hit only in the long sweeps.
FAULTS=marks
[[ -z ${LONG-} ]] || FAULTS=all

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

@test "ZMODEM: no fault, stall or long queue gives a wrong file, and few a failure" {
    local kind
    [[ -n ${LONG-} ]] || export EVERY=7
    for kind in "$FAULTS" stalls slow; do
        sweep_profiles '^z-to-' "$kind" 99
        sweep_profiles '^z-from-[lqstr]' "$kind" 98
    done
    # These two cannot sit out a stall, or go back.
    sweep_profiles '^z-from-arduino' "$FAULTS" 95
    sweep_profiles '^z-from-zmodem-js' stalls 80
}

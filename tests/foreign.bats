#!/usr/bin/env bats
# Single faults against a simulated peer for each kind of device.
load helper

# The data bytes take longest, and are hit only in the long sweeps.
sweep_profiles() {
    local profile count=0 which=marks
    [[ -z ${LONG-} ]] || which=all
    for profile in $(foreign | grep "^$1"); do
        run -0 foreign "$profile" $which
        echo "# ${lines[-1]}" >&3
        count=$((count + 1))
    done
    ((count > 10))
}

@test "sending: a clean line succeeds, and no fault gives a wrong file with 0 or 6" {
    sweep_profiles to-
}

@test "receiving: a clean line succeeds, and no fault gives a wrong file with 0 or 6" {
    sweep_profiles from-
}

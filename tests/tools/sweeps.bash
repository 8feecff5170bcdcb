# shellcheck shell=bash disable=SC2034,SC2154
# Runs the sweeps of either protocol, and holds each to its floor.

# sweeps KIND RUNS MODE:FLOOR...: the floor is the least percentage delivered.
# "make test" takes a sample from the whole length of each sweep.
sweeps() {
    local kind=$1 runs=$2 every=1 row
    shift 2
    [[ -n ${LONG-} ]] || every=${SAMPLE:-23}
    for row; do
        EVERY=$every run -0 sweep "${row%:*}" "$kind" ${runs:+"$runs"}
        delivered "${row#*:}"
    done
}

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

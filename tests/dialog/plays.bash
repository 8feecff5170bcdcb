# shellcheck shell=bash

# plays STATUS 'COMMAND' 'DEVICE', in virtual time. ./f holds what is typed, or
# what should be captured.
plays() {
    run "-$1" scene opened=1 file=f "$2" "$3"
}

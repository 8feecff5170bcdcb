#!/usr/bin/env bats
# Wherever the line closes or a signal comes, every kind of step ends promptly.
load ../tools/helper

# cut_everywhere STATUS 'COMMAND' 'OTHER': STATUS is that of a run that is not
# cut, which shows that the sweep reached the end of the step.
cut_everywhere() {
    local cut
    for cut in close signal; do
        echo "cutoff $cut '$2' '$3'"
        run -0 cutoff "$cut" "$2" "$3"
        [[ $(result uncut) == "$1" ]]
        (($(result points) > 1))
    done
}

@test "a sender, in every protocol" {
    local options
    for options in '' -k --no-prompt '--block-delay 50' '--byte-delay 1' --relaxed; do
        cut_everywhere 0 "send $options" receive
    done
    cut_everywhere 0 'send --etb' 'receive --etb'
    cut_everywhere 0 'send -y' 'receive -y'
    cut_everywhere 0 'send -y --no-prompt' 'receive -y'
    cut_everywhere 0 'send -y' 'receive -g'
    cut_everywhere 0 'send -z' 'receive -z'
    cut_everywhere 0 'send -z --escape' 'receive -z'
}

@test "a receiver, in every protocol" {
    local options
    for options in '' --checksum '--size 1100' '--block-delay 50' --relaxed; do
        cut_everywhere 0 "receive $options" send
    done
    cut_everywhere 0 'receive --etb' 'send --etb'
    cut_everywhere 0 'receive -y' 'send -y'
    cut_everywhere 0 'receive -g' 'send -y'
    cut_everywhere 0 'receive -z' 'send -z'
}

@test "a transfer whose peer never starts" {
    local command
    for command in send 'send -y' 'send -z' receive 'receive -y' 'receive -z'; do
        cut_everywhere 4 "$command" silence
        cut_everywhere 4 "$command -c start" shell
    done
    cut_everywhere 4 'send --no-prompt' silence
    cut_everywhere 4 'send -y --no-prompt' silence
}

@test "paste and capture" {
    local options
    for options in '' '--prompt #' '--fail FAILED' --wait-echo --xonxoff '--block-delay 50'; do
        cut_everywhere 0 "paste $options" shell
    done
    for options in '' '--until #' '--size 3'; do
        cut_everywhere 0 "capture -c ls $options" shell
    done
}

@test "the other steps of a script" {
    cut_everywhere 0 $'run type ls\nexpect ok\nsleep 30\nexpect --poke "\\r" "ok"' shell
    cut_everywhere 7 'run expect -w 30 never' silence
    cut_everywhere 0 $'run baud 9600\ndtr off\nrts on\nbreak\ntype ls' shell
}

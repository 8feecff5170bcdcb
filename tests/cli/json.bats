#!/usr/bin/env bats
# --json, read with a real parser.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need jq iconv
    data 300
}

# holds 'CONDITION' [FILE]: every line is valid UTF-8 and a JSON object, and the
# condition is true of the array of them.
holds() {
    iconv -f UTF-8 -t UTF-8 "${2:-log}" >/dev/null
    [[ $(jq -c . "${2:-log}" | wc -l) == $(wc -l <"${2:-log}") ]]
    jq -es "$1" "${2:-log}" >/dev/null || { cat "${2:-log}" >&2 && return 1; }
}

@test "a batch gives a path that opens each file, at both ends" {
    mkdir from box
    cp in from/a && cp in from/b && echo old >box/b
    link '5 3' 'xmodem send -z --json sent from/a from/b $LINE' 'xmodem receive -z -C box --json log $LINE'
    said 'received box/a'
    holds '.[0] | .event == "start" and .format == 1 and (.line | startswith("/dev/"))'
    holds 'map(select(.event == "file") | [.path, .result, .bytes, .retries]) ==
        [["box/a", "received", 300, 0], ["box/b", "skipped", null, null]]'
    holds 'map(select(.event == "file"))[0].seconds | type == "number"'
    holds 'map(select(.event == "progress"))[0] == {event: "progress", path: "box/a", bytes: 300, size: 300}'
    holds 'any(.event == "warning" and (.message | startswith("skipped box/b")))'
    holds '.[-1] | .event == "end" and .status == 3 and .reason == "skipped"'
    holds 'map(select(.event == "file") | [.path, .result]) == [["from/a", "sent"], ["from/b", "skipped"]]' sent
}

@test "a success ends with nothing but its status and reason, and - is standard output" {
    against 0 'xmodem receive --json - out $LINE >log' "hear C; give 1 3; $EOTS"
    holds '.[-1] == {event: "end", status: 0, reason: "ok"} and .[1].size == null and (.[1] | has("size"))'
    holds '.[-2] | .path == "out" and .bytes == 384'
}

@test "a failure gives its message, its advice, the device's text and the part file" {
    against 5 'xmodem receive --json log out $LINE' 'hear C; give 1 1; say CAN CAN'
    holds '.[-1] | .status == 5 and .reason == "cancelled" and .part == "out.part" and (.message | test("cancelled"))'
    against 5 'xmodem send -k --json log in $LINE' 'say C; until SOH; deaf 0.1
        say CAN CAN "bad \x22image\x22 \x5c \x01\x00\xff caf\xc3\xa9\r\nsecond\r\n"'
    holds '.[-1].device == "bad \"image\" \\ \\x01\\x00\\xff café\nsecond"'
    holds '.[-1] | (.advice | test("no block was accepted")) and (has("part") | not)'
}

@test "a name with quotes and control bytes is exact, and one that is not UTF-8 is spelt" {
    local name=$'a "b"\\ \n\e\x7f é\xe2\x80\x8f'
    echo x >"$name"
    echo x >$'bad\xff\xed\xa0\x80\xc3'
    against 0 'xmodem paste --json log a\ * $LINE' 'until CR'
    holds true
    [[ $(jq -j 'select(.event == "file") | .path' log) == "$name" ]]
    against 0 'xmodem paste --json log bad* $LINE' 'until CR'
    holds '.[-2] | .path == "bad\\xff\\xed\\xa0\\x80\\xc3" and .result == "typed"'
}

@test "a script gives one step event for each line, and quotes the device though it was shown" {
    printf '%s\n' '# note' 'capture -c go --until END out' "expect --fail rror ok" >script
    against 7 'xmodem run --json log script $LINE' 'until CR; say "dataEND\r\nError 5\r\n"; deaf 1'
    holds 'map(select(.event == "step") | [.script_line, .verb]) == [[2, "capture"], [3, "expect"]]'
    holds 'any(.result == "captured" and .bytes == 4)'
    holds '.[-1] | .reason == "fail_text" and .device == "Error 5"'
}

@test "the last line is an end, whatever stops the job before it starts" {
    run -3 xmodem send --json log in /dev/ttyUSB99
    holds 'length == 2 and (.[1] | .status == 3 and .reason == "line_error" and (.message | test("no such port")))'
    run -3 xmodem send --json log absent /dev/ttyUSB99
    holds '.[1].reason == "file_error"'
    run -2 xmodem run --json log - /dev/ttyUSB99 <<<nonsense
    holds '.[1] | .status == 2 and .reason == "usage"'
}

@test "after a signal, the end has the status that the shell will see" {
    against 143 'echo $$ >pid; exec xmodem send --json log in $LINE' 'say C; hear #1; run "kill $(cat pid)"; until CANCEL'
    holds '.[-1] | .status == 143 and .reason == "interrupted"'
}

@test "FILE must not be the line, the data, the trace or a file to send" {
    run -2 xmodem send --json - in
    said 'would go down the line'
    never_said event
    run -2 xmodem receive --json - - /dev/ttyUSB99
    run -2 xmodem send --json in in /dev/ttyUSB99
    run -2 xmodem send --json log --trace log in /dev/ttyUSB99
    cp in other
    run -2 xmodem send -y --json other in /dev/ttyUSB99
    run -2 xmodem run --json other - /dev/ttyUSB99 <<<$'nonsense\nsend other'
    cmp in other
    run -3 xmodem send -y --json log in /dev/ttyUSB99
    run -3 xmodem send -y --json log in /dev/ttyUSB99
}

@test "a FILE that is full, or whose reader has left, gives 3 and a whole transfer" {
    link '3 0' 'xmodem send --json /dev/full in $LINE' 'xmodem receive out $LINE'
    said 'could not write the whole JSON log'
    padded in out
    mkfifo pipe
    against 3 'head -n 1 pipe >/dev/null & echo $! >pid; xmodem send --json pipe in $LINE' \
        "run \"while kill -0 \$(cat pid) 2>/dev/null && ! grep -qs ') Z' /proc/\$(cat pid)/stat; do sleep 0.05; done\"
        say C; take 1 3; $TAKE_EOT"
}

@test "a reader that comes only after the transfer loses nothing, and holds nothing up" {
    local n
    mkdir from to
    for n in $(seq 400); do echo "$n" >"from/$(printf %0200d "$n")"; done
    mkfifo pipe
    link '0 0' 'xmodem send -qz -t 60 --json pipe from/* $LINE' \
        'exec 4<>pipe; xmodem receive -qz -C to $LINE && sed "/\"end\"/q" <&4 >log'
    holds 'map(select(.event == "file")) | length == 400'
    link '0 0' 'xmodem send -q -t 60 --json pipe in $LINE' 'xmodem receive -q out $LINE && cat pipe >log'
    holds '.[0].event == "start" and .[-1].status == 0'
}

@test "progress comes at most once a second" {
    data 40000
    link '0 0' -b 115200 'xmodem send -k --json log in $LINE' 'xmodem receive out $LINE'
    holds 'map(select(.event == "progress") | 1) as $ticks | ($ticks | length) >= 2 and ($ticks | length) <= .[-2].seconds + 1'
}

@test "every result has a reason, and xmodem(1) lists just those" {
    unit results | sort -u >reasons
    sed -n '/^.Ss Reasons/,/^.El/s/^.It Li \([a-z_]*\) .*/\1/p' "$ROOT/man/xmodem.1" | sort | diff reasons -
}

@test "the recipe with jq" {
    mkdir inbox
    recipe 'Which files arrived' 1 | sed 's|/dev/ttyUSB0|$LINE|' >script
    link '0 0' 'sh script >got' 'xmodem send -z in $LINE'
    [[ $(cat got) == $'inbox/in\nended: ok' ]]
}

#!/usr/bin/env bash
# Times real processes, ours beside lrzsz's and beside the limit, in one run.
# Each row ends with its target, if it has one.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
set -euo pipefail
# shellcheck source=tests/tools/common/peers.bash
. "$(dirname "$0")/../common/peers.bash"
PATH=$(cd "$1" && pwd):$(cd "$(dirname "$0")/../../../src/examples" && pwd):$PATH
SEEDS=${SEEDS:-8}
REPEATS=5
for tool in sx ascii-xfr socat qemu-system-arm /usr/bin/time; do
    command -v $tool >/dev/null || { echo "no $tool; see tests/README" >&2; exit 1; }
done
work=$(mktemp -d)
trap 'stop_all; rm -rf "$work"' EXIT
cd "$work"
for kib in 4 16 30 64 256 1600 16000 16384; do
    head -c $((kib * 1024)) /dev/urandom >"$kib.bin"
done

calc() { awk "BEGIN { printf \"%.2f\", $1 }"; }
median() { sort -n | awk '{ v[NR] = $1 } END { print v[int((NR + 1) / 2)] }'; }
row() { printf '%-36s %-8s %-16s %s\n' "$@"; }

# paced SENDER RECEIVER KIB SEED [wire's options] prints the seconds that one
# transfer took, and whether the file arrived. lrzsz gets a socket, as on a pty
# it may lose its last ACK.
paced() {
    local send="xmodem send -qk $3.bin \$LINE" receive="xmodem receive -q out$4 \$LINE"
    local sockets=0 result
    [[ $1 == ours ]] || { send="sx -qk $3.bin 2>/dev/null" sockets+=1; }
    [[ $2 == ours ]] || { receive="rx -qc out$4 2>/dev/null" sockets+=2; }
    rm -f "out$4"
    result=$(wire -b 115200 -w 200 -i $sockets -s "$4" "${@:5}" \
        "exec $send" "exec $receive") || :
    read -ra result <<<"$result"
    if [[ ${result[1]} == 0 ]] && cmp -s "$3.bin" "out$4"; then
        echo "${result[2]} whole"
    else
        echo "${result[2]} failed"
    fi
}

# typed COMMAND prints the time that the command takes to put 30.txt on the
# line, divided by the time that the wire needs.
typed() {
    local size seconds
    size=$(wc -c <30.txt)
    seconds=$(wire -b 115200 "head -c $size <\$LINE >typed.txt" "$1" | cut -d' ' -f3)
    cmp 30.txt typed.txt
    calc "$seconds / ($size * 10 / 115200)"
}

# mean_over BITS BAUD prints the mean of the seconds in the files time*, divided
# by the time that the wire needs for so many bits.
mean_over() {
    cat time* | awk -v bits="$1" -v baud="$2" '
        $2 == "whole" { sum += $1; n++ }
        END {
            printf "%.2f", n ? sum / n / (bits / baud) : 0
            if (n < NR) printf " (%d failed)", NR - n
        }'
    rm time*
}

# ratio SENDER RECEIVER KIB NOISE prints the mean time, divided by that of the
# wire. The seeds run side by side, since they mostly sleep.
ratio() {
    local seed pids=()
    for seed in $(seq "$(($4 > 0 ? SEEDS : 1))"); do
        paced "$1" "$2" "$3" "$seed" -n "$4" >"time$seed" &
        pids+=($!)
    done
    wait "${pids[@]}"
    mean_over "$(($3 * 1030 * 10))" 115200
}

# small_files SOCKETS SENDER RECEIVER prints the time of a batch, divided by the
# time that the wire needs for the files' own bytes.
small_files() {
    local seconds
    rm -rf got && mkdir got
    seconds=$(wire -b 115200 -l 8 -w 200 -i "0$1" "exec $2" "exec $3" | cut -d' ' -f3)
    diff -r small got
    calc "$seconds / (15000 * 10 / 115200)"
}

# zratio SENDER RECEIVER KIB NOISE BAUD LATENCY does as ratio does, in ZMODEM.
# It divides by the time that the wire needs for the file's own bytes.
zratio() {
    local send="xmodem send -qz -b $5 ../$3.bin \$LINE" sockets=0 seed pids=()
    local receive="xmodem receive -qz -b $5 \$LINE"
    [[ $1 == ours ]] || { send="sz -q ../$3.bin 2>/dev/null" sockets+=1; }
    [[ $2 == ours ]] || { receive='rz -q 2>/dev/null' sockets+=2; }
    for seed in $(seq "$(($4 > 0 ? SEEDS : 1))"); do
        mkdir "z$seed"
        (
            cd "z$seed"
            wire -b "$5" -l "$6" -q 4096 -w 200 -i $sockets -s "$seed" -n "$4" \
                "exec $send" "exec $receive" >wire.out || :
            cmp -s "../$3.bin" "$3.bin" && echo "$(cut -d' ' -f3 wire.out) whole" ||
                echo 0 failed
        ) >"time$seed" &
        pids+=($!)
    done
    wait "${pids[@]}"
    mean_over "$(($3 * 1024 * 10))" "$5"
    rm -r z[0-9]*
}

# zrow TITLE TARGET KIB NOISE BAUD LATENCY prints one row for ZMODEM.
zrow() {
    row "$1" "$(zratio ours ours "${@:3}")" "$(zratio lrzsz lrzsz "${@:3}")" "$2"
}

# over_sockets SENDER RECEIVER prints the median seconds for 128 MiB.
over_sockets() {
    for _ in $(seq $REPEATS); do
        rm -rf got && mkdir got
        wire -j "exec $1 huge.bin" "cd got && exec $2" 2>/dev/null | cut -d' ' -f3
        cmp huge.bin got/huge.bin
    done | median
}

# unpaced SENDER RECEIVER FIELD prints the median of one field of wire's output:
# 3 for the seconds that passed, or 4 for those of CPU.
unpaced() {
    for _ in $(seq $REPEATS); do
        rm -f out
        wire -w 200 "exec $1" "exec $2" | cut -d' ' -f"$3"
    done | median
}

ours_unpaced() {
    unpaced "xmodem send -qk $1.bin a" 'xmodem receive -q out b' "$2"
    cmp "$1.bin" out
}

# load COMMAND SENDER prints the seconds from the command until U-Boot prompts again.
load() {
    local began=$EPOCHREALTIME
    printf '%s\r' "$1 $LOAD_ADDRESS" >"$board"
    sh -c "$2" <>"$board" >&0 2>/dev/null
    peer 'until "=> "' /dev/null "$board" 2>/dev/null
    calc "$EPOCHREALTIME - $began"
    uboot_holds 30.bin
}

row 'times the wire' ours lrzsz target
row '4 KiB, 115200, clean' "$(ratio ours ours 4 0)" "$(ratio lrzsz lrzsz 4 0)" 1.3
row '64 KiB, 115200, clean' "$(ratio ours ours 64 0)" "$(ratio lrzsz lrzsz 64 0)" 1.03
row '64 KiB, 115200, noise 1 in 10,000' "$(ratio ours ours 64 10000)" \
    "$(ratio lrzsz lrzsz 64 10000)" 1.3
row '16 KiB, 115200, noise 1 in 1,000' "$(ratio ours ours 16 1000)" \
    "$(ratio lrzsz lrzsz 16 1000)" 2.5
mkdir batch
stream=$(wire -b 921600 -l 16 -w 200 "exec xmodem send -qy -b 921600 256.bin \$LINE" \
    "exec xmodem receive -qg -b 921600 -C batch \$LINE" | cut -d' ' -f3)
cmp 256.bin batch/256.bin
row '256 KiB, 921600, 16 ms, YMODEM-g' "$(calc "$stream / (256 * 1029 * 10 / 921600)")" - 1.1
mkdir small
for i in $(seq 15); do
    head -c 1000 /dev/urandom >"small/$i"
done
row '15 files of 1,000 bytes, 8 ms' \
    "$(small_files '' "xmodem send -qy small/* \$LINE" "xmodem receive -qy -C got \$LINE")" \
    "$(small_files 12 'sb -qk small/* 2>/dev/null' 'env -C got rb -q 2>/dev/null')" 2.4

echo
row 'mixed, times the wire' 'to rx' 'from sx' ''
row '64 KiB, noise 1 in 10,000' "$(ratio ours lrzsz 64 10000)" "$(ratio lrzsz ours 64 10000)" ''
row '16 KiB, noise 1 in 1,000' "$(ratio ours lrzsz 16 1000)" "$(ratio lrzsz ours 16 1000)" ''

echo
row 'ZMODEM, times the wire' ours lrzsz target
zrow '64 KiB, 115200, clean' 1.05 64 0 115200 0
zrow '64 KiB, 115200, noise 1 in 10,000' 1.3 64 10000 115200 0
row 'the same, to rz' "$(zratio ours lrzsz 64 10000 115200 0)" '' 1.6
zrow '16 KiB, 115200, noise 1 in 1,000' 2.5 16 1000 115200 0
zrow '256 KiB, 921600, 25 ms, 1 in 100,000' 1.3 256 100000 921600 25
head -c $((128 << 20)) /dev/urandom >huge.bin
ours=$(over_sockets 'xmodem send -qz' 'xmodem receive -qz')
theirs=$(over_sockets 'sz -q' 'rz -q')
row '128 MiB, a socket pair, seconds' "$ours" "$theirs" \
    "ratio $(calc "$ours / $theirs"), at most 0.5"
rm -r huge.bin got

echo
row 'No protocol, times the wire' ours ascii-xfr target
base64 <30.bin >30.txt
row 'paste, 41 KiB, 115200' "$(typed 'xmodem paste -q --eol keep 30.txt $LINE')" \
    "$(typed 'ascii-xfr -sn 30.txt <$LINE >$LINE 2>/dev/null')" 1.05
shell_board -b 115200 -- bash --norc -i
seconds=$(wire : "shell-copy put 64.bin f $board" | cut -d' ' -f3)
cmp 64.bin board/f
row 'shell-copy put, 64 KiB, 115200' "$(calc "$seconds / (65536 * 10 / 115200)")" '' 1.5
stop_all

echo
pty_pair ,raw,echo=0
bare=$(unpaced 'loop send 16384 a' 'loop receive 16384 b' 3)
timed=$(unpaced 'loop send 16384 a select' 'loop receive 16384 b select' 3)
stop_all
# Only rx is timed: sx may wait a minute for an ACK that rx has flushed.
theirs=$(for _ in $(seq $REPEATS); do
    pty_pair ,raw,echo=0 >/dev/null
    start sh -c 'exec sx -qk 16384.bin <>a >&0 2>/dev/null'
    sleep 0.2
    wire -t 20 : 'exec rx -qc out <>b >&0 2>/dev/null' | cut -d' ' -f3
    stop_all
done | median)
pty_pair ,raw,echo=0
row '16 MiB, unpaced socat ptys' ours lrzsz target
row 'times a bare loop' "$(calc "$(ours_unpaced 16384 3) / $bare")" "$(calc "$theirs / $bare")" 1.25
row 'that loop, with select()' "$(calc "$timed / $bare")" '' ''
row 'time at ten times the size' "$(calc "$(ours_unpaced 16000 3) / $(ours_unpaced 1600 3)")" '' 10
row 'CPU seconds, both ends' "$(ours_unpaced 16384 4)" \
    "$(wire -i 12 'exec sx -qk 16384.bin 2>/dev/null' 'exec rx -qc out 2>/dev/null' | cut -d' ' -f4) (sockets)" ''
wire -w 200 '/usr/bin/time -f %M -o send.kib xmodem send -qk 16384.bin a' \
    '/usr/bin/time -f %M -o receive.kib xmodem receive -q out b' >/dev/null
row 'peak KiB resident, the larger end' "$(sort -n ./*.kib | tail -n 1)" '' 2048

echo
boot_uboot ''
row '30 KiB into U-Boot, seconds' ours lrzsz target
row loadx "$(load loadx 'xmodem send -qk 30.bin')" "$(load loadx 'sx -qk 30.bin')" ''
ours=$(load loady 'xmodem send -qy 30.bin')
theirs=$(load loady 'sb -qk 30.bin')
row loady "$ours" "$theirs" "ratio $(calc "$ours / $theirs"), at most 0.7"

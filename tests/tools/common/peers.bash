# shellcheck shell=bash
# Starts and stops the programs that the tests and the benchmark talk to.

UBOOT=${UBOOT:-/usr/lib/u-boot/qemu_arm/u-boot.bin}
UBOOT_X86=${UBOOT_X86:-/usr/lib/u-boot/qemu-x86/u-boot.rom}
LOAD_ADDRESS=0x40400000
started=()

# Polls until the command succeeds, for a minute at most.
await() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        if ((SECONDS > deadline)); then
            echo "never happened: $*" >&2
            return 1
        fi
        sleep 0.02
    done
}

# Runs a command in the background until stop_all, and sets $pid.
start() {
    "$@" 3>&- &
    pid=$!
    started+=("$pid")
}

stop_all() {
    local job
    for job in $(jobs -p); do
        [[ " ${started[*]} " != *" $job "* ]] || kill -KILL "$job" 2>/dev/null || :
    done
    [[ ${#started[@]} == 0 ]] || wait "${started[@]}" 2>/dev/null || :
    started=()
}

# Makes the connected ptys ./a and ./b. $1 may give socat's options for both.
pty_pair() {
    local options=${1-,raw,echo=0}
    rm -f a b
    start socat -d -d -lf socat.log "pty,link=a$options" "pty,link=b$options"
    await grep -qs 'starting data transfer' socat.log
    rm socat.log
}

# Prints a loopback port that nothing listens on, below the ephemeral ones.
free_port() {
    local port
    for port in $(seq $((20000 + RANDOM % 10000)) 32000); do
        listening "$port" || break
    done
    echo "$port"
}

listening() {
    grep -qsi ":$(printf %04x "$1") [0:]* 0A " /proc/net/tcp /proc/net/tcp6
}

# Boots U-Boot to its prompt, on a pty or on TCP port $1, and sets $board to the
# name of that line. If $2 is x86, it boots the x86 build, which is the only one
# that survives a change of rate. $MONITOR may name a device for QEMU's monitor.
boot_uboot() {
    local serial=pty machine=(qemu-system-arm -M virt -bios "$UBOOT")
    [[ ${2-} != x86 ]] || machine=(qemu-system-x86_64 -bios "$UBOOT_X86")
    [[ -z ${1-} ]] || serial=tcp:127.0.0.1:$1,server=on,wait=off
    start "${machine[@]}" -nic none -display none -monitor "${MONITOR:-none}" \
        -serial "$serial" >qemu.log 2>&1
    if [[ $serial == pty ]]; then
        await grep -q /dev/pts/ qemu.log
        board=$(grep -o '/dev/pts/[0-9]*' qemu.log)
        # QEMU stops listening for a second whenever the pty is closed, so this
        # process keeps the pty open.
        start sleep 3600 4<>"$board"
    else
        await listening "$1"
        board=tcp:127.0.0.1:$1
    fi
    await uboot_answers
}

# Succeeds if U-Boot runs an echo command. U-Boot may lose what is typed while
# it boots, so the caller may have to try again.
uboot_answers() {
    local word=up$RANDOM
    timeout 3 peer "say CR \"echo $word\" CR; until LF \"$word\" CR LF \"=> \"" \
        /dev/null "$board" 2>/dev/null
}

crc32_of() {
    gzip -c "$1" | tail -c 8 | od -An -tx1 -N4 | awk '{ print $4 $3 $2 $1 }'
}

# Succeeds if the size and CRC-32 that U-Boot reports match the file $1.
uboot_holds() {
    local crc size
    crc=$(crc32_of "$1")
    size=$(printf %x "$(wc -c <"$1")")
    # The last command may have read the prompt, so ask for a new one.
    await uboot_answers
    peer "say \"echo size=\${filesize}.; crc32 $LOAD_ADDRESS \$filesize\" CR
        until \"==> \"; until \"=> \"" /dev/null "$board" 2>uboot.log
    if ! grep -q "==> $crc" uboot.log || ! grep -q "^size=$size\." uboot.log; then
        cat uboot.log >&2
        return 1
    fi
}

# shell_board [wire's options] -- SHELL...: starts an interactive shell with a
# controlling tty, in the folder ./board, behind the pty $board.
shell_board() {
    local pace=()
    while [[ $1 != -- ]]; do pace+=("$1") && shift; done
    shift
    mkdir -p board
    rm -f line
    # The first command publishes its pty as the link ./line, and keeps the pty
    # open for as long as wire runs.
    # shellcheck disable=SC2016
    start wire -t 600 "${pace[@]}" 'exec 4<>$LINE; ln -s $LINE line; while kill -0 $PPID; do sleep 0.2; done 2>/dev/null' \
        "cd board; stty sane <\$LINE; PS1='board# ' TERM=xterm exec setsid -cw $* <\$LINE >\$LINE 2>&1" \
        >/dev/null
    await test -e line
    board=$PWD/line
    xmodem run -q - "$board" <<<"expect 'board# '"
}

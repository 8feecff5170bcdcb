# shellcheck shell=bash
# Defines the setup and the helper functions that every test file loads. Each
# test runs in an empty folder of its own.
bats_require_minimum_version 1.5.0
# shellcheck source=tests/tools/common/peers.bash
. "$BATS_TEST_DIRNAME/../tools/common/peers.bash"

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
BUILD=${XMODEM_BUILD:-$ROOT/build}
PATH=$BUILD:$PATH
# A sanitizer's error must not be mistaken for one of the program's statuses.
export ASAN_OPTIONS=exitcode=98 UBSAN_OPTIONS=exitcode=98
export LC_ALL=C

# These pieces of peer script end a file. TAKE_EOT does so as the receiver, END
# also requires silence afterwards, and EOTS does so as the sender.
# shellcheck disable=SC2034
{
    TAKE_EOT='hear EOT; say ACK'
    END="$TAKE_EOT; quiet 20"
    EOTS='say EOT; hear NAK; say EOT; hear ACK'
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
    stop_all
}

# Skips the test with the message $1, or fails it if CI is set.
missing() {
    if [[ -n ${CI-} ]]; then
        echo "$1" >&2
        return 1
    fi
    skip "$1"
}

# Requires each argument, which is a program's name or a file's full path.
need() {
    local peer
    for peer; do
        [[ -e $peer ]] || command -v "$peer" >/dev/null ||
            missing "$peer is not installed; see tests/README"
    done
}

long_only() {
    [[ -n ${LONG-} ]] || skip 'runs in make test-long'
}

plain_build_only() {
    [[ -z ${SANITIZED-} ]] || skip 'runs in the plain build'
}

# Prints a command prefix that makes file permissions apply even to root.
as_user() {
    [[ $(id -u) != 0 ]] || echo setpriv --bounding-set=-all --inh-caps=-all
}

# data SIZE [FILE]: writes SIZE pseudo-random bytes to FILE, or to ./in. The
# bytes take every value, never end in padding, and are the same each time.
data() {
    awk -v size="$1" 'BEGIN {
        for (x = size % 1000 + 1; size-- > 0;) {
            x = (x * 75 + 74) % 65537
            printf "%c", size ? x % 256 : 255
        }
    }' >"${2:-in}"
}

# Checks that each file holds a peak memory use below 3 MiB, written in KiB by
# time(1). The peak varies by 400 KiB from run to run, so the real target of 2
# MiB is left to "make bench".
used_little_memory() {
    local file
    for file; do
        (($(cat "$file") < 3072)) || { echo "$file: $(cat "$file") KiB" >&2 && return 1; }
    done
}

size_of() {
    wc -c <"$1" | tr -d ' '
}

# padded ORIGINAL COPY: checks that COPY is ORIGINAL followed by less than a
# block of 0x1a padding.
padded() {
    local size
    size=$(size_of "$1")
    head -c "$size" "$2" | cmp - "$1"
    [[ $(tail -c +$((size + 1)) "$2" | tr -d '\032' | wc -c) -eq 0 ]]
    (($(size_of "$2") % 128 == 0 && $(size_of "$2") - size < 1024))
}

# said requires each text to be in the output of the last "run", and never_said
# requires each to be absent.
said() {
    local text
    for text; do
        # shellcheck disable=SC2154
        [[ $output == *"$text"* ]] || { echo "not said: $text" >&2 && return 1; }
    done
}

never_said() {
    local text
    for text; do
        [[ $output != *"$text"* ]] || { echo "said: $text" >&2 && return 1; }
    done
}

# Prints the number that scene gave for the key $1 in the last "run".
result() {
    [[ $output =~ (^|[[:space:]])$1=([0-9]+) ]] && echo "${BASH_REMATCH[2]}"
}

# Runs the sweeps whose "PEER SWEEP" matches, and compares them with their rows
# in tests/results.txt.
as_recorded() {
    "$ROOT/tests/tools/sim/results.sh" "$BUILD" check "$1"
}

# link STATUSES [wire's options] 'COMMAND' 'COMMAND': joins the two commands
# with wire, and checks their exit statuses against the pattern STATUSES. Each
# command's line is $LINE, or with -i its standard input and output.
link() {
    local statuses=$1
    shift
    # lrzsz may not end its last line, so wire's result is put on a new one.
    # shellcheck disable=SC2016
    run sh -c 'wire "$@" >"$0"; echo; cat "$0"' "$BATS_TEST_TMPDIR.out" "$@"
    # shellcheck disable=SC2154
    [[ ${lines[-1]} =~ ^$statuses\ [0-9.]+\ [0-9.]+$ ]] ||
        { echo "the statuses are not $statuses" >&2 && return 1; }
}

# against STATUS 'COMMAND' 'SCRIPT' [wire's options]: runs COMMAND against a
# scripted peer whose blocks hold the file ./in, and checks its status. Damage
# shortens our timeouts, so a COMMAND that must continue after damage needs
# --relaxed.
against() {
    [[ -e in ]] || : >in
    SCRIPT=$3 link "$1 0" -i 2 "${@:4}" "$2" "exec peer \"\$SCRIPT\" in"
}

# ends_with STATUS PID: waits for a process from "start", and checks its status.
ends_with() {
    local status=0
    wait "$2" || status=$?
    ((status == $1)) || { echo "status $status, not $1" >&2 && return 1; }
}

# Makes links to the program in ./bin, under lrzsz's names such as sx.
link_names() {
    local name
    mkdir -p bin
    for name in sx rx sb rb sz rz lsx lrb; do
        ln -sf "$BUILD/xmodem" "bin/$name"
    done
}

# Prints the example under the heading $1 in xmodem(5), or in the manual of
# section $2, as a reader sees it.
recipe() {
    sed -n "/^\.Ss $1/,/^\.Ed/p" "$ROOT/man/xmodem.${2:-5}" | sed '1,/^\.Bd/d; $d; s/\\e/\\/g' | grep .
}

# serve 'SCRIPT': starts a scripted peer on a loopback port, and sets $port and
# $pid.
serve() {
    [[ -e in ]] || : >in
    port=$(free_port)
    echo "exec peer \"\$SCRIPT\" in" >server.sh
    SCRIPT=$1 start socat "tcp-listen:$port,bind=127.0.0.1,reuseaddr" 'exec:sh server.sh,nofork'
    await listening "$port"
}

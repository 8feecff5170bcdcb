# shellcheck shell=bash
# Loaded by every test file. Each test runs in an empty folder of its own.
bats_require_minimum_version 1.5.0
# shellcheck source=tests/tools/common/peers.bash
. "$BATS_TEST_DIRNAME/../tools/common/peers.bash"

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
BUILD=${XMODEM_BUILD:-$ROOT/build}
PATH=$BUILD:$PATH
# Under a sanitizer, a report must not pass for one of the program's statuses.
export ASAN_OPTIONS=exitcode=98 UBSAN_OPTIONS=exitcode=98
export LC_ALL=C

# How a script ends a file: as the receiver, as one that must then hear nothing
# more, and as the sender.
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

missing() {
    if [[ -n ${CI-} ]]; then
        echo "$1" >&2
        return 1
    fi
    skip "$1"
}

# Programs, or files by their full path.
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

# Prints the words to put before a command so that permissions apply to it.
as_user() {
    [[ $(id -u) != 0 ]] || echo setpriv --bounding-set=-all --inh-caps=-all
}

# data SIZE [FILE]: bytes of every value that never end in padding, the same
# ones each time.
data() {
    awk -v size="$1" 'BEGIN {
        for (x = size % 1000 + 1; size-- > 0;) {
            x = (x * 75 + 74) % 65537
            printf "%c", size ? x % 256 : 255
        }
    }' >"${2:-in}"
}

# Each file holds a peak in KiB, from time(1). A peak varies by 400 from run to
# run, so the target of 2 MiB is left to "make bench".
used_little_memory() {
    local file
    for file; do
        (($(cat "$file") < 3072)) || { echo "$file: $(cat "$file") KiB" >&2 && return 1; }
    done
}

size_of() {
    wc -c <"$1" | tr -d ' '
}

# COPY is ORIGINAL and then less than a block of 0x1a.
padded() {
    local size
    size=$(size_of "$1")
    head -c "$size" "$2" | cmp - "$1"
    [[ $(tail -c +$((size + 1)) "$2" | tr -d '\032' | wc -c) -eq 0 ]]
    (($(size_of "$2") % 128 == 0 && $(size_of "$2") - size < 1024))
}

# These look at what "run" left.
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

# A number that scene printed.
result() {
    [[ $output =~ (^|[[:space:]])$1=([0-9]+) ]] && echo "${BASH_REMATCH[2]}"
}

# Runs the sweeps whose "PEER SWEEP" matches, and compares them with their rows
# in tests/results.txt.
as_recorded() {
    "$ROOT/tests/tools/sim/results.sh" "$BUILD" check "$1"
}

# link STATUSES [wire's options] 'COMMAND' 'COMMAND': the first command's line is
# $LINE, or with -i its standard input and output, and so is the second's.
# STATUSES is a pattern.
link() {
    local statuses=$1
    shift
    # lrzsz leaves lines unfinished, so the result gets one of its own.
    # shellcheck disable=SC2016
    run sh -c 'wire "$@" >"$0"; echo; cat "$0"' "$BATS_TEST_TMPDIR.out" "$@"
    # shellcheck disable=SC2154
    [[ ${lines[-1]} =~ ^$statuses\ [0-9.]+\ [0-9.]+$ ]] ||
        { echo "the statuses are not $statuses" >&2 && return 1; }
}

# against STATUS 'COMMAND' 'SCRIPT' [wire's options]: a real process, with a
# scripted peer whose blocks hold the file ./in. Damage makes our timers short,
# so a COMMAND that must go on after it needs --relaxed.
against() {
    [[ -e in ]] || : >in
    SCRIPT=$3 link "$1 0" -i 2 "${@:4}" "$2" "exec peer \"\$SCRIPT\" in"
}

# Waits for a process from "start", and checks its status.
ends_with() {
    local status=0
    wait "$2" || status=$?
    ((status == $1)) || { echo "status $status, not $1" >&2 && return 1; }
}

# Makes ./bin/sx and the others.
link_names() {
    local name
    mkdir -p bin
    for name in sx rx sb rb sz rz lsx lrb; do
        ln -sf "$BUILD/xmodem" "bin/$name"
    done
}

# Prints the recipe under this heading in xmodem(5), or in the section $2, as a
# reader sees it.
recipe() {
    sed -n "/^\.Ss $1/,/^\.Ed/p" "$ROOT/man/xmodem.${2:-5}" | sed '1,/^\.Bd/d; $d; s/\\e/\\/g' | grep .
}

# serve 'SCRIPT': a scripted peer on a loopback port, as $port and $pid.
serve() {
    [[ -e in ]] || : >in
    port=$(free_port)
    echo "exec peer \"\$SCRIPT\" in" >server.sh
    SCRIPT=$1 start socat "tcp-listen:$port,bind=127.0.0.1,reuseaddr" 'exec:sh server.sh,nofork'
    await listening "$port"
}

#!/usr/bin/env bash
# run.sh BUILD [NAME...]: runs test files, four at a time unless JOBS is set.
# Each NAME selects tests/NAME.bats, or every file in the folder tests/NAME.
# With no NAME, all the tests run.
set -euo pipefail
XMODEM_BUILD=$(cd "$1" && pwd)
export XMODEM_BUILD
shift
cd "$(dirname "$0")/.."
command -v bats >/dev/null || { echo "bats is missing; run make deps" >&2; exit 1; }
(($# > 0)) || set -- */*.bats
files=()
for name in "${@#tests/}"; do
    if [[ -d $name ]]; then files+=("${name%/}"/*.bats); else files+=("$name"); fi
done
logs=$XMODEM_BUILD/logs
rm -rf "$logs"
for name in "${files[@]}"; do mkdir -p "$logs/${name%/*}"; done

# The tests mostly wait, so there are more jobs than a small machine has cores.
failed=0
printf '%s\n' "${files[@]%.bats}" | xargs -P "${JOBS:-4}" -I NAME sh -c \
    "bats --tap --print-output-on-failure NAME.bats >\"\$0/NAME\" 2>&1 </dev/null
    status=\$?; echo '# NAME'; cat \"\$0/NAME\"; exit \$status" "$logs" || failed=1
awk '/^ok .*# skip/ { skipped++; next } /^ok / { passed++ } /^not ok / { failed++ }
    END {
        printf "%d passed, %d failed", passed, failed
        print skipped ? ", " skipped " skipped" : ""
    }' "$logs"/*/* | tee "$XMODEM_BUILD/result"
exit $failed

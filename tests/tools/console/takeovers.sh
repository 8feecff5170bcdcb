#!/usr/bin/env bash
# Generates tests/takeovers.txt, which records what reaches a console that takes
# the receiver's place.
#
#   takeovers.sh BUILD         prints the table as it would be now
#   EVERY=N takeovers.sh ...   tries only every Nth point, to check the rules
set -euo pipefail
rows=$("$1/takeover" | xargs -P 2 -L 1 "$1/takeover") || { echo "$rows" >&2 && exit 1; }
echo '# What reaches a console that replaces the receiver. "make results" writes'
echo '# this file, and tests/README explains it.'
printf '%-10s %-10s %-7s %6s %6s %10s %10s %10s %6s %6s\n' '# protocol' console file \
    runs caught mean-bytes most-bytes most-lines mean-s most-s
LC_ALL=C sort <<<"$rows"

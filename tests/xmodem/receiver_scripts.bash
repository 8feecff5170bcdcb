# shellcheck shell=bash disable=SC2034
# Pieces of script for receiver_*.bats. Those files hold the rules that no other
# test needs, and each of their tests fails without its rule.

ONE='hear C; give 1 1'
LOSSY='hear C; say #1!; hear NAK; give 1 1'
EOTS_FAIL='say EOT; hear NAK; say EOT; hear CANCEL'
OPEN='hear C; say head"f\0128"; hear ACK C'
FILE="$OPEN; give 1 1; $EOTS C"
CLOSE='say head""; hear ACK'
LONG_TEXT='"0123456789"*13'

# shellcheck shell=bash disable=SC2034
# Pieces of script for the receiver's tests. receiver_*.bats hold the rules that
# no other test needs, and each of their tests fails without its rule.

ONE='hear C; give 1 1'
LOSSY='hear C; say #1!; hear NAK; give 1 1'
# A slow sender is not nudged for seconds, so a NAK before then answers something.
SLOW="$ONE; sleep 2"
EOTS_FAIL='say EOT; hear NAK; say EOT; hear CANCEL'
OPEN='hear C; say head"f\0128"; hear ACK C'
FILE="$OPEN; give 1 1; $EOTS C"
CLOSE='say head""; hear ACK'
LONG_TEXT='"0123456789"*13'

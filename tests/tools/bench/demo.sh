#!/bin/sh
# Sends a file between two xmodem processes over a paced pty pair.
set -eu
PATH=$(cd "$1" && pwd):$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

dd if=/dev/urandom of=firmware.bin bs=1024 count=48 2>/dev/null
echo "Sending 48 KiB over a pty pair that is paced to 115200 baud."
wire -b 115200 "xmodem send -k --progress firmware.bin \$LINE" \
    "xmodem receive -q copy.bin \$LINE" >/dev/null
cmp firmware.bin copy.bin
echo "The copy is identical."

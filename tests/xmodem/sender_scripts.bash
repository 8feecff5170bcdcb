# shellcheck shell=bash disable=SC2034
# Pieces of script for the sender's tests. sender_*.bats hold the rules that no
# other test needs, and each of their tests fails without its rule.

HEAD='head"a\0128 1234567 100644"'
HEAD_300='head"a\0300 1234567 100644"'
HEAD_B='head"b\00 1234567 100644"'
YSEND='send -y --block 128'
DATA="say C; hear $HEAD; say ACK C; take 1 1"
LAST='hear EOT; say ACK C; hear head""; say ACK'
STREAM="say G; hear $HEAD; say G; hear #1"
# Block 1 goes twice and has one ACK, so a second reply stays outstanding.
TWICE='say C; hear #1; say C; take 1 1'

# shellcheck shell=bash disable=SC2034
# Pieces of script for both ends of a ZMODEM transfer.

READY=ZRINIT:0x23000000

# For scripts that receive.
HELLO='hear "rz\r" ZRQINIT'
WHOLE='hear ZDATA/32 ZCRCE:300 ZEOF/32:300'
FINISH='hear ZFIN; say ZFIN; hear "OO"; quiet 20'

# For scripts that send.
FILE='ZFILE/32 ZCRCW"f\0300\0"'
DATA='ZDATA/32 ZCRCE:300 ZEOF/32:300'
BYE='say ZFIN; hear ZFIN; say "OO"'
OFFERED="hear $READY; say $FILE"
REST="hear ZRPOS; say $DATA; hear $READY; $BYE"

# offer SIZE [CRC [NAME]]: the ZFILE that scene sends.
offer() {
    printf 'ZFILE/%s:0x01000000 ZCRCW"%s\\0%s 1234567 100644\\0"' "${2:-32}" "${3:-a}" "$1"
}

# begin SIZE [ZRINIT's value [CRC]]: a receiver's script, up to its first ZRPOS.
begin() {
    printf '%s; say ZRINIT:%s; hear %s; say ZRPOS' "$HELLO" "${2:-0x23000000}" "$(offer "$1" "${3-}")"
}

# sends SIZE 'SCRIPT' [OPTIONS]: and the script takes all that is sent.
sends() {
    run -0 scene "size=$1" "send -z ${3-}" "$2; say $READY; $FINISH"
}

# receives SIZE 'SCRIPT' [OPTIONS]: the file, once, and says nothing more.
receives() {
    run -0 scene "size=$1" "receive -z ${3-}" "$2; quiet 20"
    said "file=whole kept=yes stored=$1 "
}

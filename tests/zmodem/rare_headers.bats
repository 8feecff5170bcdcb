#!/usr/bin/env bats
# Headers that the paper defines, and few programs send.
load ../tools/helper
load scripts

@test "a sender answers ZCHALLENGE with its number" {
    sends 300 "$HELLO; say ZCHALLENGE:1234; hear ZACK:1234; say $READY; hear $(offer 300); say ZRPOS; $WHOLE"
}

@test "ZFIN or ZSKIP in mid-file keeps no file" {
    local header
    for header in ZFIN ZSKIP; do
        run -1 scene size=300 'receive -z' "$OFFERED; hear ZRPOS
            say ZDATA/32 ZCRCE:100 $header; until CANCEL"
        said kept=no
    done
}

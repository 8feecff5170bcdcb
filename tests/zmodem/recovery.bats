#!/usr/bin/env bats
# How each end recovers from damage, stalls and a peer that dies.
# shellcheck disable=SC2153 # scripts.bash sets these
load ../tools/helper
load scripts

@test "a noisy line brings a ZRPOS after ZEOF, which is obeyed" {
    sends 300 "$(begin 300); $WHOLE; say ZRPOS:200; hear ZDATA/32:200; frame 300; hear ZEOF/32:300"
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCG:100 ZCRCE:200!20 ZEOF/32:300
        hear ZRPOS:100; say ZDATA/32:100 ZCRCE:200 ZEOF/32:300; hear $READY; $BYE"
}

@test "a sender counts retries only while the position stands still" {
    local at moving='' again='frame 300; hear ZEOF/32:300'
    for at in {250..261}; do
        moving+="say ZRPOS:$at; hear ZDATA/32:$at; $again;"
    done
    sends 300 "$(begin 300); $WHOLE; $moving" '-r 3'
    run -1 scene size=300 'send -z -r 3' "$(begin 300); $WHOLE
        repeat 2; say ZRPOS:250; hear ZDATA/32:250; $again; end; say ZRPOS:250; hear CAN*5"
}

@test "and so does a receiver" {
    local at moving=
    for at in {0..220..20}; do
        moving+="say ZDATA/32:$at ZCRCG:20 ZCRCG:20!5; hear ZRPOS:$((at + 20));"
    done
    receives 300 "$OFFERED; hear ZRPOS; $moving
        say ZDATA/32:240 ZCRCE:60 ZEOF/32:300; hear $READY; $BYE" '-r 3'
    run -1 scene size=300 'receive -z -r 3' "$OFFERED
        repeat 3; hear ZRPOS; say ZDATA/32 ZCRCG:20!5; end; hear CAN*5"
}

@test "several ZRPOS for one fault do not use up the retries" {
    # Without the delay, virtual time has every write at the instant of the first ZRPOS.
    sends 3000 "$(begin 3000); hear ZDATA/32 ZCRCQ:1024; say ZACK:1024; sleep 0.01; say ZRPOS:1024*12
        hear ZCRCQ:1024 ZCRCE:952 ZEOF/32:3000 ZDATA/32:1024; frame 3000; hear ZEOF/32:3000" \
        '--block-delay 1'
    said retries=1
}

@test "mbzm's stray byte after each header is no lost answer" {
    local ready='ZRINIT:0x22000000 0x01'
    sends 1000 "$HELLO; say $ready; hear $(offer 1000); say ZRPOS 0x01
        hear ZDATA/32 ZCRCW:1000; quiet 5; say ZACK:1000 0x01; hear ZEOF/32:1000; quiet 5"
}

@test "a ZACK beyond what was sent is a failure" {
    run -1 scene size=1000 'send -z' "$(begin 1000 0x22000000); hear ZDATA/32 ZCRCW:1000
        say ZACK:2000; hear CAN*5"
    said 'out of step'
}

@test "a silent receiver is asked where it is, and gets no data twice" {
    sends 1000 "$(begin 1000 0x22000000); hear ZDATA/32 ZCRCW:1000
        hear ZDATA/32:1000 ZCRCW; say ZACK:1000; hear ZEOF/32:1000"
}

@test "one fault earns one ZRPOS, however long stale data flows, and then silence" {
    receives 30000 "hear $READY; say ZFILE/32 ZCRCW\"f\\030000\\0\"; hear ZRPOS
        say ZDATA/32 ZCRCG:1000!20; hear ZRPOS; repeat 28; say ZCRCG:1000; quiet 0.6; end; quiet 3
        say ZDATA/32; repeat 30; say ZCRCG:1000; end; say ZCRCE ZEOF/32:30000; hear $READY; $BYE"
}

@test "NuttX's stale ZRPOS at the file's size does not hide its ZRINIT" {
    sends 300 "$(begin 300 0x21000400); hear ZDATA/32 ZCRCW:300; say ZACK:300
        hear ZEOF/32:300; say ZRPOS:300"
}

@test "qodem gets no second ZEOF for a damaged answer, and one resend for two ZRPOS" {
    sends 300 "$(begin 300); $WHOLE; say ZACK:300[0:9] CR 0x8a; hear ZNAK/32; quiet 5"
    sends 300 "$(begin 300); $WHOLE; say ZRPOS:200; sleep 0.002; say ZRPOS:200
        hear ZDATA/32:200; frame 300; hear ZEOF/32:300"
}

@test "a damaged first ZDATA is asked for again at its ZEOF, before Arduino leaves" {
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32[1:12] ZCRCE:300 ZEOF/32:300
        hear ZRPOS; took 0 0.5; say $DATA; hear $READY; $BYE"
}

@test "Tera Term's subpackets of 1,023 bytes are doubted once, and then survive damage" {
    receives 3000 "hear $READY; say ZFILE/16 ZCRCW\"f\\03000\\0\"; hear ZRPOS
        say ZDATA/16 ZCRCG:1023; hear ZRPOS; say ZDATA/16 ZCRCG:1023 ZCRCG:1023!20; hear ZRPOS:1023
        say ZDATA/16:1023 ZCRCG:1023 ZCRCE:954 ZEOF/16:3000; hear $READY; $BYE"
}

@test "zmodem.js is not asked to repeat a last subpacket of 1,023 bytes" {
    receives 1023 "hear $READY; say ZFILE/16 ZCRCW\"f\\01023\\0\"; hear ZRPOS
        say ZDATA/16 ZCRCG:1023 ZCRCE ZEOF:1023; hear $READY; $BYE"
}

@test "at the end of any file, Tera Term and qodem send ZEOF with no last subpacket" {
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCE:300 ZEOF/32:300[0:8]
        hear ZRPOS:300; say ZDATA/32:300 ZEOF/32:300; hear $READY; $BYE"
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCQ:300; hear ZACK:300
        say ZEOF/32:300; hear $READY; $BYE"
}

@test "zmrx's ZACK names the start of a subpacket, and acknowledges all of it" {
    sends 300 "$(begin 300); $WHOLE; say ZRPOS:100; hear ZDATA/32:100 ZCRCQ:200; say ZACK:100
        hear ZCRCE ZEOF/32:300; took 0 0.1"
    sends 1100 "$(begin 1100 0x23000400); hear ZDATA/32 ZCRCW:1024; say ZACK
        hear ZDATA/32:1024 ZCRCW:76; took 0 0.1; say ZACK:1024; hear ZEOF/32:1100; took 0 0.1"
}

@test "zmrx gets its ZEOF even if its last ZACK is lost" {
    sends 300 "$(begin 300); $WHOLE; say ZRPOS:100; hear ZDATA/32:100 ZCRCQ:200
        until ZEOF/32:300; took 0 15"
}

@test "the same position in answer to an empty frame acknowledges nothing" {
    run -5 scene size=1000 'send -z' "$(begin 1000 0x22000000); hear ZDATA/32 ZCRCW:1000
        hear ZDATA/32:1000 ZCRCW; say ZACK; hear ZDATA/32:1000 ZCRCW; say CANCEL"
}

@test "qodem's empty subpackets do not put off a second ZRPOS" {
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCG:100 ZCRCG:100!20; hear ZRPOS:100
        say ZDATA/32:100[1:12] ZCRCW; quiet 9.9; say ZCRCW; hear ZRPOS:100; took 0 2
        say ZDATA/32:100 ZCRCE:200 ZEOF/32:300; hear $READY; $BYE"
}

@test "nor does a device's log" {
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCG:100 ZCRCG:100!20; hear ZRPOS:100
        repeat 3; quiet 3; say \"eth0: link is down\\r\\n\"; end; hear ZRPOS:100; took 0 5
        say ZDATA/32:100 ZCRCE:200 ZEOF/32:300; hear $READY; $BYE"
}

# This is a ZRPOS whose CRC is wrong.
BAD_ZRPOS='ZRPOS[0:17] "0" CR 0x8a'

@test "a receiver that ignores ZNAK gets the offer again after 2 s, but only once so soon" {
    local lost
    lost="hear $(offer 300); say $BAD_ZRPOS; hear ZNAK/32"
    sends 300 "$HELLO; say $READY; $lost; hear $(offer 300); took 1.8 2.3; say ZRPOS; $WHOLE"
    sends 300 "$HELLO; say $READY; $lost; $lost; quiet 11; say ZRPOS; $WHOLE"
}

@test "an answer that only breaks off may be stalled, and brings no early offer" {
    sends 300 "$HELLO; say $READY; hear $(offer 300); say ZRPOS[0:9]; hear ZNAK/32; quiet 8
        say ZRPOS; $WHOLE"
}

@test "Tera Term refuses that second offer, and gets the file when it asks again" {
    sends 300 "$HELLO; say $READY; hear $(offer 300); say $BAD_ZRPOS; hear ZNAK/32 $(offer 300)
        say ZSKIP; hear ZSINIT ZCRCW\"\\0\"; quiet 10.5; say ZRPOS; $WHOLE"
}

@test "mbzm says ZRINIT only when asked, so one whose start was hit earns another ZRQINIT" {
    sends 300 "$HELLO; say ${READY}[0:2] ${READY}[3:]; hear ZRQINIT; took 0 0.5; say $READY
        hear $(offer 300); say ZRPOS; $WHOLE"
}

@test "a damaged ZEOF gets ZNAK first, as qodem dies at a ZRPOS of the file's size" {
    local damaged="$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCE:300 ZEOF:300[0:2] ZEOF:300[3:]; hear ZNAK"
    receives 300 "$damaged; say ZEOF:300; hear $READY; $BYE"
    receives 300 "$damaged; hear ZRPOS:300; took 0.9 1.5; say ZDATA/32:300 ZCRCE ZEOF/32:300
        hear $READY; $BYE"
}

@test "NuttX gives up with ZFIN, and so do we" {
    run -5 scene size=3000 'send -z' "$(begin 3000 0x21000400); hear ZDATA/32 ZCRCW:1024; say ZFIN"
    (($(result ms) < 2000))
}

@test "a damaged ZFILE that is followed by ZFIN is a failure" {
    local offer
    for offer in "$FILE!2" 'ZFILE/32[1:12] ZCRCW"f\0300\0"'; do
        run -1 scene size=300 'receive -z' "hear $READY; say ZRQINIT; hear $READY
            say $offer; hear ZNAK; $BYE"
    done
}

@test "a receiver that dies behind a server is given up within the limits" {
    run -1 scene hidden=1 baud=4000000 size=300000 'send -z' "$(begin 300000)
        hear ZDATA/32 ZCRCQ:1024; say ZACK:1024; deaf 900"
    (($(result ms) < 150000))
}

@test "under CRC-16, a position inside a subpacket shows that the receiver has slipped" {
    run -1 scene size=3000 'send -z' "$(begin 3000 0x03000000 16); hear ZDATA/16 ZCRCQ:1024
        say ZACK:1023; until CAN*5"
    said 'out of step'
}

@test "a device's log extends no wait for a sender that has died in a subpacket" {
    run -1 scene size=300 'receive -z' "$OFFERED; hear ZRPOS; say ZDATA/32 \"half\"
        repeat 200; deaf 3; say \"eth0: link is down\\r\\n\"; end"
    (($(result ms) < 110000))
}

@test "after an XOFF the sender pauses until XON, or for the timeout at most" {
    local start
    start="$(begin 9000); hear ZDATA/32 ZCRCQ:1024; say 0x13; deaf 1; say ZACK:2048"
    run -1 scene size=9000 'send -z' "$start; quiet 5; say 0x11; until CAN; took 0 0.2; close"
    run -1 scene size=9000 'send -z' "$start; until CAN; took 8.9 9.2; close"
}

@test "the XON after a header is no XOFF when one bit of it flips" {
    sends 300 "$HELLO; say $READY; hear $(offer 300); say ZRPOS[0:20] 0x13; $WHOLE; took 0 0.2"
    sends 9000 "$HELLO; say $READY; hear $(offer 9000); say ZRPOS[0:20] 0x13; hear ZDATA/32; frame 9000
        hear ZEOF/32:9000"
    (($(result ms) < 2000))
}

#!/usr/bin/env bats
# The habits of other ZMODEM programs. Each script is modelled on the one that
# its test names.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2153 # scripts.bash sets these
load ../tools/helper
load scripts

@test "the scripts' frames are those captured from lrzsz" {
    printf 'hi\n' >in
    peer 'say ZRINIT:0x23000000 ZFIN ZDATA/32 ZCRCE:3 ZDATA/16 ZCRCE"hi\n"' in </dev/null >got
    {
        printf '**\030B0100000023be50\r\x8a\x11**\030B0800000000022d\r\x8a'
        printf '*\030C\n\0\0\0\0\xbc\xef\x92\x8chi\n\030h\xbf\xf1\x56\x21'
        printf '*\030A\n\0\0\0\0\x46\xaehi\n\030h\xdb\x8e'
    } | cmp - got
}

@test "rz sends a spare ZRINIT, which brings nothing twice" {
    sends 300 "$HELLO; say $READY $READY; hear $(offer 300); quiet 2; say ZRPOS; $WHOLE"
    sends 300 "$HELLO; say $READY $READY; hear ZSINIT:0x40000000 ZCRCW\"\\0\"; quiet 2
        say ZACK:1; escape controls; hear $(offer 300); say ZRPOS; $WHOLE" --escape
}

@test "sz -e sends everything twice, which is answered and stored once" {
    local init='ZSINIT:0x40000000 ZCRCW"\0"'
    receives 300 "hear $READY; escape controls; say $init $init; hear ZACK:1 ZACK:1
        say $FILE $FILE; hear ZRPOS ZRPOS; say $DATA; hear $READY; say $DATA; hear $READY
        say ZFIN; hear ZFIN; $BYE"
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCG:100 ZCRCE:100 $DATA
        hear $READY; say $FILE; hear ZSKIP; $BYE"
}

@test "rz leaves flags in its ZSKIP, and no ZRINIT follows it" {
    run -5 scene size=300 size=300 'send -z' "$HELLO; say $READY; hear $(offer 300)
        say ZSKIP:0x23000000; hear $(offer 300 32 b); took 0 0.1; say ZRPOS; $WHOLE; say $READY; $FINISH"
    said '1 of 2 files skipped'
    run -5 scene size=100 'send -z' "$HELLO; say $READY; hear $(offer 100)
        say ZSKIP:0x23000000; hear ZFIN; took 0 0.1; say ZFIN; hear \"OO\""
}

@test "rz -e drops bare control bytes, so even the first header has none" {
    sends 3000 "escape controls; $(begin 3000 0x63000000); hear ZDATA/32; frame 3000; hear ZEOF/32:3000"
}

@test "rz says nothing to a ZEOF that it dislikes, so only ZRINIT confirms one" {
    run -1 scene size=300 'send -z' "$(begin 300); $WHOLE; say ZACK:300
        hear ZEOF/32:300; until CAN*5"
}

@test "a receiver that starts again in mid-file has not got the file" {
    run -1 scene size=30000 'send -z' "$(begin 30000); hear ZDATA/32; say $READY; until CAN*5"
    said 'started again'
}

@test "a receiver that starts again does not confirm a file that it never began" {
    run -4 scene size=300 'receive -z -w 5' "hear $READY; say $DATA; quiet 4"
}

@test "each copy of an offer earns a ZSKIP, and the second does not skip the next file" {
    local twice
    twice="$HELLO; say $READY; hear $(offer 300); sleep 2; say $READY; hear $(offer 300)
        say ZSKIP; hear ZSINIT ZCRCW\"\\0\"; quiet 3"
    run -5 scene size=300 size=300 'send -z' "$twice; say ZSKIP ZACK:1
        hear $(offer 300 32 b); say ZRPOS; $WHOLE; say $READY; $FINISH"
    said '1 of 2 files skipped'
    # This ZRPOS asks for the first file, which must not get the next one's data.
    run -0 scene size=300 size=1 'send -z' "$twice; say ZRPOS; $WHOLE; say $READY
        hear $(offer 1 32 b); say ZRPOS; hear ZDATA/32 ZCRCE:1 ZEOF/32:1; say $READY; $FINISH"
}

@test "a receiver that asks for data in place of ZFIN has not got its file" {
    run -1 scene size=300 'send -z' "$(begin 300); $WHOLE; say $READY; hear ZFIN; say ZRPOS CANCEL"
    said 'out of step'
    run -0 scene size=300 'send -z' "$(begin 300); $WHOLE; say $READY ZRPOS:300; $FINISH"
}

@test "a relay that drops or repeats one whole subpacket fails the file" {
    local start="$OFFERED; hear ZRPOS; say ZDATA/32"
    run -1 scene size=300 'receive -z' "$start ZCRCG:100 ZCRCE\"the third\" ZEOF/32:300; hear CAN*5"
    said 'out of step' kept=no
    run -1 scene size=300 'receive -z' "$start ZCRCG:300 ZCRCE\"again\" ZEOF/32:300; hear CAN*5"
    said 'out of step' kept=no
}

@test "but a frame whose header was damaged is asked for again" {
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCE:100
        say ZDATA/32:100[1:12] ZCRCE:200 ZEOF/32:300; hear ZRPOS:100
        say ZDATA/32:100 ZCRCE:200 ZEOF/32:300; hear $READY; $BYE"
}

@test "a batch that is cut off is a failure, even after a skip or in an offer" {
    run -1 scene size=300 'receive -z --lenient-end' "hear $READY
        say ZFILE/16:0x100 ZCRCW\"odd\\01\"; hear ZSKIP; close"
    said 'line closed'
    run -1 scene size=300 'receive -z --lenient-end' "$OFFERED; hear ZRPOS; say $DATA
        hear $READY; say ZFILE/32 \"next\"; close"
    never_said 'every file arrived'
}

@test "sz streams subpackets of up to 8192 bytes, and one more is too many" {
    local file='ZFILE/32 ZCRCW"f\040000\0"'
    receives 40000 "hear $READY; say $file; hear ZRPOS; say ZDATA/32
        repeat 4; say ZCRCG:8192; end; say ZCRCE:7232 ZEOF/32:40000; hear $READY; $BYE"
    run -5 scene size=40000 'receive -z' "hear $READY; say $file; hear ZRPOS
        say ZDATA/32 ZCRCW:8193; hear ZRPOS; say CANCEL"
    said 'stored=0 '
}

@test "after a ZRPOS sz waits for a ZACK of the exact position" {
    receives 300 "$OFFERED; hear ZRPOS; say ZDATA/32 ZCRCG:100 ZCRCG:100!20
        hear ZRPOS:100; say ZDATA/32:100 ZCRCW:64; hear ZACK:164
        say ZDATA/32:164 ZCRCE:136 ZEOF/32:300; hear $READY; $BYE"
}

@test "sz does not stop for ZFERR, so a file that cannot be written brings a cancel" {
    data 5000
    against 3 'ulimit -f 1; xmodem receive -z $LINE 2>/dev/null' "hear $READY
        say ZFILE/32 ZCRCW\"f\\05000\\0\"; hear ZRPOS; say ZDATA/32 ZCRCE:5000 ZEOF/32:5000; until CAN*5"
}

@test "sz may lose its OO, and the prompt that comes instead is left for the next reader" {
    local all="$OFFERED; hear ZRPOS; say $DATA; hear $READY; say ZFIN; hear ZFIN"
    receives 300 "$all"
    (($(result ms) < 1500))
    run -0 scene burst=16 size=300 'receive -z' "$all; say \"host# \""
    # It takes one byte to see that no OO is coming.
    said unread=5
}

@test "our own OO is not lost as we leave a slow line" {
    data 300
    against 0 'xmodem send -z in $LINE' "$HELLO; say $READY; until CAN \"k\"; until 0x11; say ZRPOS
        $WHOLE; say $READY; hear ZFIN; say ZFIN; hear \"OO\"" -b 19200
}

@test "Tera Term and others end a hex header in their own ways" {
    local tail
    for tail in '0x8d 0x8a' 'CR LF' LF; do
        sends 300 "$HELLO; say ${READY}[0:18] $tail; hear $(offer 300); say ZRPOS[0:18] $tail; $WHOLE"
        receives 300 "hear $READY; say ZSINIT[0:18] $tail ZCRCW\"\\0\"; hear ZACK:1; say $FILE; $REST"
    done
}

@test "Tera Term waits at a ZCRCQ, which is answered at once" {
    receives 33000 "hear $READY; say ZFILE/16 ZCRCW\"f\\033000\\0\"; hear ZRPOS; say ZDATA/16
        repeat 31; say ZCRCG:1024; end; sleep 3; say ZCRCQ:1024; hear ZACK:32768; took 0 0.15
        say ZCRCE:232 ZEOF/16:33000; hear $READY; $BYE"
}

@test "Tera Term sends no subpacket for an empty file" {
    receives 0 "hear $READY; say ZFILE/16 ZCRCW\"f\\00\\0\"; hear ZRPOS
        say ZDATA/16 ZEOF/16; hear $READY; $BYE"
}

@test "Tera Term calls a file text, and it is stored as it is" {
    local command
    link_names
    printf 'a\r\nb\r\n\032c' >in
    for command in 'xmodem receive -z' bin/rz; do
        against 0 "$command" "hear $READY; say ZFILE/16:0x02000000 ZCRCW\"f\\08\\0\"; hear ZRPOS
            say ZDATA/16 ZCRCE:8 ZEOF/16:8; hear $READY; $BYE" -i 12
        cmp in f
        rm f
    done
}

# Tera Term too has only CRC-16, and takes subpackets of 1024 bytes at most.
@test "zmodem.js gets one frame for each file, even an empty one" {
    local size
    for size in 0 1024 40000; do
        sends $size "$(begin $size 0x03000000 16); hear ZDATA/16; frame $size; hear ZEOF/16:$size"
    done
}

@test "nothing is repeated while a person is at its dialog, or while it is busy" {
    sends 300 "$HELLO; quiet 55; say $READY; hear $(offer 300); quiet 95; say ZRPOS; $WHOLE"
    sends 9000 "$(begin 9000); hear ZDATA/32; sleep 8; frame 9000; hear ZEOF/32:9000"
}

@test "zmodem.js gets 7f and ff bare, even with --escape" {
    printf '<\177\377>' >in
    against 5 'xmodem send -z --escape in $LINE' "$HELLO; say ZRINIT:0x63000000; until 0x11; say ZRPOS
        escape controls; hear ZDATA/32; hear \"<\\x7f\\xff>\"; say CANCEL"
}

@test "zmodem.js sends ZSINIT for as long as a person chooses, and hears only ZACK" {
    local options
    for options in '' '-t 1'; do
        receives 9000 "hear $READY; repeat 60; say ZSINIT ZCRCW; hear ZACK:1; quiet 5; end
            say ZFILE/16 ZCRCW\"f\\09000 0 0 0 1 9000\"; hear ZRPOS
            say ZDATA/16 ZCRCG:8192 ZCRCG:808 ZCRCE ZEOF:9000; hear $READY; $BYE" "$options"
    done
}

@test "zmodem.js gets ZSKIP alone" {
    echo old >f
    against 3 'xmodem receive -z $LINE' "$OFFERED; hear ZSKIP; $BYE"
    run -3 scene size=300 'receive -z' "hear $READY; say ZFILE/16:0x100 ZCRCW\"odd\\01\"; hear ZSKIP
        quiet 5; say $FILE; $REST"
}

@test "zmodem.js cannot go back, so damage ends in a cancel" {
    run -1 scene size=300 'receive -z' "$OFFERED; hear ZRPOS
        say ZDATA/16 ZCRCG:100 ZCRCG:100!20 ZCRCE:100 ZEOF:300; hear ZRPOS:100; until CAN*5"
    said 'kept=no stored=100 '
}

@test "iTerm2 is woken by the banner right before ZRINIT, and cancels with five CANs" {
    link_names
    against 128 'bin/rz 2>&1' "hear \"rz waiting to receive.\" $READY; say CAN*5 LF; until \"cancel\"" -i 12
    run -5 scene size=300 'send -z' 'hear "rz\r**\x18B00000000000000\r\x8a\x11"; say CAN*5 LF'
    (($(result ms) < 1500))
}

@test "Konsole, minicom and screen see one unbroken hex header, and then quiet" {
    run -5 scene size=300 'send -z' "$HELLO; took 0 0.005; quiet 30; say CANCEL"
    run -5 scene size=300 'receive -z' "hear $READY; took 0 0.005; quiet 5; say CANCEL"
}

# Not within 5 s: zmodem.js fails at a ZRINIT between two of its ZSINITs.
@test "a terminal swallows the header that woke it, so a receiver says it again" {
    receives 300 "hear $READY; say ZRQINIT; hear $READY; took 0 0.1; say $FILE; $REST"
    receives 300 "hear $READY; repeat 3; hear $READY; took 5 11; end; say $FILE; $REST"
}

@test "SecureCRT and Xshell are asked to escape, as their guides spell it" {
    local command
    link_names
    data 300
    for command in 'xmodem receive -z --escape' 'bin/rz -e' 'bin/rz -be' 'bin/rz -bey'; do
        against 0 "$command" "hear ZRINIT:0x63000000; escape controls; say $FILE; hear ZRPOS
            say $DATA; hear ZRINIT:0x63000000; $BYE" -i 12
        cmp in f
        rm f
    done
}

@test "an ssh or telnet hop never sees its escape" {
    printf 'a\035b\n~c\r~d' >in
    against 5 'xmodem send -z in $LINE' "$HELLO; say $READY; until 0x11; say ZRPOS; hear ZDATA/32
        hear \"a\\x18]b\\x18J~c\\x18M~d\"; say CANCEL"
}

@test "NuttX's rz gets no more than its buffer holds" {
    sends 1100 "$(begin 1100 0x21000200); hear ZDATA/32 ZCRCW:512; quiet 2; say ZACK:512
        hear ZDATA/32:512 ZCRCW:512; quiet 2; say ZACK:1024
        hear ZDATA/32:1024 ZCRCW:76; quiet 2; say ZACK:1100; hear ZEOF/32:1100"
}

@test "NuttX's sz wants each subpacket acknowledged, and its mode 0 means none" {
    data 300
    against 0 'umask 022; xmodem receive -z $LINE' "hear $READY; say ZSINIT/32 ZCRCW\"\\0\"; hear ZACK:1
        say ZFILE/32 ZCRCW\"f\\0300 0 0 0 1 300\\0\"; hear ZRPOS; say ZDATA/32 ZCRCW:200; hear ZACK:200
        say ZDATA/32:200 ZCRCW:100; hear ZACK:300; say ZEOF:300; hear $READY; $BYE"
    cmp in f
    [[ -n $(find f -perm 644) ]]
}

@test "RT-Thread offers a CRC-32 that it cannot check, and gets CRC-16" {
    sends 300 "$HELLO; say $READY; repeat 3; hear $(offer 300); say ZNAK; end
        hear $(offer 300 16); say ZRPOS; hear ZDATA/16 ZCRCE:300 ZEOF/16:300"
    link_names
    data 300
    against 0 'bin/sz -o in' "$HELLO; say $READY; hear \"*\\x18A\"; until CAN \"k\"; until 0x11; say ZRPOS
        hear ZDATA/16 ZCRCE:300 ZEOF/16:300; say $READY; hear ZFIN; say ZFIN; hear \"OO\"" -i 12
}

@test "RT-Thread puts its abilities in ZF0, and reads nothing until its ZEOF" {
    receives 300 "hear $READY; say ZFILE/32:0x23000000 ZCRCW\"f\\0300\\0\"; $REST"
    # At this rate the stale data outlasts every timeout.
    run -0 scene baud=2400 size=60000 'receive -z' "hear $READY; say ZFILE/32 ZCRCW\"f\\060000\\0\"
        hear ZRPOS; say ZDATA/32 ZCRCG:1000!20; repeat 59; say ZCRCG:1000; end; say ZCRCE ZEOF/32:60000
        hear ZRPOS; say ZDATA/32; repeat 60; say ZCRCG:1000; end; say ZCRCE ZEOF/32:60000
        deaf 20; say ZEOF/32:60000; until $READY; $BYE"
    said 'file=whole kept=yes stored=60000 '
}

@test "a small receiver's buffer is filled, and then it is waited for" {
    sends 100 "$(begin 100 0x23000040); hear ZDATA/32 ZCRCW:64; quiet 5; say ZACK:64
        hear ZDATA/32:64 ZCRCW:36; quiet 5; say ZACK:100; hear ZEOF/32:100"
    sends 2100 "$(begin 2100 0x20000800); hear ZDATA/32 ZCRCG:1024 ZCRCW:1024; quiet 5; say ZACK:2048
        hear ZDATA/32:2048 ZCRCW:52; say ZACK:2100; hear ZEOF/32:2100"
}

@test "one that cannot listen while it talks or writes is waited for at each subpacket" {
    local flags
    for flags in 0x20000000 0x21000000 0x22000000; do
        sends 1100 "$(begin 1100 $flags); hear ZDATA/32 ZCRCW:1024; quiet 5; say ZACK:1024
            hear ZDATA/32:1024 ZCRCW:76; quiet 5; say ZACK:1100; hear ZEOF/32:1100"
    done
}

@test "SyncTERM asks for a CRC before it resumes" {
    sends 3000 "$HELLO; say $READY; hear $(offer 3000); say ZCRC; hear ZCRC=3000
        say ZCRC:2048; hear ZCRC=2048; say ZCRC:2500; hear ZCRC=2500
        say ZRPOS:2500; hear ZDATA/32:2500 ZCRCE:500 ZEOF/32:3000"
}

@test "a BBS escapes ff, and puts status text between frames" {
    local text='"** 50% done **\r\n"'
    receives 9000 "hear $READY; escape rubouts; say $text ZFILE/32 ZCRCW\"f\\09000\\0\" $text; hear ZRPOS
        say $text ZDATA/32 ZCRCG:8192 ZCRCE:808 $text; quiet 1; say ZEOF/32:9000; hear $READY
        say $text; quiet 1; $BYE"
    sends 300 "$HELLO; say $text $READY; hear $(offer 300); say $text; quiet 1; say ZRPOS; $WHOLE; say $text"
}

@test "a BBS is never asked to start at the very end" {
    data 300
    cp in f.part
    against 0 'xmodem receive -z --resume $LINE' "$OFFERED; hear ZCRC:299; say ZCRC=299
        hear ZRPOS:299; say ZDATA/32:299 ZCRCE:1 ZEOF/32:300; hear $READY; $BYE"
    cmp in f
}

#!/usr/bin/env bats
# The rarer rows of the table of advice, each in the case that it is for.
load ../tools/helper
load ../zmodem/scripts

TELNET=line=telnet:host:23
USE_TCP='the telnet server may alter binary data'

# Makes ./f, whose third block is the first to hold this byte.
third_block_holds() {
    printf "%0300d$1" 0 >f
}

REFUSES_THIRD='say C; take 1 2; repeat 10; hear #3; say NAK; end'

@test "the user's own terminal was the line" {
    run -4 scene keyboard=1 size=1 send 'deaf 99'
    said 'this terminal was the line; no LINE was named'
    run -5 scene keyboard=1 size=1 send 'say 0x03'
    said 'this terminal was the line; no LINE was named'
}

@test "a loader answers its first 1K block with a menu" {
    run -1 scene size=2000 'send -k' 'say C; hear STX; deaf 0.2; say "Bad packet. Press h for help.\r\n"*4; deaf 200'
    said 'dropped to its console' '--block 128'
}

@test "a capture fails on text with odd parity, or at a pager" {
    run -7 scene size=1 'capture --until M30' 'say 0xc7 0x31 0x20 0x58 0x32 0x8a 0xcd 0xb3 0xb0; deaf 99'
    said 'add --parity odd'
    run -1 scene size=1 'capture --size 100' 'say "a\r\n--More--"; deaf 99'
    said 'stopped at a pager'
}

@test "U-Boot ends a batch after one file, in words or in silence" {
    local first='say C; hear head"a\01 1234567 100644"; say ACK C; take 1 1; hear EOT; say ACK C
        hear head"b\01 1234567 100644"'
    run -4 scene size=1 size=1 'send -y --block 128' "$first; say \"## Total Size = 1\\r\\n=> \"; deaf 200"
    said 'loady takes only one file'
    run -1 scene size=1 size=1 'send -y --block 128' "$first; deaf 200"
    said 'some receivers, such as U-Boot, take only one file'
}

@test "on a telnet: line, telnet's own damage points to tcp:" {
    third_block_holds '\377'
    run -4 scene $TELNET size=1 send 'say 0xff 0xfb 0x03 0xff 0xfb 0x01; deaf 99'
    said "$USE_TCP"
    run -1 scene $TELNET file=f 'receive -r 2' 'hear C; give 1 2; repeat 2; say #3[0:48] 0xff #3[48:]; deaf 2; end'
    said "$USE_TCP"
    run -1 scene $TELNET file=f send 'say C; take 1 2; deaf 200'
    said "$USE_TCP"
    third_block_holds a
    run -1 scene $TELNET file=f send "$REFUSES_THIRD"
    said "$USE_TCP"
}

@test "the first block that holds 0xff, or an LF, is refused" {
    third_block_holds '\377'
    run -1 scene file=f send "$REFUSES_THIRD"
    said 'the first block to hold 0xff' 'telnet:HOST:PORT'
    third_block_holds '\n'
    run -1 scene file=f send "$REFUSES_THIRD"
    said 'the first block to hold an LF'
}

@test "an overrun on a line with no port names no option for a port" {
    run -1 scene size=128 'receive -r 4 --crc' 'hear C; say #1[0:60]; deaf 2; say #1[0:40] #1[90:]; deaf 2
        say #1[0:20] #1[70:]; deaf 2; say #1[0:70]; deaf 2'
    said 'slow the sender down'
    never_said --rtscts
}

@test "ZMODEM data that is always refused suggests --escape, unless that is in use" {
    run -1 scene size=300 'send -z -r 2' "$(begin 300); repeat 3; deaf 1; say ZRPOS; end; deaf 99"
    said 'try --escape'
    run -1 scene size=300 'send -z -r 2 --escape' "$HELLO; say ZRINIT:0x63000000; repeat 4; deaf 1; say ZRPOS; end; deaf 99"
    said 'gave up'
    never_said 'try --escape'
}

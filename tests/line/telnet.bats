#!/usr/bin/env bats
# telnet: lines, against ser2net and against scripted servers.
# shellcheck disable=SC2154 # the helpers set $pid and $port
load ../tools/helper

IAC=0xff WILL=0xfb WONT=0xfc DO=0xfd DONT=0xfe
OPENING="hear $IAC $WILL 0x00 $IAC $DO 0x00 $IAC $WILL 0x2c $IAC $WILL 0x03 $IAC $DO 0x03"
BINARY="$OPENING; say $IAC $DO 0x00 $IAC $WILL 0x00"
PORT="$IAC 0xfa 0x2c" SE="$IAC 0xf0"

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need socat
}

# ser2net, with this accepter, in front of ./a; the device is on ./b.
console_server() {
    need ser2net
    pty_pair ,raw,echo=0
    port=$(free_port)
    start ser2net -n -u -Y 'connection: &c' -Y "  accepter: $1,127.0.0.1,$port" \
        -Y "  connector: serialdev,$(readlink a),9600n81,local" -Y '  options:' \
        -Y '    kickolduser: true'
    await listening "$port"
}

both_ways() {
    data 3000 random
    { printf '\377\377\r\0\r\n\r\r\0\0\377\375\377%.0s' {1..3000} && cat random; } >in
    link '0 0' "xmodem send -k $1 in telnet:127.0.0.1:$port" 'xmodem receive --crc out b'
    padded in out
    link '0 0' 'xmodem send -y --name back in b' "xmodem receive -y $1 telnet:127.0.0.1:$port"
    cmp in back
}

@test "ser2net as plain telnet: both ways, with 0xff, CR and NUL" {
    console_server telnet,tcp
    both_ways ''
}

@test "ser2net with RFC 2217: both ways, and the rate reaches its port only if asked" {
    console_server 'telnet(rfc2217),tcp'
    both_ways '-b 57600'
    printf '%s\n' 'type 1' 'expect ok' 'baud 38400' 'type 2' 'expect ok' >s
    start peer 'hear "1" CR; run "stty speed <a | grep -qx 9600"; say "ok"
        hear "2" CR; run "stty speed <a | grep -qx 38400"; say "ok"' /dev/null b
    xmodem run s "telnet:127.0.0.1:$port"
    ends_with 0 "$pid"
}

@test "tcp: to a telnet port says at once to use telnet:" {
    console_server telnet,tcp
    data 1
    start sh -c "exec xmodem send in tcp:127.0.0.1:$port 2>log"
    await grep -qs 'use telnet: in place of tcp:' log
    kill "$pid"
}

@test "the rate, the flow control and the modem lines go as RFC 2217 has them" {
    printf '%s\n' 'dtr on' 'dtr off' 'rts on' 'rts off' break 'baud 65535' >s
    serve "$BINARY $IAC $DO 0x2c; hear $PORT 0x05 0x03 $SE
        hear $PORT 0x02 0x08 $SE $PORT 0x03 0x01 $SE $PORT 0x04 0x01 $SE
        hear $PORT 0x01 0x00 0x01 0xc2 0x00 $SE; say $PORT 0x65 0x00 0x01 0xc2 0x00 $SE
        hear $PORT 0x05 0x08 $SE $PORT 0x05 0x09 $SE $PORT 0x05 0x0b $SE $PORT 0x05 0x0c $SE
        hear $PORT 0x05 0x05 $SE $PORT 0x05 0x06 $SE
        hear $PORT 0x01 0x00 0x00 0xff*4 $SE; say $PORT 0x65 0x00 0x00 0x25 0x80 $SE"
    run -3 xmodem run -b 115200 --rtscts s "telnet:127.0.0.1:$port"
    said 's:6: ' 'cannot run at 65535 baud; the server chose 9600'
    ends_with 0 "$pid"
}

@test "a server that refuses binary mode gets NUL after each CR, and its own is dropped" {
    printf '%s\n' "type '\\xff\\r\\n'" "expect 'a\\r\\x00\\r\\n\\xff'" >s
    serve "$OPENING; say $IAC $DONT 0x00 $IAC $WONT 0x00 $IAC $DONT 0x2c
        hear 0xff 0xff CR 0x00 LF CR 0x00; say \"a\" CR 0x00 0x00 CR LF 0xff 0xff"
    xmodem run -w 20 s "telnet:127.0.0.1:$port"
    ends_with 0 "$pid"
}

@test "other options are refused, and commands among the data are skipped" {
    printf '%s\n' 'expect abc' >s
    serve "$BINARY $IAC $DONT 0x2c $IAC $DO 0x18 $IAC $WILL 0x01; hear $IAC $WONT 0x18 $IAC $DONT 0x01
        say \"a\" $IAC 0xf1 \"b\" $PORT 0x6b 0xff 0xff $SE \"c\""
    xmodem run -w 20 s "telnet:127.0.0.1:$port"
    ends_with 0 "$pid"
}

@test "endless negotiation is bounded" {
    local flood
    data 1
    for flood in "$IAC $DO 0x00 $IAC $DONT 0x00" "$PORT \"x\"*5000"; do
        serve "repeat 2000; say $flood; end; deaf 5"
        run -3 xmodem send in "telnet:127.0.0.1:$port"
        said 'never stops negotiating'
    done
    serve "repeat 100000000; say $IAC 0xf1; end"
    run -4 xmodem send -w 0.2 in "telnet:127.0.0.1:$port"
}

@test "what cannot work on a line earns a warning, and a step that cannot is an error" {
    echo 'dtr on' >s
    serve 'deaf 20'
    run -3 xmodem run --rtscts -b 9600 s "tcp:127.0.0.1:$port"
    said 'warning: --rtscts has no effect' 'warning: -b only' 'no modem lines' telnet:
    serve "$BINARY $IAC $DONT 0x2c; deaf 20"
    run -3 xmodem run --rtscts s "telnet:127.0.0.1:$port"
    said 'warning: --rtscts has no effect' 'does not offer RFC 2217'
    run -2 xmodem run s telnet:localhost
    said telnet:HOST:PORT
}

@test "sredird's answer to a rate has eight bytes, and still counts" {
    serve "$BINARY $IAC $DO 0x2c; until $PORT 0x01; until $SE
        say $PORT 0x65 0x00 0x00 0x25 0x80 0x00*4 $SE; deaf 1"
    run -3 xmodem send -b 115200 -w 1 in "telnet:127.0.0.1:$port"
    said 'the server chose 9600'
}

@test "a Synch eats no byte" {
    need perl
    port=$(free_port)
    # shellcheck disable=SC2016
    start perl -MIO::Socket -e '$c = IO::Socket::INET->new(Listen => 1, LocalAddr => shift)->accept;
        $c->send("\xff"); $c->send("\xf2", MSG_OOB); $c->send("login: "); 1 while <$c>' "127.0.0.1:$port"
    await listening "$port"
    xmodem run - "telnet:127.0.0.1:$port" <<<"expect -w 5 'login: '"
}

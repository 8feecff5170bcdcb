#!/usr/bin/env bats
# The tty and its settings, locks, and the other kinds of line.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

# Leaves a sender waiting on ./a, as $pid.
waiting() {
    rm -f log
    start sh -c "exec xmodem send -v $* in a 2>log"
    await grep -qs waiting log
}

cooked_pair() {
    need socat
    data 300
    pty_pair ''
    socat=$pid
}

has_settings() {
    local setting now
    now=" $(stty -a <a | tr ';\n' '  ') "
    for setting; do
        [[ $now == *" $setting "* ]] || { echo "not $setting: $now" >&2 && return 1; }
    done
}

@test "a named tty is raw 8N1 at 115200, without flow control" {
    cooked_pair
    stty cstopb crtscts ixon ixoff ixany parmrk istrip <a
    waiting
    has_settings 'speed 115200' cs8 -parenb -cstopb clocal cread -crtscts -ixon -ixoff \
        -ixany -inpck -parmrk -istrip -icrnl -opost -icanon -echo -isig -iexten
}

@test "--rtscts, -b and -b keep" {
    cooked_pair
    waiting --rtscts -b 9600
    has_settings crtscts 'speed 9600'
    kill "$pid" && ends_with 143 "$pid"
    stty 4800 <a
    waiting -b keep
    has_settings 'speed 4800'
    grep -q 'at 4800 baud' log
}

@test "odd rates are set, read back, and restored" {
    local baud
    cooked_pair
    for baud in 74880 250000 1500000; do
        run -4 xmodem send -w 0.05 -b $baud in a
        said "at $baud baud"
    done
    waiting -b 74880
    kill -9 "$pid" && ends_with 137 "$pid"
    run -4 xmodem send -w 0.05 -b 250000 in a
    run -4 xmodem send -w 0.05 -b keep in a
    said 'at 74880 baud'
}

@test "settings come back after success, failure and every signal" {
    local before signal
    cooked_pair
    stty 2400 -echo <a
    before=$(stty -g <a)
    run -4 xmodem send -w 0.05 in a
    [[ $(stty -g <a) == "$before" ]]
    ulimit -c 0
    for signal in HUP:129 INT:130 QUIT:131 TERM:143; do
        waiting
        kill -"${signal%:*}" "$pid" && ends_with "${signal#*:}" "$pid"
        [[ $(stty -g <a) == "$before" ]]
    done
    waiting
    xmodem receive out b
    ends_with 0 "$pid"
    [[ $(stty -g <a) == "$before" ]]
}

@test "HUPCL and ECHO stay off on a port that we opened" {
    cooked_pair
    stty hupcl echo echonl <a
    run -4 xmodem send -w 0.05 in a
    has_settings -hupcl -echo -echonl icanon
}

@test "an inherited tty keeps its rate, stop bits, flow control, flags and lock" {
    local before flags
    cooked_pair
    stty 9600 crtscts hupcl cstopb <a
    before=$(stty -g <a)
    exec 7<>a
    flock 7
    flags=$(grep flags /proc/self/fdinfo/7)
    start sh -c 'exec xmodem send -v in <&7 >&7 2>log'
    await grep -qs waiting log
    has_settings 'speed 9600' crtscts cstopb -icanon -ixon
    xmodem receive out b
    ends_with 0 "$pid"
    [[ $(stty -g <a) == "$before" && $(grep flags /proc/self/fdinfo/7) == "$flags" ]]
    run -1 flock -n a true
}

@test "a signal cancels the receiver" {
    data 300
    against 143 'echo $$ >pid; exec xmodem send in $LINE' \
        'say C; take 1 1; hear #2; run "kill $(cat pid)"; hear CANCEL'
}

@test "a second signal, as timeout(1) sends it, does not stop the cancel" {
    data 300
    against 143 'echo $$ >pid; exec xmodem send -b 1200 in $LINE' 'say C; hear #1
        run "kill $(cat pid); sleep 0.015; kill $(cat pid)"; hear CANCEL'
}

@test "a prompt from before the port was opened is not flushed" {
    data 100
    link '0 0' -i 1 -w 300 "peer 'say C; take 1 1; hear EOT; say ACK' in" 'xmodem send in $LINE'
}

@test "the cancel that an interrupted run leaves on a pty does not end the next" {
    need socat
    data 300
    pty_pair ,raw,echo=0
    peer 'say C CANCEL' /dev/null b
    await read -rt 0 <a
    waiting
    xmodem receive out b
    ends_with 0 "$pid"
    peer 'say CANCEL' /dev/null a
    await read -rt 0 <b
    run -4 xmodem receive -w 0.2 out b
}

@test "nor do a few bare CANs, however few" {
    local count command
    need socat
    data 300
    for count in 2 3 4; do
        for command in 'receive out' 'receive -y' 'send in'; do
            pty_pair ,raw,echo=0
            peer "say CAN*$count" /dev/null a
            await read -rt 0 <b
            # shellcheck disable=SC2086 # the command has several words
            run -4 xmodem $command -w 0.2 b
            stop_all
        done
    done
}

@test "a port that is unplugged is a closed line" {
    cooked_pair
    waiting
    kill "$socat"
    ends_with 1 "$pid"
    grep -q 'the line closed' log
}

@test "a line that takes no data is given up" {
    head -c 9000000 /dev/zero >big
    against 1 'xmodem send -y -b 4000000 -t 1 -r 2 big $LINE' 'say G; until "big\0"; say G' -b 9600
    said 'stopped taking data'
}

@test "a busy port: flock" {
    cooked_pair
    waiting
    run -3 xmodem send in a
    [[ ${#lines[@]} == 1 ]]
    said 'a: busy' '(process '
}

@test "a busy port: a lock file, but only while its process lives" {
    local lock
    [[ -w /var/lock ]] || skip '/var/lock is not writable'
    cooked_pair
    lock=/var/lock/LCK..pts_$(basename "$(readlink a)")
    start sleep 600
    printf '%10d\n' "$pid" >"$lock"
    run xmodem send -w 0.05 in a
    kill "$pid" && ends_with 143 "$pid"
    xmodem send -w 0.05 in a 2>stale || :
    rm "$lock"
    [[ $status == 3 ]]
    said "names process $pid"
    grep -q 'no receiver' stale
}

@test "no permission names the group" {
    cooked_pair
    chmod 060 "$(readlink a)"
    run -3 sh -c "$(as_user) xmodem send in a"
    said "a: permission denied; it belongs to group $(stat -Lc %G a)"
}

@test "nothing is printed during a transfer when standard error is the line" {
    data 200
    against 0 'xmodem send -v --progress in <>$LINE >&0 2>&0' \
        'quiet 0.2; say C; hear #1; say NAK; take 1 2; hear EOT; say ACK; hear "xmodem: sent in"'
}

@test "what follows the last ACK is still there for the terminal" {
    data 100
    against 0 'xmodem send in; head -c 4 >rest' 'say C; take 1 1; hear EOT; say ACK "menu"' -i 12
    [[ $(cat rest) == menu ]]
}

@test "tcp: through ser2net in raw mode" {
    local port
    need socat ser2net
    data 20000
    pty_pair ,raw,echo=0
    port=$(free_port)
    start ser2net -n -u -Y 'connection: &c' -Y "  accepter: tcp,127.0.0.1,$port" \
        -Y "  connector: serialdev,$(readlink a),115200n81,local"
    await listening "$port"
    link '0 0' "xmodem send -k in tcp:127.0.0.1:$port" 'xmodem receive --crc out b'
    padded in out
}

@test "tcp: IPv6, with and without brackets" {
    local host port
    need socat
    grep -qs '^0*1 ' /proc/net/if_inet6 || skip 'there is no IPv6 loopback here'
    data 3000
    for host in '[::1]' ::1; do
        port=$(free_port)
        start socat "tcp6-listen:$port,bind=[::1]" 'exec:xmodem send -y --name got in'
        await listening "$port"
        xmodem receive -yf "tcp:$host:$port"
        cmp in got
    done
}

@test "tcp: a refused connection is 3, and a malformed address 2" {
    local name
    data 1
    run -3 xmodem send in "tcp:127.0.0.1:$(free_port)"
    said 'connection refused'
    for name in tcp: tcp:localhost tcp::23 tcp:localhost:0 tcp:localhost:65536 tcp:localhost:2x; do
        run -2 xmodem send in $name
        said tcp:HOST:PORT
    done
}

@test "--echo, on a line that echoes" {
    data 3000
    link '0 0' -d echo 'xmodem send -k --echo in $LINE' 'xmodem receive --echo out $LINE'
    padded in out
}

@test "--byte-delay, for a peer that overruns without it" {
    data 128
    link '[15] [15]' -d overrun 'xmodem send -r 3 in $LINE' 'xmodem receive -r 3 out $LINE'
    link '0 0' -d overrun 'xmodem send --byte-delay 3 in $LINE' 'xmodem receive out $LINE'
    cmp in out
}

@test "--block-delay, for a peer that is deaf after each reply" {
    data 1024
    link '[15] [145]' -d deaf 'xmodem send -r 1 -t 1 in $LINE' 'xmodem receive -w 2 out $LINE'
    link '0 0' -d deaf 'xmodem send --block-delay 200 in $LINE' 'xmodem receive out $LINE'
    cmp in out
}

@test "with -w, a port that appears late is awaited, and no longer than that" {
    need socat
    data 300
    start sh -c 'exec xmodem send --progress -w 60 in a 2>log'
    local sender=$pid
    await grep -qs 'to appear' log
    pty_pair ,raw,echo=0
    xmodem receive out b
    ends_with 0 "$sender"
    run -3 xmodem send -w 0.1 in absent
    said 'no such port'
}

@test "another process that reads the port is named, and socat is not" {
    cooked_pair
    run -4 xmodem send -w 0.05 in a
    said cable
    never_said 'open too'
    start sh -c 'exec 7<a; touch opened; exec cat <&7'
    await test -e opened
    await grep -qs cat "/proc/$pid/comm"
    run -4 xmodem send -w 0.05 in a
    said "cat (process $pid) has the port open too"
    never_said cable
}

@test "with -w, a batch waits for its line too" {
    need socat
    data 300
    mkdir to
    start xmodem receive -z -v -w 30 -C to ./b 2>receiver.log
    local receiver=$pid
    start xmodem send -z -v -w 30 in ./a 2>sender.log
    local sender=$pid
    await grep -q 'to appear' receiver.log
    await grep -q 'to appear' sender.log
    pty_pair
    ends_with 0 "$sender"
    ends_with 0 "$receiver"
    cmp in to/in
}

@test "a script's last text reaches a server that is still echoing" {
    need socat
    port=$(free_port)
    printf '%s\n' 'IFS= read -r l; echo ready; sleep 0.3; echo busy; sleep 0.3; cat >got; touch ended' >server.sh
    start socat -t 20 "tcp-listen:$port,bind=127.0.0.1,reuseaddr" 'exec:sh server.sh'
    await listening "$port"
    printf '%s\n' "type 'first\\n\\c'" 'type saveenv' >script
    xmodem run script "tcp:127.0.0.1:$port"
    [[ -e ended && $(cat got) == $'saveenv\r' ]]
}

@test "one SIGTERM ends it in the background of a terminal" {
    data 300
    # shellcheck disable=SC2016
    printf '%s\n' 'set -m' 'xmodem send in & pid=$!' \
        'until grep -q "^State:.T" /proc/$pid/status; do sleep 0.02; done' \
        'kill %1; while kill -0 $pid 2>/dev/null; do sleep 0.02; done' >job.sh
    link '0 0' -t 20 'setsid -cw bash job.sh <$LINE >$LINE 2>&1' :
}

@test "a standard error that is blocked stalls no transfer, and no SIGTERM" {
    need socat
    pty_pair
    data 3000
    mkfifo blocked
    exec 4<>blocked
    dd if=/dev/zero of=blocked oflag=nonblock bs=1 2>/dev/null || :
    start xmodem send -v --progress in a 2>blocked
    xmodem receive -w 10 --size 3000 out b
    cmp in out
    kill -TERM "$pid"
    ends_with 143 "$pid"
}

@test "an inherited tty goes on watching its carrier" {
    need socat
    pty_pair
    data 300
    stty -clocal <a
    start sh -c 'exec xmodem send in <a >a'
    peer 'say C; hear #1' in b
    [[ $(stty -a <a) == *-clocal* ]]
}

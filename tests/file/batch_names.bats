#!/usr/bin/env bats
# YMODEM batches as real processes: names, times, modes and the folder.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

# One file, as a script for a sender.
offer() {
    printf '%s' "hear C; say head\"$1\"; hear ACK C; give 1 1
        say EOT; hear NAK; say EOT; hear ACK"
}
CLOSE='hear C; say head""; hear ACK'

@test "files arrive with their exact size, time and mode, also streamed" {
    local option size
    mkdir from
    for size in 0 1 127 128 1024 1025 263300; do
        data $size "from/f$size"
    done
    chmod 750 from/f1
    touch -t 200102030405.06 from/*
    for option in -y -g '-y --checksum'; do
        rm -rf to && mkdir to
        link '0 0' 'xmodem send -y from/* $LINE' "umask 022; xmodem receive $option -C to \$LINE"
        said '7 files'
        diff -r from to
        [[ $(cd from && stat -c '%n %a %Y' ./*) == "$(cd to && stat -c '%n %a %Y' ./*)" ]]
    done
}

@test "names as people have them" {
    local name
    mkdir from to
    for name in 'two words.txt' README.TXT -dash $'caf\xc3\xa9 \xe6\x97\xa5' $'latin\xe9' \
        .hidden "$(printf %0255d 7)" "$(printf %0250d 7).part" x.part x; do
        data ${#name} "from/$name"
    done
    link '0 0' -i 12 'xmodem send -y from/.hidden from/x.part from/[!x]* from/x' \
        'xmodem receive -y -C to'
    diff -r from to
    said 'latin\xe9'
}

@test "a pipe goes without a size, under --name" {
    data 300
    link '0 0' 'cat in | xmodem send -y --name piped - $LINE' 'xmodem receive -y $LINE'
    padded in piped
    said 'warning: piped had no size to send, so it arrives with 724 bytes of padding'
    said 'warning: piped came without a size'
    link '0 0' 'xmodem send -y --name sized - $LINE <in' 'xmodem receive -y $LINE'
    never_said warning
}

@test "every file is checked before the first is sent" {
    data 1
    run -3 xmodem send -y in absent <<<C
    [[ $output == 'xmodem: absent: no such file or directory' ]]
    mkdir other && data 1 other/in
    run -2 xmodem send -y in other/in <<<C
    said 'same name'
}

@test "a repeated name is found among many" {
    seq 20000 | xargs touch
    mkdir other && touch other/7
    run -2 xmodem send -y [0-9]* other/7 </dev/null
    said '7 and other/7 would arrive under the same name'
}

@test "a backslash that is half of a character is kept, and one in a DOS path is not" {
    mkdir to
    data 5
    against 0 'xmodem receive -y -C to $LINE' "$(offer '\x83\\\x83t\x83g\05'); $(offer 'a\x95\\\05')
        $(offer '\x95\\\\b\05'); $(offer '\xe6\x97\xa5\\c\05'); $(offer '\xb3\\\xc2\x83\05'); $CLOSE"
    ls to/$'\x83\\\x83t\x83g' to/$'a\x95\\' to/b to/c to/$'\xb3\\\xc2\x83'
}

@test "nothing lands outside the folder" {
    mkdir to
    data 5
    against 0 'xmodem receive -y -C to $LINE' "$(offer '../up\05'); $(offer "$PWD/abs\\05")
        $(offer '..\\dos\05'); $CLOSE"
    [[ $(echo *) == 'in to' && $(echo to/*) == 'to/abs to/dos to/up' ]]
}

@test "only permission bits are applied, under the umask" {
    data 5
    against 0 'umask 027; xmodem receive -y $LINE' "$(offer 'f\05 0 107777')
        $(offer 'g\05'); $CLOSE"
    [[ $(stat -c %a f) == 750 && $(stat -c %a g) == 640 ]]
}

@test "nothing is replaced without -f, and the files before it stay" {
    mkdir to
    data 10 first
    data 20 second
    echo old >to/second
    link '5 3' 'xmodem send -y first second $LINE' 'xmodem receive -y -C to $LINE'
    said 'to/second: already exists; -f would replace it' '1 file was completed'
    cmp first to/first
    [[ $(cat to/second) == old ]]
    chmod 600 to/second
    link '0 0' 'xmodem send -y first second $LINE' 'xmodem receive -yf -C to $LINE'
    [[ $(stat -c %a to/second) == 600 ]]
    cmp second to/second
}

@test "a file that appears during the transfer is not replaced either" {
    data 5
    against 3 'xmodem receive -y $LINE' 'hear C; say head"f\05"; hear ACK C; give 1 1
        run "echo old >f"; say EOT; hear NAK; say EOT; hear CANCEL'
    [[ $(cat f) == old ]]
    cmp in f.part
}

@test "a symlink is never written through" {
    mkdir to
    data 5 f
    echo old >victim
    ln -s ../victim to/f
    ln -s ../victim to/f.part
    link '5 3' 'xmodem send -y f $LINE' 'xmodem receive -y -C to $LINE'
    link '0 0' 'xmodem send -y f $LINE' 'xmodem receive -yf -C to $LINE'
    [[ $(cat victim) == old && ! -L to/f ]]
    cmp f to/f
}

@test "a short file fails by name, and the one before it stays" {
    data 100
    against 1 'xmodem receive -y $LINE' "$(offer 'good\0100'); hear C
        say head\"short\\0999\"; hear ACK C; give 1 1; say EOT; hear NAK; say EOT; hear CANCEL"
    said 'short: the file is short' short.part
    cmp in good
    [[ ! -e short ]]
}

@test "a file that changes size under its header is a failure" {
    local change
    for change in 'echo more >>in' ': >in'; do
        data 2000
        against 3 'xmodem send -y in $LINE' "say C; until \"in\\0\"; deaf 0.1; run \"$change\"
            say ACK C; repeat 2; deaf 0.3; say ACK; end"
        said 'in: its size changed'
    done
}

@test "a streaming sender notices a cancel, even when nobody reads any more" {
    head -c 9000000 /dev/zero >big
    against 5 'xmodem send -y big $LINE' 'say G; until "big\0"; say G; until STX
        say CANCEL' -b 115200
}

@test "progress shows the file and the batch" {
    data 9000 one
    data 9000 two
    mkdir to
    link '0 0' -b 57600 'xmodem send -y --progress one two $LINE' 'xmodem receive -qy -C to $LINE'
    said '[1/2] one' '[2/2] two' batch
}

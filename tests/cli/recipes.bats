#!/usr/bin/env bats
# The recipes of xmodem(1), as printed.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need socat
    data 3000 fw.bin
    mkdir inbox
}

# follows HEADING DEVICE
follows() {
    recipe "$1" 1 | sed 's|/dev/ttyUSB0|$LINE|' >script
    link '0 0' 'sh -e script' "$2"
}

@test "paste and capture" {
    { recipe 'Common jobs' 1 && sed -n 's/^.Dl \(xmodem capture\)/\1/p' "$ROOT/man/xmodem.1"; } |
        sed 's|/dev/ttyUSB0|$LINE|' >script
    printf '%s\n' ': one' '1 . ;' >app.fs
    against 0 'sh -e script' 'hear ": one" CR; say " compiled"; hear "1 . ;" CR; say " ok"; hear "show run" CR
        say "show run\r\nhostname router\r\nrouter#"; deaf 0.5'
    [[ $(cat run.txt) == $'hostname router\r' ]]
}

@test "a pty pair" {
    recipe Trying 1 >script
    sh -e script 3>&-
    cmp fw.bin inbox/fw.bin
}

@test "several files" {
    echo notes >notes.txt
    follows 'Several files' 'xmodem receive -z -C inbox $LINE'
    cmp fw.bin inbox/fw.bin
    cmp notes.txt inbox/notes.txt
}

@test "a folder in both directions, at a real shell" {
    need rz sz
    mkdir -p app board/logs
    cp fw.bin app && cp fw.bin board/logs
    shell_board -b 921600 -- bash --norc -i
    recipe 'A folder' 1 | sed "s|/dev/ttyUSB0|$board|" >script
    sh -e script
    cmp fw.bin board/app/fw.bin
    cmp fw.bin logs/fw.bin
}

@test "a compressed folder through XMODEM" {
    mkdir folder
    cp fw.bin folder
    follows 'A pipe through' 'xmodem receive got.tgz $LINE'
    tar -xzf got.tgz -C inbox
    cmp fw.bin inbox/folder/fw.bin
}

@test "several boards at once" {
    local n
    for n in 0 1; do
        start socat "pty,raw,echo=0,link=ttyUSB$n" "exec:xmodem receive -q got$n"
        await test -e "ttyUSB$n"
    done
    recipe 'Several boards' 1 | sed 's|/dev/ttyUSB\*|./ttyUSB?|' >script
    run -0 sh script
    never_said see
    for n in 0 1; do
        grep -q sent "ttyUSB$n.log"
        padded fw.bin "got$n"
    done
}

@test "taking turns" {
    follows 'Taking turns' 'xmodem receive got $LINE'
    padded fw.bin got
}

@test "a command as the line" {
    link_names
    printf '#!/bin/sh\nshift; cd inbox; exec "$@"\n' >bin/ssh
    chmod +x bin/ssh
    recipe 'A command as' 1 >script
    PATH=$PWD/bin:$PATH sh -e script
    cmp fw.bin inbox/fw.bin
}

@test "a port that comes back" {
    recipe 'A port that' 1 | sed 's|/dev/ttyACM0|$LINE|; s|/dev/ttyACM1|./back|' >script
    link '0 0' 'sh -e script' 'xmodem run - $LINE <<END && socat pty,raw,echo=0,link=back "exec:xmodem receive got"
expect bootloader
END'
    padded fw.bin got
}

@test "watching the boot" {
    follows Watching "xmodem run -q - \$LINE <<END
receive got
type 'Linux\\nlogin: '
END"
    said '| Linux'
}

@test "two stop bits" {
    pty_pair
    recipe 'Two stop' 1 | sed 's|/dev/ttyUSB0|a|' >script
    start sh script
    await eval 'stty -a <a | grep -q " cstopb"'
    xmodem receive got b
    ends_with 0 "$pid"
    padded fw.bin got
}

@test "a CNC control, in both directions" {
    local program='0xa5 0x0a 0x47 0xb1 0x0a 0xa5 0x0a'
    printf '%%\r\nG1\r\n%%\r\n' >part.nc
    recipe 'A CNC' 1 | sed 's|/dev/ttyUSB0|$LINE|; s/-t 5/-t 1/' >script
    against 0 'sh -e script' "hear $program
        run \"until [ -e saved.nc.part ]; do sleep 0.05; done\"; say $program"
    [[ $(cat saved.nc) == $'%\nG1\n%' ]]
}

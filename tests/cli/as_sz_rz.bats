#!/usr/bin/env bats
# In the place of lrzsz's sz and rz.
load ../tools/helper
load ../tools/zfiles

@test "as sz: the command lines that other programs use" {
    local words
    need rz
    for words in '*' '-vv -b *' '-v -e *' '* --escape --binary --bufsize 4096' \
        '--zmodem --try-8k --binary --restricted *' '-l 256 -w 1024 *' '-o -L 128 -t 100 *' \
        '-a -O *' '--start-8k *'; do
        batch "../bin/sz $words" rz
    done
}

@test "as rz: the command lines that other programs use" {
    local words
    need sz
    for words in '' '-vv -b -E' '-v -e' -bey '--rename --escape --binary --bufsize 4096' \
        '--zmodem --binary --restricted --keep-uppercase' '-p -v' '-a -O' '-q -t 100 -U'; do
        batch 'sz *' "../bin/rz $words"
    done
}

@test "as rz: a file that exists meets the same fate as with lrzsz" {
    local option program
    need sz rz
    for option in '' -y -E -p -+; do
        for program in rz ../bin/rz; do
            rm -rf theirs && mv to theirs && mkdir to
            echo old >to/large
            one '0 0' sz "$program $option"
        done
        diff -r theirs to
    done
}

@test "as sz: lrzsz's rz is asked for the same things" {
    local option program
    need sz rz
    for option in '' -y -E -p -+ -n -N -Y; do
        for program in sz bin/sz; do
            rm -rf theirs && mv to theirs && mkdir to
            echo old >to/large
            one '0 0' "$program $option" rz
        done
        diff -r theirs to
    done
}

@test "as sz: -u deletes what was sent, and not what was skipped" {
    echo old >to/large
    link '0 0' -i 12 'bin/sz -b -q -r -u from/bytes from/large' 'cd to && ../bin/rz -p -v'
    [[ ! -e from/bytes && -e to/bytes && -e from/large && $(cat to/large) == old ]]
    link '0 0' -i 12 'bin/sz -u from/large' 'cd to && ../bin/rz -y'
    [[ ! -e from/large && $(size_of to/large) == 70001 ]]
}

@test "as sz and rz: statuses" {
    local row program
    need sz rz
    for program in '' "$PWD/bin/"; do
        for row in 2:sz 2:'sz -Q from/large' 2:'rz name' 128:'sz absent' 128:'sz from/large' \
            128:rz 0:'sz --version' 0:'rz --help'; do
            run "-${row%%:*}" sh -c "$program${row#*:} </dev/null"
        done
        rm -f to/*
        link '1 0' -i 12 "${program}sz absent from/large" "cd to && ${program}rz"
        cmp from/large to/large
    done
}

@test "as rz: a sender's path stays inside the folder, and its command is not run" {
    need sz
    mkdir to/deep
    link '0 0' -i 12 'cd to && sz -f ../from/large' 'cd to/deep && ../../bin/rz'
    [[ $(find to -type f) == to/deep/large ]]
    link '[0-9]+ 128' -i 12 'sz -c "touch ran"' 'bin/rz -C'
    [[ ! -e ran ]]
}

@test "as rz: the banner that iTerm2 looks for comes right before ZRINIT" {
    run -128 sh -c 'bin/rz </dev/null'
    said $'rz waiting to receive.**\x18B0100'
    run -128 sh -c 'bin/rz -q </dev/null'
    never_said waiting
}

@test "as sz and rz: --xmodem and --ymodem" {
    local option
    need rx rb sx sb
    rm from/[!l]* # rb rests for two seconds at each file
    for option in '' -k; do
        link '0 0' -i 12 "bin/sz --xmodem $option from/large" 'rx -qc out'
        padded from/large out
    done
    batch '../bin/sz --ymodem -k *' 'rb -q'
    link '0 0' -i 12 'sx from/large' 'bin/rz -X back'
    padded from/large back
    batch 'sb *' '../bin/rz --ymodem'
}

@test "sz falls back to YMODEM, and sb moves up to ZMODEM" {
    need rb rz sb
    batch '../bin/sz *' ../bin/rb
    batch 'sb *' ../bin/rz
    recorded '../bin/sb *' rz
    grep -q $'\\*\x18C' sent
    rm from/[!l]*
    batch '../bin/sz *' 'rb -q'
}

@test "as rz: a write-protected file is skipped, as lrzsz does" {
    local option
    echo old >to/large
    chmod 444 to/large
    for option in -y -+; do
        one '0 0' bin/sz "$(as_user) ../bin/rz $option"
        said 'large: permission denied'
        [[ $(cat to/large) == old ]]
    done
}

@test "as rz: a file that comes with no mode is private, as with lrzsz" {
    against 0 bin/rz 'hear ZRINIT:0x23000000; say ZFILE/32 ZCRCW"f\00\0"; hear ZRPOS
        say ZDATA/32 ZCRCE ZEOF; hear ZRINIT:0x23000000; say ZFIN; hear ZFIN; say "OO"' -i 12
    [[ -n $(find f -perm 600) ]]
}

@test "as sz: -l and -w are upper limits" {
    local start='hear "rz\r" ZRQINIT; say ZRINIT:0x23000000; until CAN "k"; until 0x11; say ZRPOS'
    data 3000
    against 128 'bin/sz -w 600 in' "$start; hear ZDATA/32 ZCRCQ:256 ZCRCQ:256; quiet 2.5
        say ZACK:512; hear ZCRCQ:256 ZCRCQ:256; quiet 0.2; say CANCEL" -i 12
    against 128 'bin/sz -l 16 in' "$start; hear ZDATA/32 ZCRCQ:16; say CANCEL" -i 12
}

@test "as rz: a name that it refuses gives 127 in ZMODEM, as lrzsz does, and as rb 128" {
    against 127 bin/rz 'until ZRINIT:0x23000000; say ZFILE/32 ZCRCW"..\01\0"; until CANCEL' -i 12
    against 128 bin/rb 'hear C; say head".."; until CANCEL' -i 12
}

@test "as rz: a name in capitals with no mode keeps its case in ZMODEM, as with lrzsz" {
    local program
    need sz rz
    echo x >FW.BIN
    for program in rz ../bin/rz; do
        rm -f to/*
        link '0 0' -i 12 'bin/sz --no-unixmode FW.BIN' "cd to && $program"
        [[ $(ls to) == FW.BIN && $(stat -c %a to/FW.BIN) == 600 ]]
    done
    rm to/*
    link '0 0' -i 12 'bin/sb --no-unixmode FW.BIN' 'cd to && ../bin/rb'
    [[ $(ls to) == fw.bin ]]
}

@test "the last line says whether the transfer is complete, except with -q" {
    link '0 0' -i 12 'bin/sz from/bytes 2>sent' 'cd to && ../bin/rz -vv 2>../received'
    [[ $(tail -qn 1 sent received) == $'Transfer complete\nTransfer complete' ]]
    run -128 bin/sx absent
    [[ ${lines[-1]} == 'Transfer incomplete' ]]
    run -128 bin/sx -q absent
    never_said Transfer
}

@test "every option in lrzsz's tables is taken, but for those that are refused on purpose" {
    local option
    for option in --1024 --no-unixmode --cmdtries=3 --syslog=off --syslog --disable-timeout; do
        run -0 bin/sz "$option" --version
    done
    for option in --junk-path --newer --newer-or-longer --crc-check --allow-commands --allow --syslog=off; do
        run -0 bin/rz "$option" --version
    done
    for option in '-c ls' '-i ls' -d --tcp --tcp-server; do
        # shellcheck disable=SC2086
        run -2 bin/sz $option from/bytes
    done
}

@test "as rz: --newer, --newer-or-longer and --crc-check leave the same files as with lrzsz" {
    local option program
    need sz rz
    mkdir offered
    printf '%s\n' 12345 | tee offered/{older,newer,newer-short,same} >/dev/null
    touch -t 201001010000 offered/*
    for option in --newer --newer-or-longer --crc-check; do
        for program in rz ../bin/rz; do
            rm -rf theirs && mv to theirs && mkdir to
            echo 1 >to/newer-short && echo abcde | tee to/older >to/newer && cp -p offered/same to
            touch -t 200001010000 to/older
            link '0 0' -i 12 'sz offered/*' "cd to && $program $option"
        done
        diff -r theirs to
    done
}

@test "as sz: ONAME names a file that is sent from standard input" {
    need rz
    link '0 0' -i 12 'echo x | ONAME=named bin/sz -' 'cd to && rz'
    [[ $(cat to/named) == x ]]
}

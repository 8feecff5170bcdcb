#!/usr/bin/env bats
# Building and installing, and that the docs and completions match the program.
# shellcheck disable=SC2016 # $LINE is for the shells that wire starts
load ../tools/helper

# As a user would run it, not as a child of "make test".
plain_make() {
    env -u MAKEFLAGS -u MAKELEVEL -u BUILD -u CFLAGS -u LDFLAGS -u CC make -s -j2 "$@"
}

checkout_only() {
    need git
    [[ -e $ROOT/.git ]] || skip 'this is not a git checkout'
}

transfers() {
    data 3000
    link '0 0' "$1 send -k in \$LINE" "$1 receive out \$LINE"
    padded in out
}

options_in() {
    grep -oE -e '(^|[ {,'"'"'])--?[a-zA-Z0-9][-a-z]*' | grep -oe '-.*' | sort -u
}

completions() {
    COMP_WORDS=(xmodem "$@") COMP_CWORD=$#
    _xmodem
    printf '%s\n' "${COMPREPLY[@]}"
}

# The examples of a doc that start with $2, with the line $3.
examples() {
    sed -E 's/^( +|\.Dl )/>/' "$ROOT/$1" | grep -E "^>$2" | cut -c2- | sed "s|/dev/ttyUSB0|$3|"
}

@test "--help, xmodem(1) and both completions list the same options" {
    need zsh
    # shellcheck source=src/completion/xmodem.bash
    . "$ROOT/src/completion/xmodem.bash"
    xmodem --help | grep -E '^ +-' | cut -c1-24 | options_in >help
    (($(wc -l <help) > 40))
    sed -n '/^.Ss Protocol/,/^.Ss What/s/^.It Fl / -/p' "$ROOT/man/xmodem.1" |
        sed 's/ , / -/g; s/\\//g' | options_in | diff help -
    completions send - | sort | diff help -
    zsh -c '_arguments() { shift 2; print -l -- "$@"; }; . "$0"' "$ROOT/src/completion/xmodem.zsh" |
        sed 's/\[.*//; s/^\*//' | options_in | diff help -
}

@test "bash completes actions, values and files" {
    # shellcheck source=src/completion/xmodem.bash
    . "$ROOT/src/completion/xmodem.bash"
    touch 'firm ware'
    [[ $(completions -k se) == send && $(completions ru) == run && $(completions send -b 115) == 115200 ]]
    [[ $(completions send 'fi') == 'firm ware' ]]
}

@test "zsh completes in a real shell" {
    need zsh
    cp "$ROOT/src/completion/xmodem.zsh" _xmodem
    echo 'fpath+=($PWD); autoload compinit; compinit -uD; PS1="ready> "' >.zshrc
    against 0 'ZDOTDIR=. TERM=dumb setsid -wc zsh -d -i <>$LINE >&0 2>&0' \
        'until "ready> "; say "xmodem send --lenie" 0x09; until "nt-end"; say 0x15 "exit 0" CR; until LF'
}

@test "the manuals are clean, and the README fits 80 columns" {
    need mandoc
    run -0 mandoc -Tlint "$ROOT"/man/*
    [[ -z $output && -z $(awk 'length > 79' "$ROOT/README") ]]
}

@test "the examples in the README, --help and xmodem(1) run" {
    local example count=0
    need socat
    data 1000 fw.bin
    xmodem --help >help
    {
        examples README 'xmodem (send|rec).*/dev/' '$LINE'
        examples man/xmodem.1 'xmodem (send|rec).*/dev/' '$LINE'
        ROOT=. examples help 'xmodem (send|rec).*/dev/' '$LINE'
    } >all
    while read -r example; do
        rm -rf to dump.bin && mkdir to
        case $example in
        *receive\ -z*) link '0 0' "cd to && $example" 'xmodem send -z fw.bin $LINE' ;;
        *' -z '*) link '0 0' "$example" 'xmodem receive -z -C to $LINE' ;;
        *receive*) link '0 0' "$example" 'xmodem send fw.bin $LINE' && cp dump.bin to/fw.bin ;;
        *' -y '*) link '0 0' "$example" 'xmodem receive -y -C to $LINE' ;;
        *) link '0 0' "$example" 'xmodem receive --strip to/fw.bin $LINE' ;;
        esac
        cmp fw.bin to/fw.bin
        count=$((count + 1))
    done <all
    ((count == 12))
    sed -n 's|/dev/ttyUSB0|$LINE|; /^xmodem send -q/,/^esac/p' \
        "$ROOT/man/xmodem.1" >script
    link '0 0' 'sh script' 'xmodem receive out $LINE'
    said loaded
}

@test "installed from the tarball, it transfers a file, and uninstalls cleanly" {
    plain_build_only
    checkout_only
    plain_make -C "$ROOT" BUILD="$PWD" dist
    tar -xzf xmodem-*.tar.gz
    mkdir -p 'st age/opt/bin'
    echo lrzsz >'st age/opt/bin/rx'
    set -- -C xmodem-*/ PREFIX=/opt DESTDIR="$PWD/st age"
    plain_make "$@" install
    transfers "'st age/opt/bin/xmodem'"
    [[ -x 'st age/opt/share/xmodem/shell-copy' && -x 'st age/opt/bin/xmodem-shell-copy' ]]
    [[ -f 'st age/opt/share/man/man7/xmodem.7' && ! -e 'st age/opt/bin/sx' ]]
    run -2 plain_make "$@" install-compat
    plain_make "$@" uninstall
    [[ $(find 'st age' ! -type d) == 'st age/opt/bin/rx' ]]
    rm 'st age/opt/bin/rx'
    plain_make "$@" install-compat
    link '0 0' -i 12 "'st age/opt/bin/sx' in" "'st age/opt/bin/rx' out"
    plain_make "$@" uninstall
    [[ -z $(find 'st age' ! -type d) ]]
}

@test "install-compat adds twelve names with manuals, and spares another package's" {
    local name pages='st age/opt/share/man/man1'
    mkdir -p "$pages" 'st age/opt/bin' to
    echo theirs | tee "$pages/sz.1" >"$pages/rz.1.gz"
    ln -s gone.1 "$pages/sb.1"
    find 'st age' ! -type d -exec ls -l {} + >before
    set -- -C "$ROOT" -o "$PWD/xmodem" BUILD="$PWD" PREFIX=/opt DESTDIR="$PWD/st age"
    cp "$(command -v xmodem)" xmodem
    ln -s gone 'st age/opt/bin/lrz'
    run -2 plain_make "$@" install-compat
    said 'lrz exists'
    [[ ! -e 'st age/opt/bin/sx' && ! -e $pages/sx.1 ]]
    rm 'st age/opt/bin/lrz'
    ln -s xmodem.1 "$pages/sx.1" # as earlier releases left it
    plain_make "$@" install-compat
    run -0 plain_make "$@" install-compat
    said 'sz.1 exists' 'rz.1.gz exists' 'sb.1 exists'
    never_said 'sx.1 exists'
    for name in {,l}{s,r}{x,b,z}; do
        [[ $("st age/opt/bin/$name" --version) == "$name (xmodem) "* ]]
        [[ $name == @(sz|rz|sb) ]] || cmp "$pages/$name.1" "$ROOT/man/xmodem-lrzsz.1"
    done
    [[ $(<"$pages/sz.1") == theirs && ! -e $pages/rz.1 ]]
    data 3000
    link '0 0' -i 12 "'st age/opt/bin/sz' in" "cd to && '../st age/opt/bin/lrz'"
    cmp in to/in
    plain_make "$@" uninstall
    find 'st age' ! -type d -exec ls -l {} + | diff before -
}

@test "from a clone, the demo runs and the installed program transfers a file" {
    plain_build_only
    checkout_only
    git clone -q "file://$ROOT" clone
    # shellcheck disable=SC2088 # as dash and zsh pass it on
    HOME=$PWD run -0 plain_make -C clone demo install 'PREFIX=~/prefix'
    said '% [' identical
    never_said std=c11
    rm -rf clone
    transfers prefix/bin/xmodem
}

@test "make dist packs the tracked files, and gives the same bytes each time" {
    checkout_only
    git clone -q "file://$ROOT" one
    (umask 077 && git clone -q "file://$ROOT" two)
    touch two/src/stray.c
    touch -t 200102030405 two/README
    plain_make -C one dist
    plain_make -C two dist
    cmp one/build/*.tar.gz two/build/*.tar.gz
    run tar -tzf two/build/*.tar.gz
    said /.ci/run
    never_said stray
}

@test "the rates compile where termios lacks some of their names" {
    printf '#include <termios.h>\n#undef B576000\n#undef B1152000\n' >bsd.h
    cc -std=c11 -D_DEFAULT_SOURCE -I"$ROOT/src" -include bsd.h -c "$ROOT/src/line/baud.c"
}

@test "new flags rebuild, and a plain install then keeps what was built" {
    plain_build_only
    set -- -C "$ROOT" BUILD="$PWD/b" "$PWD/b/src/problem.o"
    plain_make "$@" CFLAGS="-O0 -DNAME='a b'"
    plain_make -q "$@" CFLAGS="-O0 -DNAME='a b'"
    run -1 plain_make -q "$@" CFLAGS=-O1
    run -0 plain_make -n -C "$ROOT" BUILD="$PWD/b" install
    never_said '-o '"$PWD/b/src/problem.o"
    cp b/src/problem.o before.o
    plain_make "$@"
    run -1 cmp -s before.o b/src/problem.o
}

@test "the demo and an install share one make, so the program is linked once" {
    run -0 plain_make -n -C "$ROOT" BUILD="$PWD/b" demo install
    [[ $(grep -c -e "-o $PWD/b/xmodem " <<<"$output") == 1 ]]
}

@test "make test says at once that the bash of macOS is too old" {
    mkdir old
    printf '#!/bin/sh\necho "3.2.57(1)-release"\n' >old/bash
    chmod +x old/bash
    PATH=$PWD/old:$PATH run -2 plain_make -j1 -C "$ROOT" BUILD="$PWD/b" test
    said 'need bash 4.3' 3.2.57
    [[ ! -e b ]]
}

@test "a row of options whose reader stores the wrong type does not compile" {
    local table=$ROOT/src/cli/option_table.c
    cc -std=c11 -fsyntax-only -I"$ROOT/src" "$table"
    sed 's/read_byte, step.settings.pad/read_size, step.settings.pad/' "$table" >wrong.c
    run ! cc -std=c11 -fsyntax-only -I"$ROOT/src" wrong.c
}

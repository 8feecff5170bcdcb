# shellcheck shell=bash
# Completes the verbs, options, option values and file names of xmodem in bash.
_xmodem() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
    local kind=(-W '') earlier reply
    local options='-k --1k --block -y --ymodem -g --streaming --checksum --crc
        -z --zmodem --escape --resume
        --eol --prompt --fail --wait-echo --xonxoff --until --parity
        --etb -a --text --pad --size --strip -C --directory -f --force --name
        -b --baud --rtscts -c --command --byte-delay --block-delay --echo
        -w --wait -t --timeout -r --retries --relaxed --no-prompt --no-resend
        --lenient-end -q --quiet -v --verbose --progress --trace --json
        -h --help -V --version'

    case $before in
    -b | --baud) kind=(-W '9600 19200 38400 57600 115200 230400 460800 921600 keep') ;;
    --block) kind=(-W '128 1024') ;;
    --eol) kind=(-W 'cr lf crlf keep') ;;
    --parity) kind=(-W 'even odd') ;;
    -C | --directory) kind=(-d) ;;
    --trace | --json) kind=(-f) ;;
    --pad | --size | --name | -c | --command | --*-delay | -w | --wait | -t | \
        --timeout | -r | --retries | --prompt | --fail | --until) ;;
    *)
        kind=(-W 'send receive paste capture run')
        for earlier in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
            case $earlier in send | receive | recv | paste | capture | run) kind=(-f) ;; esac
        done
        [[ $word != -* ]] || kind=(-W "$options")
        ;;
    esac
    COMPREPLY=()
    while IFS= read -r reply; do
        COMPREPLY+=("$reply")
    done < <(compgen "${kind[@]}" -- "$word")
}
complete -o filenames -F _xmodem xmodem

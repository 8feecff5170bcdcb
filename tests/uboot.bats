#!/usr/bin/env bats
# Into a real bootloader, which checks the file for itself.
# shellcheck disable=SC2154 # the helpers set $pid and $board
load helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    need qemu-system-arm "$UBOOT"
    data 30001
}

@test "loadx, typed by hand, in 128s and in 1K" {
    local option
    boot_uboot
    for option in -q -k; do
        peer "say \"mw.b $LOAD_ADDRESS 0 8000; loadx $LOAD_ADDRESS\" CR; until \"bps...\"" \
            /dev/null "$board"
        xmodem send $option in "$board"
        uboot_holds in
    done
}

@test "loady, by --command" {
    boot_uboot
    xmodem send -y -c "loady $LOAD_ADDRESS" in "$board"
    uboot_holds in
}

@test "a second file is not typed at the prompt that follows loady" {
    printf '\nsetenv oops yes\n' >script
    boot_uboot
    run -1 xmodem send -y -r 1 -t 5 -c "loady $LOAD_ADDRESS" --trace trace in script "$board"
    said 'take only one file'
    run -1 grep oops trace
}

@test "loady without -y: nothing is sent, or else the prompt after it earns a warning" {
    boot_uboot
    run -1 xmodem send -k -c "loady $LOAD_ADDRESS" --trace trace in "$board"
    said 'add -y'
    run -1 grep block trace
    run -0 xmodem send -k in "$board"
    said 'warning: the device asked for more'
}

@test "an echoed command that ends in C is no prompt, and the error is quoted" {
    boot_uboot
    run -4 xmodem send -w 2 -c 'loadC\c' --trace trace in "$board"
    run -1 grep block trace
    run -4 xmodem send -w 2 -c '' in "$board"
    said "the device said: Unknown command 'loadC'"
}

@test "loadx, over QEMU's serial socket" {
    boot_uboot "$(free_port)"
    xmodem send -k -c "loadx $LOAD_ADDRESS" in "$board"
    uboot_holds in
}

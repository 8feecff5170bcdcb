#!/usr/bin/env bats
# Into a real bootloader, which checks the file for itself.
# shellcheck disable=SC2016 # $filesize is U-Boot's
# shellcheck disable=SC2154 # the helpers set $pid and $board
load ../tools/helper

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    long_only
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
    run -4 xmodem send -y -c "loady $LOAD_ADDRESS" --trace trace in script "$board"
    said 'takes only one file'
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

@test "the recipe of xmodem(5): from reset, to loady at another rate, to U-Boot's own CRC" {
    need qemu-system-x86_64 "$UBOOT_X86"
    cp in fw.bin
    boot_uboot '' x86
    {
        printf '%s\n' 'type reset' "expect 'U-Boot 20'"
        recipe U-Boot | sed 's/bootm 0x1000000/crc32 0x1000000 $filesize/'
        echo "expect '==> $(crc32_of in)'"
    } >script
    run -0 xmodem run script "$board"
    said 'Hit any key' 'Switch baudrate to 921600' 'sent fw.bin'
    sed -i 1,2d script
    run -0 xmodem run script "$board"
    said 'sent fw.bin'
}

@test "the here-documents of xmodem(5) and the README, from power-on and from the prompt" {
    local script
    cp in fw.bin
    boot_uboot
    recipe 'From a shell' >manual.sh
    sed -n "/xmodem run - /,/^ *END/{s/^ *//; s|/dev/ttyUSB0|$board|; p}" "$ROOT/README" >readme.sh
    export file=in port=$board address=$LOAD_ADDRESS
    for script in manual.sh readme.sh; do
        peer 'say CR "reset" CR; until "U-Boot 20"' /dev/null "$board"
        for _ in power-on prompt; do
            run -0 sh "$script"
            said 'sent '
        done
    done
    uboot_holds in
    sed -i 's/==> $crc/==> 0bad/' manual.sh
    run -7 sh manual.sh
    said 'the device printed'
}

@test "-v shows U-Boot's verdict, and -c during the countdown is explained" {
    boot_uboot
    run -0 xmodem send -vy -c "loady $LOAD_ADDRESS" in "$board"
    said 'Total Size'
    peer 'say CR "reset" CR; until "autoboot"' /dev/null "$board"
    run -4 xmodem send -y -w 3 -c loady in "$board"
    said "Unknown command 'oady'" 'not at its prompt' 'xmodem run'
}

@test "an unknown command, loadb, and a loady that was left waiting are explained" {
    boot_uboot
    run -4 xmodem send -c loadz in "$board"
    said "Unknown command 'loadz'" 'has answered'
    run -4 xmodem send -z in "$board"
    said 'has no rz'
    await uboot_answers
    peer "say \"loady 0x42100000\" CR; until \"bps...\" CR LF" /dev/null "$board"
    await read -r -t 0 <"$board"
    run -0 xmodem send -y -c 'loady 0x43100000' in "$board"
    said 'an earlier command may have taken the file'
    run -4 xmodem send -y -c loadb in "$board"
    said 'use loady'
}

@test "S-records into loads over a Unix socket, and the CRC into a shell variable" {
    need objcopy
    objcopy -I binary -O srec --change-addresses "$LOAD_ADDRESS" in fw.srec
    start qemu-system-arm -M virt -bios "$UBOOT" -nic none -display none -monitor none \
        -serial unix:sock,server=on,wait=on
    await test -S sock
    { recipe S-records && echo 'echo "$crc"'; } >script.sh
    for _ in power-on prompt; do
        run -0 env port=unix:sock address="$LOAD_ADDRESS" hex_size=7531 sh script.sh
        [[ $output == "$(crc32_of in)" ]]
    done
    xmodem send -y -c "loady $LOAD_ADDRESS" in sock
}

@test "a board that is reset in the middle of loady gets no block repeated" {
    need socat
    seq -f 'setenv line%06g ran' 200000 >script
    MONITOR=unix:monitor,server=on,wait=off boot_uboot
    start xmodem send -y -t 4 --retries 3 -c "loady $LOAD_ADDRESS" --trace trace script "$board" 2>log
    await grep -qs 'block 20,' trace
    echo system_reset | socat - unix:monitor
    ends_with 1 "$pid"
    run cat log
    said 'press Ctrl-C there' 'the device said:'
    run -1 grep 'retry.*timeout' trace
}

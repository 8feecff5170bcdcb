#compdef xmodem
# Completes the verbs, options, option values and file names of xmodem in zsh.

_arguments -s -S \
    {-k,--1k}'[send 1024-byte blocks]' \
    '--block=[send this size only]:size:(128 1024)' \
    {-y,--ymodem}'[a batch, with names and exact sizes]' \
    {-g,--streaming}'[ask for a stream with no ACKs]' \
    {-z,--zmodem}'[use ZMODEM]' \
    '--escape[escape every control byte]' \
    '--resume[go on from the part file]' \
    '--checksum[use the checksum only]' \
    '--crc[use the CRC only]' \
    '--etb[close with ETB after EOT]' \
    {-a,--text}'[CP/M text]' \
    '--pad=[fill of the last block]:byte:' \
    '--size=[keep exactly this many bytes]:bytes:' \
    '--strip[drop trailing pad bytes]' \
    {-C+,--directory=}'[where a batch lands]:folder:_files -/' \
    {-f,--force}'[let a batch replace files]' \
    '--name=[the YMODEM name of the one file]:name:' \
    '--eol=[what each line end becomes]:end:(cr lf crlf keep)' \
    '*--prompt=[wait for this after each pasted line]:text:' \
    '*--fail=[stop pasting if the device prints this]:text:' \
    '--wait-echo[wait for the echo of each pasted byte]' \
    '--xonxoff[stop pasting at XOFF, until XON]' \
    '--until=[end the capture at this]:text:' \
    '--parity=[seven data bits, and this parity]:parity:(even odd)' \
    {-b+,--baud=}'[the rate]:rate:(9600 19200 38400 57600 115200 230400 460800 921600 keep)' \
    '--rtscts[hardware flow control]' \
    {-c+,--command=}'[type this at the device first]:text:' \
    '--byte-delay=[pause between bytes]:milliseconds:' \
    '--block-delay=[pause before each block or reply]:milliseconds:' \
    '--echo[the line echoes what we send]' \
    {-w+,--wait=}'[wait for the other side]:seconds:' \
    {-t+,--timeout=}'[wait for a reply or a block]:seconds:' \
    {-r+,--retries=}'[tries per block]:count:' \
    '--relaxed[long waits, and no quick recovery]' \
    '--no-prompt[start at once, without a prompt]' \
    '--no-resend[resend only when asked]' \
    '--lenient-end[count status 6 as success]' \
    {-q,--quiet}'[print errors only]' \
    {-v,--verbose}'[print retries and device text]' \
    '--progress[print progress even off a terminal]' \
    '--trace=[log both directions, decoded]:file:_files' \
    '--json=[write progress and results as JSON]:file:_files' \
    {-h,--help}'[print help]' \
    {-V,--version}'[print the version]' \
    '1:action:(send receive paste capture run)' \
    '*:file, script or line:_files'

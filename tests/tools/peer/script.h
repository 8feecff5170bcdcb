/*
 * A scripted peer plays the other end of the line in a test. It builds blocks
 * with its own code, so that the product is not checked against itself. Each
 * command of a script ends at a newline or a semicolon.
 *
 *   say BYTES...       writes the bytes.
 *   hear BYTES...      requires these bytes to arrive next.
 *   until BYTES...     reads up to these bytes, and shows the text on stderr.
 *   took MIN MAX       checks how many seconds the last hear or until lasted.
 *   quiet SECS         requires that nothing arrives for this long.
 *   sleep SECS         waits without reading.
 *   deaf SECS          discards whatever arrives for this long.
 *   format 128|1024 crc|sum
 *                      sets the size and the check of later blocks.
 *   take FIRST LAST    hears each of these blocks, and says ACK to it.
 *   give FIRST LAST    says each of these blocks, and hears its ACK.
 *   frame END          hears subpackets of at most 1024 bytes, up to a ZCRCE
 *                      at position END, and says ZACK to each ZCRCQ.
 *   escape usual|controls|rubouts
 *                      sets which bytes ZMODEM must escape from now on.
 *   repeat N ... end   runs the enclosed commands N times.
 *   run "COMMAND"      runs a shell command, which must succeed.
 *   close              ends the script and closes the line.
 *
 * BYTES is a list of these tokens:
 *
 *   SOH STX EOT ACK NAK ETB CAN C G CR LF
 *                      stand for the bytes with those names.
 *   CANCEL             is eight CANs and eight backspaces.
 *   0xHH               is any one byte.
 *   "text"             may contain the escapes \r, \n, \0 and \xHH.
 *   head"text"         is a YMODEM header that holds the text.
 *   #N                 is block N of the data.
 *   #N!                is that block with a damaged byte, and #N!20 damages
 *                      the data byte at offset 20.
 *
 * A token may be followed by [FROM:TO] for a slice, or by *N for N copies.
 *
 * ZMODEM has further tokens. A frame type such as ZRPOS is a hex header, and
 * ZRPOS/16 or ZRPOS/32 is a binary header with that CRC. The header's value is
 * 0, unless :N follows to give it, or =N to make it the CRC-32 of the first N
 * bytes of the data. ZF0 is the top byte of the value.
 *
 * ZCRCE, ZCRCG, ZCRCQ and ZCRCW are subpackets. They use the same kind of CRC
 * as the last binary header, ZSINIT or ZDATA. A subpacket is empty unless it is
 * followed by "text", or by :N for the next N bytes of the data, which continue
 * from the position that ZDATA gave.
 *
 * "hear" accepts control bytes that are escaped although they need not be, but
 * "until" does not.
 */
#ifndef TESTS_SCRIPT_H
#define TESTS_SCRIPT_H

#include <stdbool.h>

#include "core/link.h"

struct peer_script {
    const char *text;
    const uint8_t *data;
    size_t data_size;
};

/*
 * Plays a struct peer_script, and dies if the other end does not behave as the
 * script expects. Returns true if the script closes the line.
 */
bool script_run(void *script, const struct link *link);

#endif

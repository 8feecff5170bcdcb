/*
 * A scripted peer. It builds blocks with code of its own, so that the product
 * is not checked against itself. Commands end at a newline or a semicolon.
 *
 *   say BYTES...       write them
 *   hear BYTES...      these must come next
 *   until BYTES...     skip to these, showing what is skipped
 *   took MIN MAX       seconds that the last hear or until lasted
 *   quiet SECS         nothing may come
 *   sleep SECS         do not read; deaf SECS: read and drop
 *   format 128|1024 crc|sum
 *   take FIRST LAST    hear each block and say ACK; give: the other way round
 *   frame END          hear subpackets, of 1024 bytes at most, up to a ZCRCE
 *                      at position END, and say ZACK to each ZCRCQ
 *   escape usual|controls|rubouts    what ZMODEM must escape from now on
 *   repeat N ... end
 *   run "COMMAND"      in the shell
 *   close              leave, and close the line
 *
 * BYTES are ACK and its like, C, G, CR, LF, CANCEL, 0xHH, "text" with \r \n \0
 * \xHH, head"text" for a YMODEM header, #N for block N of the data, and #N! for
 * that block with a damaged byte (#N!20 says which). Each may be followed by
 * [FROM:TO] for a slice, or by *N for repeats.
 *
 * ZMODEM's are ZRPOS and its like for a hex header, and ZRPOS/16 or ZRPOS/32
 * for a binary one. Its value is 0, or :N, or =N for the CRC-32 of N bytes of
 * the data; ZF0 is the top byte. ZCRCE, ZCRCG, ZCRCQ and ZCRCW are subpackets,
 * whose CRC is that of the last binary header, ZSINIT or ZDATA. They are empty,
 * or hold "text", or :N for the next N bytes of the data from where ZDATA said.
 * For "hear", but not "until", more control bytes may be escaped than must be.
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

/* Dies if the other side departs from it. True if it closes the line. */
bool script_run(void *script, const struct link *link);

#endif

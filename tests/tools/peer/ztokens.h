/* Declares the ZMODEM part of the BYTES that script.h describes. */
#ifndef TESTS_ZTOKENS_H
#define TESTS_ZTOKENS_H

#include "peer/tokens.h"

enum {
    ZTOKENS_ESCAPE = 0x18
};

/*
 * Appends the header or subpacket that `text` names, and returns the text after
 * it.
 */
const char *ztokens_put(struct tokens *tokens, const char *text);
/*
 * Replaces tokens->bytes with a subpacket of the next `length` bytes of the
 * data. `end` is from 'h' (ZCRCE) to 'k' (ZCRCW).
 */
void ztokens_subpacket(struct tokens *tokens, size_t length, int end);
/* Replaces tokens->bytes with a ZACK for the current position. */
void ztokens_ack(struct tokens *tokens);

#endif

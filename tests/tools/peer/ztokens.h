/* The BYTES of a script that are ZMODEM's; see script.h. */
#ifndef TESTS_ZTOKENS_H
#define TESTS_ZTOKENS_H

#include "peer/tokens.h"

enum {
    ZTOKENS_ESCAPE = 0x18
};

/* Adds the header or subpacket that `text` names. Returns where that ends. */
const char *ztokens_put(struct tokens *tokens, const char *text);
/* Replaces `bytes` with the data's next subpacket. `end` is from 'h' to 'k'. */
void ztokens_subpacket(struct tokens *tokens, size_t length, int end);
/* Replaces `bytes` with a ZACK for the data so far. */
void ztokens_ack(struct tokens *tokens);

#endif

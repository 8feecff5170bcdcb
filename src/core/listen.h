/* The sender's ear: prompts and replies, picked out of text and noise. */
#ifndef CORE_LISTEN_H
#define CORE_LISTEN_H

#include "core/channel.h"

/* Returns NAK, PROMPT_CRC, PROMPT_STREAM, or NO_BYTE at the deadline. */
int listen_for_prompt(struct channel *channel, micros deadline);

enum reply {
    REPLY_NONE,
    REPLY_ACK,
    REPLY_NAK,
    REPLY_C,      /* the NAK of U-Boot and others */
    REPLY_GARBLED /* one byte alone that is neither text nor a reply */
};

/* Text from the device puts the deadline off, but not beyond `limit`. */
enum reply listen_for_reply(struct channel *channel, micros deadline,
                            micros limit);

#endif

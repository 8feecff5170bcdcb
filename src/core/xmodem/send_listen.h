/* The sender's ear: prompts and replies, picked out of text and noise. */
#ifndef XMODEM_SEND_LISTEN_H
#define XMODEM_SEND_LISTEN_H

#include "core/channel.h"

/*
 * Returns NAK, PROMPT_CRC or PROMPT_STREAM, once at least `quiet` has followed
 * it, or NO_BYTE at the deadline.
 */
int listen_for_prompt(struct channel *channel, micros deadline, micros quiet);

enum reply {
    REPLY_NONE,
    REPLY_ACK,
    REPLY_NAK,
    REPLY_C /* the NAK of U-Boot and others */
};

/* Text from the device puts the deadline off, but not beyond `limit`. */
enum reply listen_for_reply(struct channel *channel, micros deadline,
                            micros limit);

#endif

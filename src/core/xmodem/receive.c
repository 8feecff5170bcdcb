#include "core/xmodem/receive.h"

#include <string.h>

#define PROMPT_INTERVAL (3 * SECOND)
/* Less than a sender waits for a surplus ACK. */
#define DUPLICATE_HOLD SECOND
/* Enough to ride out a stall. */
#define DUPLICATE_HOLD_LOSSY (3 * SECOND)
/* After one EOT on a clean line, or when the size shows that all has come. */
#define END_SILENCE (3 * SECOND)

enum {
    CRC_PROMPTS = 4,
    /* Some senders change their check after this many NAKs of block 1. */
    NAKS_THAT_CHANGE_CHECK = 3,
    TEXT_WRECK_MIN = DATA_SMALL - 8,
    /* After these, an EOT that is not repeated may be a byte of a stalled
     * block. */
    STRAYS_TO_DOUBT = 8,
    /* Leaves a sender with a short timeout some tries that we do answer. */
    INVITED_MAX = 4
};

enum state {
    ASK,
    LISTEN,
    TIME_OUT,
    STORE,
    DROP_DUPLICATE,
    ACKNOWLEDGE_DUPLICATE,
    REFUSE,
    QUESTION_END,
    FINISH,
    DONE
};

static bool streaming(const struct receiver *receiver)
{
    return receiver->channel.settings->ask == ASK_STREAM;
}

static bool header_due(const struct receiver *receiver)
{
    return receiver->frame.expected == 0;
}

static bool complete(const struct receiver *receiver)
{
    return !header_due(receiver) &&
           receiver->intake.stored == receiver->intake.size;
}

static bool block_owed(const struct receiver *receiver)
{
    return (receiver->block_missing ||
            receiver->unexplained >= FRAME_WRECK_MIN) &&
           !complete(receiver);
}

static enum state fail(struct receiver *receiver, enum result result)
{
    channel_fail(&receiver->channel, result);
    return DONE;
}

static void note_retry(const struct receiver *receiver, enum trouble trouble)
{
    const uint64_t number =
        receiver->frame.expected - (trouble == TROUBLE_DUPLICATE ? 1 : 0);

    channel_notify(&receiver->channel,
                   (struct event){.kind = EVENT_RETRY,
                                  .packet = block_describe(
                                      NULL, 0, number, receiver->frame.check),
                                  .trouble = trouble});
}

/* The sender has just been heard from, so the clocks start again. */
static void restart_clocks(struct receiver *receiver)
{
    const struct settings *settings = receiver->channel.settings;
    const micros now = channel_now(&receiver->channel);

    receiver->replied_at = now;
    receiver->ask_at = now + patience_nudge(&receiver->patience);
    receiver->give_up_at = now + silence_limit(settings);
}

static void acknowledge(struct receiver *receiver)
{
    if (!streaming(receiver))
        channel_put(&receiver->channel, ACK);
    restart_clocks(receiver);
}

static uint8_t choose_prompt(struct receiver *receiver)
{
    if (streaming(receiver))
        return PROMPT_STREAM;
    if (!receiver->synchronized && receiver->crc_prompts >= CRC_PROMPTS &&
        receiver->channel.settings->ask == ASK_CRC_THEN_SUM)
        receiver->frame.either_check = true;
    else if (receiver->frame.check == CHECK_CRC &&
             (!receiver->block_missing ||
              ++receiver->refusals % NAKS_THAT_CHANGE_CHECK == 0))
        return PROMPT_CRC;
    return NAK;
}

/*
 * A file's first block is asked for with the prompt until it has been seen,
 * because some senders ignore a C, or give up at one, once they have begun.
 */
static enum state ask(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const uint8_t byte =
        receiver->frame.expected <= 1 ? choose_prompt(receiver) : NAK;
    micros wait = patience_nudge(&receiver->patience);

    if (!(streaming(receiver) && byte == NAK))
        channel_put(channel, byte);
    if (!receiver->synchronized)
        wait = byte == NAK ? channel->settings->timeout : PROMPT_INTERVAL;
    receiver->ask_at = channel_now(channel) + wait;
    return LISTEN;
}

static enum state judge_block(struct receiver *receiver)
{
    struct frame *frame = &receiver->frame;

    receiver->channel.started = true;
    receiver->ending = ENDING_NONE;
    if (frame_numbered(frame, frame->expected))
        return STORE;
    if (!receiver->synchronized && frame_numbered(frame, 0))
        return fail(receiver, RESULT_PEER_SENDS_BATCH);
    if (!receiver->synchronized && frame_numbered(frame, 1))
        return fail(receiver, RESULT_PEER_SENDS_ONE_FILE);
    if (header_due(receiver) || !frame_numbered(frame, frame->expected - 1))
        return fail(receiver, RESULT_SEQUENCE);
    /* The check does not cover the number: a new block can pose as the last. */
    if (frame->length != receiver->previous_length ||
        memcmp(frame->bytes, receiver->previous, frame->length) != 0) {
        frame->trouble = TROUBLE_BAD_START;
        receiver->unexplained += frame->length;
        return REFUSE;
    }
    return DROP_DUPLICATE;
}

static enum state judge_damage(struct receiver *receiver)
{
    struct frame *frame = &receiver->frame;

    receiver->ending = ENDING_NONE;
    if (header_due(receiver) || !frame_numbered(frame, frame->expected - 1))
        receiver->unexplained += FRAME_WRECK_MIN;
    else if (frame->length > receiver->previous_length)
        receiver->unexplained += frame->length - receiver->previous_length;
    if (frame_resembles(frame, frame->expected))
        receiver->channel.started = receiver->block_missing = true;
    if (frame->check != CHECK_CRC)
        return REFUSE;
    /* An old sender that takes any byte as its prompt: fall back sooner. */
    if (!receiver->synchronized &&
        block_valid(frame->bytes, frame->length, CHECK_SUM) &&
        frame->bytes[frame->length - 1] != 0)
        receiver->crc_prompts += CRC_PROMPTS / 2;
    const size_t mended = mend(&receiver->mender, frame->bytes, frame->length,
                               (uint8_t)frame->expected);

    if (mended == 0)
        return REFUSE;
    frame->length = mended;
    receiver->hasty++;
    channel_notify(&receiver->channel,
                   (struct event){.kind = EVENT_MENDED,
                                  .packet = block_describe(
                                      NULL, 0, frame->expected, frame->check)});
    return judge_block(receiver);
}

static enum state judge_stray(struct receiver *receiver)
{
    if (receiver->synchronized)
        receiver->unexplained += receiver->frame.length;
    if (receiver->ending == ENDING_ANNOUNCED && receiver->synchronized)
        return receiver->frame.length == 0 ? TIME_OUT : QUESTION_END;
    return channel_now(&receiver->channel) <
                   earlier(receiver->ask_at, receiver->give_up_at)
               ? LISTEN
               : TIME_OUT;
}

static enum state listen(struct receiver *receiver)
{
    struct frame *frame = &receiver->frame;
    struct patience *patience = &receiver->patience;

    frame->eot_due = receiver->channel.settings->batch && complete(receiver);
    frame_read(frame, &receiver->channel, patience,
               earlier(receiver->ask_at, receiver->give_up_at));
    if (frame->length > 0 && receiver->replied_at > 0) {
        patience->trip =
            later(patience->trip, frame->began_at - receiver->replied_at + 1);
        receiver->replied_at = 0;
    }
    if (frame->kind == FRAME_REMAINDER)
        return LISTEN;
    if (receiver->ack_held && frame->kind != FRAME_SILENCE &&
        frame->kind != FRAME_NOISE) {
        receiver->ack_held = false;
        receiver->invited -= receiver->invited > 0 ? 1 : 0;
    }
    /* A block of text that has lost its head looks like any other text. */
    if (frame->expected > 0 && receiver->synchronized &&
        receiver->ending == ENDING_NONE && frame->skipped >= TEXT_WRECK_MIN)
        receiver->unexplained += frame->skipped;
    switch (frame->kind) {
    case FRAME_BLOCK:
        return judge_block(receiver);
    case FRAME_DAMAGED:
        return judge_damage(receiver);
    case FRAME_EOT:
        return receiver->ending == ENDING_ANNOUNCED ? FINISH : QUESTION_END;
    case FRAME_EOT_AND_MORE:
        return receiver->synchronized ? QUESTION_END : judge_stray(receiver);
    case FRAME_CANCEL:
        channel_forgive(&receiver->channel, RESULT_LINE_CLOSED);
        return fail(receiver, RESULT_CANCELLED);
    case FRAME_SILENCE:
        return TIME_OUT;
    default:
        return judge_stray(receiver);
    }
}

/* Reached when the line has closed, too: that is a silence that will last. */
static enum state time_out(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const bool closed = channel->result == RESULT_LINE_CLOSED;
    const bool between_files = header_due(receiver) && receiver->synchronized;

    if (receiver->ending != ENDING_NONE && receiver->synchronized) {
        channel_forgive(channel, RESULT_LINE_CLOSED);
        /* A size or an owed block settles the doubt, one way or the other. */
        if ((receiver->ending == ENDING_DOUBTFUL ||
             receiver->unexplained >= STRAYS_TO_DOUBT) &&
            receiver->intake.size == SIZE_UNKNOWN && !block_owed(receiver) &&
            !channel->settings->lenient_end)
            return fail(receiver, RESULT_UNCONFIRMED);
        receiver->hasty++; /* the second EOT may only be late */
        return FINISH;
    }
    receiver->ending = ENDING_NONE;
    if (receiver->ack_held && !closed)
        return ACKNOWLEDGE_DUPLICATE;
    if (closed || channel_now(channel) >= receiver->give_up_at) {
        if (between_files && !block_owed(receiver)) {
            channel_forgive(channel, RESULT_LINE_CLOSED);
            return fail(receiver, RESULT_UNCONFIRMED);
        }
        return fail(receiver,
                    channel->started ? RESULT_SILENCE : RESULT_NO_PEER);
    }
    receiver->hasty++;
    if (!receiver->synchronized) {
        receiver->crc_prompts++;
        return ASK;
    }
    receiver->patience.nudges++;
    if (!streaming(receiver))
        note_retry(receiver, TROUBLE_TIMEOUT);
    return ASK;
}

static enum state store(struct receiver *receiver)
{
    struct frame *frame = &receiver->frame;

    receiver->synchronized = true;
    /* Zeros with a CRC and a byte lost are also zeros with a checksum. */
    frame->either_check &=
        frame->check == CHECK_SUM && frame->bytes[frame->length - 1] == 0;
    memcpy(receiver->previous, frame->bytes, frame->length);
    receiver->previous_length = frame->length;
    receiver->failures = receiver->repeats = receiver->mender.count = 0;
    receiver->unexplained = receiver->refusals = 0;
    receiver->block_missing = false;
    receiver->invited = receiver->invited / 2 + receiver->hasty;
    if (receiver->invited > INVITED_MAX)
        receiver->invited = INVITED_MAX;
    receiver->hasty = 0;
    patience_note_good_block(&receiver->patience);
    /* The block is kept even if the line closed just after it. */
    channel_forgive(&receiver->channel, RESULT_LINE_CLOSED);
    if (header_due(receiver))
        return DONE;
    intake_take(&receiver->intake, &receiver->channel, frame->bytes);
    frame->expected++;
    acknowledge(receiver);
    return LISTEN;
}

/*
 * If our own haste brought a repeat, the sender has had its ACK and would take
 * a second for the next block's. So it gets one only if it is really waiting.
 */
static enum state hold_ack(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const micros hold =
        receiver->patience.lossy ? DUPLICATE_HOLD_LOSSY : DUPLICATE_HOLD;

    if (++receiver->repeats > channel->settings->retries)
        return fail(receiver, RESULT_REPEATS);
    receiver->ack_held = true;
    receiver->ask_at =
        channel_now(channel) + (receiver->invited > 0 ? hold : 0);
    receiver->give_up_at = later(receiver->give_up_at, receiver->ask_at);
    return LISTEN;
}

static enum state drop_duplicate(struct receiver *receiver)
{
    note_retry(receiver, TROUBLE_DUPLICATE);
    receiver->unexplained = 0;
    return hold_ack(receiver);
}

/* Of a block, a header, or the EOT of the file before. */
static enum state acknowledge_duplicate(struct receiver *receiver)
{
    receiver->ack_held = false;
    receiver->invited = 0;
    if (header_due(receiver))
        channel_put(&receiver->channel, ACK);
    else
        acknowledge(receiver);
    return receiver->frame.expected <= 1 ? ASK : LISTEN;
}

static enum state refuse(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const struct frame *frame = &receiver->frame;

    /* Only a whole copy of the right block shows that the sender now waits. */
    if (frame->trouble != TROUBLE_BAD_CHECK ||
        !frame_numbered(frame, frame->expected))
        receiver->hasty++;
    if (!channel->started)
        return channel_now(channel) < receiver->give_up_at ? ASK : TIME_OUT;
    if (streaming(receiver))
        return fail(receiver, RESULT_STREAM_DAMAGED);
    if (++receiver->failures >= channel->settings->retries)
        return fail(receiver, RESULT_RETRIES);
    if (frame->trouble == TROUBLE_SHORT)
        receiver->patience.short_blocks++;
    receiver->patience.lossy = !channel->settings->relaxed;
    note_retry(receiver, frame->trouble);
    restart_clocks(receiver);
    return ASK;
}

/* The ACK of the last file's EOT was lost, or this header was. */
static enum state repeat_end(struct receiver *receiver)
{
    if (!receiver->synchronized || receiver->frame.kind != FRAME_EOT)
        return judge_stray(receiver);
    if (block_owed(receiver))
        return fail(receiver, RESULT_NOT_RESENT);
    return hold_ack(receiver);
}

/* One byte is easily forged, so the sender must say EOT twice. */
static enum state question_end(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const struct settings *settings = channel->settings;
    const bool lone = receiver->frame.kind == FRAME_EOT;
    micros silence = later(settings->timeout, PROMPT_INTERVAL);

    if (header_due(receiver))
        return repeat_end(receiver);
    /* In a batch, RT-Thread insists on the NAK. */
    if (lone && complete(receiver) && (streaming(receiver) || !settings->batch))
        return FINISH;
    if (!channel->started && channel_now(channel) >= receiver->give_up_at)
        return TIME_OUT;
    if (channel->started && receiver->repeats++ > 2 * settings->retries)
        return fail(receiver, RESULT_REPEATS);
    receiver->ending = lone ? ENDING_ANNOUNCED : ENDING_DOUBTFUL;
    receiver->hasty++;
    receiver->replied_at = 0;
    channel_put(channel, NAK);
    if (!receiver->synchronized) {
        silence = PROMPT_INTERVAL;
        /* To a sender that has yet to start, that NAK was a prompt. */
        receiver->frame.either_check |= settings->ask == ASK_CRC_THEN_SUM;
    } else if (complete(receiver) ||
               (lone && !receiver->patience.lossy && !settings->relaxed)) {
        silence = END_SILENCE;
    }
    receiver->ask_at = channel_now(channel) + silence;
    if (channel->started)
        receiver->give_up_at = receiver->ask_at + silence_limit(settings);
    return LISTEN;
}

static enum state finish(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;

    channel_forgive(channel, RESULT_LINE_CLOSED);
    if (receiver->intake.size != SIZE_UNKNOWN && !complete(receiver))
        return fail(receiver, RESULT_SHORT);
    if (block_owed(receiver))
        return fail(receiver, RESULT_NOT_RESENT);
    if (channel_ok(channel) && !receiver->sink->commit(receiver->sink->context))
        return fail(receiver, RESULT_FILE);
    return DONE;
}

static void run(struct receiver *receiver)
{
    static enum state (*const step[])(struct receiver *) = {
        [ASK] = ask,
        [LISTEN] = listen,
        [TIME_OUT] = time_out,
        [STORE] = store,
        [DROP_DUPLICATE] = drop_duplicate,
        [ACKNOWLEDGE_DUPLICATE] = acknowledge_duplicate,
        [REFUSE] = refuse,
        [QUESTION_END] = question_end,
        [FINISH] = finish,
        [DONE] = NULL,
    };
    const struct channel *channel = &receiver->channel;
    enum state state = ASK;

    /* What came before the line closed still counts. TIME_OUT ends the run. */
    while (state != DONE &&
           (channel_ok(channel) || channel->result == RESULT_LINE_CLOSED))
        state = step[state](receiver);
}

void receiver_start(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const struct settings *settings = channel->settings;

    channel->read_ahead = true;
    receiver->patience.settings = settings;
    receiver->patience.baud = channel->link->baud;
    receiver->frame.check = settings->ask == ASK_SUM ? CHECK_SUM : CHECK_CRC;
    channel_open(channel);
    receiver->give_up_at = channel_now(channel) + settings->wait;
}

bool receiver_get_header(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;

    if (!channel_ok(channel))
        return false;
    if (receiver->synchronized) {
        channel_put(channel, ACK);
        restart_clocks(receiver);
        /* Some senders never close the batch: do not wait long for that. */
        receiver->give_up_at =
            receiver->replied_at + channel->settings->timeout + PROMPT_INTERVAL;
    }
    /* The first NAK of EOT was due. Any other may bring one more EOT. */
    receiver->invited += receiver->hasty > 1 ? 1 : 0;
    receiver->hasty = 0;
    receiver->frame.expected = 0;
    receiver->ending = ENDING_NONE;
    receiver->unexplained = 0;
    receiver->failures = receiver->repeats = receiver->patience.nudges = 0;
    run(receiver);
    return channel_ok(channel);
}

void receiver_get_file(struct receiver *receiver, const struct file_info *file)
{
    receiver->intake =
        (struct intake){.sink = receiver->sink, .size = file->size};
    receiver->frame.expected = 1;
    if (receiver->synchronized) {
        acknowledge(receiver);
        /* ST's IAP takes the C that follows for a NAK of block 1. */
        receiver->hasty++;
    }
    run(receiver);
}

void receiver_last_ack(struct receiver *receiver)
{
    if (!channel_ok(&receiver->channel))
        return;
    channel_put(&receiver->channel, ACK);
    receiver->channel.result = RESULT_OK;
}

/*
 * Runs one transfer between our own sender and receiver, and decides whether
 * their exit statuses were true to what arrived.
 */
#include "sim/trial.h"

#include <string.h>
#include <unistd.h>

#include "core/result.h"

const char *const verdict_names[VERDICT_COUNT] = {
    [VERDICT_DELIVERED] = "delivered",
    [VERDICT_UNCONFIRMED] = "unconfirmed",
    [VERDICT_FAILED] = "failed",
    [VERDICT_IN_PART] = "whole-in-part-file",
    [VERDICT_CHECK_PASSED] = "passed-the-check",
    [VERDICT_FORGED] = "forged-acks",
    [VERDICT_WRONG] = "WRONG",
    [VERDICT_RUNAWAY] = "RUNAWAY",
};

static uint64_t hash_data(const uint8_t *block)
{
    const size_t size = block_data_size(block[0]);
    uint64_t hash = size;

    for (size_t i = 0; i < size; i += sizeof hash) {
        uint64_t word = 0;

        memcpy(&word, block + BLOCK_HEAD + i, sizeof word);
        hash ^= word;
        hash = random_next(&hash);
    }
    return hash;
}

static bool was_sent(const struct trial *trial, uint64_t hash)
{
    for (size_t i = 0; i < trial->sent_count && i < TRIAL_BLOCKS_MAX; i++)
        if (trial->sent[i] == hash)
            return true;
    return false;
}

static void watch_sender(void *context, const struct event *event)
{
    struct trial *trial = context;

    trace_note(&trial->traces[SENDER], event);
    if (event->kind == EVENT_PACKET_SENT && event->packet.is_valid != NULL)
        trial->sent[trial->sent_count++ % TRIAL_BLOCKS_MAX] =
            hash_data(event->bytes);
}

static void watch_receiver(void *context, const struct event *event)
{
    struct trial *trial = context;

    trace_note(&trial->traces[RECEIVER], event);
    if (event->kind == EVENT_PACKET_HEARD && event->packet.is_valid != NULL &&
        !was_sent(trial, hash_data(event->bytes)))
        trial->check_fooled = true;
}

void trial_init(struct trial *trial, const char *send, const char *receive,
                const struct files *files)
{
    command_free(&trial->parties[SENDER].command);
    command_free(&trial->parties[RECEIVER].command);
    *trial = (struct trial){.model = {.baud = 115200, .limit = 3600 * SECOND}};
    party_init(&trial->parties[SENDER], send, files);
    party_init(&trial->parties[RECEIVER], receive, files);
    trial->parties[SENDER].observer = (struct observer){trial, watch_sender};
    trial->parties[RECEIVER].observer =
        (struct observer){trial, watch_receiver};
    for (int i = 0; i < 2; i++)
        trial->ends[i] =
            (struct sim_end){.run = party_run, .context = &trial->parties[i]};
}

enum verdict trial_run(struct trial *trial)
{
    const struct party *receiver = &trial->parties[RECEIVER];

    trial->sent_count = 0;
    trial->check_fooled = false;
    sim_run(&trial->model, trial->ends, &trial->result);
    const enum result sent = trial->parties[SENDER].result;
    const bool received = receiver->result == RESULT_OK;
    const bool all = party_has_all(receiver);
    const bool whole = all && receiver->committed == receiver->files.count;

    if (trial->result.runaway)
        return VERDICT_RUNAWAY;
    if (whole && received && sent == RESULT_OK)
        return VERDICT_DELIVERED;
    if (whole && received && sent == RESULT_UNCONFIRMED)
        return VERDICT_UNCONFIRMED;
    if (whole || (!received && sent != RESULT_OK))
        return VERDICT_FAILED;
    if (all && !received)
        return VERDICT_IN_PART;
    if (trial->check_fooled)
        return VERDICT_CHECK_PASSED;
    if (!received && trial->result.hits >= 3 && trial->result.forged_acks > 0)
        return VERDICT_FORGED;
    return VERDICT_WRONG;
}

enum grade trial_grade(const struct trial *trial)
{
    const bool whole = party_has_all(&trial->parties[RECEIVER]);
    const enum grade sender =
        grade_of(whole, status_of(trial->parties[SENDER].result));
    const enum grade receiver =
        grade_of(whole, status_of(trial->parties[RECEIVER].result));

    return sender > receiver ? sender : receiver;
}

void trial_explain(struct trial *trial)
{
    for (int i = 0; i < 2; i++) {
        printf("\nThe %s:\n", i == SENDER ? "sender" : "receiver");
        FILE *out =
            fflush(stdout) == 0 ? fdopen(dup(STDOUT_FILENO), "w") : NULL;

        if (out == NULL)
            die("sim: cannot write the trace");
        trace_start(&trial->traces[i], out, SIM_EPOCH);
        trial_run(trial);
        trace_finish(&trial->traces[i], SIM_EPOCH + trial->ends[i].finished,
                     (int)status_of(trial->parties[i].result));
        trial->traces[i].file = NULL;
    }
}

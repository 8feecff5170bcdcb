/* Gives each result its JSON reason, its exit status and its message. */
#include "core/result.h"

#include <stddef.h>

/* report/cause/failure.c replaces the names in braces with their values. */
static const struct result_row rows[RESULT_COUNT] = {
    [RESULT_MISUSE] = {"usage", STATUS_USAGE, false, NULL},
    [RESULT_OK] = {"ok", STATUS_OK, false, NULL},
    [RESULT_UNCONFIRMED] =
        {"unconfirmed", STATUS_UNCONFIRMED, false,
         "every block was acknowledged, but the end was not confirmed"},
    [RESULT_SPARE_ACKS] =
        {"spare_acks", STATUS_UNCONFIRMED, false,
         "every block was acknowledged, but there were more ACKs than blocks"},
    [RESULT_ACK_REPEATED] =
        {"repeated_ack", STATUS_UNCONFIRMED, false,
         "every block was acknowledged, but one ACK came garbled and was "
         "repeated, so a block may be missing"},
    [RESULT_BATCH_UNCLOSED] =
        {"batch_unclosed", STATUS_UNCONFIRMED, false,
         "every file arrived, but the end of the batch was not confirmed"},
    [RESULT_SKIPPED_HERE] = {"skipped", STATUS_IO, false,
                             "{skipped} files skipped"},
    [RESULT_SKIPPED_THERE] = {"skipped_by_receiver", STATUS_CANCELLED, false,
                              "{skipped} files skipped"},
    [RESULT_NOT_RESUMED] = {"not_resumed", STATUS_IO, false,
                            "{skipped} files could not be stored"},
    [RESULT_NO_PEER] = {"no_peer", STATUS_NO_PEER, false,
                        "no {peer} after {wait}"},
    [RESULT_COMMAND_REFUSED] =
        {"refused", STATUS_NO_PEER, false,
         "the device has answered, and no transfer is coming"},
    [RESULT_CANCELLED] = {"cancelled", STATUS_CANCELLED, true,
                          "the {peer} cancelled"},
    [RESULT_RETRIES] = {"retries", STATUS_FAILED, true,
                        "gave up on {block} that {failed} {tries}"},
    [RESULT_SILENCE] = {"timeout", STATUS_FAILED, true,
                        "the {peer} stopped answering"},
    [RESULT_OUT_OF_STEP] = {"out_of_step", STATUS_FAILED, true,
                            "the two ends are out of step, as when something "
                            "on the path drops or repeats data"},
    [RESULT_FILE_FAILED] = {"file_error", STATUS_IO, true, NULL},
    [RESULT_ACK_AFTER_NAKS] =
        {"ack_after_naks", STATUS_FAILED, true,
         "the receiver answered one block with a run of NAKs and then ACK, as "
         "some do that cannot take 1K blocks"},
    [RESULT_ENDED_EARLY] = {"ended_early", STATUS_FAILED, true,
                            "the receiver answered in mid-block, as if it took "
                            "damage for the end, so its file may be short"},
    [RESULT_RESTARTED] = {"restarted", STATUS_FAILED, true,
                          "the receiver started again in mid-file"},
    [RESULT_RECEIVER_GONE] =
        {"receiver_gone", STATUS_FAILED, true,
         "the receiver seems to have gone: a console read part of the file and "
         "may have run it; press Ctrl-C there before typing anything else"},
    [RESULT_INCOMPLETE] = {"incomplete", STATUS_FAILED, true,
                           "the sender went on without resending a damaged "
                           "block, or finishing the file"},
    [RESULT_SHORT] = {"too_short", STATUS_FAILED, true,
                      "the file is short: {bytes} bytes came"},
    [RESULT_SURPLUS] = {"too_long", STATUS_FAILED, true,
                        "more data came than the header declared"},
    [RESULT_TOO_LARGE] = {"too_large", STATUS_FAILED, true,
                          "ZMODEM cannot carry 4 GiB or more; YMODEM can"},
    [RESULT_REMOTE_COMMAND] =
        {"remote_command", STATUS_FAILED, true,
         "the sender asked to run a command, which is never done"},
    [RESULT_STREAM_DAMAGED] = {"stream_damaged", STATUS_FAILED, true,
                               "a block was damaged, and YMODEM-g cannot "
                               "resend; try again without -g"},
    [RESULT_HEADER_MALFORMED] = {"bad_header", STATUS_FAILED, true,
                                 "refused a header that is unterminated, or "
                                 "whose size is not a number or overflows"},
    [RESULT_HEADER_NAME] = {"bad_name", STATUS_FAILED, true,
                            "refused a header whose name is empty, '.', '..', "
                            "too long, or has control characters"},
    [RESULT_OTHER_PROTOCOL] = {"other_protocol", STATUS_FAILED, true,
                               "the sender speaks {other}"},
    [RESULT_PEER_WANTS_BATCH] = {"other_protocol", STATUS_FAILED, false,
                                 "the device announced YMODEM, and would "
                                 "discard an XMODEM file, so nothing was sent"},
    [RESULT_FALL_BACK] = {"other_protocol", STATUS_FAILED, false, NULL},
    [RESULT_TEXT_MISSING] = {"text_missing", STATUS_UNEXPECTED, false,
                             "no '{awaited}' after {wait}"},
    [RESULT_TEXT_UNWANTED] = {"fail_text", STATUS_UNEXPECTED, false,
                              "the device printed '{matched}'"},
    [RESULT_NO_ECHO] = {"no_echo", STATUS_FAILED, false,
                        "a byte was not echoed"},
    [RESULT_NOTHING_CAPTURED] = {"nothing_captured", STATUS_NO_PEER, false,
                                 "nothing was captured, so the old file stays"},
    [RESULT_BAD_PARITY] = {"bad_parity", STATUS_FAILED, false,
                           "some bytes came with the wrong parity"},
    [RESULT_ECHO] = {"line_echoes", STATUS_FAILED, true, "the line echoes"},
    [RESULT_LINE_CLOSED] = {"line_closed", STATUS_FAILED, false,
                            "the line closed"},
    [RESULT_LINE_STUCK] =
        {"line_stuck", STATUS_FAILED, false,
         "the line stopped taking data; check its flow control"},
    [RESULT_LINE_FAILED] = {"line_error", STATUS_IO, false, NULL},
    [RESULT_INTERRUPTED] = {"interrupted", STATUS_FAILED, true, "interrupted"},
};

const struct result_row *result_describe(enum result result)
{
    /* A row that was forgotten is all zeros, which must not read as success. */
    static const struct result_row missing = {
        NULL, STATUS_FAILED, true, "failed for a reason that has no message"};

    return rows[result].reason != NULL ? &rows[result] : &missing;
}

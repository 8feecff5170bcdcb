/*
 * Runs one transfer between our program and a simulated device, and decides
 * whether the outcome is acceptable for that device.
 */
#include "foreign/meeting.h"

#include <string.h>
#include <unistd.h>

#include "core/result.h"

const char *const verdict_names[VERDICT_COUNT] = {
    [DELIVERED] = "delivered",
    [UNCONFIRMED] = "unconfirmed",
    [FAILED] = "failed",
    [FAILED_WHOLE] = "failed-though-whole",
    [CHECK_PASSED] = "passed-the-check",
    [WARNED] = "wrong-with-warning",
    [BLIND_SPOT] = "blind-spot",
    [WRONG] = "WRONG",
    [NOT_RECOVERED] = "NOT-RECOVERED",
    [RUNAWAY] = "RUNAWAY",
};

/*
 * Traces our end's events, and notes a warning or a damaged block that our
 * receiver accepted.
 */
static void watch(void *context, const struct event *event)
{
    struct meeting *meeting = context;

    trace_note(&meeting->trace, event);
    meeting->warned |= event->kind == EVENT_SUSPICIOUS_ACKS;
    if (event->kind == EVENT_PACKET_HEARD && event->packet.place > 0 &&
        event->packet.number == event->packet.place)
        meeting->device.check_fooled |= !device_block_matches(
            &meeting->device, (size_t)meeting->party.offset, event->bytes);
}

static bool is_zmodem(const struct meeting *meeting)
{
    return meeting->party.transfer->settings.zmodem.used;
}

void meeting_init(struct meeting *meeting, const struct profile *profile)
{
    if (profile->text_file)
        pattern_make_script();
    meeting->profile = *profile;
    meeting->sending = profile->command[0] == 's';
    meeting->model =
        (struct model){.baud = profile->baud > 0 ? profile->baud : 115200,
                       .nominal_baud = profile->nominal_baud,
                       .echo = profile->line_echoes,
                       .end_1_drops_echo = true,
                       .limit = 3600 * SECOND};
    party_init(&meeting->party, profile->command,
               &(struct files){1, {profile->size}, 0});
    meeting->party.transfer->settings.line_is_ours = true;
    meeting->party.observer = (struct observer){meeting, watch};
    meeting->device.profile = &meeting->profile;
    meeting->device.file = pattern();
    meeting->ends[OURS] =
        (struct sim_end){.run = party_run, .context = &meeting->party};
    meeting->ends[THEIRS].context = &meeting->device;
    if (is_zmodem(meeting))
        meeting->ends[THEIRS].run =
            meeting->sending ? device_zreceive : device_zsend;
    else
        meeting->ends[THEIRS].run =
            meeting->sending ? device_receive : device_send;
}

static bool file_is_whole(const struct meeting *meeting)
{
    const struct device *device = &meeting->device;
    const size_t size = (size_t)meeting->profile.size;

    if (!meeting->sending)
        return party_has_all(&meeting->party);
    return device->stored_length >= size &&
           device->stored_length <
               size + (is_zmodem(meeting) ? 1 : DATA_SMALL) &&
           memcmp(device->stored, pattern(), size) == 0;
}

/* Returns the enum blind_spot flags that describe this run's fault. */
static unsigned blind_spots_met(const struct meeting *meeting)
{
    const struct fault *fault = &meeting->model.faults[0];
    const bool ours = fault->spot.end == OURS;
    const uint8_t byte = meeting->result.last_byte_hit;
    const bool stall = fault->hit == HIT_STALL;
    const bool ack_hit =
        !ours && byte == ACK && fault->hit != HIT_INSERT && !stall;
    const bool forged = fault->hit == HIT_REPLACE &&
                        (fault->value == NAK || fault->value == PROMPT_CRC);
    const bool ended_early = meeting->device.ended_short && ours &&
                             (meeting->profile.receiver.ymodem ||
                              meeting->party.result != RESULT_OK);
    const bool eot_lost =
        ours && byte == EOT && (stall || fault->hit == HIT_DROP);

    if (meeting->model.fault_count == 0)
        return 0;
    return (ack_hit && !forged ? BLIND_AT_LOST_ACK : 0) |
           (ack_hit && forged ? BLIND_AT_FORGED_NAK : 0) |
           (ended_early ? BLIND_AT_FORGED_EOT : 0) |
           (meeting->device.resent ? BLIND_AT_RESEND : 0) |
           (stall ? BLIND_AT_STALL : 0) | (eot_lost ? BLIND_AT_LOST_EOT : 0) |
           (meeting->result.forged_acks > 0 ? BLIND_AT_FORGED_ACK : 0);
}

/*
 * Returns the blind spots at which this run may end with a wrong file and no
 * warning.
 *
 * Any receiver may take a 0x04 inside a block for EOT. Our sender can detect
 * that, or a repeated ACK, only from the timing of the reply. A stall or an
 * unknown rate hides the timing, so such runs have more blind spots.
 */
static unsigned blind_spots(const struct meeting *meeting)
{
    const struct profile *profile = &meeting->profile;

    if (meeting->model.baud_hidden)
        return profile->blind_spots | profile->warned_spots |
               BLIND_AT_FORGED_EOT;
    if (meeting->model.faults[0].hit == HIT_STALL)
        return profile->blind_spots | BLIND_AT_FORGED_EOT;
    return profile->blind_spots;
}

static enum verdict judge_wrong_file(const struct meeting *meeting)
{
    const unsigned met = blind_spots_met(meeting);
    const unsigned blind = blind_spots(meeting);

    if (meeting->warned && (met & (meeting->profile.warned_spots | blind)) != 0)
        return WARNED;
    if ((met & blind) != 0)
        return BLIND_SPOT;
    return meeting->device.check_fooled ? CHECK_PASSED : WRONG;
}

/*
 * A wrong file with status 6 is judged like one with status 0, because
 * --lenient-end would turn the 6 into 0.
 */
enum verdict meeting_run(struct meeting *meeting, bool must_deliver)
{
    meeting->device.check_fooled = meeting->warned = false;
    sim_run(&meeting->model, meeting->ends, &meeting->result);
    const enum status status = status_of(meeting->party.result);
    const enum status best =
        meeting->profile.unconfirmed ? STATUS_UNCONFIRMED : STATUS_OK;
    const bool claimed = status == STATUS_OK || status == STATUS_UNCONFIRMED;
    const bool whole = file_is_whole(meeting);

    if (meeting->result.runaway)
        return RUNAWAY;
    if (claimed && !whole)
        return judge_wrong_file(meeting);
    if (must_deliver && !meeting->profile.may_fail &&
        (!meeting->device.finished ||
         (meeting->allows_unconfirmed ? !claimed : status != best)))
        return NOT_RECOVERED;
    if (!claimed)
        return whole ? FAILED_WHOLE : FAILED;
    return status == best ? DELIVERED : UNCONFIRMED;
}

enum grade meeting_grade(const struct meeting *meeting)
{
    return grade_of(file_is_whole(meeting), status_of(meeting->party.result));
}

void meeting_explain(struct meeting *meeting)
{
    const struct fault *fault = &meeting->model.faults[0];

    trace_start(&meeting->trace, fdopen(dup(STDOUT_FILENO), "w"), SIM_EPOCH);
    meeting_run(meeting, false);
    trace_finish(&meeting->trace, SIM_EPOCH + meeting->ends[OURS].finished,
                 (int)status_of(meeting->party.result));
    if (meeting->model.fault_count > 0)
        fault_print(fault, fault->spot.end == OURS ? "program" : "device");
}

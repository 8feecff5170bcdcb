#include "report/phrase.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const units[] = {"bytes", "KiB", "MiB", "GiB",
                                    "TiB",   "PiB", "EiB"};

static unsigned unit_for(uint64_t bytes)
{
    unsigned unit = 0;

    for (; bytes >= 1024; bytes /= 1024)
        unit++;
    return unit;
}

static struct phrase in_unit(uint64_t bytes, unsigned unit)
{
    const double value = (double)bytes / (double)((uint64_t)1 << (10 * unit));
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.*f",
                   unit > 0 && value < 100 ? 1 : 0, value);
    return phrase;
}

struct phrase phrase_size(uint64_t bytes)
{
    const unsigned unit = unit_for(bytes);
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.8s %s",
                   in_unit(bytes, unit).text,
                   bytes == 1 ? "byte" : units[unit]);
    return phrase;
}

struct phrase phrase_part(uint64_t part, uint64_t whole)
{
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.12s of %.16s",
                   in_unit(part, unit_for(whole)).text,
                   phrase_size(whole).text);
    return phrase;
}

struct phrase phrase_rate(uint64_t bytes, micros span)
{
    const double rate =
        (double)bytes * (double)SECOND / (double)later(span, MILLISECOND);
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.16s/s",
                   phrase_size((uint64_t)rate).text);
    return phrase;
}

struct phrase phrase_retries(uint64_t retries)
{
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 " %s", retries,
                   retries == 1 ? "retry" : "retries");
    return phrase;
}

struct phrase phrase_trouble(const struct event *event)
{
    static const char *const names[] = {
        [TROUBLE_NONE] = "",
        [TROUBLE_REFUSED] = "refused",
        [TROUBLE_TIMEOUT] = "timeout",
        [TROUBLE_BAD_START] = "bad start",
        [TROUBLE_BAD_CHECK] = "bad ",
        [TROUBLE_SHORT] = "too short",
        [TROUBLE_LONG] = "too long",
        [TROUBLE_LATE] = "the rest of it, late",
        [TROUBLE_DUPLICATE] = "duplicate",
        [TROUBLE_UNSUPPORTED] = "unsupported",
    };
    struct phrase phrase;

    (void)snprintf(
        phrase.text, sizeof phrase.text, "%s%s", names[event->trouble],
        event->trouble == TROUBLE_BAD_CHECK ? event->packet.check_name : "");
    return phrase;
}

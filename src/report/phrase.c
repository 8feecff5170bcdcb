/*
 * Formats the short phrases that messages, the status line and the trace share.
 */
#include "report/phrase.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

static const char *const units[] = {"bytes", "KiB", "MiB", "GiB",
                                    "TiB",   "PiB", "EiB"};

struct phrase phrase_of(const char *format, ...)
{
    struct phrase phrase;
    va_list arguments;

    va_start(arguments, format);
    if (vsnprintf(phrase.text, sizeof phrase.text, format, arguments) < 0)
        phrase.text[0] = '\0';
    va_end(arguments);
    return phrase;
}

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

    return phrase_of("%.*f", unit > 0 && value < 100 ? 1 : 0, value);
}

struct phrase phrase_size(uint64_t bytes)
{
    const unsigned unit = unit_for(bytes);

    return phrase_of("%s %s", in_unit(bytes, unit).text,
                     bytes == 1 ? "byte" : units[unit]);
}

struct phrase phrase_part(uint64_t part, uint64_t whole)
{
    return phrase_of("%s of %s", in_unit(part, unit_for(whole)).text,
                     phrase_size(whole).text);
}

struct phrase phrase_rate(uint64_t bytes, micros span)
{
    const double rate =
        (double)bytes * (double)SECOND / (double)later(span, MILLISECOND);

    return phrase_of("%s/s", phrase_size((uint64_t)rate).text);
}

struct phrase phrase_retries(uint64_t retries)
{
    return phrase_of("%" PRIu64 " %s", retries,
                     retries == 1 ? "retry" : "retries");
}

struct phrase phrase_baud(uint32_t baud)
{
    return baud == 0 ? (struct phrase){""}
                     : phrase_of(" at %" PRIu32 " baud", baud);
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
        [TROUBLE_NOT_RESUMED] = "not resumed",
    };

    return phrase_of(
        "%s%s", names[event->trouble],
        event->trouble == TROUBLE_BAD_CHECK ? event->packet.check_name : "");
}

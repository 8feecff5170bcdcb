/* Enumerates the single faults that the sweeps try, and prints them. */
#include "sim/fault.h"

#include <inttypes.h>
#include <stdio.h>

#include "core/xmodem/block.h"

bool fault_nth(unsigned n, struct fault *fault)
{
    static const uint8_t values[] = {SOH, STX, EOT, ACK, NAK, CAN,
                                     ETB, 'C', 'G', 0,   0xff};

    if (n <= 8) {
        fault->hit = n < 8 ? HIT_FLIP : HIT_DROP;
        fault->value = (uint8_t)(n < 8 ? 1U << n : 0);
        return true;
    }
    n -= 9;
    fault->hit = n % 2 == 0 ? HIT_INSERT : HIT_REPLACE;
    fault->value = values[n / 2 % COUNT(values)];
    return n / 2 < COUNT(values);
}

bool fault_nth_stall(unsigned n, struct fault *fault)
{
    /* These lengths lie on either side of the timeouts that devices have. */
    static const uint8_t tenths[] = {1, 5, 9, 10, 11, 15, 25, 40, 70, 120, 170};

    fault->hit = HIT_STALL;
    fault->value = tenths[n % COUNT(tenths)];
    return n < COUNT(tenths);
}

void fault_print(const struct fault *fault, const char *writer)
{
    static const char *const hits[] = {"flip", "drop", "insert", "replace",
                                       "stall"};

    printf("byte %" PRIu64 " from the %s: %s %02x\n", fault->spot.position,
           writer, hits[fault->hit], fault->value);
}

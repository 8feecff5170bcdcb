/*
 * loop send|receive BLOCKS LINE [select]
 *
 * Does the minimum I/O of an XMODEM-1K transfer, as a baseline for the
 * benchmark: for each block, the sender writes 1029 bytes and reads one. With
 * "select" it also waits before each read, as a program with timeouts must.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/common.h"
#include "core/xmodem/block.h"
#include "line/wait.h"

static void move(int fd, size_t length, bool writing, bool timed)
{
    static uint8_t bytes[BLOCK_MAX];

    while (length > 0) {
        if (timed && !writing && wait_for(fd, false, FOREVER) != LINK_OK)
            die("loop: select failed");
        const ssize_t moved =
            writing ? write(fd, bytes, length) : read(fd, bytes, length);

        if (moved <= 0)
            die("loop: the line failed");
        length -= (size_t)moved;
    }
}

int main(int argc, char **argv)
{
    const int fd = argc >= 4 ? open(argv[3], O_RDWR | O_NOCTTY) : -1;

    if (fd < 0)
        die("usage: loop send|receive BLOCKS LINE [select]");
    const bool sending = strcmp(argv[1], "send") == 0;

    move(fd, 1, !sending, argc > 4);
    for (long blocks = strtol(argv[2], NULL, 10); blocks > 0; blocks--) {
        move(fd, BLOCK_MAX, sending, argc > 4);
        move(fd, 1, !sending, argc > 4);
    }
    return EXIT_SUCCESS;
}

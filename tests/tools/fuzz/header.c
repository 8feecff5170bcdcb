/*
 * Fuzzes the parser of file headers. A header that is accepted must have a safe
 * name, and a size and time that are in range.
 */
#include <stdlib.h>
#include <string.h>

#include "core/header.h"
#include "core/xmodem/block.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /*
     * The block is allocated at its exact size, so that the sanitizer catches a
     * read of even one byte too many.
     */
    const size_t block_size = size <= DATA_SMALL ? DATA_SMALL : DATA_LARGE;
    uint8_t *block = calloc(1, block_size);
    struct file_info file;

    if (block == NULL)
        abort();
    memcpy(block, data, size < block_size ? size : block_size);
    if (header_parse(block, block_size, &file) == RESULT_OK &&
        file.name != NULL &&
        (strpbrk(file.name, "/\n\033") != NULL || file.name[0] == '\0' ||
         strcmp(file.name, ".") == 0 || strcmp(file.name, "..") == 0 ||
         (file.size > INT64_MAX && file.size != SIZE_UNKNOWN) ||
         file.mtime < 0))
        abort();
    free(block);
    return 0;
}

/* The files to send, one after another. */
#ifndef FILE_SOURCE_H
#define FILE_SOURCE_H

#include "file/file.h"
#include "file/text.h"

enum {
    SOURCE_CHUNK = 32768,
    SOURCE_HISTORY = 256 * 1024
};

struct file_source {
    struct file_context context;
    void *names; /* of the files checked, as a tree for tsearch */
    size_t next;
    uint64_t total_size; /* of all that were checked, or SIZE_UNKNOWN */

    const char *path;
    int fd;
    struct stat opened;
    off_t start; /* of a regular file, where it was handed to us */
    uint64_t size, produced;
    uint64_t read_length; /* with its CRC, if there is no batch */
    uint32_t read_crc;
    struct stat *sent; /* each file as it was sent, for `unlink_sent` */
    uint64_t position, furthest; /* of the reader, in what is produced */
    uint8_t *history;            /* the last SOURCE_HISTORY bytes of a pipe */
    bool ended;
    micros idle_since; /* A pipe has had nothing to give since then, or this is
                          0. */
    /* For --parity, these count the lines that have been checked. */
    uint64_t lines_checked;
    bool checked_cr_last;
    struct cpm_text text;
    uint8_t buffer[2 * SOURCE_CHUNK];
    size_t buffer_start, buffer_end;
};

struct source source_init(struct file_source *source,
                          const struct file_context *context);
/* Tries out one of the files, before the line is touched. */
bool source_check(struct file_source *source, size_t index);
/* The receiver has turned down the file in hand, so it is not to be deleted. */
void source_note_skipped(struct file_source *source);
/* Deletes one that has arrived, unless it is no longer what was sent. */
bool source_unlink(const struct file_source *source, size_t index);
void source_close(struct file_source *source);

#endif

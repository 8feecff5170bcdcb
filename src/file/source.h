/*
 * The source reads the files to send, one after another. It produces the bytes
 * that the protocol sends, which differ from the bytes read if text is
 * converted.
 */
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
    /* This tsearch() tree holds the names of the files checked so far. */
    void *names;
    size_t next;
    /* The files checked so far add up to this size, or it is SIZE_UNKNOWN. */
    uint64_t total_size;

    const char *path;
    int fd;
    struct stat opened;
    /* A regular file was at this offset when it was opened or inherited. */
    off_t start;
    /* The file should produce `size` bytes, and has produced this many. */
    uint64_t size, produced;
    /* This many bytes have been read. A batch does not compute their CRC. */
    uint64_t read_length;
    uint32_t read_crc;
    /* For unlink_sent, this array holds each file's status as it was sent. */
    struct stat *sent;
    /*
     * These are the protocol's current and furthest offsets in the bytes
     * produced.
     */
    uint64_t position, furthest;
    /* This ring buffer holds the last SOURCE_HISTORY bytes of a pipe. */
    uint8_t *history;
    bool ended;
    /* A pipe has had no data since this time; it is 0 while data flows. */
    micros idle_since;
    /* The check for --parity counts lines, to say where a bad byte is. */
    uint64_t lines_checked;
    bool checked_cr_last;
    struct cpm_text text;
    uint8_t buffer[2 * SOURCE_CHUNK];
    size_t buffer_start, buffer_end;
};

struct source source_init(struct file_source *source,
                          const struct file_context *context);
/* Checks that a file can be sent. Call it before the line is opened. */
bool source_check(struct file_source *source, size_t index);
/* Records that the receiver skipped the current file, so it is not deleted. */
void source_note_skipped(struct file_source *source);
/* Deletes a file that has been sent, unless it has changed since then. */
bool source_unlink(const struct file_source *source, size_t index);
void source_close(struct file_source *source);

#endif

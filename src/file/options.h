/*
 * Defines the options that say which files a transfer reads or writes and how
 * it treats them, and the record of a file that has been stored.
 */
#ifndef FILE_OPTIONS_H
#define FILE_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* These values say what happens when a received file's name is taken. */
enum collision {
    COLLISION_REPLACE,
    COLLISION_REFUSE,
    COLLISION_NUMBER, /* The new file becomes NAME.0, NAME.1 and so on. */
    COLLISION_APPEND
};

struct file_options {
    char **paths;
    size_t count;
    /* The data is converted to or from CP/M text; see text.h. */
    bool text;
    /* This hint ends the error message when a file turns out to be a tty. */
    const char *tty_hint;

    /*
     * The options in this group apply to sending. Unless `name` is NULL, it is
     * sent in place of the file's base name.
     */
    const char *name;
    /* This hint ends the error message when a name is refused. */
    const char *name_hint;
    /* This hint ends the error message when a file turns out to be a folder. */
    const char *folder_hint;
    /* Standard input is sent under this name, or as "stdin" if it is NULL. */
    const char *stdin_name;
    bool hides_mode;
    bool keep_path;
    /* An unreadable file is skipped, instead of stopping the whole batch. */
    bool skip_unreadable;
    bool unlink_sent;
    bool refuses_utf16;
    /* The protocol may seek backwards, so the recent data of a pipe is kept. */
    bool may_rewind;
    /* The protocol delivers the exact length even if no size is announced. */
    bool size_optional;
    /* A file larger than this is refused; 0 means that there is no limit. */
    uint64_t size_max;

    /*
     * The options in this group apply to receiving. Writes may be buffered if
     * the protocol confirms nothing as stored before the end of the file.
     */
    bool buffers_writes;
    const char *directory;
    enum collision collision;
    /* This hint ends the error message when an existing file is kept. */
    const char *force_hint;
    /* The sender's mode is used even when an existing file is replaced. */
    bool take_mode;
    /* A read-only file is never replaced, even in a batch. */
    bool respects_write_protection;
    /*
     * A transfer may resume from the file under its final name, as well as from
     * a part file.
     */
    bool resume_in_place;
    /* A file that comes without a mode is accessible only to its owner. */
    bool private_by_default;
    /* An existing file that is newer than the one offered is not replaced. */
    bool keeps_newer;
    /*
     * Despite keeps_newer, a newer file is replaced if the one offered is
     * longer.
     */
    bool replaces_if_longer;
    bool strip;
    /* Names from systems that have only capitals are changed to lower case. */
    bool lower_case;
    bool discard;
};

/* This record describes a received file once it has been stored. */
struct stored {
    const char *path;
    uint64_t size;
    /* This many bytes followed the ^Z of a text, not counting padding. */
    uint64_t bytes_after_eof_mark;
    bool ends_in_padding;
};

/* Returns whether the path stands for standard input or output. */
static inline bool file_is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

#endif

/* Which files a transfer works on, and how. */
#ifndef FILE_OPTIONS_H
#define FILE_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* What to do when the file to be received already exists. */
enum collision {
    COLLISION_REPLACE,
    COLLISION_REFUSE,
    COLLISION_NUMBER, /* take NAME.0, NAME.1 and so on */
    COLLISION_APPEND
};

struct file_options {
    char **paths;
    size_t count;
    bool text;
    const char *tty_hint; /* ends the message when a file is a tty */

    const char *name;      /* to send in place of the base name */
    const char *name_hint; /* ends the message when a name is refused */
    const char
        *folder_hint;       /* This ends the message when a file is a folder. */
    const char *stdin_name; /* Standard input is sent under this name, unless it
                               is NULL. */
    bool hides_mode;
    bool keep_path;
    bool skip_unreadable; /* else one such file stops them all */
    bool unlink_sent;
    bool refuses_utf16;
    bool may_go_back;   /* so the recent data of a pipe is kept */
    bool size_optional; /* the file arrives exact without one */
    uint64_t size_max;  /* or 0 */

    bool buffers_writes; /* as nothing is confirmed before the end */
    const char *directory;
    enum collision collision;
    const char *force_hint; /* ends the message when a file is refused */
    bool take_mode;         /* the sender's, even for a file that is replaced */
    bool respects_write_protection; /* in a batch too, a read-only file stays */
    bool resume_in_place;           /* from the file under its final name too */
    bool private_by_default;        /* for a file that comes with no mode */
    bool keeps_newer;  /* A file that is newer than the one offered is not
                          replaced. */
    bool takes_longer; /* It is replaced all the same if the one offered is
                          longer. */
    bool strip;
    bool lower_case; /* for names from systems that have only capitals */
    bool discard;
};

/* What became of a received file. */
struct stored {
    const char *path;
    uint64_t size;
    uint64_t bytes_after_eof_mark; /* after the ^Z of a text, and not padding */
    bool ends_in_padding;
};

/* Whether it stands for standard input or output. */
static inline bool file_is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

#endif

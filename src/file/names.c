#include "file/names.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct name {
    const char *name, *path;
};

/* FNV-1a, by Fowler, Noll and Vo. */
static uint32_t hash(const char *name)
{
    uint32_t value = 2166136261U;

    for (; *name != '\0'; name++)
        value = (value ^ (uint8_t)*name) * 16777619U;
    return value;
}

bool names_add(struct names *names, size_t most, const char *name,
               const char *path, const char **earlier)
{
    if (names->slots == NULL) {
        /* Never full, so a search always ends. */
        names->slot_count = 2 * most + 1;
        names->slots = calloc(names->slot_count, sizeof *names->slots);
        if (names->slots == NULL)
            return false;
    }
    size_t at = hash(name) % names->slot_count;

    while (names->slots[at].name != NULL &&
           strcmp(names->slots[at].name, name) != 0)
        at = (at + 1) % names->slot_count;
    *earlier = names->slots[at].path;
    if (*earlier == NULL)
        names->slots[at] = (struct name){name, path};
    return true;
}

void names_free(struct names *names)
{
    free(names->slots);
    names->slots = NULL;
}

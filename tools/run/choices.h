/* The choices that the user makes for a run: integers, parted by commas or white space. They are
 * read as the run asks for them, so they can be typed in answer to what it prints. */
#ifndef TOOLS_RUN_CHOICES_H
#define TOOLS_RUN_CHOICES_H

#include "core/memory.h"

struct choices {
    em_context *context;
    const char *list; /* what is left of it, or null for standard input */
    int error;        /* the errno of READ_FAILED */
    uint64_t taken;
    ARRAY(char) word; /* the last one, with a NUL; for the owner to release */
};

enum reading { READ_INTEGER, READ_OTHER_WORD, READ_NOTHING, READ_FAILED };

/* Reads the next word. */
enum reading choices_read(struct choices *choices);

/* Whether a text is decimal digits, with an optional `-`. */
bool is_integer(const char *text);

#endif

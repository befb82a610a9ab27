/* What the stages of one pass over a text share: the graph, and the way out.
 *
 * Each stage owns what it allocates, so a failure simply jumps back to read.c, which frees them. */
#ifndef CORE_READER_READING_H
#define CORE_READER_READING_H

#include "core/graph.h"
#include "core/reader/text.h"
#include "core/source.h"

#include <setjmp.h>

struct reading {
    em_context *context;
    const em_source *source;
    struct text text;
    em_graph *graph;
    int bits; /* the width that a literal must fit */
    /* Set by whatever makes a phrase mean more than its shape: a look at the text between its
     * tokens, a warning, or a choice that depends on the value of a literal. */
    bool is_irregular;
    jmp_buf escape;
};

/* Gives up with the failure that the context holds. */
_Noreturn void abandon(struct reading *reading);

INLINE void must(struct reading *reading, bool succeeded) {
    if (UNLIKELY(!succeeded))
        abandon(reading);
}

#define MUST_PUSH(reading, array, ...) must(reading, PUSH((reading)->context, array, __VA_ARGS__))

PRINTF_LIKE(3)
_Noreturn void complain(struct reading *reading, uint32_t position, const char *format, ...);
/* "... are not supported" */
_Noreturn void refuse(struct reading *reading, uint32_t position, const char *features);
/* The message must last as long as the graph. */
void warn(struct reading *reading, uint32_t position, const char *message);

/* At most 40 bytes of the token at a position, for "%s". */
struct quotation {
    char text[48];
};
struct quotation quote(const struct reading *reading, uint32_t position);

#endif

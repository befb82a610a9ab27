/* The emitter writes flat code as the parser goes, with no tree between. It knows no tokens.
 * values.h has the code for expressions, guard.h for conditions, and flow.h for jumps. */
#ifndef CORE_READER_EMITTER_EMITTER_H
#define CORE_READER_EMITTER_EMITTER_H

#include "core/lower.h"
#include "core/reader/reading.h"
#include "core/syntax.h"

/* Instructions that go to one place, which is not known yet. They are chained through their
 * targets; `head` and `tail` are indices plus 1, so all zeros is the empty list. */
struct jumps {
    uint32_t head, tail;
};

/* The condition being read: its last test, for which there is no code yet, and the jumps that
 * earlier tests took because they settled it. */
struct condition {
    struct application test;
    struct jumps if_true, if_false;
};

struct label {
    em_index symbol; /* EM_NONE for the step of a `for`, which has no name */
    em_index block;  /* EM_NONE until it is defined */
    uint32_t first_use;
    struct jumps waiting;
};

struct emitter {
    struct reading *reading;
    em_graph *graph;
    struct syntax *syntax; /* null unless it is wanted */

    struct condition condition;
    uint32_t temporaries; /* in use */
    bool is_folded;       /* the last literal was computed rather than written */
    uint32_t choices;     /* how many `rand`s the parser has met */

    bool falls_through;      /* the last instruction can go on to another */
    struct jumps arrivals;   /* to the next instruction; while it waits, they can be redirected */
    uint32_t straight_since; /* every run that gets here has run the code from there on */
    struct jumps halts;
    ARRAY(struct label) labels;
};

INLINE void record(struct emitter *out, enum syntax_kind kind, uint32_t position, int64_t value) {
    if (UNLIKELY(out->syntax))
        MUST_PUSH(out->reading, out->syntax->nodes, (struct syntax_node){kind, position, value});
}

INLINE em_index new_check(struct emitter *out, int32_t kind, uint32_t position) {
    MUST_PUSH(out->reading, out->graph->checks, (struct check){position, kind});
    return (em_index)out->graph->checks.count - 1;
}

INLINE bool is_temporary(int32_t slot) {
    return slot <= SLOT_FIRST_TEMPORARY;
}

/* Whether `&&` or `||` has left jumps in the condition. */
INLINE bool is_compound(const struct emitter *out) {
    return out->condition.if_true.head || out->condition.if_false.head;
}

#endif

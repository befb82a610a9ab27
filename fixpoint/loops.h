/* For each loop, the variables that can be greater on coming back to its head than on entering. */
#ifndef FIXPOINT_LOOPS_H
#define FIXPOINT_LOOPS_H

#include "fixpoint/layout.h"

struct loop {
    uint32_t head, latch;
    uint32_t dominator;    /* every path into the loop passes this block; if reducible, the head */
    uint32_t first, count; /* its stretch of `variables` */
    uint32_t next;         /* the first loop after those inside it */
};

struct loops {
    ARRAY(struct loop) list; /* in the order of their heads, and then one whose head is no block */
    ARRAY(em_index) variables;
};

/* Stops early, with more than `limit` variables in all, if that is exceeded. */
bool loops_find(em_context *context, const struct layout *layout, uint64_t limit,
                struct loops *loops);
void loops_free(em_context *context, struct loops *loops);

#endif

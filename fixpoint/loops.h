/* For each loop, the variables that can differ between entering its head and coming back to it. */
#ifndef FIXPOINT_LOOPS_H
#define FIXPOINT_LOOPS_H

#include "fixpoint/layout.h"

/* There is one for each block; all but `earliest_source` are 0 unless the block is a head. */
struct loop_head {
    uint32_t earliest_source; /* of an edge to it */

    uint32_t
        dominator; /* every path into the loop passes this block: the head, if it is reducible */
    uint32_t first, count; /* its stretch of `variables` */
};

struct loops {
    struct loop_head *heads;
    ARRAY(em_index) variables;
};

/* Stops early, with more than `limit` variables in all, if that is exceeded. */
bool loops_find(em_context *context, const struct layout *layout, uint64_t limit,
                struct loops *loops);
void loops_free(em_context *context, struct loops *loops);

#endif

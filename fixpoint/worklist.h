/* A set of numbers that yields its lowest first: a flag for each, one for each group of them, and
 * one for each district of groups, so that a long gap is crossed at once. The flag of a group or a
 * district can outlive what it stood for.
 *
 * The flags are bytes, not bits, so that adding a number waits for no earlier addition. */
#ifndef FIXPOINT_WORKLIST_H
#define FIXPOINT_WORKLIST_H

#include "core/memory.h"

enum { WORKLIST_GROUP = 64, WORKLIST_DISTRICT = WORKLIST_GROUP * WORKLIST_GROUP };

struct worklist {
    bool *members, *groups, *districts;
};

/* For the numbers below `size`. The number `size` can be looked for too. */
bool worklist_make(em_context *context, struct worklist *worklist, uint32_t size);
void worklist_free(em_context *context, struct worklist *worklist);

/* The lowest member, or `end` if there is none. All must lie from `first` up to `end`. */
uint32_t worklist_search(struct worklist worklist, uint32_t first, uint32_t end);

INLINE void worklist_add(struct worklist worklist, uint32_t number, bool is_wanted) {
    worklist.members[number] |= is_wanted;
    worklist.groups[number / WORKLIST_GROUP] = true;
    worklist.districts[number / WORKLIST_DISTRICT] = true;
}

/* Removes what worklist_search finds. */
INLINE uint32_t worklist_take(struct worklist worklist, uint32_t first, uint32_t end) {
    uint32_t number =
        LIKELY(worklist.members[first]) ? first : worklist_search(worklist, first, end);
    worklist.members[number] = false;
    return number;
}

#endif

/* Room for the dense solver's states.
 *
 * A block has one from when it is first sent to until the outermost loop around it has settled, so
 * a long program is solved in a few states that stay in the cache. Inside one vast loop that is
 * still all of them. So if states are large, the blocks that need not remember give theirs back at
 * once. */
#ifndef FIXPOINT_STATES_H
#define FIXPOINT_STATES_H

#include "fixpoint/layout.h"

enum { CACHE_LINE = 64 };

struct states {
    char **of_block; /* or null */
    char **free;     /* a stack, with room for all that can exist */
    uint32_t free_count, made;
    uint32_t settled; /* the blocks before this one have given theirs back */
    bool keeps_all;   /* then none does */
    bool *forgets;    /* by block; null if none does */
    size_t size;      /* of each, in whole cache lines */
    void *chunks;     /* each starts with a pointer to the one before */
};

bool states_start(em_context *context, struct states *states, const struct layout *layout,
                  size_t size, bool keeps_all);
void states_free(em_context *context, struct states *states);

/* Fills the empty stack, while the solver is at a block. */
bool states_replenish(em_context *context, struct states *states, const struct layout *layout,
                      uint32_t block);

INLINE void states_release(struct states *states, uint32_t block) {
    states->free[states->free_count] = states->of_block[block];
    states->free_count += states->of_block[block] != NULL;
    states->of_block[block] = NULL;
}

#endif

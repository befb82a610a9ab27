/* Room for the dense solver's states.
 *
 * A block has one from when it is first sent to until the outermost loop around it has settled, so
 * a long program is solved in a few states that stay in the cache. Inside one vast loop that is
 * still all of them. So once they outgrow the cache, most are given back, to be computed again from
 * the others if the loop comes round with news. */
#ifndef FIXPOINT_STATES_H
#define FIXPOINT_STATES_H

#include "fixpoint/layout.h"
#include "simd/line.h"

struct states {
    char **of_block; /* or null */
    char **free;     /* a stack, with room for all that can exist */
    uint32_t free_count, made;
    uint32_t settled;  /* the blocks before this one have given theirs back */
    bool keeps_all;    /* then none does */
    uint32_t thinned;  /* and those before this one, all that can be computed again */
    uint32_t *sources; /* by block: the earliest with an edge to it; null until they are thinned */
    uint64_t scanned;  /* blocks, in thinning */
    size_t size;       /* of each, in whole cache lines */
    void *chunks;      /* each starts with a pointer to the one before */
};

bool states_start(em_context *context, struct states *states, const struct layout *layout,
                  size_t size, bool keeps_all);
void states_free(em_context *context, struct states *states);

/* Fills the empty stack, while the solver is at a block. */
bool states_replenish(em_context *context, struct states *states, const struct layout *layout,
                      uint32_t block);

#endif

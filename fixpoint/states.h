/* Room for the dense solver's states.
 *
 * A block has one from when it is first sent to until the outermost loop around it has settled, so
 * a long program is solved in a few states that stay in the cache. */
#ifndef FIXPOINT_STATES_H
#define FIXPOINT_STATES_H

#include "fixpoint/layout.h"
#include "simd/line.h"

struct states {
    char **of_block;    /* or null */
    ARRAY(char *) free; /* a stack, with room for all that exist */
    uint32_t made;
    uint32_t settled; /* the blocks before this one have given theirs back */
    bool keeps_all;   /* then none does */
    size_t size;      /* of each, in whole cache lines */
    struct chunk *chunks;
};

/* `of_block` is the caller's. */
void states_free(em_context *context, struct states *states);

/* Starts again with states of a new size, none of them in use. */
bool states_restart(em_context *context, struct states *states, const struct layout *layout,
                    size_t size);

/* Fills the empty stack, while the solver is at a block. */
bool states_replenish(em_context *context, struct states *states, const struct layout *layout,
                      uint32_t block);

#endif

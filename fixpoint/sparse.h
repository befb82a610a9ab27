/* The sparse solver: one pass over the blocks, which renames into SSA form and evaluates as it
 * goes. At the end of each loop, what came back to its head is propagated, and a change goes only
 * to its uses. This is the conditional propagation of Wegman and Zadeck (1991), over masks.
 *
 * Its cost does not grow with the number of variables, but does with nesting. */
#ifndef FIXPOINT_SPARSE_H
#define FIXPOINT_SPARSE_H

#include "fixpoint/loops.h"
#include "fixpoint/trail.h"

struct sparse {
    struct problem *problem;
    struct ssa ssa;
    struct trail trail;
    /* The version at the top of each block; null if only the exit's state was kept. */
    uint32_t *versions;
    uint32_t last_kept;     /* the entries after this version replay a part of one block */
    uint32_t block, cursor; /* that block, and the instruction that the state stands before */
};

bool sparse_solve(struct sparse *sparse, struct problem *problem, const struct loops *loops,
                  bool keeps_all);
void sparse_free(struct sparse *sparse);

/* Prepares sparse_value for a reached instruction: the exit, or any if all states were kept.
 * After a failure, it can only be freed. */
bool sparse_seek(struct sparse *sparse, uint32_t instruction);

INLINE em_value sparse_value(const struct sparse *sparse, int32_t slot, unsigned width) {
    return ssa_read(&sparse->ssa, definition_of(&sparse->trail.current[slot]), width).value;
}

#endif

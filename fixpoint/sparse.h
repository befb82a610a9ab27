/* The sparse solver: one value for each node of the SSA graph, and a change goes only to its
 * uses. This is the conditional propagation of Wegman and Zadeck (1991), over masks.
 *
 * Its cost does not grow with the number of variables, but does with nesting. */
#ifndef FIXPOINT_SPARSE_H
#define FIXPOINT_SPARSE_H

#include "fixpoint/problem.h"
#include "fixpoint/ssa.h"

struct sparse {
    struct problem *problem;
    struct ssa ssa;
    void *values; /* by node */
};

bool sparse_solve(struct sparse *sparse, struct problem *problem, const struct loops *loops);
void sparse_free(struct sparse *sparse);

/* Makes ssa.definitions those before a reached instruction. */
static inline bool sparse_seek(struct sparse *sparse, uint32_t instruction) {
    return ssa_move(
        &sparse->ssa,
        sparse->ssa.versions[layout_before_edges(&sparse->problem->layout, instruction)]);
}

#endif

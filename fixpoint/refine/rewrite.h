/* The window as code over ghosts, for the ordinary engine to solve.
 *
 * Each copy is a block that forks to its edges, and each edge is a block of straight code. */
#ifndef FIXPOINT_REFINE_REWRITE_H
#define FIXPOINT_REFINE_REWRITE_H

#include "fixpoint/refine/copies.h"

/* Fills an empty graph, whose variable i is the ith ghost of each copy. Every identity narrows its
 * terms `rounds` times. An edge's code runs from its first_step to its last_step, which jumps. */
void rewrite(struct work *work, struct copies *copies, int rounds, em_graph *graph);

INLINE bool edge_is_taken(const em_analysis *rewritten, const struct edge *edge) {
    const struct problem *problem = &rewritten->problem;
    return problem_reaches(problem, layout_find(&problem->layout, edge->last_step));
}

#endif

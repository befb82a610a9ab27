/* The dense solver: a whole state for each block, joined by vector kernels.
 *
 * Its cost grows with the number of variables, but not with nesting. */
#ifndef FIXPOINT_DENSE_H
#define FIXPOINT_DENSE_H

#include "fixpoint/problem.h"
#include "fixpoint/worklist.h"

struct dense {
    struct problem *problem;
    void *memory;
    /* Block b has states + (b & ring_mask) * stride. Only the blocks of one window can matter at a
     * time, so a ring of that size serves a long program, and stays in the cache. */
    char *states;
    size_t stride;
    uint32_t ring_mask;
    char *env; /* the state being worked on, with the scratch slots below it */
    bool *reached;
    struct worklist worklist;
    uint32_t block;  /* the last one visited or looked at */
    uint32_t cursor; /* after dense_seek: the instruction that `env` stands before */
    uint64_t work;   /* so far, in about the time of a step */
};

/* The least work that solving will take. */
uint64_t dense_estimate(const struct problem *problem, bool keeps_all);

/* With `keeps_all`, no block's state is overwritten by a later one's. */
bool dense_start(struct dense *dense, struct problem *problem, bool keeps_all);
void dense_free(struct dense *dense);

/* Goes on until the fixpoint is found, which gives true, or `work` has reached the limit. */
bool dense_run(struct dense *dense, uint64_t work_limit);

static inline bool dense_keeps_all(const struct dense *dense) {
    return dense->ring_mask >= dense->problem->layout.block_count - 1;
}

/* Makes `env` the state before a reached instruction: the exit's, or any if all states were kept.
 */
void dense_seek(struct dense *dense, uint32_t instruction);

#endif

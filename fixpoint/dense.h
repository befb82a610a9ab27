/* The dense solver: a whole state for each block, joined by vector kernels.
 *
 * Its cost grows with the number of variables, but not with nesting. */
#ifndef FIXPOINT_DENSE_H
#define FIXPOINT_DENSE_H

#include "fixpoint/problem.h"
#include "fixpoint/states.h"
#include "fixpoint/worklist.h"

struct dense {
    struct problem *problem;
    struct states states;
    struct worklist worklist;
    uint32_t *senders; /* by block, in a wide domain: the one that gave it its state */
    void *env_memory;
    char *env;       /* the state being worked on, with the scratch slots below it */
    uint32_t block;  /* the lowest that can be waiting; after dense_seek, the one looked at */
    uint32_t cursor; /* after dense_seek: the instruction that `env` stands before */
    uint64_t work;
};

/* The least work that solving takes, and what it has taken, in about the time of a step. */
uint64_t dense_least_work(const struct problem *problem, bool keeps_all);
uint64_t dense_work(const struct dense *dense);

bool dense_start(struct dense *dense, struct problem *problem, bool keeps_all);
void dense_free(struct dense *dense);

/* Goes on for about so much work. */
enum attempt dense_resume(struct dense *dense, uint64_t work);

/* Makes `env` the state before a reached instruction: the exit, or any if all states were kept. */
void dense_seek(struct dense *dense, uint32_t instruction);

#endif

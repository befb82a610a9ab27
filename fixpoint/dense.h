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
    const uint32_t
        *stops;        /* by block, or null: where dense_resume leaves the visit to its caller */
    uint32_t *senders; /* by block, in a wide domain: the one that gave it its state */
    char *env;         /* the state being worked on, with the scratch slots below it */
    uint32_t block;    /* the lowest that can be waiting; after dense_seek, the one looked at */
    uint32_t cursor;   /* after dense_seek: the instruction that `env` stands before */
    uint64_t work;
};

size_t dense_state_size(const struct problem *problem);

/* A small program keeps its states anyway, which spares a second solving if someone asks. */
bool dense_keeps_all(const struct problem *problem);

/* In about the time of a step: the least work that so many blocks take, and the work so far. */
uint64_t dense_least_work(const struct problem *problem, uint32_t blocks, bool keeps_all);
uint64_t dense_work(const struct dense *dense);

bool dense_make(struct dense *dense, struct problem *problem, bool keeps_all);
void dense_free(struct dense *dense);

/* Starts from the problem's entry state. */
bool dense_start(struct dense *dense);

/* Starts from `env`, when solved or new, and keeping all states. The layout can have been changed
 * for one that is no larger than the first. */
bool dense_restart(struct dense *dense);

/* Goes on for about so much work. At a stop, `block` is that block and `env` its state. */
enum attempt dense_resume(struct dense *dense, uint64_t work);

/* After a stop: joins `env` into the state of a later block. */
bool dense_send(struct dense *dense, uint32_t block);

/* Makes `env` the state before a reached instruction: the exit, or any if all states were kept. */
void dense_seek(struct dense *dense, uint32_t instruction);

#endif

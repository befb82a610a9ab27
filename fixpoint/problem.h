/* What the two solvers share: the question, and the form of their answer.
 *
 * Both find the least fixpoint, so both fill in the same bits. */
#ifndef FIXPOINT_PROBLEM_H
#define FIXPOINT_PROBLEM_H

#include "fixpoint/layout.h"
#include "fixpoint/transfer.h"

enum attempt { SOLVED, UNFINISHED, FAILED, STOPPED /* at a block that the caller has marked */ };

struct problem {
    em_context *context;
    struct layout layout;
    struct transfer transfer;
    void *entry; /* a value for each variable */

    /* results[i + 1] joins all results of a step i, or all that an edge i left of its `a`. The
     * entry just before a block's is 1 if the block is reached. So unless an edge precedes it,
     * instruction i is reached when results[i] is not 0. One more entry, at the end, is spare. */
    void *results;
    uint64_t steps;
};

static inline em_value problem_result(const struct problem *problem, uint32_t instruction) {
    return value_get(problem->results, instruction + 1, problem->transfer.width);
}

static inline bool problem_reaches(const struct problem *problem, uint32_t instruction) {
    return value_get(problem->results, layout_before_edges(&problem->layout, instruction),
                     problem->transfer.width);
}

/* Whether a run can leave by an edge or a jump. */
static inline bool problem_takes(const struct problem *problem, uint32_t instruction) {
    if (instruction_flow(&problem->layout.code[instruction]) == FLOW_EDGE)
        return problem_result(problem, instruction);
    return problem_reaches(problem, instruction);
}

#endif

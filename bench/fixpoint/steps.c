/* steps/KIND/SIZE: what control flow costs. An item is one table operation on `mixed`.
 *
 * `solve` is all of em_solve. `fixpoint` is its iteration, with the worklist and the states made
 * anew each time. `straight` runs the same instructions on the same tables, once
 * each and in order, with no branch, join or worklist: no solver of this design can beat it. */
#include "bench/harness/bench.h"
#include "bench/harness/suites.h"
#include "bench/harness/workload.h"
#include "domains/domain.h"
#include "fixpoint/analysis.h"

#include <stdlib.h>
#include <string.h>

struct line {
    const struct problem *problem;
    struct instruction *steps;
    uint32_t count;
};

/* An edge keeps its test and loses its target. Jumps go altogether. */
static struct line straighten(const struct problem *problem) {
    const struct layout *layout = &problem->layout;
    struct line line = {problem, .steps = calloc(layout->length, sizeof *line.steps)};
    require(line.steps, "memory");
    for (const struct instruction *at = layout->code; at < layout->code + layout->length; at++) {
        enum flow flow = instruction_flow(at);
        if (flow == FLOW_STEP || flow == FLOW_EDGE)
            line.steps[line.count++] = (struct instruction){
                instruction_operation(at), flow == FLOW_STEP ? at->d : SLOT_SINK, at->a, at->b};
    }
    return line;
}

/* Slots below 0 are scratch. */
static uint8_t *env_create(const struct line *line) {
    const struct layout *layout = &line->problem->layout;
    uint8_t *slots = calloc(layout->scratch_slots + layout->variables, 1);
    require(slots, "memory");
    return memcpy(slots + layout->scratch_slots, line->problem->entry, layout->variables);
}

static void env_destroy(const struct line *line, uint8_t *env) {
    free(env - line->problem->layout.scratch_slots);
}

__attribute__((noinline)) static void run(const struct line *line, uint32_t first, uint32_t end,
                                          uint8_t *restrict env) {
    const struct transfer transfer = line->problem->transfer;
    for (const struct instruction *at = line->steps + first; at < line->steps + end; at++)
        env[at->d] = (uint8_t)transfer_apply(&transfer, transfer_table(&transfer, at->code),
                                             env[at->a], env[at->b], 1);
}

/* Holds the first steps against the domain itself, which knows nothing of the solver's tables. */
static void check(const struct line *line, const struct solved *solved) {
    enum { MOST_CHECKED = 10000 };
    uint8_t *env = env_create(line);
    for (uint32_t i = 0; i < line->count && i < MOST_CHECKED; i++) {
        const struct instruction *step = &line->steps[i];
        em_value expected = domain_apply(solved->domain, &solved->graph->operations.at[step->code],
                                         env[step->a], env[step->b]);
        run(line, i, i + 1, env);
        require(env[step->d] == expected, "straight steps");
    }
    env_destroy(line, env);
}

static void time_straight(struct timer *timer, const void *workload) {
    struct solved solved = workload_open(workload);
    struct line line = straighten(&solved.analysis->problem);
    check(&line, &solved);
    uint8_t *env = env_create(&line);
    while (timer_runs(timer))
        run(&line, 0, line.count, env);
    timer_count(timer, line.count);
    env_destroy(&line, env);
    free(line.steps);
    workload_close(&solved);
}

static void time_solve(struct timer *timer, const void *workload) {
    struct solved solved = workload_open(workload);
    while (timer_runs(timer)) {
        em_analysis_destroy(solved.analysis);
        require(!em_solve(solved.context, solved.graph, solved.domain, &solved.analysis), "steps");
    }
    timer_count(timer, em_analysis_steps(solved.analysis));
    workload_close(&solved);
}

static void time_fixpoint(struct timer *timer, const void *workload) {
    struct solved solved = workload_open(workload);
    const struct problem *problem = &solved.analysis->problem;
    uint64_t steps = problem->steps, rounds = 1;
    for (; timer_runs(timer); rounds++)
        require(analysis_solve(solved.analysis, false), "steps");
    require(problem->steps == rounds * steps, "the same steps each time");
    timer_count(timer, steps);
    workload_close(&solved);
}

void add_step_benchmarks(void) {
    for (uint32_t size = 10000; size <= 1000000; size *= 10) {
        struct workload workload = {SHAPE_MIXED, .statements = size};
        BENCHMARK_ADD(time_solve, workload, "steps/solve/%u", size);
        BENCHMARK_ADD(time_fixpoint, workload, "steps/fixpoint/%u", size);
        BENCHMARK_ADD(time_straight, workload, "steps/straight/%u", size);
    }
}

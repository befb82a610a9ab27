/* The choice between the two solvers.
 *
 * Neither's cost is known in advance, and each has programs on which it is quadratic. So they get a
 * budget in turn, which grows until one succeeds. The dense solver spends it and can be resumed;
 * the sparse one is cheap once its SSA graph is built, and the variables of the loops foretell the
 * SSA graph's size. The whole costs a small multiple of the better one. */
#include "fixpoint/analysis.h"
#include "fixpoint/regions.h"

/* Work is counted in about the time of a dense step. */
enum {
    FIRST_BUDGET_PER_INSTRUCTION = 32,
    LEAST_BUDGET = 1 << 16,
    BUDGET_GROWTH = 2,
    WORK_PER_LOOP_VARIABLE = 24,
    WORK_BETWEEN_REPORTS = 1 << 22,
};

static enum attempt try_dense(em_analysis *analysis, struct regions *regions, bool keeps_all,
                              uint64_t budget, uint64_t *furthest) {
    struct problem *problem = &analysis->problem;
    struct dense *dense = &analysis->dense;
    if (!keeps_all && !regions->chains && !regions_find(regions, problem))
        return FAILED;
    uint32_t blocks = regions->chains ? regions->outer_blocks : problem->layout.block_count;
    if (dense_least_work(problem, blocks, keeps_all) > budget)
        return UNFINISHED;
    if (!dense->problem && !(dense_make(dense, problem, keeps_all) && dense_start(dense)))
        return FAILED;
    while (dense_work(dense) < budget) {
        uint64_t left = budget - dense_work(dense);
        enum attempt attempt = regions_resume(
            regions, dense, left < WORK_BETWEEN_REPORTS ? left : WORK_BETWEEN_REPORTS);
        if (attempt != UNFINISHED)
            return attempt;
        *furthest = dense->block > *furthest ? dense->block : *furthest;
        if (!context_proceed(problem->context, "solving", *furthest, problem->layout.block_count))
            return FAILED;
    }
    return UNFINISHED;
}

static enum attempt try_sparse(em_analysis *analysis, bool keeps_all, uint64_t budget) {
    struct problem *problem = &analysis->problem;
    struct loops loops;
    enum attempt attempt = FAILED;
    if (loops_find(problem->context, &problem->layout, budget / WORK_PER_LOOP_VARIABLE, &loops))
        attempt = loops.variables.count > budget / WORK_PER_LOOP_VARIABLE ? UNFINISHED : SOLVED;
    if (attempt == SOLVED) {
        dense_free(&analysis->dense);
        attempt = sparse_solve(&analysis->sparse, problem, &loops, keeps_all) ? SOLVED : FAILED;
    }
    loops_free(problem->context, &loops);
    return attempt;
}

bool analysis_solve(em_analysis *analysis, bool keeps_all) {
    struct problem *problem = &analysis->problem;
    uint8_t wanted = problem->context->settings[OPTION_SOLVER];
    uint64_t budget =
        LEAST_BUDGET + (uint64_t)FIRST_BUDGET_PER_INSTRUCTION * problem->layout.length;
    uint64_t furthest = 0;
    struct regions regions = {0};
    if (wanted != SOLVER_AUTO)
        budget = UINT64_MAX / BUDGET_GROWTH;
    dense_free(&analysis->dense);
    sparse_free(&analysis->sparse);
    enum attempt attempt =
        context_proceed(problem->context, "solving", 0, problem->layout.block_count) ? UNFINISHED
                                                                                     : FAILED;
    for (; attempt == UNFINISHED; budget *= BUDGET_GROWTH) {
        if (wanted != SOLVER_SPARSE)
            attempt = try_dense(analysis, &regions, keeps_all, budget, &furthest);
        if (attempt == UNFINISHED)
            attempt = try_sparse(analysis, keeps_all, budget);
    }
    regions_free(&regions);
    if (attempt == FAILED) {
        dense_free(&analysis->dense);
        sparse_free(&analysis->sparse);
    }
    return attempt == SOLVED;
}

/* The results come out the same, but must stay whole if this fails midway. */
static bool solve_again(em_analysis *analysis) {
    struct problem *problem = &analysis->problem;
    void *results = problem->results;
    problem->results =
        memory_allocate(problem->context, problem->layout.length + 1, problem->transfer.width);
    bool solved = problem->results && analysis_solve(analysis, true);
    RELEASE(problem->context, problem->results);
    problem->results = results;
    return solved;
}

bool analysis_seek(em_analysis *analysis, uint32_t instruction) {
    struct dense *dense = &analysis->dense;
    bool is_exit = instruction == analysis->problem.layout.length - 1;
    bool is_kept = dense->states.keeps_all || analysis->sparse.versions ||
                   (is_exit && (dense->problem || analysis->sparse.problem));
    if (!is_kept && !solve_again(analysis))
        return false;
    if (dense->problem)
        dense_seek(dense, instruction);
    else if (!sparse_seek(&analysis->sparse, instruction))
        sparse_free(&analysis->sparse);
    return dense->problem || analysis->sparse.problem;
}

INLINE void read_slots(const em_analysis *analysis, int32_t first, int32_t count,
                       em_value *restrict values, unsigned width) {
    const struct sparse *sparse = &analysis->sparse;
    for (int32_t i = 0; i < count; i++)
        values[i] = sparse->problem ? sparse_value(sparse, first + i, width)
                                    : value_get(analysis->dense.env, first + i, width);
}

void analysis_slots(const em_analysis *analysis, int32_t first, int32_t count, em_value *values) {
    FOR_WIDTH(analysis->problem.transfer.width, read_slots, analysis, first, count, values);
}

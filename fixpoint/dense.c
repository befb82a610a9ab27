#include "fixpoint/dense.h"

#include <string.h>

enum { LINE = 64, BYTES_JOINED_PER_STEP = 64, FRESH_BYTES_PER_STEP = 8 };

static size_t whole_lines(size_t bytes) {
    return (bytes + LINE - 1) / LINE * LINE;
}

static size_t stride_of(const struct problem *problem) {
    return whole_lines((size_t)problem->layout.variables * problem->transfer.width +
                       !problem->layout.variables);
}

static uint32_t ring_mask_of(const struct layout *layout, bool keeps_all) {
    uint32_t span =
        keeps_all || layout->block_count < layout->window ? layout->block_count : layout->window;
    return span < 2 ? 0 : UINT32_MAX >> __builtin_clz(span - 1);
}

static size_t state_count(const struct layout *layout, uint32_t ring_mask) {
    return ring_mask < layout->block_count ? (size_t)ring_mask + 1 : layout->block_count;
}

uint64_t dense_estimate(const struct problem *problem, bool keeps_all) {
    const struct layout *layout = &problem->layout;
    uint64_t stride = stride_of(problem);
    return state_count(layout, ring_mask_of(layout, keeps_all)) * stride / FRESH_BYTES_PER_STEP +
           layout->block_count * (3 * stride / BYTES_JOINED_PER_STEP);
}

bool dense_start(struct dense *dense, struct problem *problem, bool keeps_all) {
    enum { ALWAYS_KEPT_BYTES = 1 << 16 }; /* spares small programs a second solving */
    const struct layout *layout = &problem->layout;
    size_t stride = stride_of(problem);
    keeps_all |= layout->block_count * stride <= ALWAYS_KEPT_BYTES;
    *dense =
        (struct dense){problem, .stride = stride, .ring_mask = ring_mask_of(layout, keeps_all)};
    size_t scratch = whole_lines((size_t)layout->scratch_slots * problem->transfer.width);
    size_t states = state_count(layout, dense->ring_mask) * stride;
    dense->memory = memory_allocate(problem->context,
                                    LINE + scratch + stride + states + layout->block_count, 1);
    if (!dense->memory || !worklist_make(problem->context, &dense->worklist, layout->block_count))
        return false;
    dense->env = (char *)dense->memory + -(uintptr_t)dense->memory % LINE + scratch;
    dense->states = dense->env + stride;
    dense->reached = (bool *)(dense->states + states);
    memset(dense->env - scratch, 0, scratch + 2 * stride);
    memset(dense->reached, 0, layout->block_count);
    memcpy(dense->states, problem->entry, (size_t)layout->variables * problem->transfer.width);
    worklist_add_if(&dense->worklist, 0, true);
    dense->cursor = UINT32_MAX;
    return true;
}

void dense_free(struct dense *dense) {
    if (!dense->problem)
        return;
    RELEASE(dense->problem->context, dense->memory);
    worklist_free(dense->problem->context, &dense->worklist);
    *dense = (struct dense){0};
}

INLINE char *state_of(const struct dense *dense, uint32_t block) {
    return dense->states + (block & dense->ring_mask) * dense->stride;
}

INLINE em_value evaluate(const struct transfer *transfer, const char *env,
                         const struct instruction *instruction, unsigned width) {
    return transfer_apply(transfer, transfer_table(transfer, instruction_operation(instruction)),
                          value_get(env, instruction->a, width),
                          value_get(env, instruction->b, width), width);
}

/* Joins `env` into a block's state, and lets the block wait if that changed. */
INLINE void send(struct dense *dense, const struct transfer *transfer, uint32_t block) {
    bool changed = true;
    if (dense->reached[block])
        changed = transfer->kernels->join(state_of(dense, block), dense->env, dense->stride);
    else
        memcpy(state_of(dense, block), dense->env, dense->stride);
    dense->reached[block] = true;
    dense->work += dense->stride / BYTES_JOINED_PER_STEP;
    worklist_add_if(&dense->worklist, block, changed);
}

INLINE void take_edge(struct dense *dense, const struct transfer *transfer,
                      const struct instruction *edge, em_value narrowed, unsigned width) {
    char *env = dense->env;
    em_value a = value_get(env, edge->a, width), b = value_get(env, edge->b, width);
    value_set(env, edge->b, width,
              transfer_narrow_b(transfer, instruction_operation(edge), a, b, width));
    value_set(env, edge->a, width, narrowed);
    send(dense, transfer, (uint32_t)edge->d);
    value_set(env, edge->a, width, a);
    value_set(env, edge->b, width, b);
}

/* Runs a block from its state, and returns how many steps that took. */
INLINE uint32_t visit(struct dense *dense, const struct transfer *transfer, uint32_t block,
                      unsigned width) {
    const struct problem *problem = dense->problem;
    const struct instruction *code = problem->layout.code;
    void *results = problem->results;
    char *env = dense->env;
    uint32_t first = problem->layout.blocks[block].first, i = first;
    memcpy(env, state_of(dense, block), dense->stride);
    value_set(results, first, width, 1);
    for (; instruction_flow(&code[i]) <= FLOW_EDGE; i++) {
        em_value result = evaluate(transfer, env, &code[i], width);
        value_join(results, i + 1, width, result);
        if (LIKELY(instruction_flow(&code[i]) == FLOW_STEP)) {
            if (UNLIKELY(!result))
                return i + 1 - first;
            value_set(env, code[i].d, width, result);
        } else if (result) {
            take_edge(dense, transfer, &code[i], result, width);
        }
    }
    if (instruction_flow(&code[i]) == FLOW_JUMP)
        send(dense, transfer, (uint32_t)code[i].d);
    return i - first;
}

INLINE bool run(struct dense *shared, uint64_t work_limit, unsigned width) {
    /* Copies, which the compiler knows that no store of a value can change. */
    struct dense dense = *shared;
    const struct transfer transfer = dense.problem->transfer;
    uint64_t steps = 0;
    bool waiting = true;
    while (dense.work + steps < work_limit &&
           (waiting = worklist_take(&dense.worklist, &dense.block)))
        steps += visit(&dense, &transfer, dense.block, width);
    dense.work += steps;
    dense.problem->steps += steps;
    *shared = dense;
    return !waiting;
}

bool dense_run(struct dense *dense, uint64_t work_limit) {
    return FOR_WIDTH(dense->problem->transfer.width, run, dense, work_limit);
}

void dense_seek(struct dense *dense, uint32_t instruction) {
    const struct problem *problem = dense->problem;
    const struct layout *layout = &problem->layout;
    if (dense->cursor > instruction || instruction >= layout_block_end(layout, dense->block)) {
        dense->block = layout_block_of(layout, instruction);
        dense->cursor = layout->blocks[dense->block].first;
        memcpy(dense->env, state_of(dense, dense->block), dense->stride);
    }
    for (; dense->cursor < instruction; dense->cursor++)
        if (instruction_flow(&layout->code[dense->cursor]) == FLOW_STEP)
            value_set(dense->env, layout->code[dense->cursor].d, problem->transfer.width,
                      problem_result(problem, dense->cursor));
}

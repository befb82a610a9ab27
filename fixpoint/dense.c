#include "fixpoint/dense.h"

#include "fixpoint/induction.h"

#include <string.h>

/* What the time of one step can do instead. A send joins a state, and a visit copies it again. */
enum { WORK_PER_VISIT = 4 };
enum { BYTES_SENT_PER_STEP = 32, FRESH_BYTES_PER_STEP = 8 };

enum { ALWAYS_KEPT_BYTES = 1 << 16, PREFETCH_INSTRUCTIONS = 128 };

static size_t whole_lines(size_t bytes) {
    return (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

static size_t state_size(const struct problem *problem) {
    return whole_lines((size_t)problem->layout.variables * problem->transfer.width +
                       !problem->layout.variables);
}

static uint64_t work_of(uint64_t size, uint64_t sends, uint64_t states) {
    return sends * (size / BYTES_SENT_PER_STEP) + states * (size / FRESH_BYTES_PER_STEP);
}

uint64_t dense_least_work(const struct problem *problem, bool keeps_all) {
    uint32_t blocks = problem->layout.block_count;
    return work_of(state_size(problem), blocks, keeps_all ? blocks : 0);
}

uint64_t dense_work(const struct dense *dense) {
    return dense->work + dense->states.scanned + work_of(dense->states.size, 0, dense->states.made);
}

/* A small program keeps its states anyway, which spares a second solving if someone asks. */
bool dense_start(struct dense *dense, struct problem *problem, bool keeps_all) {
    em_context *context = problem->context;
    const struct layout *layout = &problem->layout;
    struct states *states = &dense->states;
    size_t size = state_size(problem),
           scratch = whole_lines((size_t)layout->scratch_slots * problem->transfer.width);
    *dense = (struct dense){problem, .cursor = UINT32_MAX};
    dense->env_memory = memory_zeroed(context, CACHE_LINE + scratch + size, 1);
    if (!dense->env_memory || !worklist_make(context, &dense->worklist, layout->block_count) ||
        !states_start(context, states, layout, size,
                      keeps_all || layout->block_count * size <= ALWAYS_KEPT_BYTES) ||
        !states_replenish(context, states, layout, 0) ||
        (problem->transfer.width > 1 && !ALLOCATE(context, dense->senders, layout->block_count)))
        return false;
    dense->env = (char *)dense->env_memory + -(uintptr_t)dense->env_memory % CACHE_LINE + scratch;
    memcpy(dense->env, problem->entry, (size_t)layout->variables * problem->transfer.width);
    states->of_block[0] = memcpy(states->free[--states->free_count], dense->env, size);
    worklist_add(dense->worklist, 0, true);
    return true;
}

void dense_free(struct dense *dense) {
    if (!dense->problem)
        return;
    RELEASE(dense->problem->context, dense->env_memory);
    RELEASE(dense->problem->context, dense->senders);
    states_free(dense->problem->context, &dense->states);
    worklist_free(dense->problem->context, &dense->worklist);
    *dense = (struct dense){0};
}

/* What the inner loop works with. It is a copy, which no store of a value can change. */
struct sweep {
    struct dense *dense;
    struct transfer transfer;
    struct worklist worklist;
    char *env, **of_block, **free_top;
    uint32_t block;
    int64_t work_left;
};

/* Joins `env` into a block's state, and lets the block wait if that changed it. Whether the block
 * has a state yet is hard to predict, so one of a single line takes no branch: a new one is `env`
 * joined with itself. */
INLINE bool send(struct sweep *sweep, uint32_t block, bool is_line, unsigned width) {
    struct dense *dense = sweep->dense;
    struct states *states = &dense->states;
    if (UNLIKELY(sweep->free_top == states->free)) {
        states->free_count = 0;
        if (!states_replenish(dense->problem->context, states, &dense->problem->layout,
                              sweep->block))
            return false;
        sweep->free_top += states->free_count;
    }
    char *held = sweep->of_block[block],
         *choices[][2] = {{held, sweep->free_top[-1]}, {held, sweep->env}};
    bool is_new = !held, has_changed = true;
    char *state = sweep->of_block[block] = choices[0][is_new];
    sweep->free_top -= is_new;
    if (width > 1)
        dense->senders[block & -(uint32_t)is_new] = sweep->block;
    if (is_line)
        has_changed = line_join(state, choices[1][is_new], sweep->env) | is_new;
    else if (is_new)
        memcpy(state, sweep->env, states->size);
    else
        has_changed = sweep->transfer.kernels->join(state, sweep->env, states->size);
    if (!is_line)
        sweep->work_left -= (int64_t)work_of(states->size, 1, 0);
    worklist_add(sweep->worklist, block, has_changed);
    return true;
}

INLINE bool try_edge(struct sweep *sweep, const struct instruction *edge, void *result,
                     bool is_line, unsigned width) {
    const struct transfer *transfer = &sweep->transfer;
    uint32_t operation = instruction_operation(edge);
    char *env = sweep->env;
    em_value a = value_get(env, edge->a, width), b = value_get(env, edge->b, width);
    em_value narrowed = transfer_apply(transfer, transfer_table(transfer, operation), a, b, width);
    value_set(result, 0, width, narrowed);
    if (UNLIKELY(!narrowed))
        return true;
    value_set(env, edge->b, width, transfer_narrow_b(transfer, operation, a, b, width));
    value_set(env, edge->a, width, narrowed);
    bool sent = send(sweep, (uint32_t)edge->d, is_line, width);
    value_set(env, edge->a, width, a);
    value_set(env, edge->b, width, b);
    return sent;
}

/* Runs a block from its state, and returns the instruction that ends it, or null on failure. States
 * only grow, so each result covers the one that it replaces. Jumps and edges are told from steps
 * one after the other, so that each costs a single missed branch. */
INLINE const struct instruction *visit(struct sweep *sweep, const struct instruction *at,
                                       char *result, bool is_line, unsigned width) {
    const struct transfer *transfer = &sweep->transfer;
    char *env = sweep->env;
    __builtin_prefetch(at + PREFETCH_INSTRUCTIONS);
    __builtin_prefetch(at + PREFETCH_INSTRUCTIONS + 4);
    memcpy(env, sweep->of_block[sweep->block], is_line ? CACHE_LINE : sweep->dense->states.size);
    value_set(result, 0, width, 1);
    for (;; at++) {
        result += width;
        if (UNLIKELY(at->code >= instruction_code(FLOW_JUMP, 0)))
            return at;
        if (UNLIKELY(at->code >= instruction_code(FLOW_EDGE, 0))) {
            if (UNLIKELY(!try_edge(sweep, at, result, is_line, width)))
                return NULL;
            continue;
        }
        em_value value =
            transfer_apply(transfer, transfer_table(transfer, at->code),
                           value_get(env, at->a, width), value_get(env, at->b, width), width);
        value_set(env, at->d, width, value);
        value_set(result, 0, width, value);
        if (UNLIKELY(!value))
            return at;
    }
}

static void go_round(struct dense *dense, uint32_t head) {
    if (head < dense->states.thinned)
        dense->states.thinned = head;
    if (dense->senders)
        induction_advance(dense->problem, &dense->states, dense->senders, head);
}

INLINE enum attempt iterate(struct dense *dense, int64_t work, bool is_line, unsigned width) {
    const struct layout layout = dense->problem->layout;
    char *results = dense->problem->results;
    struct sweep sweep = {dense,
                          dense->problem->transfer,
                          dense->worklist,
                          dense->env,
                          dense->states.of_block,
                          dense->states.free + dense->states.free_count,
                          dense->block,
                          work};
    uint64_t steps = 0;
    while (sweep.work_left > 0) {
        sweep.block = worklist_take(sweep.worklist, sweep.block, layout.block_count);
        if (UNLIKELY(sweep.block == layout.block_count))
            break;
        size_t first = layout.blocks[sweep.block].first;
        const struct instruction *last =
            visit(&sweep, layout.code + first, results + first * width, is_line, width);
        if (UNLIKELY(!last))
            return FAILED;
        size_t length = (size_t)(last - layout.code) - first;
        steps += length;
        sweep.work_left -= (int64_t)length + WORK_PER_VISIT;
        if (UNLIKELY(instruction_flow(last) != FLOW_JUMP)) {
            steps += instruction_flow(last) == FLOW_STEP;
            continue;
        }
        uint32_t target = (uint32_t)last->d;
        if (UNLIKELY(!send(&sweep, target, is_line, width)))
            return FAILED;
        if (UNLIKELY((target <= sweep.block) & sweep.worklist.members[target]))
            go_round(dense, sweep.block = target);
        else
            sweep.block++;
    }
    dense->block = sweep.block;
    dense->states.free_count = (uint32_t)(sweep.free_top - dense->states.free);
    dense->work += (uint64_t)(work - sweep.work_left);
    dense->problem->steps += steps;
    return sweep.block == layout.block_count ? SOLVED : UNFINISHED;
}

enum attempt dense_resume(struct dense *dense, uint64_t work) {
    unsigned width = dense->problem->transfer.width;
    if (width == 1 && dense->states.size == CACHE_LINE)
        return iterate(dense, (int64_t)work, true, 1);
    return FOR_WIDTH(width, iterate, dense, (int64_t)work, false);
}

void dense_seek(struct dense *dense, uint32_t instruction) {
    const struct problem *problem = dense->problem;
    const struct layout *layout = &problem->layout;
    if (!dense->states.keeps_all)
        return; /* the exit is the last block to be visited, so `env` is its state */
    if (dense->cursor > instruction || instruction >= layout_block_end(layout, dense->block)) {
        dense->block = layout_block_of(layout, instruction);
        dense->cursor = layout->blocks[dense->block].first;
        memcpy(dense->env, dense->states.of_block[dense->block], dense->states.size);
    }
    for (; dense->cursor < instruction; dense->cursor++)
        if (instruction_flow(&layout->code[dense->cursor]) == FLOW_STEP)
            value_set(dense->env, layout->code[dense->cursor].d, problem->transfer.width,
                      problem_result(problem, dense->cursor));
}

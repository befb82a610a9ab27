#include "fixpoint/dense.h"

#include "fixpoint/induction.h"

#include <string.h>

/* What the time of one step can do instead. A send joins a state, and a visit copies it again. */
enum { WORK_PER_VISIT = 4 };
enum { BYTES_SENT_PER_STEP = 32, FRESH_BYTES_PER_STEP = 8 };

enum { ALWAYS_KEPT_BYTES = 1 << 16 };

static size_t whole_lines(size_t bytes) {
    return (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

size_t dense_state_size(const struct problem *problem) {
    return whole_lines((size_t)max_index(problem->layout.variables, 1) * problem->transfer.width);
}

static uint64_t work_of(uint64_t size, uint64_t sends, uint64_t states) {
    return sends * (size / BYTES_SENT_PER_STEP) + states * (size / FRESH_BYTES_PER_STEP);
}

uint64_t dense_least_work(const struct problem *problem, uint32_t blocks, bool keeps_all) {
    return work_of(dense_state_size(problem), blocks, keeps_all ? blocks : 0);
}

uint64_t dense_work(const struct dense *dense) {
    return dense->work + work_of(dense->states.size, 0, dense->states.made);
}

bool dense_keeps_all(const struct problem *problem) {
    return problem->layout.block_count * dense_state_size(problem) <= ALWAYS_KEPT_BYTES;
}

bool dense_make(struct dense *dense, struct problem *problem, bool keeps_all) {
    size_t blocks = problem->layout.block_count, size = dense_state_size(problem),
           scratch = whole_lines((size_t)problem->layout.scratch_slots * problem->transfer.width),
           senders = problem->transfer.width > 1 ? blocks : 0;
    *dense = (struct dense){
        problem, .cursor = UINT32_MAX,
        .states = {.keeps_all = keeps_all || dense_keeps_all(problem), .size = size}};
    dense->states.of_block = memory_zeroed(
        problem->context,
        blocks * sizeof(char *) + senders * sizeof(uint32_t) + CACHE_LINE + scratch + size, 1);
    if (!dense->states.of_block)
        return false;
    uint32_t *after = (uint32_t *)(dense->states.of_block + blocks);
    dense->senders = senders ? after : NULL;
    dense->env = line_align(after + senders) + scratch;
    return worklist_make(problem->context, &dense->worklist, (uint32_t)blocks);
}

void dense_free(struct dense *dense) {
    if (!dense->problem)
        return;
    RELEASE(dense->problem->context, dense->states.of_block);
    states_free(dense->problem->context, &dense->states);
    worklist_free(dense->problem->context, &dense->worklist);
    *dense = (struct dense){0};
}

/* A sweep points into the list of free states, so that must exist first. */
bool dense_start(struct dense *dense) {
    const struct problem *problem = dense->problem;
    memcpy(dense->env, problem->entry, (size_t)problem->layout.variables * problem->transfer.width);
    return states_replenish(problem->context, &dense->states, &problem->layout, 0) &&
           dense_send(dense, 0);
}

bool dense_restart(struct dense *dense) {
    const struct problem *problem = dense->problem;
    dense->block = 0;
    return states_restart(problem->context, &dense->states, &problem->layout,
                          dense_state_size(problem)) &&
           dense_send(dense, 0);
}

/* What the inner loop works with. It is a copy, which no store of a value can change. */
struct sweep {
    struct dense *dense;
    struct transfer transfer;
    struct worklist worklist;
    char *env, **of_block, **free_top;
    uint32_t block;
    int64_t work_left;
    /* No block waits after this one and before `floor`. In a new round of a loop, that lies past
     * the latch until a state changes, which saves a search through all the loops inside. */
    uint32_t floor;
};

/* Gives a block its first state, a copy of `env`. */
INLINE bool reach(struct sweep *sweep, uint32_t block, bool is_line, unsigned width) {
    struct dense *dense = sweep->dense;
    struct states *states = &dense->states;
    if (UNLIKELY(sweep->free_top == states->free.at)) {
        states->free.count = 0;
        if (!states_replenish(dense->problem->context, states, &dense->problem->layout,
                              sweep->block))
            return false;
        sweep->free_top = states->free.at + states->free.count;
    }
    sweep->of_block[block] = *--sweep->free_top;
    memcpy(sweep->of_block[block], sweep->env, is_line ? CACHE_LINE : states->size);
    if (width > 1)
        dense->senders[block] = sweep->block;
    return true;
}

/* Joins `env` into a block's state, and lets the block wait if that changed it. */
INLINE bool send(struct sweep *sweep, uint32_t block, bool is_line, unsigned width) {
    const struct states *states = &sweep->dense->states;
    char *state = sweep->of_block[block];
    bool has_changed = true;
    if (state)
        has_changed = is_line ? line_join(state, sweep->env)
                              : sweep->transfer.kernels->join(state, sweep->env, states->size);
    else if (!reach(sweep, block, is_line, width))
        return false;
    if (!is_line)
        sweep->work_left -= (int64_t)work_of(states->size, 1, 0);
    worklist_add(sweep->worklist, block, has_changed);
    sweep->floor = min_index(sweep->floor, block | -(uint32_t)!has_changed); /* -true is all ones */
    return true;
}

INLINE struct sweep sweep_open(struct dense *dense, int64_t work) {
    const struct states *states = &dense->states;
    return (struct sweep){dense,
                          dense->problem->transfer,
                          dense->worklist,
                          dense->env,
                          states->of_block,
                          states->free.at + states->free.count,
                          dense->block,
                          work,
                          .floor = 0};
}

INLINE void sweep_close(const struct sweep *sweep, int64_t work) {
    struct dense *dense = sweep->dense;
    dense->block = sweep->block;
    dense->states.free.count = (uint32_t)(sweep->free_top - dense->states.free.at);
    dense->work += (uint64_t)(work - sweep->work_left);
}

/* No block is its sender, as the way there is unknown. */
bool dense_send(struct dense *dense, uint32_t block) {
    struct sweep sweep = sweep_open(dense, 0);
    if (!send(&sweep, block, false, 1))
        return false;
    if (dense->senders)
        dense->senders[block] = block;
    sweep_close(&sweep, 0);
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

/* The lowest block that waits. `past_latch` is 0 unless the last visit has begun a new round. */
INLINE uint32_t take_next(struct sweep *sweep, uint32_t past_latch, uint32_t end) {
    uint32_t first = sweep->block;
    if (UNLIKELY(!sweep->worklist.members[first]))
        first = max_index(first, sweep->floor);
    sweep->floor = past_latch;
    return worklist_take(sweep->worklist, first, end);
}

INLINE enum attempt iterate(struct dense *dense, int64_t work, bool is_line, unsigned width) {
    const struct layout layout = dense->problem->layout;
    char *results = dense->problem->results;
    struct sweep sweep = sweep_open(dense, work);
    enum attempt attempt = UNFINISHED;
    uint64_t steps = 0;
    for (uint32_t past_latch = 0; sweep.work_left > 0;) {
        sweep.block = take_next(&sweep, past_latch, layout.block_count);
        past_latch = 0;
        if (UNLIKELY(sweep.block == layout.block_count)) {
            attempt = SOLVED;
            break;
        }
        memcpy(sweep.env, sweep.of_block[sweep.block], is_line ? CACHE_LINE : dense->states.size);
        if (!is_line && dense->stops && dense->stops[sweep.block]) {
            attempt = STOPPED;
            break;
        }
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
        if (LIKELY(!((target <= sweep.block) & sweep.worklist.members[target]))) {
            sweep.block++;
            continue;
        }
        past_latch = sweep.block + 1;
        sweep.block = target;
        if (width > 1)
            induction_advance(dense->problem, &dense->states, dense->senders, target);
    }
    sweep_close(&sweep, work);
    dense->problem->steps += steps;
    return attempt;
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

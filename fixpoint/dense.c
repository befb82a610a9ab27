#include "fixpoint/dense.h"

#include <string.h>

/* What the time of one step can do instead. A send joins a state, and a visit copies it again. */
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
    return dense->steps + work_of(dense->states.size, dense->sends, dense->states.made);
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
        !states_replenish(context, states, layout, 0))
        return false;
    dense->env = (char *)dense->env_memory + -(uintptr_t)dense->env_memory % CACHE_LINE + scratch;
    memcpy(dense->env, problem->entry, (size_t)layout->variables * problem->transfer.width);
    states->of_block[0] = memcpy(states->free[--states->free_count], dense->env, size);
    worklist_add(&dense->worklist, 0);
    return true;
}

void dense_free(struct dense *dense) {
    if (!dense->problem)
        return;
    RELEASE(dense->problem->context, dense->env_memory);
    states_free(dense->problem->context, &dense->states);
    worklist_free(dense->problem->context, &dense->worklist);
    *dense = (struct dense){0};
}

/* A state of one line is common, and not worth a call. */
INLINE char *copy_state(char *to, const char *from, size_t size) {
    return LIKELY(size == CACHE_LINE) ? memcpy(to, from, CACHE_LINE) : memcpy(to, from, size);
}

/* Joins `env` into a block's state, and lets the block wait if that changed. */
INLINE bool send(struct dense *dense, const char *env, uint32_t block) {
    struct problem *problem = dense->problem;
    struct states *states = &dense->states;
    char *state = states->of_block[block];
    bool changed = true;
    if (state) {
        changed = problem->transfer.kernels->join(state, env, states->size);
    } else {
        if (UNLIKELY(!states->free_count) &&
            !states_replenish(problem->context, states, &problem->layout, dense->block))
            return false;
        states->of_block[block] = copy_state(states->free[--states->free_count], env, states->size);
    }
    dense->sends++;
    if (changed)
        worklist_add(&dense->worklist, block);
    return true;
}

INLINE bool try_edge(struct dense *dense, const struct transfer *transfer, char *env,
                     const struct instruction *edge, void *result, unsigned width) {
    uint32_t operation = instruction_operation(edge);
    em_value a = value_get(env, edge->a, width), b = value_get(env, edge->b, width);
    em_value narrowed = transfer_apply(transfer, transfer_table(transfer, operation), a, b, width);
    value_set(result, 0, width, narrowed);
    if (UNLIKELY(!narrowed))
        return true;
    value_set(env, edge->b, width, transfer_narrow_b(transfer, operation, a, b, width));
    value_set(env, edge->a, width, narrowed);
    bool sent = send(dense, env, (uint32_t)edge->d);
    value_set(env, edge->a, width, a);
    value_set(env, edge->b, width, b);
    return sent;
}

/* Runs a block from its state. States only grow, so each result covers the one that it replaces. */
INLINE bool visit(struct dense *dense, const struct transfer *transfer, unsigned width) {
    const struct problem *problem = dense->problem;
    const struct fragment *block = &problem->layout.blocks[dense->block];
    const struct instruction *first = problem->layout.code + block->first, *at = first;
    char *env = dense->env, *result = (char *)problem->results + (size_t)block->first * width;
    bool ok = true;
    __builtin_prefetch(first + PREFETCH_INSTRUCTIONS);
    __builtin_prefetch(first + PREFETCH_INSTRUCTIONS + 4);
    copy_state(env, dense->states.of_block[dense->block], dense->states.size);
    if (dense->states.forgets && dense->states.forgets[dense->block])
        states_release(&dense->states, dense->block);
    value_set(result, 0, width, 1);
    for (;; at++) {
        result += width;
        if (LIKELY(instruction_flow(at) == FLOW_STEP)) {
            em_value value =
                transfer_apply(transfer, transfer_table(transfer, at->code),
                               value_get(env, at->a, width), value_get(env, at->b, width), width);
            value_set(result, 0, width, value);
            if (UNLIKELY(!value))
                break;
            value_set(env, at->d, width, value);
        } else if (instruction_flow(at) != FLOW_EDGE) {
            ok = instruction_flow(at) == FLOW_STOP || send(dense, env, (uint32_t)at->d);
            break;
        } else if (UNLIKELY(!try_edge(dense, transfer, env, at, result, width))) {
            return false;
        }
    }
    dense->steps += (uint64_t)(at - first) + (instruction_flow(at) == FLOW_STEP);
    return ok;
}

INLINE enum attempt iterate(struct dense *dense, uint64_t work, unsigned width) {
    /* A copy, which no store can change. */
    const struct transfer transfer = dense->problem->transfer;
    uint64_t step_limit = dense->steps + work,
             send_limit = dense->sends + work / work_of(dense->states.size, 1, 0) + 1;
    while (dense->steps < step_limit && dense->sends < send_limit) {
        if (!worklist_take(&dense->worklist, &dense->block))
            return SOLVED;
        if (UNLIKELY(!visit(dense, &transfer, width)))
            return FAILED;
    }
    return UNFINISHED;
}

enum attempt dense_resume(struct dense *dense, uint64_t work) {
    uint64_t before = dense->steps;
    enum attempt attempt = FOR_WIDTH(dense->problem->transfer.width, iterate, dense, work);
    dense->problem->steps += dense->steps - before;
    return attempt;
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

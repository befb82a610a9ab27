#include "fixpoint/ssa.h"

#include <string.h>

enum { VISITS_BETWEEN_REPORTS = 1 << 20 };

bool ssa_start(struct ssa *ssa, struct problem *problem, size_t expected_nodes) {
    *ssa = (struct ssa){problem, .count = 1, .settled = 1, .linked = 1};
    if (!ssa_grow(ssa, expected_nodes))
        return false;
    memset(ssa->nodes, 0, node_size(problem->transfer.width));
    return true;
}

void ssa_free(struct ssa *ssa) {
    RELEASE(ssa->problem->context, ssa->nodes);
    worklist_free(ssa->problem->context, &ssa->worklist);
}

/* The worklist is empty whenever nodes are added, so it is simply made anew. */
bool ssa_grow(struct ssa *ssa, size_t more) {
    em_context *context = ssa->problem->context;
    worklist_free(context, &ssa->worklist);
    return memory_grow(context, &ssa->nodes, &ssa->capacity, ssa->count + more + 1,
                       node_size(ssa->problem->transfer.width)) &&
           worklist_make(context, &ssa->worklist, ssa->capacity);
}

INLINE void link_nodes(struct ssa ssa, unsigned width) {
    for (uint32_t user = ssa.linked; user < ssa.count; user++)
        for (int side = 0; side < 2; side++)
            ssa_add_use(&ssa, ssa_node(&ssa, user, width)->next_use[side], user, side, width);
}

void ssa_link(struct ssa *ssa) {
    FOR_WIDTH(ssa->problem->transfer.width, link_nodes, *ssa);
    ssa->linked = ssa->count;
}

/* Returns the lowest node that can be waiting now. */
INLINE uint32_t visit(const struct ssa *ssa, const struct transfer *transfer, void *results,
                      uint32_t index, unsigned width) {
    struct node *node = ssa_node(ssa, index, width);
    void *values = node_values(node, width);
    em_value value = node_evaluate(transfer, node->code, value_get(values, 0, width),
                                   value_get(values, 1, width), width);
    uint32_t lowest = index + 1;
    if (value == value_get(values, OWN_VALUE, width))
        return lowest;
    value_set(values, OWN_VALUE, width, value);
    value_set(results, node->result, width, value);
    for (uint32_t use = node->first_use; use; use = node->next_use[use % 2]) {
        node = ssa_node(ssa, use / 2, width);
        values = node_values(node, width);
        value_set(values, use % 2, width, value_get(values, use % 2, width) | value);
        worklist_add(ssa->worklist, use / 2, true);
        lowest = use / 2 < lowest ? use / 2 : lowest;
    }
    return lowest;
}

INLINE bool propagate(struct ssa ssa, uint32_t index, uint32_t block, unsigned width) {
    struct problem *problem = ssa.problem;
    const struct transfer transfer = problem->transfer; /* a copy, which no store can change */
    void *results = problem->results;
    uint64_t steps = 0;
    for (uint32_t visits = 0;
         (index = worklist_take(ssa.worklist, index, ssa.count)) < ssa.count;) {
        steps += ssa_node(&ssa, index, width)->code < node_code(NODE_PHI, 0);
        index = visit(&ssa, &transfer, results, index, width);
        if (UNLIKELY(++visits % VISITS_BETWEEN_REPORTS == 0) &&
            !context_proceed(problem->context, "solving", block, problem->layout.block_count))
            return false;
    }
    problem->steps += steps;
    return true;
}

bool ssa_propagate(struct ssa *ssa, uint32_t first, uint32_t block) {
    return FOR_WIDTH(ssa->problem->transfer.width, propagate, *ssa, first, block);
}

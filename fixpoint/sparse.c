#include "fixpoint/sparse.h"

#include "fixpoint/worklist.h"

#include <string.h>

enum { REPORT_DISTANCE = 1 << 20 };

/* A use is 2 * node + side, and joins its definition's list only when it is first read. Until then
 * no change needs to reach it, so a first pass over the program walks no lists. */
struct uses {
    uint32_t first;   /* of this node's value; 0 ends a list */
    uint32_t next[2]; /* after this node's own two, plus 1; 0 while they are in no list */
};

struct propagation {
    const struct node *nodes;
    uint32_t count;
    struct uses *uses;
    void *values;
    struct transfer transfer;
    struct worklist worklist;
    uint64_t steps;
};

INLINE void subscribe(struct propagation *solver, uint32_t node, int side) {
    struct uses *definition = &solver->uses[solver->nodes[node].inputs[side]];
    solver->uses[node].next[side] = definition->first + 1;
    definition->first = 2 * node + (uint32_t)side;
}

INLINE em_value input(const struct propagation *solver, uint32_t node, int side, unsigned width) {
    return value_get(solver->values, solver->nodes[node].inputs[side], width);
}

/* Stores a node's value, wakes its uses if that changed, and returns the old one. */
INLINE em_value update(struct propagation *solver, uint32_t node, em_value value, unsigned width) {
    em_value old = value_get(solver->values, node, width);
    value_set(solver->values, node, width, value);
    for (uint32_t use = solver->uses[node].first & -(uint32_t)(value != old); use;
         use = solver->uses[use / 2].next[use % 2] - 1)
        worklist_add(&solver->worklist, use / 2);
    return old;
}

INLINE em_value evaluate_step(struct propagation *solver, uint32_t node, unsigned width) {
    solver->steps++;
    return transfer_apply(&solver->transfer,
                          solver->transfer.tables[node_detail(&solver->nodes[node])],
                          input(solver, node, 0, width), input(solver, node, 1, width), width);
}

INLINE em_value evaluate_phi(const struct propagation *solver, uint32_t node, em_value sides,
                             unsigned width) {
    return (input(solver, node, 0, width) & -(sides & 1)) |
           (input(solver, node, 1, width) & -(sides >> 1));
}

INLINE bool is_kind(const struct propagation *solver, uint32_t node, enum node_kind kind) {
    return node < solver->count && node_kind(&solver->nodes[node]) == kind;
}

/* Evaluates steps for the first time, up to the end of their segment or the first ⊥. */
INLINE void advance(struct propagation *solver, uint32_t node, unsigned width) {
    for (; is_kind(solver, node, NODE_STEP); node++) {
        em_value value = evaluate_step(solver, node, width);
        subscribe(solver, node, 0);
        subscribe(solver, node, 1);
        update(solver, node, value, width);
        if (UNLIKELY(!value))
            return;
    }
}

INLINE void visit_region(struct propagation *solver, uint32_t region, unsigned width) {
    em_value sides = (input(solver, region, 0, width) != 0) | (input(solver, region, 1, width) != 0)
                                                                  << 1;
    em_value old = update(solver, region, sides, width);
    if (sides == old)
        return;
    uint32_t node = region + 1;
    for (; is_kind(solver, node, NODE_PHI); node++) {
        for (int side = 0; side < 2; side++)
            if ((sides ^ old) >> side & 1)
                subscribe(solver, node, side);
        update(solver, node, evaluate_phi(solver, node, sides, width), width);
    }
    if (!old)
        advance(solver, node, width);
}

INLINE void visit(struct propagation *solver, uint32_t node, unsigned width) {
    const struct node *at = &solver->nodes[node];
    if (node_kind(at) == NODE_REGION) {
        visit_region(solver, node, width);
    } else if (node_kind(at) == NODE_PHI) {
        em_value sides = value_get(solver->values, node_detail(at), width);
        update(solver, node, evaluate_phi(solver, node, sides, width), width);
    } else {
        em_value value = evaluate_step(solver, node, width);
        if (UNLIKELY(!update(solver, node, value, width)) && value)
            advance(solver, node + 1, width);
    }
}

INLINE bool propagate(struct sparse *sparse, struct propagation *shared, unsigned width) {
    struct propagation solver = *shared; /* a copy, which no store of a value can change */
    struct problem *problem = sparse->problem;
    uint64_t furthest = 0, blocks = problem->layout.block_count;
    for (uint32_t node = sparse->ssa.root; node < solver.count; node++)
        if (node_kind(&solver.nodes[node]) == NODE_REGION) {
            subscribe(&solver, node, 0);
            subscribe(&solver, node, 1);
        }
    update(&solver, sparse->ssa.root, 1, width);
    advance(&solver, sparse->ssa.root + 1, width);
    for (uint32_t node, visits = 0; worklist_take(&solver.worklist, &node);) {
        visit(&solver, node, width);
        if (UNLIKELY(++visits % REPORT_DISTANCE == 0)) {
            furthest = node > furthest ? node : furthest;
            if (!context_proceed(problem->context, "solving",
                                 blocks + blocks * furthest / solver.count, 2 * blocks))
                return false;
        }
    }
    problem->steps += solver.steps;
    const struct layout layout = problem->layout;
    void *results = problem->results;
    for (uint32_t i = 0; i < layout.length; i++)
        value_set(results, i, width, value_get(solver.values, sparse->ssa.versions[i], width));
    for (uint32_t block = 0; block < layout.block_count; block++)
        value_set(results, layout.blocks[block].first, width,
                  value_get(results, layout.blocks[block].first, width) != 0);
    return true;
}

bool sparse_solve(struct sparse *sparse, struct problem *problem, const struct loops *loops) {
    em_context *context = problem->context;
    unsigned width = problem->transfer.width;
    *sparse = (struct sparse){.problem = problem};
    if (!ssa_build(context, &problem->layout, loops, &sparse->ssa))
        return false;
    struct propagation solver = {sparse->ssa.nodes.at, sparse->ssa.nodes.count,
                                 .transfer = problem->transfer};
    solver.values = sparse->values = memory_zeroed(context, solver.count, width);
    bool solved = solver.values && ALLOCATE_ZEROED(context, solver.uses, solver.count) &&
                  worklist_make(context, &solver.worklist, solver.count);
    if (solved) {
        memcpy((char *)solver.values + (size_t)FIRST_ENTRY_NODE * width, problem->entry,
               (size_t)problem->layout.variables * width);
        solved = FOR_WIDTH(width, propagate, sparse, &solver);
    }
    RELEASE(context, solver.uses);
    worklist_free(context, &solver.worklist);
    return solved;
}

void sparse_free(struct sparse *sparse) {
    if (!sparse->problem)
        return;
    ssa_free(&sparse->ssa);
    RELEASE(sparse->problem->context, sparse->values);
    *sparse = (struct sparse){0};
}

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

INLINE void subscribe(struct propagation *run, uint32_t node, int side) {
    struct uses *definition = &run->uses[run->nodes[node].inputs[side]];
    run->uses[node].next[side] = definition->first + 1;
    definition->first = 2 * node + (uint32_t)side;
}

INLINE em_value input(const struct propagation *run, uint32_t node, int side, unsigned width) {
    return value_get(run->values, run->nodes[node].inputs[side], width);
}

/* Stores a node's value, wakes its uses if that changed, and returns the old one. */
INLINE em_value update(struct propagation *run, uint32_t node, em_value value, unsigned width) {
    em_value old = value_get(run->values, node, width);
    value_set(run->values, node, width, value);
    for (uint32_t use = run->uses[node].first & -(uint32_t)(value != old); use;
         use = run->uses[use / 2].next[use % 2] - 1)
        worklist_add(&run->worklist, use / 2);
    return old;
}

INLINE em_value evaluate_step(struct propagation *run, uint32_t node, unsigned width) {
    run->steps++;
    return transfer_apply(&run->transfer, run->transfer.tables[node_detail(&run->nodes[node])],
                          input(run, node, 0, width), input(run, node, 1, width), width);
}

INLINE em_value evaluate_phi(const struct propagation *run, uint32_t node, em_value sides,
                             unsigned width) {
    return (input(run, node, 0, width) & -(sides & 1)) |
           (input(run, node, 1, width) & -(sides >> 1));
}

INLINE bool is_kind(const struct propagation *run, uint32_t node, enum node_kind kind) {
    return node < run->count && node_kind(&run->nodes[node]) == kind;
}

/* Evaluates steps for the first time, up to the end of their segment or the first ⊥. */
INLINE void advance(struct propagation *run, uint32_t node, unsigned width) {
    for (; is_kind(run, node, NODE_STEP); node++) {
        em_value value = evaluate_step(run, node, width);
        subscribe(run, node, 0);
        subscribe(run, node, 1);
        update(run, node, value, width);
        if (UNLIKELY(!value))
            return;
    }
}

INLINE void visit_gate(struct propagation *run, uint32_t gate, unsigned width) {
    em_value sides = (input(run, gate, 0, width) != 0) | (input(run, gate, 1, width) != 0) << 1;
    em_value old = update(run, gate, sides, width);
    if (sides == old)
        return;
    uint32_t node = gate + 1;
    for (; is_kind(run, node, NODE_PHI); node++) {
        for (int side = 0; side < 2; side++)
            if ((sides ^ old) >> side & 1)
                subscribe(run, node, side);
        update(run, node, evaluate_phi(run, node, sides, width), width);
    }
    if (!old)
        advance(run, node, width);
}

INLINE void visit(struct propagation *run, uint32_t node, unsigned width) {
    const struct node *at = &run->nodes[node];
    if (node_kind(at) == NODE_GATE) {
        visit_gate(run, node, width);
    } else if (node_kind(at) == NODE_PHI) {
        em_value sides = value_get(run->values, node_detail(at), width);
        update(run, node, evaluate_phi(run, node, sides, width), width);
    } else {
        em_value value = evaluate_step(run, node, width);
        if (UNLIKELY(!update(run, node, value, width)) && value)
            advance(run, node + 1, width);
    }
}

INLINE bool propagate(struct sparse *sparse, struct propagation *shared, unsigned width) {
    struct propagation run = *shared; /* a copy, which no store of a value can change */
    struct problem *problem = sparse->problem;
    uint64_t furthest = 0, blocks = problem->layout.block_count;
    for (uint32_t node = sparse->web.root; node < run.count; node++)
        if (node_kind(&run.nodes[node]) == NODE_GATE) {
            subscribe(&run, node, 0);
            subscribe(&run, node, 1);
        }
    update(&run, sparse->web.root, 1, width);
    advance(&run, sparse->web.root + 1, width);
    for (uint32_t node, visits = 0; worklist_take(&run.worklist, &node);) {
        visit(&run, node, width);
        if (UNLIKELY(++visits % REPORT_DISTANCE == 0)) {
            furthest = node > furthest ? node : furthest;
            if (!context_proceed(problem->context, "solving",
                                 blocks + blocks * furthest / run.count, 2 * blocks))
                return false;
        }
    }
    problem->steps += run.steps;
    const struct layout layout = problem->layout;
    void *results = problem->results;
    for (uint32_t i = 0; i < layout.length; i++)
        value_set(results, i, width, value_get(run.values, sparse->web.versions[i], width));
    for (uint32_t block = 0; block < layout.block_count; block++)
        value_set(results, layout.blocks[block].first, width,
                  value_get(results, layout.blocks[block].first, width) != 0);
    return true;
}

bool sparse_solve(struct sparse *sparse, struct problem *problem, const struct loops *loops) {
    em_context *context = problem->context;
    unsigned width = problem->transfer.width;
    *sparse = (struct sparse){.problem = problem};
    if (!web_build(context, &problem->layout, loops, &sparse->web))
        return false;
    struct propagation run = {sparse->web.nodes.at, sparse->web.nodes.count,
                              .transfer = problem->transfer};
    run.values = sparse->values = memory_zeroed(context, run.count, width);
    bool solved = run.values && ALLOCATE_ZEROED(context, run.uses, run.count) &&
                  worklist_make(context, &run.worklist, run.count);
    if (solved) {
        memcpy((char *)run.values + (size_t)FIRST_ENTRY_NODE * width, problem->entry,
               (size_t)problem->layout.variables * width);
        solved = FOR_WIDTH(width, propagate, sparse, &run);
    }
    RELEASE(context, run.uses);
    worklist_free(context, &run.worklist);
    return solved;
}

void sparse_free(struct sparse *sparse) {
    if (!sparse->problem)
        return;
    web_free(&sparse->web);
    RELEASE(sparse->problem->context, sparse->values);
    *sparse = (struct sparse){0};
}

/* The part of a program's SSA graph whose values can still grow.
 *
 * Each operation is evaluated as it is added. Its result is final if its operands are, or if it is
 * ⊤, and then it gets no node. So only loops have nodes, and only for what depends on their phis.
 * A node keeps copies of its operands, and a change is pushed along def-use lists.
 *
 * Control is data too: a condition is a definition that is ⊥ until some run gets there. Code that
 * no run has reached yet passes its values through gates, as in gated SSA form. */
#ifndef FIXPOINT_SSA_H
#define FIXPOINT_SSA_H

#include "fixpoint/problem.h"
#include "fixpoint/worklist.h"

/* Stands for `value` joined with the value of `node`. So a phi of a constant and a node needs no
 * node of its own. */
struct definition {
    em_value value;
    uint32_t node;
};

enum { NO_NODE /* which is always ⊥ */ };

enum node_kind {
    NODE_UNARY,  /* table[a] */
    NODE_BINARY, /* table[a, b] */
    NODE_PHI,    /* a | b */
    NODE_GATE,   /* a, unless b is ⊥ */
};

/* In memory, three values of the domain's width follow it: a, b and its own. */
struct node {
    uint32_t code;   /* kind << 30, with an index into transfer.tables or a loop phi's variable */
    uint32_t result; /* the entry of problem.results that shows its value */
    /* A use is 2 * node + side, and 0 ends a list. Until the node is linked, `next_use` holds the
     * nodes that define its operands. */
    uint32_t first_use, next_use[2];
};
enum { OWN_VALUE = 2 };

struct ssa {
    struct problem *problem;
    char *nodes;
    uint32_t count, capacity;
    uint32_t settled; /* the nodes before this one are final */
    uint32_t linked;  /* those before this one are in their operands' lists */
    struct worklist worklist;
};

bool ssa_start(struct ssa *ssa, struct problem *problem, size_t expected_nodes);
void ssa_free(struct ssa *ssa);
bool ssa_grow(struct ssa *ssa, size_t more);

/* Puts the new nodes into their operands' lists. */
void ssa_link(struct ssa *ssa);

/* Goes on until no node changes. All must be linked, and none before `first` may wait. `block` is
 * for reports of progress. */
bool ssa_propagate(struct ssa *ssa, uint32_t first, uint32_t block);

/* Whatever adds nodes needs room reserved. */
INLINE bool ssa_reserve(struct ssa *ssa, size_t more) {
    return LIKELY(ssa->capacity - ssa->count > more) || ssa_grow(ssa, more);
}

INLINE size_t round_up(size_t size, size_t unit) {
    return (size + unit - 1) / unit * unit;
}

INLINE size_t node_size(unsigned width) {
    return round_up(round_up(sizeof(struct node), width) + (size_t)3 * width, sizeof(uint32_t));
}

INLINE struct node *ssa_node(const struct ssa *ssa, uint32_t index, unsigned width) {
    return (struct node *)(ssa->nodes + index * node_size(width));
}

INLINE void *node_values(struct node *node, unsigned width) {
    return (char *)node + round_up(sizeof *node, width);
}

INLINE uint32_t node_code(enum node_kind kind, uint32_t detail) {
    return (uint32_t)kind << 30 | detail;
}

INLINE uint32_t node_detail(uint32_t code) {
    return code & ((1U << 30) - 1);
}

INLINE em_value node_evaluate(const struct transfer *transfer, uint32_t code, em_value a,
                              em_value b, unsigned width) {
    enum node_kind kind = code >> 30;
    if (kind == NODE_PHI)
        return a | b;
    if (!a || (kind != NODE_UNARY && !b))
        return 0;
    return kind == NODE_GATE
               ? a
               : transfer_apply(transfer, transfer->tables[node_detail(code)], a, b, width);
}

/* Brings `value` up to date, and drops a node that is final. Operands must be fresh from this. */
INLINE struct definition ssa_read(const struct ssa *ssa, struct definition definition,
                                  unsigned width) {
    void *values = node_values(ssa_node(ssa, definition.node, width), width);
    return (struct definition){definition.value | value_get(values, OWN_VALUE, width),
                               definition.node < ssa->settled ? NO_NODE : definition.node};
}

/* Returns the new node, or NO_NODE if it is not needed. That is hard to predict, so the node is
 * written either way, and only counted if it is kept. */
INLINE uint32_t ssa_add(struct ssa *ssa, bool is_needed, uint32_t code, uint32_t result,
                        struct definition a, struct definition b, em_value value, unsigned width) {
    uint32_t index = ssa->count;
    struct node *node = ssa_node(ssa, index, width);
    ssa->count = index + is_needed;
    *node = (struct node){code, result, 0, {a.node, b.node}};
    value_set(node_values(node, width), 0, width, a.value);
    value_set(node_values(node, width), 1, width, b.value);
    value_set(node_values(node, width), OWN_VALUE, width, value);
    return index_if(is_needed, index);
}

INLINE void ssa_add_use(struct ssa *ssa, uint32_t definition, uint32_t user, int side,
                        unsigned width) {
    struct node *defining = ssa_node(ssa, definition, width);
    ssa_node(ssa, user, width)->next_use[side] = defining->first_use;
    defining->first_use = 2 * user + (uint32_t)side;
}

/* Gives a loop's phi, which must be linked, the operand that comes back from the latch. */
INLINE void ssa_close_phi(struct ssa *ssa, uint32_t phi, struct definition back, unsigned width) {
    void *values = node_values(ssa_node(ssa, phi, width), width);
    ssa_add_use(ssa, back.node, phi, 1, width);
    value_set(values, 1, width, back.value);
    worklist_add(ssa->worklist, phi, back.value & ~value_get(values, OWN_VALUE, width));
}

#endif

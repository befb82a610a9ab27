/* The SSA graph: a program in static single assignment form, with its control flow as data.
 *
 * A node has one value, which is 0 until a run gets past it. Nodes form straight segments:
 *
 *   region  a and b are the nodes that control comes from; its value has a bit for each one passed
 *   phi*    a and b are a variable's definitions on the region's two sides
 *   step*   a and b are the definitions of its operands
 *
 * Each node is also a version of the state: the one just after it. The parent of a version is the
 * node before it, or for a region, the last version that both its sides share. So versions form a
 * tree, and one array of current definitions can move through it by undoing and redoing nodes. The
 * variables that need a phi are those that are written on the way from one side to the other. */
#ifndef FIXPOINT_SSA_H
#define FIXPOINT_SSA_H

#include "fixpoint/loops.h"

/* Node 0 is always ⊥. Node 1 + v is the entry value of variable v. Next comes the root version. */
enum { NO_NODE, FIRST_ENTRY_NODE, MOST_NODES = 1 << 30 };

enum node_kind { NODE_STEP, NODE_PHI, NODE_REGION };

struct node {
    /* kind << 30, with a step's index into transfer.tables, a phi's region, or a region's parent */
    uint32_t code;
    uint32_t inputs[2];
    int32_t slot;      /* that it defines */
    uint32_t shadowed; /* the definition of that slot in its parent */
};

struct ssa {
    em_context *context;
    ARRAY(struct node) nodes;
    /* For each entry of problem.results, the node that gives it. For an instruction that no edge
     * precedes, that is also the version before it. NO_NODE where no path leads. */
    uint32_t *versions;
    uint32_t root, version;
    uint32_t *definitions; /* in `version`, by slot */
    uint32_t scratch_slots;
    ARRAY(uint32_t) path;
};

INLINE enum node_kind node_kind(const struct node *node) {
    return node->code >> 30;
}

INLINE uint32_t node_detail(const struct node *node) {
    return node->code & (MOST_NODES - 1);
}

INLINE uint32_t ssa_parent(const struct ssa *ssa, uint32_t version) {
    const struct node *node = &ssa->nodes.at[version];
    return node_kind(node) == NODE_REGION ? node_detail(node) : version - 1;
}

bool ssa_build(em_context *context, const struct layout *layout, const struct loops *loops,
               struct ssa *ssa);
void ssa_free(struct ssa *ssa);

/* Makes `definitions` those of a version, at a cost of its distance from the current one. */
bool ssa_move(struct ssa *ssa, uint32_t version);

#endif

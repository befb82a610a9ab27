/* Straight-line code and case splits on top of the graph builder. Nothing here reports a failure:
 * the first one sticks to the graph. */
#ifndef TOOLS_LLVM_GRAPH_EMIT_H
#define TOOLS_LLVM_GRAPH_EMIT_H

#include "core/etamu.h"
#include "tools/llvm/ir/range.h"

struct emitter {
    em_graph *graph;
    em_index here; /* the block that takes the next code */
};

struct condition {
    em_comparison comparison;
    em_index a, b;
};

#define ALWAYS ((struct condition){EM_ALWAYS, EM_NONE, EM_NONE})
#define NEVER ((struct condition){EM_NEVER, EM_NONE, EM_NONE})

static inline struct condition negation(struct condition condition) {
    condition.comparison ^= EM_ALWAYS;
    return condition;
}

/* The width that an operation on a type takes. In two bits, the only positive integer is 1, so even
 * `sign` is exact for the logic of an i1. A wide type has unbounded integers. */
static inline int32_t bits_of(unsigned width) {
    return width > WIDEST ? 0 : EM_BITS(width == 1 ? 2 : width);
}

/* a ⋈ k */
struct condition versus(struct emitter *out, em_index a, em_comparison comparison, int64_t k);

void emit_assign(struct emitter *out, em_index result, em_operator op, em_index a, em_index b);
void emit_literal(struct emitter *out, em_index result, int64_t k);
void emit_assume(struct emitter *out, struct condition condition);
void emit_require(struct emitter *out, em_index check, struct condition condition);
void emit_approximate(struct emitter *out);

/* result := any value in a range of a type. */
void emit_within(struct emitter *out, em_index result, struct range range, unsigned width);

/* Assumes that a value lies in `range`, as far as that says more than `known`. */
void emit_bounds(struct emitter *out, em_index a, struct range range, struct range known);

/* Returns the edge. */
em_index emit_edge(struct emitter *out, em_index target, struct condition condition);

/* Goes on in a new block, which a run can enter from `fork` if the condition holds. */
void emit_branch(struct emitter *out, em_index fork, struct condition condition);

/* A choice among cases, which meet again after cases_close. A run takes any case that it can. */
struct cases {
    struct emitter *out;
    em_index fork, join;
};
struct cases cases_open(struct emitter *out);
void case_when(struct cases *cases, struct condition condition);
void cases_close(struct cases *cases);

#endif

/* A solved problem, and what is needed to answer questions about it. */
#ifndef FIXPOINT_ANALYSIS_H
#define FIXPOINT_ANALYSIS_H

#include "fixpoint/dense.h"
#include "fixpoint/order.h"
#include "fixpoint/sparse.h"

/* Made on the first question that walks the code. */
struct xref {
    em_index *points;           /* by instruction: the first point before it, or EM_NONE */
    struct adjacency entrances; /* by block: the edges and jumps that lead to it */
    bool *is_assigned;          /* by variable */
    uint32_t *failures;         /* by check: a probe that can fail, plus 1 */
    /* A walk marks the blocks that it has seen with its own number. */
    uint64_t walk, *block_walks;
    em_value *block_atoms;
    uint64_t search_credit;
};

struct em_analysis {
    struct problem problem;
    /* What was solved: the user's graph, or a view of it with the operations that guards need. */
    const em_graph *graph, *original;
    em_graph view;
    const em_domain *domain;
    uint64_t revision; /* of the graph */
    uint8_t *verdicts;
    void **evidence; /* by check, from em_refine: see refine/refine.h */
    uint32_t evidence_count;
    /* At most one of them is in use. */
    struct dense dense;
    struct sparse sparse;
    const char *solver;
    uint64_t steps;
    struct xref xref;
};

void evidence_free(em_context *context, void **evidence, uint32_t count);

/* Runs whichever solver proves cheaper. With `keeps_all`, every state can be sought afterwards. */
bool analysis_solve(em_analysis *analysis, bool keeps_all);

/* Prepares analysis_slots for the state before a reached instruction. */
bool analysis_seek(em_analysis *analysis, uint32_t instruction);
void analysis_slots(const em_analysis *analysis, int32_t first, int32_t count, em_value *values);

static inline em_value analysis_slot(const em_analysis *analysis, int32_t slot) {
    em_value value;
    analysis_slots(analysis, slot, 1, &value);
    return value;
}

static inline bool analysis_is_current(const em_analysis *analysis) {
    return analysis && analysis->revision == analysis->original->revision;
}

/* Whether a question can be put. If not, the context says why. */
static inline bool analysis_accepts(const em_analysis *analysis, bool has_good_arguments,
                                    const char *function) {
    bool is_current = analysis_is_current(analysis);
    if (analysis && !(is_current && has_good_arguments))
        context_fail(analysis->problem.context, EM_MISUSE, "%s: %s", function,
                     is_current ? "a null argument or a bad index"
                                : "the graph has changed since it was solved");
    return is_current && has_good_arguments;
}

bool xref_make(em_analysis *analysis);
void xref_free(em_context *context, struct xref *xref);

static inline uint32_t analysis_point_instruction(const em_analysis *analysis, em_index point) {
    const struct layout *layout = &analysis->problem.layout;
    return point == EM_EXIT ? layout->length - 1
                            : layout_find(layout, analysis->graph->points.at[point].instruction);
}

#endif

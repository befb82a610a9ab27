/* The indexes for walking the code backward, or from point to point. */
#include "fixpoint/analysis.h"

enum { SEARCH_CREDIT_PER_INSTRUCTION = 16 };

static void index_code(const em_analysis *analysis, struct xref *xref) {
    const struct layout *layout = &analysis->problem.layout;
    for (uint32_t i = 0; i < layout->length; i++) {
        const struct instruction *instruction = &layout->code[i];
        xref->points[i] = EM_NONE;
        if (instruction_has_target(instruction))
            adjacency_count(&xref->entrances, (uint32_t)instruction->d);
        else if (instruction_flow(instruction) == FLOW_STEP && instruction->d >= 0)
            xref->is_assigned[instruction->d] |=
                analysis->graph->operations.at[instruction_operation(instruction)].effect ==
                EFFECT_COMPUTE;
    }
    adjacency_sum(&xref->entrances, layout->block_count);
}

static void index_places(const em_analysis *analysis, struct xref *xref) {
    const em_graph *graph = analysis->graph;
    const struct layout *layout = &analysis->problem.layout;
    for (uint32_t i = 0; i < layout->length; i++)
        if (instruction_has_target(&layout->code[i]))
            adjacency_add(&xref->entrances, (uint32_t)layout->code[i].d, i);
    for (em_index point = (em_index)graph->points.count; point-- > 0;)
        xref->points[analysis_point_instruction(analysis, point)] = point;
    for (uint32_t i = graph->probes.count; i-- > 0;) {
        uint32_t probe = layout_find(layout, graph->probes.at[i].instruction);
        if (problem_result(&analysis->problem, probe) & EM_FALSE)
            xref->failures[graph->probes.at[i].check] = probe + 1;
    }
}

static bool fill(const em_analysis *analysis, struct xref *xref) {
    em_context *context = analysis->problem.context;
    const struct layout *layout = &analysis->problem.layout;
    if (!ALLOCATE(context, xref->points, layout->length) ||
        !ALLOCATE_ZEROED(context, xref->entrances.start, layout->block_count + 2) ||
        !ALLOCATE_ZEROED(context, xref->is_assigned, layout->variables) ||
        !ALLOCATE_ZEROED(context, xref->failures, analysis->graph->checks.count) ||
        !ALLOCATE_ZEROED(context, xref->block_walks, layout->block_count) ||
        !ALLOCATE(context, xref->block_atoms, layout->block_count))
        return false;
    index_code(analysis, xref);
    if (!ALLOCATE(context, xref->entrances.at, xref->entrances.start[layout->block_count + 1]))
        return false;
    index_places(analysis, xref);
    xref->search_credit = (uint64_t)SEARCH_CREDIT_PER_INSTRUCTION * layout->length;
    return true;
}

bool xref_make(em_analysis *analysis) {
    if (analysis->xref.points || fill(analysis, &analysis->xref))
        return true;
    xref_free(analysis->problem.context, &analysis->xref);
    return false;
}

void xref_free(em_context *context, struct xref *xref) {
    void *owned[] = {xref->points,   xref->entrances.start, xref->entrances.at, xref->is_assigned,
                     xref->failures, xref->block_walks,     xref->block_atoms};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(context, owned[i]);
    *xref = (struct xref){0};
}

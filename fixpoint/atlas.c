/* The indexes for walking the code backward, or from point to point. */
#include "fixpoint/analysis.h"

enum { SEARCH_CREDIT_PER_INSTRUCTION = 16 };

static void index_code(const em_analysis *analysis, struct atlas *atlas) {
    const struct layout *layout = &analysis->problem.layout;
    for (uint32_t i = 0; i < layout->length; i++) {
        const struct instruction *instruction = &layout->code[i];
        atlas->points[i] = EM_NONE;
        if (instruction_has_target(instruction))
            adjacency_count(&atlas->entrances, (uint32_t)instruction->d);
        else if (instruction_flow(instruction) == FLOW_STEP && instruction->d >= 0)
            atlas->is_assigned[instruction->d] |=
                analysis->graph->operations.at[instruction_operation(instruction)].effect ==
                EFFECT_COMPUTE;
    }
    adjacency_sum(&atlas->entrances, layout->block_count);
}

static void index_places(const em_analysis *analysis, struct atlas *atlas) {
    const em_graph *graph = analysis->graph;
    const struct layout *layout = &analysis->problem.layout;
    for (uint32_t i = 0; i < layout->length; i++)
        if (instruction_has_target(&layout->code[i]))
            adjacency_add(&atlas->entrances, (uint32_t)layout->code[i].d, i);
    for (em_index point = (em_index)graph->points.count; point-- > 0;)
        atlas->points[analysis_point_instruction(analysis, point)] = point;
    for (uint32_t i = graph->probes.count; i-- > 0;) {
        uint32_t probe = layout_find(layout, graph->probes.at[i].instruction);
        if (problem_result(&analysis->problem, probe) & EM_FALSE)
            atlas->failures[graph->probes.at[i].check] = probe + 1;
    }
}

static bool fill(const em_analysis *analysis, struct atlas *atlas) {
    em_context *context = analysis->problem.context;
    const struct layout *layout = &analysis->problem.layout;
    if (!ALLOCATE(context, atlas->points, layout->length) ||
        !ALLOCATE_ZEROED(context, atlas->entrances.start, layout->block_count + 2) ||
        !ALLOCATE_ZEROED(context, atlas->is_assigned, layout->variables) ||
        !ALLOCATE_ZEROED(context, atlas->failures, analysis->graph->checks.count) ||
        !ALLOCATE_ZEROED(context, atlas->block_walks, layout->block_count) ||
        !ALLOCATE(context, atlas->block_atoms, layout->block_count))
        return false;
    index_code(analysis, atlas);
    if (!ALLOCATE(context, atlas->entrances.at, atlas->entrances.start[layout->block_count + 1]))
        return false;
    index_places(analysis, atlas);
    atlas->search_credit = (uint64_t)SEARCH_CREDIT_PER_INSTRUCTION * layout->length;
    return true;
}

bool atlas_make(em_analysis *analysis) {
    if (analysis->atlas.points || fill(analysis, &analysis->atlas))
        return true;
    atlas_free(analysis->problem.context, &analysis->atlas);
    return false;
}

void atlas_free(em_context *context, struct atlas *atlas) {
    void *owned[] = {atlas->points,      atlas->entrances.start, atlas->entrances.at,
                     atlas->is_assigned, atlas->failures,        atlas->block_walks,
                     atlas->block_atoms};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(context, owned[i]);
    *atlas = (struct atlas){0};
}

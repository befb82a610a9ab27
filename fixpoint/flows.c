/* The flow of control from point to point. */
#include "fixpoint/analysis.h"

struct walker {
    em_analysis *analysis;
    em_flow flow;
    void *user;
    em_index from;
    bool only_taken; /* the first of the two walks from each point */
    /* By point plus 1, with EM_EXIT at 0: the walk that last reported a flow to it. */
    uint64_t *reported, first_walk;
    ARRAY(uint32_t) blocks;
};

static void report(struct walker *walker, em_index to) {
    uint64_t *reported = &walker->reported[to == EM_EXIT ? 0 : to + 1];
    if (*reported < walker->first_walk)
        walker->flow(walker->user, walker->from, to, walker->only_taken);
    *reported = walker->first_walk;
}

/* Follows a block from an instruction to its next point, and queues the blocks that it leaves
 * for. */
static bool follow(struct walker *walker, uint32_t i, bool is_past_point) {
    const struct problem *problem = &walker->analysis->problem;
    struct xref *xref = &walker->analysis->xref;
    for (;; i++, is_past_point = false) {
        const struct instruction *instruction = &problem->layout.code[i];
        enum flow flow = instruction_flow(instruction);
        if (i == problem->layout.length - 1 || (!is_past_point && xref->points[i] != EM_NONE)) {
            report(walker, i == problem->layout.length - 1 ? EM_EXIT : xref->points[i]);
            return true;
        }
        bool passes = !walker->only_taken || flow >= FLOW_JUMP || problem_result(problem, i);
        if (passes && instruction_has_target(instruction) &&
            xref->block_walks[instruction->d] != xref->walk) {
            xref->block_walks[instruction->d] = xref->walk;
            if (!PUSH(problem->context, walker->blocks, (uint32_t)instruction->d))
                return false;
        }
        if (flow >= FLOW_JUMP || (flow == FLOW_STEP && !passes))
            return true;
    }
}

static bool walk(struct walker *walker, uint32_t start, bool only_taken) {
    const struct layout *layout = &walker->analysis->problem.layout;
    walker->analysis->xref.walk++;
    walker->only_taken = only_taken;
    bool ok = follow(walker, start, walker->from != EM_NONE);
    while (ok && walker->blocks.count)
        ok = follow(walker, layout->blocks[walker->blocks.at[--walker->blocks.count]].first, false);
    return ok;
}

static bool walk_from(struct walker *walker, em_index from) {
    em_analysis *analysis = walker->analysis;
    uint32_t start = from == EM_NONE ? 0 : analysis_point_instruction(analysis, from);
    bool is_reached = problem_reaches(&analysis->problem, start);
    if (from != EM_NONE && (uint32_t)from + 1 < analysis->graph->points.count &&
        analysis_point_instruction(analysis, from + 1) == start) {
        walker->flow(walker->user, from, from + 1, is_reached);
        return true;
    }
    walker->from = from;
    walker->first_walk = analysis->xref.walk + 1;
    return (!is_reached || walk(walker, start, true)) && walk(walker, start, false);
}

em_status em_analysis_flows(em_analysis *analysis, em_flow flow, void *user) {
    if (!analysis_accepts(analysis, flow != NULL, "em_analysis_flows"))
        return EM_MISUSE;
    em_context *context = analysis->problem.context;
    em_index points = (em_index)analysis->graph->points.count;
    struct walker walker = {analysis, flow, .user = user};
    bool ok = xref_make(analysis) && ALLOCATE_ZEROED(context, walker.reported, (size_t)points + 1);
    for (em_index from = EM_NONE; ok && from < points; from++)
        ok = walk_from(&walker, from);
    RELEASE(context, walker.reported);
    RELEASE(context, walker.blocks.at);
    return ok ? EM_OK : context->error.status;
}

/* Which ghosts a proof needed: a backward slice of the solved code, from each step that gave ⊥. */
#include "fixpoint/refine/relations.h"
#include "fixpoint/refine/rewrite.h"

struct tracer {
    const em_analysis *rewritten;
    em_value *values; /* by slot */
    bool *is_needed;  /* by slot */
    uint8_t *uses;    /* by instruction: the operands that its result depends on */
};

enum { USES_A = 1, USES_B = 2 };

static em_value result_of(const struct tracer *tracer, uint32_t step) {
    const struct problem *problem = &tracer->rewritten->problem;
    return problem_result(problem, layout_find(&problem->layout, step));
}

/* A filter that takes nothing away does not use its b, and one that leaves all of b does not use
 * its a. Moves the end of the edge's code to just after any step that gave ⊥. */
static void find_uses(struct tracer *tracer, const struct copy *from, struct edge *edge) {
    const em_graph *graph = tracer->rewritten->graph;
    for (uint32_t i = 0; i < from->ghosts.count; i++)
        tracer->values[i] = from->ghosts.at[i].found;
    for (uint32_t step = edge->first_step; step < edge->last_step; step++) {
        const struct instruction *code = &graph->code.at[step];
        em_value result = result_of(tracer, step);
        tracer->uses[step] = USES_A | USES_B;
        if (graph->operations.at[instruction_operation(code)].effect == EFFECT_FILTER && result)
            tracer->uses[step] = result == tracer->values[code->a]   ? USES_A
                                 : result == tracer->values[code->b] ? USES_B
                                                                     : USES_A | USES_B;
        tracer->values[code->d] = result;
        if (!result)
            edge->last_step = step + 1;
    }
}

/* Returns whether it marked another ghost. */
static bool trace_edge(struct tracer *tracer, struct copy *from, const struct edge *edge) {
    const em_graph *graph = tracer->rewritten->graph;
    bool *is_needed = tracer->is_needed, is_news = false;
    memset(is_needed - graph->scratch_slots, 0, graph->scratch_slots + graph->variables.count);
    for (uint32_t i = 0; edge->to && i < edge->to->ghosts.count; i++)
        is_needed[i] = edge->to->ghosts.at[i].is_needed;
    for (uint32_t step = edge->last_step; step-- > edge->first_step;) {
        const struct instruction *code = &graph->code.at[step];
        if (!is_needed[code->d] && (edge->to || step + 1 < edge->last_step))
            continue;
        is_needed[code->d] = false;
        is_needed[code->a] |= tracer->uses[step] & USES_A;
        is_needed[code->b] |= (tracer->uses[step] & USES_B) != 0;
    }
    for (uint32_t i = 0; i < from->ghosts.count; i++) {
        is_news |= is_needed[i] && !from->ghosts.at[i].is_needed;
        from->ghosts.at[i].is_needed |= is_needed[i];
    }
    return is_news;
}

/* An edge that is not taken loses its end. The last step that writes a ghost is its store. */
static void read_ghosts(struct tracer *tracer, struct edge *edge, bool *is_reached) {
    if (!edge_is_taken(tracer->rewritten, edge))
        edge->to = NULL;
    if (!edge->to)
        return;
    is_reached[edge->to->number] = true;
    for (uint32_t step = edge->last_step, left = edge->to->ghosts.count; left && step--;)
        if (tracer->rewritten->graph->code.at[step].d == (int32_t)left - 1)
            edge->to->ghosts.at[--left].found |= result_of(tracer, step);
}

void ghosts_trace(struct work *work, struct copies *copies, const em_analysis *rewritten) {
    const em_graph *graph = rewritten->graph;
    size_t slots = graph->scratch_slots + graph->variables.count;
    struct tracer tracer = {rewritten, .uses = work_take(work, graph->code.count)};
    TAKE_ZEROED(work, tracer.values, slots);
    tracer.values += graph->scratch_slots;
    tracer.is_needed = (bool *)work_take(work, slots) + graph->scratch_slots;
    bool *is_reached;
    TAKE_ZEROED(work, is_reached, copies->reached.count);
    for (uint32_t i = 0; i < copies->reached.count; i++)
        FOR_OPEN_EDGES (copies->reached.at[i], edge)
            read_ghosts(&tracer, edge, is_reached);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < copies->reached.count; i++)
        if (is_reached[i] || copies->reached.at[i]->cut->action->kind == ACTION_BORDER)
            copies->reached.at[kept++] = copies->reached.at[i];
    copies->reached.count = kept;
    for (uint32_t i = 0; i < kept; i++)
        FOR_OPEN_EDGES (copies->reached.at[i], edge)
            find_uses(&tracer, copies->reached.at[i], edge);
    for (bool is_news = true; is_news;) {
        is_news = false;
        work_spend(work, graph->code.count);
        for (uint32_t i = kept; i-- > 0;)
            FOR_OPEN_EDGES (copies->reached.at[i], edge)
                is_news |= trace_edge(&tracer, copies->reached.at[i], edge);
    }
}

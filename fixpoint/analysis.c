/* em_solve, and the questions about verdicts and states. */
#include "fixpoint/analysis.h"

#include "domains/domain.h"
#include "fixpoint/guards.h"

#include <string.h>

/* Whether the domain has a table for all that the graph holds. If not, the context says why. */
static bool domain_fits(em_context *context, const em_domain *domain, const em_graph *graph) {
    for (uint32_t i = 0; i < graph->tables.count; i++)
        if (graph->tables.at[i].atoms != domain->partition.count) {
            context_fail(
                context, EM_MISUSE,
                "em_solve: a table or a value of the graph is for %d atoms, but the domain has %d",
                graph->tables.at[i].atoms, domain->partition.count);
            return false;
        }
    if (domain_has_integers(domain))
        return true;
    bool fits = !graph->starts_at_zero && !graph->bits;
    for (uint32_t i = 0; fits && i < graph->operations.count; i++)
        fits = domain_admits(domain, &graph->operations.at[i]);
    if (!fits)
        context_fail(
            context, EM_MISUSE,
            "em_solve: the graph has an integer operation, but the domain has no integers");
    return fits;
}

static bool set_entry_state(em_analysis *analysis) {
    struct problem *problem = &analysis->problem;
    const em_graph *graph = analysis->graph;
    const struct transfer *transfer = &problem->transfer;
    problem->entry = memory_allocate(problem->context, graph->variables.count, transfer->width);
    if (!problem->entry)
        return false;
    struct operation start = {
        .form = FORM_KC, .op = graph->starts_at_zero ? EM_COPY : EM_ANY, .bits = graph->bits};
    em_value usual = domain_apply(analysis->domain, &start, 0, 0);
    for (uint32_t variable = 0; variable < graph->variables.count; variable++)
        value_set(problem->entry, variable, transfer->width, usual);
    for (uint32_t i = 0; i < graph->entry_values.count; i++) {
        const struct entry_value *given = &graph->entry_values.at[i];
        value_set(problem->entry, given->variable, transfer->width,
                  transfer_apply(transfer, transfer_table(transfer, given->operation), 0, 0,
                                 transfer->width));
    }
    return true;
}

static bool lay_out(em_analysis *analysis) {
    struct problem *problem = &analysis->problem;
    if (analysis->original->is_text)
        return layout_make(problem->context, analysis->original, &problem->layout);
    analysis->graph = &analysis->view;
    return graph_open_view(problem->context, analysis->original, &analysis->view) &&
           layout_make(problem->context, &analysis->view, &problem->layout) &&
           guards_narrow(&analysis->view, &problem->layout);
}

static bool solve(em_analysis *analysis) {
    struct problem *problem = &analysis->problem;
    em_context *context = problem->context;
    const em_graph *graph = analysis->graph;
    if (!lay_out(analysis) ||
        !transfer_make(context, analysis->graph, analysis->domain, &problem->transfer) ||
        !set_entry_state(analysis) ||
        !ALLOCATE_ZEROED(context, analysis->verdicts, graph->checks.count))
        return false;
    problem->results = memory_zeroed(context, problem->layout.length + 1, problem->transfer.width);
    if (!problem->results || !analysis_solve(analysis, false))
        return false;
    analysis->solver = analysis->sparse.problem ? "sparse" : "dense";
    analysis->steps = problem->steps;
    for (uint32_t i = 0; i < graph->probes.count; i++) {
        const struct probe *probe = &graph->probes.at[i];
        analysis->verdicts[probe->check] |=
            problem_result(problem, layout_find(&problem->layout, probe->instruction));
    }
    return true;
}

em_status em_solve(em_context *context, const em_graph *graph, const em_domain *domain,
                   em_analysis **analysis) {
    if (analysis)
        *analysis = NULL;
    if (!context || !graph || !domain || !analysis)
        return context_fail(context, EM_MISUSE, "em_solve: a null argument");
    if (graph->failure != EM_OK)
        return graph->context == context && context->error.status == graph->failure
                   ? graph->failure
                   : context_fail(context, graph->failure, "building the graph failed: %s",
                                  em_status_text(graph->failure));
    if (!graph->block_count)
        return context_fail(context, EM_MISUSE, "em_solve: the graph has no block to start in");
    if (!domain_fits(context, domain, graph))
        return EM_MISUSE;
    em_analysis *made;
    if (!ALLOCATE(context, made, 1))
        return EM_NO_MEMORY;
    *made = (em_analysis){.problem.context = context,
                          .graph = graph,
                          .original = graph,
                          .domain = domain,
                          .revision = graph->revision};
    if (!solve(made)) {
        em_analysis_destroy(made);
        return context->error.status;
    }
    *analysis = made;
    return EM_OK;
}

void evidence_free(em_context *context, void **evidence, uint32_t count) {
    for (uint32_t check = 0; evidence && check < count; check++)
        RELEASE(context, evidence[check]);
    RELEASE(context, evidence);
}

void em_analysis_destroy(em_analysis *analysis) {
    if (!analysis)
        return;
    struct problem *problem = &analysis->problem;
    em_context *context = problem->context;
    xref_free(context, &analysis->xref);
    dense_free(&analysis->dense);
    sparse_free(&analysis->sparse);
    transfer_free(context, &problem->transfer);
    layout_free(context, &problem->layout);
    graph_close_view(&analysis->view);
    RELEASE(context, problem->entry);
    RELEASE(context, problem->results);
    RELEASE(context, analysis->verdicts);
    evidence_free(context, analysis->evidence, analysis->evidence_count);
    RELEASE(context, analysis);
}

static bool has_point(const em_analysis *analysis, em_index point) {
    return analysis && (point == EM_EXIT || (uint32_t)point < analysis->graph->points.count);
}

em_status em_analysis_verdict(const em_analysis *analysis, em_index check, em_verdict *verdict) {
    if (!analysis_is_current(analysis) || (uint32_t)check >= analysis->graph->checks.count ||
        !verdict)
        return EM_MISUSE;
    *verdict = analysis->verdicts[check];
    return EM_OK;
}

em_status em_analysis_reached(const em_analysis *analysis, em_index point, int32_t *reached) {
    if (!analysis_is_current(analysis) || !has_point(analysis, point) || !reached)
        return EM_MISUSE;
    *reached = problem_reaches(&analysis->problem, analysis_point_instruction(analysis, point));
    return EM_OK;
}

em_status em_analysis_taken(const em_analysis *analysis, em_index edge, int32_t *taken) {
    if (!analysis_is_current(analysis) || (uint32_t)edge >= analysis->graph->edges.count || !taken)
        return EM_MISUSE;
    const struct problem *problem = &analysis->problem;
    *taken = problem_takes(problem, layout_find(&problem->layout, analysis->graph->edges.at[edge]));
    return EM_OK;
}

static em_status read_values(em_analysis *analysis, em_index point, em_index first, int32_t count,
                             em_value *values) {
    uint32_t instruction = analysis_point_instruction(analysis, point);
    bool is_reached = problem_reaches(&analysis->problem, instruction);
    if (is_reached && !analysis_seek(analysis, instruction))
        return analysis->problem.context->error.status;
    if (is_reached)
        analysis_slots(analysis, first, count, values);
    else if (count)
        memset(values, 0, (size_t)count * sizeof *values);
    return EM_OK;
}

em_status em_analysis_value(em_analysis *analysis, em_index point, em_index variable,
                            em_value *value) {
    bool is_good = has_point(analysis, point) && value &&
                   (uint32_t)variable < analysis->graph->variables.count;
    if (!analysis_accepts(analysis, is_good, "em_analysis_value"))
        return EM_MISUSE;
    return read_values(analysis, point, variable, 1, value);
}

em_status em_analysis_state(em_analysis *analysis, em_index point, em_value *values,
                            int32_t count) {
    bool is_good = has_point(analysis, point) && (values || !count) &&
                   (uint32_t)count <= analysis->graph->variables.count;
    if (!analysis_accepts(analysis, is_good, "em_analysis_state"))
        return EM_MISUSE;
    return read_values(analysis, point, 0, count, values);
}

uint64_t em_analysis_steps(const em_analysis *analysis) {
    return analysis ? analysis->steps : 0;
}

const char *em_analysis_solver(const em_analysis *analysis) {
    return analysis ? analysis->solver : NULL;
}

/* Building a graph through the public header: checks each argument, then lowers. */
#include "core/lower.h"

#include <string.h>

/* Constants share the index space of variables, above any variable. */
enum { FIRST_CONSTANT = 1 << 30 };
_Static_assert((int)MOST_VARIABLES <= (int)FIRST_CONSTANT, "operands would be ambiguous");

static bool refuse(em_graph *graph, const char *what, int64_t given) {
    context_fail(graph->context, EM_MISUSE, "the graph has no %s %lld", what, (long long)given);
    return false;
}

/* Whether the graph can take a change. */
static bool is_open(em_graph *graph) {
    return graph && graph->failure == EM_OK;
}

/* Ends a change: a failure sticks. */
static em_status conclude(em_graph *graph, bool succeeded) {
    if (!graph)
        return EM_MISUSE;
    if (!succeeded && graph->failure == EM_OK)
        graph->failure = graph->context->error.status;
    graph->revision++;
    return graph->failure;
}

static em_index conclude_with(em_graph *graph, bool succeeded, uint32_t index) {
    return conclude(graph, succeeded) == EM_OK ? (em_index)index : EM_NONE;
}

static bool takes_code(em_graph *graph) {
    if (is_open(graph) && graph->is_text)
        context_fail(graph->context, EM_MISUSE, "a graph that was read takes no more code");
    return is_open(graph) && !graph->is_text;
}

static bool has_variable(em_graph *graph, em_index variable) {
    return (uint32_t)variable < graph->variables.count || refuse(graph, "variable", variable);
}

static bool has_block(em_graph *graph, em_index block) {
    return (block >= 0 && block < graph->block_count) || refuse(graph, "block", block);
}

/* Makes `block` the one that the next instructions belong to. */
static bool append_to(em_graph *graph, em_index block) {
    return takes_code(graph) && has_block(graph, block) &&
           ((graph->fragments.count && LAST(graph->fragments).block == block) ||
            PUSH(graph->context, graph->fragments,
                 (struct fragment){graph->code.count, .block = block}));
}

static bool find_operand(em_graph *graph, em_index index, struct operand *operand) {
    uint32_t constant = (uint32_t)index - FIRST_CONSTANT;
    bool is_constant = constant < graph->constants.count;
    *operand = is_constant ? literal_operand(graph->constants.at[constant]) : slot_operand(index);
    return is_constant || (uint32_t)index < graph->variables.count ||
           refuse(graph, "variable or constant", index);
}

static bool find_condition(em_graph *graph, em_comparison comparison, em_index a, em_index b,
                           struct application *condition) {
    struct operand x = literal_operand(0), y = x;
    if (comparison < EM_NEVER || comparison > EM_ALWAYS)
        return refuse(graph, "comparison", comparison);
    if (comparison != EM_NEVER && comparison != EM_ALWAYS &&
        !(find_operand(graph, a, &x) && find_operand(graph, b, &y)))
        return false;
    *condition = lower_comparison(comparison, x, y);
    return true;
}

em_index em_graph_variable(em_graph *graph, const char *name) {
    em_index variable = EM_NONE;
    if (is_open(graph))
        variable = graph_add_variable(graph, name ? name : "", name ? strlen(name) : 0);
    return conclude_with(graph, variable != EM_NONE, (uint32_t)variable);
}

em_index em_graph_constant(em_graph *graph, int64_t value) {
    bool made = is_open(graph) && PUSH(graph->context, graph->constants, value) &&
                (graph->constants.count <= FIRST_CONSTANT || refuse(graph, "room for", value));
    return conclude_with(graph, made, made ? FIRST_CONSTANT + graph->constants.count - 1 : 0);
}

em_status em_graph_entry(em_graph *graph, em_index variable, int64_t min, int64_t max) {
    if (!is_open(graph) || !has_variable(graph, variable))
        return conclude(graph, false);
    if (min > max) {
        context_fail(graph->context, EM_MISUSE, "em_graph_entry: `min` is above `max`");
        return conclude(graph, false);
    }
    struct application value =
        min == max ? lower_arithmetic(EM_COPY, literal_operand(min), literal_operand(0))
                   : lower_arithmetic(EM_RANGE, literal_operand(min), literal_operand(max));
    struct entry_value entry = {variable, graph_intern(graph, value.operation)};
    return conclude(graph, entry.operation != NO_OPERATION &&
                               PUSH(graph->context, graph->entry_values, entry));
}

em_index em_graph_block(em_graph *graph) {
    bool made = takes_code(graph) && (graph->block_count < FIRST_CONSTANT ||
                                      refuse(graph, "room for block", graph->block_count));
    return conclude_with(graph, made, made ? (uint32_t)graph->block_count++ : 0);
}

em_status em_graph_assign(em_graph *graph, em_index block, em_index variable, em_operator op,
                          em_index a, em_index b) {
    struct operand x = literal_operand(0), y = x;
    return conclude(graph, append_to(graph, block) && has_variable(graph, variable) &&
                               ((op >= EM_COPY && op <= EM_ANY) || refuse(graph, "operator", op)) &&
                               (op == EM_ANY || find_operand(graph, a, &x)) &&
                               (op == EM_ANY || op == EM_COPY || find_operand(graph, b, &y)) &&
                               lower_emit(graph, FLOW_STEP, variable, lower_arithmetic(op, x, y)));
}

em_status em_graph_assume(em_graph *graph, em_index block, em_comparison comparison, em_index a,
                          em_index b) {
    struct application condition;
    return conclude(graph, append_to(graph, block) &&
                               find_condition(graph, comparison, a, b, &condition) &&
                               lower_assume(graph, condition));
}

em_status em_graph_edge(em_graph *graph, em_index from, em_index to, em_comparison comparison,
                        em_index a, em_index b) {
    struct application condition;
    return conclude(graph, append_to(graph, from) && (to == EM_EXIT || has_block(graph, to)) &&
                               find_condition(graph, comparison, a, b, &condition) &&
                               lower_emit(graph, FLOW_EDGE, to, condition));
}

/* A point gets a step that does nothing, so that it has a place even at the end of its block. */
em_index em_graph_point(em_graph *graph, em_index block, uint32_t position) {
    bool made = append_to(graph, block) &&
                PUSH(graph->context, graph->points, (struct point){graph->code.count, position}) &&
                lower_assume(graph, lower_truth(true));
    return conclude_with(graph, made, made ? graph->points.count - 1 : 0);
}

em_index em_graph_check(em_graph *graph, int32_t kind, uint32_t position) {
    bool made =
        takes_code(graph) &&
        (kind == EM_ASSERT || kind == EM_DIVISION || refuse(graph, "kind of check", kind)) &&
        PUSH(graph->context, graph->checks, (struct check){position, kind});
    return conclude_with(graph, made, made ? graph->checks.count - 1 : 0);
}

em_status em_graph_require(em_graph *graph, em_index block, em_index check,
                           em_comparison comparison, em_index a, em_index b) {
    struct application condition;
    return conclude(graph,
                    append_to(graph, block) &&
                        ((uint32_t)check < graph->checks.count || refuse(graph, "check", check)) &&
                        find_condition(graph, comparison, a, b, &condition) &&
                        lower_require(graph, check, condition));
}

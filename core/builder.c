/* Building a graph through the public header: checks each argument, then lowers. */
#include "core/lower.h"
#include "core/machine.h"

#include <string.h>

/* Constants share the index space of variables, above any variable. */
enum { FIRST_CONSTANT = 1 << 30 };
_Static_assert((int)MOST_VARIABLES <= (int)FIRST_CONSTANT, "operands would be ambiguous");

/* Users' tables share that of operators and comparisons, above any with a width. The low bits are
 * left for a predicate's comparison. */
enum { FIRST_TABLE = 1 << 24, TABLE_SHIFT = 6, MOST_TABLES = 1 << 24 };

static bool refuse(em_graph *graph, const char *what, int64_t given) {
    context_fail(graph->context, EM_MISUSE, "the graph has no %s %lld", what, (long long)given);
    return false;
}

static bool misuse(em_graph *graph, const char *message) {
    context_fail(graph->context, EM_MISUSE, "%s", message);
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
    return is_open(graph) &&
           (!graph->is_text || misuse(graph, "a graph that was read takes no more code"));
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

static bool find_operand(em_graph *graph, em_index index, int bits, struct operand *operand) {
    uint32_t constant = (uint32_t)index - FIRST_CONSTANT;
    bool is_constant = constant < graph->constants.count;
    *operand = is_constant ? literal_operand(machine_literal(bits, graph->constants.at[constant]))
                           : slot_operand(index);
    return is_constant || (uint32_t)index < graph->variables.count ||
           refuse(graph, "variable or constant", index);
}

/* A user's table, or with a comparison in `name` a predicate, on its variables. */
static bool find_table(em_graph *graph, int32_t name, bool is_predicate, em_index a, em_index b,
                       struct application *what) {
    uint32_t number = (uint32_t)(name - FIRST_TABLE) >> TABLE_SHIFT;
    em_comparison comparison = name & ((1 << TABLE_SHIFT) - 1);
    if (number >= graph->tables.count || graph->tables.at[number].is_predicate != is_predicate ||
        (is_predicate ? comparison != EM_EQ && comparison != EM_NE : comparison))
        return refuse(graph, is_predicate ? "comparison" : "operator", name);
    int operands = graph->tables.at[number].operands;
    if ((operands > 0 && !has_variable(graph, a)) || (operands > 1 && !has_variable(graph, b)))
        return false;
    *what = lower_arithmetic(OP_TABLE, slot_operand(operands > 0 ? a : SLOT_UNUSED),
                             slot_operand(operands > 1 ? b : SLOT_UNUSED));
    what->operation.k = number;
    what->operation.effect = is_predicate ? EFFECT_FILTER : EFFECT_COMPUTE;
    what->operation.comparison = (uint8_t)comparison;
    return true;
}

static bool find_computation(em_graph *graph, em_operator op, em_index a, em_index b,
                             struct application *what) {
    struct operation named;
    struct operand x = literal_operand(0), y = x;
    if (op >= FIRST_TABLE)
        return find_table(graph, op, false, a, b, what);
    if (!operation_of_operator(op, &named))
        return refuse(graph, "operator", op);
    int operands = operator_arity(named.op);
    if ((operands > 0 && !find_operand(graph, a, named.bits, &x)) ||
        (operands > 1 && !find_operand(graph, b, named.bits, &y)))
        return false;
    *what = lower_arithmetic(named.op, x, y);
    what->operation.comparison = named.comparison;
    what->operation.bits = named.bits;
    return true;
}

static bool find_condition(em_graph *graph, em_comparison comparison, em_index a, em_index b,
                           struct application *condition) {
    struct operation named;
    struct operand x = literal_operand(0), y = x;
    if (comparison >= FIRST_TABLE)
        return find_table(graph, comparison, true, a, b, condition);
    if (!operation_of_comparison(comparison, &named))
        return refuse(graph, "comparison", comparison);
    if (!comparison_is_constant(comparison) &&
        !(find_operand(graph, a, named.bits, &x) && find_operand(graph, b, named.bits, &y)))
        return false;
    *condition = lower_comparison(named.comparison, x, y);
    condition->operation.bits = condition->a == SLOT_UNUSED ? 0 : named.bits;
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

static bool add_entry_value(em_graph *graph, em_index variable, struct operation value) {
    struct entry_value entry = {variable, graph_find_operation(graph, &value)};
    return entry.operation != NO_OPERATION && PUSH(graph->context, graph->entry_values, entry);
}

em_status em_graph_entry(em_graph *graph, em_index variable, int64_t min, int64_t max) {
    struct application value =
        min == max ? lower_arithmetic(EM_COPY, literal_operand(min), literal_operand(0))
                   : lower_arithmetic(EM_RANGE, literal_operand(min), literal_operand(max));
    return conclude(graph,
                    is_open(graph) && has_variable(graph, variable) &&
                        (min <= max || misuse(graph, "em_graph_entry: `min` is above `max`")) &&
                        add_entry_value(graph, variable, value.operation));
}

static bool add_table(em_graph *graph, int32_t operands, int32_t atoms, bool is_predicate,
                      const em_value *rows) {
    em_context *context = graph->context;
    if (operands < is_predicate || operands > 2)
        return misuse(graph, "a table takes 0, 1 or 2 operands, and a predicate 1 or 2");
    if (atoms < 1 || atoms > 64 || !rows)
        return misuse(graph, "a table needs its rows, for 1 to 64 atoms");
    uint32_t count = operands == 0 ? 1 : operands == 1 ? atoms : atoms * atoms;
    em_value all = is_predicate ? EM_TRUE | EM_FALSE : UINT64_MAX >> (64 - atoms);
    for (uint32_t row = 0; row < count; row++)
        if (rows[row] & ~all) {
            context_fail(context, EM_MISUSE, "row %u of a table has a bit that is %s", row,
                         is_predicate ? "neither EM_TRUE nor EM_FALSE" : "none of its atoms");
            return false;
        }
    struct user_table table = {graph->table_rows.count, operands, atoms, is_predicate};
    if (!(graph->tables.count < MOST_TABLES || refuse(graph, "room for table", MOST_TABLES)) ||
        !RESERVE(context, graph->table_rows, count) || !PUSH(context, graph->tables, table))
        return false;
    memcpy(graph->table_rows.at + table.first_row, rows, count * sizeof *rows);
    graph->table_rows.count += count;
    return true;
}

static int32_t name_table(em_graph *graph, int32_t operands, int32_t atoms,
                          em_comparison comparison, const em_value *rows) {
    bool made = is_open(graph) && add_table(graph, operands, atoms, comparison, rows);
    uint32_t number = made ? graph->tables.count - 1 : 0;
    return conclude_with(graph, made, FIRST_TABLE + (number << TABLE_SHIFT) + comparison);
}

em_operator em_graph_table(em_graph *graph, int32_t operands, int32_t atoms, const em_value *rows) {
    return name_table(graph, operands, atoms, 0, rows);
}

em_comparison em_graph_predicate(em_graph *graph, int32_t operands, int32_t atoms,
                                 const em_value *rows) {
    return name_table(graph, operands, atoms, EM_EQ, rows);
}

em_status em_graph_entry_value(em_graph *graph, em_index variable, int32_t atoms, em_value value) {
    return conclude(
        graph,
        is_open(graph) && has_variable(graph, variable) &&
            (value || misuse(graph, "em_graph_entry_value: the value is bottom")) &&
            add_table(graph, 0, atoms, false, &value) &&
            add_entry_value(
                graph, variable,
                (struct operation){.k = graph->tables.count - 1, .form = FORM_KC, .op = OP_TABLE}));
}

em_index em_graph_block(em_graph *graph) {
    bool made = takes_code(graph) && (graph->block_count < FIRST_CONSTANT ||
                                      refuse(graph, "room for block", graph->block_count));
    return conclude_with(graph, made, made ? (uint32_t)graph->block_count++ : 0);
}

em_status em_graph_assign(em_graph *graph, em_index block, em_index variable, em_operator op,
                          em_index a, em_index b) {
    struct application what;
    return conclude(graph, append_to(graph, block) && has_variable(graph, variable) &&
                               find_computation(graph, op, a, b, &what) &&
                               lower_emit(graph, FLOW_STEP, variable, what));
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
                               PUSH(graph->context, graph->edges, graph->code.count) &&
                               lower_emit(graph, FLOW_EDGE, to, condition));
}

em_status em_graph_approximate(em_graph *graph, em_index block) {
    struct application mark = lower_truth(true);
    mark.operation.op = OP_APPROXIMATE;
    return conclude(graph, append_to(graph, block) && lower_assume(graph, mark));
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
        ((kind >= EM_ASSERT && kind <= EM_OVERFLOW) || refuse(graph, "kind of check", kind)) &&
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

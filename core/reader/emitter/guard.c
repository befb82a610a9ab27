#include "core/reader/emitter/guard.h"

#include "core/machine.h"
#include "core/narrow.h"
#include "core/reader/emitter/flow.h"
#include "core/reader/emitter/values.h"

#include <string.h>

/* ---- What the condition tests ---- */

/* The operation that has just computed what the condition compares with a literal, or null. */
static const struct operation *tested_operation(const struct emitter *out) {
    const struct application *test = &out->condition.test;
    const em_graph *graph = out->graph;
    if (!is_temporary(test->a) || test->b != SLOT_UNUSED || LAST(graph->code).d != test->a)
        return NULL;
    return &graph->operations.at[instruction_operation(&LAST(graph->code))];
}

/* `x op k ⋈ c` becomes one test of x, which can narrow x where a test of the result could not. */
static void absorb_arithmetic(struct emitter *out) {
    const struct operation *inner = tested_operation(out);
    if (!inner)
        return;
    struct application *test = &out->condition.test;
    int32_t x = LAST(out->graph->code).a;
    bool commutes = inner->op == EM_ADD || inner->op == EM_MUL;
    bool is_total = inner->op <= EM_REM && (inner->k || !operator_divides(inner->op));
    if (x < 0 || !is_total || !(inner->form == FORM_XK || (inner->form == FORM_KX && commutes)))
        return;
    test->operation.op = inner->op;
    test->operation.k = inner->k;
    test->a = x;
    out->graph->code.count--;
}

/* Whether the condition only compares a `rand` with a literal, and can go either way. */
static bool is_coin_toss(const struct emitter *out) {
    const struct operation *inner = tested_operation(out);
    if (!inner || inner->op != EM_ANY)
        return false;
    int bits = out->reading->context->settings[OPTION_BITS];
    int64_t literal = out->condition.test.operation.c;
    out->reading->is_irregular |= literal != 0;
    return !bits || (literal != machine_min(bits) && literal != machine_max(bits));
}

/* Replaces the `rand` by a plain fork. A step keeps forks apart, since finding the state at a point
 * means looking back past all the edges before it. */
static uint32_t toss_coin(struct emitter *out, bool truth) {
    em_graph *graph = out->graph;
    const struct operation *test = &out->condition.test.operation;
    must(out->reading, graph_intern(graph, *test) != NO_OPERATION); /* for `auto` */
    graph->code.count--;
    if (flow_follows_edge(out))
        must(out->reading, lower_assume(graph, lower_truth(true)));
    struct application toss = lower_truth(true);
    toss.operation.op = OP_TOSS;
    toss.operation.k = test->c;
    toss.operation.c = test->comparison ^ (truth ? EM_ALWAYS : 0);
    must(out->reading, lower_emit(graph, FLOW_EDGE, 0, toss));
    return graph->code.count - 1;
}

/* ---- Narrowing ---- */

static void append(struct emitter *out, const struct instruction *steps, uint32_t count) {
    em_graph *graph = out->graph;
    must(out->reading, RESERVE(graph->context, graph->code, count));
    memcpy(graph->code.at + graph->code.count, steps, count * sizeof *steps);
    graph->code.count += count;
}

static void plan(struct emitter *out, uint32_t guard, struct guard_sequel *sequel) {
    must(out->reading, narrowing_plan(out->graph, out->straight_since, guard, sequel));
}

/* An edge has no room for steps. So the branch is turned round: the runs that leave fall through,
 * on to a jump, and those that stay take the edge to a new block. */
static struct jumps branch_with_sequel(struct emitter *out, uint32_t guard,
                                       const struct guard_sequel *sequel) {
    em_graph *graph = out->graph;
    const struct instruction *filter = &graph->code.at[guard + 1];
    struct application stays = {graph->operations.at[instruction_operation(filter)], filter->a,
                                filter->b};
    struct jumps arrivals = out->arrivals, others = {0};
    uint32_t since = out->straight_since;
    graph->code.count = guard;
    must(out->reading, lower_emit(graph, FLOW_EDGE, 0, stays));
    must(out->reading, lower_assume(graph, lower_negation(stays)));
    append(out, sequel->steps, sequel->step_count);
    out->arrivals = (struct jumps){0};
    flow_leave(out, &others);
    out->arrivals = jump_at(guard);
    flow_new_block(out);
    append(out, sequel->sides, sequel->side_count);
    must(out->reading, !sequel->side_count || lower_assume(graph, stays));
    append(out, sequel->steps, sequel->step_count);
    out->arrivals = arrivals;
    out->straight_since = since;
    return others;
}

/* ---- Branches ---- */

uint32_t guard_begin_branch(struct emitter *out, bool truth) {
    if (is_coin_toss(out))
        return toss_coin(out, truth);
    absorb_arithmetic(out);
    uint32_t guard = out->graph->code.count;
    struct application stays = out->condition.test;
    stays.operation.effect = EFFECT_FILTER; /* as it is; but now the compiler knows */
    stays.operation.comparison ^= truth ? 0 : EM_ALWAYS;
    must(out->reading, lower_emit(out->graph, FLOW_EDGE, 0, lower_negation(stays)));
    must(out->reading, lower_assume(out->graph, stays));
    return guard;
}

NOINLINE struct jumps narrow_branch(struct emitter *out, uint32_t guard) {
    struct guard_sequel sequel;
    plan(out, guard, &sequel);
    return sequel.step_count ? branch_with_sequel(out, guard, &sequel) : jump_at(guard);
}

struct jumps guard_end_branch(struct emitter *out, uint32_t guard) {
    return narrowing_may_apply(out->graph, out->straight_since, guard) ? narrow_branch(out, guard)
                                                                       : jump_at(guard);
}

struct jumps guard_branch(struct emitter *out, bool truth) {
    const struct condition *condition = &out->condition;
    struct jumps others = truth ? condition->if_false : condition->if_true;
    out->arrivals = truth ? condition->if_true : condition->if_false;
    jumps_join(out, &others, guard_end_branch(out, guard_begin_branch(out, truth)));
    return others;
}

/* ---- Demands ---- */

static uint32_t demand(struct emitter *out, em_index check, struct application test) {
    flow_enter(out);
    uint32_t guard = out->graph->code.count;
    must(out->reading, check == EM_NONE ? lower_assume(out->graph, test)
                                        : lower_require(out->graph, check, test));
    return guard;
}

uint32_t guard_begin_demand(struct emitter *out, em_index check) {
    absorb_arithmetic(out);
    return demand(out, check, out->condition.test);
}

void guard_end_demand(struct emitter *out, uint32_t guard) {
    if (!narrowing_may_apply(out->graph, out->straight_since, guard))
        return;
    struct guard_sequel sequel;
    plan(out, guard, &sequel);
    append(out, sequel.steps, sequel.step_count);
}

/* The last test is demanded like a simple condition. The runs that an earlier one settled get a
 * block of their own each, where the outcome is plain `true` or `false`. */
void guard_demand(struct emitter *out, em_index check) {
    const struct condition *condition = &out->condition;
    guard_end_demand(out, guard_begin_demand(out, check));
    if (!is_compound(out))
        return;
    struct jumps onward = {0};
    flow_leave(out, &onward);
    if (condition->if_false.head) {
        out->arrivals = condition->if_false;
        demand(out, check, lower_truth(false));
        flow_stop(out);
    }
    out->arrivals = condition->if_true;
    if (condition->if_true.head && check != EM_NONE)
        demand(out, check, lower_truth(true));
    jumps_join(out, &out->arrivals, onward);
}

/* ---- Conditions as values ---- */

static void assign_literal(struct emitter *out, em_index variable, int64_t literal) {
    flow_enter(out);
    struct application copy =
        lower_arithmetic(EM_COPY, literal_operand(literal), literal_operand(0));
    must(out->reading, lower_emit(out->graph, FLOW_STEP, variable, copy));
}

void guard_assign_truth(struct emitter *out, em_index variable, uint32_t position) {
    if (!is_compound(out)) {
        value_assign(out, variable, condition_as_value(out, position), position);
        return;
    }
    record(out, SYNTAX_VALUE, position, 0);
    record(out, SYNTAX_ASSIGN, position, variable);
    struct jumps onward = {0}, if_false = guard_branch(out, true);
    assign_literal(out, variable, 1);
    flow_leave(out, &onward);
    out->arrivals = if_false;
    assign_literal(out, variable, 0);
    out->arrivals = onward;
}

#include "core/reader/emitter/values.h"

#include "core/machine.h"

/* Temporaries form a stack: a result takes the place of the operands that it uses up. */
INLINE struct operand emit_to_temporary(struct emitter *out, struct application application) {
    em_graph *graph = out->graph;
    int32_t slot = SLOT_FIRST_TEMPORARY - (int32_t)out->temporaries++;
    if (UNLIKELY((uint32_t)-slot > graph->scratch_slots))
        graph->scratch_slots = (uint32_t)-slot;
    must(out->reading, lower_emit(graph, FLOW_STEP, slot, application));
    return slot_operand(slot);
}

static struct operand compute(struct emitter *out, em_operator op, struct operand x,
                              struct operand y) {
    out->temporaries -= is_temporary(x.slot) + is_temporary(y.slot);
    return emit_to_temporary(out, lower_arithmetic(op, x, y));
}

static bool are_literals(struct operand x, struct operand y) {
    return x.slot == SLOT_UNUSED && y.slot == SLOT_UNUSED;
}

/* A literal that no instruction will hold is still one of the constants that `auto` chooses
 * from. */
static void keep_constant(struct emitter *out, struct operand value) {
    struct application copy = lower_arithmetic(EM_COPY, value, literal_operand(0));
    out->reading->is_irregular = true;
    must(out->reading, graph_intern(out->graph, copy.operation) != NO_OPERATION);
}

static struct operand fold(struct emitter *out, em_operator op, struct operand x,
                           struct operand y) {
    struct operation operation = {.op = (uint8_t)op,
                                  .bits = out->reading->context->settings[OPTION_BITS]};
    int64_t result;
    if (op == EM_RANGE || machine_evaluate(&operation, x.literal, y.literal, &result) != EVALUATED)
        return compute(out, op, x, y);
    keep_constant(out, x);
    keep_constant(out, y);
    out->is_folded = true;
    return literal_operand(result);
}

struct operand value_apply(struct emitter *out, em_operator op, struct operand x, struct operand y,
                           uint32_t position) {
    record(out, SYNTAX_ARITHMETIC, position, op);
    out->choices += op == EM_RANGE;
    if (operator_divides(op) && (!y.literal || out->is_folded)) {
        struct application is_safe = lower_comparison(EM_NE, y, literal_operand(0));
        must(out->reading,
             lower_require(out->graph, new_check(out, EM_DIVISION, position), is_safe));
    }
    return UNLIKELY(are_literals(x, y)) ? fold(out, op, x, y) : compute(out, op, x, y);
}

struct operand value_any(struct emitter *out, int side, uint32_t position) {
    record(out, SYNTAX_RAND, position, side);
    out->choices++;
    return compute(out, EM_ANY, literal_operand(0), literal_operand(0));
}

struct operand value_any_boolean(struct emitter *out, uint32_t position) {
    struct operand low = value_literal(out, 0, position), high = value_literal(out, 1, position);
    return value_apply(out, EM_RANGE, low, high, position);
}

struct operand value_negate(struct emitter *out, struct operand value, uint32_t position) {
    if (value.slot != SLOT_UNUSED || value.literal == machine_min(out->reading->bits)) {
        record(out, SYNTAX_NEGATE, position, 0);
        return compute(out, EM_SUB, literal_operand(0), value);
    }
    value.literal = -value.literal;
    if (out->is_folded)
        record(out, SYNTAX_NEGATE, position, 0);
    else if (out->syntax)
        LAST(out->syntax->nodes) = (struct syntax_node){SYNTAX_NUMBER, position, value.literal};
    return value;
}

void value_assign(struct emitter *out, em_index variable, struct operand value, uint32_t position) {
    record(out, SYNTAX_ASSIGN, position, variable);
    out->temporaries = 0;
    if (is_temporary(value.slot))
        LAST(out->graph->code).d = variable;
    else
        must(out->reading, lower_emit(out->graph, FLOW_STEP, variable,
                                      lower_arithmetic(EM_COPY, value, literal_operand(0))));
}

bool value_is_boolean(const struct emitter *out, struct operand value) {
    if (!is_temporary(value.slot))
        return value.slot == SLOT_UNUSED && (value.literal == 0 || value.literal == 1);
    const em_graph *graph = out->graph;
    const struct operation *last = &graph->operations.at[instruction_operation(&LAST(graph->code))];
    return last->op == EM_RANGE && last->form == FORM_KC && last->k == 0 && last->c == 1;
}

/* ---- Conditions ---- */

INLINE void compare(struct emitter *out, em_comparison comparison, struct operand x,
                    struct operand y) {
    out->temporaries -= is_temporary(x.slot) + is_temporary(y.slot);
    out->condition = (struct condition){.test = lower_comparison(comparison, x, y)};
    if (UNLIKELY(are_literals(x, y))) {
        keep_constant(out, x);
        keep_constant(out, y);
    }
}

void condition_compare(struct emitter *out, em_comparison comparison, struct operand x,
                       struct operand y, uint32_t position) {
    record(out, SYNTAX_COMPARE, position, comparison);
    compare(out, comparison, x, y);
}

void condition_constant(struct emitter *out, bool truth, uint32_t position) {
    record(out, SYNTAX_TRUTH, position, truth);
    out->condition = (struct condition){.test = lower_truth(truth)};
}

void condition_negate(struct emitter *out, uint32_t position) {
    record(out, SYNTAX_NOT, position, 0);
    struct condition was = out->condition;
    out->condition = (struct condition){lower_negation(was.test), was.if_false, was.if_true};
}

/* 1 + 1 is not 0 at any width that a text can have. */
void condition_combine(struct emitter *out, bool is_and, struct operand x, struct operand y) {
    compare(out, EM_NE, compute(out, is_and ? EM_MUL : EM_ADD, x, y), literal_operand(0));
}

struct operand condition_evaluate(struct emitter *out) {
    struct application test = out->condition.test;
    out->reading->is_irregular |= test.operation.form == FORM_KC;
    out->is_folded = true;
    if (test.operation.form == FORM_KC)
        return literal_operand(test.operation.comparison == EM_ALWAYS);
    test.operation = (struct operation){.k = test.operation.c,
                                        .form = test.operation.form,
                                        .op = EM_TRUTH,
                                        .comparison = test.operation.comparison};
    return emit_to_temporary(out, test);
}

struct operand condition_as_value(struct emitter *out, uint32_t position) {
    record(out, SYNTAX_VALUE, position, 0);
    return condition_evaluate(out);
}

#include "core/reader/value.h"

/* A literal that no instruction will hold is still one of the constants that `auto` chooses
 * from. */
static void keep_constant(struct reader *reader, struct operand value) {
    struct application copy = lower_arithmetic(EM_COPY, value, literal_operand(0));
    must(reader, graph_intern(reader->graph, copy.operation) != NO_OPERATION);
}

struct operand value_fold(struct reader *reader, em_operator op, struct operand x, struct operand y,
                          uint32_t position) {
    int64_t result;
    struct operation operation = {.op = (uint8_t)op,
                                  .bits = reader->context->settings[OPTION_BITS]};
    if (op == EM_RANGE || machine_evaluate(&operation, x.literal, y.literal, &result) != EVALUATED)
        return value_compute(reader, op, x, y);
    keep_constant(reader, x);
    keep_constant(reader, y);
    if (position > reader->last_fold)
        reader->last_fold = position;
    return literal_operand(result);
}

void value_check_divisor(struct reader *reader, struct operand divisor, uint32_t position) {
    em_index check = new_check(reader, EM_DIVISION, position);
    must(reader,
         lower_require(reader->graph, check, lower_comparison(EM_NE, divisor, literal_operand(0))));
}

struct operand value_any(struct reader *reader, uint32_t position) {
    record(reader, SYNTAX_RAND, position, 0);
    return value_compute(reader, EM_ANY, literal_operand(0), literal_operand(0));
}

struct operand value_negate(struct reader *reader, struct operand value, uint32_t position) {
    int64_t least = machine_min(literal_bits(reader->context));
    if (value.slot == SLOT_PAST_LARGEST)
        return value_literal(reader, least, position);
    if (value.slot != SLOT_UNUSED || value.literal == least) {
        record(reader, SYNTAX_NEGATE, position, 0);
        return value_compute(reader, EM_SUB, literal_operand(0), value);
    }
    value.literal = -value.literal;
    if (is_folded_after(reader, position))
        record(reader, SYNTAX_NEGATE, position, 0);
    else if (reader->syntax)
        LAST(reader->syntax->nodes) = (struct syntax_node){SYNTAX_NUMBER, position, value.literal};
    return value;
}

/* `x op k ⋈ c` becomes one test of x, which can narrow x where a test of the result could not. */
static void absorb_arithmetic(em_graph *graph, struct application *test) {
    const struct instruction *last = &LAST(graph->code);
    struct operation inner = graph->operations.at[instruction_operation(last)];
    bool commutes = inner.op == EM_ADD || inner.op == EM_MUL;
    bool is_total = inner.op != EM_RANGE && (inner.k || !operator_divides(inner.op));
    if (last->a < 0 || !is_total || !(inner.form == FORM_XK || (inner.form == FORM_KX && commutes)))
        return;
    test->operation.op = inner.op;
    test->operation.k = inner.k;
    test->a = last->a;
    graph->code.count--;
}

INLINE struct operand new_condition(struct reader *reader, struct application test) {
    reader->condition.test = test;
    reader->condition.if_true = reader->condition.if_false = (struct jumps){0};
    return slot_operand(SLOT_CONDITION);
}

struct operand value_compare(struct reader *reader, em_comparison comparison, struct operand x,
                             struct operand y, uint32_t position) {
    record(reader, SYNTAX_COMPARE, position, comparison);
    reader->temporaries -= is_temporary(x.slot) + is_temporary(y.slot);
    struct application test = lower_comparison(comparison, x, y);
    struct operand condition = new_condition(reader, test);
    if (is_temporary(test.a) && test.b == SLOT_UNUSED && LAST(reader->graph->code).d == test.a)
        absorb_arithmetic(reader->graph, &reader->condition.test);
    if (UNLIKELY((x.slot & y.slot) == SLOT_UNUSED)) {
        keep_constant(reader, x);
        keep_constant(reader, y);
    }
    return condition;
}

struct operand value_truth(struct reader *reader, bool truth, uint32_t position) {
    record(reader, SYNTAX_TRUTH, position, truth);
    return new_condition(reader, lower_truth(truth));
}

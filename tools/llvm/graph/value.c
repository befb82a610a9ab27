/* The code of one value.
 *
 * An `nsw` operation works on unbounded integers, which is what lets `n + 1` be positive where n is
 * not negative. Where it overflows, the result is poison, and lies outside its type. The library
 * ends a run that brings such an integer to an operation with a width. That is right at a branch
 * or a divisor, where poison is undefined behaviour. Anywhere else it is harmless, and optimised
 * code counts on that, so a value that gets there is first brought to the end of its type. */
#include "tools/llvm/graph/graph.h"

#include <inttypes.h>
#include <stdio.h>

/* The values of the C variable x are x, x.1, x.2 and so on; one named in the IR is %x. An argument
 * always has a name, for a failing run to give it a value. */
em_index variable_of(struct emitter *out, struct value *value) {
    enum { LONGEST_NAME = 200 };
    const struct function *function = value->block->function;
    char name[LONGEST_NAME + sizeof "%.4294967295"] = "";
    if (value->variable != EM_NONE)
        return value->variable;
    int size = value->name_size < LONGEST_NAME ? (int)value->name_size : LONGEST_NAME;
    if (value->name)
        size = sprintf(name, "%s%.*s", function->has_debug_info ? "" : "%", size, value->name);
    else if (LLVMIsAArgument(value->ir))
        sprintf(name, "%%%td", value - function->values);
    if (value->version)
        sprintf(name + size, ".%" PRIu32, value->version);
    return value->variable = em_graph_variable(out->graph, *name ? name : NULL);
}

static em_index make_temporary(struct emitter *out) {
    return em_graph_variable(out->graph, NULL);
}

em_index emit_operand(struct emitter *out, const struct value *user, LLVMValueRef ir) {
    const struct value *value = value_of(user->block->function, ir);
    if (value && value->operand != EM_NONE)
        return value->operand;
    struct range range = ir_range(ir);
    if (range.min == range.max)
        return em_graph_constant(out->graph, range.min);
    em_index any = make_temporary(out);
    emit_approximate(out);
    emit_within(out, any, range, ir_width(ir));
    return any;
}

static em_index operand(struct emitter *out, const struct value *value, unsigned index) {
    return emit_operand(out, value, operand_of(value, index));
}

/* ---- Conditions ----------------------------------------------------------------------------- */

static struct condition emit_comparison(struct emitter *out, const struct value *value) {
    em_index a = operand(out, value, 0), b = operand(out, value, 1);
    return (struct condition){bits_of(ir_width(operand_of(value, 0))) | value->comparison, a, b};
}

/* A comparison that only one branch or choice reads needs no variable: it is made there. */
static bool is_read_in_place(const struct value *value) {
    LLVMUseRef use = LLVMGetFirstUse(value->ir);
    if (!use || LLVMGetNextUse(use))
        return false;
    LLVMValueRef user = LLVMGetUser(use);
    return LLVMIsABranchInst(user) ||
           (LLVMIsASelectInst(user) && use == LLVMGetOperandUse(user, 0));
}

struct condition emit_truth(struct emitter *out, const struct value *user, LLVMValueRef ir) {
    const struct value *value = value_of(user->block->function, ir);
    if (value && value->operation == OP_COMPARE && value->operand == EM_NONE)
        return emit_comparison(out, value);
    return versus(out, emit_operand(out, user, ir), EM_NE, 0);
}

static void emit_choice(struct emitter *out, em_index result, struct condition condition,
                        em_index if_true, em_index if_false) {
    struct cases cases = cases_open(out);
    case_when(&cases, condition);
    emit_assign(out, result, EM_COPY, if_true, EM_NONE);
    case_when(&cases, negation(condition));
    emit_assign(out, result, EM_COPY, if_false, EM_NONE);
    cases_close(&cases);
}

static void emit_select(struct emitter *out, const struct value *value, em_index result) {
    em_index if_true = operand(out, value, 1), if_false = operand(out, value, 2);
    struct condition condition = emit_truth(out, value, operand_of(value, 0));
    struct range on_true = ir_range(operand_of(value, 1)),
                 on_false = ir_range(operand_of(value, 2));
    bool is_and = on_false.max == 0, is_or = on_true.min == 1;
    if (value->width != 1 || ir_is_pointer(value->ir) || !(is_and || is_or)) {
        emit_choice(out, result, condition, if_true, if_false);
        return;
    }
    em_index truth = make_temporary(out); /* an optimiser's `a && b` or `a || b` */
    emit_assign(out, truth, EM_TRUTH | condition.comparison, condition.a, condition.b);
    emit_assign(out, result, bits_of(1) | (is_and ? EM_AND : EM_OR), truth,
                is_and ? if_true : if_false);
}

/* ---- Arithmetic ----------------------------------------------------------------------------- */

static void emit_saturation(struct emitter *out, em_index result, unsigned width) {
    struct range type = range_of_type(width);
    struct cases cases = cases_open(out);
    case_when(&cases, versus(out, result, EM_GE, type.min));
    emit_assume(out, versus(out, result, EM_LE, type.max));
    for (int is_above = 0; is_above < 2; is_above++) {
        int64_t end = is_above ? type.max : type.min;
        case_when(&cases, versus(out, result, is_above ? EM_GT : EM_LT, end));
        emit_approximate(out);
        emit_literal(out, result, end);
    }
    cases_close(&cases);
}

static void emit_magnitude(struct emitter *out, const struct value *value, em_index result) {
    em_index a = operand(out, value, 0);
    struct cases cases = cases_open(out);
    case_when(&cases, versus(out, a, EM_GE, 0));
    emit_assign(out, result, EM_COPY, a, EM_NONE);
    case_when(&cases, versus(out, a, EM_LT, 0));
    emit_assign(out, result, (value->is_nsw ? 0 : bits_of(value->width)) | EM_SUB,
                em_graph_constant(out->graph, 0), a);
    cases_close(&cases);
}

/* A shift by the width or more is poison, and here shifts nothing. So a shift to the left keeps the
 * lowest bit, and `1 << n` is not zero. */
static void emit_shift(struct emitter *out, const struct value *value, em_index result, em_index a,
                       em_index b) {
    int32_t bits = bits_of(value->width);
    struct range amount = ir_range(operand_of(value, 1));
    if (amount.min >= 0 && amount.max < value->width) {
        if (value->is_nsw && amount.max < WIDEST - 1)
            emit_assign(out, result, EM_MUL, a,
                        em_graph_constant(out->graph, (int64_t)1 << amount.max));
        else
            emit_assign(out, result, bits | value->op, a, b);
        return;
    }
    int64_t shifted;
    struct condition is_small = versus(out, b, bits | EM_UNSIGNED | EM_LT, value->width);
    struct cases cases = cases_open(out);
    case_when(&cases, is_small);
    emit_assign(out, result, bits | value->op, a, b);
    if (value->op == EM_SHL && ir_is_literal(operand_of(value, 0), &shifted) && shifted & 1)
        emit_assume(out, versus(out, result, EM_NE, 0));
    case_when(&cases, negation(is_small));
    emit_approximate(out);
    emit_assign(out, result, EM_COPY, a, EM_NONE);
    cases_close(&cases);
}

/* An i1 is 0 or 1, where the library's single bit is 0 or -1. */
static void emit_cast(struct emitter *out, const struct value *value, em_index result, em_index a) {
    em_index zero = em_graph_constant(out->graph, 0);
    unsigned narrow = value->op == EM_TRUNC ? value->width : ir_width(operand_of(value, 0));
    if (narrow > 1) {
        emit_assign(out, result, EM_BITS(narrow) | value->op, a, EM_NONE);
    } else if (value->op == EM_SEXT) {
        emit_assign(out, result, EM_SUB, zero, a);
    } else {
        em_index bit = make_temporary(out);
        emit_assign(out, bit, EM_BITS(1) | EM_TRUNC, a, EM_NONE);
        emit_assign(out, result, EM_TRUTH | EM_NE, bit, zero);
    }
}

/* The one signed quotient that does not fit is undefined behaviour. */
static void emit_machine(struct emitter *out, const struct value *value, em_index result) {
    em_operator op = value->op;
    em_index a = operand(out, value, 0);
    if (value->operand_count == 1) {
        emit_cast(out, value, result, a);
        return;
    }
    em_index b = operand(out, value, 1);
    bool is_unbounded = value->width > 1 && (value->is_nsw || op == EM_DIV || op == EM_REM);
    if (op >= EM_SHL && op <= EM_ASHR)
        emit_shift(out, value, result, a, b);
    else
        emit_assign(out, result, (is_unbounded ? 0 : bits_of(value->width)) | op, a, b);
}

/* ---- Values --------------------------------------------------------------------------------- */

static void emit_computation(struct emitter *out, const struct value *value, em_index result) {
    struct condition test;
    switch (value->operation) {
    case OP_SELECT:
        emit_select(out, value, result);
        break;
    case OP_COMPARE:
        test = emit_comparison(out, value);
        emit_assign(out, result, EM_TRUTH | test.comparison, test.a, test.b);
        break;
    case OP_EXTREME:
        test = emit_comparison(out, value);
        emit_choice(out, result, test, test.a, test.b);
        break;
    case OP_ELEMENT:
        test = versus(out, operand(out, value, 0), EM_LE, 1);
        emit_approximate(out);
        emit_assign(out, result, EM_RANGE, test.a, test.b);
        break;
    case OP_ABS:
        emit_magnitude(out, value, result);
        break;
    case OP_MACHINE:
        emit_machine(out, value, result);
        break;
    default:
        emit_approximate(out);
        emit_within(out, result, value->range, value->width);
    }
}

/* SSA lets two values share a variable: wherever one is used, its operands still hold what it was
 * computed from. A literal has a variable too, for an explanation to trace it to its place. */
void translate_value(struct emitter *out, struct value *value) {
    if (value->operation == OP_COMPARE && is_read_in_place(value))
        return;
    if (value->operation == OP_SAME) {
        value->operand = operand(out, value, 0);
    } else if (value->operation == OP_LITERAL) {
        value->operand = em_graph_constant(out->graph, value->range.min);
        if (LLVMIsAFreezeInst(value->ir))
            emit_literal(out, variable_of(out, value), value->range.min);
    } else {
        emit_computation(out, value, variable_of(out, value));
        value->operand = value->variable;
        if (value->width > WIDEST && value->is_nsw)
            emit_approximate(out);
        else if (value->is_nsw && value->need == NEEDS_FIT && value->operation != OP_OPAQUE &&
                 !value->checks_overflow)
            emit_saturation(out, value->variable, value->width);
        if (value->twin)
            emit_assume(out, (struct condition){EM_EQ, value->variable, value->twin->operand});
    }
}

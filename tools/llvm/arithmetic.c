/* The code of one value. */
#include "tools/llvm/function.h"

static struct term define(struct function *function, struct value *value, struct range bounds) {
    value->term.operand = function_variable(function, value);
    value->term.bounds = bounds;
    return value->term;
}

static void define_constant(struct function *function, struct value *value, number x) {
    value->term = term_within(&function->out, value->term.width, range_of_one(x));
    if (value->name || value->operation == OP_LITERAL) /* for reports to show or trace */
        em_graph_assign(function->out.graph, function->out.here, function_variable(function, value),
                        EM_COPY, value->term.operand, EM_NONE);
}

/* SSA lets two values share a variable: wherever one is used, its operands still hold what it was
 * computed from. */
static void translate_same(struct function *function, struct value *value) {
    struct term operand = function_operand(function, value, 0);
    value->term.operand = operand.operand;
    value->term.bounds = operand.bounds;
}

static void translate_opaque(struct function *function, struct value *value) {
    struct range bounds = range_of_type(value->term.width);
    if (value->operation == OP_BIT_COUNT && range_has(bounds, value->term.width))
        bounds = (struct range){0, value->term.width};
    emit_within(&function->out, define(function, value, bounds), bounds);
}

/* A condition that only one branch or choice reads needs no variable: it is taken apart there. */
static bool is_read_in_place(const struct function *function, const struct value *value) {
    LLVMUseRef use = LLVMGetFirstUse(value->ir);
    if (!use || LLVMGetNextUse(use) || value->name)
        return false;
    const struct value *user = function_value(function, LLVMGetUser(use));
    return user && (LLVMIsABranchInst(user->ir) || user->operation == OP_SELECT ||
                    user->operation == OP_ASSUME || value_is_logical(user));
}

static void translate_condition(struct function *function, struct value *value) {
    if (is_read_in_place(function, value))
        return;
    struct emitter *out = &function->out;
    value->term.operand = EM_NONE; /* its old value says nothing of the new one */
    struct term result = value->term;
    result.operand = function_variable(function, value);
    struct cases cases = cases_open(out);
    for (int truth = 0; truth < 2; truth++) {
        case_always(&cases);
        assume_truth(function, value->ir, truth, MAY_BE_POISON);
        emit_copy(out, result, term_constant(out, -truth));
    }
    cases_close(&cases);
    value->term = result;
}

static void translate_select(struct function *function, struct value *value) {
    struct term arms[2] = {function_operand(function, value, 2),
                           function_operand(function, value, 1)};
    struct range bounds = range_join(arms[0].bounds, arms[1].bounds);
    if (range_is_one(bounds)) {
        define_constant(function, value, bounds.min);
        return;
    }
    struct term result = define(function, value, bounds);
    struct cases cases = cases_open(&function->out);
    for (int truth = 0; truth < 2; truth++) {
        case_always(&cases);
        assume_truth(function, LLVMGetOperand(value->ir, 0), truth, MAY_BE_POISON);
        emit_copy(&function->out, result, arms[truth]);
    }
    cases_close(&cases);
}

static void emit_extreme(struct emitter *out, struct term result, enum operation operation,
                         struct term a, struct term b) {
    struct relation relation = {operation == OP_SMIN || operation == OP_UMIN ? EM_LE : EM_GE,
                                operation == OP_UMIN || operation == OP_UMAX};
    struct cases cases = cases_open(out);
    case_always(&cases);
    emit_relation(out, a, relation, b);
    emit_copy(out, result, a);
    case_always(&cases);
    emit_relation(out, b, relation, a);
    emit_copy(out, result, b);
    cases_close(&cases);
}

static void emit_magnitude(struct emitter *out, struct term result, struct term a) {
    struct term zero = term_constant(out, 0);
    struct cases cases = cases_open(out);
    if (case_when(&cases, a, EM_GE, zero))
        emit_copy(out, result, a);
    if (case_when(&cases, a, EM_LT, zero))
        emit_assign(out, result, EM_SUB, zero, a);
    cases_close(&cases);
}

/* A shift multiplies or divides by this. It is the power itself, never a negative reading. */
static struct term power_of_two(struct emitter *out, struct term amount) {
    struct term power = term_within(out, WIDEST + 1, bounds_of_power(amount));
    if (!term_is_constant(power))
        power.bounds.min = least(bounds_of_power(amount).min, INT64_MAX);
    return power;
}

/* Returns whether the result is unbounded, and has yet to be wrapped. */
static bool emit_operation(struct emitter *out, struct term result, enum operation operation,
                           struct term a, struct term b) {
    static const em_operator OPERATORS[] = {
        [OP_TRUNC] = EM_COPY, [OP_ADD] = EM_ADD,  [OP_SUB] = EM_SUB,  [OP_MUL] = EM_MUL,
        [OP_SHL] = EM_MUL,    [OP_SDIV] = EM_DIV, [OP_SREM] = EM_REM,
    };
    static void (*const EMITTERS[])(struct emitter *, struct term, struct term, struct term) = {
        [OP_LSHR] = emit_unsigned_quotient,
        [OP_ASHR] = emit_floor_quotient,
        [OP_UDIV] = emit_unsigned_quotient,
        [OP_UREM] = emit_unsigned_remainder,
        [OP_AND] = emit_and,
        [OP_OR] = emit_or,
        [OP_XOR] = emit_xor,
    };
    if (operation == OP_SHL || operation == OP_LSHR || operation == OP_ASHR)
        b = power_of_two(out, b);
    if (operation == OP_ZEXT)
        emit_zero_extension(out, result, a);
    else if (operation == OP_ABS)
        emit_magnitude(out, result, a);
    else if (operation >= OP_SMIN)
        emit_extreme(out, result, operation, a, b);
    else if (EMITTERS[operation])
        EMITTERS[operation](out, result, a, b);
    else
        emit_assign(out, result, OPERATORS[operation], a, b);
    return operation >= OP_TRUNC && operation <= OP_SHL;
}

static void translate_operation(struct function *function, struct value *value) {
    struct term a = function_operand(function, value, 0);
    struct term b = value->operation >= OP_ADD ? function_operand(function, value, 1) : a;
    struct range bounds = bounds_of(value, a, b);
    if (range_is_one(bounds)) {
        define_constant(function, value, bounds.min);
        return;
    }
    struct term result = define(function, value, bounds);
    if (emit_operation(&function->out, result, value->operation, a, b) &&
        !(value->flags & FLAG_NSW))
        emit_wrap(&function->out, result, bounds_unwrapped(value->operation, a, b));
}

static struct range literal_of(const struct value *value) {
    return ir_constant(LLVMGetOperand(value->ir, 0));
}

void translate_value(struct function *function, struct value *value) {
    if (value->operation == OP_COMPARE || value_is_logical(value))
        translate_condition(function, value);
    else if (value->operation == OP_LITERAL && range_is_one(literal_of(value)))
        define_constant(function, value, literal_of(value).min);
    else if (value->operation == OP_SAME)
        translate_same(function, value);
    else if (value->operation == OP_SELECT)
        translate_select(function, value);
    else if (value->operation >= OP_ZEXT)
        translate_operation(function, value);
    else if (value->term.width != 1 || !is_read_in_place(function, value))
        translate_opaque(function, value);
}

/* Narrowing. What a branch learns of a value, it also learns of that value's operands: in SSA they
 * still hold what it was computed from, as long as no phi is crossed.
 *
 * The functions here call one another, and each look into a value spends budget. That bounds both
 * the depth of the C stack and the code for a condition whose parts are shared. */
#include "tools/llvm/function.h"

enum { BUDGET = 48 };

/* Each operation on the way can double the cases, and what lies further back is seldom of use. */
enum { MOST_OPERATIONS_CROSSED = 2 };

static void narrow_truth(struct function *function, LLVMValueRef condition, bool truth,
                         enum trust trust);
static void narrow_within(struct function *function, LLVMValueRef ir, struct range range);

/* The instruction behind a value, if it is worth a look and there is budget for one. */
static const struct value *look_into(struct function *function, LLVMValueRef ir) {
    const struct value *value = function_value(function, ir);
    if (!value || value->operation <= OP_PHI || function->budget == 0)
        return NULL;
    function->budget--;
    return value;
}

static LLVMValueRef operand_of(const struct value *value, unsigned index) {
    return LLVMGetOperand(value->ir, index);
}

static struct range bounds_known(const struct function *function, LLVMValueRef ir) {
    const struct value *value = function_value(function, ir);
    return value ? value->term.bounds : ir_constant(ir);
}

/* ---- Ranges, of values that are not poison -------------------------------------------------- */

typedef void narrowing(struct function *function, LLVMValueRef ir, struct range range);

static void narrow_either(struct function *function, narrowing *narrow, LLVMValueRef ir,
                          struct range first, struct range second) {
    struct range bounds = bounds_known(function, ir);
    if (range_is_empty(range_meet(first, bounds))) {
        narrow(function, ir, second);
    } else if (range_is_empty(range_meet(second, bounds))) {
        narrow(function, ir, first);
    } else {
        struct cases cases = cases_open(&function->out);
        case_always(&cases);
        narrow(function, ir, first);
        case_always(&cases);
        narrow(function, ir, second);
        cases_close(&cases);
    }
}

/* The value is congruent, modulo 2^width, to an integer in `range`. Its bounds span no more than
 * that modulus, so two copies of the range can meet them. */
static void narrow_congruent(struct function *function, narrowing *narrow, LLVMValueRef ir,
                             struct range range, unsigned width) {
    number modulus = modulus_of(width);
    struct range first = range_aligned(range, modulus, bounds_known(function, ir).min);
    narrow_either(function, narrow, ir, first, range_plus(first, modulus));
}

static void narrow_nonzero(struct function *function, LLVMValueRef ir) {
    narrow_either(function, narrow_within, ir, (struct range){-ENDLESS, -1},
                  (struct range){1, ENDLESS});
}

/* x + k, k + x, x - k or k - x lies in `range`. */
static void trace_sum(struct function *function, const struct value *sum, struct range range) {
    bool has_constant_first = range_is_one(bounds_known(function, operand_of(sum, 0)));
    struct range k = bounds_known(function, operand_of(sum, !has_constant_first));
    LLVMValueRef x = operand_of(sum, has_constant_first);
    if (!range_is_one(k))
        return;
    if (!(sum->flags & FLAG_NSW))
        range = range_meet(range, sum->term.bounds);
    if (sum->operation == OP_ADD)
        range = range_plus(range, -k.min);
    else
        range = range_plus(has_constant_first ? range_negated(range) : range, k.min);
    if (sum->flags & FLAG_NSW)
        narrow_within(function, x, range);
    else
        narrow_congruent(function, narrow_within, x, range, sum->term.width);
}

/* Says that x is a multiple of `modulus` plus the remainder, which a domain of residues can use. */
static void trace_remainder(struct function *function, const struct value *remainder,
                            number modulus) {
    struct emitter *out = &function->out;
    struct term rebuilt = term_within(out, WIDEST + 1, range_of_type(WIDEST + 1));
    emit_assign(out, rebuilt, EM_MUL, rebuilt, term_constant(out, modulus));
    emit_assign(out, rebuilt, EM_ADD, rebuilt, remainder->term);
    emit_assume(out, function_operand(function, remainder, 0), EM_EQ, rebuilt);
}

/* The k for which the value is congruent to its first operand, if that is a small constant. */
static number modulus_taken(const struct function *function, const struct value *value) {
    enum { LARGEST_USEFUL = 64 }; /* a domain has no more atoms */
    if (value->operation != OP_SREM && value->operation != OP_UREM && value->operation != OP_AND)
        return 0;
    struct term k = {.bounds = bounds_known(function, operand_of(value, 1))};
    number modulus = value->operation == OP_AND ? mask_modulus(k) : k.bounds.min;
    bool fits_wrapping = value->operation != OP_UREM || !(modulus & (modulus - 1));
    return term_is_constant(k) && modulus > 1 && modulus <= LARGEST_USEFUL && fits_wrapping
               ? modulus
               : 0;
}

static void trace_nonzero(struct function *function, const struct value *value) {
    enum operation operation = value->operation;
    bool keeps_zero = operation == OP_TRUNC || operation == OP_ABS ||
                      (operation >= OP_MUL && operation <= OP_AND);
    if (keeps_zero)
        narrow_nonzero(function, operand_of(value, 0));
    if (operation == OP_MUL || operation == OP_AND)
        narrow_nonzero(function, operand_of(value, 1));
}

/* Shifts that are `nuw` or `exact` would tell as much. But LLVM puts those flags on `2 >> n` just
 * because it is divided by, and to trust them would hide the very zero that is sought. */
static void trace_zero(struct function *function, const struct value *value) {
    enum operation operation = value->operation;
    bool is_lossless = value->flags & FLAG_NUW;
    bool adds_bits = operation == OP_OR || (operation == OP_ADD && is_lossless);
    if (adds_bits || operation == OP_ABS)
        narrow_within(function, operand_of(value, 0), range_of_one(0));
    if (adds_bits)
        narrow_within(function, operand_of(value, 1), range_of_one(0));
    if (operation == OP_MUL && is_lossless) {
        struct cases cases = cases_open(&function->out);
        for (unsigned i = 0; i < 2; i++) {
            case_always(&cases);
            narrow_within(function, operand_of(value, i), range_of_one(0));
        }
        cases_close(&cases);
    }
}

static void trace_select(struct function *function, const struct value *select,
                         struct range range) {
    struct cases cases = cases_open(&function->out);
    for (int truth = 0; truth < 2; truth++) {
        case_always(&cases);
        narrow_truth(function, operand_of(select, 0), truth, NOT_POISON);
        narrow_within(function, operand_of(select, truth ? 1 : 2), range);
    }
    cases_close(&cases);
}

/* False unless the value is a cast that loses nothing. A zero extension and such a truncation keep
 * the bits of the narrower type. */
static bool trace_cast(struct function *function, const struct value *cast, struct range range) {
    LLVMValueRef source = operand_of(cast, 0);
    if (cast->operation == OP_SAME) {
        narrow_within(function, source, range);
        return true;
    }
    if (cast->operation != OP_ZEXT && cast->operation != OP_TRUNC)
        return false;
    unsigned width = cast->operation == OP_ZEXT ? ir_width(source) : cast->term.width;
    struct range bounds = bounds_known(function, source);
    if (width > WIDEST || bounds.max - bounds.min >= modulus_of(width))
        return false;
    narrow_congruent(function, narrow_within, source, range_meet(range, cast->term.bounds), width);
    return true;
}

static void trace_operation(struct function *function, const struct value *value,
                            struct range range) {
    struct range possible = range_meet(range, value->term.bounds);
    if (value->operation == OP_SELECT)
        trace_select(function, value, range);
    else if (value->operation == OP_ADD || value->operation == OP_SUB)
        trace_sum(function, value, range);
    else if (modulus_taken(function, value))
        trace_remainder(function, value, modulus_taken(function, value));
    if (!range_has(possible, 0))
        trace_nonzero(function, value);
    else if (range_is_one(possible))
        trace_zero(function, value);
}

/* Narrows the operands of a value that lies in `range`. */
static void trace_within(struct function *function, LLVMValueRef ir, struct range range) {
    if (range_is_empty(range_meet(range, bounds_known(function, ir)))) {
        emit_stop(&function->out);
        return;
    }
    const struct value *value = look_into(function, ir);
    if (!value || term_is_constant(value->term) || trace_cast(function, value, range) ||
        function->operations_crossed == MOST_OPERATIONS_CROSSED)
        return;
    function->operations_crossed++;
    trace_operation(function, value, range);
    function->operations_crossed--;
}

static void narrow_within(struct function *function, LLVMValueRef ir, struct range range) {
    struct emitter *out = &function->out;
    struct range type = range_of_type(ir_width(ir));
    struct range possible = range_meet(range, bounds_known(function, ir));
    if (range_is_empty(possible)) {
        emit_stop(out);
        return;
    }
    if (ir_width(ir) == 1) {
        if (range_is_one(possible))
            narrow_truth(function, ir, possible.min, NOT_POISON);
        return;
    }
    struct term term = function_term(function, ir);
    if (range.min > type.min && fits_graph(range.min))
        emit_assume(out, term, EM_GE, term_constant(out, range.min));
    if (range.max < type.max && fits_graph(range.max))
        emit_assume(out, term, EM_LE, term_constant(out, range.max));
    trace_within(function, ir, range);
}

/* ---- Comparisons ---------------------------------------------------------------------------- */

static void trace_comparison(struct function *function, LLVMValueRef ir, struct relation relation,
                             number k) {
    unsigned width = ir_width(ir);
    em_comparison comparison = relation.comparison;
    struct range all = {-ENDLESS, ENDLESS};
    if (relation.is_unsigned) {
        all = (struct range){0, modulus_of(width) - 1};
        k += k < 0 ? modulus_of(width) : 0;
    }
    struct range below = {all.min, k - 1}, above = {k + 1, all.max};
    struct range allowed = {comparison & EM_LT ? all.min : k + !(comparison & EM_EQ),
                            comparison & EM_GT ? all.max : k - !(comparison & EM_EQ)};
    if (comparison == EM_NE)
        narrow_either(function, trace_within, ir, below, above);
    else if (relation.is_unsigned && !range_is_empty(allowed))
        narrow_congruent(function, trace_within, ir, allowed, width);
    else
        trace_within(function, ir, allowed);
}

/* Passes what is known of a zero extension on to its source, in a way that holds of poison too. */
static void trace_extension(struct function *function, LLVMValueRef ir) {
    const struct value *value = look_into(function, ir);
    if (!value || value->operation != OP_ZEXT || term_is_constant(value->term))
        return;
    struct emitter *out = &function->out;
    struct term source = function_operand(function, value, 0), zero = term_constant(out, 0);
    struct cases cases = cases_open(out);
    if (case_when(&cases, source, EM_GE, zero))
        emit_assume(out, source, EM_EQ, value->term);
    if (case_when(&cases, source, EM_LT, zero))
        emit_assume(out, value->term, EM_GT, zero);
    cases_close(&cases);
}

static void trace_side(struct function *function, LLVMValueRef ir, struct relation relation,
                       struct term other, enum trust trust) {
    const struct value *value = function_value(function, ir);
    if (!value || value->operation <= OP_PHI)
        return;
    if (trust == NOT_POISON && term_is_constant(other) && ir_width(ir) > 1 &&
        (ir_width(ir) <= WIDEST || !relation.is_unsigned))
        trace_comparison(function, ir, relation, other.bounds.min);
    else
        trace_extension(function, ir);
}

static void narrow_relation(struct function *function, LLVMValueRef a, struct relation relation,
                            LLVMValueRef b, enum trust trust) {
    struct term x = function_term(function, a), y = function_term(function, b);
    em_comparison c = relation.comparison;
    struct relation mirror = {(c & EM_EQ) | (c & EM_LT ? EM_GT : 0) | (c & EM_GT ? EM_LT : 0),
                              relation.is_unsigned};
    emit_relation(&function->out, x, relation, y);
    trace_side(function, a, relation, y, trust);
    trace_side(function, b, mirror, x, trust);
}

/* ---- Conditions ----------------------------------------------------------------------------- */

/* Each logical operation looks at its first operand, and then must find a truth in another. */
struct sequel {
    LLVMValueRef operand; /* null if the first operand has settled it */
    bool truth;           /* of that operand; without one, whether the outcome is the wanted one */
};

static struct sequel sequel_of(const struct value *logical, bool first, bool truth) {
    LLVMValueRef second = operand_of(logical, 1);
    if (logical->operation == OP_SELECT)
        return (struct sequel){first ? second : operand_of(logical, 2), truth};
    if (logical->operation == OP_XOR)
        return (struct sequel){second, first != truth};
    if (first == (logical->operation == OP_OR))
        return (struct sequel){NULL, first == truth};
    return (struct sequel){second, truth};
}

static void trace_logic(struct function *function, const struct value *logical, bool truth,
                        enum trust trust) {
    struct cases cases = cases_open(&function->out);
    for (int first = 0; first < 2; first++) {
        struct sequel sequel = sequel_of(logical, first, truth);
        if (sequel.operand && LLVMIsAConstantInt(sequel.operand))
            sequel = (struct sequel){NULL, sequel.truth == !LLVMIsNull(sequel.operand)};
        if (!sequel.operand && !sequel.truth)
            continue;
        case_always(&cases);
        narrow_truth(function, operand_of(logical, 0), first, trust);
        if (sequel.operand)
            narrow_truth(function, sequel.operand, sequel.truth, trust);
    }
    cases_close(&cases);
}

static void narrow_truth(struct function *function, LLVMValueRef condition, bool truth,
                         enum trust trust) {
    struct emitter *out = &function->out;
    const struct value *value = function_value(function, condition);
    if (!value || value->term.operand != EM_NONE)
        emit_assume(out, function_term(function, condition), truth ? EM_NE : EM_EQ,
                    term_constant(out, 0));
    value = look_into(function, condition);
    if (!value)
        return;
    if (value->operation == OP_COMPARE) {
        struct relation relation = ir_relation(condition);
        relation.comparison ^= truth ? 0 : EM_ALWAYS;
        narrow_relation(function, operand_of(value, 0), relation, operand_of(value, 1), trust);
    } else if (value_is_logical(value)) {
        trace_logic(function, value, truth, trust);
    } else if (value->operation == OP_SAME) {
        narrow_truth(function, operand_of(value, 0), truth, trust);
    } else if (trust == NOT_POISON) {
        trace_within(function, condition, range_of_one(-truth));
    }
}

void assume_truth(struct function *function, LLVMValueRef condition, bool truth, enum trust trust) {
    function->budget = BUDGET;
    narrow_truth(function, condition, truth, trust);
}

void assume_relation(struct function *function, LLVMValueRef a, struct relation relation,
                     LLVMValueRef b, enum trust trust) {
    function->budget = BUDGET;
    narrow_relation(function, a, relation, b, trust);
}

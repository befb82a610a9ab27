/* Operations that a graph has no operator for, split by the signs of their operands. */
#include "tools/llvm/function.h"

void emit_zero_extension(struct emitter *out, struct term result, struct term a) {
    struct term zero = term_constant(out, 0);
    struct cases cases = cases_open(out);
    if (case_when(&cases, a, EM_GE, zero))
        emit_copy(out, result, a);
    if (case_when(&cases, a, EM_LT, zero))
        emit_unsigned_reading(out, result, a);
    cases_close(&cases);
}

/* result := the low bits of a, below a power of two. */
static void emit_low_bits(struct emitter *out, struct term result, struct term a, number power) {
    struct term zero = term_constant(out, 0), modulus = term_constant(out, power);
    emit_assign(out, result, EM_REM, a, modulus);
    struct cases cases = cases_open(out);
    case_when(&cases, result, EM_GE, zero);
    case_when(&cases, result, EM_LT, zero);
    emit_assign(out, result, EM_ADD, result, modulus);
    emit_assume(out, result, EM_GT, zero);
    cases_close(&cases);
}

number mask_modulus(struct term mask) {
    number next = mask.bounds.min + 1;
    bool is_mask = term_is_constant(mask) && next > 1 && !(next & (next - 1));
    return is_mask && fits_graph(next) ? next : 0;
}

/* Clearing bits makes an integer smaller, as long as its sign stays. */
void emit_and(struct emitter *out, struct term result, struct term a, struct term b) {
    if (mask_modulus(a) || mask_modulus(b)) {
        emit_low_bits(out, result, mask_modulus(b) ? a : b, mask_modulus(mask_modulus(b) ? b : a));
        return;
    }
    struct term zero = term_constant(out, 0);
    struct cases cases = cases_open(out);
    if (case_of_signs(&cases, a, b, NONE_NEGATIVE)) {
        emit_assign(out, result, EM_RANGE, zero, a);
        emit_assume(out, result, EM_LE, b);
    }
    if (case_of_signs(&cases, a, b, A_NEGATIVE))
        emit_assign(out, result, EM_RANGE, zero, b);
    if (case_of_signs(&cases, a, b, B_NEGATIVE))
        emit_assign(out, result, EM_RANGE, zero, a);
    if (case_of_signs(&cases, a, b, BOTH_NEGATIVE)) { /* a & b is a + b - (a | b) */
        emit_assign(out, result, EM_ADD, a, b);
        emit_assign(out, result, EM_RANGE, result, a);
        emit_assume(out, result, EM_LE, b);
    }
    cases_close(&cases);
}

/* Setting bits makes an integer larger, as long as its sign stays. */
void emit_or(struct emitter *out, struct term result, struct term a, struct term b) {
    struct term ones = term_constant(out, -1);
    struct cases cases = cases_open(out);
    if (case_of_signs(&cases, a, b, NONE_NEGATIVE)) { /* a | b is a + b - (a & b) */
        emit_assign(out, result, EM_ADD, a, b);
        emit_assign(out, result, EM_RANGE, a, result);
        emit_assume(out, result, EM_GE, b);
    }
    if (case_of_signs(&cases, a, b, A_NEGATIVE))
        emit_assign(out, result, EM_RANGE, a, ones);
    if (case_of_signs(&cases, a, b, B_NEGATIVE))
        emit_assign(out, result, EM_RANGE, b, ones);
    if (case_of_signs(&cases, a, b, BOTH_NEGATIVE)) {
        emit_assign(out, result, EM_RANGE, a, ones);
        emit_assume(out, result, EM_GE, b);
    }
    cases_close(&cases);
}

/* The result is 0 for equal operands, and negative for operands of opposite signs. */
void emit_xor(struct emitter *out, struct term result, struct term a, struct term b) {
    if (term_is(a, -1) || term_is(b, -1)) {
        emit_assign(out, result, EM_SUB, term_constant(out, -1), term_is(b, -1) ? a : b);
        return;
    }
    struct cases cases = cases_open(out);
    if (case_when(&cases, a, EM_EQ, b))
        emit_copy(out, result, term_constant(out, 0));
    for (enum signs signs = NONE_NEGATIVE; signs <= BOTH_NEGATIVE; signs++) {
        if (!case_of_signs(&cases, a, b, signs))
            continue;
        emit_assume(out, a, EM_NE, b);
        if (signs == A_NEGATIVE || signs == B_NEGATIVE)
            emit_within(out, result, (struct range){least(result.bounds.min, -1), -1});
        else
            emit_within(out, result, (struct range){1, greatest(result.bounds.max, 1)});
    }
    cases_close(&cases);
}

/* `b` is not zero. A negative operand is at least half of 2^width, unsigned. */
void emit_unsigned_quotient(struct emitter *out, struct term result, struct term a, struct term b) {
    struct term one = term_constant(out, 1);
    struct cases cases = cases_open(out);
    if (case_of_signs(&cases, a, b, NONE_NEGATIVE))
        emit_assign(out, result, EM_DIV, a, b);
    if (case_of_signs(&cases, a, b, B_NEGATIVE))
        emit_copy(out, result, term_constant(out, 0));
    if (case_of_signs(&cases, a, b, BOTH_NEGATIVE)) /* 0 or 1, which an i1 reads as -1 */
        emit_within(out, result, a.width == 1 ? range_of_type(1) : (struct range){0, 1});
    if (case_of_signs(&cases, a, b, A_NEGATIVE)) {
        struct cases divisors = cases_open(out);
        number most = (modulus_of(a.width) - 1) / greatest(b.bounds.min, 2);
        if (case_when(&divisors, b, EM_EQ, one))
            emit_copy(out, result, a);
        if (case_when(&divisors, b, EM_GT, one))
            emit_within(out, result, (struct range){1, greatest(most, 1)});
        cases_close(&divisors);
    }
    cases_close(&cases);
}

void emit_unsigned_remainder(struct emitter *out, struct term result, struct term a,
                             struct term b) {
    struct cases cases = cases_open(out);
    if (case_of_signs(&cases, a, b, NONE_NEGATIVE))
        emit_assign(out, result, EM_REM, a, b);
    if (case_of_signs(&cases, a, b, B_NEGATIVE))
        emit_copy(out, result, a);
    if (case_of_signs(&cases, a, b, A_NEGATIVE)) {
        emit_unsigned_reading(out, result, a);
        emit_assign(out, result, EM_REM, result, b);
    }
    if (case_of_signs(&cases, a, b, BOTH_NEGATIVE)) { /* the quotient is 0 or 1 */
        struct cases orders = cases_open(out);
        if (case_when(&orders, a, EM_LT, b))
            emit_copy(out, result, a);
        if (case_when(&orders, a, EM_GE, b)) {
            emit_assign(out, result, EM_SUB, a, b);
            emit_assume(out, result, EM_GE, term_constant(out, 0));
        }
        cases_close(&orders);
    }
    cases_close(&cases);
}

/* `b` is positive. Rounding down, -1 / 2 is -1: for a negative a, it is (a + 1) / b - 1. */
void emit_floor_quotient(struct emitter *out, struct term result, struct term a, struct term b) {
    struct term zero = term_constant(out, 0), one = term_constant(out, 1);
    struct cases cases = cases_open(out);
    if (case_when(&cases, a, EM_GE, zero))
        emit_assign(out, result, EM_DIV, a, b);
    if (case_when(&cases, a, EM_LT, zero)) {
        emit_assign(out, result, EM_ADD, a, one);
        emit_assign(out, result, EM_DIV, result, b);
        emit_assign(out, result, EM_SUB, result, one);
    }
    cases_close(&cases);
}

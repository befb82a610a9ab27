#include "core/machine.h"

/* x op y for the five operators of unbounded integers; false if it needs more than 64 bits, and
 * then `result` has the low ones. A divisor is not 0. */
static bool compute_exactly(em_operator op, int64_t x, int64_t y, int64_t *result) {
    if (op == EM_ADD)
        return !__builtin_add_overflow(x, y, result);
    if (op == EM_SUB)
        return !__builtin_sub_overflow(x, y, result);
    if (op == EM_MUL)
        return !__builtin_mul_overflow(x, y, result);
    if (y == -1) /* which traps on the least integer */
        return !__builtin_sub_overflow(0, op == EM_DIV ? x : 0, result);
    *result = op == EM_DIV ? x / y : x % y;
    return true;
}

static uint64_t compute_bits(em_operator op, int bits, int64_t x, int64_t y) {
    uint64_t a = machine_unsigned(bits, (uint64_t)x), b = machine_unsigned(bits, (uint64_t)y);
    bool shifts_out = b >= (uint64_t)bits;
    switch (op) {
    case EM_UDIV:
        return a / b;
    case EM_UREM:
        return a % b;
    case EM_AND:
        return a & b;
    case EM_OR:
        return a | b;
    case EM_XOR:
        return a ^ b;
    case EM_SHL:
        return shifts_out ? 0 : a << b;
    case EM_LSHR:
        return shifts_out ? 0 : a >> b;
    case EM_ASHR:
        return (uint64_t)(x >> (shifts_out ? 63 : b));
    default:
        return a;
    }
}

static bool overflows(em_operator op, int bits, int64_t x, int64_t y) {
    int64_t exact;
    return (op != EM_DIV || y) && !(compute_exactly(op, x, y, &exact) && machine_fits(bits, exact));
}

enum evaluation machine_evaluate(const struct operation *operation, int64_t x, int64_t y,
                                 int64_t *result) {
    em_operator op = operation->op;
    int bits = operation->bits;
    if (bits && op != EM_TRUNC && !(machine_fits(bits, x) && machine_fits(bits, y)))
        return NO_RESULT;
    if (operator_divides(op) && !y)
        return NO_RESULT;
    if (op == EM_COPY) {
        *result = x;
    } else if (op == EM_TRUTH) {
        *result = comparison_holds(operation->comparison, x, y);
    } else if (op >= EM_ADD_OVERFLOWS) {
        *result = overflows(op - EM_ADD_OVERFLOWS + EM_ADD, bits, x, y);
    } else if (op == EM_ZEXT) {
        *result = (int64_t)machine_unsigned(bits, (uint64_t)x);
        return *result < 0 ? TOO_WIDE : EVALUATED;
    } else if (op >= EM_UDIV) {
        *result = machine_wrap(bits, compute_bits(op, bits, x, y));
    } else {
        bool fits = compute_exactly(op, x, y, result);
        if (bits)
            *result = machine_wrap(bits, (uint64_t)*result);
        else if (!fits)
            return TOO_WIDE;
    }
    return EVALUATED;
}

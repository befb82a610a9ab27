/* Machine arithmetic as a textbook has it, in 128 bits, to hold the library against. */
#ifndef TESTS_SUPPORT_ARITHMETIC_H
#define TESTS_SUPPORT_ARITHMETIC_H

#include "core/etamu.h"

#include <stdbool.h>

__extension__ typedef __int128 exact;

static inline exact as_unsigned(exact x, int bits) {
    exact circle = (exact)1 << bits;
    return (x % circle + circle) % circle;
}

static inline exact as_signed(exact x, int bits) {
    exact half = (exact)1 << (bits - 1);
    return as_unsigned(x + half, bits) - half;
}

/* `comparison` and `op` are public names, with their widths. */
static inline bool reference_holds(em_comparison comparison, exact x, exact y) {
    if (comparison & EM_UNSIGNED)
        x = as_unsigned(x, comparison >> 16), y = as_unsigned(y, comparison >> 16);
    return comparison & (x < y ? EM_LT : x > y ? EM_GT : EM_EQ);
}

static inline exact reference_shift(em_operator op, int bits, exact x, exact amount) {
    for (int i = 0; i < amount && i < bits; i++)
        x = op == EM_SHL    ? as_signed(2 * x, bits)
            : op == EM_LSHR ? as_unsigned(x, bits) / 2
                            : (x - (x & 1)) / 2;
    return x;
}

/* False if there is no result. It is not for EM_RANGE or EM_ANY. */
static inline bool reference_compute(em_operator name, exact x, exact y, exact *result) {
    int bits = name >> 16, op = name & 0xFFFF;
    exact a = bits ? as_unsigned(x, bits) : 0, b = bits ? as_unsigned(y, bits) : 0;
    if (op & EM_TRUTH) {
        *result = reference_holds(name, x, y);
        return true;
    }
    bool overflows = op >= EM_ADD_OVERFLOWS;
    op = overflows ? op - EM_ADD_OVERFLOWS + EM_ADD : op;
    *result = 0;
    if ((!y && (op == EM_DIV || op == EM_REM)) || (!b && (op == EM_UDIV || op == EM_UREM)))
        return overflows;
    exact whole = op == EM_ADD                    ? x + y
                  : op == EM_SUB                  ? x - y
                  : op == EM_MUL                  ? x * y
                  : op == EM_DIV                  ? x / y
                  : op == EM_REM                  ? x % y
                  : op == EM_UDIV                 ? a / b
                  : op == EM_UREM                 ? a % b
                  : op == EM_AND                  ? a & b
                  : op == EM_OR                   ? a | b
                  : op == EM_XOR                  ? a ^ b
                  : op >= EM_SHL && op <= EM_ASHR ? reference_shift(op, bits, x, b)
                                                  : x;
    exact wrapped = bits ? as_signed(whole, bits) : whole;
    *result = overflows ? wrapped != whole : op == EM_ZEXT ? a : wrapped;
    return true;
}

#endif

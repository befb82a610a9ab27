/* The concrete meaning of the operators, on integers that fit in 64 bits.
 *
 * A machine integer is held as its signed value: at 8 bits, 0xFF is -1. */
#ifndef CORE_MACHINE_H
#define CORE_MACHINE_H

#include "core/operation.h"

/* The bits of a word above a width. No width, which is 0, leaves none either. */
static inline int machine_spare_bits(int bits) {
    return (64 - bits) % 64U;
}

static inline int64_t machine_max(int bits) {
    return INT64_MAX >> machine_spare_bits(bits);
}

static inline int64_t machine_min(int bits) {
    return -machine_max(bits) - 1;
}

static inline bool machine_fits(int bits, int64_t x) {
    return x >= machine_min(bits) && x <= machine_max(bits);
}

/* The low bits of x, as an unsigned and as a signed number. */
static inline uint64_t machine_unsigned(int bits, uint64_t x) {
    return x & UINT64_MAX >> machine_spare_bits(bits);
}

static inline int64_t machine_wrap(int bits, uint64_t x) {
    return (int64_t)(x << machine_spare_bits(bits)) >> machine_spare_bits(bits);
}

/* A constant operand is taken by its low bits, if there is a width. */
static inline int64_t machine_literal(int bits, int64_t x) {
    return machine_wrap(bits, (uint64_t)x);
}

enum evaluation {
    EVALUATED,
    NO_RESULT, /* the run ends: a zero divisor, or an operand that does not fit the width */
    TOO_WIDE,  /* the result needs more than 64 bits */
};

/* x op y, by an operation's operator, width and, for EM_TRUTH, comparison. Pass 0 for a missing y.
 * It is not for EM_RANGE, EM_ANY or a user's table, which leave a choice. */
enum evaluation machine_evaluate(const struct operation *operation, int64_t x, int64_t y,
                                 int64_t *result);

#endif

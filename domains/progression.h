/* Arithmetic progressions: the one shape of set that derivation reasons about.
 *
 * An atom is one, a literal is one, and the image of an operator on two is a union of them.
 * Operands are within 64 of the 64-bit range and their steps are at most 64, so 128 bits hold any
 * product. */
#ifndef DOMAINS_PROGRESSION_H
#define DOMAINS_PROGRESSION_H

#include "core/context.h"

__extension__ typedef __int128 wide;

/* As a bound, with either sign: there is none. It exceeds every product of two operands. */
#define UNBOUNDED ((wide)3 << 125)

/* The integers from `min` to `max` that differ from `member` by a multiple of `step` > 0. A bound
 * that exists is a member too. The progression is empty if min > max. */
struct progression {
    wide min, max, step, member;
};

INLINE wide wide_min(wide a, wide b) {
    return a < b ? a : b;
}

INLINE wide wide_max(wide a, wide b) {
    return a > b ? a : b;
}

INLINE bool wide_fits(wide x) {
    return x == (int64_t)x;
}

/* For x >= 0 and divisor > 0. Dividing in 128 bits is a slow library call, and seldom needed. */
INLINE wide wide_quotient(wide x, wide divisor) {
    return LIKELY((x | divisor) >> 64 == 0) ? (uint64_t)x / (uint64_t)divisor : x / divisor;
}

/* From 0 to modulus - 1, whatever the sign of x. */
INLINE wide wide_residue(wide x, wide modulus) {
    if (modulus <= 2)
        return x & (modulus - 1);
    wide remainder =
        LIKELY(wide_fits(x) && wide_fits(modulus)) ? (int64_t)x % (int64_t)modulus : x % modulus;
    return remainder < 0 ? remainder + modulus : remainder;
}

INLINE wide wide_gcd(wide a, wide b) {
    while (b) {
        wide remainder = wide_residue(a, b);
        a = b;
        b = remainder;
    }
    return a;
}

INLINE struct progression progression_of(wide x) {
    return (struct progression){x, x, 1, x};
}

INLINE struct progression progression_range(wide min, wide max) {
    return (struct progression){min, max, 1, 0};
}

INLINE bool progression_is_empty(struct progression p) {
    return p.min > p.max;
}

INLINE bool progression_is_single(struct progression p) {
    return p.min == p.max;
}

INLINE bool progression_is_bounded(struct progression p) {
    return p.min != -UNBOUNDED && p.max != UNBOUNDED;
}

INLINE bool progression_has(struct progression p, wide x) {
    return p.min <= x && x <= p.max && wide_residue(x - p.member, p.step) == 0;
}

/* The members from `min` to `max`. */
INLINE struct progression progression_clip(struct progression p, wide min, wide max) {
    if (p.min < min)
        p.min = min + wide_residue(p.member - min, p.step);
    if (p.max > max)
        p.max = max - wide_residue(max - p.member, p.step);
    return p;
}

INLINE struct progression progression_negate(struct progression p) {
    return (struct progression){-p.max, -p.min, p.step, -p.member};
}

/* For a progression that is bounded. */
INLINE struct progression progression_plus(struct progression p, wide k) {
    return (struct progression){p.min + k, p.max + k, p.step, p.member + k};
}

/* factor * p + offset, for a factor other than 0. */
INLINE struct progression progression_affine(struct progression p, wide factor, wide offset) {
    if (factor < 0)
        p = progression_negate(p), factor = -factor;
    return (struct progression){p.min == -UNBOUNDED ? p.min : p.min * factor + offset,
                                p.max == UNBOUNDED ? p.max : p.max * factor + offset,
                                p.step * factor, p.member * factor + offset};
}

/* The orderings, as an em_comparison, in which members stand to c. */
INLINE em_comparison progression_orderings(struct progression p, wide c) {
    return (p.min < c ? EM_LT : 0) | (progression_has(p, c) ? EM_EQ : 0) | (p.max > c ? EM_GT : 0);
}

#endif

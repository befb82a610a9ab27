/* Ranges of integers, wide enough for the product of two 64-bit values. */
#ifndef TOOLS_LLVM_RANGE_H
#define TOOLS_LLVM_RANGE_H

#include <stdbool.h>
#include <stdint.h>

typedef __int128 number;

/* Stands for an open end. It stays far beyond 64 bits when a constant is added to it. */
#define ENDLESS ((number)1 << 100)

/* A type wider than this has open ends, and its constants may not fit in a graph. */
enum { WIDEST = 64 };

struct range {
    number min, max; /* empty if min > max */
};

static inline number least(number a, number b) {
    return a < b ? a : b;
}

static inline number greatest(number a, number b) {
    return a > b ? a : b;
}

static inline bool fits_graph(number x) {
    return x >= INT64_MIN && x <= INT64_MAX;
}

/* 2^width, for a width up to WIDEST. */
static inline number modulus_of(unsigned width) {
    return (number)1 << width;
}

static inline struct range range_of_one(number x) {
    return (struct range){x, x};
}

static inline struct range range_of_type(unsigned width) {
    if (width > WIDEST)
        return (struct range){-ENDLESS, ENDLESS};
    return (struct range){-modulus_of(width) / 2, modulus_of(width) / 2 - 1};
}

static inline bool range_is_empty(struct range a) {
    return a.min > a.max;
}

static inline bool range_is_one(struct range a) {
    return a.min == a.max;
}

static inline bool range_has(struct range a, number x) {
    return a.min <= x && x <= a.max;
}

static inline struct range range_meet(struct range a, struct range b) {
    return (struct range){greatest(a.min, b.min), least(a.max, b.max)};
}

static inline struct range range_join(struct range a, struct range b) {
    return (struct range){least(a.min, b.min), greatest(a.max, b.max)};
}

static inline struct range range_plus(struct range a, number x) {
    return (struct range){a.min + x, a.max + x};
}

static inline struct range range_negated(struct range a) {
    return (struct range){-a.max, -a.min};
}

/* Moves a range by a multiple of `modulus`, to the lowest place where it reaches `floor`. */
static inline struct range range_aligned(struct range a, number modulus, number floor) {
    number excess = ((a.max - floor) % modulus + modulus) % modulus;
    return range_plus(a, floor + excess - a.max);
}

#endif

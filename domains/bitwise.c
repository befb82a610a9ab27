/* The bounds are those of Warren, Hacker's Delight, section 4-3, without his loops. Among integers
 * of one sign the unsigned order is the signed one, so they serve for either sign. */
#include "domains/bitwise.h"

/* Up to so many pairs are tried one by one. */
enum { FEW_PAIRS = 64 };

struct interval {
    uint64_t min, max;
};

/* The highest bit and all below it: 0b0100101 gives 0b0111111. */
static uint64_t smear(uint64_t bits) {
    return bits ? UINT64_MAX >> __builtin_clzll(bits) : 0;
}

/* The bits after the prefix that all members share. Where `max` has a 1 among them, it can be
 * traded for 1s in all lower places without leaving the interval: in [1001, 1100], 1100 for 1011.
 */
static uint64_t free_bits(struct interval x) {
    return smear(x.min ^ x.max);
}

static struct interval complement(struct interval x) {
    return (struct interval){~x.max, ~x.min};
}

/* A 1 that both have is needed only once, so one of them trades it. */
static uint64_t greatest_or(struct interval x, struct interval y) {
    return x.max | y.max | smear(x.max & y.max & (free_bits(x) | free_bits(y)));
}

/* A 1 that only one has is of no use, so the highest of those is traded. */
static uint64_t greatest_and(struct interval x, struct interval y) {
    uint64_t of_x = x.max & ~y.max & free_bits(x), of_y = y.max & ~x.max & free_bits(y);
    uint64_t lower = smear(of_x | of_y) >> 1;
    return (x.max & y.max) | (lower & (of_x > of_y ? y.max : x.max));
}

static struct interval bounds_of_and(struct interval x, struct interval y) {
    return (struct interval){~greatest_or(complement(x), complement(y)), greatest_and(x, y)};
}

static struct interval bounds_of(em_operator op, struct interval x, struct interval y) {
    if (op == EM_AND)
        return bounds_of_and(x, y);
    if (op == EM_OR)
        return complement(bounds_of_and(complement(x), complement(y)));
    struct interval only_x = bounds_of_and(x, complement(y));
    struct interval only_y = bounds_of_and(complement(x), y);
    return (struct interval){
        only_x.min | only_y.min,
        greatest_or((struct interval){0, only_x.max}, (struct interval){0, only_y.max})};
}

static int64_t compute(em_operator op, wide x, wide y) {
    return (int64_t)(op == EM_AND ? x & y : op == EM_OR ? x | y : x ^ y);
}

/* The bits that can differ between members: with a step of 12, all but the lowest two. */
static uint64_t varying_bits(struct progression x) {
    uint64_t step = (uint64_t)x.step;
    return progression_is_single(x) ? 0 : -(step & -step);
}

static struct progression hull(em_operator op, struct progression x, struct progression y) {
    struct interval bounds = bounds_of(op, (struct interval){(uint64_t)x.min, (uint64_t)x.max},
                                       (struct interval){(uint64_t)y.min, (uint64_t)y.max});
    uint64_t of_x = varying_bits(x), of_y = varying_bits(y), varying = of_x | of_y;
    if (op != EM_XOR) { /* a fixed 0 decides `and`, and a fixed 1 `or` */
        uint64_t flip = op == EM_AND ? 0 : UINT64_MAX;
        varying &= (of_x | ((uint64_t)x.min ^ flip)) & (of_y | ((uint64_t)y.min ^ flip));
    }
    int64_t member = compute(op, x.min, y.min);
    struct progression class = {-UNBOUNDED, UNBOUNDED, varying & -varying, member};
    return varying ? progression_clip(class, (int64_t)bounds.min, (int64_t)bounds.max)
                   : progression_of(member);
}

static wide few_members(struct progression x) {
    return x.max - x.min < FEW_PAIRS * x.step ? wide_quotient(x.max - x.min, x.step) + 1
                                              : FEW_PAIRS + 1;
}

/* `x & 7` is a remainder, `x ^ -1` a difference, and `x | 0` a copy. Those keep residues. */
static bool emit_as_arithmetic(struct sink *sink, em_operator op, struct progression x, wide k) {
    const struct progression literal = progression_of(k), modulus = progression_of(k + 1);
    if (k == (op == EM_AND ? -1 : 0)) {
        image_emit(sink, EM_COPY, &x, &x);
    } else if (op == EM_XOR && k == -1) {
        image_emit(sink, EM_SUB, &literal, &x);
    } else if (op == EM_AND && k >= 0 && !(k & (k + 1))) {
        x = progression_plus(x, x.min < 0 ? (wide)1 << 64 : 0);
        image_emit(sink, EM_REM, &x, &modulus);
    } else {
        return false;
    }
    return true;
}

void bitwise_emit(struct sink *sink, em_operator op, struct progression x, struct progression y) {
    if ((progression_is_single(y) && emit_as_arithmetic(sink, op, x, y.min)) ||
        (progression_is_single(x) && emit_as_arithmetic(sink, op, y, x.min)))
        return;
    em_value possible = sink_measure(sink, hull(op, x, y));
    if (few_members(x) * few_members(y) > FEW_PAIRS || !(possible & (possible - 1)))
        sink->found |= possible;
    for (wide a = x.min; a <= x.max && possible & ~sink->found; a += x.step)
        for (wide b = y.min; b <= y.max; b += y.step)
            sink->found |= sink_measure(sink, progression_of(compute(op, a, b)));
}

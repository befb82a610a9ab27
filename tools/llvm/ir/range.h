/* What is known of a value that comes from outside a function's own code: an argument, the result
 * of a call, an entry of a table.
 *
 * An integer is taken by its signed reading, so 255 in an i8 is -1. The exception is an i1, which
 * is 0 or 1. A pointer is an i1: whether it is not null. */
#ifndef TOOLS_LLVM_IR_RANGE_H
#define TOOLS_LLVM_IR_RANGE_H

#include <stdbool.h>
#include <stdint.h>

/* The library's widest machine integer. The whole range of a wider type stands for any integer. */
enum { WIDEST = 64 };

struct range {
    int64_t min, max;
    bool skips_zero; /* only where min < 0 < max */
};

#define RANGE_EMPTY ((struct range){INT64_MAX, INT64_MIN, false})

static inline bool range_is_empty(struct range a) {
    return a.min > a.max;
}

static inline bool range_has(struct range a, int64_t x) {
    return a.min <= x && x <= a.max && (x || !a.skips_zero);
}

static inline bool range_equals(struct range a, struct range b) {
    return a.min == b.min && a.max == b.max && a.skips_zero == b.skips_zero;
}

static inline struct range range_make(int64_t min, int64_t max, bool can_be_zero) {
    min += min == 0 && !can_be_zero;
    max -= max == 0 && !can_be_zero;
    return min > max ? RANGE_EMPTY : (struct range){min, max, !can_be_zero && min < 0 && max > 0};
}

static inline struct range range_of_one(int64_t x) {
    return (struct range){x, x, false};
}

static inline struct range range_of_type(unsigned width) {
    int64_t max = width <= 1 ? 1 : width >= WIDEST ? INT64_MAX : INT64_MAX >> (WIDEST - width);
    return (struct range){width <= 1 ? 0 : -max - 1, max, false};
}

static inline bool range_is_whole(struct range a, unsigned width) {
    return range_equals(a, range_of_type(width));
}

static inline struct range range_join(struct range a, struct range b) {
    return range_make(a.min < b.min ? a.min : b.min, a.max > b.max ? a.max : b.max,
                      range_has(a, 0) || range_has(b, 0));
}

static inline struct range range_meet(struct range a, struct range b) {
    return range_make(a.min > b.min ? a.min : b.min, a.max < b.max ? a.max : b.max,
                      range_has(a, 0) && range_has(b, 0));
}

#endif

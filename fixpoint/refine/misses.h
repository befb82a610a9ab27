/* The ways that a run did not go, and how near it came to each: the "branch distance" of
 * search-based testing. A branch is an instruction with a condition, and has two ways. */
#ifndef FIXPOINT_REFINE_MISSES_H
#define FIXPOINT_REFINE_MISSES_H

#include "core/graph.h"

/* The earliest and the latest draw that a value was computed from, or zeros. */
struct sources {
    uint32_t first, last;
};

static inline struct sources sources_join(struct sources a, struct sources b) {
    /* Less 1, a missing source is the greatest. */
    return (struct sources){a.first - 1 < b.first - 1 ? a.first : b.first,
                            a.last > b.last ? a.last : b.last};
}

/* For a way that leads to no instruction. */
enum { LEADS_NOWHERE = 0, LEADS_TO_FAILURE = INT32_MAX };

struct miss {
    int64_t gap;       /* what x - y had too much at best, as 5 for `7 < 3`; never 0 or INT64_MIN */
    int64_t first_gap; /* the same, when the run first came by */
    uint32_t way;      /* twice the instruction, plus 1 if its condition would have had to hold */
    uint32_t leads_to;
    struct sources sources;
    uint32_t last_tested, draws; /* of the run, at best */
    uint32_t first_step, best_step;
};

/* A sparse set (Briggs and Torczon, 1993), which is emptied in no time. */
struct misses {
    ARRAY(struct miss) list;
    uint32_t *places; /* by way */
};

static inline struct miss *misses_find(const struct misses *misses, uint32_t way) {
    uint32_t place = misses->places[way];
    return place < misses->list.count && misses->list.at[place].way == way ? &misses->list.at[place]
                                                                           : NULL;
}

/* Whether the run took a way too, at another time. */
static inline bool misses_took(const struct misses *misses, uint32_t way) {
    return misses_find(misses, way ^ 1);
}

static inline uint64_t magnitude_of(int64_t x) {
    return x < 0 ? -(uint64_t)x : (uint64_t)x;
}

/* The gap of a comparison that does not hold. */
static inline int64_t comparison_gap(em_comparison comparison, int bits, int64_t x, int64_t y) {
    bool is_above = comparison_holds((comparison & EM_UNSIGNED) | EM_GT, x, y);
    uint64_t size = is_above ? (uint64_t)x - (uint64_t)y : (uint64_t)y - (uint64_t)x;
    if (comparison & EM_UNSIGNED)
        size &= UINT64_MAX >> (64 - bits);
    int64_t gap = size < INT64_MAX ? (int64_t)size + !(comparison & EM_EQ) : INT64_MAX;
    return is_above || (x == y && !(comparison & EM_GT)) ? gap : -gap;
}

#endif

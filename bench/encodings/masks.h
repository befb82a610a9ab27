/* What encodings share if a single value is the engine's mask, however they store it. The file
 * that includes this first defines BITS. It gets most of what walker.h asks for. */
#ifndef BENCH_ENCODINGS_MASKS_H
#define BENCH_ENCODINGS_MASKS_H

#include "bench/encodings/encoding.h"
#include "bench/encodings/signs.h"

typedef unsigned value;
/* Arrays are also read a byte at a time. */
typedef uint64_t __attribute__((may_alias)) word;

static inline value from_mask(unsigned mask) {
    return mask;
}

static inline unsigned to_mask(value mask) {
    return mask;
}

static inline value abstract(int64_t x) {
    return 1U << ((x >= 0) + (x > 0));
}

static inline value compute(em_operator op, value a, value b) {
    return signs.operators[op][b][a];
}

static inline value narrow(em_comparison comparison, value a, value b) {
    return signs.filters[comparison][b][a];
}

/* The lattice does not care where one value ends and the next begins. */
static inline bool join(void *into, const void *from, size_t count) {
    word *old = into, added = 0;
    const word *new = from;
    for (size_t i = 0; i < count / 64 * BITS; i++) {
        added |= new[i] & ~old[i];
        old[i] |= new[i];
    }
    return added;
}

static inline bool below(const void *a, const void *b, size_t count) {
    word excess = 0;
    for (size_t i = 0; i < count / 64 * BITS; i++)
        excess |= ((const word *)a)[i] & ~((const word *)b)[i];
    return !excess;
}

/* The rules of signs as logic, on as many values as a word has bits: bit i of `neg` says that
 * value i can be negative. */
struct slices {
    word neg, zer, pos;
};

static inline struct slices slices_add(struct slices a, struct slices b) {
    word some_a = a.neg | a.zer | a.pos, some_b = b.neg | b.zer | b.pos;
    return (struct slices){(a.neg & some_b) | (some_a & b.neg),
                           (a.zer & b.zer) | (a.neg & b.pos) | (a.pos & b.neg),
                           (a.pos & some_b) | (some_a & b.pos)};
}

static inline struct slices slices_multiply(struct slices a, struct slices b) {
    word some_a = a.neg | a.zer | a.pos, some_b = b.neg | b.zer | b.pos;
    return (struct slices){(a.neg & b.pos) | (a.pos & b.neg), (a.zer & some_b) | (some_a & b.zer),
                           (a.neg & b.neg) | (a.pos & b.pos)};
}

#endif

/* What encodings share if a single value is a mask of atoms, however they store it. */
#ifndef BENCH_ENCODINGS_MASKS_H
#define BENCH_ENCODINGS_MASKS_H

#include "bench/encodings/encoding.h"

typedef em_value value;
/* Arrays are also read in smaller pieces. */
typedef uint64_t __attribute__((may_alias)) word;

/* A whole number of words. */
static size_t size_of(size_t count);

static inline size_t whole_words(size_t bits) {
    return (bits + 63) / 64 * sizeof(word);
}

static inline value from_mask(em_value mask) {
    return mask;
}

static inline em_value to_mask(value mask) {
    return mask;
}

static inline bool is_bottom(value mask) {
    return !mask;
}

/* The lattice does not care where one value ends and the next begins. */
static inline bool join(void *into, const void *from, size_t count) {
    word *old = into, added = 0;
    const word *new = from;
    for (size_t i = 0, words = size_of(count) / sizeof(word); i < words; i++) {
        added |= new[i] & ~old[i];
        old[i] |= new[i];
    }
    return added;
}

static inline bool below(const void *a, const void *b, size_t count) {
    word excess = 0;
    for (size_t i = 0, words = size_of(count) / sizeof(word); i < words; i++)
        excess |= ((const word *)a)[i] & ~((const word *)b)[i];
    return !excess;
}

#endif

/* The storage of encodings that give each mask a word, and differ in their tables. */
#ifndef BENCH_ENCODINGS_WORDS_H
#define BENCH_ENCODINGS_WORDS_H

#include "bench/encodings/masks.h"

static size_t size_of(size_t count) {
    return count * sizeof(word);
}

static inline value get(const void *values, size_t i) {
    return ((const word *)values)[i];
}

static inline void set(void *values, size_t i, value mask) {
    ((word *)values)[i] = mask;
}

#endif

/* The portable kernels, which define what the others must do. */
#include "simd/chunks.h"
#include "simd/packed.h"

#include <string.h>

enum { WORD = sizeof(uint64_t) };

static uint64_t load(const void *bytes, size_t at) {
    return eight_bytes((const char *)bytes + at);
}

static void store(void *bytes, size_t at, uint64_t word) {
    memcpy((uint8_t *)bytes + at, &word, WORD);
}

static bool join(void *into, const void *from, size_t size) {
    uint64_t added = 0;
    size_t i = 0;
    for (; i + WORD <= size; i += WORD) {
        added |= load(from, i) & ~load(into, i);
        store(into, i, load(into, i) | load(from, i));
    }
    for (uint8_t *bytes = into; i < size; i++) {
        added |= ((const uint8_t *)from)[i] & ~bytes[i];
        bytes[i] |= ((const uint8_t *)from)[i];
    }
    return added != 0;
}

static void meet(void *into, const void *from, size_t size) {
    size_t i = 0;
    for (; i + WORD <= size; i += WORD)
        store(into, i, load(into, i) & load(from, i));
    for (uint8_t *bytes = into; i < size; i++)
        bytes[i] &= ((const uint8_t *)from)[i];
}

static bool below(const void *a, const void *b, size_t size) {
    uint64_t excess = 0;
    size_t i = 0;
    for (; i + WORD <= size; i += WORD)
        excess |= load(a, i) & ~load(b, i);
    for (; i < size; i++)
        excess |= ((const uint8_t *)a)[i] & ~((const uint8_t *)b)[i];
    return excess == 0;
}

static uint64_t lift(const uint64_t *rows, uint64_t mask) {
    uint64_t joined = 0;
    for (; mask; mask &= mask - 1)
        joined |= rows[__builtin_ctzll(mask)];
    return joined;
}

static uint64_t lift_pairs(const uint64_t *rows, size_t atoms, uint64_t a, uint64_t b) {
    uint64_t joined = 0;
    for (; b; b &= b - 1)
        joined |= lift(rows + __builtin_ctzll(b) * atoms, a);
    return joined;
}

static void eta(const struct grid *grid, const int64_t *integers, void *values, size_t width,
                size_t count) {
    for (size_t i = 0; i < count; i++)
        packed_set(values, width, i, grid_eta(grid, integers[i]));
}

static uint64_t alpha(const struct grid *grid, const int64_t *integers, size_t count) {
    uint64_t joined = 0;
    for (size_t i = 0; i < count; i++)
        joined |= grid_eta(grid, integers[i]);
    return joined;
}

static void combine(const uint8_t *table, int atoms, const uint8_t *a, const uint8_t *b,
                    uint8_t *results, size_t count) {
    int all = (1 << atoms) - 1;
    for (size_t i = 0; i < count; i++)
        results[i] = table[(b[i] & all) << atoms | (a[i] & all)];
}

static inline struct classes classify(const char *block) {
    struct classes is = {0};
    for (int i = 0; i < SPLIT_BLOCK; i++) {
        uint8_t byte = (uint8_t)block[i];
        bool letter = (uint8_t)((byte | 0x20) - 'a') < 26, digit = (uint8_t)(byte - '0') < 10;
        is.blank |= (uint64_t)(block[i] == BLANK_BY_LOW_BITS[byte & 15]) << i;
        is.single |= (uint64_t)(block[i] == SINGLE_BY_LOW_BITS[byte & 15]) << i;
        is.word |= (uint64_t)(letter | digit | (byte == '_') | (byte >= 0x80)) << i;
    }
    return is;
}

static size_t split(const char *text, size_t blocks, struct chunks *chunks) {
    return split_with(classify, list_bits, text, blocks, chunks);
}

size_t look_up_scalar(const struct stretch *stretch, struct dictionary dictionary,
                      struct tokens tokens, uint16_t *misses) {
    return (size_t)(look_up_from(stretch, 0, dictionary, tokens, misses) - misses);
}

const struct kernels KERNELS_SCALAR = {
    .name = "scalar",
    .join = join,
    .meet = meet,
    .below = below,
    .lift = lift,
    .lift_pairs = lift_pairs,
    .eta = eta,
    .alpha = alpha,
    .combine = combine,
    .split = split,
    .look_up = look_up_scalar,
};

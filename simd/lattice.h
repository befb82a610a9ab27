/* The lattice kernels of every vector instruction set, written once in the compiler's vector types.
 *
 * The file that includes this defines VECTOR, its size in bytes, and NARROWER, the kernels that
 * take what is left after the last whole vector, before; and `any` and `lift` after. */
#ifndef SIMD_LATTICE_H
#define SIMD_LATTICE_H

#include "simd/kernels.h"

#include <string.h>

typedef uint64_t bit_lanes __attribute__((vector_size(VECTOR)));

/* Whether some bit is set. */
static inline bool any(bit_lanes bits);
static uint64_t lift(const uint64_t *rows, uint64_t mask);

static inline bit_lanes load_bits(const void *bytes, size_t at) {
    bit_lanes bits;
    memcpy(&bits, (const char *)bytes + at, VECTOR);
    return bits;
}

static inline void store_bits(void *bytes, size_t at, bit_lanes bits) {
    memcpy((char *)bytes + at, &bits, VECTOR);
}

static bool join(void *into, const void *from, size_t size) {
    bit_lanes added = {0};
    size_t i = 0;
#pragma GCC unroll 4
    for (; i < size / VECTOR * VECTOR; i += VECTOR) {
        bit_lanes old = load_bits(into, i), new = load_bits(from, i);
        added |= new & ~old;
        store_bits(into, i, old | new);
    }
    bool changed = any(added);
    if (i < size)
        changed |= NARROWER.join((char *)into + i, (const char *)from + i, size - i);
    return changed;
}

static void meet(void *into, const void *from, size_t size) {
    size_t i = 0;
    for (; i + VECTOR <= size; i += VECTOR)
        store_bits(into, i, load_bits(into, i) & load_bits(from, i));
    NARROWER.meet((char *)into + i, (const char *)from + i, size - i);
}

static bool below(const void *a, const void *b, size_t size) {
    bit_lanes excess = {0};
    size_t i = 0;
    for (; i + VECTOR <= size; i += VECTOR)
        excess |= load_bits(a, i) & ~load_bits(b, i);
    return !any(excess) && NARROWER.below((const char *)a + i, (const char *)b + i, size - i);
}

/* Joins the rows without masks, 8 columns at a time where `a` has a bit, and masks only the join.
 */
static uint64_t lift_pairs(const uint64_t *rows, size_t atoms, uint64_t a, uint64_t b) {
    enum { COLUMNS = 8, VECTORS = COLUMNS * sizeof *rows / VECTOR };
    uint64_t columns[64];
    for (uint64_t left = a; left;) {
        size_t x = (size_t)__builtin_ctzll(left);
        x = x < atoms - COLUMNS ? x : atoms - COLUMNS;
        left &= ~(UINT64_C(0xFF) << x);
        bit_lanes joined[VECTORS] = {0};
        for (uint64_t ys = b; ys; ys &= ys - 1) {
            const uint64_t *row = rows + x + __builtin_ctzll(ys) * atoms;
#pragma GCC unroll 4
            for (size_t i = 0; i < VECTORS; i++)
                joined[i] |= load_bits(row, i * VECTOR);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < VECTORS; i++)
            store_bits(columns + x, i * VECTOR, joined[i]);
    }
    return lift(columns, a);
}

#endif

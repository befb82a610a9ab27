/* The lattice kernels of every vector instruction set, written once in the compiler's vector types.
 *
 * The file that includes this defines VECTOR, its size in bytes, and NARROWER, the kernels that
 * take what is left after the last whole vector, before; and `any` after. */
#ifndef SIMD_LATTICE_H
#define SIMD_LATTICE_H

#include "simd/kernels.h"

#include <string.h>

typedef uint64_t bit_lanes __attribute__((vector_size(VECTOR)));

/* Whether some bit is set. */
static inline bool any(bit_lanes bits);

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
    for (; i + VECTOR <= size; i += VECTOR) {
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

#endif

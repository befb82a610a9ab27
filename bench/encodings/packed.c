/* Masks with no gap between them: the smallest state. A value can straddle two words. With 5 atoms,
 * value 12 is bits 60 to 63 of word 0, and bit 0 of word 1. */
#include "bench/encodings/masks.h"
#include "bench/encodings/tables.h"

static size_t size_of(size_t count) {
    return whole_words(count * lattice.atoms);
}

static inline value get(const void *values, size_t i) {
    size_t bit = i * lattice.atoms, shift = bit % 64;
    const word *at = (const word *)values + bit / 64;
    value mask = at[0] >> shift;
    if (shift + lattice.atoms > 64)
        mask |= at[1] << (64 - shift);
    return mask & ~(value)0 >> (64 - lattice.atoms);
}

static inline void set(void *values, size_t i, value mask) {
    size_t bit = i * lattice.atoms, shift = bit % 64;
    word *at = (word *)values + bit / 64, change = get(values, i) ^ mask;
    at[0] ^= change << shift;
    if (shift + lattice.atoms > 64)
        at[1] ^= change >> (64 - shift);
}

static void *table_make(struct rows rows) {
    return rows_copy(rows);
}

static value apply(void *table, value a, value b) {
    return rows_lift(table, a, b);
}

#include "bench/encodings/solver.h"
ENCODING(.name = "packed")

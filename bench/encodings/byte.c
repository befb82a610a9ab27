/* A mask in each byte, and one lookup for each operation, as in the engine's solvers. */
#include "bench/encodings/masks.h"
#include "bench/encodings/tables.h"

static size_t size_of(size_t count) {
    return whole_words(count * 8);
}

static value get(const void *values, size_t i) {
    return ((const uint8_t *)values)[i];
}

static void set(void *values, size_t i, value mask) {
    ((uint8_t *)values)[i] = (uint8_t)mask;
}

static void *table_make(struct rows rows) {
    return rows_spell_out(rows);
}

static value apply(void *table, value a, value b) {
    return spelled_out(table, a, b);
}

#include "bench/encodings/solver.h"
ENCODING(.name = "byte", .most_atoms = 8)

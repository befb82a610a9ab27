/* Sixteen masks in a word, four bits apart. Arithmetic on arrays is logic on whole words. */
#include "bench/encodings/masks.h"
#include "bench/encodings/tables.h"

static size_t size_of(size_t count) {
    return whole_words(count * 4);
}

static value get(const void *values, size_t i) {
    return ((const word *)values)[i / 16] >> i % 16 * 4 & 15;
}

static void set(void *values, size_t i, value mask) {
    ((word *)values)[i / 16] ^= (get(values, i) ^ mask) << i % 16 * 4;
}

static void *table_make(struct rows rows) {
    return rows_spell_out(rows);
}

static value apply(void *table, value a, value b) {
    return spelled_out(table, a, b);
}

/* A 1 in each nibble where a has atom x and b atom y, times their row: 0x101 * 6 is 0x606. */
static void calculate(const struct calculation *f, const void *a, const void *b, void *results,
                      size_t count) {
    const word LOWEST = 0x1111111111111111, *left = a, *right = b;
    word *out = memset(results, 0, size_of(count));
    for (unsigned n = lattice.atoms, y = 0; y < n; y++)
        for (unsigned x = 0; x < n; x++) {
            em_value row = f->rows.at[y * n + x];
            for (size_t i = 0; i < count / 16; i++)
                out[i] |= (left[i] >> x & right[i] >> y & LOWEST) * row;
        }
}

#include "bench/encodings/solver.h"
ENCODING(.name = "nibble", .most_atoms = 4, .calculate = calculate)

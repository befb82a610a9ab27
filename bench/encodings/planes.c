/* Bit-sliced: 64 values in a word for each atom. Arithmetic on arrays is pure logic, but a single
 * value has to be gathered from all those words. */
#include "bench/encodings/masks.h"
#include "bench/encodings/tables.h"

static size_t size_of(size_t count) {
    return whole_words(count) * lattice.atoms;
}

static inline value get(const void *values, size_t i) {
    const word *planes = (const word *)values + i / 64 * lattice.atoms;
    value mask = 0;
    for (unsigned atom = lattice.atoms; atom--;)
        mask = mask << 1 | (planes[atom] >> i % 64 & 1);
    return mask;
}

static inline void set(void *values, size_t i, value mask) {
    word *planes = (word *)values + i / 64 * lattice.atoms;
    for (value change = get(values, i) ^ mask; change; change &= change - 1)
        planes[__builtin_ctzll(change)] ^= (word)1 << i % 64;
}

static void *table_make(struct rows rows) {
    return rows_copy(rows);
}

static value apply(void *table, value a, value b) {
    return rows_lift(table, a, b);
}

/* Each bit of each row is a term. For +, one is result.neg |= a.neg & b.zer. */
static void calculate(const struct calculation *f, const void *a, const void *b, void *results,
                      size_t count) {
    size_t n = lattice.atoms, words = size_of(count) / sizeof(word);
    memset(results, 0, size_of(count));
    for (size_t y = 0; y < n; y++)
        for (size_t x = 0; x < n; x++)
            for (em_value row = f->rows.at[y * n + x]; row; row &= row - 1) {
                word *plane = (word *)results + __builtin_ctzll(row);
                for (size_t i = 0; i < words; i += n)
                    plane[i] |= ((const word *)a)[i + x] & ((const word *)b)[i + y];
            }
}

#include "bench/encodings/solver.h"
ENCODING(.name = "planes", .calculate = calculate)

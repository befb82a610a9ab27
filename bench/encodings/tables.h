/* The two plain forms of a table, for encodings to choose from. */
#ifndef BENCH_ENCODINGS_TABLES_H
#define BENCH_ENCODINGS_TABLES_H

#include "bench/encodings/encoding.h"

#include <string.h>

/* By atoms: the rows as they are, and a lookup for each pair of atoms in the operands. */
static inline size_t rows_size(struct rows rows) {
    return (size_t)rows.lines * lattice.atoms * sizeof *rows.at;
}

static inline void *rows_copy(struct rows rows) {
    return memcpy(table_allocate(rows_size(rows)), rows.at, rows_size(rows));
}

static inline em_value rows_lift(const em_value *rows, em_value a, em_value b) {
    em_value result = 0;
    for (; b && result != lattice.top; b &= b - 1) {
        const em_value *line = rows + (size_t)__builtin_ctzll(b) * lattice.atoms;
        for (em_value rest = a; rest; rest &= rest - 1)
            result |= line[__builtin_ctzll(rest)];
    }
    return result;
}

/* By values: the entry for masks a and b of up to 8 atoms is at b << atoms | a. Each is the join
 * of two with fewer atoms: 0b110 is 0b100 and 0b010. */
static inline uint8_t *rows_spell_out(struct rows rows) {
    unsigned n = lattice.atoms;
    uint8_t *entries = table_allocate((size_t)1 << rows.lines << n);
    for (unsigned b = 1; b < 1U << rows.lines; b++)
        for (unsigned a = 1; a < 1U << n; a++) {
            unsigned low_a = a & -a, low_b = b & -b;
            entries[b << n | a] =
                b != low_b   ? entries[low_b << n | a] | entries[(b ^ low_b) << n | a]
                : a != low_a ? entries[b << n | low_a] | entries[b << n | (a ^ low_a)]
                             : (uint8_t)rows.at[__builtin_ctz(b) * n + __builtin_ctz(a)];
        }
    return entries;
}

static inline em_value spelled_out(const uint8_t *entries, em_value a, em_value b) {
    return entries[b << lattice.atoms | a];
}

#endif

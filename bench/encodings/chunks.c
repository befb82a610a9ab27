/* As `word`, but a lookup takes 8 atoms of the first operand at once: the method of the Four
 * Russians. For an atom of b, the mask 0x0305 costs entry 0x05 of chunk 0 and 0x03 of chunk 1. */
#include "bench/encodings/words.h"

typedef em_value chunk[256];

static size_t chunks_in_a_line(void) {
    return (lattice.atoms + 7) / 8;
}

static void *table_make(struct rows rows) {
    size_t count = chunks_in_a_line();
    chunk *chunks = table_allocate(rows.lines * count * sizeof *chunks);
    for (size_t y = 0; y < rows.lines; y++)
        for (size_t x = 0; x < lattice.atoms; x++) {
            em_value *entries = chunks[y * count + x / 8];
            for (unsigned bit = 1U << x % 8, lower = 0; lower < bit; lower++)
                entries[bit | lower] = entries[lower] | rows.at[y * lattice.atoms + x];
        }
    return chunks;
}

static inline value apply(void *table, value a, value b) {
    value result = 0;
    for (; b && result != lattice.top; b &= b - 1) {
        chunk *next = (chunk *)table + __builtin_ctzll(b) * chunks_in_a_line();
        for (value rest = a; rest; rest >>= 8)
            result |= (*next++)[rest & 255];
    }
    return result;
}

#include "bench/encodings/solver.h"
ENCODING(.name = "chunks")

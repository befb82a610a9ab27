/* Mask kernels. Each instruction set gives the same bits as scalar.c, at any length and alignment.
 *
 * A value is a mask, so the lattice kernels see an environment as bytes, whatever its values'
 * width. */
#ifndef SIMD_KERNELS_H
#define SIMD_KERNELS_H

#include "simd/dictionary.h"
#include "simd/grid.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `split` takes up to SPLIT_BYTES at a time, in whole blocks. */
enum { SPLIT_BLOCK = 64, SPLIT_BYTES = 4096 };

/* The chunks of a text, as simd/chunks.h defines them. Each array has a block to spare, so that it
 * can be written and read in whole words. */
struct chunks {
    uint16_t starts[SPLIT_BYTES + SPLIT_BLOCK];
    uint64_t breaks[SPLIT_BYTES / SPLIT_BLOCK + 1]; /* a bit for each byte that continues none */
};

/* The chunks that were split from `text + base`, but for the last, which can be cut short. Eight
 * bytes can be read from the start of each. */
struct stretch {
    const char *text;
    uint32_t base, count;
    struct chunks chunks;
};

struct kernels {
    const char *name;
    /* into |= from; says whether that changed it. */
    bool (*join)(void *into, const void *from, size_t size);
    /* into &= from */
    void (*meet)(void *into, const void *from, size_t size);
    /* a ⊑ b */
    bool (*below)(const void *a, const void *b, size_t size);
    /* The join of rows[i] for each bit i of the mask. It reads no other row. */
    uint64_t (*lift)(const uint64_t *rows, uint64_t mask);
    /* The join of rows[y * atoms + x] for each bit x of `a` and y of `b`, with at least 8 atoms. It
     * reads nothing for any other y. */
    uint64_t (*lift_pairs)(const uint64_t *rows, size_t atoms, uint64_t a, uint64_t b);
    /* η of each integer, into values of `width` bytes: 1, 2, 4 or 8. And the join of them all. */
    void (*eta)(const struct grid *grid, const int64_t *integers, void *values, size_t width,
                size_t count);
    uint64_t (*alpha)(const struct grid *grid, const int64_t *integers, size_t count);
    /* results[i] = table[b[i] << atoms | a[i]], for a table that distributes over joins, of up to 8
     * atoms. Higher bits of an operand are ignored. `results` can be `a` or `b`. */
    void (*combine)(const uint8_t *table, int atoms, const uint8_t *a, const uint8_t *b,
                    uint8_t *results, size_t count);
    /* Finds the chunks of a text, and returns how many there are. */
    size_t (*split)(const char *text, size_t blocks, struct chunks *chunks);
    /* Makes a token of each chunk and of the entry at the home of its key. It lists the chunks for
     * which that has another key, can write 8 past them, and returns how many there are. */
    size_t (*look_up)(const struct stretch *stretch, struct dictionary dictionary,
                      struct tokens tokens, uint16_t *misses);
};

extern const struct kernels KERNELS_SCALAR, KERNELS_AVX2, KERNELS_AVX512, KERNELS_NEON;

/* The kernels of that name, or for "auto" the best; null if this processor cannot run them. */
const struct kernels *kernels_find(const char *name);
bool kernels_name_is_known(const char *name);

#endif

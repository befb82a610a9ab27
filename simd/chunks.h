/* The part of `split` that all instruction sets share.
 *
 * A byte is a blank (space, tab, CR, LF), a word byte (letter, digit, `_`, not ASCII), a single
 * (one of `( ) , ; }`) or a sign (the rest). A chunk is a single, or a longest stretch of word
 * bytes or of signs. Nearly every token of a program is one chunk:
 *
 *   text     x1 := (y+2);
 *   starts   1..1..111111
 *   ends     ..1..1.111111 */
#ifndef SIMD_CHUNKS_H
#define SIMD_CHUNKS_H

#include "simd/kernels.h"

/* No two blanks share their low four bits, nor do two singles. So a byte is one of them when it
 * equals the entry that its low bits select: one shuffle and one comparison. */
static const char BLANK_BY_LOW_BITS[16] = {' ', [9] = '\t', [10] = '\n', [13] = '\r'};
static const char SINGLE_BY_LOW_BITS[16] = {1, [8] = '(', [9] = ')', [11] = ';', [12] = ',', '}'};

/* Bit i stands for byte i of a block. */
struct classes {
    uint64_t blank, word, single;
};

typedef struct classes classifier(const char *block);
/* Writes base + i for each bit i, and returns the end of what it wrote. */
typedef uint32_t *bit_lister(uint32_t *out, uint64_t bits, uint32_t base);

static inline uint32_t *list_bits(uint32_t *out, uint64_t bits, uint32_t base) {
    for (; bits; bits &= bits - 1)
        *out++ = base + (uint32_t)__builtin_ctzll(bits);
    return out;
}

static inline __attribute__((always_inline)) size_t split_with(classifier *classify,
                                                               bit_lister *list, const char *text,
                                                               size_t blocks, uint32_t *starts,
                                                               uint32_t *ends) {
    uint32_t *next_end = ends;
    uint64_t last_word = 0, last_sign = 0, last_solid = 0;
    for (uint32_t base = 0; base < blocks * SPLIT_BLOCK; base += SPLIT_BLOCK) {
        struct classes is = classify(text + base);
        uint64_t solid = ~is.blank, sign = solid & ~is.word & ~is.single;
        uint64_t continues =
            (is.word & (is.word << 1 | last_word)) | (sign & (sign << 1 | last_sign));
        starts = list(starts, solid & ~continues, base);
        next_end = list(next_end, (solid << 1 | last_solid) & ~continues, base);
        last_word = is.word >> 63;
        last_sign = sign >> 63;
        last_solid = solid >> 63;
    }
    return (size_t)(next_end - ends);
}

#endif

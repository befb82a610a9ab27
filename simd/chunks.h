/* The part of `split` that all instruction sets share.
 *
 * A byte is a blank (space, tab, CR, LF), a word byte (letter, digit, `_`, not ASCII), a single
 * (one of `( ) , ; }`, or NUL) or a sign (the rest). A chunk is a single, or a longest stretch of
 * word bytes or of signs. Nearly every token of a program is one chunk:
 *
 *   text     x1 := (y+2);
 *   starts   1..1..111111
 *   breaks   1.11.1111111 */
#ifndef SIMD_CHUNKS_H
#define SIMD_CHUNKS_H

#include "simd/kernels.h"

/* No two blanks share their low four bits, nor do two singles. So a byte is one of them when it
 * equals the entry that its low bits select: one shuffle and one comparison. */
static const char BLANK_BY_LOW_BITS[16] = {' ', [9] = '\t', [10] = '\n', [13] = '\r'};
static const char SINGLE_BY_LOW_BITS[16] = {0, [8] = '(', [9] = ')', [11] = ';', [12] = ',', '}'};

/* Bit i stands for byte i of a block. */
struct classes {
    uint64_t blank, word, single;
};

typedef struct classes classifier(const char *block);
/* Writes base + i for each bit i, and returns the end of those. It can write a block's worth. */
typedef uint16_t *bit_lister(uint16_t *out, uint64_t bits, uint32_t base);
/* Writes 0xFF for each set bit, and 0x7F for each clear one. */
typedef void bit_spreader(uint8_t *out, uint64_t bits);

static inline uint16_t *list_bits(uint16_t *out, uint64_t bits, uint32_t base) {
    for (; bits; bits &= bits - 1)
        *out++ = (uint16_t)(base + (uint32_t)__builtin_ctzll(bits));
    return out;
}

static inline __attribute__((always_inline)) size_t
split_with(classifier *classify, bit_lister *list, bit_spreader *spread, const char *text,
           size_t blocks, struct chunks *chunks) {
    uint16_t *next = chunks->starts;
    uint64_t last_word = 0, last_sign = 0;
    for (size_t block = 0; block < blocks; block++) {
        size_t base = block * SPLIT_BLOCK;
        struct classes is = classify(text + base);
        uint64_t solid = ~is.blank, sign = solid & ~is.word & ~is.single;
        uint64_t continues =
            (is.word & (is.word << 1 | last_word)) | (sign & (sign << 1 | last_sign));
        next = list(next, solid & ~continues, (uint32_t)base);
        spread(chunks->marks + base, continues);
        chunks->breaks[block] = ~continues;
        last_word = is.word >> 63;
        last_sign = sign >> 63;
    }
    spread(chunks->marks + blocks * SPLIT_BLOCK, 0);
    chunks->breaks[blocks] = UINT64_MAX;
    return (size_t)(next - chunks->starts);
}

#endif

/* The parts of `split` and `look_up` that all instruction sets share.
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

#include <string.h>

/* No two blanks share their low four bits, nor do two singles. So a byte is one of them when it
 * equals the entry that its low bits select: one shuffle and one comparison. */
static const char BLANK_BY_LOW_BITS[16] = {' ', [9] = '\t', [10] = '\n', [13] = '\r'};
static const char SINGLE_BY_LOW_BITS[16] = {0, [8] = '(', [9] = ')', [11] = ';', [12] = ',', '}'};

/* Bit i stands for byte i of a block. */
struct classes {
    uint64_t blank, word, single;
};

typedef struct classes classifier(const char *block);
/* Writes the place of each set bit, and returns the end of those. It can write a block's worth
 * more. */
typedef uint16_t *bit_lister(uint16_t *out, const uint64_t *bits, size_t blocks);

static inline uint16_t *list_bits(uint16_t *out, const uint64_t *bits, size_t blocks) {
    for (size_t block = 0; block < blocks; block++)
        for (uint64_t left = bits[block]; left; left &= left - 1)
            *out++ = (uint16_t)(block * SPLIT_BLOCK + (size_t)__builtin_ctzll(left));
    return out;
}

static inline __attribute__((always_inline)) size_t split_with(classifier *classify,
                                                               bit_lister *list, const char *text,
                                                               size_t blocks,
                                                               struct chunks *chunks) {
    uint64_t starts[SPLIT_BYTES / SPLIT_BLOCK] = {0}, last_word = 0, last_sign = 0;
    for (size_t block = 0; block < blocks; block++) {
        struct classes is = classify(text + block * SPLIT_BLOCK);
        uint64_t solid = ~is.blank, sign = solid & ~is.word & ~is.single;
        uint64_t continues =
            (is.word & (is.word << 1 | last_word)) | (sign & (sign << 1 | last_sign));
        starts[block] = solid & ~continues;
        chunks->breaks[block] = ~continues;
        last_word = is.word >> 63;
        last_sign = sign >> 63;
    }
    chunks->breaks[blocks] = UINT64_MAX;
    return (size_t)(list(chunks->starts, starts, blocks) - chunks->starts);
}

static inline uint64_t eight_bytes(const void *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* The size of a chunk, if that is less than VAST_CHUNK. */
enum { VAST_CHUNK = 57 };

static inline uint32_t chunk_size(const struct chunks *chunks, size_t chunk) {
    uint32_t second = chunks->starts[chunk] + 1U;
    uint64_t breaks = eight_bytes((const char *)chunks->breaks + second / 8) >> second % 8;
    return (uint32_t)__builtin_ctzll(breaks | 1ULL << (VAST_CHUNK - 1)) + 1;
}

/* `look_up` from a chunk on, one at a time and with no branch. Returns the end of the misses. */
static inline uint16_t *look_up_from(const struct stretch *stretch, size_t chunk,
                                     struct dictionary dictionary, struct tokens tokens,
                                     uint16_t *miss) {
    const char *text = stretch->text;
    for (uint32_t base = stretch->base, count = stretch->count; chunk < count; chunk++) {
        uint32_t offset = base + stretch->chunks.starts[chunk],
                 size = chunk_size(&stretch->chunks, chunk);
        uint64_t key = eight_bytes(text + offset) & UINT64_MAX >> (size < 8 ? 64 - 8 * size : 0);
        struct dictionary_entry entry = dictionary.entries[dictionary_home(dictionary, key)];
        tokens.kinds[chunk] = entry.kind;
        tokens.values[chunk] = entry.value;
        tokens.offsets[chunk] = offset;
        *miss = (uint16_t)chunk;
        miss += entry.key != key;
    }
    return miss;
}

/* Wider vectors gain nothing where each lane is a load of its own, so two sets share each. */
size_t look_up_scalar(const struct stretch *stretch, struct dictionary dictionary,
                      struct tokens tokens, uint16_t *misses);
size_t look_up_avx2(const struct stretch *stretch, struct dictionary dictionary,
                    struct tokens tokens, uint16_t *misses);

#endif

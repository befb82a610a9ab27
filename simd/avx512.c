/* AVX-512 kernels, from F, BW and DQ only, which every processor with AVX-512 for bytes has. */
#include "simd/chunks.h"

#include <immintrin.h>

enum { VECTOR = sizeof(__m512i) };
#define NARROWER KERNELS_AVX2
#include "simd/batch.h"
#include "simd/lattice.h"

static inline bool any(bit_lanes bits) {
    return _mm512_test_epi64_mask((__m512i)bits, (__m512i)bits) != 0;
}

/* Always eight loads: that is cheaper than one branch missed. */
static uint64_t lift(const uint64_t *rows, uint64_t mask) {
    __m512i joined = _mm512_setzero_si512();
#pragma GCC unroll 8
    for (int i = 0; i < 64; i += 8)
        joined |= _mm512_maskz_loadu_epi64((__mmask8)(mask >> i), rows + i);
    return _mm512_reduce_or_epi64(joined);
}

static inline byte_lanes shuffle(const uint8_t table[16], byte_lanes index) {
    __m512i repeated = _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)table));
    return (byte_lanes)_mm512_shuffle_epi8(repeated, (__m512i)index);
}

static inline word_lanes gather(const void *table, word_lanes index) {
    return (word_lanes)_mm512_i64gather_epi64((__m512i)index, table, sizeof(uint64_t));
}

static inline word_lanes multiply(word_lanes lanes, uint32_t factor) {
    return (word_lanes)_mm512_mul_epu32((__m512i)lanes, _mm512_set1_epi32((int)factor));
}

static uint64_t in_set(__m512i bytes, const char by_low_bits[16]) {
    __m512i table = _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)by_low_bits));
    return _mm512_cmpeq_epi8_mask(bytes, _mm512_shuffle_epi8(table, bytes));
}

static uint64_t in_range(__m512i bytes, char first, char last) {
    return _mm512_cmple_epu8_mask(_mm512_sub_epi8(bytes, _mm512_set1_epi8(first)),
                                  _mm512_set1_epi8((char)(last - first)));
}

static inline struct classes classify(const char *block) {
    __m512i bytes = _mm512_loadu_si512(block);
    return (struct classes){
        .blank = in_set(bytes, BLANK_BY_LOW_BITS),
        .single = in_set(bytes, SINGLE_BY_LOW_BITS),
        .word = in_range(bytes | _mm512_set1_epi8(0x20), 'a', 'z') | in_range(bytes, '0', '9') |
                _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('_')) | _mm512_movepi8_mask(bytes),
    };
}

static inline uint16_t *list(uint16_t *out, const uint64_t *bits, size_t blocks) {
    __m512i offsets = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
#pragma GCC unroll 4
    for (size_t quarter = 0; quarter < 4 * blocks; quarter++) {
        uint16_t lanes;
        memcpy(&lanes, (const char *)bits + quarter * sizeof lanes, sizeof lanes);
        __m512i packed = _mm512_mask_compress_epi32(offsets, lanes, offsets);
        _mm256_storeu_si256((void *)out, _mm512_cvtepi32_epi16(packed));
        out += _mm_popcnt_u32(lanes);
        offsets = _mm512_add_epi32(offsets, _mm512_set1_epi32(16));
    }
    return out;
}

static size_t split(const char *text, size_t blocks, struct chunks *chunks) {
    return split_with(classify, list, text, blocks, chunks);
}

const struct kernels KERNELS_AVX512 = {
    .name = "avx512",
    .join = join,
    .meet = meet,
    .below = below,
    .lift = lift,
    .lift_pairs = lift_pairs,
    .eta = eta,
    .alpha = alpha,
    .combine = combine,
    .split = split,
    .look_up = look_up_avx2,
};

/* AVX2 kernels. */
#include "simd/chunks.h"

#include <immintrin.h>

enum { VECTOR = sizeof(__m256i) };
#define NARROWER KERNELS_SCALAR
#include "simd/batch.h"
#include "simd/lattice.h"

static __m256i load(const void *bytes, size_t at) {
    return _mm256_loadu_si256((const void *)((const char *)bytes + at));
}

static inline bool any(bit_lanes bits) {
    return !_mm256_testz_si256((__m256i)bits, (__m256i)bits);
}

/* Four rows at a time, from the first that is wanted. A masked load looks at the top bit of each
 * lane, where the shifts put bits 0 to 3: 0101 loads lanes 0 and 2. It loads doubles, as early Zen
 * is slow at integers. */
static uint64_t lift(const uint64_t *rows, uint64_t mask) {
    if (!mask)
        return 0;
    unsigned first = (unsigned)__builtin_ctzll(mask) / 4 * 4;
    __m256i joined = _mm256_setzero_si256(), to_top = _mm256_set_epi64x(60, 61, 62, 63);
    __m256i lanes = _mm256_set1_epi64x((int64_t)(mask >>= first));
    for (rows += first; mask; mask >>= 4, rows += 4, lanes = _mm256_srli_epi64(lanes, 4))
        joined |= (__m256i)_mm256_maskload_pd((const void *)rows, _mm256_sllv_epi64(lanes, to_top));
    __m128i half = _mm256_castsi256_si128(joined) | _mm256_extracti128_si256(joined, 1);
    return half[0] | half[1];
}

static inline byte_lanes shuffle(const uint8_t table[16], byte_lanes index) {
    __m256i twice = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table));
    return (byte_lanes)_mm256_shuffle_epi8(twice, (__m256i)index);
}

static inline word_lanes gather(const void *table, word_lanes index) {
    return (word_lanes)_mm256_i64gather_epi64(table, (__m256i)index, sizeof(uint64_t));
}

static inline word_lanes multiply(word_lanes lanes, uint32_t factor) {
    return (word_lanes)_mm256_mul_epu32((__m256i)lanes, _mm256_set1_epi32((int)factor));
}

static __m256i in_set(__m256i bytes, const char by_low_bits[16]) {
    __m256i table = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)by_low_bits));
    return _mm256_cmpeq_epi8(bytes, _mm256_shuffle_epi8(table, bytes));
}

/* Moves the range to the top of the signed bytes, where one comparison finds it. */
static __m256i in_range(__m256i bytes, char first, char last) {
    return _mm256_cmpgt_epi8(_mm256_add_epi8(bytes, _mm256_set1_epi8((char)(127 - last))),
                             _mm256_set1_epi8((char)(126 - last + first)));
}

static uint64_t top_bits(__m256i bytes) {
    return (uint32_t)_mm256_movemask_epi8(bytes);
}

static inline struct classes classify(const char *block) {
    struct classes is = {0};
#pragma GCC unroll 2
    for (size_t i = 0; i < SPLIT_BLOCK; i += VECTOR) {
        __m256i bytes = load(block, i);
        __m256i word = in_range(bytes | _mm256_set1_epi8(0x20), 'a', 'z') |
                       in_range(bytes, '0', '9') | _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('_'));
        is.blank |= top_bits(in_set(bytes, BLANK_BY_LOW_BITS)) << i;
        is.single |= top_bits(in_set(bytes, SINGLE_BY_LOW_BITS)) << i;
        is.word |= top_bits(word | bytes) << i;
    }
    return is;
}

/* For each byte, the places of its set bits, a byte each: 0b100110 has 01 02 05 00 00 00 00 00. */
#define PLACE(x, i) (((x) >> (i)&1) * (uint64_t)(i) << 8 * __builtin_popcount((x) % (1 << (i))))
#define PLACES_1(x)                                                                                \
    PLACE(x, 1) | PLACE(x, 2) | PLACE(x, 3) | PLACE(x, 4) | PLACE(x, 5) | PLACE(x, 6) | PLACE(x, 7)
#define PLACES_4(x) PLACES_1(x), PLACES_1((x) + 1), PLACES_1((x) + 2), PLACES_1((x) + 3)
#define PLACES_16(x) PLACES_4(x), PLACES_4((x) + 4), PLACES_4((x) + 8), PLACES_4((x) + 12)
#define PLACES_64(x) PLACES_16(x), PLACES_16((x) + 16), PLACES_16((x) + 32), PLACES_16((x) + 48)
static const uint64_t PLACES[256] = {PLACES_64(0), PLACES_64(64), PLACES_64(128), PLACES_64(192)};

static inline uint16_t *list(uint16_t *out, uint64_t bits, uint32_t base) {
    __m128i offsets = _mm_set1_epi16((short)base);
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++, bits >>= 8) {
        __m128i places = _mm_cvtepu8_epi16(_mm_loadl_epi64((const void *)&PLACES[bits & 0xFF]));
        _mm_storeu_si128((void *)out, _mm_add_epi16(places, offsets));
        out += _mm_popcnt_u64(bits & 0xFF);
        offsets = _mm_add_epi16(offsets, _mm_set1_epi16(8));
    }
    return out;
}

/* Lane i gets byte i / 8 of the bits, and keeps bit i mod 8 of that. */
static inline void spread(uint8_t *out, uint64_t bits) {
    const int64_t ones = 0x0101010101010101;
    __m256i bytes = _mm256_setr_epi64x(0, ones, 2 * ones, 3 * ones);
    __m256i own = _mm256_set1_epi64x((int64_t)0x8040201008040201);
    for (size_t i = 0; i < SPLIT_BLOCK; i += VECTOR) {
        __m256i kept = _mm256_shuffle_epi8(_mm256_set1_epi32((int)(bits >> i)), bytes) & own;
        _mm256_storeu_si256((void *)(out + i),
                            _mm256_cmpeq_epi8(kept, own) | _mm256_set1_epi8(0x7F));
    }
}

static size_t split(const char *text, size_t blocks, struct chunks *chunks) {
    return split_with(classify, list, spread, text, blocks, chunks);
}

const struct kernels KERNELS_AVX2 = {
    .name = "avx2",
    .join = join,
    .meet = meet,
    .below = below,
    .lift = lift,
    .lift_pairs = lift_pairs,
    .eta = eta,
    .alpha = alpha,
    .combine = combine,
    .split = split,
};

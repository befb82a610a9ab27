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

static inline uint16_t *list_byte(uint16_t *out, uint64_t byte, __m128i bases) {
    __m128i places = _mm_cvtepu8_epi16(_mm_loadl_epi64((const void *)&PLACES[byte]));
    _mm_storeu_si128((void *)out, _mm_add_epi16(places, bases));
    return out + _mm_popcnt_u64(byte);
}

static inline uint16_t *list(uint16_t *out, const uint64_t *bits, size_t blocks) {
    __m128i bases = {0};
#pragma GCC unroll 8
    for (size_t i = 0; i < blocks * sizeof *bits; i++) {
        out = list_byte(out, ((const uint8_t *)bits)[i], bases);
        bases = _mm_add_epi16(bases, _mm_set1_epi16(8));
    }
    return out;
}

static size_t split(const char *text, size_t blocks, struct chunks *chunks) {
    return split_with(classify, list, text, blocks, chunks);
}

/* `look_up` takes eight chunks at a time, and loads lane by lane: on many processors a gather is
 * slower. Shuffles stay within the halves of a vector, so one vector has the keys of the chunks
 * 0 1 4 5, and another those of 2 3 6 7. Merged half by half, they are in order again. */

static inline __m256i widen(const uint16_t *starts) {
    return _mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)starts));
}

static inline __m128i two_words(const char *text, const uint16_t *starts) {
    __m128i first = _mm_loadl_epi64((const void *)(text + starts[0]));
    return _mm_insert_epi64(first, (int64_t)eight_bytes(text + starts[1]), 1);
}

/* Only blanks lie between two chunks, so a key is what precedes the next chunk, without blanks:
 *
 *   text   v  1  2     :  =     x     32 bits from one start to the next
 *   cut    v  1  2     00 00 00 00
 *   key    v  1  2  00 00 00 00 00 */
static inline __m256i four_keys(const char *text, const uint16_t *starts, __m256i bits_to_next) {
    __m256i words = _mm256_set_m128i(two_words(text, starts + 4), two_words(text, starts));
    __m256i beyond = _mm256_sllv_epi64(_mm256_set1_epi8(-1), bits_to_next);
    return _mm256_andnot_si256(beyond | in_set(words, BLANK_BY_LOW_BITS), words);
}

enum { GROUP = 8 };

struct group {
    __m256i keys[2];
    uint32_t homes[GROUP]; /* in words, as an address can be scaled by 8 but not by 16 */
};

/* The entries of the chunks i and i + 4. */
static inline __m256i two_entries(const struct dictionary_entry *entries, const uint32_t *homes,
                                  size_t i) {
    const uint64_t *words = &entries->key;
    return _mm256_loadu2_m128i((const void *)(words + homes[i + 4]),
                               (const void *)(words + homes[i]));
}

/* Of each 64-bit lane of the two vectors, the low or the high half. */
#define HALVES(a, b, half)                                                                         \
    (__m256i) _mm256_shuffle_ps((__m256)(a), (__m256)(b), 0x88 + 0x55 * (half))

static inline void find_keys(struct group *group, const char *text, const uint16_t *starts,
                             uint32_t shift) {
    __m256i bits = _mm256_slli_epi32(_mm256_sub_epi32(widen(starts + 1), widen(starts)), 3);
    __m256i low = four_keys(text, starts, _mm256_unpacklo_epi32(bits, (__m256i){0})),
            high = four_keys(text, starts + 2, _mm256_unpackhi_epi32(bits, (__m256i){0}));
    __m256i factors = _mm256_set1_epi64x((int64_t)((uint64_t)HASH_HIGH << 32 | HASH_LOW));
    __m256i hashes =
        _mm256_hadd_epi32(_mm256_mullo_epi32(low, factors), _mm256_mullo_epi32(high, factors));
    __m256i homes = _mm256_srlv_epi32(hashes, _mm256_set1_epi32((int)shift));
    group->keys[0] = low;
    group->keys[1] = high;
    _mm256_storeu_si256((void *)group->homes, _mm256_add_epi32(homes, homes));
}

/* Returns a bit for each chunk that is missed. */
static inline unsigned read_entries(const struct group *group,
                                    const struct dictionary_entry *entries, uint8_t *kinds,
                                    uint32_t *values) {
    __m256i matches[2], tokens[2];
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; i++) {
        __m256i even = two_entries(entries, group->homes, 2 * i),
                odd = two_entries(entries, group->homes, 2 * i + 1);
        matches[i] = _mm256_cmpeq_epi64(_mm256_unpacklo_epi64(even, odd), group->keys[i]);
        tokens[i] = _mm256_unpackhi_epi64(even, odd);
    }
    _mm256_storeu_si256((void *)values, HALVES(tokens[0], tokens[1], 0));
    __m256i low_bytes =
        _mm256_shuffle_epi8(HALVES(tokens[0], tokens[1], 1), _mm256_set1_epi32(0x0C080400));
    _mm_storel_epi64((void *)kinds, _mm_unpacklo_epi32(_mm256_castsi256_si128(low_bytes),
                                                       _mm256_extracti128_si256(low_bytes, 1)));
    return (unsigned)_mm256_movemask_ps((__m256)HALVES(matches[0], matches[1], 0)) ^ 0xFF;
}

/* Keys are found for many groups first, so that no load waits for the hash that it needs. */
size_t look_up_avx2(const struct stretch *stretch, struct dictionary dictionary,
                    struct tokens tokens, uint16_t *misses) {
    enum { AHEAD = 32 };
    const char *text = stretch->text + stretch->base;
    const uint16_t *starts = stretch->chunks.starts;
    __m256i base = _mm256_set1_epi32((int)stretch->base);
    __m128i firsts = {0};
    uint16_t *miss = misses;
    size_t chunk = 0;
    for (size_t left = stretch->count / GROUP, count; left; left -= count) {
        struct group groups[AHEAD];
        count = left < AHEAD ? left : AHEAD;
        for (size_t i = 0, at = chunk; i < count; i++, at += GROUP) {
            find_keys(&groups[i], text, starts + at, dictionary.shift);
            _mm256_storeu_si256((void *)(tokens.offsets + at),
                                _mm256_add_epi32(widen(starts + at), base));
        }
        for (size_t i = 0; i < count; i++, chunk += GROUP) {
            unsigned missed = read_entries(&groups[i], dictionary.entries, tokens.kinds + chunk,
                                           tokens.values + chunk);
            miss = list_byte(miss, missed, firsts);
            firsts = _mm_add_epi16(firsts, _mm_set1_epi16(GROUP));
        }
    }
    return (size_t)(look_up_from(stretch, chunk, dictionary, tokens, miss) - misses);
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
    .look_up = look_up_avx2,
};

/* NEON kernels, for AArch64. */
#include "simd/chunks.h"

#include <arm_neon.h>

enum { VECTOR = sizeof(uint8x16_t) };
#define NARROWER KERNELS_SCALAR
#include "simd/batch.h"
#include "simd/lattice.h"

static uint8x16_t load(const void *bytes, size_t at) {
    return vld1q_u8((const uint8_t *)bytes + at);
}

static inline bool any(bit_lanes bits) {
    return vmaxvq_u8((uint8x16_t)bits) != 0;
}

/* There are no masked loads, so only two neighbouring rows that are both wanted share one. */
static uint64_t lift(const uint64_t *rows, uint64_t mask) {
    uint64_t pairs = mask & mask >> 1 & 0x5555555555555555, singles = mask & ~(pairs * 3);
    uint64x2_t joined = vdupq_n_u64(0);
    for (; pairs; pairs &= pairs - 1)
        joined |= vld1q_u64(rows + __builtin_ctzll(pairs));
    return joined[0] | joined[1] | KERNELS_SCALAR.lift(rows, singles);
}

static inline byte_lanes shuffle(const uint8_t table[16], byte_lanes index) {
    return vqtbl1q_u8(vld1q_u8(table), index);
}

static inline word_lanes gather(const void *table, word_lanes index) {
    return (word_lanes){((const uint64_t *)table)[index[0]], ((const uint64_t *)table)[index[1]]};
}

static inline word_lanes multiply(word_lanes lanes, uint32_t factor) {
    return vmull_n_u32(vmovn_u64(lanes), factor);
}

static uint8x16_t in_set(uint8x16_t bytes, const char by_low_bits[16]) {
    return vceqq_u8(bytes, vqtbl1q_u8(load(by_low_bits, 0), bytes & vdupq_n_u8(15)));
}

static uint8x16_t in_range(uint8x16_t bytes, uint8_t first, uint8_t last) {
    return vcleq_u8(bytes - vdupq_n_u8(first), vdupq_n_u8(last - first));
}

/* One bit for each lane of all ones: lane i weighs 2^(i mod 8), and each half is summed. */
static uint64_t lane_bits(uint8x16_t lanes) {
    lanes &= vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
    return vaddv_u8(vget_low_u8(lanes)) | (uint64_t)vaddv_u8(vget_high_u8(lanes)) << 8;
}

static inline struct classes classify(const char *block) {
    struct classes is = {0};
    for (size_t i = 0; i < SPLIT_BLOCK; i += VECTOR) {
        uint8x16_t bytes = load(block, i);
        uint8x16_t word = in_range(bytes | vdupq_n_u8(0x20), 'a', 'z') | in_range(bytes, '0', '9') |
                          in_range(bytes, '_', '_') | in_range(bytes, 0x80, 0xFF);
        is.blank |= lane_bits(in_set(bytes, BLANK_BY_LOW_BITS)) << i;
        is.single |= lane_bits(in_set(bytes, SINGLE_BY_LOW_BITS)) << i;
        is.word |= lane_bits(word) << i;
    }
    return is;
}

static size_t split(const char *text, size_t blocks, struct chunks *chunks) {
    return split_with(classify, list_bits, text, blocks, chunks);
}

const struct kernels KERNELS_NEON = {
    .name = "neon",
    .join = join,
    .meet = meet,
    .below = below,
    .lift = lift,
    .lift_pairs = lift_pairs,
    .eta = eta,
    .alpha = alpha,
    .combine = combine,
    .split = split,
    .look_up = look_up_scalar,
};

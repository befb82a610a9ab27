/* The batch kernels of every vector instruction set, written once in the compiler's vector types.
 *
 * The file that includes this defines VECTOR, its size in bytes, before, and the three primitives
 * after. What is left after the last whole vector goes to the scalar kernels. */
#ifndef SIMD_BATCH_H
#define SIMD_BATCH_H

#include "simd/kernels.h"

#include <string.h>

enum { LANES = VECTOR / sizeof(uint64_t) };
typedef uint8_t byte_lanes __attribute__((vector_size(VECTOR)));
typedef uint64_t word_lanes __attribute__((vector_size(VECTOR)));
typedef int64_t signed_lanes __attribute__((vector_size(VECTOR)));

/* table[index] in each lane. */
static inline byte_lanes shuffle(const uint8_t table[16], byte_lanes index);
static inline word_lanes gather(const void *table, word_lanes index);
/* Both factors are below 2^32. */
static inline word_lanes multiply(word_lanes lanes, uint32_t factor);

/* No set divides in vectors. So x + 2^63, which is not negative, is read as four 16-bit digits,
 * and each is weighed by the residue of its place. The sum is congruent to x and below 2^25, small
 * enough that multiplying by a rounded reciprocal gives its exact quotient. */
struct divider {
    uint32_t modulus, reciprocal, bias, weights[4];
};

static inline struct divider divider_of(uint32_t modulus) {
    struct divider divider = {modulus, UINT32_MAX / modulus + 1, .weights = {1}};
    for (int i = 1; i < 4; i++)
        divider.weights[i] = (divider.weights[i - 1] << 16) % modulus;
    divider.bias = modulus - (divider.weights[3] << 15) % modulus;
    return divider;
}

static inline word_lanes residues(const struct divider *divider, signed_lanes x) {
    word_lanes digits = (word_lanes)(x ^ INT64_MIN), sum = (digits & 0xFFFF) + divider->bias;
#pragma GCC unroll 3
    for (int i = 1; i < 4; i++)
        sum += multiply(digits >> 16 * i & 0xFFFF, divider->weights[i]);
    return sum - multiply(multiply(sum, divider->reciprocal) >> 32, divider->modulus);
}

/* Comparing with every cut beats a binary search, and its gathers, while the cuts are few. */
static inline word_lanes band_atoms(const struct grid *grid, signed_lanes x) {
    word_lanes band = {0}, atoms = band + grid->band_atoms[0];
    if (grid->bands <= 4 * LANES) {
        for (int i = 1; i < grid->bands; i++)
            atoms ^= (word_lanes)(x >= grid->starts[i]) &
                     (grid->band_atoms[i] ^ grid->band_atoms[i - 1]);
        return atoms;
    }
    for (uint64_t left = grid->bands; left > 1; left -= left >> 1)
        band +=
            (word_lanes)(x >= (signed_lanes)gather(grid->starts, band + (left >> 1))) & (left >> 1);
    return gather(grid->band_atoms, band);
}

static inline __attribute__((always_inline)) word_lanes
eta_lanes(const struct grid *grid, const struct divider *divider, const int64_t *integers) {
    signed_lanes x;
    memcpy(&x, integers, sizeof x);
    word_lanes atoms = band_atoms(grid, x);
    return grid->modulus > 1 ? atoms & gather(grid->class_atoms, residues(divider, x)) : atoms;
}

static inline void store_narrowed(char *values, size_t width, word_lanes lanes) {
    typedef uint8_t narrow8 __attribute__((vector_size(LANES)));
    typedef uint16_t narrow16 __attribute__((vector_size(LANES * 2)));
    typedef uint32_t narrow32 __attribute__((vector_size(LANES * 4)));
    if (width == 1)
        memcpy(values, (narrow8[]){__builtin_convertvector(lanes, narrow8)}, sizeof(narrow8));
    else if (width == 2)
        memcpy(values, (narrow16[]){__builtin_convertvector(lanes, narrow16)}, sizeof(narrow16));
    else if (width == 4)
        memcpy(values, (narrow32[]){__builtin_convertvector(lanes, narrow32)}, sizeof(narrow32));
    else
        memcpy(values, &lanes, sizeof lanes);
}

static void eta(const struct grid *grid, const int64_t *integers, void *values, size_t width,
                size_t count) {
    struct divider divider = divider_of(grid->modulus);
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store_narrowed((char *)values + i * width, width, eta_lanes(grid, &divider, integers + i));
    KERNELS_SCALAR.eta(grid, integers + i, (char *)values + i * width, width, count - i);
}

static uint64_t alpha(const struct grid *grid, const int64_t *integers, size_t count) {
    struct divider divider = divider_of(grid->modulus);
    word_lanes lanes = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        lanes |= eta_lanes(grid, &divider, integers + i);
    uint64_t joined = KERNELS_SCALAR.alpha(grid, integers + i, count - i);
    for (int lane = 0; lane < LANES; lane++)
        joined |= lanes[lane];
    return joined;
}

/* The table distributes over joins. So for each atom of b, two 16-entry shuffles look up the two
 * halves of a. */
static void combine(const uint8_t *table, int atoms, const uint8_t *a, const uint8_t *b,
                    uint8_t *results, size_t count) {
    uint8_t low[8][16], high[8][16];
    int all = (1 << atoms) - 1;
    for (int y = 0; y < atoms; y++)
        for (int half = 0; half < 16; half++) {
            low[y][half] = table[1 << y << atoms | (half & all)];
            high[y][half] = table[1 << y << atoms | (half << 4 & all)];
        }
    size_t i = 0;
    for (; i + VECTOR <= count; i += VECTOR) {
        byte_lanes left, right, joined = {0};
        memcpy(&left, a + i, VECTOR);
        memcpy(&right, b + i, VECTOR);
        for (int y = 0; y < atoms; y++)
            joined |= (shuffle(low[y], left & 15) | shuffle(high[y], left >> 4)) &
                      (byte_lanes)((right & (uint8_t)(1 << y)) != 0);
        memcpy(results + i, &joined, VECTOR);
    }
    KERNELS_SCALAR.combine(table, atoms, a + i, b + i, results + i, count - i);
}

#endif

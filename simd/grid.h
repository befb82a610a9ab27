/* A partition of the integers, in the shape that the kernels classify by.
 *
 * Cuts split the number line into bands, and a modulus splits it into classes. An atom is where a
 * band meets a class, so η(x) is the AND of two masks. For sign+parity:
 *
 *                   even   odd      band_atoms
 *     x < 0           0     1         00011
 *     x = 0           2               00100
 *     x > 0           3     4         11000
 *     class_atoms   01101 10010 */
#ifndef SIMD_GRID_H
#define SIMD_GRID_H

#include <stdint.h>

enum { GRID_SIDE = 64 };

struct grid {
    int32_t bands, modulus;
    int64_t starts[GRID_SIDE]; /* ascending; the first band has no start, and INT64_MIN here */
    uint64_t band_atoms[GRID_SIDE], class_atoms[GRID_SIDE];
};

/* A binary search in which no branch depends on x. */
static inline int grid_band(const struct grid *grid, int64_t x) {
    int band = 0;
    for (int left = grid->bands; left > 1; left -= left >> 1) {
        int middle = band + (left >> 1);
        band = grid->starts[middle] <= x ? middle : band;
    }
    return band;
}

static inline uint64_t grid_eta(const struct grid *grid, int64_t x) {
    int64_t remainder = grid->modulus > 1 ? x % grid->modulus : 0;
    return grid->band_atoms[grid_band(grid, x)] &
           grid->class_atoms[remainder + (remainder >> 63 & grid->modulus)];
}

#endif

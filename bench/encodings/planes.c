/* Bit-sliced: 64 values in three words, one for each atom. Arithmetic on arrays is pure logic, but
 * a single value has to be gathered from all three. */
enum { BITS = 3, PER_WORD = 64 };
#include "bench/encodings/masks.h"

static value get(const void *values, size_t i) {
    const struct slices *group = (const struct slices *)values + i / PER_WORD;
    size_t lane = i % PER_WORD;
    return (group->neg >> lane & 1) | (group->zer >> lane & 1) << 1 | (group->pos >> lane & 1) << 2;
}

static void set(void *values, size_t i, value mask) {
    word *group = (word *)values + i / PER_WORD * BITS;
    size_t lane = i % PER_WORD;
#pragma GCC unroll 3
    for (int atom = 0; atom < BITS; atom++)
        group[atom] = (group[atom] & ~((word)1 << lane)) | (word)(mask >> atom & 1) << lane;
}

static void eta(const int64_t *integers, void *results, size_t count) {
    for (size_t i = 0; i < count / PER_WORD; i++, integers += PER_WORD) {
        word neg = 0, pos = 0;
        for (int lane = PER_WORD; lane--;) {
            neg = neg << 1 | (integers[lane] < 0);
            pos = pos << 1 | (integers[lane] > 0);
        }
        ((struct slices *)results)[i] = (struct slices){neg, ~(neg | pos), pos};
    }
}

static void add(const void *a, const void *b, void *results, size_t count) {
    const struct slices *left = a, *right = b;
    for (size_t i = 0; i < count / PER_WORD; i++)
        ((struct slices *)results)[i] = slices_add(left[i], right[i]);
}

static void multiply(const void *a, const void *b, void *results, size_t count) {
    const struct slices *left = a, *right = b;
    for (size_t i = 0; i < count / PER_WORD; i++)
        ((struct slices *)results)[i] = slices_multiply(left[i], right[i]);
}

#include "bench/encodings/walker.h"

const struct encoding planes_encoding = {"planes", BITS,  get_mask, set_mask, eta,
                                         join,     below, add,      multiply, analyse};

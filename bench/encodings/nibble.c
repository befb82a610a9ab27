/* Sixteen masks in a word, four bits apart. Arithmetic on arrays is logic on whole words. */
enum { BITS = 4, PER_WORD = 16 };
#include "bench/encodings/masks.h"

static value get(const void *values, size_t i) {
    return ((const word *)values)[i / PER_WORD] >> i % PER_WORD * BITS & MASK_ANY;
}

static void set(void *values, size_t i, value mask) {
    ((word *)values)[i / PER_WORD] ^= (word)(get(values, i) ^ mask) << i % PER_WORD * BITS;
}

static void eta(const int64_t *integers, void *results, size_t count) {
    for (size_t i = 0; i < count / PER_WORD; i++, integers += PER_WORD) {
        word packed = 0;
        for (int lane = PER_WORD; lane--;)
            packed = packed << BITS | abstract(integers[lane]);
        ((word *)results)[i] = packed;
    }
}

/* Only the lowest bit of each nibble means anything; `pack` clears the others. */
static struct slices unpack(const void *values, size_t i) {
    word packed = ((const word *)values)[i];
    return (struct slices){packed, packed >> 1, packed >> 2};
}

static word pack(struct slices slices) {
    const word LOWEST = 0x1111111111111111;
    return (slices.neg & LOWEST) | (slices.zer & LOWEST) << 1 | (slices.pos & LOWEST) << 2;
}

static void add(const void *a, const void *b, void *results, size_t count) {
    for (size_t i = 0; i < count / PER_WORD; i++)
        ((word *)results)[i] = pack(slices_add(unpack(a, i), unpack(b, i)));
}

static void multiply(const void *a, const void *b, void *results, size_t count) {
    for (size_t i = 0; i < count / PER_WORD; i++)
        ((word *)results)[i] = pack(slices_multiply(unpack(a, i), unpack(b, i)));
}

#include "bench/encodings/walker.h"

const struct encoding nibble_encoding = {"nibble", BITS,  get_mask, set_mask, eta,
                                         join,     below, add,      multiply, analyse};

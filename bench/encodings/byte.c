/* A mask in each byte, and a table lookup for each operation. The engine's solvers use this. */
enum { BITS = 8 };
#include "bench/encodings/masks.h"

static value get(const void *values, size_t i) {
    return ((const uint8_t *)values)[i];
}

static void set(void *values, size_t i, value mask) {
    ((uint8_t *)values)[i] = (uint8_t)mask;
}

static void eta(const int64_t *integers, void *results, size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i, abstract(integers[i]));
}

static void add(const void *a, const void *b, void *results, size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i, compute(EM_ADD, get(a, i), get(b, i)));
}

static void multiply(const void *a, const void *b, void *results, size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i, compute(EM_MUL, get(a, i), get(b, i)));
}

#include "bench/encodings/walker.h"

const struct encoding byte_encoding = {"byte", BITS,  get_mask, set_mask, eta,
                                       join,   below, add,      multiply, analyse};

/* A mask in each byte, with a vector of table lookups in each shuffle instruction. These are the
 * engine's own kernels, for the best instruction set that the processor has. */
#include "bench/encodings/encoding.h"
#include "bench/encodings/signs.h"

static unsigned get_mask(const void *values, size_t i) {
    return ((const uint8_t *)values)[i];
}

static void set_mask(void *values, size_t i, unsigned mask) {
    ((uint8_t *)values)[i] = (uint8_t)mask;
}

static void eta(const int64_t *integers, void *results, size_t count) {
    em_domain_eta_all(signs.domain, integers, results, count);
}

static bool join(void *into, const void *from, size_t count) {
    return signs.kernels->join(into, from, count);
}

static bool below(const void *a, const void *b, size_t count) {
    return signs.kernels->below(a, b, count);
}

static void add(const void *a, const void *b, void *results, size_t count) {
    em_domain_apply_all(signs.domain, EM_ADD, a, b, results, count);
}

static void multiply(const void *a, const void *b, void *results, size_t count) {
    em_domain_apply_all(signs.domain, EM_MUL, a, b, results, count);
}

const struct encoding shuffle_encoding = {"shuffle", 8,     get_mask, set_mask, eta,
                                          join,      below, add,      multiply, NULL};

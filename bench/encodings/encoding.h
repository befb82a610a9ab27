/* One way to store the 8 values of `sign`, with the operations that all are measured on. */
#ifndef BENCH_ENCODINGS_ENCODING_H
#define BENCH_ENCODINGS_ENCODING_H

#include "bench/encodings/tree.h"

/* Every encoding, in the order of the report. X(name) is name_encoding, in name.c. */
#define ENCODINGS(X)                                                                               \
    X(enum)                                                                                        \
    X(byte)                                                                                        \
    X(nibble)                                                                                      \
    X(planes)                                                                                      \
    X(shuffle)

/* Encodings are compared through the engine's masks. */
enum { MASK_NEG = 1, MASK_ZER = 2, MASK_POS = 4, MASK_ANY = 7 };

/* An array is aligned to 64 bytes, and holds a multiple of this many values. */
enum { VALUES_PER_GROUP = 64 };

struct encoding {
    const char *name;
    size_t bits; /* of a value */
    unsigned (*get_mask)(const void *values, size_t i);
    void (*set_mask)(void *values, size_t i, unsigned mask);

    void (*eta)(const int64_t *integers, void *results, size_t count);
    /* into ⊔= from; says whether that changed it. */
    bool (*join)(void *into, const void *from, size_t count);
    bool (*below)(const void *a, const void *b, size_t count);
    void (*add)(const void *a, const void *b, void *results, size_t count);
    void (*multiply)(const void *a, const void *b, void *results, size_t count);

    /* From walker.h; null for an encoding that only works on whole arrays. */
    void (*analyse)(const struct tree *tree, uint8_t *verdicts, uint8_t *exit_masks);
};

#define DECLARE_ENCODING(name) extern const struct encoding name##_encoding;
ENCODINGS(DECLARE_ENCODING)

#endif

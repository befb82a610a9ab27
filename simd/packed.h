/* Arrays of values that are 1, 2, 4 or 8 bytes wide, at any alignment. */
#ifndef SIMD_PACKED_H
#define SIMD_PACKED_H

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a narrow value is a word's first bytes");

/* A copy of constant size is one move; one of variable size would be a call. */
static inline void packed_copy(void *to, const void *from, size_t width) {
    if (width == 1)
        memcpy(to, from, 1);
    else if (width == 2)
        memcpy(to, from, 2);
    else if (width == 4)
        memcpy(to, from, 4);
    else
        memcpy(to, from, 8);
}

static inline uint64_t packed_get(const void *values, size_t width, size_t i) {
    uint64_t value = 0;
    packed_copy(&value, (const char *)values + i * width, width);
    return value;
}

static inline void packed_set(void *values, size_t width, size_t i, uint64_t value) {
    packed_copy((char *)values + i * width, &value, width);
}

#endif

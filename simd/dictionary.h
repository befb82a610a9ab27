/* A hash table from the spelling of a chunk to a token, as `look_up` reads it. */
#ifndef SIMD_DICTIONARY_H
#define SIMD_DICTIONARY_H

#include <stddef.h>
#include <stdint.h>

/* The key of a chunk is its first eight bytes, filled up with zeros. */
struct dictionary_entry {
    uint64_t key;
    uint32_t value;
    uint8_t kind;
};
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a key's low byte is its first");
_Static_assert(sizeof(struct dictionary_entry) == 16, "one load gets an entry");

struct dictionary {
    struct dictionary_entry *entries;
    uint32_t shift; /* 32, less the bits of an index */
};

#define HASH_LOW UINT32_C(0x9E3779B1)
#define HASH_HIGH UINT32_C(0x85EBCA77)

/* Where the search for a key starts. It multiplies the halves apart, as vectors can. */
static inline size_t dictionary_home(struct dictionary dictionary, uint64_t key) {
    return ((uint32_t)key * HASH_LOW + (uint32_t)(key >> 32) * HASH_HIGH) >> dictionary.shift;
}

/* Many tokens, a field to an array, so that one load gets the kinds of eight. */
struct tokens {
    uint8_t *kinds;
    uint32_t *values, *offsets;
};

#endif

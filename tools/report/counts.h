/* A multiset of 64-bit hashes. Start from {0}, and free `at`. */
#ifndef TOOLS_REPORT_COUNTS_H
#define TOOLS_REPORT_COUNTS_H

#include <stddef.h>
#include <stdint.h>

struct counts {
    struct count {
        uint64_t key, count; /* the slot is empty if the count is 0 */
    } * at;
    size_t used, capacity;
};

uint64_t counts_get(const struct counts *counts, uint64_t key);

/* Returns the new count, or 0 if memory is short. */
uint64_t counts_add(struct counts *counts, uint64_t key);

/* 64-bit FNV-1a. Stored fingerprints depend on it. A text is hashed with its final NUL. */
#define HASH_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t hash_byte(uint64_t hash, char byte) {
    return (hash ^ (unsigned char)byte) * 0x100000001B3;
}

static inline uint64_t hash_text(uint64_t hash, const char *text) {
    do
        hash = hash_byte(hash, *text);
    while (*text++);
    return hash;
}

static inline uint64_t hash_number(uint64_t hash, uint64_t number) {
    for (int shift = 0; shift < 64; shift += 8)
        hash = hash_byte(hash, (char)(number >> shift));
    return hash;
}

#endif

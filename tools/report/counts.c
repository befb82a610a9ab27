#include "tools/report/counts.h"

#include <stdbool.h>
#include <stdlib.h>

enum { FIRST_CAPACITY = 16 };

/* The slot that holds a key, or the empty one that would. */
static struct count *slot_of(const struct counts *counts, uint64_t key) {
    for (size_t at = key * 0x9E3779B97F4A7C15 >> 32;; at++) {
        struct count *slot = &counts->at[at & (counts->capacity - 1)];
        if (!slot->count || slot->key == key)
            return slot;
    }
}

uint64_t counts_get(const struct counts *counts, uint64_t key) {
    return counts->capacity ? slot_of(counts, key)->count : 0;
}

static bool grow(struct counts *counts) {
    size_t capacity = counts->capacity ? 2 * counts->capacity : FIRST_CAPACITY;
    struct counts grown = {calloc(capacity, sizeof *grown.at), counts->used, capacity};
    if (!grown.at)
        return false;
    for (size_t i = 0; i < counts->capacity; i++)
        if (counts->at[i].count)
            *slot_of(&grown, counts->at[i].key) = counts->at[i];
    free(counts->at);
    *counts = grown;
    return true;
}

uint64_t counts_add(struct counts *counts, uint64_t key) {
    if (2 * counts->used >= counts->capacity && !grow(counts))
        return 0;
    struct count *slot = slot_of(counts, key);
    counts->used += !slot->count;
    slot->key = key;
    return ++slot->count;
}

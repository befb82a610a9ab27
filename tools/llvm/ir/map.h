/* From LLVM's pointers to our own, by open addressing. A map never grows: whoever makes one knows
 * how many keys there can be. */
#ifndef TOOLS_LLVM_IR_MAP_H
#define TOOLS_LLVM_IR_MAP_H

#include <stddef.h>
#include <stdint.h>

struct map {
    struct entry {
        const void *key;
        void *item;
    } * entries;
    size_t mask;
};

/* The entries that a map needs for so many keys. */
static inline size_t map_size(size_t keys) {
    size_t size = 2;
    while (size <= keys + keys / 2)
        size *= 2;
    return size;
}

/* The entry that holds a key, or the empty one that would. */
static inline struct entry *map_probe(const struct map *map, const void *key) {
    for (size_t at = (uintptr_t)key * 0x9E3779B97F4A7C15 >> 32;; at++) {
        struct entry *entry = &map->entries[at & map->mask];
        if (!entry->key || entry->key == key)
            return entry;
    }
}

static inline void *map_get(const struct map *map, const void *key) {
    return map_probe(map, key)->item;
}

static inline void map_put(struct map *map, const void *key, void *item) {
    *map_probe(map, key) = (struct entry){key, item};
}

#endif

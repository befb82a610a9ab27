/* A set as a sorted list of its members, with no masks at all: the plain way to write a powerset
 * domain. A list is its length and then its atoms, and is stored in room for the longest. */
#include "bench/encodings/encoding.h"

#include <string.h>

typedef struct {
    uint8_t length, atoms[64];
} value;

static size_t size_of(size_t count) {
    return count * (1 + lattice.atoms);
}

static value from_mask(em_value mask) {
    value list = {0};
    for (; mask; mask &= mask - 1)
        list.atoms[list.length++] = (uint8_t)__builtin_ctzll(mask);
    return list;
}

static em_value to_mask(value list) {
    em_value mask = 0;
    for (int i = 0; i < list.length; i++)
        mask |= (em_value)1 << list.atoms[i];
    return mask;
}

static bool is_bottom(value list) {
    return !list.length;
}

static inline value get(const void *values, size_t i) {
    const uint8_t *stored = (const uint8_t *)values + size_of(i);
    value list;
    list.length = stored[0];
    for (int at = 0; at < list.length; at++)
        list.atoms[at] = stored[1 + at];
    return list;
}

static inline void set(void *values, size_t i, value list) {
    memcpy((uint8_t *)values + size_of(i), &list, 1 + list.length);
}

static value merge(value a, value b) {
    value both = {0};
    for (int i = 0, j = 0; i < a.length || j < b.length;) {
        uint8_t x = i < a.length ? a.atoms[i] : UINT8_MAX,
                y = j < b.length ? b.atoms[j] : UINT8_MAX;
        both.atoms[both.length++] = x < y ? x : y;
        i += x <= y;
        j += y <= x;
    }
    return both;
}

static bool includes(const void *large, const void *small, size_t i) {
    const uint8_t *have = (const uint8_t *)large + size_of(i),
                  *want = (const uint8_t *)small + size_of(i);
    int found = 0;
    for (int at = 1; at <= have[0] && found < want[0]; at++)
        found += have[at] == want[1 + found];
    return found == want[0];
}

static bool join(void *into, const void *from, size_t count) {
    bool changed = false;
    for (size_t i = 0; i < count; i++)
        if (!includes(into, from, i)) {
            set(into, i, merge(get(into, i), get(from, i)));
            changed = true;
        }
    return changed;
}

static bool below(const void *a, const void *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!includes(b, a, i))
            return false;
    return true;
}

static void *table_make(struct rows rows) {
    size_t count = (size_t)rows.lines * lattice.atoms;
    void *lists = table_allocate(size_of(count));
    for (size_t i = 0; i < count; i++)
        set(lists, i, from_mask(rows.at[i]));
    return lists;
}

static inline value apply(void *table, value a, value b) {
    bool is_member[64] = {0};
    for (int j = 0; j < b.length; j++)
        for (int i = 0; i < a.length; i++) {
            const uint8_t *row =
                (uint8_t *)table + size_of(b.atoms[j] * lattice.atoms + a.atoms[i]);
            for (int at = 1; at <= row[0]; at++)
                is_member[row[at]] = true;
        }
    value result = {0};
    for (unsigned atom = 0; atom < lattice.atoms; atom++)
        if (is_member[atom])
            result.atoms[result.length++] = (uint8_t)atom;
    return result;
}

#include "bench/encodings/solver.h"
ENCODING(.name = "list")

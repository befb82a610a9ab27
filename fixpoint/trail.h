/* The definition of each variable, in the current version of the state and in earlier ones.
 *
 * This is a persistent array, after Baker, "Shallow binding makes functional arrays fast" (1991).
 * Each change is an entry of a trail, and its index names the version just after it. The parent of
 * a version is the entry before it, unless it is a fork, which names another. So versions form a
 * tree, and one array moves through it by swapping: an entry on the way from the root to the
 * current version holds the definition that it replaced, and any other the one that it makes. */
#ifndef FIXPOINT_TRAIL_H
#define FIXPOINT_TRAIL_H

#include "fixpoint/ssa.h"

/* A definition, with a number in what would be its padding. */
struct binding {
    em_value value;
    uint32_t node;
    int32_t tag;
};

/* A variable that was written on the way to either of two versions from their common ancestor. */
struct difference {
    struct binding sides[2]; /* the tag says whether this side wrote it */
    em_index variable;
};

struct trail {
    em_context *context;
    /* The tag is a variable, or in a fork the complement of its parent. Entry 0 is the root. */
    ARRAY(struct binding) entries;
    struct binding *current; /* by slot; the tag is 0, or the variable's place in `differences` */
    uint32_t scratch_slots;
    struct difference *differences; /* from 1; number 0 takes writes that do not count */
    ARRAY(uint32_t) path;
};

/* Every slot starts as ⊥. */
bool trail_start(struct trail *trail, em_context *context, const struct layout *layout);
void trail_free(struct trail *trail);

/* Whatever adds entries needs room reserved. */
INLINE bool trail_reserve(struct trail *trail, size_t more) {
    return RESERVE(trail->context, trail->entries, more + 1);
}

INLINE struct definition definition_of(const struct binding *binding) {
    return (struct definition){binding->value, binding->node};
}

INLINE uint32_t trail_last(const struct trail *trail) {
    return trail->entries.count - 1;
}

/* Adds an entry, unless the slot is a scratch slot: those are in no version. */
INLINE void trail_append(struct trail *trail, int32_t slot, struct definition definition) {
    trail->entries.at[trail->entries.count] =
        (struct binding){definition.value, definition.node, slot};
    trail->entries.count += slot >= 0;
}

/* Lets the next entries descend from a version. */
INLINE void trail_fork(struct trail *trail, uint32_t parent) {
    trail->entries.at[trail->entries.count].tag = (int32_t)~parent;
    trail->entries.count += parent != trail_last(trail);
}

/* Changes the current version, which must be the last entry. */
INLINE void trail_define(struct trail *trail, int32_t slot, struct definition definition) {
    struct binding *binding = &trail->current[slot];
    trail_append(trail, slot, definition_of(binding));
    *binding = (struct binding){definition.value, definition.node, 0};
}

/* Drops the entries after both the current version and `kept`, and makes the last one current. */
INLINE void trail_cut(struct trail *trail, uint32_t version, uint32_t kept) {
    trail->entries.count = (version > kept ? version : kept) + 1;
    trail_fork(trail, version);
}

/* Goes from the current version to another, at a cost of their distance. After a failure, the
 * trail can only be freed. */
bool trail_move(struct trail *trail, uint32_t from, uint32_t to);

/* Goes back from the current version to the last ancestor that it shares with another, and returns
 * that. Lists the differences, with the current version as side 0. Each must then be defined. */
uint32_t trail_compare(struct trail *trail, uint32_t version, uint32_t other, uint32_t *count);

#endif

#include "fixpoint/trail.h"

bool trail_start(struct trail *trail, em_context *context, const struct layout *layout) {
    *trail = (struct trail){context, .scratch_slots = layout->scratch_slots};
    if (!ALLOCATE_ZEROED(context, trail->current,
                         (size_t)layout->scratch_slots + layout->variables))
        return false;
    trail->current += layout->scratch_slots;
    return ALLOCATE(context, trail->differences, layout->variables + 2) &&
           trail_reserve(trail, (size_t)layout->variables + layout->length / 2) &&
           PUSH(context, trail->entries, (struct binding){0});
}

void trail_free(struct trail *trail) {
    if (!trail->current)
        return;
    RELEASE(trail->context, trail->current - trail->scratch_slots);
    RELEASE(trail->context, trail->entries.at);
    RELEASE(trail->context, trail->differences);
    RELEASE(trail->context, trail->path.at);
}

/* Undoes an entry, or does it again. */
INLINE void swap(struct binding *current, struct binding *entry) {
    struct binding *binding = &current[entry->tag];
    struct definition held = definition_of(entry);
    entry->value = binding->value, entry->node = binding->node;
    binding->value = held.value, binding->node = held.node;
}

INLINE uint32_t parent_of_fork(const struct binding *fork) {
    return ~(uint32_t)fork->tag;
}

/* A parent is older than its child, so the younger of two versions is not their common ancestor. */
bool trail_move(struct trail *trail, uint32_t from, uint32_t to) {
    struct binding *entries = trail->entries.at, *current = trail->current;
    while (from != to) {
        while (from > to)
            if (entries[from].tag < 0)
                from = parent_of_fork(&entries[from]);
            else
                swap(current, &entries[from--]);
        while (to > from)
            if (entries[to].tag < 0)
                to = parent_of_fork(&entries[to]);
            else if (!PUSH(trail->context, trail->path, to--))
                return false;
    }
    while (trail->path.count)
        swap(current, &entries[trail->path.at[--trail->path.count]]);
    return true;
}

/* Entries are met from the latest back, so a side keeps the first that it is offered. Returns the
 * new number of differences. */
INLINE uint32_t offer(struct difference *differences, uint32_t count, struct binding *current,
                      const struct binding *entry, int side) {
    struct difference *next = &differences[count + 1];
    next->variable = entry->tag;
    next->sides[0].tag = next->sides[1].tag = false;
    uint32_t known = (uint32_t)current[entry->tag].tag, place = known ? known : count + 1;
    current[entry->tag].tag = (int32_t)place;
    place = index_if(!differences[place].sides[side].tag, place);
    differences[place].sides[side] = (struct binding){entry->value, entry->node, true};
    return count + !known;
}

uint32_t trail_compare(struct trail *trail, uint32_t version, uint32_t other, uint32_t *count) {
    struct binding *entries = trail->entries.at, *current = trail->current;
    struct difference *differences = trail->differences;
    uint32_t found = 0;
    while (version != other) {
        while (version > other)
            if (entries[version].tag < 0) {
                version = parent_of_fork(&entries[version]);
            } else {
                swap(current, &entries[version]);
                found = offer(differences, found, current, &entries[version--], 0);
            }
        while (other > version)
            if (entries[other].tag < 0)
                other = parent_of_fork(&entries[other]);
            else
                found = offer(differences, found, current, &entries[other--], 1);
    }
    *count = found;
    return version;
}

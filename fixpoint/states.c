#include "fixpoint/states.h"

#include <string.h>

/* A chunk has as many states as all before it, within these bounds. */
enum { LEAST_CHUNK_STATES = 32, MOST_CHUNK_BYTES = 1 << 24 };

/* Its states follow it, from the next cache line on. */
struct chunk {
    struct chunk *before;
    size_t bytes;
};

void states_free(em_context *context, struct states *states) {
    for (struct chunk *chunk = states->chunks, *before; chunk; chunk = before) {
        before = chunk->before;
        RELEASE(context, chunk);
    }
    RELEASE(context, states->free.at);
}

/* No block waits before the current one, so only a loop around that can lead back. */
static void release_settled(struct states *states, const struct layout *layout, uint32_t current) {
    uint32_t end = states->settled;
    while (end < current && layout->blocks[end].latch < current)
        end = max_index(end, layout->blocks[end].latch) + 1;
    char **free = states->free.at;
    for (char **state = states->of_block + states->settled; state < states->of_block + end;
         state++) {
        *free = *state;
        free += *state != NULL;
    }
    states->free.count = (uint32_t)(free - states->free.at);
    states->settled = end;
}

/* Cuts the start of the newest chunk into free states. */
static bool carve(em_context *context, struct states *states, uint32_t count) {
    states->made += count;
    if (!RESERVE(context, states->free, states->made + 1 - states->free.count))
        return false;
    char *first = line_align(states->chunks + 1), **free = states->free.at + states->free.count;
    states->free.count += count;
    for (size_t size = states->size; count--;)
        *free++ = first + count * size;
    return true;
}

static bool add_chunk(em_context *context, struct states *states, size_t bytes) {
    struct chunk *chunk = memory_allocate(context, sizeof *chunk + CACHE_LINE + bytes, 1);
    if (!chunk)
        return false;
    *chunk = (struct chunk){states->chunks, bytes};
    states->chunks = chunk;
    return true;
}

bool states_replenish(em_context *context, struct states *states, const struct layout *layout,
                      uint32_t block) {
    if (!states->keeps_all)
        release_settled(states, layout, block);
    uint32_t count = min_index(states->made + LEAST_CHUNK_STATES,
                               (uint32_t)(MOST_CHUNK_BYTES / states->size) + 1);
    count = min_index(count, layout->block_count - states->made);
    return states->free.count >= min_index(count, LEAST_CHUNK_STATES) ||
           (add_chunk(context, states, count * states->size) && carve(context, states, count));
}

bool states_restart(em_context *context, struct states *states, const struct layout *layout,
                    size_t size) {
    uint32_t count = layout->block_count;
    size_t held = states->chunks ? states->chunks->bytes : 0;
    memset(states->of_block, 0, layout->block_count * sizeof *states->of_block);
    states->made = states->free.count = 0;
    states->size = size;
    return (count * size <= held || add_chunk(context, states, count * size + held)) &&
           carve(context, states, count);
}

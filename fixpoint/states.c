#include "fixpoint/states.h"

/* A chunk has as many states as all before it, within these bounds. */
enum { LEAST_CHUNK_STATES = 32, MOST_CHUNK_BYTES = 1 << 24 };

enum { CACHED_BYTES = 1 << 18, SMALL_LOOP_BLOCKS = 256 };

bool states_start(em_context *context, struct states *states, const struct layout *layout,
                  size_t size, bool keeps_all) {
    *states = (struct states){.keeps_all = keeps_all, .size = size};
    return ALLOCATE_ZEROED(context, states->of_block, layout->block_count) &&
           ALLOCATE(context, states->free, layout->block_count + 2);
}

void states_free(em_context *context, struct states *states) {
    for (void *chunk = states->chunks, *before; chunk; chunk = before) {
        before = *(void **)chunk;
        RELEASE(context, chunk);
    }
    RELEASE(context, states->of_block);
    RELEASE(context, states->free);
    RELEASE(context, states->sources);
}

static void release(struct states *states, uint32_t first, uint32_t end) {
    char **free = states->free + states->free_count;
    for (char **state = states->of_block + first; state < states->of_block + end; state++) {
        *free = *state;
        free += *state != NULL;
        *state = NULL;
    }
    states->free_count = (uint32_t)(free - states->free);
}

/* No block waits before the current one, so only a loop around that can lead back. */
static void release_settled(struct states *states, const struct layout *layout, uint32_t current) {
    uint32_t end = states->settled;
    while (end < current && layout->blocks[end].latch < current)
        end = 1 + (layout->blocks[end].latch > end ? layout->blocks[end].latch : end);
    release(states, states->settled, end);
    states->settled = end;
}

static bool is_large_loop(const struct layout *layout, uint32_t block) {
    return layout->blocks[block].latch >= block + SMALL_LOOP_BLOCKS;
}

/* The end of the longest stretch that is entered only at `first`, holds its loops whole, and is
 * over before the current block. If it is ever entered again, all of it is visited again. */
static uint32_t stretch_end(struct states *states, const struct layout *layout, uint32_t first,
                            uint32_t current) {
    uint32_t end = first + 1, block = end;
    for (uint32_t last = is_large_loop(layout, first) ? 0 : layout->blocks[first].latch;
         block < current && states->sources[block] >= first && !is_large_loop(layout, block);
         block++) {
        last = layout->blocks[block].latch > last ? layout->blocks[block].latch : last;
        end = last <= block ? block + 1 : end;
    }
    states->scanned += block - first;
    return end;
}

/* Keeps only the first state of each stretch. A loop that is given back must be settled from the
 * start for each round of the one around it, which would multiply with depth. So a large one never
 * is, and nothing is while a small one is being settled. */
static void thin_out(struct states *states, const struct layout *layout, uint32_t current) {
    uint32_t first = states->thinned > states->settled ? states->thinned : states->settled;
    while (first < current &&
           (layout->blocks[first].latch < current || is_large_loop(layout, first))) {
        uint32_t end = stretch_end(states, layout, first, current);
        release(states, first + 1, end);
        first = end;
    }
    states->thinned = first;
}

static bool reclaim(em_context *context, struct states *states, const struct layout *layout,
                    uint32_t block) {
    release_settled(states, layout, block);
    if (states->free_count >= LEAST_CHUNK_STATES || states->made * states->size < CACHED_BYTES)
        return true;
    if (!states->sources) {
        if (!ALLOCATE(context, states->sources, layout->block_count))
            return false;
        layout_find_sources(layout, states->sources);
    }
    thin_out(states, layout, block);
    return true;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

bool states_replenish(em_context *context, struct states *states, const struct layout *layout,
                      uint32_t block) {
    if (!states->keeps_all && !reclaim(context, states, layout, block))
        return false;
    size_t count = least(states->made + LEAST_CHUNK_STATES, MOST_CHUNK_BYTES / states->size + 1);
    count = least(count, layout->block_count + 1 - states->made);
    if (states->free_count >= least(count, LEAST_CHUNK_STATES))
        return true;
    char *chunk = memory_allocate(context, count * states->size + (size_t)2 * CACHE_LINE, 1);
    if (!chunk)
        return false;
    *(void **)chunk = states->chunks;
    states->chunks = chunk;
    chunk += CACHE_LINE + -(uintptr_t)chunk % CACHE_LINE;
    states->made += count;
    while (count--)
        states->free[states->free_count++] = chunk + count * states->size;
    return true;
}

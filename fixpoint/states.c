#include "fixpoint/states.h"

/* A chunk has as many states as all before it, within these bounds. */
enum { LEAST_CHUNK_STATES = 32, MOST_CHUNK_BYTES = 1 << 24 };

enum { LEAST_FORGOTTEN_BYTES = 256 };

/* A block that remembers stops a state that adds nothing. One that forgets cannot, so it is visited
 * exactly when the last remembering block before it does: its trigger. A merge can forget if all
 * its sources have one trigger, for then they all send again whenever one does. Any other would
 * lose a branch. */
static bool find_forgetful(em_context *context, struct states *states,
                           const struct layout *layout) {
    enum { UNSEEN, MIXED, FIRST_TRIGGER };
    uint32_t *triggers;
    if (!ALLOCATE(context, states->forgets, layout->block_count) ||
        !ALLOCATE_ZEROED(context, triggers, layout->block_count))
        return false;
    const struct instruction *at = layout->code;
    for (uint32_t block = 0; block < layout->block_count; block++) {
        states->forgets[block] = !layout->blocks[block].latch && triggers[block] >= FIRST_TRIGGER;
        uint32_t trigger = states->forgets[block] ? triggers[block] : FIRST_TRIGGER + block;
        for (; at < layout->code + layout_block_end(layout, block); at++)
            if (instruction_has_target(at))
                triggers[at->d] =
                    triggers[at->d] == UNSEEN || triggers[at->d] == trigger ? trigger : MIXED;
    }
    RELEASE(context, triggers);
    return true;
}

bool states_start(em_context *context, struct states *states, const struct layout *layout,
                  size_t size, bool keeps_all) {
    *states = (struct states){.keeps_all = keeps_all, .size = size};
    return ALLOCATE_ZEROED(context, states->of_block, layout->block_count) &&
           ALLOCATE(context, states->free, layout->block_count + 1) &&
           (keeps_all || size < LEAST_FORGOTTEN_BYTES || find_forgetful(context, states, layout));
}

void states_free(em_context *context, struct states *states) {
    for (void *chunk = states->chunks, *before; chunk; chunk = before) {
        before = *(void **)chunk;
        RELEASE(context, chunk);
    }
    RELEASE(context, states->of_block);
    RELEASE(context, states->free);
    RELEASE(context, states->forgets);
}

/* No block waits before the current one, so only a loop around that can lead back. */
static void release_settled(struct states *states, const struct layout *layout, uint32_t current) {
    for (uint32_t first = states->settled; first < current && layout->blocks[first].latch < current;
         first = states->settled)
        do
            states_release(states, states->settled);
        while (++states->settled <= layout->blocks[first].latch);
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

bool states_replenish(em_context *context, struct states *states, const struct layout *layout,
                      uint32_t block) {
    if (!states->keeps_all)
        release_settled(states, layout, block);
    size_t count = least(states->made + LEAST_CHUNK_STATES, MOST_CHUNK_BYTES / states->size + 1);
    count = least(count, layout->block_count - states->made);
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

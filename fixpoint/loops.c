#include "fixpoint/loops.h"

struct gatherer {
    const struct layout *layout;
    struct loops *loops;
    uint32_t *earliest_sources; /* by block: of an edge to it, or else the block itself */
    uint32_t *computes;         /* by operation: whether it can do more than narrow */
    /* A loop that is entered only at its head brings no new atoms back to a variable that it only
     * narrows. Side entries break that, so if there are any, narrowing counts as writing. */
    bool has_side_entries;
    uint32_t stamp, *stamps; /* by slot, from SLOT_UNUSED: that of the last loop that listed it */
};

/* There is always room for all variables and one more, so this can write first and count after. */
INLINE void note(struct gatherer *gatherer, int32_t slot) {
    struct loops *loops = gatherer->loops;
    slot = slot < 0 ? SLOT_UNUSED : slot;
    loops->variables.at[loops->variables.count] = slot;
    loops->variables.count += (gatherer->stamps[slot] != gatherer->stamp) & (slot >= 0);
    gatherer->stamps[slot] = gatherer->stamp;
}

/* Notes what the blocks from `low` to `high` write, and returns their length. */
static uint32_t note_blocks(struct gatherer *gatherer, uint32_t low, uint32_t high) {
    const struct layout *layout = gatherer->layout;
    uint32_t first = layout->blocks[low].first, end = layout_block_end(layout, high);
    struct loops loops = *gatherer->loops; /* copies, which stay in registers */
    struct gatherer own = *gatherer;
    own.loops = &loops;
    for (const struct instruction *at = layout->code + first; at < layout->code + end; at++) {
        bool is_step = instruction_flow(at) == FLOW_STEP;
        if (UNLIKELY(own.has_side_entries)) {
            note(&own, is_step ? at->d : at->a);
            note(&own, is_step ? SLOT_UNUSED : at->b);
        } else {
            bool narrows = !own.computes[index_if(is_step, at->code)] & (at->d == at->a);
            note(&own, at->d | -(narrows | !is_step)); /* 0101 | -true is 1111: SLOT_UNUSED */
        }
    }
    gatherer->loops->variables.count = loops.variables.count;
    return end - first;
}

/* Notes what the loop's own blocks write, taking over the lists of the loops inside it. Returns
 * the earliest block with an edge into its side, or else the head. */
static uint32_t note_body(struct gatherer *gatherer, struct loop *loop) {
    const struct loop *list = gatherer->loops->list.at, *inner = loop + 1;
    uint32_t earliest = loop->head;
    for (uint32_t low = loop->head;; low = inner->latch + 1, inner = list + inner->next) {
        uint32_t end = min_index(inner->head, loop->latch + 1);
        if (low < end)
            note_blocks(gatherer, low, end - 1);
        for (uint32_t block = low + (low == loop->head);
             gatherer->has_side_entries && block <= min_index(end, loop->latch); block++)
            earliest = min_index(earliest, gatherer->earliest_sources[block]);
        if (end > loop->latch)
            break;
        for (uint32_t i = 0; i < inner->count; i++)
            note(gatherer, gatherer->loops->variables.at[inner->first + i]);
        earliest = min_index(earliest, inner->dominator);
    }
    loop->next = (uint32_t)(inner - list);
    return earliest;
}

/* A run can come back to the head of an irreducible loop without having entered by it, so what is
 * written on the way to either entrance counts too. This widens the loop to a stretch of blocks
 * that is entered only at its first, which it returns. Once that has cost more than listing every
 * variable would, it does that instead. */
static uint32_t note_surroundings(struct gatherer *gatherer, const struct loop *loop,
                                  uint32_t dominator) {
    const struct fragment *blocks = gatherer->layout->blocks;
    uint32_t low = loop->head, high = loop->latch, last = high;
    for (uint64_t cost = 0; low > dominator || high < last;) {
        if (cost > 4 * (uint64_t)gatherer->layout->variables) {
            for (uint32_t variable = 0; variable < gatherer->layout->variables; variable++)
                note(gatherer, (int32_t)variable);
            return 0;
        }
        uint32_t inside = high < last ? ++high : low--; /* known now not to be the dominator */
        uint32_t added = inside > loop->head ? high : low;
        cost += note_blocks(gatherer, added, added);
        dominator = min_index(dominator, gatherer->earliest_sources[inside]);
        last = blocks[inside].latch > last ? blocks[inside].latch : last;
    }
    return dominator;
}

/* An edge enters a loop from the side if it comes from before the head of the innermost loop whose
 * body holds its target. `enclosing` is room for that head, by block. */
static bool finds_side_entry(const struct layout *layout, uint32_t *enclosing) {
    for (uint32_t block = 0, head = 0; block < layout->block_count; block++) {
        enclosing[block] = head;
        head = layout->blocks[block].latch ? block : head;
        head = layout->blocks[head].latch == block ? enclosing[head] : head;
    }
    bool found = false;
    for (uint32_t i = 0, block = 0; i < layout->length; i++) {
        const struct instruction *at = &layout->code[i];
        found |= enclosing[index_if(instruction_has_target(at), (uint32_t)at->d)] > block;
        block += instruction_flow(at) > FLOW_EDGE;
    }
    return found;
}

static bool list_loops(em_context *context, const struct layout *layout, struct loops *loops) {
    uint32_t count = 0;
    for (uint32_t block = 0; block < layout->block_count; block++)
        count += layout->blocks[block].latch != 0;
    if (!RESERVE(context, loops->list, count + 1))
        return false;
    for (uint32_t block = 0, next = 0; next < count; block++) {
        loops->list.at[next] = (struct loop){.head = block, .latch = layout->blocks[block].latch};
        next += layout->blocks[block].latch != 0;
    }
    loops->list.at[loops->list.count = count] = (struct loop){.head = UINT32_MAX};
    return true;
}

/* Inner loops come first. */
static bool gather(em_context *context, struct gatherer *gatherer, uint64_t limit) {
    struct loops *loops = gatherer->loops;
    for (uint32_t i = loops->list.count; i-- > 0 && loops->variables.count <= limit;) {
        struct loop *loop = &loops->list.at[i];
        if (!RESERVE(context, loops->variables, gatherer->layout->variables + 1))
            return false;
        gatherer->stamp++;
        loop->first = loops->variables.count;
        loop->dominator = note_surroundings(gatherer, loop, note_body(gatherer, loop));
        loop->count = loops->variables.count - loop->first;
    }
    return true;
}

bool loops_find(em_context *context, const struct layout *layout, uint64_t limit,
                struct loops *loops) {
    *loops = (struct loops){0};
    size_t operations = layout->graph->operations.count + 1;
    struct gatherer gatherer = {.layout = layout, .loops = loops};
    if (!list_loops(context, layout, loops) ||
        !ALLOCATE_ZEROED(context, gatherer.computes,
                         operations + 1 + layout->variables + layout->block_count))
        return false;
    gatherer.stamps = gatherer.computes + operations + 1;
    gatherer.earliest_sources = gatherer.stamps + layout->variables;
    for (uint32_t i = 0; i < layout->graph->operations.count; i++)
        gatherer.computes[i] = !layout_narrows(layout, i);
    gatherer.has_side_entries =
        loops->list.count && finds_side_entry(layout, gatherer.earliest_sources);
    if (gatherer.has_side_entries)
        layout_find_neighbours(layout, gatherer.earliest_sources, NULL);
    bool found = gather(context, &gatherer, limit);
    RELEASE(context, gatherer.computes);
    return found;
}

void loops_free(em_context *context, struct loops *loops) {
    RELEASE(context, loops->list.at);
    RELEASE(context, loops->variables.at);
}

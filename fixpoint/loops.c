#include "fixpoint/loops.h"

struct gatherer {
    const struct layout *layout;
    struct loops *loops;
    uint32_t head;
    uint32_t *noted_by; /* by slot, from SLOT_UNUSED: the last head that listed it */
};

/* There is always room for all variables and one more, so this can write first and count after. */
INLINE void note(struct gatherer *gatherer, int32_t slot) {
    struct loops *loops = gatherer->loops;
    slot = slot < 0 ? SLOT_UNUSED : slot;
    loops->variables.at[loops->variables.count] = slot;
    loops->variables.count += (gatherer->noted_by[slot] != gatherer->head) & (slot >= 0);
    gatherer->noted_by[slot] = gatherer->head;
}

/* Returns the block's length. */
static uint32_t note_block(struct gatherer *gatherer, uint32_t block) {
    const struct layout *layout = gatherer->layout;
    uint32_t first = layout->blocks[block].first, end = layout_block_end(layout, block);
    for (const struct instruction *at = layout->code + first; at < layout->code + end; at++) {
        bool is_step = instruction_flow(at) == FLOW_STEP;
        note(gatherer, is_step ? at->d : at->a);
        note(gatherer, is_step ? SLOT_UNUSED : at->b);
    }
    return end - first;
}

static uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* Notes what the loop's own blocks write, taking over the lists of the loops inside it. Returns
 * the earliest block with an edge into its side, or else the head. */
static uint32_t note_body(struct gatherer *gatherer) {
    const struct loop_head *heads = gatherer->loops->heads;
    const struct fragment *blocks = gatherer->layout->blocks;
    uint32_t earliest = gatherer->head;
    note_block(gatherer, gatherer->head);
    for (uint32_t block = gatherer->head + 1; block <= blocks[gatherer->head].latch; block++) {
        const struct loop_head *inner = &heads[block];
        earliest = least(earliest, inner->earliest_source);
        if (!blocks[block].latch) {
            note_block(gatherer, block);
            continue;
        }
        for (uint32_t i = 0; i < inner->count; i++)
            note(gatherer, gatherer->loops->variables.at[inner->first + i]);
        earliest = least(earliest, inner->dominator);
        block = blocks[block].latch;
    }
    return earliest;
}

/* A run can come back to the head of an irreducible loop without having entered by it, so what is
 * written on the way to either entrance counts too. This widens the loop to a stretch of blocks
 * that is entered only at its first, which it returns. Once that has cost more than listing every
 * variable would, it does that instead. */
static uint32_t note_surroundings(struct gatherer *gatherer, uint32_t dominator) {
    const struct loop_head *heads = gatherer->loops->heads;
    const struct fragment *blocks = gatherer->layout->blocks;
    uint32_t low = gatherer->head, high = blocks[low].latch, last = high;
    for (uint64_t cost = 0; low > dominator || high < last;) {
        if (cost > 4 * (uint64_t)gatherer->layout->variables) {
            for (uint32_t variable = 0; variable < gatherer->layout->variables; variable++)
                note(gatherer, (int32_t)variable);
            return 0;
        }
        uint32_t inside = high < last ? ++high : low--; /* known now not to be the dominator */
        cost += note_block(gatherer, inside > gatherer->head ? high : low);
        dominator = least(dominator, heads[inside].earliest_source);
        last = blocks[inside].latch > last ? blocks[inside].latch : last;
    }
    return dominator;
}

static void find_edges(const struct layout *layout, struct loop_head *heads) {
    for (uint32_t block = 0; block < layout->block_count; block++)
        heads[block] = (struct loop_head){.earliest_source = block};
    for (uint32_t i = 0, block = 0; i < layout->length; i++) {
        const struct instruction *instruction = &layout->code[i];
        if (instruction_flow(instruction) == FLOW_STEP)
            continue;
        if (instruction_has_target(instruction)) {
            struct loop_head *target = &heads[instruction->d];
            target->earliest_source = least(target->earliest_source, block);
        }
        block += instruction_flow(instruction) != FLOW_EDGE;
    }
}

static bool gather_all(em_context *context, struct gatherer *gatherer, uint64_t limit) {
    struct loops *loops = gatherer->loops;
    find_edges(gatherer->layout, loops->heads);
    for (uint32_t block = gatherer->layout->block_count;
         block-- > 0 && loops->variables.count <= limit;) {
        struct loop_head *head = &loops->heads[block];
        if (!gatherer->layout->blocks[block].latch)
            continue;
        if (!RESERVE(context, loops->variables, gatherer->layout->variables + 1))
            return false;
        gatherer->head = block;
        head->first = loops->variables.count;
        head->dominator = note_surroundings(gatherer, note_body(gatherer));
        head->count = loops->variables.count - head->first;
    }
    return true;
}

bool loops_find(em_context *context, const struct layout *layout, uint64_t limit,
                struct loops *loops) {
    *loops = (struct loops){0};
    uint32_t *stamps = NULL;
    bool found = ALLOCATE(context, loops->heads, layout->block_count) &&
                 ALLOCATE_ZEROED(context, stamps, layout->variables + 1) &&
                 gather_all(context, &(struct gatherer){layout, loops, 0, stamps + 1}, limit);
    RELEASE(context, stamps);
    return found;
}

void loops_free(em_context *context, struct loops *loops) {
    RELEASE(context, loops->heads);
    RELEASE(context, loops->variables.at);
}

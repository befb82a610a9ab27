/* The code of a graph in the order and the form that the solvers want:
 *
 * - Each block is one stretch of the code, and ends with its only FLOW_JUMP or FLOW_STOP.
 * - The first block is the entry, and nothing leads to it. The last is the exit, and only stops.
 * - Every edge goes forward, except for the jump from a loop's last block, its latch, to its first,
 *   its head. A head has one latch, and loops nest properly. Edges can enter a loop anywhere.
 *
 * So taking the lowest waiting block first settles a loop before what follows it. */
#ifndef FIXPOINT_LAYOUT_H
#define FIXPOINT_LAYOUT_H

#include "core/graph.h"

struct layout {
    struct instruction *code;
    struct fragment *blocks;
    uint32_t length, block_count;
    uint32_t variables, scratch_slots;
    const em_graph *graph; /* whose operations the code uses; guards_narrow adds to them */

    /* Where each instruction of the graph went; null if the graph's own code serves. */
    uint32_t *moved;
};

static inline uint32_t min_index(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static inline uint32_t max_index(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

bool layout_make(em_context *context, const em_graph *graph, struct layout *layout);
void layout_free(em_context *context, struct layout *layout);

static inline uint32_t layout_find(const struct layout *layout, uint32_t graph_instruction) {
    return layout->moved ? layout->moved[graph_instruction] : graph_instruction;
}

static inline uint32_t layout_block_end(const struct layout *layout, uint32_t block) {
    return block + 1 < layout->block_count ? layout->blocks[block + 1].first : layout->length;
}

/* Edges change no state, so the state before an instruction is the one before those just above
 * it. */
static inline uint32_t layout_before_edges(const struct layout *layout, uint32_t instruction) {
    while (instruction && instruction_flow(&layout->code[instruction - 1]) == FLOW_EDGE)
        instruction--;
    return instruction;
}

static inline bool layout_narrows(const struct layout *layout, uint32_t operation) {
    return operation_filters(&layout->graph->operations.at[operation]);
}

/* For each block: the earliest with an edge to it, and unless `targets` is null, the latest to
 * which it has one. If there is none on that side, it is the block itself. */
void layout_find_neighbours(const struct layout *layout, uint32_t *sources, uint32_t *targets);

uint32_t layout_block_of(const struct layout *layout, uint32_t instruction);

#endif

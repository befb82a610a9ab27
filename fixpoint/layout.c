#include "fixpoint/layout.h"

#include "fixpoint/order.h"

/* What is known of a block of the graph, or of the exit, on the way to its place. */
struct placing {
    uint32_t place;       /* in the order */
    uint32_t last_return; /* the last place with an edge back to it, plus 1; or 0 */
    uint32_t rank, latch; /* its number in the layout, and its latch's */
};

struct planner {
    em_context *context;
    const em_graph *graph;
    struct layout *layout;
    uint32_t nodes, exit;
    struct adjacency successors, predecessors, fragments;
    uint32_t *order, *open_loops;
    struct placing *placings;
};

static uint32_t fragment_end(const em_graph *graph, uint32_t fragment) {
    return fragment + 1 < graph->fragments.count ? graph->fragments.at[fragment + 1].first
                                                 : graph->code.count;
}

static uint32_t target_of(const struct planner *planner, const struct instruction *edge) {
    return edge->d == EM_EXIT ? planner->exit : (uint32_t)edge->d;
}

static void link(struct adjacency *lists, bool only_count, uint32_t node, uint32_t neighbour) {
    if (only_count)
        adjacency_count(lists, node);
    else
        adjacency_add(lists, node, neighbour);
}

static void link_all(struct planner *planner, bool only_count) {
    const em_graph *graph = planner->graph;
    for (uint32_t fragment = 0; fragment < graph->fragments.count; fragment++) {
        uint32_t block = (uint32_t)graph->fragments.at[fragment].block;
        link(&planner->fragments, only_count, block, fragment);
        for (uint32_t i = graph->fragments.at[fragment].first; i < fragment_end(graph, fragment);
             i++)
            if (instruction_has_target(&graph->code.at[i])) {
                uint32_t target = target_of(planner, &graph->code.at[i]);
                link(&planner->successors, only_count, block, target);
                link(&planner->predecessors, only_count, target, block);
            }
    }
}

static uint32_t *carve(uint32_t **room, size_t count) {
    *room += count;
    return *room - count;
}

/* All the planner's arrays of indices are one allocation, which small graphs are glad of. */
static bool find_neighbours(struct planner *planner) {
    const em_graph *graph = planner->graph;
    size_t nodes = planner->nodes, edges = 0;
    for (uint32_t i = 0; i < graph->code.count; i++)
        edges += instruction_has_target(&graph->code.at[i]);
    uint32_t *room;
    if (!ALLOCATE_ZEROED(planner->context, room,
                         5 * (nodes + 2) + 2 * edges + graph->fragments.count))
        return false;
    planner->order = carve(&room, nodes);
    planner->open_loops = carve(&room, nodes);
    struct adjacency *all[] = {&planner->successors, &planner->predecessors, &planner->fragments};
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        all[i]->start = carve(&room, nodes + 2);
        all[i]->at = carve(&room, all[i] == &planner->fragments ? graph->fragments.count : edges);
    }
    link_all(planner, true);
    for (size_t i = 0; i < COUNT_OF(all); i++)
        adjacency_sum(all[i], planner->nodes);
    link_all(planner, false);
    return true;
}

/* Moves the exit to the end of the order, and finds the edges that go back. */
static void find_places(struct planner *planner) {
    const struct adjacency *successors = &planner->successors;
    uint32_t place = 0;
    for (uint32_t i = 0; i < planner->nodes; i++)
        if (planner->order[i] != planner->exit)
            planner->order[place++] = planner->order[i];
    planner->order[place] = planner->exit;
    for (place = 0; place < planner->nodes; place++)
        planner->placings[planner->order[place]].place = place;
    for (place = 0; place < planner->nodes; place++) {
        uint32_t node = planner->order[place];
        for (uint32_t i = successors->start[node]; i < successors->start[node + 1]; i++)
            if (planner->placings[successors->at[i]].place <= place)
                planner->placings[successors->at[i]].last_return = place + 1;
    }
}

/* Numbers the blocks from 1, after a new entry. A latch follows the last edge back to its head,
 * but waits for the loops that began inside its own. Returns how many blocks there are. */
static uint32_t assign_ranks(struct planner *planner) {
    uint32_t rank = 1, depth = 0;
    for (uint32_t place = 0; place < planner->nodes; place++) {
        struct placing *placing = &planner->placings[planner->order[place]];
        placing->rank = rank++;
        if (placing->last_return)
            planner->open_loops[depth++] = planner->order[place];
        while (depth && planner->placings[planner->open_loops[depth - 1]].last_return <= place + 1)
            planner->placings[planner->open_loops[--depth]].latch = rank++;
    }
    return rank;
}

static void append(struct layout *layout, struct instruction instruction) {
    layout->code[layout->length++] = instruction;
}

static void append_transfer(struct layout *layout, enum flow flow, uint32_t target) {
    append(layout, (struct instruction){instruction_code(flow, 0), (int32_t)target, SLOT_UNUSED,
                                        SLOT_UNUSED});
}

/* Copies a block's instructions whose flow is in the mask. */
static void copy_instructions(struct planner *planner, uint32_t node, unsigned flows) {
    const em_graph *graph = planner->graph;
    const struct placing *source = &planner->placings[node];
    for (uint32_t r = planner->fragments.start[node]; r < planner->fragments.start[node + 1]; r++) {
        uint32_t fragment = planner->fragments.at[r];
        for (uint32_t i = graph->fragments.at[fragment].first; i < fragment_end(graph, fragment);
             i++) {
            struct instruction copy = graph->code.at[i];
            if (!(flows >> instruction_flow(&copy) & 1))
                continue;
            if (instruction_has_target(&copy)) {
                const struct placing *target = &planner->placings[target_of(planner, &copy)];
                copy.d = (int32_t)(target->place <= source->place ? target->latch : target->rank);
            }
            planner->layout->moved[i] = planner->layout->length;
            append(planner->layout, copy);
        }
    }
}

/* A block that was built by hand can have got its steps and edges in any order, and has no end. */
static void copy_built_block(struct planner *planner, uint32_t node) {
    struct layout *layout = planner->layout;
    copy_instructions(planner, node, 1 << FLOW_STEP);
    copy_instructions(planner, node, 1 << FLOW_EDGE);
    struct instruction *last = &layout->code[layout->length - 1];
    if (instruction_flow(last) == FLOW_EDGE &&
        planner->graph->operations.at[instruction_operation(last)].comparison == EM_ALWAYS)
        last->code = instruction_code(FLOW_JUMP, 0);
    else
        append_transfer(layout, FLOW_STOP, 0);
}

static void copy_blocks(struct planner *planner) {
    struct layout *layout = planner->layout;
    uint32_t depth = 0;
    layout->blocks[0] = (struct fragment){0};
    append_transfer(layout, FLOW_JUMP, planner->placings[0].rank);
    for (uint32_t rank = 1, place = 0; rank < layout->block_count; rank++) {
        layout->blocks[rank] = (struct fragment){layout->length, (em_index)rank, 0};
        uint32_t node = planner->order[place];
        if (planner->placings[node].rank != rank) {
            uint32_t head = planner->open_loops[--depth];
            append_transfer(layout, FLOW_JUMP, planner->placings[head].rank);
            continue;
        }
        place++;
        layout->blocks[rank].latch = planner->placings[node].latch;
        if (planner->placings[node].last_return)
            planner->open_loops[depth++] = node;
        if (planner->graph->is_text)
            copy_instructions(planner, node, ~0U);
        else
            copy_built_block(planner, node);
    }
}

static bool lay_out(struct planner *planner) {
    em_context *context = planner->context;
    struct layout *layout = planner->layout;
    uint32_t instructions = planner->graph->code.count;
    if (!ALLOCATE(context, layout->moved, instructions) || !find_neighbours(planner) ||
        !ALLOCATE_ZEROED(context, planner->placings, planner->nodes) ||
        !order_nodes(context, planner->nodes, &planner->successors, &planner->predecessors,
                     planner->order))
        return false;
    find_places(planner);
    layout->block_count = assign_ranks(planner);
    if ((size_t)instructions + layout->block_count > INT32_MAX) {
        context_fail(context, EM_TOO_LARGE, "the program is too large for 32-bit indices");
        return false;
    }
    if (!ALLOCATE(context, layout->blocks, layout->block_count) ||
        !ALLOCATE(context, layout->code, instructions + layout->block_count))
        return false;
    copy_blocks(planner);
    return true;
}

bool layout_make(em_context *context, const em_graph *graph, struct layout *layout) {
    *layout = (struct layout){
        .variables = graph->variables.count, .scratch_slots = graph->scratch_slots, .graph = graph};
    if (graph->is_laid_out) {
        layout->code = graph->code.at;
        layout->length = graph->code.count;
        layout->blocks = graph->fragments.at;
        layout->block_count = graph->fragments.count;
        return true;
    }
    /* Text has its exit as its last block. */
    struct planner planner = {context, graph, layout,
                              .nodes = (uint32_t)graph->block_count + !graph->is_text};
    planner.exit = planner.nodes - 1;
    bool made = lay_out(&planner);
    RELEASE(context, planner.order);
    RELEASE(context, planner.placings);
    return made;
}

void layout_free(em_context *context, struct layout *layout) {
    if (!layout->moved)
        return;
    RELEASE(context, layout->moved);
    RELEASE(context, layout->code);
    RELEASE(context, layout->blocks);
}

void layout_find_neighbours(const struct layout *layout, uint32_t *sources, uint32_t *targets) {
    for (uint32_t block = 0; block < layout->block_count; block++)
        sources[block] = block;
    const struct instruction *at = layout->code;
    for (uint32_t block = 0, count = layout->block_count; block < count; block++) {
        uint32_t latest = block;
        __builtin_prefetch(at + PREFETCH_INSTRUCTIONS);
        __builtin_prefetch(at + PREFETCH_INSTRUCTIONS + 4);
        do {
            while (instruction_flow(at) == FLOW_STEP)
                at++;
            uint32_t target = instruction_has_target(at) ? (uint32_t)at->d : block;
            sources[target] = min_index(sources[target], block);
            latest = max_index(latest, target);
        } while (instruction_flow(at++) == FLOW_EDGE);
        if (targets)
            targets[block] = latest;
    }
}

uint32_t layout_block_of(const struct layout *layout, uint32_t instruction) {
    uint32_t low = 0, high = layout->block_count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (layout->blocks[middle].first <= instruction)
            low = middle;
        else
            high = middle;
    }
    return low;
}

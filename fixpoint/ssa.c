/* Builds the SSA graph in one pass over the blocks. */
#include "fixpoint/ssa.h"

/* An edge or a jump whose target has not been built yet. */
struct arrival {
    uint32_t instruction, version;
    uint32_t a, b; /* the definitions of an edge's operands */
    uint32_t next; /* to the same block, or the next free one; 0 ends a list */
};

struct builder {
    struct ssa *ssa;
    const struct layout *layout;
    const struct loops *loops;
    ARRAY(struct arrival) arrivals;
    uint32_t free_arrival;
    uint32_t *waiting;  /* by block: its list of arrivals, or once a head is built, its region */
    uint32_t *last_phi; /* by variable */
};

static bool reserve_nodes(struct ssa *ssa, size_t more) {
    if (UNLIKELY(ssa->nodes.count + more > MOST_NODES)) {
        context_fail(ssa->context, EM_TOO_LARGE, "the program has too many definitions");
        return false;
    }
    return RESERVE(ssa->context, ssa->nodes, more);
}

/* These two need room reserved. They leave the current version as it is. */
INLINE uint32_t add_node(struct ssa *ssa, enum node_kind kind, uint32_t detail, uint32_t a,
                         uint32_t b, int32_t slot, uint32_t shadowed) {
    ssa->nodes.at[ssa->nodes.count] =
        (struct node){(uint32_t)kind << 30 | detail, {a, b}, slot, shadowed};
    return ssa->nodes.count++;
}

INLINE uint32_t add_region(struct ssa *ssa, uint32_t parent, uint32_t a, uint32_t b) {
    return add_node(ssa, NODE_REGION, parent, a, b, SLOT_SINK, NO_NODE);
}

INLINE uint32_t undo(struct ssa *ssa, uint32_t version) {
    const struct node *node = &ssa->nodes.at[version];
    ssa->definitions[node->slot] = node->shadowed;
    return ssa_parent(ssa, version);
}

/* A parent is older than its child, so the younger of two versions is not their common ancestor. */
bool ssa_move(struct ssa *ssa, uint32_t version) {
    uint32_t from = ssa->version;
    ssa->path.count = 0;
    for (uint32_t to = version; from != to;) {
        if (from > to) {
            from = undo(ssa, from);
        } else if (PUSH(ssa->context, ssa->path, to)) {
            to = ssa_parent(ssa, to);
        } else {
            ssa->version = from;
            return false;
        }
    }
    for (uint32_t i = ssa->path.count; i-- > 0;)
        ssa->definitions[ssa->nodes.at[ssa->path.at[i]].slot] = ssa->path.at[i];
    ssa->version = version;
    return true;
}

/* Gives a definition to one side of its variable's phi, unless a later one is there already. */
INLINE void offer(struct builder *builder, uint32_t region, uint32_t definition, int side) {
    struct ssa *ssa = builder->ssa;
    int32_t slot = ssa->nodes.at[definition].slot;
    if (slot < 0)
        return;
    if (builder->last_phi[slot] < region)
        builder->last_phi[slot] = add_node(ssa, NODE_PHI, region, NO_NODE, NO_NODE, slot, NO_NODE);
    uint32_t *input = &ssa->nodes.at[builder->last_phi[slot]].inputs[side];
    *input = *input > definition ? *input : definition;
}

/* Joins two versions into a new current one. A side that did not write a variable has the
 * definition of their common ancestor. */
static bool merge(struct builder *builder, uint32_t other, uint32_t near) {
    struct ssa *ssa = builder->ssa;
    if ((ssa->version != near && !ssa_move(ssa, near)) ||
        !reserve_nodes(ssa, builder->layout->variables + 1))
        return false;
    uint32_t region = add_region(ssa, 0, other, near);
    while (near != other) {
        for (; near > other; near = undo(ssa, near))
            offer(builder, region, near, 1);
        for (; other > near; other = ssa_parent(ssa, other))
            offer(builder, region, other, 0);
    }
    ssa->nodes.at[region].code |= near;
    for (uint32_t i = region + 1; i < ssa->nodes.count; i++) {
        struct node *phi = &ssa->nodes.at[i];
        phi->shadowed = ssa->definitions[phi->slot];
        for (int side = 0; side < 2; side++)
            phi->inputs[side] = phi->inputs[side] ? phi->inputs[side] : phi->shadowed;
        ssa->definitions[phi->slot] = i;
    }
    ssa->version = ssa->nodes.count - 1;
    return true;
}

/* The version in which an arrival gets to its block. An edge narrows in a segment of its own. */
static uint32_t arrive(struct builder *builder, const struct arrival *arrival) {
    struct ssa *ssa = builder->ssa;
    const struct instruction *edge = &builder->layout->code[arrival->instruction];
    if (instruction_flow(edge) == FLOW_JUMP)
        return arrival->version;
    uint32_t table = 2 * instruction_operation(edge), a = arrival->a, b = arrival->b;
    add_region(ssa, arrival->version, arrival->version, NO_NODE);
    uint32_t narrowed = add_node(ssa, NODE_STEP, table, a, b, edge->a < 0 ? SLOT_SINK : edge->a, a);
    ssa->versions[arrival->instruction + 1] = narrowed;
    return edge->b < 0 ? narrowed : add_node(ssa, NODE_STEP, table + 1, b, a, edge->b, b);
}

/* Joins all arrivals at a block, in pairs, then pairs of pairs. Neighbours differ in few variables,
 * so n arms that each write their own need n log n phis, where one wide phi each would take n². */
static bool merge_arrivals(struct builder *builder, uint32_t block, uint32_t *version) {
    uint32_t merged[32], depth = 0, count = 0;
    for (uint32_t link = builder->waiting[block]; link;) {
        struct arrival arrival = builder->arrivals.at[link];
        builder->arrivals.at[link].next = builder->free_arrival;
        builder->free_arrival = link;
        link = arrival.next;
        if (!reserve_nodes(builder->ssa, 3))
            return false;
        merged[depth++] = arrive(builder, &arrival);
        for (uint32_t carries = link ? ++count : 0; depth > 1 && carries % 2 == 0; carries /= 2) {
            depth--;
            bool is_top_near = merged[depth] == builder->ssa->version;
            if (!merge(builder, merged[depth - is_top_near], merged[depth - !is_top_near]))
                return false;
            merged[depth - 1] = builder->ssa->version;
        }
    }
    *version = depth ? merged[0] : NO_NODE;
    return true;
}

/* The second side of the region and of its phis waits for the latch. */
static bool open_loop(struct builder *builder, uint32_t block, uint32_t entry) {
    struct ssa *ssa = builder->ssa;
    const struct loop_head *head = &builder->loops->heads[block];
    if (!reserve_nodes(ssa, head->count + 1))
        return false;
    uint32_t region = builder->waiting[block] = add_region(ssa, ssa->version, entry, NO_NODE);
    for (uint32_t i = 0; i < head->count; i++) {
        em_index variable = builder->loops->variables.at[head->first + i];
        uint32_t *definition = &ssa->definitions[variable];
        *definition = add_node(ssa, NODE_PHI, region, *definition, NO_NODE, variable, *definition);
    }
    return true;
}

static void close_loop(struct builder *builder, uint32_t block) {
    struct ssa *ssa = builder->ssa;
    struct node *region = &ssa->nodes.at[builder->waiting[block]];
    region->inputs[1] = ssa->version;
    for (uint32_t i = 1; i <= builder->loops->heads[block].count; i++)
        region[i].inputs[1] = ssa->definitions[region[i].slot];
}

/* Makes the version at the top of a block current, as the last node. If no path leads there, it
 * leaves the block's entry of `versions` at NO_NODE. */
static bool enter_block(struct builder *builder, uint32_t block) {
    struct ssa *ssa = builder->ssa;
    const struct loop_head *head = &builder->loops->heads[block];
    const struct fragment *blocks = builder->layout->blocks;
    uint32_t entry = ssa->root;
    if (block && !merge_arrivals(builder, block, &entry))
        return false;
    /* The head of a loop that is entered only from the side starts from the state at its
     * dominator. */
    uint32_t base =
        entry || !blocks[block].latch ? entry : ssa->versions[blocks[head->dominator].first];
    if (!base)
        return true;
    if ((base != ssa->version && !ssa_move(ssa, base)) || !reserve_nodes(ssa, 1) ||
        (blocks[block].latch && !open_loop(builder, block, entry)))
        return false;
    if (!blocks[block].latch && entry != ssa->nodes.count - 1)
        add_region(ssa, entry, entry, NO_NODE);
    ssa->version = ssa->versions[blocks[block].first] = ssa->nodes.count - 1;
    return true;
}

static bool depart(struct builder *builder, uint32_t instruction) {
    struct ssa *ssa = builder->ssa;
    const struct instruction *edge = &builder->layout->code[instruction];
    uint32_t link = builder->free_arrival;
    if (link)
        builder->free_arrival = builder->arrivals.at[link].next;
    else if (RESERVE(ssa->context, builder->arrivals, 1))
        link = builder->arrivals.count++;
    else
        return false;
    builder->arrivals.at[link] =
        (struct arrival){instruction, ssa->version, ssa->definitions[edge->a],
                         ssa->definitions[edge->b], builder->waiting[edge->d]};
    builder->waiting[edge->d] = link;
    return true;
}

static bool build_block(struct builder *builder, uint32_t block) {
    struct ssa *ssa = builder->ssa;
    const struct instruction *code = builder->layout->code;
    uint32_t i = builder->layout->blocks[block].first, *definitions = ssa->definitions;
    if (!enter_block(builder, block) ||
        !reserve_nodes(ssa, layout_block_end(builder->layout, block) - i))
        return false;
    if (!ssa->versions[i])
        return true;
    for (;; i++) {
        for (; instruction_flow(&code[i]) == FLOW_STEP; i++)
            ssa->versions[i + 1] = definitions[code[i].d] = add_node(
                ssa, NODE_STEP, 2 * instruction_operation(&code[i]), definitions[code[i].a],
                definitions[code[i].b], code[i].d, definitions[code[i].d]);
        ssa->version = ssa->nodes.count - 1;
        if (instruction_flow(&code[i]) == FLOW_STOP)
            return true;
        if ((uint32_t)code[i].d <= block)
            close_loop(builder, (uint32_t)code[i].d);
        else if (!depart(builder, i))
            return false;
        if (instruction_flow(&code[i]) == FLOW_JUMP)
            return true;
    }
}

static bool build(struct builder *builder) {
    enum { REPORT_MASK = (1 << 16) - 1 };
    struct ssa *ssa = builder->ssa;
    const struct layout *layout = builder->layout;
    size_t expected = (size_t)2 * layout->variables + (size_t)2 * layout->length +
                      (size_t)2 * builder->loops->variables.count + 8;
    if (!reserve_nodes(ssa, expected < MOST_NODES ? expected : MOST_NODES) ||
        !PUSH(ssa->context, builder->arrivals, (struct arrival){0}))
        return false;
    add_node(ssa, NODE_STEP, 0, NO_NODE, NO_NODE, SLOT_SINK, NO_NODE);
    for (int32_t variable = 0; (uint32_t)variable < layout->variables; variable++)
        ssa->definitions[variable] =
            add_node(ssa, NODE_STEP, 0, NO_NODE, NO_NODE, variable, NO_NODE);
    ssa->root = ssa->version = add_node(ssa, NODE_STEP, 0, NO_NODE, NO_NODE, SLOT_SINK, NO_NODE);
    for (uint32_t block = 0; block < layout->block_count; block++)
        if (!build_block(builder, block) ||
            ((block & REPORT_MASK) == REPORT_MASK &&
             !context_proceed(ssa->context, "solving", block, 2 * (uint64_t)layout->block_count)))
            return false;
    return true;
}

bool ssa_build(em_context *context, const struct layout *layout, const struct loops *loops,
               struct ssa *ssa) {
    *ssa = (struct ssa){.context = context, .scratch_slots = layout->scratch_slots};
    struct builder builder = {ssa, layout, .loops = loops};
    if (!ALLOCATE_ZEROED(context, ssa->definitions,
                         (size_t)layout->scratch_slots + layout->variables))
        return false;
    ssa->definitions += layout->scratch_slots;
    bool built = ALLOCATE_ZEROED(context, ssa->versions, layout->length + 1) &&
                 ALLOCATE_ZEROED(context, builder.waiting, layout->block_count) &&
                 ALLOCATE_ZEROED(context, builder.last_phi, layout->variables) && build(&builder);
    RELEASE(context, builder.arrivals.at);
    RELEASE(context, builder.waiting);
    RELEASE(context, builder.last_phi);
    return built;
}

void ssa_free(struct ssa *ssa) {
    if (!ssa->definitions)
        return;
    RELEASE(ssa->context, ssa->definitions - ssa->scratch_slots);
    RELEASE(ssa->context, ssa->nodes.at);
    RELEASE(ssa->context, ssa->versions);
    RELEASE(ssa->context, ssa->path.at);
}

/* Builds the web in one pass over the blocks. */
#include "fixpoint/web.h"

/* An edge or a jump whose target has not been built yet. */
struct arrival {
    uint32_t instruction, version;
    uint32_t a, b; /* the definitions of an edge's operands */
    uint32_t next; /* to the same block, or the next free one; 0 ends a list */
};

struct builder {
    struct web *web;
    const struct layout *layout;
    const struct loops *loops;
    ARRAY(struct arrival) arrivals;
    uint32_t free_arrival;
    uint32_t *waiting;  /* by block: its list of arrivals, or once a head is built, its gate */
    uint32_t *last_phi; /* by variable */
};

static bool reserve_nodes(struct web *web, size_t more) {
    if (UNLIKELY(web->nodes.count + more > MOST_NODES)) {
        context_fail(web->context, EM_TOO_LARGE, "the program has too many definitions");
        return false;
    }
    return RESERVE(web->context, web->nodes, more);
}

/* These two need room reserved. They leave the current version as it is. */
INLINE uint32_t add_node(struct web *web, enum node_kind kind, uint32_t detail, uint32_t a,
                         uint32_t b, int32_t slot, uint32_t shadowed) {
    web->nodes.at[web->nodes.count] =
        (struct node){(uint32_t)kind << 30 | detail, {a, b}, slot, shadowed};
    return web->nodes.count++;
}

INLINE uint32_t add_gate(struct web *web, uint32_t parent, uint32_t a, uint32_t b) {
    return add_node(web, NODE_GATE, parent, a, b, SLOT_SINK, NO_NODE);
}

INLINE uint32_t undo(struct web *web, uint32_t version) {
    const struct node *node = &web->nodes.at[version];
    web->definitions[node->slot] = node->shadowed;
    return web_parent(web, version);
}

/* A parent is older than its child, so the younger of two versions is not their common ancestor. */
bool web_move(struct web *web, uint32_t version) {
    uint32_t from = web->version;
    web->path.count = 0;
    for (uint32_t to = version; from != to;) {
        if (from > to) {
            from = undo(web, from);
        } else if (PUSH(web->context, web->path, to)) {
            to = web_parent(web, to);
        } else {
            web->version = from;
            return false;
        }
    }
    for (uint32_t i = web->path.count; i-- > 0;)
        web->definitions[web->nodes.at[web->path.at[i]].slot] = web->path.at[i];
    web->version = version;
    return true;
}

/* Gives a definition to one side of its variable's phi, unless a later one is there already. */
INLINE void offer(struct builder *builder, uint32_t gate, uint32_t definition, int side) {
    struct web *web = builder->web;
    int32_t slot = web->nodes.at[definition].slot;
    if (slot < 0)
        return;
    if (builder->last_phi[slot] < gate)
        builder->last_phi[slot] = add_node(web, NODE_PHI, gate, NO_NODE, NO_NODE, slot, NO_NODE);
    uint32_t *input = &web->nodes.at[builder->last_phi[slot]].inputs[side];
    *input = *input > definition ? *input : definition;
}

/* Joins two versions into a new current one. A side that did not write a variable has the
 * definition of their common ancestor. */
static bool merge(struct builder *builder, uint32_t other, uint32_t near) {
    struct web *web = builder->web;
    if ((web->version != near && !web_move(web, near)) ||
        !reserve_nodes(web, builder->layout->variables + 1))
        return false;
    uint32_t gate = add_gate(web, 0, other, near);
    while (near != other) {
        for (; near > other; near = undo(web, near))
            offer(builder, gate, near, 1);
        for (; other > near; other = web_parent(web, other))
            offer(builder, gate, other, 0);
    }
    web->nodes.at[gate].code |= near;
    for (uint32_t i = gate + 1; i < web->nodes.count; i++) {
        struct node *phi = &web->nodes.at[i];
        phi->shadowed = web->definitions[phi->slot];
        for (int side = 0; side < 2; side++)
            phi->inputs[side] = phi->inputs[side] ? phi->inputs[side] : phi->shadowed;
        web->definitions[phi->slot] = i;
    }
    web->version = web->nodes.count - 1;
    return true;
}

/* The version in which an arrival gets to its block. An edge narrows in a segment of its own. */
static uint32_t arrive(struct builder *builder, const struct arrival *arrival) {
    struct web *web = builder->web;
    const struct instruction *edge = &builder->layout->code[arrival->instruction];
    if (instruction_flow(edge) == FLOW_JUMP)
        return arrival->version;
    uint32_t table = 2 * instruction_operation(edge), a = arrival->a, b = arrival->b;
    add_gate(web, arrival->version, arrival->version, NO_NODE);
    uint32_t narrowed = add_node(web, NODE_STEP, table, a, b, edge->a < 0 ? SLOT_SINK : edge->a, a);
    web->versions[arrival->instruction + 1] = narrowed;
    return edge->b < 0 ? narrowed : add_node(web, NODE_STEP, table + 1, b, a, edge->b, b);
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
        if (!reserve_nodes(builder->web, 3))
            return false;
        merged[depth++] = arrive(builder, &arrival);
        for (uint32_t carries = link ? ++count : 0; depth > 1 && carries % 2 == 0; carries /= 2) {
            depth--;
            bool is_top_near = merged[depth] == builder->web->version;
            if (!merge(builder, merged[depth - is_top_near], merged[depth - !is_top_near]))
                return false;
            merged[depth - 1] = builder->web->version;
        }
    }
    *version = depth ? merged[0] : NO_NODE;
    return true;
}

/* The second side of the gate and of its phis waits for the latch. */
static bool open_loop(struct builder *builder, uint32_t block, uint32_t entry) {
    struct web *web = builder->web;
    const struct loop_head *head = &builder->loops->heads[block];
    if (!reserve_nodes(web, head->count + 1))
        return false;
    uint32_t gate = builder->waiting[block] = add_gate(web, web->version, entry, NO_NODE);
    for (uint32_t i = 0; i < head->count; i++) {
        em_index variable = builder->loops->variables.at[head->first + i];
        uint32_t *definition = &web->definitions[variable];
        *definition = add_node(web, NODE_PHI, gate, *definition, NO_NODE, variable, *definition);
    }
    return true;
}

static void close_loop(struct builder *builder, uint32_t block) {
    struct web *web = builder->web;
    struct node *gate = &web->nodes.at[builder->waiting[block]];
    gate->inputs[1] = web->version;
    for (uint32_t i = 1; i <= builder->loops->heads[block].count; i++)
        gate[i].inputs[1] = web->definitions[gate[i].slot];
}

/* Makes the version at the top of a block current, as the last node. If no path leads there, it
 * leaves the block's entry of `versions` at NO_NODE. */
static bool enter_block(struct builder *builder, uint32_t block) {
    struct web *web = builder->web;
    const struct loop_head *head = &builder->loops->heads[block];
    const struct run *blocks = builder->layout->blocks;
    uint32_t entry = web->root;
    if (block && !merge_arrivals(builder, block, &entry))
        return false;
    /* The head of a loop that is entered only from the side starts from the state at its
     * gateway. */
    uint32_t base =
        entry || !blocks[block].latch ? entry : web->versions[blocks[head->gateway].first];
    if (!base)
        return true;
    if ((base != web->version && !web_move(web, base)) || !reserve_nodes(web, 1) ||
        (blocks[block].latch && !open_loop(builder, block, entry)))
        return false;
    if (!blocks[block].latch && entry != web->nodes.count - 1)
        add_gate(web, entry, entry, NO_NODE);
    web->version = web->versions[blocks[block].first] = web->nodes.count - 1;
    return true;
}

static bool depart(struct builder *builder, uint32_t instruction) {
    struct web *web = builder->web;
    const struct instruction *edge = &builder->layout->code[instruction];
    uint32_t link = builder->free_arrival;
    if (link)
        builder->free_arrival = builder->arrivals.at[link].next;
    else if (RESERVE(web->context, builder->arrivals, 1))
        link = builder->arrivals.count++;
    else
        return false;
    builder->arrivals.at[link] =
        (struct arrival){instruction, web->version, web->definitions[edge->a],
                         web->definitions[edge->b], builder->waiting[edge->d]};
    builder->waiting[edge->d] = link;
    return true;
}

static bool build_block(struct builder *builder, uint32_t block) {
    struct web *web = builder->web;
    const struct instruction *code = builder->layout->code;
    uint32_t i = builder->layout->blocks[block].first, *definitions = web->definitions;
    if (!enter_block(builder, block) ||
        !reserve_nodes(web, layout_block_end(builder->layout, block) - i))
        return false;
    if (!web->versions[i])
        return true;
    for (;; i++) {
        for (; instruction_flow(&code[i]) == FLOW_STEP; i++)
            web->versions[i + 1] = definitions[code[i].d] = add_node(
                web, NODE_STEP, 2 * instruction_operation(&code[i]), definitions[code[i].a],
                definitions[code[i].b], code[i].d, definitions[code[i].d]);
        web->version = web->nodes.count - 1;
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
    struct web *web = builder->web;
    const struct layout *layout = builder->layout;
    size_t expected = (size_t)2 * layout->variables + (size_t)2 * layout->length +
                      (size_t)2 * builder->loops->variables.count + 8;
    if (!reserve_nodes(web, expected < MOST_NODES ? expected : MOST_NODES) ||
        !PUSH(web->context, builder->arrivals, (struct arrival){0}))
        return false;
    add_node(web, NODE_STEP, 0, NO_NODE, NO_NODE, SLOT_SINK, NO_NODE);
    for (int32_t variable = 0; (uint32_t)variable < layout->variables; variable++)
        web->definitions[variable] =
            add_node(web, NODE_STEP, 0, NO_NODE, NO_NODE, variable, NO_NODE);
    web->root = web->version = add_node(web, NODE_STEP, 0, NO_NODE, NO_NODE, SLOT_SINK, NO_NODE);
    for (uint32_t block = 0; block < layout->block_count; block++)
        if (!build_block(builder, block) ||
            ((block & REPORT_MASK) == REPORT_MASK &&
             !context_proceed(web->context, "solving", block, 2 * (uint64_t)layout->block_count)))
            return false;
    return true;
}

bool web_build(em_context *context, const struct layout *layout, const struct loops *loops,
               struct web *web) {
    *web = (struct web){.context = context, .scratch_slots = layout->scratch_slots};
    struct builder builder = {web, layout, .loops = loops};
    if (!ALLOCATE_ZEROED(context, web->definitions,
                         (size_t)layout->scratch_slots + layout->variables))
        return false;
    web->definitions += layout->scratch_slots;
    bool built = ALLOCATE_ZEROED(context, web->versions, layout->length + 1) &&
                 ALLOCATE_ZEROED(context, builder.waiting, layout->block_count) &&
                 ALLOCATE_ZEROED(context, builder.last_phi, layout->variables) && build(&builder);
    RELEASE(context, builder.arrivals.at);
    RELEASE(context, builder.waiting);
    RELEASE(context, builder.last_phi);
    return built;
}

void web_free(struct web *web) {
    if (!web->definitions)
        return;
    RELEASE(web->context, web->definitions - web->scratch_slots);
    RELEASE(web->context, web->nodes.at);
    RELEASE(web->context, web->versions);
    RELEASE(web->context, web->path.at);
}

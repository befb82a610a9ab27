#include "fixpoint/sparse.h"

enum { ALWAYS_KEPT_INSTRUCTIONS = 1 << 14, BLOCKS_BETWEEN_REPORTS = 1 << 16 };

static const struct definition NEVER = {0}, ALWAYS = {1, NO_NODE};

/* A version of the state, and the condition that some run gets there. */
struct path {
    struct definition condition;
    uint32_t version;
};

/* An edge or a jump whose target is still to come. */
struct arrival {
    struct path path;
    struct binding narrowed[2]; /* an edge's operands, with their slots as tags */
    uint32_t next;              /* to the same block; 0 ends a list */
    bool has_arrived;
};

struct open_loop {
    uint32_t latch;
    uint32_t first_phi, end_phi;
    uint32_t condition; /* the phi of the head's, unless a run had entered when it was opened */
};

struct pass {
    struct problem *problem;
    struct transfer transfer;
    void *results;
    uint32_t no_result; /* an entry of `results` that nothing reads */
    struct ssa ssa;
    struct trail trail;
    const struct loops *loops;
    const struct loop *next_loop;
    uint32_t *versions;
    /* A stack, whose versions ascend: no one needs the trail beyond that of its top. */
    ARRAY(struct arrival) arrivals;
    uint32_t *waiting; /* by block: its list of arrivals */
    ARRAY(struct open_loop) open_loops;
    struct definition condition; /* of the current version */
    uint64_t steps;
};

/* ---- Definitions ---- */

INLINE bool is_never(struct definition condition) {
    return !condition.value && !condition.node;
}

INLINE struct definition read(const struct pass *pass, int32_t slot, unsigned width) {
    return ssa_read(&pass->ssa, definition_of(&pass->trail.current[slot]), width);
}

INLINE struct definition derive(struct pass *pass, uint32_t code, uint32_t result,
                                struct definition a, struct definition b, em_value value,
                                unsigned width) {
    bool can_grow = ((a.node | b.node) != NO_NODE) & (value != pass->transfer.top);
    value_set(pass->results, result, width, value);
    return (struct definition){value,
                               ssa_add(&pass->ssa, can_grow, code, result, a, b, value, width)};
}

INLINE struct definition join(struct pass *pass, struct definition a, struct definition b,
                              unsigned width) {
    em_value value = a.value | b.value;
    bool can_grow = value != pass->transfer.top;
    bool has_two = (a.node != b.node) & (a.node != NO_NODE) & (b.node != NO_NODE);
    uint32_t phi = ssa_add(&pass->ssa, has_two & can_grow, node_code(NODE_PHI, 0), pass->no_result,
                           a, b, value, width);
    return (struct definition){value, index_if(can_grow, has_two ? phi : a.node | b.node)};
}

/* What a definition gives under a condition that no run has met yet. */
static struct definition gate(struct pass *pass, struct definition definition,
                              struct definition condition, uint32_t result) {
    if (is_never(condition))
        return NEVER;
    return derive(pass, node_code(NODE_GATE, 0), result, definition, condition, 0,
                  pass->transfer.width);
}

INLINE struct definition under(struct pass *pass, struct definition definition,
                               struct definition condition) {
    return LIKELY(condition.value) ? definition
                                   : gate(pass, definition, condition, pass->no_result);
}

static struct definition apply_unreached(struct pass *pass, uint32_t code, uint32_t result,
                                         int32_t a, int32_t b) {
    unsigned width = pass->transfer.width;
    struct definition x = read(pass, a, width), y = read(pass, b, width);
    em_value value =
        a == SLOT_UNUSED
            ? transfer_apply(&pass->transfer, pass->transfer.tables[node_detail(code)], 0, 0, width)
            : node_evaluate(&pass->transfer, code, x.value, y.value, width);
    return gate(pass, derive(pass, code, pass->no_result, x, y, value, width), pass->condition,
                result);
}

/* Applies a table to two slots. Takes up to two nodes. */
INLINE struct definition apply(struct pass *pass, bool is_reached, uint32_t table, uint32_t result,
                               int32_t a, int32_t b, unsigned width) {
    uint32_t code = node_code(b == SLOT_UNUSED ? NODE_UNARY : NODE_BINARY, table);
    if (UNLIKELY(!is_reached))
        return apply_unreached(pass, code, result, a, b);
    struct definition x = read(pass, a, width), y = read(pass, b, width);
    em_value value =
        transfer_apply(&pass->transfer, pass->transfer.tables[table], x.value, y.value, width);
    return derive(pass, code, result, x, y, value, width);
}

/* ---- Merges ---- */

/* Joins the current path and another into a new current one, and cuts the trail after `kept`. A
 * side that did not write a variable has the definition of their common ancestor. */
INLINE bool merge(struct pass *pass, struct path *path, struct path other, uint32_t kept,
                  unsigned width) {
    struct trail *trail = &pass->trail;
    uint32_t count, ancestor = trail_compare(trail, path->version, other.version, &count);
    if (!trail_reserve(trail, count + 1) || !ssa_reserve(&pass->ssa, 3 * (size_t)count + 1))
        return false;
    trail_cut(trail, ancestor, kept);
    for (const struct difference *at = trail->differences + 1; count--; at++) {
        const struct binding *shared = &trail->current[at->variable];
        const struct binding *a = at->sides[0].tag ? &at->sides[0] : shared;
        const struct binding *b = at->sides[1].tag ? &at->sides[1] : shared;
        struct definition x = ssa_read(&pass->ssa, definition_of(a), width);
        struct definition y = ssa_read(&pass->ssa, definition_of(b), width);
        x = under(pass, x, path->condition);
        y = under(pass, y, other.condition);
        trail_define(trail, at->variable, join(pass, x, y, width));
    }
    path->condition = LIKELY(path->condition.value | other.condition.value)
                          ? ALWAYS
                          : join(pass, path->condition, other.condition, width);
    path->version = trail_last(trail);
    return true;
}

/* The last version that is still needed, once a block has taken its arrivals. */
INLINE uint32_t last_needed(struct pass *pass) {
    while (LAST(pass->arrivals).has_arrived)
        pass->arrivals.count--;
    return pass->versions ? trail_last(&pass->trail) : LAST(pass->arrivals).path.version;
}

/* Makes the path of a block's first arrival the current one. */
INLINE bool follow(struct pass *pass, struct arrival *arrival, unsigned width) {
    struct trail *trail = &pass->trail;
    if (!trail_reserve(trail, 3) || !trail_move(trail, trail_last(trail), arrival->path.version))
        return false;
    arrival->has_arrived = true;
    trail_cut(trail, arrival->path.version, arrival->next ? trail_last(trail) : last_needed(pass));
    for (int i = 0; i < 2; i++)
        trail_define(trail, arrival->narrowed[i].tag, definition_of(&arrival->narrowed[i]));
    pass->condition = ssa_read(&pass->ssa, arrival->path.condition, width);
    return true;
}

/* The path of a later arrival, beside the current one. */
INLINE struct path branch(struct pass *pass, struct arrival *arrival, unsigned width) {
    struct trail *trail = &pass->trail;
    arrival->has_arrived = true;
    trail_fork(trail, arrival->path.version);
    for (int i = 0; i < 2; i++)
        trail_append(trail, arrival->narrowed[i].tag, definition_of(&arrival->narrowed[i]));
    return (struct path){ssa_read(&pass->ssa, arrival->path.condition, width), trail_last(trail)};
}

/* Joins a block's other arrivals to the first, in pairs, then pairs of pairs. Neighbours differ in
 * few variables, so n arms that each write their own need n log n phis, where one wide phi each
 * would take n². The stack is like a binary counter: the 4th path, 100, carries twice. */
INLINE bool merge_arrivals(struct pass *pass, uint32_t link, unsigned width) {
    struct trail *trail = &pass->trail;
    struct path stack[32];
    uint32_t version = trail_last(trail), depth = 0;
    stack[depth++] = (struct path){pass->condition, version};
    for (uint32_t count = 2; link; count++) {
        if (!trail_reserve(trail, 3))
            return false;
        struct path path = branch(pass, &pass->arrivals.at[link], width);
        link = pass->arrivals.at[link].next;
        for (uint32_t carries = link ? count : 0; depth && carries % 2 == 0; carries /= 2) {
            struct path other = stack[--depth];
            if (other.version == version) {
                other = path;
                path = stack[depth];
            } else if (path.version != version && !trail_move(trail, version, path.version)) {
                return false;
            }
            if (!merge(pass, &path, other, link || depth ? trail_last(trail) : last_needed(pass),
                       width))
                return false;
            version = path.version;
        }
        stack[depth++] = path;
    }
    pass->condition = stack[0].condition;
    return true;
}

/* ---- Loops ---- */

/* A phi whose second operand waits for the latch. */
INLINE struct definition open_phi(struct pass *pass, uint32_t variable, struct definition entry,
                                  unsigned width) {
    return (struct definition){entry.value, ssa_add(&pass->ssa, entry.value != pass->transfer.top,
                                                    node_code(NODE_PHI, variable), pass->no_result,
                                                    entry, NEVER, entry.value, width)};
}

INLINE bool open_loop(struct pass *pass, const struct loop *head, unsigned width) {
    const em_index *variables = pass->loops->variables.at + head->first;
    struct open_loop loop = {.latch = head->latch};
    if (!trail_reserve(&pass->trail, 2 * (size_t)head->count) ||
        !ssa_reserve(&pass->ssa, 2 * (size_t)head->count + 1))
        return false;
    if (UNLIKELY(!pass->condition.value)) {
        for (uint32_t i = 0; i < head->count; i++)
            trail_define(&pass->trail, variables[i],
                         under(pass, read(pass, variables[i], width), pass->condition));
        pass->condition = open_phi(pass, 0, pass->condition, width);
        loop.condition = pass->condition.node;
    }
    loop.first_phi = pass->ssa.count;
    for (uint32_t i = 0; i < head->count; i++)
        trail_define(
            &pass->trail, variables[i],
            open_phi(pass, (uint32_t)variables[i], read(pass, variables[i], width), width));
    loop.end_phi = pass->ssa.count;
    return PUSH(pass->problem->context, pass->open_loops, loop);
}

INLINE em_index variable_of(const struct pass *pass, uint32_t phi, unsigned width) {
    return (em_index)node_detail(ssa_node(&pass->ssa, phi, width)->code);
}

/* Takes the jump back, and settles the loop for what has entered it so far. */
INLINE bool close_loop(struct pass *pass, unsigned width) {
    const struct open_loop loop = LAST(pass->open_loops);
    struct ssa *ssa = &pass->ssa;
    if (UNLIKELY(!pass->condition.value)) {
        if (!trail_reserve(&pass->trail, loop.end_phi - loop.first_phi) ||
            !ssa_reserve(ssa, loop.end_phi - loop.first_phi))
            return false;
        for (uint32_t phi = loop.first_phi; phi < loop.end_phi; phi++) {
            em_index variable = variable_of(pass, phi, width);
            trail_define(&pass->trail, variable,
                         under(pass, read(pass, variable, width), pass->condition));
        }
    }
    ssa_link(ssa);
    if (UNLIKELY(loop.condition))
        ssa_close_phi(ssa, loop.condition, pass->condition, width);
    for (uint32_t phi = loop.first_phi; phi < loop.end_phi; phi++)
        ssa_close_phi(ssa, phi, read(pass, variable_of(pass, phi, width), width), width);
    return ssa_propagate(ssa, loop.condition ? loop.condition : loop.first_phi, loop.latch);
}

/* ---- Blocks ---- */

/* Makes the state at the top of a block current, with its condition. The head of a loop that is
 * entered only from the side keeps the version that it finds: all the variables in which that could
 * be wrong get phis. */
INLINE bool enter(struct pass *pass, uint32_t block, unsigned width) {
    uint32_t link = pass->waiting[block];
    pass->condition = NEVER;
    if (LIKELY(link) && (!follow(pass, &pass->arrivals.at[link], width) ||
                         (pass->arrivals.at[link].next &&
                          !merge_arrivals(pass, pass->arrivals.at[link].next, width))))
        return false;
    if (pass->arrivals.count == 1 && !pass->versions)
        pass->trail.entries.count = 1; /* no earlier version is needed: this one is the root now */
    if (LIKELY(pass->next_loop->head != block))
        return true;
    const struct loop *loop = pass->next_loop++;
    return (is_never(pass->condition) && loop->dominator == block) || open_loop(pass, loop, width);
}

/* Adds an arrival that narrows nothing, and returns it. */
INLINE struct arrival *depart(struct pass *pass, em_index target, struct definition condition) {
    if (!RESERVE(pass->problem->context, pass->arrivals, 1))
        return NULL;
    struct arrival *arrival = &pass->arrivals.at[pass->arrivals.count];
    *arrival = (struct arrival){{condition, trail_last(&pass->trail)},
                                {{.tag = SLOT_SINK}, {.tag = SLOT_SINK}},
                                .next = pass->waiting[target]};
    pass->waiting[target] = pass->arrivals.count++;
    return arrival;
}

INLINE bool try_edge(struct pass *pass, const struct instruction *edge, uint32_t result,
                     unsigned width) {
    uint32_t table = 2 * instruction_operation(edge);
    bool is_reached = pass->condition.value;
    struct definition a = apply(pass, is_reached, table, result, edge->a, edge->b, width);
    if (UNLIKELY(is_never(a)))
        return true;
    struct arrival *arrival = depart(pass, edge->d, a);
    if (!arrival)
        return false;
    arrival->narrowed[0] = (struct binding){a.value, a.node, edge->a < 0 ? SLOT_SINK : edge->a};
    if (edge->b >= 0) {
        struct definition b =
            apply(pass, is_reached, table + 1, pass->no_result, edge->b, edge->a, width);
        arrival->narrowed[1] = (struct binding){b.value, b.node, edge->b};
    }
    return true;
}

/* Until a run gets past a step, its result is the condition of what follows. */
INLINE bool walk_block(struct pass *pass, uint32_t block, unsigned width) {
    const struct layout *layout = &pass->problem->layout;
    uint32_t result = layout->blocks[block].first,
             length = layout_block_end(layout, block) - result;
    if (!trail_reserve(&pass->trail, length) || !ssa_reserve(&pass->ssa, 4 * (size_t)length))
        return false;
    if (LIKELY(pass->condition.value))
        value_set(pass->results, result, width, 1);
    else
        gate(pass, ALWAYS, pass->condition, result);
    for (const struct instruction *at = layout->code + result++;; at++, result++) {
        if (LIKELY(instruction_flow(at) == FLOW_STEP)) {
            struct definition made =
                apply(pass, pass->condition.value, 2 * at->code, result, at->a, at->b, width);
            pass->steps++;
            trail_define(&pass->trail, at->d, made);
            if (UNLIKELY(!made.value) && is_never(pass->condition = made))
                return true;
        } else if (instruction_flow(at) == FLOW_EDGE) {
            pass->steps++;
            if (!try_edge(pass, at, result, width))
                return false;
        } else {
            return instruction_flow(at) == FLOW_STOP ||
                   ((uint32_t)at->d <= block ? close_loop(pass, width)
                                             : depart(pass, at->d, pass->condition) != NULL);
        }
    }
}

INLINE bool walk(struct pass *restrict pass, unsigned width) {
    const struct problem *problem = pass->problem;
    for (uint32_t variable = 0; variable < problem->layout.variables; variable++)
        pass->trail.current[variable].value = value_get(problem->entry, variable, width);
    if (!depart(pass, 0, ALWAYS))
        return false;
    for (uint32_t block = 0, blocks = problem->layout.block_count; block < blocks; block++) {
        if (!enter(pass, block, width))
            return false;
        if (pass->versions)
            pass->versions[block] = trail_last(&pass->trail);
        if (!is_never(pass->condition) && !walk_block(pass, block, width))
            return false;
        if (pass->open_loops.count && LAST(pass->open_loops).latch == block &&
            !--pass->open_loops.count)
            pass->ssa.settled = pass->ssa.linked = pass->ssa.count;
        if (UNLIKELY((block + 1) % BLOCKS_BETWEEN_REPORTS == 0) &&
            !context_proceed(problem->context, "solving", block, blocks))
            return false;
    }
    return true;
}

/* A small program keeps its versions anyway, which spares a second solving if someone asks. */
bool sparse_solve(struct sparse *sparse, struct problem *problem, const struct loops *loops,
                  bool keeps_all) {
    em_context *context = problem->context;
    const struct layout *layout = &problem->layout;
    struct pass pass = {problem,        problem->transfer, problem->results,
                        layout->length, .loops = loops,    loops->list.at};
    bool solved = ssa_start(&pass.ssa, problem, loops->variables.count ? layout->length : 0) &&
                  trail_start(&pass.trail, context, layout) &&
                  ALLOCATE_ZEROED(context, pass.waiting, layout->block_count) &&
                  (!(keeps_all || layout->length <= ALWAYS_KEPT_INSTRUCTIONS) ||
                   ALLOCATE(context, pass.versions, layout->block_count)) &&
                  PUSH(context, pass.arrivals, (struct arrival){0}) &&
                  FOR_WIDTH(problem->transfer.width, walk, &pass);
    RELEASE(context, pass.waiting);
    RELEASE(context, pass.arrivals.at);
    RELEASE(context, pass.open_loops.at);
    problem->steps += pass.steps;
    *sparse = (struct sparse){problem,
                              pass.ssa,
                              pass.trail,
                              pass.versions,
                              trail_last(&pass.trail),
                              .cursor = UINT32_MAX};
    return solved;
}

void sparse_free(struct sparse *sparse) {
    if (!sparse->problem)
        return;
    ssa_free(&sparse->ssa);
    trail_free(&sparse->trail);
    RELEASE(sparse->problem->context, sparse->versions);
    *sparse = (struct sparse){0};
}

bool sparse_seek(struct sparse *sparse, uint32_t instruction) {
    const struct layout *layout = &sparse->problem->layout;
    struct trail *trail = &sparse->trail;
    if (!sparse->versions)
        return true; /* the exit is the last block to be entered */
    bool is_ahead =
        sparse->cursor <= instruction && instruction < layout_block_end(layout, sparse->block);
    uint32_t block = is_ahead ? sparse->block : layout_block_of(layout, instruction);
    uint32_t cursor = is_ahead ? sparse->cursor : layout->blocks[block].first;
    if (!trail_reserve(trail, instruction - cursor + 1) ||
        (!is_ahead && !trail_move(trail, trail_last(trail), sparse->versions[block])))
        return false;
    if (!is_ahead)
        trail_cut(trail, sparse->versions[block], sparse->last_kept);
    for (; cursor < instruction; cursor++)
        if (instruction_flow(&layout->code[cursor]) == FLOW_STEP)
            trail_define(trail, layout->code[cursor].d,
                         (struct definition){problem_result(sparse->problem, cursor), NO_NODE});
    sparse->block = block;
    sparse->cursor = cursor;
    return true;
}

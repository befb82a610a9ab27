#include "fixpoint/guards.h"

#include "core/narrow.h"
#include "fixpoint/order.h"

/* A walk gives up after so many instructions, or when it has so many blocks waiting. */
enum { LONGEST_WALK = 4 * NARROW_FAR, WIDEST_FRONTIER = 32 };

/* The steps that follow a guard. They end where those of the next one start. */
struct sequel {
    uint32_t guard, first_step;
};

struct pass {
    em_graph *graph;
    const struct layout *layout;
    struct adjacency predecessors;
    uint32_t *seen_by; /* by block: the last guard whose walk found it */
    struct variable_use *uses;
    ARRAY(struct sequel) sequels;
    ARRAY(struct instruction) steps;
    uint32_t split_edges;
};

/* ---- Walking back from a guard -------------------------------------------------------------- */

struct walk {
    struct narrowing narrowing;
    uint32_t guard, length;
    uint32_t frontier[WIDEST_FRONTIER], waiting; /* ascending */
};

static bool show_stretch(const struct pass *pass, struct walk *walk, uint32_t first, uint32_t end) {
    while (end > first)
        if (++walk->length > LONGEST_WALK ||
            !narrowing_show(&walk->narrowing, &pass->layout->code[--end], !walk->waiting))
            return false;
    return true;
}

static bool await_predecessors(struct pass *pass, struct walk *walk, uint32_t block) {
    const struct adjacency *predecessors = &pass->predecessors;
    for (uint32_t i = predecessors->start[block]; i < predecessors->start[block + 1]; i++) {
        uint32_t found = predecessors->at[i], at = walk->waiting;
        if (++walk->length > LONGEST_WALK || at == WIDEST_FRONTIER)
            return false;
        if (pass->seen_by[found] == walk->guard)
            continue;
        pass->seen_by[found] = walk->guard;
        for (walk->waiting++; at && walk->frontier[at - 1] > found; at--)
            walk->frontier[at] = walk->frontier[at - 1];
        walk->frontier[at] = found;
    }
    return true;
}

/* A block that is taken when no other waits lies on every path from the entry to the guard. Taking
 * the last first lets the arms of a branch meet again, and leaves the entry to the very end. */
static void walk_back(struct pass *pass, struct walk *walk, uint32_t block) {
    const struct layout *layout = pass->layout;
    uint32_t end = walk->guard;
    while (show_stretch(pass, walk, layout->blocks[block].first, end) &&
           await_predecessors(pass, walk, block) && walk->waiting) {
        block = walk->frontier[--walk->waiting];
        end = layout_block_end(layout, block);
    }
}

/* Of the two steps that narrow the sides of one comparison, only the second. */
static bool is_guard(const em_graph *graph, const struct instruction *at) {
    if (at->a == SLOT_UNUSED || instruction_flow(at) == FLOW_EDGE)
        return at->a != SLOT_UNUSED && instruction_flow(at) == FLOW_EDGE;
    bool is_followed = instruction_flow(at + 1) == FLOW_STEP && at[1].d == at->b &&
                       at[1].a == at->b && at[1].b == at->a &&
                       graph->operations.at[at[1].code].effect == EFFECT_FILTER;
    return graph->operations.at[at->code].effect == EFFECT_FILTER && !is_followed;
}

static bool plan_guard(struct pass *pass, uint32_t block, uint32_t guard) {
    em_context *context = pass->graph->context;
    const struct instruction *at = &pass->layout->code[guard];
    struct walk walk;
    walk.guard = guard;
    walk.length = walk.waiting = 0;
    if (!narrowing_start(&walk.narrowing, pass->graph, at->a, at->b, pass->uses))
        return true;
    walk_back(pass, &walk, block);
    uint32_t count;
    if (!RESERVE(context, pass->steps, MOST_NARROWING_STEPS) ||
        !narrowing_steps(&walk.narrowing, pass->graph, pass->steps.at + pass->steps.count,
                         &count) ||
        (count && !PUSH(context, pass->sequels, (struct sequel){guard, pass->steps.count})))
        return false;
    pass->steps.count += count;
    pass->split_edges += count && instruction_flow(at) == FLOW_EDGE;
    return true;
}

static void link_blocks(struct pass *pass, bool only_count) {
    const struct layout *layout = pass->layout;
    for (uint32_t block = 0; block < layout->block_count; block++)
        for (uint32_t i = layout->blocks[block].first; i < layout_block_end(layout, block); i++)
            if (instruction_has_target(&layout->code[i]) && only_count)
                adjacency_count(&pass->predecessors, (uint32_t)layout->code[i].d);
            else if (instruction_has_target(&layout->code[i]))
                adjacency_add(&pass->predecessors, (uint32_t)layout->code[i].d, block);
}

static bool plan(struct pass *pass) {
    em_context *context = pass->graph->context;
    const struct layout *layout = pass->layout;
    struct adjacency *predecessors = &pass->predecessors;
    if (!ALLOCATE_ZEROED(context, predecessors->start, layout->block_count + 2) ||
        !ALLOCATE_ZEROED(context, pass->seen_by, layout->block_count) ||
        !ALLOCATE_ZEROED(context, pass->uses, layout->variables))
        return false;
    link_blocks(pass, true);
    adjacency_sum(predecessors, layout->block_count);
    if (!ALLOCATE(context, predecessors->at, predecessors->start[layout->block_count + 1]))
        return false;
    link_blocks(pass, false);
    for (uint32_t i = 0; i < layout->length; i++)
        narrowing_note_uses(pass->graph, &layout->code[i], pass->uses);
    for (uint32_t block = 0; block < layout->block_count; block++)
        for (uint32_t i = layout->blocks[block].first; i < layout_block_end(layout, block); i++)
            if (is_guard(pass->graph, &layout->code[i]) && !plan_guard(pass, block, i))
                return false;
    return PUSH(context, pass->sequels, (struct sequel){UINT32_MAX, pass->steps.count});
}

/* ---- Writing the layout again --------------------------------------------------------------- */

struct rewrite {
    const struct pass *pass;
    struct layout grown;
    uint32_t *numbers, *places; /* the new ones of the old blocks and instructions */
};

static bool is_on_edge(const struct pass *pass, const struct sequel *sequel) {
    return instruction_flow(&pass->layout->code[sequel->guard]) == FLOW_EDGE;
}

/* The blocks of split edges come right after the one that they leave, so loops stay stretches. */
static void number_blocks(struct rewrite *rewrite) {
    const struct pass *pass = rewrite->pass;
    const struct sequel *sequel = pass->sequels.at;
    for (uint32_t block = 0, number = 0; block < pass->layout->block_count; block++) {
        rewrite->numbers[block] = number++;
        for (; sequel->guard < layout_block_end(pass->layout, block); sequel++)
            number += is_on_edge(pass, sequel);
    }
}

static void write_old(struct rewrite *rewrite, uint32_t old, struct instruction instruction) {
    if (instruction_has_target(&instruction))
        instruction.d = (int32_t)rewrite->numbers[instruction.d];
    rewrite->places[old] = rewrite->grown.length;
    rewrite->grown.code[rewrite->grown.length++] = instruction;
}

static void write_steps(struct rewrite *rewrite, const struct sequel *sequel) {
    for (uint32_t i = sequel->first_step; i < sequel[1].first_step; i++)
        rewrite->grown.code[rewrite->grown.length++] = rewrite->pass->steps.at[i];
}

static uint32_t open_block(struct layout *layout, uint32_t latch) {
    layout->blocks[layout->block_count] =
        (struct fragment){layout->length, (em_index)layout->block_count, latch};
    return layout->block_count++;
}

static void split_edge(struct rewrite *rewrite, const struct sequel *sequel) {
    int32_t target = rewrite->pass->layout->code[sequel->guard].d;
    rewrite->grown.code[rewrite->places[sequel->guard]].d = (int32_t)open_block(&rewrite->grown, 0);
    write_steps(rewrite, sequel);
    write_old(
        rewrite, sequel->guard,
        (struct instruction){instruction_code(FLOW_JUMP, 0), target, SLOT_UNUSED, SLOT_UNUSED});
}

static void write_blocks(struct rewrite *rewrite) {
    const struct pass *pass = rewrite->pass;
    const struct layout *old = pass->layout;
    const struct sequel *sequel = pass->sequels.at;
    for (uint32_t block = 0; block < old->block_count; block++) {
        uint32_t end = layout_block_end(old, block);
        open_block(&rewrite->grown, rewrite->numbers[old->blocks[block].latch]);
        for (uint32_t i = old->blocks[block].first; i < end; i++) {
            write_old(rewrite, i, old->code[i]);
            if (sequel->guard == i && !is_on_edge(pass, sequel))
                write_steps(rewrite, sequel++);
        }
        for (; sequel->guard < end; sequel++) /* edges come after a block's steps */
            split_edge(rewrite, sequel);
    }
}

static bool rewrite_layout(const struct pass *pass, struct layout *layout) {
    em_context *context = pass->graph->context;
    size_t length = (size_t)layout->length + pass->steps.count + pass->split_edges;
    if (length > INT32_MAX) {
        context_fail(context, EM_TOO_LARGE, "the program is too large for 32-bit indices");
        return false;
    }
    struct rewrite rewrite = {pass, .grown = *layout};
    struct layout *grown = &rewrite.grown;
    grown->blocks = NULL;
    grown->length = grown->block_count = 0;
    bool has_memory = ALLOCATE(context, grown->code, length) &&
                      ALLOCATE(context, grown->blocks, layout->block_count + pass->split_edges) &&
                      ALLOCATE(context, rewrite.numbers, layout->block_count) &&
                      ALLOCATE(context, rewrite.places, layout->length);
    struct layout spent = *grown;
    if (has_memory) {
        number_blocks(&rewrite);
        write_blocks(&rewrite);
        for (uint32_t i = 0; i < pass->graph->code.count; i++)
            layout->moved[i] = rewrite.places[layout->moved[i]];
        spent = *layout;
        *layout = *grown;
    }
    void *owned[] = {spent.code, spent.blocks, rewrite.numbers, rewrite.places};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(context, owned[i]);
    return has_memory;
}

bool guards_narrow(em_graph *graph, struct layout *layout) {
    struct pass pass = {graph, .layout = layout};
    bool ok = plan(&pass) && (!pass.steps.count || rewrite_layout(&pass, layout));
    void *owned[] = {pass.predecessors.start, pass.predecessors.at, pass.seen_by, pass.uses,
                     pass.sequels.at,         pass.steps.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(graph->context, owned[i]);
    return ok;
}

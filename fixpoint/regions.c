#include "fixpoint/regions.h"

#include <string.h>

/* Below this size, copying whole states costs less than renaming variables. */
enum { LEAST_STATE_BYTES = 768 };

/* In instructions. Short regions are merged, which spreads the cost of opening one. */
enum { SHORTEST_REGION = 96, LONGEST_REGION = 4096 };

enum { WORK_PER_RENAMING = 1 };

/* ---- Finding regions ---- */

struct finder {
    const struct layout *layout;
    uint32_t *sources, *targets; /* by block: the earliest and the latest at the end of an edge */
};

/* The block after the region that starts at `first`; or `first`, if none does. */
static uint32_t region_end(const struct finder *finder, uint32_t first) {
    const struct layout *layout = finder->layout;
    uint32_t end = first, start = layout->blocks[first].first;
    for (uint32_t block = first, reach = first;; block++) {
        uint32_t latch = layout->blocks[block].latch;
        reach =
            max_index(max_index(reach, block + 1), max_index(latch + 1, finder->targets[block]));
        if (reach >= layout->block_count || layout->blocks[reach].first - start > LONGEST_REGION ||
            (block > first && finder->sources[block] < first))
            return end;
        if (reach > block + 1)
            continue;
        end = reach;
        if (layout->blocks[end].first - start >= SHORTEST_REGION)
            return end;
    }
}

/* A chain is cut once it is as long as a state is large. The state that is kept there costs little
 * beside it, and stops a round that brings nothing new. */
static bool list_regions(struct regions *regions, const struct finder *finder, size_t state_size) {
    const struct layout *layout = finder->layout;
    uint32_t chain_start = 0;
    for (uint32_t block = 0, end; block < layout->block_count; block = max_index(end, block + 1)) {
        end = region_end(finder, block);
        struct region *last = regions->list.count ? &LAST(regions->list) : NULL;
        if (end > block && last && last->end == block && finder->sources[block] >= last->first &&
            layout->blocks[block].first - chain_start < state_size) {
            last->is_chained = true;
        } else {
            regions->outer_blocks++;
            regions->chains[block] = end > block ? regions->list.count + 1 : 0;
            chain_start = layout->blocks[block].first;
        }
        if (end == block && layout->blocks[block].latch) /* its latch leaves any region */
            finder->targets[layout->blocks[block].latch] = layout->block_count;
        if (end > block &&
            !PUSH(regions->part.context, regions->list, (struct region){block, .end = end}))
            return false;
    }
    return true;
}

/* The part is made for the largest region that there can be. */
static bool make_part(struct regions *regions, const struct problem *problem) {
    em_context *context = problem->context;
    struct layout *part = &regions->part.layout;
    uint32_t slots = problem->layout.scratch_slots + problem->layout.variables;
    part->block_count = part->length = min_index(problem->layout.length, LONGEST_REGION) + 1;
    part->variables = 3 * part->length;
    if (!ALLOCATE_ZEROED(context, regions->places, slots))
        return false;
    regions->places += part->scratch_slots;
    for (int32_t slot = -(int32_t)part->scratch_slots; slot < 0; slot++)
        regions->places[slot] = slot;
    return ALLOCATE(context, part->code, part->length) &&
           ALLOCATE(context, part->blocks, part->block_count) &&
           ALLOCATE(context, regions->variables, part->variables) &&
           dense_make(&regions->solver, &regions->part, true);
}

bool regions_find(struct regions *regions, struct problem *problem) {
    em_context *context = problem->context;
    const struct layout *layout = &problem->layout;
    size_t state_size = dense_state_size(problem);
    if (state_size < LEAST_STATE_BYTES || dense_keeps_all(problem))
        return true;
    *regions = (struct regions){.part = *problem};
    regions->part.layout.code = NULL;
    regions->part.layout.blocks = NULL;
    struct finder finder = {.layout = layout};
    bool found = ALLOCATE_ZEROED(context, regions->chains, layout->block_count) &&
                 ALLOCATE(context, finder.sources, 2 * (size_t)layout->block_count);
    if (found) {
        finder.targets = finder.sources + layout->block_count;
        layout_find_neighbours(layout, finder.sources, finder.targets);
        found = list_regions(regions, &finder, state_size) && make_part(regions, problem);
    }
    RELEASE(context, finder.sources);
    return found;
}

void regions_free(struct regions *regions) {
    em_context *context = regions->part.context;
    if (!context)
        return;
    dense_free(&regions->solver);
    void *owned[] = {
        regions->list.at,
        regions->chains,
        regions->part.layout.code,
        regions->part.layout.blocks,
        regions->variables,
        regions->summarized.at,
        regions->summaries.at,
        regions->places ? regions->places - regions->part.layout.scratch_slots : NULL,
    };
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(context, owned[i]);
    *regions = (struct regions){0};
}

/* ---- Solving them ---- */

/* Lists each variable of some code once, and returns their number. Each mention
 * claims its variable, and the one whose claim stands is kept: of x y x, the last two. Looking for
 * a mark and setting it in one loop would make every load wait for the stores before it. */
static uint32_t list_variables(const struct instruction *at, const struct instruction *end,
                               int32_t *restrict places, int32_t *restrict list) {
    int32_t *next = list;
    for (; at < end; at++) {
        __builtin_prefetch(at + SHORTEST_REGION);
        *next = at->a;
        next += at->a >= 0;
        *next = at->b;
        next += at->b >= 0;
        *next = at->d;
        next += (at->d >= 0) & (instruction_flow(at) == FLOW_STEP);
    }
    int32_t mentions = (int32_t)(next - list);
    for (int32_t i = 0; i < mentions; i++)
        places[list[i]] = i;
    uint32_t count = 0;
    for (int32_t i = 0; i < mentions; i++) {
        int32_t variable = list[count] = list[i];
        count += places[variable] == i;
    }
    return count;
}

/* Makes the part a copy of a region, with an exit, and with its blocks and slots numbered anew. */
static void rename_region(struct regions *regions, const struct layout *whole,
                          const struct region *region) {
    struct layout *part = &regions->part.layout;
    int32_t *places = regions->places, *variables = regions->variables;
    uint32_t first = region->first, start = whole->blocks[first].first;
    const struct instruction *at = whole->code + start,
                             *end = whole->code + whole->blocks[region->end].first;
    uint32_t count = list_variables(at, end, places, variables);
    for (uint32_t i = 0; i < count; i++)
        places[variables[i]] = (int32_t)i;
    struct instruction *copy = part->code;
    for (; at < end; at++, copy++) {
        bool is_step = instruction_flow(at) == FLOW_STEP;
        uint32_t slot = (uint32_t)places[(int32_t)index_if(is_step, (uint32_t)at->d)],
                 target = (uint32_t)at->d - first;
        int32_t d = (int32_t)(index_if(is_step, slot) | index_if(!is_step, target));
        *copy = (struct instruction){at->code, d, places[at->a], places[at->b]};
    }
    *copy = (struct instruction){.code = instruction_code(FLOW_STOP, 0)};
    part->length = (uint32_t)(copy - part->code) + 1;
    part->variables = count;
    part->block_count = region->end - first + 1;
    for (uint32_t block = 0; block < part->block_count; block++) {
        struct fragment was = whole->blocks[first + block];
        part->blocks[block] =
            (struct fragment){was.first - start, .latch = max_index(was.latch, first) - first};
    }
}

INLINE char *summary_of(const struct regions *regions, const struct region *region,
                        unsigned width) {
    return regions->summaries.at + (size_t)region->summary * 2 * width;
}

/* Runs the state through a region by its summary, if it has one for the same frame. */
INLINE bool recall(const struct regions *regions, const struct region *region, struct dense *outer,
                   unsigned width) {
    if (region->entries < 2)
        return false;
    char *env = outer->env;
    outer->work += region->size;
    const int32_t *variables = regions->summarized.at + region->summary;
    const char *values = summary_of(regions, region, width);
    for (uint32_t i = 0, size = region->size; i < size; i++)
        if (value_get(env, variables[i], width) != value_get(values, 2 * (ptrdiff_t)i, width))
            return false;
    for (uint32_t i = 0, size = region->size; i < size; i++)
        value_set(env, variables[i], width, value_get(values, 2 * (ptrdiff_t)i + 1, width));
    return true;
}

INLINE bool start_summary(struct regions *regions, struct region *region, unsigned width) {
    uint32_t size = region->size = regions->part.layout.variables;
    if (!RESERVE(regions->part.context, regions->summarized, size + 1) ||
        !RESERVE(regions->part.context, regions->summaries, (size + 1) * 2 * width))
        return false;
    region->summary = regions->summarized.count;
    memcpy(regions->summarized.at + region->summary, regions->variables, size * sizeof(int32_t));
    regions->summarized.count += size;
    regions->summaries.count += size * 2 * width;
    return true;
}

INLINE bool open_region(struct regions *regions, struct region *region, struct dense *outer,
                        unsigned width) {
    const struct problem *whole = outer->problem;
    rename_region(regions, &whole->layout, region);
    regions->open = region;
    regions->part.results =
        (char *)whole->results + (size_t)whole->layout.blocks[region->first].first * width;
    outer->work += WORK_PER_RENAMING * regions->part.layout.length;
    const int32_t *variables = regions->variables;
    char *frame = regions->solver.env, *env = outer->env;
    for (uint32_t i = 0, count = regions->part.layout.variables; i < count; i++)
        value_set(frame, i, width, value_get(env, variables[i], width));
    if (region->entries == 1 && !start_summary(regions, region, width))
        return false;
    region->entries += region->entries < 2;
    return dense_restart(&regions->solver);
}

INLINE void close_region(struct regions *regions, char *env, unsigned width) {
    struct region *region = regions->open;
    const int32_t *variables = regions->variables;
    const char *exit = regions->solver.states.of_block[regions->part.layout.block_count - 1];
    region->has_exit = exit;
    regions->open = NULL;
    const char *frame = exit ? exit : regions->solver.env;
    char *values = region->size ? summary_of(regions, region, width) : NULL;
    for (uint32_t i = 0, size = region->size; i < size; i++) {
        value_set(values, 2 * (ptrdiff_t)i, width, value_get(env, variables[i], width));
        value_set(values, 2 * (ptrdiff_t)i + 1, width, value_get(frame, i, width));
    }
    for (uint32_t i = 0, size = regions->part.layout.variables; i < size; i++)
        value_set(env, variables[i], width, value_get(frame, i, width));
}

/* The work and the steps count as those of the whole. */
static enum attempt work_on_region(struct regions *regions, struct dense *outer, uint64_t limit) {
    if (outer->work >= limit)
        return UNFINISHED;
    enum attempt attempt = dense_resume(&regions->solver, limit - outer->work);
    outer->work += regions->solver.work;
    outer->problem->steps += regions->part.steps;
    regions->solver.work = regions->part.steps = 0;
    return attempt;
}

/* Goes on along a chain, from the open region or else from the block at which `outer` stopped. */
INLINE enum attempt follow_chain(struct regions *regions, struct dense *outer, uint64_t limit,
                                 unsigned width) {
    struct region *region =
        regions->open ? regions->open : &regions->list.at[regions->chains[outer->block] - 1];
    for (;; region++) {
        if (!regions->open && !recall(regions, region, outer, width) &&
            !open_region(regions, region, outer, width))
            return FAILED;
        if (regions->open) {
            enum attempt attempt = work_on_region(regions, outer, limit);
            if (attempt != SOLVED)
                return attempt;
            close_region(regions, outer->env, width);
        }
        if (!region->has_exit)
            return SOLVED;
        if (!region->is_chained)
            return dense_send(outer, region->end) ? SOLVED : FAILED;
    }
}

enum attempt regions_resume(struct regions *regions, struct dense *outer, uint64_t work) {
    outer->stops = regions->chains;
    for (uint64_t limit = outer->work + work; outer->work < limit;) {
        enum attempt attempt = regions->open ? STOPPED : dense_resume(outer, limit - outer->work);
        if (attempt != STOPPED)
            return attempt;
        attempt = FOR_WIDTH(outer->problem->transfer.width, follow_chain, regions, outer, limit);
        if (attempt != SOLVED)
            return attempt;
    }
    return UNFINISHED;
}

#include "core/reader/parser/excerpt.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/parser/construct.h"

/* Scratch slots are negative, and keep their numbers. */
enum { SCRATCH_SLOTS = LONGEST_EXCERPT - SLOT_FIRST_TEMPORARY };

static struct token name_of(struct variable variable) {
    return (struct token){TOKEN_NAME, variable.symbol, variable.first_use};
}

static bool fits_here(struct parser *parser, const struct excerpt *excerpt) {
    const struct frame *frame = &LAST(parser->frames);
    bool fits = excerpt->is_c == parser->is_c && frame->closer != CLOSER_NONE &&
                frame->depth + LONGEST_EXCERPT < MOST_NESTING;
    for (uint32_t i = 0; fits && i < excerpt->new_variables.count; i++)
        fits = role_of(parser, name_of(excerpt->new_variables.at[i])) == ROLE_NONE;
    return fits;
}

/* They are met in the order that parsing would meet them. */
static void extend_numberings(struct parser *parser, const struct excerpt *excerpt) {
    struct reading *reading = &parser->reading;
    while (parser->excerpt_slots.count < SCRATCH_SLOTS)
        MUST_PUSH(reading, parser->excerpt_slots,
                  (int32_t)parser->excerpt_slots.count - SCRATCH_SLOTS);
    for (uint32_t i = 0; i < excerpt->new_variables.count; i++) {
        em_index variable = variable_of(parser, name_of(excerpt->new_variables.at[i]));
        MUST_PUSH(reading, parser->excerpt_slots, variable);
    }
    for (uint32_t i = 0; i < excerpt->new_operations.count; i++) {
        uint32_t operation = graph_intern(reading->graph, excerpt->new_operations.at[i]);
        must(reading, operation != NO_OPERATION);
        MUST_PUSH(reading, parser->excerpt_operations, operation);
    }
}

/* A flow is hard to predict, so this selects rather than branches. */
static void copy_code(const struct parser *parser, const struct excerpt *excerpt, em_index head,
                      struct instruction *restrict copy) {
    const int32_t *slots = parser->excerpt_slots.at + SCRATCH_SLOTS;
    const uint32_t *operations = parser->excerpt_operations.at;
    const struct instruction *at = excerpt->code.at, *end = at + excerpt->code.count;
    for (; at < end; at++, copy++) {
        __builtin_prefetch(at + PREFETCH_INSTRUCTIONS);
        enum flow flow = instruction_flow(at);
        uint32_t operation = operations[instruction_operation(at)];
        int32_t slot = slots[(int32_t)index_if(flow == FLOW_STEP, (uint32_t)at->d)];
        uint32_t d = index_if(flow == FLOW_STEP, (uint32_t)slot) |
                     index_if(instruction_has_target(at), (uint32_t)(head + at->d));
        *copy = (struct instruction){instruction_code(flow, index_if(flow < FLOW_JUMP, operation)),
                                     (int32_t)d, slots[at->a], slots[at->b]};
    }
}

/* The graph's last block, which is empty, becomes the excerpt's first. That is a loop's head even
 * if its latch is 0. */
static void append(struct parser *parser, const struct excerpt *excerpt) {
    em_graph *graph = parser->out.graph;
#define MAKE_ROOM(array) RESERVE(graph->context, graph->array, excerpt->array.count)
    must(&parser->reading, MAKE_ROOM(code) && MAKE_ROOM(fragments) && MAKE_ROOM(points) &&
                               MAKE_ROOM(checks) && MAKE_ROOM(probes));
#undef MAKE_ROOM
    em_index head = (em_index)--graph->fragments.count, first_check = (em_index)graph->checks.count;
    uint32_t first = graph->code.count;
    copy_code(parser, excerpt, head, graph->code.at + first);
    graph->code.count += excerpt->code.count;
    for (uint32_t i = 0; i < excerpt->fragments.count; i++) {
        struct fragment own = excerpt->fragments.at[i];
        graph->fragments.at[graph->fragments.count++] =
            (struct fragment){first + own.first, head + own.block,
                              index_if(own.latch | !i, (uint32_t)head + own.latch)};
    }
    struct point *points = graph->points.at + graph->points.count;
    for (size_t i = 0, count = excerpt->points.count; i < count; i++)
        points[i] = (struct point){first + excerpt->points.at[i].instruction,
                                   excerpt->points.at[i].position};
    graph->points.count += excerpt->points.count;
    for (uint32_t i = 0; i < excerpt->checks.count; i++)
        graph->checks.at[graph->checks.count++] = excerpt->checks.at[i];
    for (uint32_t i = 0; i < excerpt->probes.count; i++)
        graph->probes.at[graph->probes.count++] = (struct probe){
            first + excerpt->probes.at[i].instruction, first_check + excerpt->probes.at[i].check};
    graph->block_count = (em_index)graph->fragments.count;
    if (excerpt->scratch_slots > graph->scratch_slots)
        graph->scratch_slots = excerpt->scratch_slots;
}

void splice_excerpt(struct parser *parser) {
    struct cursor *in = &parser->in;
    const struct excerpt *excerpt = in->excerpt;
    if (!fits_here(parser, excerpt)) {
        decline_excerpts(in);
        return;
    }
    extend_numberings(parser, excerpt);
    flow_new_block(&parser->out);
    append(parser, excerpt);
    parser->out.falls_through = false;
    parser->logic_count += excerpt->logic_count;
    parser->spliced += excerpt->points.count;
    in->mark = 0;
    in->next += excerpt->tokens;
}

#include "core/reader/speculator.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/parser/excerpt.h"

#include <string.h>

struct speculator {
    em_context context; /* a copy, where its failures go unseen */
    struct parser parser;
    struct hindsight hindsight;
    bool has_stopped;
    int rises[TOKEN_KINDS]; /* by how much each kind changes the depth of brackets */
    struct excerpt excerpts[FEED_BATCHES];
};

/* ---- Choosing an excerpt ---- */

struct span {
    uint32_t first, end; /* tokens */
};

/* A `while`, and a token that no excerpt can hold, fall below any depth. So one test finds those
 * and the brackets that close the body. */
enum { PLUNGE = -LONGEST_EXCERPT };

static int rise_of(enum token_kind kind) {
    if (kind == TOKEN_OPEN_BRACE || kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_BRACKET)
        return 1;
    if (kind == TOKEN_CLOSE_BRACE || kind == TOKEN_CLOSE_PAREN || kind == TOKEN_CLOSE_BRACKET)
        return -1;
    return excerpt_can_hold(kind) && kind != TOKEN_WHILE ? 0 : PLUNGE;
}

static struct span longer(struct span a, struct span b) {
    return a.end - a.first >= b.end - b.first ? a : b;
}

/* In capitals, it could also be a variable or a label. */
static bool starts_loop(const struct tokens *tokens, uint32_t word) {
    struct token before = tokens_get(tokens, word - 1), after = tokens_get(tokens, word + 1);
    return (before.kind == TOKEN_SEMICOLON || before.kind == TOKEN_CLOSE_BRACE) &&
           !token_is_assigning(after) && after.kind != TOKEN_COLON;
}

/* The longest between two loops of one body, among those at the least depth so far. */
static struct span choose(const struct speculator *speculator, const struct batch *batch) {
    const uint8_t *kinds = batch->tokens.kinds;
    struct span best = {0}, span = {0};
    int depth = 0;
#pragma GCC unroll 4
    for (size_t i = HEADROOM + LOOK_BEHIND, end = batch->end - LOOK_AHEAD; i < end; i++) {
        if (LIKELY((depth += speculator->rises[kinds[i]]) >= 0))
            continue;
        if (kinds[i] != TOKEN_WHILE) {
            best = longer(best, span);
            span = (struct span){0};
            depth = 0;
        } else if ((depth -= PLUNGE) == 0 && starts_loop(&batch->tokens, (uint32_t)i)) {
            span = (struct span){span.first ? span.first : (uint32_t)i, (uint32_t)i};
        }
    }
    return longer(best, span);
}

/* ---- Parsing it ---- */

#define COPY_FROM(reading, to, from, first)                                                        \
    do {                                                                                           \
        (to).count = 0;                                                                            \
        must(reading, RESERVE((reading)->context, to, (from).count - (first) + 1));                \
        for (uint32_t i = (first); i < (from).count; i++)                                          \
            (to).at[(to).count++] = (from).at[i];                                                  \
    } while (0)

/* The excerpt takes the graph's array, and gives it an old one to fill. */
#define EXCHANGE(excerpt, graph, array)                                                            \
    do {                                                                                           \
        void *spent = (excerpt)->array.at;                                                         \
        uint32_t room = (excerpt)->array.capacity;                                                 \
        memcpy(&(excerpt)->array, &(graph)->array, sizeof(graph)->array);                          \
        (graph)->array.at = spent;                                                                 \
        (graph)->array.count = 0;                                                                  \
        (graph)->array.capacity = room;                                                            \
    } while (0)

static void parse(struct parser *parser, const struct batch *batch, struct span span,
                  struct excerpt *excerpt) {
    struct reading *reading = &parser->reading;
    if (!reading->graph)
        parser_start(parser, NULL, true);
    em_graph *graph = reading->graph;
    uint32_t operations = graph->operations.count, variables = parser->variables.count;
    parser->logic_count = 0;
    cursor_show(&parser->in, batch, span.first, span.end);
    parser_read_excerpt(parser);
    must(reading, !graph->warnings.count && !parser->hindsight->operands.count);
    COPY_FROM(reading, excerpt->new_operations, graph->operations, operations);
    COPY_FROM(reading, excerpt->new_variables, parser->variables, variables);
    EXCHANGE(excerpt, graph, code);
    EXCHANGE(excerpt, graph, fragments);
    EXCHANGE(excerpt, graph, points);
    EXCHANGE(excerpt, graph, checks);
    EXCHANGE(excerpt, graph, probes);
    graph->block_count = 0;
    excerpt->tokens = span.end - span.first;
    excerpt->is_c = parser->is_c;
    excerpt->logic_count = parser->logic_count;
    excerpt->scratch_slots = graph->scratch_slots;
}

static bool try_to_parse(struct parser *parser, const struct batch *batch, struct span span,
                         struct excerpt *excerpt) {
    if (setjmp(parser->reading.escape))
        return false;
    parse(parser, batch, span, excerpt);
    return true;
}

/* Only `main` makes a text C. */
static void guess_language(struct parser *parser, const struct batch *batch) {
    if (parser->is_c || !memchr(batch->tokens.kinds + HEADROOM, TOKEN_MAIN, batch->end - HEADROOM))
        return;
    parser->is_c = true;
    if (parser->reading.graph)
        cache_forget(&parser->cache);
}

static void help(void *user, struct batch *batch, bool has_time) {
    struct speculator *speculator = user;
    if (speculator->has_stopped)
        return;
    guess_language(&speculator->parser, batch);
    struct span span = has_time ? choose(speculator, batch) : (struct span){0};
    if (span.first == span.end)
        return;
    struct excerpt *excerpt = &speculator->excerpts[batch->number % FEED_BATCHES];
    speculator->has_stopped = !try_to_parse(&speculator->parser, batch, span, excerpt);
    batch->mark = speculator->has_stopped ? 0 : span.first;
    batch->excerpt = excerpt;
}

struct feed_helper speculator_create(const struct reading *reading) {
    struct speculator *speculator;
    if (!ALLOCATE_ZEROED(reading->context, speculator, 1))
        return (struct feed_helper){0};
    speculator->context = *reading->context;
    speculator->parser.hindsight = &speculator->hindsight;
    speculator->parser.reading =
        (struct reading){&speculator->context, reading->source, .text = reading->text};
    for (enum token_kind kind = 0; kind < TOKEN_KINDS; kind++)
        speculator->rises[kind] = rise_of(kind);
    return (struct feed_helper){help, .user = speculator};
}

void speculator_destroy(struct feed_helper helper) {
    struct speculator *speculator = helper.user;
    if (!speculator)
        return;
    em_context context = speculator->context;
    for (struct excerpt *at = speculator->excerpts; at < speculator->excerpts + FEED_BATCHES;
         at++) {
        void *owned[] = {at->code.at,   at->fragments.at,      at->points.at,       at->checks.at,
                         at->probes.at, at->new_operations.at, at->new_variables.at};
        for (size_t i = 0; i < COUNT_OF(owned); i++)
            RELEASE(&context, owned[i]);
    }
    em_graph_destroy(speculator->parser.reading.graph);
    parser_free(&speculator->parser);
    RELEASE(&context, speculator->hindsight.operands.at);
    RELEASE(&context, speculator);
}

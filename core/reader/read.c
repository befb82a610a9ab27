/* A whole reading: its passes, its supply of tokens, and its memory. */
#include "core/reader/reader.h"

#include <stdio.h>

enum { REPORT_DISTANCE = 1 << 20, FIRST_FORECAST = 1 << 17, FORECAST_REACH = 4096 };
/* Shortcuts for literals cost memory to clear, so a short text gets few. */
enum { SHORTEST_REACH = 8, LONGEST_REACH = 1025, BYTES_PER_REACH = 1024 };

void reader_abandon(struct reader *reader) {
    longjmp(reader->failure, 1);
}

void reader_record(struct reader *reader, enum syntax_kind kind, uint32_t position, int64_t value) {
    must(reader,
         PUSH(reader->context, reader->syntax->nodes, (struct syntax_node){kind, position, value}));
}

struct spelling reader_spelling(const struct reader *reader, uint32_t position) {
    return (struct spelling){reader->source->text + position,
                             lexer_extent(&reader->feed.lexer, position)};
}

em_index reader_new_variable(struct reader *reader, const struct token *name) {
    struct spelling word = reader_spelling(reader, name->offset);
    em_index variable = graph_add_variable(reader->graph, word.text, word.size);
    must(reader, variable != EM_NONE);
    return reader->variables.at[name->value] = variable;
}

/* Sizes the graph's arrays for the text ahead by the text so far: doubling would copy them, and
 * touch twice the pages. */
static void forecast(struct reader *reader, uint64_t done) {
    em_graph *graph = reader->graph;
    uint64_t horizon = done * FORECAST_REACH;
    if (horizon > reader->source->size)
        horizon = reader->source->size;
    reader->next_forecast = horizon < reader->source->size ? (uint32_t)horizon : UINT32_MAX;
#define FORESEE(array)                                                                             \
    RESERVE(reader->context, array, (array).count *(horizon - done) / done * 5 / 4)
    must(reader, FORESEE(graph->code) && FORESEE(graph->fragments) && FORESEE(graph->points) &&
                     FORESEE(graph->checks) && FORESEE(graph->probes));
#undef FORESEE
}

void reader_refill(struct reader *reader) {
    _Static_assert(LOOK_BEHIND + LOOK_AHEAD <= HEADROOM, "what is left over must fit");
    struct token left_over[HEADROOM];
    size_t count = (size_t)(reader->limit + LOOK_AHEAD - reader->next) + LOOK_BEHIND;
    memcpy(left_over, reader->next - LOOK_BEHIND, count * sizeof *left_over);
    struct load *load = feed_next(&reader->feed);
    must(reader, load->end != NULL);
    reader->window = load->tokens;
    reader->next = memcpy(load->tokens + HEADROOM - count, left_over, count * sizeof *left_over);
    reader->next += LOOK_BEHIND;
    reader->limit = load->end - LOOK_AHEAD;
    while (reader->symbols.count < load->symbols)
        must(reader, PUSH(reader->context, reader->variables, EM_NONE) &&
                         PUSH(reader->context, reader->symbols, (struct symbol){.label = EM_NONE}));
    if (load->at >= reader->next_forecast)
        forecast(reader, load->at);
    if (load->at >= reader->next_report) {
        reader->next_report = load->at + REPORT_DISTANCE;
        must(reader, context_proceed(reader->context, "reading", load->at, reader->source->size));
    }
}

/* Moves the window to a place of its own, with room for so many tokens before it. */
static void widen_window(struct reader *reader, uint32_t room) {
    size_t count = (size_t)(reader->limit + LOOK_AHEAD - reader->next) + LOOK_BEHIND;
    must(reader, ALLOCATE(reader->context, reader->window, room + count));
    memcpy(reader->window + room, reader->next - LOOK_BEHIND, count * sizeof *reader->next);
    RELEASE(reader->context, reader->own_window);
    reader->own_window = reader->window;
    reader->next = reader->window + room + LOOK_BEHIND;
    reader->limit = reader->window + room + count - LOOK_AHEAD;
}

void reader_replay(struct reader *reader, const struct token *tokens, uint32_t count) {
    if (reader->next - reader->window < count + LOOK_BEHIND)
        widen_window(reader, count);
    reader->next -= count;
    memmove(reader->next - LOOK_BEHIND, reader->next + count - LOOK_BEHIND,
            LOOK_BEHIND * sizeof *tokens);
    memcpy(reader->next, tokens, count * sizeof *tokens);
}

static void name_label(struct reader *reader, const char *text, uint32_t size) {
    struct syntax *syntax = reader->syntax;
    must(reader, PUSH(reader->context, syntax->labels, syntax->names.count) &&
                     RESERVE(reader->context, syntax->names, size + 1));
    memcpy(syntax->names.at + syntax->names.count, text, size);
    syntax->names.count += size + 1;
    LAST(syntax->names) = '\0';
}

static void name_labels(struct reader *reader) {
    const struct words *words = &reader->feed.lexer.words; /* whose thread ended with the text */
    for (uint32_t i = 0, serial = 0; i < reader->labels.count; i++) {
        if (reader->labels.at[i].has_name) {
            struct spelling name = reader_spelling(reader, reader->labels.at[i].first_use);
            name_label(reader, name.text, name.size);
            continue;
        }
        char fresh[32];
        uint32_t size;
        do
            size = (uint32_t)snprintf(fresh, sizeof fresh, "next%u", ++serial);
        while (words_find(words, fresh, size));
        name_label(reader, fresh, size);
    }
}

static void read_all(struct reader *reader) {
    em_context *context = reader->context;
    uint32_t reach = SHORTEST_REACH + reader->source->size / BYTES_PER_REACH;
    must(reader,
         em_graph_create(context, &reader->graph) == EM_OK &&
             graph_add_shortcuts(reader->graph, reach < LONGEST_REACH ? reach : LONGEST_REACH) &&
             feed_start(&reader->feed, context, reader->source->text, reader->source->size) &&
             PUSH(context, reader->pendings, (struct pending){0}));
    reader->graph->is_text = true;
    reader->graph->scratch_slots = 1 - SLOT_FIRST_TEMPORARY; /* as plain.c needs */
    reader->graph->starts_at_zero = context->settings[OPTION_INITIAL] == INITIAL_ZERO;
    /* Before the text there are only semicolons. */
    reader->limit = reader->feed.own_load.tokens;
    reader->next = reader->limit + LOOK_AHEAD;
    reader->next[-1] = reader->next[-2] = (struct token){.kind = TOKEN_SEMICOLON};
    reader_refill(reader);
    read_program(reader);
    if (context->settings[OPTION_BITS])
        graph_set_bits(reader->graph, context->settings[OPTION_BITS]);
    if (reader->syntax)
        name_labels(reader);
}

static em_status attempt(struct reader *reader) {
    if (setjmp(reader->failure))
        return reader->context->error.status;
    read_all(reader);
    return EM_OK;
}

/* One pass. What it met stays in the reader; all else but a finished graph and syntax is freed. */
static em_status read_pass(struct reader *reader, em_context *context, const em_source *source,
                           struct syntax *syntax, bool closes_by_keyword) {
    memset(reader, 0, offsetof(struct reader, feed.lexer.starts));
    reader->context = context;
    reader->source = source;
    reader->syntax = syntax;
    reader->closes_by_keyword = closes_by_keyword;
    reader->next_forecast = FIRST_FORECAST;

    em_status status = attempt(reader);
    void *owned[] = {reader->pendings.at,  reader->frames.at,  reader->loops.at,
                     reader->labels.at,    reader->steps.at,   reader->own_window,
                     reader->variables.at, reader->symbols.at, reader->last_writes.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(context, owned[i]);
    feed_free(&reader->feed);
    if (status != EM_OK) {
        em_graph_destroy(reader->graph);
        reader->graph = NULL;
        syntax_free(context, syntax);
    }
    return status;
}

/* In `while b do c1; c2` the body is c1, unless the file closes its constructs with keywords. The
 * first such keyword, or an `else` that only they can explain, starts the reading anew. */
static em_status read_either_way(struct reader *reader, em_context *context,
                                 const em_source *source, struct syntax *syntax) {
    struct error before = context->error;
    em_status status = read_pass(reader, context, source, syntax, false);
    if (status != EM_BAD_INPUT || !(reader->met_closing_keyword || reader->met_stray_else))
        return status;
    struct error first = context->error;
    bool is_certain = reader->met_closing_keyword;
    status = read_pass(reader, context, source, syntax, true);
    if (status == EM_OK)
        context->error = before;
    else if (status == EM_BAD_INPUT && !is_certain && !reader->met_closing_keyword)
        context->error = first;
    return status;
}

em_status syntax_read(em_context *context, const em_source *source, em_graph **graph,
                      struct syntax *syntax) {
    if (graph)
        *graph = NULL;
    if (syntax)
        *syntax = (struct syntax){0};
    if (!context || !source || !graph)
        return context_fail(context, EM_MISUSE, "em_graph_read: a null argument");
    struct reader *reader;
    if (!ALLOCATE(context, reader, 1))
        return EM_NO_MEMORY;
    em_status status = read_either_way(reader, context, source, syntax);
    *graph = reader->graph;
    RELEASE(context, reader);
    return status;
}

void syntax_free(em_context *context, struct syntax *syntax) {
    if (!syntax)
        return;
    RELEASE(context, syntax->nodes.at);
    RELEASE(context, syntax->labels.at);
    RELEASE(context, syntax->names.at);
    *syntax = (struct syntax){0};
}

em_status em_graph_read(em_context *context, const em_source *source, em_graph **graph) {
    return syntax_read(context, source, graph, NULL);
}

/* A whole reading: its passes and their memory. */
#include "core/reader/read.h"

#include "core/reader/parser/parser.h"

/* Shortcuts for literals cost memory to clear, so a short text gets few. */
enum { SHORTEST_REACH = 8, LONGEST_REACH = 1025, BYTES_PER_REACH = 1024 };

struct job {
    em_context *context;
    const em_source *source;
    struct read_options *options;
    struct hindsight hindsight;
    em_graph *graph;
};

static void read_all(struct parser *parser, const struct read_options *options) {
    struct reading *reading = &parser->reading;
    const uint8_t *settings = reading->context->settings;
    uint32_t reach = SHORTEST_REACH + reading->text.size / BYTES_PER_REACH;
    must(reading,
         em_graph_create(reading->context, &reading->graph) == EM_OK &&
             graph_add_shortcuts(reading->graph, reach < LONGEST_REACH ? reach : LONGEST_REACH));
    reading->bits = settings[OPTION_BITS] ? settings[OPTION_BITS] : 64;
    reading->graph->is_text = true;
    reading->graph->starts_at_zero = settings[OPTION_INITIAL] == INITIAL_ZERO;
    parser_read(parser, options->syntax, options->uses_cache && !options->syntax);
    if (settings[OPTION_BITS])
        must(reading, graph_set_bits(reading->graph, reading->bits));
}

static em_status attempt(struct parser *parser, const struct read_options *options) {
    if (setjmp(parser->reading.escape))
        return parser->reading.context->error.status;
    read_all(parser, options);
    return EM_OK;
}

static void discard(struct job *job) {
    em_graph_destroy(job->graph);
    job->graph = NULL;
    syntax_free(job->context, job->options->syntax);
}

/* One pass. It leaves only its hindsight, and if it succeeds, the graph and the syntax. */
static em_status read_pass(struct job *job) {
    const em_source *source = job->source;
    struct parser parser = {.reading = {.context = job->context,
                                        .source = source,
                                        .text = {source->text, source->size}},
                            .hindsight = &job->hindsight};
    job->hindsight.met_closing_keyword = job->hindsight.met_stray_else = false;
    if (!job->hindsight.knows_operands)
        job->hindsight.operands.count = 0;
    em_status status = attempt(&parser, job->options);
    job->graph = parser.reading.graph;
    job->options->parsed = parser.cache.parsed;
    parser_free(&parser);
    if (status != EM_OK)
        discard(job);
    return status;
}

/* In `while b do c1; c2` the body is c1, unless the file closes its constructs with keywords. The
 * first such keyword, or an `else` that only they can explain, starts the reading anew. */
static em_status read_either_way(struct job *job) {
    struct hindsight *hindsight = &job->hindsight;
    struct error before = job->context->error;
    em_status status = read_pass(job);
    if (status != EM_BAD_INPUT || !(hindsight->met_closing_keyword || hindsight->met_stray_else))
        return status;
    struct error first = job->context->error;
    bool is_certain = hindsight->met_closing_keyword;
    hindsight->closes_by_keyword = true;
    status = read_pass(job);
    if (status == EM_OK)
        job->context->error = before;
    else if (status == EM_BAD_INPUT && !is_certain && !hindsight->met_closing_keyword)
        job->context->error = first;
    return status;
}

em_status read_graph(em_context *context, const em_source *source, em_graph **graph,
                     struct read_options *options) {
    if (graph)
        *graph = NULL;
    if (options->syntax)
        *options->syntax = (struct syntax){0};
    if (!context || !source || !graph)
        return context_fail(context, EM_MISUSE, "em_graph_read: a null argument");
    struct job job = {.context = context, .source = source, .options = options};
    em_status status = read_either_way(&job);
    if (status == EM_OK && job.hindsight.operands.count) {
        discard(&job);
        job.hindsight.knows_operands = true;
        status = read_pass(&job);
    }
    RELEASE(context, job.hindsight.operands.at);
    *graph = job.graph;
    return status;
}

em_status em_graph_read(em_context *context, const em_source *source, em_graph **graph) {
    return read_graph(context, source, graph, &(struct read_options){.uses_cache = true});
}

em_status syntax_read(em_context *context, const em_source *source, em_graph **graph,
                      struct syntax *syntax) {
    return read_graph(context, source, graph, &(struct read_options){syntax, .uses_cache = true});
}

void syntax_free(em_context *context, struct syntax *syntax) {
    if (!syntax)
        return;
    RELEASE(context, syntax->nodes.at);
    RELEASE(context, syntax->labels.at);
    RELEASE(context, syntax->names.at);
    *syntax = (struct syntax){0};
}

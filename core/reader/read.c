/* A whole reading: its passes and their memory. */
#include "core/reader/read.h"

#include "core/reader/parser/parser.h"
#include "core/reader/speculator.h"

struct job {
    em_context *context;
    const em_source *source;
    struct read_options *options;
    struct hindsight hindsight;
    struct feed_helper speculator;
    em_graph *graph;
};

/* The second parser has no hindsight. */
static bool wants_speculator(const struct job *job, struct text text) {
    return !job->options->syntax && !job->hindsight.closes_by_keyword &&
           !job->hindsight.knows_operands &&
           (job->options->always_speculates || feed_wants_thread(job->context, text));
}

static void read_all(struct job *job, struct parser *parser) {
    const struct read_options *options = job->options;
    if (wants_speculator(job, parser->reading.text)) {
        job->speculator = speculator_create(&parser->reading);
        job->speculator.always_has_time = options->always_speculates;
        must(&parser->reading, job->speculator.user != NULL);
    }
    parser_start(parser, options->syntax, options->uses_cache && !options->syntax);
    parser_read(parser, job->speculator);
}

static em_status attempt(struct job *job, struct parser *parser) {
    if (setjmp(parser->reading.escape))
        return job->context->error.status;
    read_all(job, parser);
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
    em_status status = attempt(job, &parser);
    job->graph = parser.reading.graph;
    job->options->parsed = parser.cache.parsed;
    job->options->spliced = parser.spliced;
    parser_free(&parser);
    speculator_destroy(job->speculator);
    job->speculator = (struct feed_helper){0};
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

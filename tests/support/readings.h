/* Holds every way to read a text to the plainest: no shape cache, no excerpts, and the portable
 * kernel. It is all inline, since the fuzzer links no support library. */
#ifndef TESTS_SUPPORT_READINGS_H
#define TESTS_SUPPORT_READINGS_H

#include "core/graph.h"
#include "core/reader/read.h"

#include <string.h>

#define SAME_ELEMENTS(a, b)                                                                        \
    ((a).count == (b).count && (!(a).count || !memcmp((a).at, (b).at, (a).count * sizeof *(a).at)))

static inline bool graphs_are_identical(const em_graph *a, const em_graph *b) {
    bool same = SAME_ELEMENTS(a->code, b->code) && SAME_ELEMENTS(a->fragments, b->fragments) &&
                SAME_ELEMENTS(a->points, b->points) && SAME_ELEMENTS(a->checks, b->checks) &&
                SAME_ELEMENTS(a->probes, b->probes) && SAME_ELEMENTS(a->names, b->names) &&
                a->operations.count == b->operations.count &&
                a->warnings.count == b->warnings.count && a->scratch_slots == b->scratch_slots &&
                a->is_laid_out == b->is_laid_out;
    for (uint32_t i = 0; same && i < a->operations.count; i++) {
        const struct operation *x = &a->operations.at[i], *y = &b->operations.at[i];
        same = x->k == y->k && x->c == y->c && operation_shape(x) == operation_shape(y);
    }
    for (uint32_t i = 0; same && i < a->warnings.count; i++)
        same = a->warnings.at[i].position == b->warnings.at[i].position &&
               !strcmp(a->warnings.at[i].message, b->warnings.at[i].message);
    return same;
}

/* How many phrases the cache gave, and how many statements came from excerpts. */
struct shortcuts {
    uint64_t stamped, spliced;
};

static inline bool reading_agrees(em_context *context, const em_source *source,
                                  struct read_options *options, const em_graph *plain,
                                  const struct error *error) {
    em_graph *graph;
    em_status status = read_graph(context, source, &graph, options);
    bool same = plain ? status == EM_OK && graphs_are_identical(plain, graph)
                      : status == error->status && error->offset == context->error.offset &&
                            !strcmp(error->message, context->error.message);
    em_graph_destroy(graph);
    return same;
}

/* The same graph, positions and warnings, or the same error. Adds to `taken` for one reading. */
static inline bool readings_agree(em_context *context, const em_source *source,
                                  struct shortcuts *taken) {
    static const char *const KERNELS[] = {"scalar", "avx2", "avx512", "neon"};
    const struct kernels *chosen = context->kernels;
    em_graph *plain;
    context->kernels = &KERNELS_SCALAR;
    struct read_options without = {0}, cached = {.uses_cache = true},
                        speculative = {.uses_cache = true, .always_speculates = true};
    read_graph(context, source, &plain, &without);
    struct error error = context->error;
    bool same = reading_agrees(context, source, &speculative, plain, &error);
    for (size_t i = 0; same && i < COUNT_OF(KERNELS); i++)
        if ((context->kernels = kernels_find(KERNELS[i])))
            same = reading_agrees(context, source, &cached, plain, &error);
    taken->stamped += plain ? without.parsed - cached.parsed : 0;
    taken->spliced += plain ? speculative.spliced : 0;
    context->kernels = chosen;
    em_graph_destroy(plain);
    return same;
}

#endif

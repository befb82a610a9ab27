/* libFuzzer target: any bytes are read or refused, alike in every way to read, and the two solvers
 * agree on what is read. */
#include "tests/support/readings.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds) {
    if (!holds)
        abort();
}

static void take_clue(void *user, em_index variable, em_value value, em_value offending,
                      int32_t origin, em_index point) {
    (void)user, (void)variable, (void)origin, (void)point;
    require(value && !(offending & ~value));
}

static void take_flow(void *analysis, em_index from, em_index to, int32_t taken) {
    int32_t reached;
    (void)from;
    require(em_analysis_reached(analysis, to, &reached) == EM_OK && (reached || !taken));
}

static void compare(const em_graph *graph, em_analysis *one, em_analysis *other) {
    for (em_index check = 0; check < em_graph_count(graph, EM_CHECKS); check++) {
        em_verdict a, b;
        require(!em_analysis_verdict(one, check, &a) && !em_analysis_verdict(other, check, &b) &&
                a == b);
        require(!em_analysis_explain(check % 2 ? one : other, check, take_clue, NULL));
    }
    for (em_index point = EM_EXIT; point < em_graph_count(graph, EM_POINTS); point++)
        for (em_index variable = 0;
             point != EM_NONE && variable < em_graph_count(graph, EM_VARIABLES); variable++) {
            em_value a, b;
            require(!em_analysis_value(one, point, variable, &a) &&
                    !em_analysis_value(other, point, variable, &b) && a == b);
        }
    require(!em_analysis_flows(one, take_flow, one));
}

/* The second graph was read with its syntax, which must change nothing. */
static void solve_both_ways(em_context *context, const em_graph *graph, const em_graph *again,
                            bool choose) {
    em_domain *domain;
    em_analysis *dense, *sparse;
    require(!(choose ? em_domain_choose(context, graph, &domain)
                     : em_domain_create(context, "sign+parity", &domain)));
    require(!em_context_set(context, "solver", "dense"));
    require(!em_solve(context, graph, domain, &dense));
    require(!em_context_set(context, "solver", "sparse"));
    require(!em_solve(context, again, domain, &sparse));
    compare(graph, dense, sparse);
    em_analysis_destroy(dense);
    em_analysis_destroy(sparse);
    em_domain_destroy(domain);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    em_context *context;
    em_source *source;
    em_graph *graph = NULL, *again = NULL;
    struct syntax syntax = {0};
    require(!em_context_create(NULL, NULL, &context));
    if (!em_source_create(context, bytes, size, &source))
        require(readings_agree(context, source, &(struct shortcuts){0}) &&
                em_graph_read(context, source, &graph) ==
                    syntax_read(context, source, &again, &syntax));
    if (graph)
        solve_both_ways(context, graph, again, size % 16 == 0);
    else
        require(context->error.status == EM_BAD_INPUT && context->error.line &&
                context->error.message[0]);
    syntax_free(context, &syntax);
    em_graph_destroy(again);
    em_graph_destroy(graph);
    em_source_destroy(source);
    em_context_destroy(context);
    return 0;
}

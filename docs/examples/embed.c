/* Builds and analyses this graph:
 *
 *   n starts in [0, 100]
 *   entry:   if n > 0 go to divide, else leave
 *   divide:  check n != 0; q := 1000 / n; leave */
#include <etamu.h>

#include <stdio.h>

static em_index build(em_graph *graph, em_index *q, em_index *after_division) {
    em_index n = em_graph_variable(graph, "n"), zero = em_graph_constant(graph, 0);
    em_index entry = em_graph_block(graph), divide = em_graph_block(graph);
    em_index check = em_graph_check(graph, EM_DIVISION, /* any position: */ 5);
    *q = em_graph_variable(graph, "q");

    em_graph_entry(graph, n, 0, 100);
    em_graph_edge(graph, entry, divide, EM_GT, n, zero);
    em_graph_edge(graph, entry, EM_EXIT, EM_LE, n, zero);

    em_graph_require(graph, divide, check, EM_NE, n, zero);
    em_graph_assign(graph, divide, *q, EM_DIV, em_graph_constant(graph, 1000), n);
    *after_division = em_graph_point(graph, divide, 6);
    em_graph_edge(graph, divide, EM_EXIT, EM_ALWAYS, EM_NONE, EM_NONE);
    return check;
}

int main(void) {
    em_context *context = NULL;
    em_domain *domain = NULL;
    em_graph *graph = NULL;
    em_analysis *analysis = NULL;
    em_index q, point;
    em_verdict verdict;
    em_value value;

    /* A failure in any of these makes em_solve fail. */
    em_context_create(NULL, NULL, &context);
    em_domain_create(context, "sign", &domain);
    em_graph_create(context, &graph);
    em_index check = build(graph, &q, &point);

    int failed = em_solve(context, graph, domain, &analysis) ||
                 em_analysis_verdict(analysis, check, &verdict) ||
                 em_analysis_value(analysis, point, q, &value);
    if (failed) {
        fprintf(stderr, "%s\n", em_context_error(context, NULL, NULL, NULL));
    } else {
        char text[80];
        em_domain_format(domain, value, text, sizeof text);
        printf("the division is %s, and q is %s\n", verdict == EM_PROVED ? "safe" : "doubtful",
               text);
    }

    em_analysis_destroy(analysis);
    em_graph_destroy(graph);
    em_domain_destroy(domain);
    em_context_destroy(context);
    return failed;
}

/* A taint analysis of a program whose parameter `table` is clean:
 *
 *   1  name := input()
 *   2  query := table + name
 *   3  if is_clean(query) then execute(query)
 *   4  else execute(query) */
#include <etamu.h>

#include <stdio.h>

enum { CLEAN = 1, TAINTED = 2, ATOMS = 2 };
static const char *const NAMES[ATOMS] = {"clean", "tainted"};

static const em_value INPUT[] = {CLEAN | TAINTED};
static const em_value CONCATENATE[] = {CLEAN, TAINTED, TAINTED, TAINTED};
static const em_value IS_CLEAN[] = {EM_TRUE, EM_FALSE};

static void build(em_graph *g) {
    em_operator input = em_graph_table(g, 0, ATOMS, INPUT);
    em_operator concatenate = em_graph_table(g, 2, ATOMS, CONCATENATE);
    em_comparison is_clean = em_graph_predicate(g, 1, ATOMS, IS_CLEAN);
    em_index table = em_graph_variable(g, "table"), name = em_graph_variable(g, "name");
    em_index query = em_graph_variable(g, "query"), entry = em_graph_block(g);

    em_graph_entry_value(g, table, ATOMS, CLEAN);
    em_graph_point(g, entry, 1);
    em_graph_assign(g, entry, name, input, EM_NONE, EM_NONE);
    em_graph_point(g, entry, 2);
    em_graph_assign(g, entry, query, concatenate, table, name);
    for (uint32_t line = 3; line <= 4; line++) {
        em_index arm = em_graph_block(g);
        em_graph_edge(g, entry, arm, line == 3 ? is_clean : is_clean ^ EM_ALWAYS, query, EM_NONE);
        em_graph_require(g, arm, em_graph_check(g, EM_ASSERT, line), is_clean, query, EM_NONE);
    }
}

static em_graph *graph;
static em_domain *domain;

static void print_clue(void *user, em_index variable, em_value value, em_value offending,
                       int32_t origin, em_index point) {
    char text[40];
    uint32_t line = 0;
    (void)user, (void)value, (void)origin;
    em_domain_format(domain, offending, text, sizeof text);
    em_graph_point_info(graph, point, &line);
    printf("  %s is %s, from line %u\n", em_graph_variable_name(graph, variable), text, line);
}

int main(void) {
    em_context *context = NULL;
    em_finite *atoms = NULL;
    em_analysis *analysis = NULL;
    em_context_create(NULL, NULL, &context);
    em_finite_create(context, ATOMS, NULL, &atoms);
    em_domain_from_finite(context, atoms, NAMES, &domain);
    em_graph_create(context, &graph);
    build(graph);

    em_status status = em_solve(context, graph, domain, &analysis);
    em_verdict verdict;
    for (em_index check = 0; em_analysis_verdict(analysis, check, &verdict) == EM_OK; check++) {
        printf("line %d is %s\n", 3 + check, verdict & EM_FALSE ? "unsafe" : "safe");
        em_analysis_explain(analysis, check, print_clue, NULL);
    }

    em_analysis_destroy(analysis);
    em_graph_destroy(graph);
    em_domain_destroy(domain);
    em_finite_destroy(atoms);
    em_context_destroy(context);
    return status;
}

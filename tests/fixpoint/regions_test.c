/* The dense solver's short cuts, regions and counters, against the sparse solver, which has none.
 */
#include "fixpoint/analysis.h"
#include "fixpoint/regions.h"
#include "tests/support/domains.h"

#include <stdio.h>

/* One for each width of value. */
static const char *const SPECS[] = {"sign+parity", "points:-2,0,1,3+parity",
                                    "points:-9,-5,-2,-1,0,1,2,3,4,5,6,7,9", "points:0,1,5+mod:17"};
enum { VARIABLES = 900, WINDOW = 12, DEEPEST = 4 };

struct writer {
    FILE *out;
    struct random random;
    int statements;
};

/* From a window that moves on, so that a change takes several rounds to spread. */
static int variable(struct writer *writer) {
    return writer->statements / 8 + random_below(&writer->random, WINDOW);
}

static void write_test(struct writer *writer, const char *before, int x, const char *after) {
    static const char *const COMPARISONS[] = {"<", "<=", ">", ">=", "!="};
    fprintf(writer->out, "%s v%d %s ", before, x, COMPARISONS[random_below(&writer->random, 5)]);
    if (random_chance(&writer->random, 50))
        fprintf(writer->out, "v%d %s", variable(writer), after);
    else
        fprintf(writer->out, "%d %s", random_between(&writer->random, -6, 9), after);
}

static void write_statements(struct writer *writer, int depth, int count) {
    static const char *const EXITS[] = {"break", "continue", "halt"};
    struct random *random = &writer->random;
    for (; count--; writer->statements++) {
        int roll = random_below(random, depth < DEEPEST ? 100 : 78), x = variable(writer),
            y = variable(writer), k = random_between(random, -3, 3);
        if (roll < 25) {
            fprintf(writer->out, "v%d := %d;\n", x, k);
        } else if (roll < 50) {
            fprintf(writer->out, "v%d := v%d;\n", x, y);
        } else if (roll < 72) {
            fprintf(writer->out, "v%d := v%d %c %d;\n", x, roll % 2 ? x : y, "+-*"[roll % 3], k);
        } else if (roll < 76) {
            fprintf(writer->out, "v%d := v%d + rand(0, 2) - v%d;\n", x, y, variable(writer));
        } else if (roll < 78) {
            fprintf(writer->out, "if rand > 0 then { %s }\n", EXITS[random_below(random, 3)]);
        } else if (roll < 88) {
            write_test(writer, "if", x, "then {\n");
            write_statements(writer, depth + 1, random_below(random, 4));
            fputs("} else {\n", writer->out);
            write_statements(writer, depth + 1, random_below(random, 3));
            fputs("}\n", writer->out);
        } else {
            write_test(writer, "while rand > 0 &&", x, "do {\n");
            write_statements(writer, depth + 1, random_below(random, 4));
            fprintf(writer->out, "v%d := v%d + %d }\n", x, x, k);
        }
    }
}

/* One large loop. */
static em_graph *random_graph(em_context *context, uint64_t seed, int statements) {
    char *text;
    size_t size;
    struct writer writer = {open_memstream(&text, &size), .random = {seed}};
    for (int i = 0; i < VARIABLES; i++)
        fprintf(writer.out, "v%d := %d;", i, i % 3 - 1);
    fputs("while rand > 0 do {\n", writer.out);
    write_statements(&writer, 0, statements);
    ck_assert(fputs("}", writer.out) >= 0 && fclose(writer.out) == 0);
    em_source *source;
    em_graph *graph;
    ck_assert(em_source_create(context, text, size, &source) == EM_OK);
    ck_assert(em_graph_read(context, source, &graph) == EM_OK);
    em_source_destroy(source);
    free(text);
    return graph;
}

static em_analysis *solved(em_graph *graph, const em_domain *domain, const char *solver) {
    em_analysis *analysis;
    em_context_set(graph->context, "solver", solver);
    ck_assert(em_solve(graph->context, graph, domain, &analysis) == EM_OK);
    return analysis;
}

static bool are_equal(em_analysis *a, em_analysis *b) {
    em_value exits[2][VARIABLES];
    return memcmp(a->problem.results, b->problem.results,
                  (size_t)a->problem.layout.length * a->problem.transfer.width) == 0 &&
           em_analysis_state(a, EM_EXIT, exits[0], VARIABLES) == EM_OK &&
           em_analysis_state(b, EM_EXIT, exits[1], VARIABLES) == EM_OK &&
           memcmp(exits[0], exits[1], sizeof *exits) == 0;
}

/* Solves anew, pausing after every few steps. Returns how many regions got a summary. */
static int solve_in_slices(em_analysis *analysis) {
    struct problem *problem = &analysis->problem;
    struct regions regions = {0};
    memset(problem->results, 0, (size_t)problem->layout.length * problem->transfer.width);
    dense_free(&analysis->dense);
    ck_assert(regions_find(&regions, problem) && dense_make(&analysis->dense, problem, false) &&
              dense_start(&analysis->dense));
    enum attempt attempt = UNFINISHED;
    while (attempt == UNFINISHED)
        attempt = regions_resume(&regions, &analysis->dense, 7);
    ck_assert(attempt == SOLVED);
    int summaries = 0;
    for (uint32_t i = 0; i < regions.list.count; i++)
        summaries += regions.list.at[i].entries == 2;
    regions_free(&regions);
    return summaries;
}

START_TEST(regions_and_counters_change_no_result) {
    enum { PROGRAMS = 15 };
    em_context *context = context_made();
    em_domain *domain = domain_of(SPECS[_i]);
    int summaries = 0;
    for (int seed = 0; seed < PROGRAMS; seed++) {
        em_graph *graph = random_graph(context, seed * LENGTH(SPECS) + _i, 1200);
        em_analysis *sparse = solved(graph, domain, "sparse"),
                    *dense = solved(graph, domain, "dense");
        expect(are_equal(sparse, dense), "program %d", seed);
        summaries += solve_in_slices(dense);
        expect(are_equal(sparse, dense), "program %d, in slices", seed);
        em_analysis_destroy(sparse);
        em_analysis_destroy(dense);
        em_graph_destroy(graph);
    }
    ck_assert_int_gt(summaries, 5 * PROGRAMS);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

START_TEST(each_allocation_can_fail) {
    int left = INT32_MAX;
    em_context *context;
    ck_assert(em_context_create(countdown_resize, &left, &context) == EM_OK);
    em_domain *domain = domain_of("sign");
    em_graph *graph = random_graph(context, 1, 1200);
    em_analysis *analysis = NULL;
    for (int allowed = 0; !analysis; allowed++) {
        left = allowed;
        em_status status = em_solve(context, graph, domain, &analysis);
        ck_assert_int_eq(status, left < 0 ? EM_NO_MEMORY : EM_OK);
    }
    em_analysis_destroy(analysis);
    em_graph_destroy(graph);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, regions_and_counters_change_no_result, 0, LENGTH(SPECS));
    tcase_add_test(tests, each_allocation_can_fail);
}

/* Analyses side by side that share a domain and a graph. `make test-tsan` runs this under TSan. */
#include "core/etamu.h"
#include "tests/support/domains.h"
#include "tools/generate/generate.h"

#include <pthread.h>
#include <stdlib.h>

enum { THREADS = 4 };

struct job {
    const em_domain *domain;
    const em_source *source;
    const em_graph *graph; /* or null, to read its own */
    const char *solver;
    uint64_t digest; /* of all values of one variable; 0 on failure */
    int first_table;
};

static void *analyse(void *argument) {
    struct job *job = argument;
    em_context *context = NULL;
    em_graph *own = NULL;
    em_analysis *analysis = NULL;
    em_context_create(NULL, NULL, &context);
    em_context_set(context, "solver", job->solver);
    em_context_set(context, "threads", "2");
    if (!job->graph)
        em_graph_read(context, job->source, &own);
    const em_graph *graph = own ? own : job->graph;
    em_solve(context, graph, job->domain, &analysis);
    em_value value;
    for (em_index point = 0; em_analysis_value(analysis, point, 5, &value) == EM_OK; point++)
        job->digest = job->digest * 31 + value;
    em_analysis_destroy(analysis);
    em_graph_destroy(own);
    em_context_destroy(context);
    return NULL;
}

START_TEST(threads_get_the_answer_of_one) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    ck_assert(generate(out, SHAPE_MIXED, 60000, 1) && fclose(out) == 0);
    em_context *context;
    em_domain *domain;
    em_source *source;
    em_graph *graph;
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK);
    ck_assert(em_domain_create(context, _i ? "points:0,1,2+mod:4" : "sign", &domain) == EM_OK);
    ck_assert(em_source_create(context, text, size, &source) == EM_OK);
    ck_assert(em_graph_read(context, source, &graph) == EM_OK);
    struct job alone = {domain, source, graph, "auto", 0, 0}, jobs[THREADS];
    analyse(&alone);
    ck_assert_uint_ne(alone.digest, 0);

    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        jobs[i] =
            (struct job){domain, source, i & 1 ? graph : NULL, i & 2 ? "sparse" : "dense", 0, 0};
        ck_assert(pthread_create(&threads[i], NULL, analyse, &jobs[i]) == 0);
    }
    for (int i = 0; i < THREADS; i++)
        ck_assert(pthread_join(threads[i], NULL) == 0 && jobs[i].digest == alone.digest);
    em_graph_destroy(graph);
    em_source_destroy(source);
    em_domain_destroy(domain);
    em_context_destroy(context);
    free(text);
}
END_TEST

/* Each thread starts somewhere else, so that they meet in tables that another is deriving. */
static void *read_machine_tables(void *argument) {
    enum { TABLES = 4 * (EM_ASHR - EM_UDIV + 1) };
    struct job *job = argument;
    int atoms = em_domain_atom_count(job->domain);
    for (int i = 0; i < TABLES; i++) {
        int table = (i + job->first_table) % TABLES;
        for (int at = 0; at < atoms * atoms; at++) {
            em_value entry = 0;
            em_domain_apply(job->domain, EM_BITS(8 << table % 4) | (EM_UDIV + table / 4),
                            (em_value)1 << at % atoms, (em_value)1 << at / atoms, &entry);
            job->digest += entry * (uint64_t)(table * 4096 + at + 1);
        }
    }
    return NULL;
}

START_TEST(threads_share_tables_that_are_derived_on_first_use) {
    const char *spec = _i ? "points:0,1,2+mod:4" : "sign";
    em_domain *own = domain_of(spec), *shared = domain_of(spec);
    struct job alone = {own, .first_table = 0}, jobs[THREADS];
    read_machine_tables(&alone);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        jobs[i] = (struct job){shared, .first_table = i / 2};
        ck_assert(pthread_create(&threads[i], NULL, read_machine_tables, &jobs[i]) == 0);
    }
    for (int i = 0; i < THREADS; i++)
        ck_assert(pthread_join(threads[i], NULL) == 0 && jobs[i].digest == alone.digest);
    em_domain_destroy(own);
    em_domain_destroy(shared);
}
END_TEST

/* Each check needs the value of d from beyond its window, so all threads ask for states. */
START_TEST(threads_refine_side_by_side) {
    enum { CHECKS = 40 };
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs("d := 1;", out);
    for (int i = 0; i < 80 * CHECKS; i++)
        fputs(i % 80 == 79 ? "n := rand; assert n + d > n;" : "t := 0;", out);
    fclose(out);
    em_context *context = context_made();
    em_domain *domain = domain_of("sign");
    em_source *source = NULL;
    em_graph *graph = NULL;
    em_analysis *analysis = NULL;
    em_context_set(context, "threads", "4");
    em_context_set(context, "solver", _i ? "sparse" : "dense");
    em_source_create(context, text, size, &source);
    em_graph_read(context, source, &graph);
    em_solve(context, graph, domain, &analysis);
    ck_assert_int_eq(em_refine(analysis), EM_OK);
    for (em_index check = 0; check < CHECKS; check++)
        ck_assert_uint_gt(em_analysis_relations(analysis, check, NULL, 0), 0);
    em_analysis_destroy(analysis);
    em_graph_destroy(graph);
    em_source_destroy(source);
    em_domain_destroy(domain);
    em_context_destroy(context);
    free(text);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, threads_refine_side_by_side, 0, 2);
    tcase_add_loop_test(tests, threads_get_the_answer_of_one, 0, 2);
    tcase_add_loop_test(tests, threads_share_tables_that_are_derived_on_first_use, 0, 2);
}

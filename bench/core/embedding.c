/* embed/STAGE/NAME: a small function through the public API, as a compiler would hand it over, with
 * the context and the domain made once. NAME is the allocator. An item is one function.
 *
 *     sum := 1;
 *     three times:  i := 0;
 *                   while i < n do {
 *                     t := i * i;  t := t + 1;
 *                     if x > 0 then { t := t * x }
 *                     u := sum / t;  sum := sum + u;  i := i + 1
 *                   }
 *     sum := sum * sum;  assert sum > 0;  assert x != 0
 *
 * Each assignment, check and edge is an instruction: 15 for a loop, and 50 in all. */
#include "bench/harness/allocators.h"
#include "bench/harness/bench.h"
#include "bench/harness/suites.h"

enum { LOOPS = 3, CHECKS = LOOPS + 2 };

struct function {
    em_graph *graph;
    em_index n, x, i, t, u, sum, zero, one;
};

static void jump(em_graph *graph, em_index from, em_index to) {
    em_graph_edge(graph, from, to, EM_ALWAYS, EM_NONE, EM_NONE);
}

static void branch(em_graph *graph, em_index from, em_comparison comparison, em_index a, em_index b,
                   em_index yes, em_index no) {
    em_graph_edge(graph, from, yes, comparison, a, b);
    em_graph_edge(graph, from, no, comparison ^ EM_ALWAYS, a, b);
}

/* Returns the block that follows the loop. */
static em_index add_loop(const struct function *f, em_index before) {
    em_graph *g = f->graph;
    em_index head = em_graph_block(g), body = em_graph_block(g), yes = em_graph_block(g),
             latch = em_graph_block(g), after = em_graph_block(g);
    em_graph_assign(g, before, f->i, EM_COPY, f->zero, EM_NONE);
    jump(g, before, head);
    branch(g, head, EM_LT, f->i, f->n, body, after);
    em_graph_assign(g, body, f->t, EM_MUL, f->i, f->i);
    em_graph_assign(g, body, f->t, EM_ADD, f->t, f->one);
    branch(g, body, EM_GT, f->x, f->zero, yes, latch);
    em_graph_assign(g, yes, f->t, EM_MUL, f->t, f->x);
    jump(g, yes, latch);
    em_graph_require(g, latch, em_graph_check(g, EM_DIVISION, 0), EM_NE, f->t, f->zero);
    em_graph_assign(g, latch, f->u, EM_DIV, f->sum, f->t);
    em_graph_assign(g, latch, f->sum, EM_ADD, f->sum, f->u);
    em_graph_assign(g, latch, f->i, EM_ADD, f->i, f->one);
    jump(g, latch, head);
    return after;
}

static em_graph *build(em_context *context) {
    struct function f;
    require(!em_graph_create(context, &f.graph), "embedding");
    em_graph *g = f.graph;
    em_index *variables[] = {&f.n, &f.x, &f.i, &f.t, &f.u, &f.sum};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++)
        *variables[i] = em_graph_variable(g, NULL);
    f.zero = em_graph_constant(g, 0);
    f.one = em_graph_constant(g, 1);
    em_index block = em_graph_block(g);
    em_graph_assign(g, block, f.sum, EM_COPY, f.one, EM_NONE);
    for (int loop = 0; loop < LOOPS; loop++)
        block = add_loop(&f, block);
    em_graph_assign(g, block, f.sum, EM_MUL, f.sum, f.sum);
    em_graph_require(g, block, em_graph_check(g, EM_ASSERT, 0), EM_GT, f.sum, f.zero);
    em_graph_require(g, block, em_graph_check(g, EM_ASSERT, 0), EM_NE, f.x, f.zero);
    jump(g, block, EM_EXIT);
    return g;
}

/* Solves, and asks for every verdict: only the last check can fail. */
static void solve(em_context *context, const em_graph *graph, const em_domain *domain) {
    em_analysis *analysis;
    require(!em_solve(context, graph, domain, &analysis), "embedding");
    for (em_index check = 0; check < CHECKS; check++) {
        em_verdict verdict;
        require(!em_analysis_verdict(analysis, check, &verdict), "embedding");
        require(verdict == (check < CHECKS - 1 ? EM_PROVED : EM_UNKNOWN), "embedding");
    }
    em_analysis_destroy(analysis);
}

struct setting {
    em_allocator allocator;
    bool builds, solves; /* within the timing */
};

static void time_function(struct timer *timer, const void *argument) {
    const struct setting *setting = argument;
    em_context *context;
    em_domain *domain;
    require(!em_context_create(setting->allocator, NULL, &context), "embedding");
    require(!em_domain_create(context, "sign", &domain), "embedding");
    em_graph *graph = build(context);
    solve(context, graph, domain);
    while (timer_runs(timer)) {
        if (setting->builds) {
            em_graph_destroy(graph);
            graph = build(context);
        }
        if (setting->solves)
            solve(context, graph, domain);
    }
    timer_count(timer, 1);
    em_graph_destroy(graph);
    em_domain_destroy(domain);
    em_context_destroy(context);
}

void add_embedding_benchmarks(void) {
    for (const struct named_allocator *allocator = allocators(); allocator->name; allocator++) {
        struct setting build_only = {allocator->resize, true, false},
                       solve_only = {allocator->resize, false, true},
                       both = {allocator->resize, true, true};
        BENCHMARK_ADD(time_function, build_only, "embed/build/%s", allocator->name);
        BENCHMARK_ADD(time_function, solve_only, "embed/solve/%s", allocator->name);
        BENCHMARK_ADD(time_function, both, "embed/both/%s", allocator->name);
    }
}

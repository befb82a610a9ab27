/* tables/KIND/SPEC: a step through each kind of table. An item is one table operation.
 *
 * One random graph is built three times: with the built-in operations, with the same at 32 bits,
 * and with a user's tables that copy the built-in ones, in a domain without integers. Only
 * iteration is timed, as the tables are there after the first solving. */
#include "bench/harness/bench.h"
#include "bench/harness/suites.h"
#include "fixpoint/analysis.h"
#include "tests/support/random.h"

enum kind { BUILT_IN, MACHINE, OWN, KINDS };
static const char *const KIND_NAMES[] = {"built-in", "32-bit", "own"};

enum { VARIABLES = 48, BLOCKS = 4000, STEPS_PER_BLOCK = 24, BLOCKS_PER_LOOP = 8 };

struct setting {
    enum kind kind;
    const char *spec;
};

struct subject {
    em_context *context;
    em_domain *integers, *own;
    em_graph *graph;
    em_analysis *analysis;
};

/* The name of a built-in table in a graph of some kind. */
static int32_t name_in(const struct subject *subject, enum kind kind, em_table table) {
    static em_value rows[64 * 64];
    if (kind != OWN)
        return (table & ~EM_TEST) | (kind == MACHINE ? EM_BITS(32) : 0);
    int atoms = em_domain_atom_count(subject->integers);
    for (int row = 0; row < atoms * atoms; row++)
        em_domain_apply(subject->integers, table, (em_value)1 << row / atoms,
                        (em_value)1 << row % atoms, &rows[row]);
    return (table & EM_TEST ? em_graph_predicate : em_graph_table)(subject->graph, 2, atoms, rows);
}

/* A third of the steps load a constant, which keeps values from all becoming "any". */
static void build(const struct subject *subject, enum kind kind) {
    em_graph *graph = subject->graph;
    int atoms = em_domain_atom_count(subject->integers);
    em_operator operators[3], constants[8];
    for (int i = 0; i < 3; i++)
        operators[i] = name_in(subject, kind, EM_ADD + i);
    for (int i = 0; i < 8; i++)
        constants[i] =
            em_graph_table(graph, 0, atoms, &(em_value){em_domain_eta(subject->integers, i - 2)});
    em_comparison less = name_in(subject, kind, EM_TEST | EM_LT);
    for (int i = 0; i < VARIABLES + 2; i++)
        em_graph_variable(graph, NULL);
    for (int i = 0; i < BLOCKS; i++)
        em_graph_block(graph);
    struct random random = {1};
    for (int block = 0; block < BLOCKS; block++) {
        for (int i = 0; i < STEPS_PER_BLOCK; i++) {
            int d = random_below(&random, VARIABLES), a = random_below(&random, VARIABLES);
            int b = (a + random_between(&random, 1, VARIABLES - 1)) % VARIABLES;
            em_operator op = random_chance(&random, 33) ? constants[random_below(&random, 8)]
                                                        : operators[random_below(&random, 3)];
            em_graph_assign(graph, block, d, op, a, b);
        }
        em_graph_edge(graph, block, block + 1 < BLOCKS ? block + 1 : EM_EXIT, EM_ALWAYS, EM_NONE,
                      EM_NONE);
        if (block % BLOCKS_PER_LOOP == BLOCKS_PER_LOOP - 1)
            em_graph_edge(graph, block, block + 1 - BLOCKS_PER_LOOP, less, VARIABLES,
                          VARIABLES + 1);
    }
}

static struct subject subject_open(enum kind kind, const char *spec) {
    struct subject s = {0};
    em_finite *atoms = NULL;
    em_context_create(NULL, NULL, &s.context);
    em_context_set(s.context, "solver", "dense");
    em_domain_create(s.context, spec, &s.integers);
    em_finite_create(s.context, em_domain_atom_count(s.integers), NULL, &atoms);
    em_domain_from_finite(s.context, atoms, NULL, &s.own);
    em_finite_destroy(atoms);
    em_graph_create(s.context, &s.graph);
    build(&s, kind);
    require(!em_solve(s.context, s.graph, kind == OWN ? s.own : s.integers, &s.analysis), "tables");
    return s;
}

static void subject_close(struct subject *s) {
    em_analysis_destroy(s->analysis);
    em_graph_destroy(s->graph);
    em_domain_destroy(s->own);
    em_domain_destroy(s->integers);
    em_context_destroy(s->context);
}

/* A copy of the tables must give the same answer, and wrapping loses no result that fits. */
static void check(const struct subject *subject, const struct setting *setting) {
    struct subject reference = subject_open(BUILT_IN, setting->spec);
    for (em_index variable = 0; variable < VARIABLES; variable++) {
        em_value found = 0, expected = 0;
        em_analysis_value(subject->analysis, EM_EXIT, variable, &found);
        em_analysis_value(reference.analysis, EM_EXIT, variable, &expected);
        require(expected && (setting->kind == MACHINE ? found & expected : found) == expected,
                "tables");
    }
    subject_close(&reference);
}

static void time_steps(struct timer *timer, const void *argument) {
    const struct setting *setting = argument;
    struct subject subject = subject_open(setting->kind, setting->spec);
    check(&subject, setting);
    while (timer_runs(timer))
        require(analysis_solve(subject.analysis, false), "tables");
    timer_count(timer, em_analysis_steps(subject.analysis));
    subject_close(&subject);
}

void add_table_benchmarks(void) {
    static const char *const SPECS[] = {"sign", "points:-1,0,1,2,5+parity"};
    for (size_t i = 0; i < COUNT_OF(SPECS); i++)
        for (enum kind kind = 0; kind < KINDS; kind++) {
            struct setting setting = {kind, SPECS[i]};
            BENCHMARK_ADD(time_steps, setting, "tables/%s/%s", KIND_NAMES[kind], SPECS[i]);
        }
}

/* em_refine as a whole: on built graphs against all their runs, with threads, and when stopped. */
#include "tests/support/arithmetic.h"
#include "tests/support/domains.h"

#include <stdio.h>

/* ---- Random loops on machine integers and tables, of which every run is made ---- */

enum { VARIABLES = 3, BITS = 4, VALUES = 1 << BITS, STATES = 1 << VARIABLES * BITS };
enum { BLOCKS = 5, STEPS = 3, TABLE = -1 };

struct side {
    bool is_constant;
    int value; /* or the variable */
};

/* An assignment, a check, or the test that chooses between the two ways out of a block. */
struct step {
    int32_t name;
    em_index d; /* a variable, a check, or the block to go to if the test holds */
    bool is_check;
    struct side a, b;
};

struct program {
    struct step steps[BLOCKS][STEPS + 1];
    bool seen[BLOCKS][STEPS + 1][STATES];
    em_verdict outcomes[BLOCKS * STEPS];
};

/* A user's table for `sign`: any number of the other sign. */
static const em_value OPPOSITE[] = {POS, ZER, NEG};

static struct side random_side(struct random *random, int constant_percent) {
    return random_chance(random, constant_percent)
               ? (struct side){true, random_between(random, -2, random_chance(random, 70) ? 2 : 7)}
               : (struct side){false, random_below(random, VARIABLES)};
}

static struct step random_step(struct random *random, int block, int place) {
    struct step step = {EM_BITS(BITS), random_below(random, VARIABLES), .a = random_side(random, 0),
                        random_side(random, 50)};
    int32_t comparison =
        random_between(random, EM_LT, EM_GE) | (random_chance(random, 25) ? EM_UNSIGNED : 0);
    int roll = random_below(random, 100), op = random_below(random, EM_DIV_OVERFLOWS + 1);
    if (place == STEPS || (block && roll < 25)) {
        step.name |= comparison;
        step.is_check = place < STEPS;
        step.d = random_between(random, 1, BLOCKS - 1);
    } else if (!block || roll < 32) {
        step.a = random_side(random, 50);
        step.d = block ? step.d : place;
    } else if (roll < 70) {
        step.name |= roll % 3 ? EM_ADD : EM_SUB;
        step.a.value = step.d;
        step.b = random_side(random, 85);
    } else if (roll < 73) {
        step.name = TABLE;
    } else { /* a conversion is from or to a narrower width */
        step.name = EM_BITS(BITS - (op >= EM_TRUNC && op <= EM_ZEXT)) |
                    (roll < 77 ? EM_TRUTH | comparison : op);
    }
    return step;
}

static em_index operand(em_graph *graph, struct side side) {
    return side.is_constant ? em_graph_constant(graph, side.value) : side.value;
}

static void append(em_graph *graph, int block, int place, struct step *step) {
    em_index a = operand(graph, step->a), b = operand(graph, step->b);
    if (place == STEPS) {
        em_graph_edge(graph, block, step->d, step->name, a, b);
        em_graph_edge(graph, block, block + 1 < BLOCKS ? block + 1 : EM_EXIT,
                      step->name ^ EM_ALWAYS, a, b);
    } else if (step->is_check) {
        step->d = em_graph_check(graph, EM_ASSERT, 0);
        em_graph_require(graph, block, step->d, step->name, a, b);
    } else if (step->name == TABLE) {
        em_graph_assign(graph, block, step->d, em_graph_table(graph, 1, 3, OPPOSITE), a, EM_NONE);
        em_graph_assign(graph, block, step->d, EM_BITS(BITS) | EM_COPY, step->d, EM_NONE);
    } else {
        em_graph_assign(graph, block, step->d, step->name, a, b);
    }
}

static exact value_in(int state, struct side side, int bits) {
    return side.is_constant ? as_signed(side.value, bits)
                            : as_signed(state >> BITS * side.value, BITS);
}

static bool can_give(const struct step *step, int state, exact result) {
    int bits = step->name == TABLE ? BITS : step->name >> 16, op = step->name & 0xFFFF;
    exact x = value_in(state, step->a, bits), y = value_in(state, step->b, bits), computed;
    bool is_unary = op == EM_COPY || (op >= EM_TRUNC && op <= EM_ZEXT);
    if (step->name == TABLE)
        return x ? x * result < 0 : !result;
    if (op == EM_ANY)
        return true;
    if ((op != EM_TRUNC && as_signed(x, bits) != x) || (!is_unary && as_signed(y, bits) != y))
        return false;
    return op == EM_RANGE ? x <= result && result <= y
                          : reference_compute(step->name, x, y, &computed) && computed == result;
}

static void run(struct program *program, int block, int place, int state) {
    if (block == BLOCKS || program->seen[block][place][state])
        return;
    program->seen[block][place][state] = true;
    const struct step *step = &program->steps[block][place];
    if (place < STEPS && !step->is_check) {
        int others = state & ~((VALUES - 1) << BITS * step->d);
        for (int result = 0; result < VALUES; result++)
            if (can_give(step, state, as_signed(result, BITS)))
                run(program, block, place + 1, others | result << BITS * step->d);
        return;
    }
    bool holds =
        reference_holds(step->name, value_in(state, step->a, BITS), value_in(state, step->b, BITS));
    if (place == STEPS)
        run(program, holds ? step->d : block + 1, 0, state);
    else if ((program->outcomes[step->d] |= holds ? EM_TRUE : EM_FALSE), holds)
        run(program, block, place + 1, state);
}

/* An approximate graph hides no false check from the thorough proofs. */
static em_graph *invent(em_context *context, struct program *program, int seed,
                        bool is_approximate) {
    struct random random = {(uint64_t)seed};
    em_graph *graph;
    memset(program, 0, sizeof *program);
    em_graph_create(context, &graph);
    for (int i = 0; i < VARIABLES; i++)
        em_graph_entry(graph, em_graph_variable(graph, "v"), -VALUES / 2, VALUES / 2 - 1);
    for (int block = 0; block < BLOCKS; block++)
        em_graph_block(graph);
    if (is_approximate)
        em_graph_approximate(graph, 0);
    for (int block = 0; block < BLOCKS; block++)
        for (int place = 0; place <= STEPS; place++) {
            program->steps[block][place] = random_step(&random, block, place);
            append(graph, block, place, &program->steps[block][place]);
        }
    for (int state = 0; state < STATES; state++)
        run(program, 0, 0, state);
    return graph;
}

#ifndef GRAPHS /* for a longer run */
#define GRAPHS 80
#endif

START_TEST(verdicts_agree_with_all_runs) {
    static struct program program;
    em_context *context = context_made();
    em_domain *domain = domain_of("sign");
    int proved = 0, refuted = 0;
    for (int seed = _i; seed < 2 * GRAPHS; seed += 2) {
        em_graph *graph = invent(context, &program, seed, _i);
        em_analysis *analysis;
        em_verdict before[BLOCKS * STEPS] = {0}, verdict;
        expect(em_solve(context, graph, domain, &analysis) == EM_OK, "seed %d", seed);
        for (em_index check = 0; check < em_graph_count(graph, EM_CHECKS); check++)
            em_analysis_verdict(analysis, check, &before[check]);
        expect(em_refine(analysis) == EM_OK, "seed %d", seed);
        for (em_index check = 0; em_analysis_verdict(analysis, check, &verdict) == EM_OK; check++) {
            em_verdict outcomes = program.outcomes[check];
            expect(verdict == EM_REFUTED ? outcomes & EM_FALSE : !(outcomes & ~verdict),
                   "seed %d: check %d has the verdict %d", seed, check, verdict);
            proved += before[check] & EM_FALSE && !(verdict & EM_FALSE);
            refuted += verdict == EM_REFUTED;
        }
        em_analysis_destroy(analysis);
        em_graph_destroy(graph);
    }
    ck_assert_int_gt(proved, GRAPHS / 5);
    ck_assert(_i ? !refuted : refuted > GRAPHS / 2);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

/* ---- Threads, progress and memory ---- */

/* The quick proof, the thorough one, one that needs a value from beyond its window, and a fault. */
static char *write_loops(int times) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (int i = 0; i < times; i++) {
        fprintf(out,
                "n := rand; d := 1; i := 0; j := %d; while i < n do { i := i + 1; j := j + 2 };",
                i);
        fprintf(out, "assert j == 2 * i + %d;\n", i);
        fputs("x := 0; while x < 9 do { x := x + 1 }; assert x == 9;\n", out);
        for (int k = 0; k < 70; k++)
            fputs("t := 0;", out);
        fprintf(out, "assert n + d > n;\nassert n != %d;\n", i + 1);
    }
    fclose(out);
    return text;
}

struct solved {
    em_context *context;
    em_source *source;
    em_graph *graph;
    em_domain *domain;
    em_analysis *analysis;
};

static struct solved solve_text(em_context *context, const char *text) {
    struct solved solved = {context, .domain = domain_of("sign")};
    expect(em_source_create(context, text, strlen(text), &solved.source) == EM_OK &&
               em_graph_read(context, solved.source, &solved.graph) == EM_OK &&
               em_solve(context, solved.graph, solved.domain, &solved.analysis) == EM_OK,
           "%s", em_context_error(context, NULL, NULL, NULL));
    return solved;
}

static void solved_close(struct solved *solved) {
    em_analysis_destroy(solved->analysis);
    em_domain_destroy(solved->domain);
    em_graph_destroy(solved->graph);
    em_source_destroy(solved->source);
    em_context_destroy(solved->context);
}

static void expect_verdicts(const em_analysis *analysis, bool is_refined) {
    em_verdict verdict;
    for (em_index check = 0; em_analysis_verdict(analysis, check, &verdict) == EM_OK; check++)
        expect(verdict == (!is_refined      ? EM_UNKNOWN
                           : check % 4 == 3 ? EM_REFUTED
                                            : EM_PROVED),
               "check %d has the verdict %d", check, verdict);
}

START_TEST(the_report_is_the_same_for_any_number_of_jobs) {
    char *text = write_loops(20);
    scratch_write("p.while", text, strlen(text));
    struct outcome run =
        shell(NULL, "for jobs in 1 2 7; do etamu analyze --refine --invariants --domain sign "
                    "--format json --jobs $jobs $SCRATCH/p.while; done | uniq | "
                    "jq -c '.summary | [.proved, .refuted]'");
    ck_assert_str_eq(run.out, "[60,20]\n");
    free(text);
}
END_TEST

struct watcher {
    int calls_left;
    uint64_t done;
};

static int32_t watch(void *user, const char *stage, uint64_t done, uint64_t total) {
    struct watcher *watcher = user;
    if (!strcmp(stage, "refining")) {
        expect(watcher->done <= done && done <= total, "progress goes back");
        watcher->done = done;
    }
    return watcher->calls_left-- == 0;
}

START_TEST(it_can_be_cancelled_at_any_time_and_started_again) {
    char *text = write_loops(3);
    struct solved solved = solve_text(context_made(), text);
    struct watcher watcher;
    em_context_set(solved.context, "threads", _i ? "3" : "1");
    em_context_set_progress(solved.context, watch, &watcher);
    int calls = 0;
    for (em_status status; watcher = (struct watcher){.calls_left = calls},
                           (status = em_refine(solved.analysis)) != EM_OK;
         calls++) {
        expect(status == EM_CANCELLED && watcher.calls_left == -1, "status %d", status);
        expect_verdicts(solved.analysis, false);
    }
    ck_assert_int_gt(calls, _i ? 0 : 12);
    ck_assert_int_ge(watcher.calls_left, 0);
    expect_verdicts(solved.analysis, true);
    solved_close(&solved);
    free(text);
}
END_TEST

struct heap {
    int failing, blocks;
};

static void *fail_once(void *user, void *block, size_t size) {
    struct heap *heap = user;
    if (size && !heap->failing--)
        return NULL;
    heap->blocks += !!size - !!block;
    if (size)
        return realloc(block, size);
    free(block);
    return NULL;
}

START_TEST(any_allocation_can_fail) {
    char *text = write_loops(1);
    struct heap heap = {.failing = -1};
    for (int failing = 0; heap.failing < 0; failing++) {
        em_context *context;
        expect(em_context_create(fail_once, &heap, &context) == EM_OK, "no context");
        em_context_set(context, "solver", failing % 2 ? "sparse" : "dense");
        struct solved solved = solve_text(context, text);
        heap.failing = failing / 2;
        em_status status = em_refine(solved.analysis);
        expect(status == EM_OK || (status == EM_NO_MEMORY && heap.failing < 0), "status %d",
               status);
        expect_verdicts(solved.analysis, status == EM_OK);
        solved_close(&solved);
        expect(!heap.blocks, "a leak when allocation %d fails", failing / 2);
    }
    free(text);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, verdicts_agree_with_all_runs, 0, 2);
    tcase_add_test(tests, the_report_is_the_same_for_any_number_of_jobs);
    tcase_add_loop_test(tests, it_can_be_cancelled_at_any_time_and_started_again, 0, 2);
    tcase_add_test(tests, any_allocation_can_fail);
}

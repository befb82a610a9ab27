/* Failing runs. Each witness of a text is replayed by `etamu run`'s machine, which walks the syntax
 * with GMP's integers and so shares nothing with the search. */
#include "tests/fixpoint/refine/refined.h"
#include "tests/support/programs.h"
#include "tests/support/test.h"

#include <inttypes.h>
#include <stdlib.h>

/* ---- Witnesses ---- */

struct told {
    const em_graph *graph;
    struct machine *machine; /* gets the inputs, unless it is null */
    FILE *text, *choices;
};

static void tell(void *user, em_index variable, int64_t value) {
    struct told *told = user;
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, value);
    if (variable != EM_NONE)
        fprintf(told->text, "%s=", em_graph_variable_name(told->graph, variable));
    fprintf(told->text, "%s ", digits);
    if (told->machine && variable == EM_NONE)
        fprintf(told->choices, "%s,", digits);
    else if (told->machine)
        expect(machine_set(told->machine, variable, digits), "the input %s does not fit", digits);
}

static bool is_refuted(const em_analysis *analysis, em_index check) {
    em_verdict verdict;
    return em_analysis_verdict(analysis, check, &verdict) == EM_OK && verdict == EM_REFUTED;
}

/* The run must fail that very check, with all of the choices, whatever the other variables hold.
 * Returns the witness as "x=1 0 5 ", for the caller to free. */
static char *replay(const struct program *program, const em_analysis *analysis, em_index check) {
    char *text, *list;
    size_t text_size, list_size;
    struct machine machine;
    struct choices choices = {.context = program->context};
    struct run_settings settings = {check, UINT64_MAX, 64, fopen("/dev/null", "w"), &choices};
    expect(machine_create(&machine, program, settings), "no memory");
    struct told told = {program->graph, &machine, open_memstream(&text, &text_size),
                        open_memstream(&list, &list_size)};
    expect(em_analysis_witness(analysis, check, tell, &told) == EM_OK, "no witness");
    fclose(told.text);
    fclose(told.choices);
    for (choices.list = list; !machine.ending;)
        machine_step(&machine);
    expect(has_failed(&machine, check) && choices_read(&choices) == READ_NOTHING,
           "`%.200s` is no witness for check %d of:\n%.3000s", text, check,
           em_source_text(program->source, NULL));
    machine_free(&machine);
    fclose(settings.out);
    RELEASE(program->context, choices.word.at);
    free(list);
    return text;
}

/* ---- Texts ---- */

/* The last check of each can fail. Where the witness is given, it is the least that there is. */
static const struct {
    const char *text, *witness, *bits;
} FAULTS[] = {
    {"assert false", "", NULL},
    {"y := 5; assert x < y; z := w", "x=5 ", NULL},
    {"if x == 12345 then { assert false }", "x=12345 ", NULL},
    {"y := 1; if 3 * x + 7 == 37042 then { y := 0 }; z := 10 / y", "x=12345 ", NULL},
    {"if x + y == 1000 && x - y == 124 then { assert false }", "x=562 y=438 ", NULL},
    {"c := 0; if a == 111 then { c := c + 1 }; if b + 3 == 2222 then { c := c + 1 }; assert c < 2",
     "a=111 b=2219 ", NULL},
    {"assert x * x != 1522756", "x=1234 ", NULL},
    {"assert x / 1000 != 777", "x=777000 ", NULL},
    {"assume x > 1000 && y > x + 500; assert x + y < 0", "x=1001 y=1502 ", NULL},
    {"assert x < 9223372036854775807", "x=9223372036854775807 ", NULL},

    /* Loops. */
    {"i := 0; while i < 50000 do { i := i + 1 }; assert i != x + 17", "x=49983 ", NULL},
    {"i := 0; s := 0; while i < n do { i := i + 1; s := s + 3 }; assert s != 30003", "n=10001 ",
     NULL},
    {"assume n > 50000; i := 0; while i < n do { i := i + 1 }; assert i != n", "n=50001 ", NULL},
    {"i := 0; while true do { assert i != 77777; i := i + 1 }", "", NULL},
    {"i := 0; while rand > 0 do { i := i + 1 }; assert i != 3", "1 1 1 0 ", NULL},
    {"i := 0; while rand > 0 do { i := i + 1 }; assert i != 1000", NULL, NULL},
    {"x := 0; while rand > 0 do { if rand > 0 then { x := x + 1 } else { x := 0 }; assert x < 200 "
     "}",
     NULL, NULL},
    {"s := 0; for i := 1 to 100 do { v := rand; assume v > 1000 && v < 1010; s := s + v }; assert "
     "s != 100500",
     NULL, NULL},
    {"s := 0; while true do { k := rand; if s == 0 && k == 31 then { s := 1 } else { if s == 1 && "
     "k == 415 then { s := 2 } else { assert s != 2 || k != 9265; s := 0 } } }",
     "31 415 9265 ", NULL},

    /* Machine integers. */
    {"assert x + 1 > x", "x=2147483647 ", "32"},
    {"assume x < 0; assert -x > 0", "x=-9223372036854775808 ", "64"},
    {"i := 1; while i <= n do { q := n / i; i := i + 1 }", "n=127 ", "8"},

    /* Each spelling makes the choices of its core form. */
    {"a := rand(5, 1000); goto p, q, r; p: halt; q: halt; r: goto s; s: assert a != 707", "707 2 ",
     NULL},
    {"if rand > 7 then { if -9 > rand then { if rand == 40 then { assert false } } }", "8 -10 40 ",
     NULL},
    {"if rand != 0 || rand >= -3 || !(rand <= 0) then { halt }; assert false", "0 -4 0 ", NULL},
    {"if rand > 0 then { goto a, b }; halt; a: halt; b: assert false", "1 1 ", NULL},
    {"if false then { goto a, b }; if true then { goto a, b }; a: halt; b: assert false", "1 ",
     NULL},
    {"assert rand != 3 || rand < 5", "3 5 ", NULL},
    {"int main() { int x, y; int z = 2; while (unknown()) z++; assert(y != z + 1 || z == 2); }",
     "0 4 1 0 ", NULL},
    {"input a, b; print ?, rand(a, a); if (brandom) x := [3, 9]; else halt; assert x + a < 9",
     "0 0 0 0 1 9 ", NULL},
    {"int main() { if (nondet()) return 1 / (x - 4); }", "x=4 1 ", NULL},
};

START_TEST(a_fault_gets_a_small_witness) {
    struct refined refined = refine_text(FAULTS[_i].text, "any", FAULTS[_i].bits);
    ck_assert_msg(is_refuted(refined.analysis, refined.checks - 1), "%s", FAULTS[_i].text);
    char *witness = replay(&refined.program, refined.analysis, refined.checks - 1);
    if (FAULTS[_i].witness)
        ck_assert_str_eq(witness, FAULTS[_i].witness);
    free(witness);
    refined_close(&refined);
}
END_TEST

/* Runs that wrapped at 64 bits, or that took a `rand` to be anything, would fail these. */
static const struct {
    const char *text, *bits;
} NO_FAULTS[] = {
    {"assume x > 0; y := x * 4611686018427387904 * 2; assert y / 2 > x", NULL},
    {"assume x == -9223372036854775808; assert x / -1 != x * x / x", NULL},
    {"if rand > 127 then { assert false }", "8"},
    {"y := rand(x, x - 1); assert false", NULL},
};

START_TEST(a_run_that_cannot_happen_refutes_nothing) {
    struct refined refined = refine_text(NO_FAULTS[_i].text, "any", NO_FAULTS[_i].bits);
    for (em_index check = 0; check < refined.checks; check++) {
        ck_assert(!is_refuted(refined.analysis, check));
        ck_assert_int_eq(em_analysis_witness(refined.analysis, check, tell, NULL), EM_MISUSE);
    }
    refined_close(&refined);
}
END_TEST

static bool fails_by_chance(const struct program *program, em_index check) {
    bool fails = false;
    for (uint64_t seed = 0; seed < 12 && !fails; seed++) {
        struct machine machine;
        parsed_start(program, &machine, seed);
        while (!machine.ending)
            machine_step(&machine);
        fails = has_failed(&machine, check);
        machine_free(&machine);
    }
    return fails;
}

START_TEST(witnesses_of_random_programs_replay) {
    static const char *const SETTINGS[][2] = {
        {"any", NULL}, {"zero", NULL}, {"any", "64"}, {"any", "8"}};
    struct random random = {(uint64_t)_i};
    int failing = 0, missed = 0;
    for (int i = 0; i < 60; i++) {
        char *text = _i < 3 ? random_program(&random) : random_loops(&random, 8);
        struct refined refined = refine_text(text, SETTINGS[_i][0], SETTINGS[_i][1]);
        for (em_index check = 0; check < refined.checks; check++) {
            bool was_refuted = is_refuted(refined.analysis, check);
            if (was_refuted)
                free(replay(&refined.program, refined.analysis, check));
            bool fails = was_refuted || fails_by_chance(&refined.program, check);
            failing += fails;
            missed += fails && !was_refuted;
        }
        refined_close(&refined);
        free(text);
    }
    ck_assert_int_gt(failing, 20);
    ck_assert_int_le(missed, failing / 30);
}
END_TEST

START_TEST(each_of_many_faults_is_found_beyond_the_others) {
    enum { FAULT_COUNT = 300 };
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (int i = 0; i < FAULT_COUNT; i++)
        fprintf(out, "x := rand; assume x > %d; assert x != %d;\n", 100 * i, 100 * i + 1 + i % 7);
    fclose(out);
    struct refined refined = refine_text(text, "any", NULL);
    for (em_index check = 0; check < FAULT_COUNT; check++) {
        expect(is_refuted(refined.analysis, check), "check %d", check);
        free(replay(&refined.program, refined.analysis, check));
    }
    refined_close(&refined);
    free(text);
}
END_TEST

/* ---- Graphs that were built ---- */

enum variant { EXACT, APPROXIMATED, TABLE, ABSTRACT_ENTRY, UNFIT, VARIANTS };

/* Fails if x, of 32 bits, has 0xAB as its second byte and n, from 10 to 20, is 17. The truth of
 * that is kept in a variable, and the way to the check is the second of two that are open. */
static void build(em_graph *graph, enum variant variant) {
    static const em_value ANY_SIGN = 7;
    em_index x = em_graph_variable(graph, "x"), n = em_graph_variable(graph, "n"),
             t = em_graph_variable(graph, "t"), u = em_graph_variable(graph, "u");
    em_index entry = em_graph_block(graph), last = em_graph_block(graph),
             zero = em_graph_constant(graph, 0);
    if (variant == ABSTRACT_ENTRY)
        em_graph_entry_value(graph, n, 3, ANY_SIGN);
    else
        em_graph_entry(graph, n, 10, 20);
    if (variant == APPROXIMATED)
        em_graph_approximate(graph, entry);
    if (variant == TABLE)
        em_graph_assign(graph, entry, u, em_graph_table(graph, 0, 3, &ANY_SIGN), EM_NONE, EM_NONE);
    em_graph_assign(graph, entry, t, EM_BITS(32) | EM_LSHR, x, em_graph_constant(graph, 8));
    em_graph_assign(graph, entry, t, EM_BITS(8) | EM_TRUNC, t, EM_NONE);
    em_graph_assign(graph, entry, t, EM_BITS(8) | EM_ZEXT, t, EM_NONE);
    em_graph_assign(graph, entry, t, EM_BITS(variant == UNFIT ? 8 : 16) | EM_TRUTH | EM_EQ, t,
                    em_graph_constant(graph, 0xAB));
    em_graph_assign(graph, entry, u, EM_TRUTH | EM_EQ, n, em_graph_constant(graph, 17));
    em_graph_assign(graph, entry, t, EM_BITS(8) | EM_AND, t, u);
    em_graph_edge(graph, entry, EM_EXIT, EM_LT, n, zero);
    em_graph_edge(graph, entry, EM_EXIT, EM_ALWAYS, EM_NONE, EM_NONE);
    em_graph_edge(graph, entry, last, EM_BITS(32) | EM_UNSIGNED | EM_LT, x,
                  em_graph_constant(graph, 0xAB01));
    em_graph_require(graph, last, em_graph_check(graph, EM_ASSERT, 0), EM_EQ, t, zero);
}

/* The witness goes to `text`, which stays empty if there is none. */
static em_status refine_built(em_context *context, enum variant variant, char text[static 100]) {
    em_graph *graph = NULL;
    em_domain *domain = NULL;
    em_analysis *analysis = NULL;
    em_status status = em_graph_create(context, &graph);
    build(graph, variant);
    if (status == EM_OK && (status = em_domain_create(context, "sign", &domain)) == EM_OK &&
        (status = em_solve(context, graph, domain, &analysis)) == EM_OK)
        status = em_refine(analysis);
    *text = '\0';
    struct told told = {.graph = graph, .text = fmemopen(text, 100, "w")};
    em_analysis_witness(analysis, 0, tell, &told);
    fclose(told.text);
    em_analysis_destroy(analysis);
    em_domain_destroy(domain);
    em_graph_destroy(graph);
    return status;
}

START_TEST(only_an_exact_run_of_a_built_graph_refutes) {
    em_context *context;
    char witness[100];
    ck_assert_int_eq(em_context_create(NULL, NULL, &context), EM_OK);
    ck_assert_int_eq(refine_built(context, _i, witness), EM_OK);
    ck_assert_str_eq(witness, _i == EXACT ? "x=43776 n=17 1 " : "");
    em_context_destroy(context);
}
END_TEST

static void *fail_once(void *user, void *block, size_t size) {
    if (size)
        return (*(int *)user)-- ? realloc(block, size) : NULL;
    free(block);
    return NULL;
}

START_TEST(any_allocation_can_fail) {
    for (int failing = 1, left = -1; left < 0; failing++) {
        em_context *context;
        char witness[100];
        left = failing;
        expect(em_context_create(fail_once, &left, &context) == EM_OK, "no context");
        em_status status = refine_built(context, EXACT, witness);
        expect(status == EM_OK ? !strcmp(witness, "x=43776 n=17 1 ")
                               : status == EM_NO_MEMORY && !*witness,
               "status %d and `%s` when allocation %d fails", status, witness, failing);
        em_context_destroy(context);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_fault_gets_a_small_witness, 0, LENGTH(FAULTS));
    tcase_add_loop_test(tests, a_run_that_cannot_happen_refutes_nothing, 0, LENGTH(NO_FAULTS));
    tcase_add_loop_test(tests, witnesses_of_random_programs_replay, 0, 4);
    tcase_add_test(tests, each_of_many_faults_is_found_beyond_the_others);
    tcase_add_loop_test(tests, only_an_exact_run_of_a_built_graph_refutes, 0, VARIANTS);
    tcase_add_test(tests, any_allocation_can_fail);
}

/* What a front end can say beyond unbounded integers: its own lattice, widths, and abstract values.
 * tests/fixpoint/built_test.c has the random graphs. */
#include "tests/support/domains.h"

#include <stdio.h>

struct session {
    em_context *context;
    em_graph *graph;
    em_domain *domain;
    em_analysis *analysis;
    em_index x, y, t, block;
};

/* Without a spec, the domain is left to the test. */
static struct session begin(const char *spec) {
    struct session s = {context_made(), .domain = spec ? domain_of(spec) : NULL};
    ck_assert(em_graph_create(s.context, &s.graph) == EM_OK);
    s.x = em_graph_variable(s.graph, "x");
    s.y = em_graph_variable(s.graph, "y");
    s.t = em_graph_variable(s.graph, "t");
    s.block = em_graph_block(s.graph);
    return s;
}

static void end(struct session *s) {
    em_analysis_destroy(s->analysis);
    em_graph_destroy(s->graph);
    em_domain_destroy(s->domain);
    em_context_destroy(s->context);
}

static em_index constant(const struct session *s, int64_t x) {
    return em_graph_constant(s->graph, x);
}

static void assign(const struct session *s, em_index d, em_operator op, em_index a, em_index b) {
    em_graph_assign(s->graph, s->block, d, op, a, b);
}

/* Goes on in a new block. */
static void branch(struct session *s, em_comparison comparison, em_index a, em_index b) {
    em_index next = em_graph_block(s->graph);
    em_graph_edge(s->graph, s->block, next, comparison, a, b);
    s->block = next;
}

/* Solves, and gives a variable at the end of the current block. */
static const char *value_here(struct session *s, em_index variable) {
    static char text[200];
    em_value value;
    em_index point = em_graph_point(s->graph, s->block, 0);
    em_analysis_destroy(s->analysis);
    ck_assert_int_eq(em_solve(s->context, s->graph, s->domain, &s->analysis), EM_OK);
    ck_assert_int_eq(em_analysis_value(s->analysis, point, variable, &value), EM_OK);
    em_domain_format(s->domain, value, text, sizeof text);
    return text;
}

static void expect_refusal(struct session *s, const char *words) {
    ck_assert_int_eq(em_solve(s->context, s->graph, s->domain, &s->analysis), EM_MISUSE);
    assert_contains(em_context_error(s->context, NULL, NULL, NULL), words);
    end(s);
}

/* ---- Own lattices ---- */

static int32_t sum_modulo_12(void *user, int64_t x, int64_t y, int64_t *result) {
    (void)user;
    *result = (x + y) % 12;
    return 1;
}

static int32_t is_less(void *user, int64_t x, int64_t y, int64_t *result) {
    (void)user;
    *result = x < y;
    return 1;
}

static int32_t escapes(void *user, int64_t x, int64_t y, int64_t *result) {
    (void)user, (void)y;
    *result = x + 1;
    return 1;
}

/* 0 to 11, modulo 6 and then modulo 3. */
static em_finite *residues(em_context *context) {
    em_finite *six, *three, *both;
    ck_assert(
        !em_finite_create(context, 12, (int32_t[]){0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5}, &six));
    ck_assert(!em_finite_create(context, 6, (int32_t[]){0, 1, 2, 0, 1, 2}, &three));
    ck_assert(!em_finite_compose(context, six, three, &both));
    em_finite_destroy(six);
    em_finite_destroy(three);
    return both;
}

static struct session begin_finite(void) {
    struct session s = begin(NULL);
    em_finite *finite = residues(s.context);
    ck_assert(!em_domain_from_finite(s.context, finite, (const char *[]){"zero", NULL, "two"},
                                     &s.domain));
    em_finite_destroy(finite);
    return s;
}

START_TEST(a_table_comes_from_a_concrete_function) {
    struct session s = begin_finite();
    em_finite *finite = residues(s.context);
    em_value rows[9];
    ck_assert(em_finite_table(finite, 2, sum_modulo_12, NULL, rows) == EM_OK);
    for (int row = 0; row < 9; row++)
        ck_assert_uint_eq(rows[row], 1U << (row / 3 + row % 3) % 3);
    em_operator plus = em_graph_table(s.graph, 2, 3, rows);
    memset(rows, 0, sizeof rows); /* they were copied */
    ck_assert_str_eq(value_here(&s, s.y), "zero or atom 1 or two");
    em_graph_entry_value(s.graph, s.x, 3, 1 | 2);
    assign(&s, s.y, plus, s.x, s.x);
    ck_assert_str_eq(value_here(&s, s.y), "zero or two");
    ck_assert(em_finite_predicate(finite, 2, is_less, NULL, rows) == EM_OK);
    ck_assert_uint_eq(rows[0 * 3 + 2], EM_TRUE | EM_FALSE); /* 0 < 2, but not 3 < 2 */
    ck_assert(em_finite_table(finite, 0, escapes, NULL, rows) == EM_OK && rows[0] == 2);
    ck_assert_int_eq(em_finite_table(finite, 1, escapes, NULL, rows), EM_MISUSE);
    ck_assert_int_eq(em_finite_predicate(finite, 0, is_less, NULL, rows), EM_MISUSE);
    em_finite_destroy(finite);
    end(&s);
}
END_TEST

START_TEST(a_product_is_a_domain) {
    struct session s = begin(NULL);
    em_finite *eight, *pairs, *one;
    ck_assert(!em_finite_create(s.context, 8, NULL, &eight) &&
              !em_finite_create(s.context, 1, NULL, &one));
    ck_assert(!em_finite_product(s.context, eight, eight, &pairs));
    ck_assert_int_eq(em_domain_from_finite(s.context, one, NULL, &s.domain), EM_MISUSE);
    ck_assert(!em_domain_from_finite(s.context, pairs, NULL, &s.domain));
    em_value swap[64];
    for (int atom = 0; atom < 64; atom++)
        swap[atom] = (em_value)1 << (atom % 8 * 8 + atom / 8);
    em_graph_entry_value(s.graph, s.x, 64, (em_value)1 << 63 | 1 << 7);
    assign(&s, s.y, em_graph_table(s.graph, 1, 64, swap), s.x, EM_NONE);
    ck_assert_str_eq(value_here(&s, s.y), "atom 56 or atom 63");
    em_finite *finites[] = {eight, pairs, one};
    for (int i = 0; i < LENGTH(finites); i++)
        em_finite_destroy(finites[i]);
    end(&s);
}
END_TEST

static void note_clue(void *notes, em_index variable, em_value value, em_value offending,
                      int32_t origin, em_index point) {
    sprintf((char *)notes + strlen(notes), "(%d: %d/%d %d %d)", variable, (int)offending,
            (int)value, origin, point);
}

START_TEST(a_predicate_of_two_operands_is_explained) {
    enum { T = EM_TRUE, F = EM_FALSE };
    struct session s = begin_finite();
    em_comparison below =
        em_graph_predicate(s.graph, 2, 3, (em_value[]){F, T, T, F, F, T, F, F, F});
    em_graph_entry_value(s.graph, s.x, 3, 1 | 2);
    em_graph_point(s.graph, s.block, 0);
    assign(&s, s.y, em_graph_table(s.graph, 0, 3, (em_value[]){2 | 4}), EM_NONE, EM_NONE);
    em_graph_require(s.graph, s.block, em_graph_check(s.graph, EM_ASSERT, 0), below, s.x, s.y);
    ck_assert_str_eq(value_here(&s, s.y), "atom 1 or two");
    char notes[100] = "";
    ck_assert(em_analysis_explain(s.analysis, 0, note_clue, notes) == EM_OK);
    ck_assert_str_eq(notes, "(0: 2/3 1 -1)(1: 2/6 2 0)");
    end(&s);
}
END_TEST

START_TEST(what_does_not_fit_is_refused_with_a_reason) {
    static const em_value ROWS[9] = {1, 2, 4};
    struct session s = begin_finite();
    switch (_i) {
    case 0:
        assign(&s, s.x, EM_ADD, s.x, s.y);
        expect_refusal(&s, "no integers");
        break;
    case 1:
        assign(&s, s.x, EM_COPY, constant(&s, 1), EM_NONE);
        expect_refusal(&s, "no integers");
        break;
    case 2:
        branch(&s, EM_LT, s.x, s.y);
        expect_refusal(&s, "no integers");
        break;
    case 3:
        assign(&s, s.x, em_graph_table(s.graph, 1, 4, ROWS), s.x, EM_NONE);
        expect_refusal(&s, "for 4 atoms, but the domain has 3");
        break;
    case 4:
        ck_assert_int_eq(em_graph_table(s.graph, 2, 2, ROWS), EM_NONE);
        expect_refusal(&s, "row 2");
        break;
    case 5:
        em_graph_predicate(s.graph, 1, 3, ROWS);
        expect_refusal(&s, "neither EM_TRUE nor EM_FALSE");
        break;
    case 6:
        em_graph_table(s.graph, 3, 3, ROWS);
        expect_refusal(&s, "0, 1 or 2 operands");
        break;
    case 7:
        branch(&s, em_graph_table(s.graph, 1, 3, ROWS), s.x, EM_NONE);
        expect_refusal(&s, "no comparison");
        break;
    case 8:
        assign(&s, s.x, em_graph_table(s.graph, 1, 3, ROWS), constant(&s, 0), EM_NONE);
        expect_refusal(&s, "no variable");
        break;
    case 9:
        em_graph_entry_value(s.graph, s.x, 3, 0);
        expect_refusal(&s, "bottom");
        break;
    default:
        assign(&s, s.x, EM_XOR, s.x, s.y);
        expect_refusal(&s, "no operator");
        break;
    }
}
END_TEST

START_TEST(a_finite_domain_answers_nothing_about_integers) {
    struct session s = begin_finite();
    em_value value;
    int32_t bounded;
    int64_t x = 0;
    ck_assert_int_eq(em_domain_atom_count(s.domain), 3);
    ck_assert(!em_domain_eta(s.domain, 0) && !em_domain_mu(s.domain, 7, 0));
    ck_assert_int_eq(em_domain_apply(s.domain, EM_ADD, 1, 1, &value), EM_MISUSE);
    ck_assert_int_eq(em_domain_apply_literal(s.domain, EM_ADD, 1, 1, &value), EM_MISUSE);
    ck_assert_int_eq(em_domain_alpha(s.domain, &x, 1, &value), EM_MISUSE);
    ck_assert_int_eq(em_domain_atom(s.domain, 0, &bounded, &x, &x, &x, &x), EM_MISUSE);
    ck_assert_int_eq(em_domain_bounds(s.domain, 1, &bounded, &x, &x), EM_MISUSE);
    end(&s);
}
END_TEST

/* ---- Machine integers, and what comes in and out ---- */

START_TEST(one_graph_mixes_widths) {
    struct session s = begin("points:-56,0,200,400");
    assign(&s, s.x, EM_BITS(32) | EM_ADD, constant(&s, 100), constant(&s, 0x100000064));
    assign(&s, s.y, EM_BITS(8) | EM_TRUNC, s.x, EM_NONE);
    ck_assert_str_eq(value_here(&s, s.y), "-56");
    assign(&s, s.t, EM_BITS(8) | EM_ZEXT, s.y, EM_NONE);
    assign(&s, s.t, EM_BITS(64) | EM_SHL, s.t, constant(&s, 1));
    branch(&s, EM_BITS(8) | EM_UNSIGNED | EM_GT, s.y, constant(&s, 199));
    ck_assert_str_eq(value_here(&s, s.t), "400");
    branch(&s, EM_BITS(8) | EM_GT, s.y, constant(&s, 0));
    ck_assert_str_eq(value_here(&s, s.t), "none");
    int32_t taken[3];
    ck_assert_int_eq(em_graph_count(s.graph, EM_EDGES), 2);
    for (em_index edge = 0; edge < 3; edge++)
        ck_assert(em_analysis_taken(s.analysis, edge, &taken[edge]) ==
                  (edge < 2 ? EM_OK : EM_MISUSE));
    ck_assert(taken[0] && !taken[1]);
    end(&s);
}
END_TEST

START_TEST(a_value_has_bounds) {
    em_domain *domain = domain_of("cuts:0,10,20+parity");
    int32_t bounded;
    int64_t min, max;
    em_value odd_teens = em_domain_eta(domain, 11), small_even = em_domain_eta(domain, 2);
    ck_assert(em_domain_bounds(domain, odd_teens | small_even, &bounded, &min, &max) == EM_OK);
    ck_assert(bounded == (EM_HAS_MIN | EM_HAS_MAX) && min == 0 && max == 19);
    ck_assert(
        !em_domain_bounds(domain, odd_teens | em_domain_eta(domain, 99), &bounded, &min, &max));
    ck_assert(bounded == EM_HAS_MIN && min == 11);
    ck_assert_int_eq(em_domain_bounds(domain, 0, &bounded, &min, &max), EM_MISUSE);
    em_domain_destroy(domain);
}
END_TEST

/* As a compiler writes `if ((unsigned char)x * y != 0 && y > 0)`, with a branch in between. */
START_TEST(a_guard_narrows_through_stored_comparisons_and_past_a_merge) {
    struct session s = begin("sign");
    em_index wide = em_graph_variable(s.graph, NULL), first = em_graph_variable(s.graph, NULL);
    em_index second = em_graph_variable(s.graph, NULL), both = em_graph_variable(s.graph, NULL);
    assign(&s, wide, EM_BITS(8) | EM_ZEXT, s.x, EM_NONE);
    assign(&s, s.t, EM_BITS(32) | EM_MUL, wide, s.y);
    assign(&s, first, EM_BITS(32) | EM_TRUTH | EM_NE, s.t, constant(&s, 0));
    em_index fork = s.block;
    branch(&s, EM_ALWAYS, EM_NONE, EM_NONE);
    assign(&s, _i ? s.x : both, EM_ANY, EM_NONE, EM_NONE);
    branch(&s, EM_ALWAYS, EM_NONE, EM_NONE);
    em_graph_edge(s.graph, fork, s.block, EM_ALWAYS, EM_NONE, EM_NONE);
    assign(&s, second, EM_TRUTH | EM_GT, s.y, constant(&s, 0));
    assign(&s, both, EM_BITS(2) | EM_AND, first, second);
    branch(&s, EM_NE, both, constant(&s, 0));
    ck_assert_str_eq(value_here(&s, s.y), "pos");
    ck_assert_str_eq(value_here(&s, s.x), _i ? "any" : "nzer");
    end(&s);
}
END_TEST

static em_verdict counter_verdict(int bits, const char *comparison) {
    char text[100], width[8];
    snprintf(text, sizeof text, "i := 1; while i %s n do { q := n / i; i := i + 1 }", comparison);
    snprintf(width, sizeof width, "%d", bits);
    struct session s = {.context = context_made()};
    em_source *source;
    em_verdict verdict;
    ck_assert(!em_context_set(s.context, "bits", width) &&
              !em_source_create(s.context, text, strlen(text), &source) &&
              !em_graph_read(s.context, source, &s.graph) &&
              !em_domain_choose(s.context, s.graph, &s.domain) &&
              !em_solve(s.context, s.graph, s.domain, &s.analysis) &&
              !em_analysis_verdict(s.analysis, 0, &verdict));
    em_domain *again = domain_of(em_domain_spec(s.domain));
    ck_assert_int_eq(em_domain_atom_count(again), em_domain_atom_count(s.domain));
    em_domain_destroy(again);
    em_source_destroy(source);
    end(&s);
    return verdict;
}

START_TEST(auto_sees_that_a_counter_below_a_bound_does_not_wrap) {
    for (int bits = 2; bits <= 64; bits++) {
        ck_assert_int_eq(counter_verdict(bits, "<"), bits > 2 ? EM_PROVED : EM_UNREACHABLE);
        ck_assert_int_eq(counter_verdict(bits, "<="), EM_UNKNOWN);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_table_comes_from_a_concrete_function);
    tcase_add_test(tests, a_product_is_a_domain);
    tcase_add_test(tests, a_predicate_of_two_operands_is_explained);
    tcase_add_loop_test(tests, what_does_not_fit_is_refused_with_a_reason, 0, 11);
    tcase_add_test(tests, a_finite_domain_answers_nothing_about_integers);
    tcase_add_test(tests, one_graph_mixes_widths);
    tcase_add_test(tests, a_value_has_bounds);
    tcase_add_loop_test(tests, a_guard_narrows_through_stored_comparisons_and_past_a_merge, 0, 2);
    tcase_add_test(tests, auto_sees_that_a_counter_below_a_bound_does_not_wrap);
}

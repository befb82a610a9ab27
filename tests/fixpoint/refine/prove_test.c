/* Proofs, against concrete runs.
 *
 * The search for failing runs is left out of this program, since it would take most false checks
 * away before the thorough plans could be wrong about them. */
#include "fixpoint/refine/refine.h"
#include "tests/fixpoint/refine/refined.h"
#include "tests/support/programs.h"

#include <stdlib.h>

bool refute_quickly(struct refinement *refinement) {
    return refinement;
}

bool refute_thoroughly(struct refinement *refinement) {
    return refinement;
}

/* And a fault can be planted in a trusted step. */
#include "fixpoint/refine/identities.h"
struct identities true_identities(struct work *work, const struct forms *forms);
#define identities_find true_identities
#include "fixpoint/refine/identities.c" /* NOLINT(bugprone-suspicious-include) */
#undef identities_find

static bool has_planted_fault;

struct identities identities_find(struct work *work, const struct forms *forms) {
    struct identities identities = true_identities(work, forms);
    if (has_planted_fault && identities.count)
        identities.at[0].factors[0] *= -1;
    return identities;
}

static bool is_safe(const em_analysis *analysis, em_index check) {
    em_verdict verdict;
    return em_analysis_verdict(analysis, check, &verdict) == EM_OK && !(verdict & EM_FALSE);
}

/* ---- Chosen programs ---- */

/* Each is true with K = 0, and some run fails its last check with K = 1. */
static const struct {
    const char *text, *relations, *bits;
} PROOFS[] = {
    {"y := x + K; assert x == y", "x - y = 0", NULL},
    {"x := 0; y := K; while rand > 0 do { x := x + 1; y := y + 2 }; assert y == 2 * x",
     "2*x - y = 0", NULL},
    {"i := 0; assume n >= 0; while i < n + K do { i := i + 1 }; assert i == n", "i <= n", NULL},
    {"x := K; while rand > 0 do { x := x + 6 }; assert x % 3 == 0", "x = 0 (mod 6)", NULL},
    {"assume x < y && y < z + K; assert x + 1 < z", NULL, NULL},
    {"q := x / 4; assume x >= -K; assert 4 * q <= x", NULL, NULL},
    {"assume n > 0; i := 0; while i < n + K do { q := 9 / (n - i); i := i + 1 }", NULL, NULL},
    {"x := 1 - K; while rand > 0 do { assert x > y - y; x := 1 }", NULL, NULL},
    {"x := y + K; if x != y then { z := 0; assert z > 0 }", NULL, NULL},
    {"k := 3; j := 3 * n + K; while rand > 0 do { n := n + 1; j := j + k }; assert k * n == j",
     NULL, NULL},
    {"x := -x; y := 5 - K; while rand > 0 do { y := y + 1 }; if x + y == 10 then { assert x <= 5 }",
     NULL, NULL},
    {"assert x * y + K == x * y", NULL, NULL},
    {"i := 0; s := 0; while i < n do { i := i + 1; s := s + i * i - K * 2 }; assert s >= 0 && i >= "
     "n",
     NULL, NULL},

    /* Phases, flags, and several loops. */
    {"x := 0; y := 50; while x < 100 + K do { x := x + 1; if x > 50 then { y := y + 1 } };"
     "assert y == 100",
     NULL, NULL},
    {"x := 0; y := 0; if f > 0 then { d := 1 } else { d := 2 };"
     "while rand > 0 do { x := x + 1; y := y + d }; assert f <= -K || x == y",
     NULL, NULL},
    {"k := 0; i := 0; while i < a do { i := i + 1; k := k + 1 };"
     "i := 0; while i < b do { i := i + 1; k := k + 1 };"
     "i := 0; while i < a + b + K do { assert k > 0; i := i + 1; k := k - 1 }",
     NULL, NULL},
    {"i := 0; while i <= n do { i := i + 1 }; j := 0; k := n; while k >= K do { j := j + 1; k := k "
     "- 1 };"
     "assert i == j",
     NULL, NULL},
    {"assume n + x >= -K; y := 0; while y < x do { y := y - 1 }; assert n >= 0", NULL, NULL},
    {"i := 0; while i < n do { j := i; while j < n do { k := j - K;"
     "while k < n do { assert k >= i; k := k + 1 }; j := j + 1 }; i := i + 1 }",
     NULL, NULL},
    {"x := n + K; y := n; goto a, b; a: x := x + 1; y := y + 1; b: x := x - 2; y := y - 2;"
     "goto a, c; c: assert x == y",
     NULL, NULL},

    /* Machine integers are linear only where they cannot wrap. */
    {"assume x <= 126 + K; assert x + 1 > x", NULL, "8"},
    {"i := 0; while i < n || (K == 1 && i == n) do { j := i + 1; assert j > i; i := j }", NULL,
     "8"},
    {"assume i < n || K == 1; assert i + 1 > i", NULL, "64"},
    {"assume x >= 0 && x <= 63 + K; assert 2 * x >= x", NULL, "8"},
    {"h := h * 31 + 7; i := K; j := 0; while i < n do { i := i + 1; j := j + 1; h := h + i };"
     "assert i == j",
     "i - j = 0", "32"},
};

static struct refined refine_with(const char *text, int k, const char *bits,
                                  char filled[static 400]) {
    snprintf(filled, 400, "%s", text);
    for (char *at = filled; (at = strchr(at, 'K'));)
        *at = (char)k;
    return refine_text(filled, "any", bits);
}

START_TEST(a_true_check_is_proved_and_its_false_twin_is_not) {
    char text[400], relations[200];
    for (int k = '0'; k <= '1'; k++) {
        struct refined refined = refine_with(PROOFS[_i].text, k, PROOFS[_i].bits, text);
        ck_assert_msg(is_safe(refined.analysis, refined.checks - 1) == (k == '0'), "%s", text);
        em_analysis_relations(refined.analysis, refined.checks - 1, relations, sizeof relations);
        if (k == '1')
            ck_assert_str_eq(relations, "");
        else if (PROOFS[_i].relations)
            assert_contains(relations, PROOFS[_i].relations);
        refined_close(&refined);
    }
}
END_TEST

/* Some run fails each, but none would if the numbers of a proof wrapped at 64 bits. */
static const char *const TOO_WIDE[] = {
    "y := x * 4294967296; z := y * 4294967296; assert z == x - x",
    "y := x + 4611686018427387904; y := y + 4611686018427387904; assert y < x",
    "y := x - 9223372036854775807; y := y - 9223372036854775807; assert y == x + 2",
    "y := x * -9223372036854775808; assert y + y == 0",
};

START_TEST(an_overflow_proves_nothing) {
    struct refined refined = refine_text(TOO_WIDE[_i], "any", NULL);
    ck_assert(!is_safe(refined.analysis, 0));
    refined_close(&refined);
}
END_TEST

/* ---- Random programs ---- */

#ifndef PROGRAMS /* for a longer run */
#define PROGRAMS 40
#endif

struct tally {
    int proved, failing, wrong;
};

static void count_verdicts(const char *text, const char *bits, struct tally *tally) {
    struct refined refined = refine_text(text, "any", bits);
    uint64_t failing = 0; /* by check */
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct machine machine;
        parsed_start(&refined.program, &machine, seed);
        while (!machine.ending)
            machine_step(&machine);
        for (em_index check = 0; check < refined.checks && check < 64; check++)
            failing |= (uint64_t)has_failed(&machine, check) << check;
        machine_free(&machine);
    }
    for (em_index check = 0; check < refined.checks && check < 64; check++) {
        bool is_wrong = failing >> check & 1 && is_safe(refined.analysis, check);
        expect(!is_wrong || has_planted_fault, "a run fails check %d of:\n%s", check, text);
        tally->wrong += is_wrong;
        tally->failing += (int)(failing >> check & 1);
        tally->proved += em_analysis_relations(refined.analysis, check, NULL, 0) != 0;
    }
    refined_close(&refined);
}

static const struct {
    bool has_loops;
    int bits;
    const char *setting;
} KINDS[] = {{true, 0, NULL}, {true, 4, "4"}, {true, 8, "8"}, {true, 64, "64"}, {false, 0, NULL}};

static struct tally try_programs(int kind) {
    struct random random = {(uint64_t)kind};
    struct tally tally = {0};
    for (int i = 0; i < PROGRAMS && !tally.wrong; i++) {
        char *text = KINDS[kind].has_loops ? random_loops(&random, KINDS[kind].bits)
                                           : random_program(&random);
        count_verdicts(text, KINDS[kind].setting, &tally);
        free(text);
    }
    return tally;
}

START_TEST(no_run_fails_a_proved_check) {
    struct tally tally = try_programs(_i);
    ck_assert(tally.proved > PROGRAMS / 10 || !KINDS[_i].has_loops);
    ck_assert_int_gt(tally.failing, PROGRAMS / 4);
}
END_TEST

START_TEST(a_planted_fault_is_caught) {
    has_planted_fault = true;
    ck_assert_int_gt(try_programs(_i).wrong, 0);
    has_planted_fault = false;
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_true_check_is_proved_and_its_false_twin_is_not, 0, LENGTH(PROOFS));
    tcase_add_loop_test(tests, an_overflow_proves_nothing, 0, LENGTH(TOO_WIDE));
    tcase_add_loop_test(tests, no_run_fails_a_proved_check, 0, LENGTH(KINDS));
    tcase_add_loop_test(tests, a_planted_fault_is_caught, 0, 2);
}

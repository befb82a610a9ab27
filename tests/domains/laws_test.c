/* The law checker, on hand-written tables and on the engine's own. */
#include "domains/laws.h"
#include "tests/support/domains.h"

#include <stdio.h>

struct verdict {
    em_grade grade;
    em_value values[2];
    int64_t integers[2];
};

/* The engine's table, with one entry written by hand. */
struct patch {
    const em_domain *domain;
    em_table table;
    em_value a, b, entry;
};

static em_value patched(void *user, em_value a, em_value b) {
    const struct patch *patch = user;
    return a == patch->a && b == patch->b ? patch->entry
                                          : applied(patch->domain, patch->table, a, b);
}

static struct verdict check_patch(const char *spec, em_table table, em_value a, em_value b,
                                  em_value entry) {
    em_context *context = context_made();
    em_domain *domain = domain_of(spec);
    struct verdict v;
    struct patch patch = {domain, table, a, b, entry};
    ck_assert_int_eq(
        em_domain_check(context, domain, table, patched, &patch, &v.grade, v.values, v.integers),
        EM_OK);
    em_domain_destroy(domain);
    em_context_destroy(context);
    return v;
}

START_TEST(a_quotient_of_positives_need_not_be_positive) {
    struct verdict v = check_patch("sign", EM_DIV, POS, POS, POS);
    ck_assert_int_eq(v.grade, EM_UNSOUND);
    ck_assert(v.values[0] == POS && v.values[1] == POS);
    ck_assert(v.integers[0] == 1 && v.integers[1] == 2);
    ck_assert_int_eq(check_patch("sign", EM_DIV, POS, POS, POSZ).grade, EM_OPTIMAL);
}
END_TEST

START_TEST(a_fault_in_any_one_entry_is_found) {
    static const em_table TABLES[] = {EM_SUB, EM_RANGE, EM_TEST + EM_LE, EM_FILTER + EM_NE};
    em_domain *sign = domain_of("sign");
    struct random random = {_i};
    for (int round = 0; round < 6; round++) {
        em_value a = random_below(&random, 8), b = random_below(&random, 8);
        em_value best = applied(sign, TABLES[_i], a, b), bit = 1 << random_below(&random, 2);
        struct verdict v = check_patch("sign", TABLES[_i], a, b, best ^ bit);
        ck_assert_int_eq(v.grade == EM_UNSOUND, (best & bit) != 0);
        ck_assert(v.grade != EM_OPTIMAL && v.values[0] == a && v.values[1] == b);
        ck_assert(v.grade != EM_UNSOUND ||
                  (em_domain_mu(sign, a, v.integers[0]) && em_domain_mu(sign, b, v.integers[1])));
    }
    em_domain_destroy(sign);
}
END_TEST

START_TEST(a_fault_far_from_zero_is_found) {
    /* Atom 3 is the million, and atom 2 the gap below it. */
    struct verdict v = check_patch("points:0,1000000", EM_ADD, 4, 4, 4 | 16);
    ck_assert_int_eq(v.grade, EM_UNSOUND);
    ck_assert_int_eq(v.integers[0] + v.integers[1], 1000000);
}
END_TEST

/* As section 4.2 prints it. */
static em_value sum_in_the_paper(void *user, em_value a, em_value b) {
    (void)user;
    bool can_cancel = ((a & POS) && (b & NEG)) || ((a & NEG) && (b & POS));
    return ((a | b) & (POS | NEG)) | (a & b & ZER) | (can_cancel ? ZER : 0);
}

START_TEST(the_sum_in_the_paper_is_sound_but_not_optimal) {
    em_context *context = context_made();
    em_domain *sign = domain_of("sign");
    struct verdict v;
    ck_assert_int_eq(
        em_domain_check(context, sign, EM_ADD, sum_in_the_paper, NULL, &v.grade, v.values, NULL),
        EM_OK);
    ck_assert(v.grade == EM_SOUND && (v.values[0] == NONE || v.values[1] == NONE));
    for (em_value a = NEG; a <= ANY; a++)
        for (em_value b = NEG; b <= ANY; b++)
            ck_assert_uint_eq(applied(sign, EM_ADD, a, b), sum_in_the_paper(NULL, a, b));
    em_domain_destroy(sign);
    em_context_destroy(context);
}
END_TEST

START_TEST(the_example_in_the_manual_runs) {
    ck_assert_str_eq(example_output("check_table"), "unsound: it misses 1 / 2\n");
}
END_TEST

START_TEST(a_table_must_be_monotone) {
    struct verdict v = check_patch("sign", EM_ADD, POS, POS, ANY);
    ck_assert_int_eq(v.grade, EM_NOT_MONOTONE);
    ck_assert(v.values[0] == POS && v.values[1] == POS);
}
END_TEST

static int32_t successor(void *user, int64_t x, int64_t y, int64_t *result) {
    (void)user, (void)y;
    return !__builtin_add_overflow(x, 1, result);
}

static int32_t maximum(void *user, int64_t x, int64_t y, int64_t *result) {
    (void)user;
    *result = x > y ? x : y;
    return true;
}

/* `user` is a table of the values of `parity`, by b and then a. */
static em_value looked_up(void *user, em_value a, em_value b) {
    return ((const uint8_t *)user)[4 * b + a];
}

static em_grade grade_on_parity(int operands, em_function function, uint8_t *table) {
    em_context *context = context_made();
    em_domain *parity = domain_of("parity");
    em_grade grade;
    ck_assert_int_eq(em_domain_check_function(context, parity, operands, function, looked_up, table,
                                              &grade, NULL, NULL),
                     EM_OK);
    em_domain_destroy(parity);
    em_context_destroy(context);
    return grade;
}

START_TEST(the_successors_of_the_paper) {
    ck_assert_int_eq(grade_on_parity(1, successor, (uint8_t[]){0, ODD, EVEN, 3}), EM_OPTIMAL);
    ck_assert_int_eq(grade_on_parity(1, successor, (uint8_t[]){3, 3, 3, 3}), EM_SOUND);
    ck_assert_int_eq(grade_on_parity(1, successor, (uint8_t[]){0, EVEN, ODD, 3}), EM_UNSOUND);
}
END_TEST

START_TEST(the_maximum_of_the_paper) {
    uint8_t table[] = {0, 0, 0, 0, 0, EVEN, 3, 3, 0, 3, ODD, 3, 0, 3, 3, 3};
    ck_assert_int_eq(grade_on_parity(2, maximum, table), EM_OPTIMAL);
    table[4 * EVEN + ODD] = ODD;
    ck_assert_int_eq(grade_on_parity(2, maximum, table), EM_UNSOUND);
}
END_TEST

START_TEST(an_unsound_table_breaks_all_four_forms) {
    em_context *context = context_made();
    em_domain *sign = domain_of("sign");
    struct patch patch = {sign, EM_DIV, POS, POS, POS};
    struct subject subject = {.operation = {.op = EM_DIV}, .transfer = patched, .user = &patch};
    struct finding finding;
    ck_assert_int_eq(laws_check_transfer(context, sign, &subject, &finding), EM_OK);
    ck_assert_uint_eq(finding.broken, (1 << SOUND_COUNT) - 1);
    em_domain_destroy(sign);
    em_context_destroy(context);
}
END_TEST

/* What is right for unbounded integers is wrong at a width, and the example fits that width. */
START_TEST(a_table_is_checked_at_its_width) {
    em_context *context = context_made();
    em_domain *sign = domain_of("sign");
    struct patch sum = {sign, EM_ADD, 0, 0, 0}, less = {sign, EM_TRUTH | EM_LT, 0, 0, 0};
    em_grade grade;
    int64_t at[2];
    em_domain_check(context, sign, EM_BITS(32) | EM_ADD, patched, &sum, &grade, NULL, at);
    ck_assert(grade == EM_UNSOUND && at[0] == (int32_t)at[0] && at[1] == (int32_t)at[1] &&
              at[0] + at[1] != (int32_t)(at[0] + at[1]));
    em_domain_check(context, sign, EM_TRUTH | EM_LT, patched, &less, &grade, NULL, NULL);
    ck_assert_int_eq(grade, EM_OPTIMAL);
    em_domain_check(context, sign, EM_BITS(64) | EM_TRUTH | EM_UNSIGNED | EM_LT, patched, &less,
                    &grade, NULL, NULL);
    ck_assert_int_eq(grade, EM_UNSOUND);
    em_domain_destroy(sign);
    em_context_destroy(context);
}
END_TEST

START_TEST(a_wrong_eta_breaks_the_connection) {
    em_domain *sign = domain_of("sign");
    sign->partition.grid.starts[2] = 2; /* η(1) is now zer */
    for (int law = LAW_CORRESPONDENCE; law <= LAW_REDUCTIVE; law++) {
        struct finding finding = laws_check_connection(sign, law);
        ck_assert(finding.grade == EM_UNSOUND && finding.integers[0] == 1);
    }
    em_domain_destroy(sign);
}
END_TEST

START_TEST(sums_and_comparisons_are_optimal_with_huge_constants) {
    struct random random = {_i};
    long long a = (int64_t)random_bits(&random) >> 3, b = (int64_t)random_bits(&random) >> 20;
    char spec[200];
    snprintf(spec, sizeof spec, "points:%lld,%lld+cuts:%lld,%lld+mod:%d", a, b, a + b + _i - 2,
             a - b, _i + 1);
    em_context *context = context_made();
    em_domain *domain = domain_of(spec);
    const struct operation operations[] = {
        {.op = EM_ADD},
        {.op = EM_SUB},
        {.effect = EFFECT_TEST, .comparison = EM_LE},
        {.form = FORM_XK, .op = EM_ADD, .k = b},
        {.form = FORM_KX, .op = EM_SUB, .k = a},
    };
    for (int i = 0; i < LENGTH(operations); i++) {
        struct finding finding;
        ck_assert_int_eq(laws_check_table(context, domain, &operations[i], &finding), EM_OK);
        ck_assert_msg(finding.grade == EM_OPTIMAL, "%s, operation %d", spec, i);
    }
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

START_TEST(failures_are_returned) {
    em_domain *sign = domain_of("sign");
    struct patch patch = {sign, EM_ADD, 0, 0, 0};
    em_context *context;
    em_grade grade;
    int allowed = 1, round = 0;
    ck_assert_int_eq(em_context_create(countdown_resize, &allowed, &context), EM_OK);
    for (em_status status = EM_NO_MEMORY; status != EM_OK; allowed = ++round) {
        status = em_domain_check(context, sign, EM_ADD, patched, &patch, &grade, NULL, NULL);
        ck_assert(status == EM_NO_MEMORY || (status == EM_OK && round > 0));
    }
    ck_assert_int_eq(em_domain_check(context, sign, EM_ANY, patched, &patch, &grade, NULL, NULL),
                     EM_MISUSE);
    ck_assert_int_eq(em_domain_check(context, sign, EM_ADD, NULL, NULL, &grade, NULL, NULL),
                     EM_MISUSE);
    ck_assert_int_eq(
        em_domain_check_function(context, sign, 3, maximum, patched, &patch, &grade, NULL, NULL),
        EM_MISUSE);
    em_domain_destroy(sign);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_quotient_of_positives_need_not_be_positive);
    tcase_add_loop_test(tests, a_fault_in_any_one_entry_is_found, 0, 4);
    tcase_add_test(tests, a_fault_far_from_zero_is_found);
    tcase_add_test(tests, the_sum_in_the_paper_is_sound_but_not_optimal);
    tcase_add_test(tests, the_example_in_the_manual_runs);
    tcase_add_test(tests, a_table_must_be_monotone);
    tcase_add_test(tests, the_successors_of_the_paper);
    tcase_add_test(tests, the_maximum_of_the_paper);
    tcase_add_test(tests, an_unsound_table_breaks_all_four_forms);
    tcase_add_test(tests, a_table_is_checked_at_its_width);
    tcase_add_test(tests, a_wrong_eta_breaks_the_connection);
    tcase_add_loop_test(tests, sums_and_comparisons_are_optimal_with_huge_constants, 0, 5);
    tcase_add_test(tests, failures_are_returned);
}

/* The `auto` domain. */
#include "tests/support/domains.h"

#include <stdio.h>

static em_graph *graph_of(em_context *context, const char *text) {
    em_source *source;
    em_graph *graph;
    expect(em_source_create(context, text, strlen(text), &source) == EM_OK &&
               em_graph_read(context, source, &graph) == EM_OK,
           "cannot read %.200s", text);
    em_source_destroy(source);
    return graph;
}

/* Whatever the program, the choice refines sign and its spec makes the same atoms. */
static em_domain *chosen_for(const char *text) {
    em_context *context = NULL;
    em_domain *domain;
    em_context_create(NULL, NULL, &context);
    em_graph *graph = graph_of(context, text);
    expect(em_domain_choose(context, graph, &domain) == EM_OK, "no choice");
    em_domain *again = domain_of(em_domain_spec(domain));
    for (int x = -100; x <= 100; x++)
        expect(em_domain_eta(again, x) == em_domain_eta(domain, x) &&
                   em_domain_mu(domain, em_domain_eta(domain, 0), x) == (x == 0),
               "%d in %s", x, em_domain_spec(domain));
    em_domain_destroy(again);
    em_graph_destroy(graph);
    em_context_destroy(context);
    return domain;
}

static bool is_point(const em_domain *domain, int64_t x) {
    int32_t bounded;
    int64_t min, max, unused;
    em_domain_atom(domain, __builtin_ctzll(em_domain_eta(domain, x)), &bounded, &min, &max, &unused,
                   &unused);
    return bounded == (EM_HAS_MIN | EM_HAS_MAX) && min == max;
}

START_TEST(while_they_fit_all_constants_are_points) {
    static const char *const USES[] = {
        "x := %d;",
        "x := x + %d;",
        "x := x - %d;",
        "x := %d / y;",
        "x := y %% %d;",
        "assume x < %d;",
        "assume %d >= x;",
        "assert x %% 2 != %d;",
        "x := rand(y, %d);",
        "assert x * %d < y;",
        "if x - %d > 0 then { skip };",
    };
    struct random random = {1};
    for (int round = 0; round < 29; round++) {
        char text[2000] = "";
        int constants[30];
        for (int i = 0; i <= round; i++) {
            constants[i] = random_between(&random, -300, 300);
            sprintf(text + strlen(text), USES[random_below(&random, LENGTH(USES))], constants[i]);
        }
        em_domain *domain = chosen_for(text);
        for (int i = 0; i <= round; i++)
            expect(is_point(domain, constants[i]), "%d in %s", constants[i], text);
        em_domain_destroy(domain);
    }
}
END_TEST

START_TEST(guards_and_initial_values_come_first) {
    char text[8000] = "";
    for (int i = 1; i <= 200; i++)
        sprintf(text + strlen(text), "x := x + %d; x := x + %d;\n", 3 * i, 3 * i);
    sprintf(text + strlen(text), "y := 5000; assume z < -7000; assert x %% 2 == 9000");
    em_domain *domain = chosen_for(text);
    ck_assert(is_point(domain, 5000) && is_point(domain, -7000) && is_point(domain, 9000));
    ck_assert(em_domain_eta(domain, 10000) != em_domain_eta(domain, 10001));
    em_domain_destroy(domain);
}
END_TEST

START_TEST(among_too_many_guards_the_most_used_win) {
    char text[8000] = "";
    for (int i = 1; i <= 200; i++)
        sprintf(text + strlen(text), "assume x != %d;\n", 3 * i);
    sprintf(text + strlen(text), "assume y < 5000; assume z > 5000");
    em_domain *domain = chosen_for(text);
    ck_assert(is_point(domain, 5000) && is_point(domain, 3));
    ck_assert_int_ge(em_domain_atom_count(domain), 63);
    em_domain_destroy(domain);
}
END_TEST

START_TEST(no_constant_or_one_at_the_edge_leaves_sign) {
    static const char *const TEXTS[] = {"", "x := y * z",
                                        "x := 9223372036854775807; y := -9223372036854775808"};
    em_domain *domain = chosen_for(TEXTS[_i]);
    ck_assert_str_eq(em_domain_spec(domain), "sign");
    em_domain_destroy(domain);
}
END_TEST

static const char *const PROVABLE[] = {
    "i := 0; while i < 100 do { i := i + 1 }; assert i == 100",
    "i := 0; while i <= 100 do { i := i + 1 }; assert i - 1 == 100",
    "i := 0; while i < 100 do { i := i + 4 }; assert i == 100",
    "i := 1; while rand > 0 do { i := i + 3 }; assert i % 3 == 1",
    "x := y + y; assert x != 7",
    "x := 3 * 7; y := x - 1; assert y >= 20 && y * 2 == 40",
    "x := 9223372036854775806; assert x + 1 > 9223372036854775806",
};

START_TEST(auto_proves_what_sign_cannot) {
    em_context *context = context_made();
    em_graph *graph = graph_of(context, PROVABLE[_i]);
    em_domain *domains[] = {domain_of("sign"), chosen_for(PROVABLE[_i])};
    for (int i = 0; i < 2; i++) {
        em_analysis *analysis;
        em_verdict verdict;
        ck_assert_int_eq(em_solve(context, graph, domains[i], &analysis), EM_OK);
        ck_assert_int_eq(em_analysis_verdict(analysis, 0, &verdict), EM_OK);
        ck_assert_int_eq(verdict, i ? EM_PROVED : EM_UNKNOWN);
        em_analysis_destroy(analysis);
        em_domain_destroy(domains[i]);
    }
    em_graph_destroy(graph);
    em_context_destroy(context);
}
END_TEST

START_TEST(each_allocation_can_fail) {
    em_context *context;
    em_domain *domain = NULL;
    int allowed = 1000, round = 0;
    ck_assert_int_eq(em_context_create(countdown_resize, &allowed, &context), EM_OK);
    em_graph *graph = graph_of(context, PROVABLE[0]);
    for (; !domain; round++) {
        allowed = round;
        em_status status = em_domain_choose(context, graph, &domain);
        ck_assert_int_eq(status, domain ? EM_OK : EM_NO_MEMORY);
    }
    ck_assert_int_gt(round, 1);
    em_domain_destroy(domain);
    em_graph_destroy(graph);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, while_they_fit_all_constants_are_points);
    tcase_add_test(tests, guards_and_initial_values_come_first);
    tcase_add_test(tests, among_too_many_guards_the_most_used_win);
    tcase_add_loop_test(tests, no_constant_or_one_at_the_edge_leaves_sign, 0, 3);
    tcase_add_loop_test(tests, auto_proves_what_sign_cannot, 0, LENGTH(PROVABLE));
    tcase_add_test(tests, each_allocation_can_fail);
}

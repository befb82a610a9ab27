#include "core/etamu.h"
#include "tests/support/test.h"
#include "tools/generate/generate.h"

#include <stdlib.h>

enum { STATEMENTS = 20000 };

struct solved {
    char *text;
    em_context *context;
    em_source *source;
    em_graph *graph;
    em_domain *domain;
    em_analysis *analysis;
};

static char *generated(enum shape shape, uint64_t statements, uint64_t seed) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    ck_assert(generate(out, shape, statements, seed));
    fclose(out);
    return text;
}

static struct solved solve(char *text) {
    struct solved s = {.text = text};
    ck_assert_int_eq(em_context_create(NULL, NULL, &s.context), EM_OK);
    ck_assert_msg(em_source_create(s.context, s.text, strlen(s.text), &s.source) == EM_OK &&
                      em_graph_read(s.context, s.source, &s.graph) == EM_OK &&
                      em_domain_create(s.context, "sign", &s.domain) == EM_OK &&
                      em_solve(s.context, s.graph, s.domain, &s.analysis) == EM_OK,
                  "%s", em_context_error(s.context, NULL, NULL, NULL));
    return s;
}

static void release(struct solved *s) {
    em_analysis_destroy(s->analysis);
    em_domain_destroy(s->domain);
    em_graph_destroy(s->graph);
    em_source_destroy(s->source);
    em_context_destroy(s->context);
    free(s->text);
}

static void assert_no_check_can_fail(const struct solved *s) {
    for (em_index check = 0; check < em_graph_count(s->graph, EM_CHECKS); check++) {
        em_verdict verdict = EM_UNKNOWN;
        em_analysis_verdict(s->analysis, check, &verdict);
        expect(!(verdict & EM_FALSE), "check %d can fail", check);
    }
}

START_TEST(every_shape_has_its_size_stays_reachable_and_is_proved) {
    struct solved s = solve(generated(_i, STATEMENTS, 3));
    int points = em_graph_count(s.graph, EM_POINTS), reachable = 0;
    for (em_index point = 0; point < points; point++) {
        int32_t reached = 0;
        em_analysis_reached(s.analysis, point, &reached);
        reachable += reached != 0;
    }
    if (_i == SHAPE_SUM)
        ck_assert_uint_gt(strlen(s.text), STATEMENTS * strlen(" + v0"));
    else
        ck_assert_msg(points > STATEMENTS * 0.9 && points < STATEMENTS * 1.15, "%d points", points);
    ck_assert_int_ge(reachable, points * 9 / 10);
    ck_assert_int_gt(em_graph_count(s.graph, EM_CHECKS), 0);
    assert_no_check_can_fail(&s);
    release(&s);
}
END_TEST

START_TEST(tiny_programs_are_valid_too) {
    for (uint64_t statements = 0; statements < 40; statements++) {
        struct solved s = solve(generated(_i, statements, statements));
        assert_no_check_can_fail(&s);
        release(&s);
    }
}
END_TEST

/* Puts a `skip` after each assignment, so that the next point sees just what it assigned. */
static char *with_skips(char *text) {
    char *changed;
    size_t size;
    FILE *out = open_memstream(&changed, &size);
    for (char *rest = text, *line; (line = strsep(&rest, "\n"));)
        fprintf(out, "%s%s\n", line, strstr(line, ":=") ? " skip;" : "");
    fclose(out);
    free(text);
    return changed;
}

/* The first statements assign v0, v1, ... in turn, so vN has the index N. Counters are left out. */
START_TEST(under_half_of_the_assigned_values_are_any) {
    struct solved s = solve(with_skips(generated(_i, STATEMENTS, 5)));
    int assigned = 0, any = 0;
    for (em_index point = 0; point < em_graph_count(s.graph, EM_POINTS); point++) {
        uint32_t position = 0;
        em_value value = 0;
        em_graph_point_info(s.graph, point, &position);
        if (s.text[position] != 'v')
            continue;
        em_index variable = (em_index)strtol(s.text + position + 1, NULL, 10);
        expect(strtol(em_graph_variable_name(s.graph, variable) + 1, NULL, 10) == variable &&
                   em_analysis_value(s.analysis, point + 1, variable, &value) == EM_OK,
               "no value for v%d", variable);
        assigned++;
        any += value == 7;
    }
    ck_assert_int_gt(assigned, STATEMENTS / 3);
    ck_assert_int_lt(any, assigned / 2);
    release(&s);
}
END_TEST

START_TEST(the_seed_alone_decides_the_program) {
    char *first = generated(_i, 500, 1), *again = generated(_i, 500, 1);
    char *other = generated(_i, 500, 2);
    ck_assert(strcmp(first, again) == 0);
    ck_assert((strcmp(first, other) == 0) == (_i == SHAPE_FLAGS || _i == SHAPE_SHIFT));
    struct outcome run = shell(NULL, "etamu generate --shape %s --statements 500", shape_name(_i));
    ck_assert(run.status == 0 && strcmp(run.out, first) == 0);
    free(first);
    free(again);
    free(other);
}
END_TEST

START_TEST(it_streams_and_stops_when_nobody_reads) {
    struct outcome run = shell(
        NULL, "trap '' PIPE; etamu generate --shape %s --statements 1000000000000 | head -c 5",
        shape_name(_i));
    ck_assert_str_eq(run.out, "v0 :=");
    ck_assert_str_eq(run.err, "");
    ck_assert_int_eq(run.status, 2);
}
END_TEST

START_TEST(mistakes_are_explained) {
    static const char *const CASES[][2] = {
        {"--shape mixde", "did you mean `mixed`?"},
        {"--statements -5", "takes a whole number"},
        {"out.while", "goes to standard output"},
        {"> /dev/full", "No space left on device"},
    };
    for (int i = 0; i < LENGTH(CASES); i++) {
        struct outcome run = shell(NULL, "etamu generate %s", CASES[i][0]);
        ck_assert_int_eq(run.status, 2);
        assert_contains(run.err, CASES[i][1]);
    }
    struct outcome help = shell(NULL, "etamu generate --help");
    for (enum shape shape = 0; shape < SHAPE_COUNT; shape++)
        assert_contains(help.out, shape_name(shape));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_shape_has_its_size_stays_reachable_and_is_proved, 0,
                        SHAPE_COUNT);
    tcase_add_loop_test(tests, tiny_programs_are_valid_too, 0, SHAPE_COUNT);
    tcase_add_loop_test(tests, under_half_of_the_assigned_values_are_any, 0, SHAPE_DEEP + 1);
    tcase_add_loop_test(tests, the_seed_alone_decides_the_program, 0, SHAPE_COUNT);
    tcase_add_loop_test(tests, it_streams_and_stops_when_nobody_reads, 0, SHAPE_COUNT);
    tcase_add_test(tests, mistakes_are_explained);
}

/* `etamu format`. */
#include "tests/support/parsed.h"
#include "tests/support/programs.h"
#include "tests/support/test.h"
#include "tools/format/format.h"

#include <stdlib.h>

enum { PROGRAMS = 1000 };

static char *formatted(const struct program *program) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    expect(out && format_program(program, out) && fclose(out) == 0, "out of memory");
    return text;
}

static em_index variable_named(const struct program *program, const char *name) {
    for (em_index i = 0; i < program->variable_count; i++)
        if (strcmp(em_graph_variable_name(program->graph, i), name) == 0)
            return i;
    return EM_NONE;
}

/* Variables go by their names, since their order can change. */
static bool states_agree(const struct program programs[2], em_analysis *analyses[2],
                         uint32_t statement) {
    em_index points[] = {parsed_point(&programs[0], statement),
                         parsed_point(&programs[1], statement)};
    bool agree = true;
    for (em_index x = 0; agree && x < programs[0].variable_count; x++) {
        em_index same = variable_named(&programs[1], em_graph_variable_name(programs[0].graph, x));
        em_value before, after;
        agree = em_analysis_value(analyses[0], points[0], x, &before) == EM_OK &&
                em_analysis_value(analyses[1], points[1], same, &after) == EM_OK && before == after;
    }
    return agree;
}

static bool analyses_agree(const struct program programs[2], const em_domain *domain) {
    em_analysis *analyses[] = {parsed_solve(&programs[0], domain),
                               parsed_solve(&programs[1], domain)};
    int32_t checks = em_graph_count(programs[0].graph, EM_CHECKS);
    bool agree = programs[0].statements.count == programs[1].statements.count &&
                 programs[0].variable_count == programs[1].variable_count &&
                 checks == em_graph_count(programs[1].graph, EM_CHECKS);
    for (uint32_t statement = 0; agree && statement <= programs[0].statements.count; statement++)
        agree = states_agree(programs, analyses, statement);
    for (em_index check = 0; agree && check < checks; check++) {
        em_verdict before, after;
        agree = em_analysis_verdict(analyses[0], check, &before) == EM_OK &&
                em_analysis_verdict(analyses[1], check, &after) == EM_OK && before == after;
    }
    em_analysis_destroy(analyses[0]);
    em_analysis_destroy(analyses[1]);
    return agree;
}

/* Returns the formatted text, having confirmed both properties. */
static char *round_trip(const char *text, const char *initial, em_domain **domain) {
    struct program programs[2] = {parsed_open(text, initial)};
    char *once = formatted(&programs[0]);
    programs[1] = parsed_open(once, initial);
    char *twice = formatted(&programs[1]);
    expect(strcmp(once, twice) == 0, "formatting again changes:\n%s", once);
    *domain = *domain ? *domain : parsed_domain(&programs[0], "points:-1,0,1,5+parity");
    expect(analyses_agree(programs, *domain), "the analysis changes for:\n%s", text);
    free(twice);
    parsed_close(&programs[0]);
    parsed_close(&programs[1]);
    return once;
}

/* A random program in which some of the assignments have become output statements. */
static char *program_with_prints(struct random *random, int percent) {
    char *core = random_program(random), *text = calloc(2 * strlen(core) + 1, 1), *end = text;
    for (const char *at = core; *at; at++)
        if (strncmp(at + 1, " := ", 4) == 0 && random_chance(random, percent)) {
            end = stpcpy(end, "print 1,");
            at += strlen(" :=");
        } else {
            *end++ = *at;
        }
    free(core);
    return text;
}

START_TEST(formatting_keeps_the_analysis_and_is_idempotent) {
    struct random random = {6};
    em_domain *domain = NULL;
    for (int i = 0; i < PROGRAMS; i++) {
        char *text = program_with_prints(&random, i % 2 ? 30 : 0);
        free(round_trip(text, i % 5 ? "any" : "zero", &domain));
        free(text);
    }
    em_domain_destroy(domain);
}
END_TEST

static const struct {
    const char *text, *core;
} CASES[] = {
    {"// nothing", ""},
    {"x := ((a - b) - (c - (d * e))) * (f / (g % h)) + (+i)",
     "x := (a - b - (c - d * e)) * (f / (g % h)) + i;\n"},
    {"x := a - (-1); x := -(-x); x := -(a * b) * (-c); x := -(-(1)); x := -(rand(1 + a, (2)))",
     "x := a - -1;\nx := -(-x);\nx := -(a * b) * -c;\nx := 1;\nx := -rand(1 + a, 2);\n"},
    {"x := -9223372036854775808; x := -(-9223372036854775808)",
     "x := -9223372036854775808;\nx := -(-9223372036854775808);\n"},
    {"assert not x = 0 and (a < b or (c <> d and true)) or (¬¬false ∨ x ≥ 1)",
     "assert !(x == 0) && (a < b || c != d && true) || (!!false || x >= 1);\n"},
    {"int main() { int x, y = 0; while (x) { x -= y + 1; y++; if (y > [1, 2]) return 0; } }",
     "x := rand;\ny := 0;\nwhile x != 0 do {\n    x := x - (y + 1);\n    y := y + 1;\n"
     "    if y > rand(1, 2) then {\n        halt;\n    }\n}\n"},
    {"IF brandom THEN [x := 1]1 ELSE skip FI",
     "if rand > 0 then {\n    x := 1;\n} else {\n    skip;\n}\n"},
    {"if (a < 0) x = 1; else if (a < 1) x = 2; else if (a < 2) x = 3; else { if (a < 3) {} x = 4; "
     "}",
     "if a < 0 then {\n    x := 1;\n} else { if a < 1 then {\n    x := 2;\n"
     "} else { if a < 2 then {\n    x := 3;\n} else {\n    if a < 3 then {\n    }\n    x := 4;\n"
     "} } }\n"},
    {"a: b: goto b, c, a; c:", "a:\nb:\ngoto b, c, a;\nc:\n"},
    {"x := 1; print \"x\", x / 2; print y, y, 1 / x, rand(x, 0); print_all",
     "x := 1;\nskip;\nassume y != rand && 1 / x != rand && rand(x, 0) != rand;\nskip;\n"},
    {"int input = 1, to; to = input", "input := 1;\nto := rand;\nto := input;\n"},
    {"for i := 1 to 3 do s := s + i", NULL},
    {"for (i = 0; i < n; i += 6 / d) { if (i % 2) continue; for (;;) { s /= i; break; } }", NULL},
};

START_TEST(each_form_comes_out_as_its_core) {
    em_domain *domain = NULL;
    char *core = round_trip(CASES[_i].text, "any", &domain);
    if (CASES[_i].core)
        ck_assert_str_eq(core, CASES[_i].core);
    assert_lacks(core, "for");
    free(core);
    em_domain_destroy(domain);
}
END_TEST

START_TEST(the_command_takes_the_initial_setting) {
    ck_assert_str_eq(shell("int x;", "etamu format --initial zero -").out, "x := 0;\n");
    struct outcome outcome = shell("x := 1; y := (", "etamu format -");
    ck_assert_int_eq(outcome.status, 2);
    ck_assert_str_eq(outcome.out, "");
    ck_assert_int_eq(shell("skip", "etamu format - > /dev/full").status, 2);
}
END_TEST

static const char *const LONG_PROGRAMS[] = {
    "many 10000 'while x > 0 do { '; many 10000 '}'",
    "echo 'x :='; many 5000 '1 - -('; echo x; many 5000 ')'",
    "echo 'x := 0'; many 100000 '+ x'",
    "many 100000 'if (x == 1) y = 1; else '; echo 'y = 2;'",
};

START_TEST(long_and_deep_programs_stay_linear) {
    struct outcome outcome =
        shell(NULL,
              "ulimit -s 1024; many() { printf -- \"$2%%.0s\" $(seq $1); }; cd $SCRATCH; "
              "{ %s; } > p && etamu format p > once && etamu format once | cmp - once && "
              "test $(wc -c < once) -lt $((12 * $(wc -c < p)))",
              LONG_PROGRAMS[_i]);
    ck_assert_str_eq(outcome.err, "");
    ck_assert_int_eq(outcome.status, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, formatting_keeps_the_analysis_and_is_idempotent);
    tcase_add_loop_test(tests, each_form_comes_out_as_its_core, 0, LENGTH(CASES));
    tcase_add_test(tests, the_command_takes_the_initial_setting);
    tcase_add_loop_test(tests, long_and_deep_programs_stay_linear, 0, LENGTH(LONG_PROGRAMS));
}

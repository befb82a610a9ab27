/* No concrete run of a random program refutes its analysis, in any domain, by either solver. */
#include "tests/support/parsed.h"
#include "tests/support/programs.h"
#include "tests/support/test.h"
#include "tools/run/audit.h"

#include <stdlib.h>

enum { RUNS = 8, MOST_POINTS = 128 };

static const struct {
    const char *spec;
    int programs;
} SWEEPS[] = {
    {"sign", 4000},
    {"parity", 1000},
    {"sign+parity", 2000},
    {"mod:3", 1000},
    {"points:-1,0,1,5", 1000},
    {"cuts:0,4+mod:3", 1000},
    {"points:-3,-2,-1,0,1,2,3,4,5,6,7,8+mod:4", 600},
    {"cuts:-9223372036854775807,-2147483649,0,4294967296,9223372036854775807+parity", 600},
    {"auto", 300},
};

struct tally {
    uint64_t steps;
    int endings[ENDING_SIZE_LIMIT + 1];
};

/* Indexed by point - EM_EXIT, which leaves room for EM_NONE. */
static bool taken_flows[MOST_POINTS][MOST_POINTS];

static void note_flow(void *user, em_index from, em_index to, int32_t taken) {
    (void)user;
    taken_flows[from - EM_EXIT][to - EM_EXIT] = taken;
}

static void confirm_flows(const struct program *program, em_analysis *analysis, const char *text) {
    memset(taken_flows, 0, sizeof taken_flows);
    expect(program->statements.count - EM_EXIT <= MOST_POINTS &&
               em_analysis_flows(analysis, note_flow, NULL) == EM_OK,
           "no flows for:\n%s", text);
    struct machine machine;
    parsed_start(program, &machine, strlen(text));
    for (em_index from = EM_NONE, to; !machine.ending || machine.ending == ENDING_EXIT; from = to) {
        to = parsed_point(program, machine.statement);
        expect(taken_flows[from - EM_EXIT][to - EM_EXIT], "a run goes from point %d to %d in:\n%s",
               from, to, text);
        if (machine.ending)
            break;
        machine_step(&machine);
    }
    machine_free(&machine);
}

static void audit_runs(const struct program *program, const em_domain *domain, const char *text,
                       struct random *random, struct tally *tally) {
    em_analysis *analysis = parsed_solve(program, domain);
    struct audit audit;
    expect(audit_create(&audit, program, domain, analysis), "out of memory");
    for (int run = 0; run < RUNS; run++) {
        struct machine machine;
        parsed_start(program, &machine, random_bits(random));
        em_status status = audit_run(&audit, &machine);
        uint32_t line;
        const char *error = em_context_error(program->context, NULL, &line, NULL);
        expect(status == EM_OK,
               "line %u: %s\nby the %s solver and run --check --domain %s --initial %s --seed %lu"
               "\n%s",
               line, error, em_analysis_solver(analysis), em_domain_spec(domain),
               em_context_get(program->context, "initial"), machine.settings.seed, text);
        tally->steps += machine.steps;
        tally->endings[machine.ending]++;
        machine_free(&machine);
    }
    audit_free(&audit);
    confirm_flows(program, analysis, text);
    em_analysis_destroy(analysis);
}

START_TEST(no_run_refutes_the_analysis) {
    struct random random = {1000 + _i};
    struct tally tally = {0};
    em_domain *domain = NULL;
    for (int i = 0; i < SWEEPS[_i].programs; i++) {
        char *text = random_program(&random);
        struct program program = parsed_open(text, i % 5 ? "any" : "zero");
        if (!domain || strcmp(SWEEPS[_i].spec, "auto") == 0) {
            em_domain_destroy(domain);
            domain = parsed_domain(&program, SWEEPS[_i].spec);
        }
        for (int solver = 0; solver < 2; solver++) {
            expect(em_context_set(program.context, "solver", solver ? "sparse" : "dense") == EM_OK,
                   "no such solver");
            audit_runs(&program, domain, text, &random, &tally);
        }
        parsed_close(&program);
        free(text);
    }
    em_domain_destroy(domain);

    /* Runs that all ended at once, or all in one way, would show little. */
    int runs = SWEEPS[_i].programs * 2 * RUNS;
    ck_assert_uint_gt(tally.steps, 10 * runs);
    ck_assert_int_gt(tally.endings[ENDING_EXIT], runs / 5);
    for (int ending = ENDING_ASSUME; ending <= ENDING_STEP_LIMIT; ending++)
        ck_assert_int_gt(tally.endings[ending], 0);
}
END_TEST

/* Each analysis is of a program of the same shape that means something else. */
static const struct {
    const char *run, *analysed, *reason;
} IMPOSTORS[] = {
    {"x := -1; skip", "x := 11; skip", "it says that `x` is `pos` here, but it is -1"},
    {"x := 1 / 2", "x := 2 / 1", "it says that `x` is `pos` here, but it is 0"},
    {"assume 1 > 0; skip", "assume 1 < 0; skip", "it says that no run gets here"},
    {"assume 1 > 0", "assume 1 < 0", "it says that no run gets here"},
    {"assert 1 < 0", "assert 1 > 0", "it says that this check cannot fail"},
    {"x := 0; x := 1 / x", "x := 0; x := 1 * x", "it has no check here"},
    {"x := 0; x := 1 / (x + 0)", "x := 0; x := 1 / (x + 1)", "it says that this check cannot fail"},
    {"x := 1 / 1 / 0", "x := 1 / 0 / 0", "it says that this check cannot fail"},
};

START_TEST(a_wrong_analysis_is_refuted) {
    struct program program = parsed_open(IMPOSTORS[_i].run, "any");
    struct program impostor = parsed_open(IMPOSTORS[_i].analysed, "any");
    em_domain *domain = parsed_domain(&impostor, "sign");
    em_analysis *analysis = parsed_solve(&impostor, domain);
    struct program mixed = program;
    mixed.graph = impostor.graph;
    struct audit audit;
    struct machine machine;
    ck_assert(audit_create(&audit, &mixed, domain, analysis));
    parsed_start(&mixed, &machine, 1);
    ck_assert_int_eq(audit_run(&audit, &machine), EM_BAD_INPUT);
    assert_contains(em_context_error(program.context, NULL, NULL, NULL), IMPOSTORS[_i].reason);
    machine_free(&machine);
    audit_free(&audit);
    em_analysis_destroy(analysis);
    em_domain_destroy(domain);
    parsed_close(&impostor);
    parsed_close(&program);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, no_run_refutes_the_analysis, 0, LENGTH(SWEEPS));
    tcase_add_loop_test(tests, a_wrong_analysis_is_refuted, 0, LENGTH(IMPOSTORS));
}

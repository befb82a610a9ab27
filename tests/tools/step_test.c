/* `etamu step`: against the paper's Figure 21, concrete runs, and the analysis. */
#include "tests/support/parsed.h"
#include "tests/support/programs.h"
#include "tests/support/test.h"
#include "tools/run/audit.h"
#include "tools/step/trace.h"

#include <stdlib.h>

enum { PROGRAMS = 300, RUNS = 5, MOST_WORDS = 8, MOST_STATEMENTS = 128, LONGEST_TRACE = 2000 };

static const char *const SPECS[] = {"sign", "parity", "sign+parity", "points:-1,0,1,5",
                                    "cuts:0,4+mod:3"};

/* The environment stays as it is, and the abstract boolean selects the commands. */
static const struct {
    const char *value, *before, *after;
} FIGURE_21[] = {
    {"1", "1: {x: pos} at {2:1}\n", "2: {x: pos} at {3:1}\n"},
    {"-1", "1: {x: neg} at {2:1}\n", "2: {x: neg} at {5:1}\n"},
    {"rand", "1: {x: any} at {2:1}\n", "2: {x: any} at {3:1, 5:1}\n"},
    {"1 / 0", "1: {x: none} at {2:1}\n", "2: {x: none} at {}\n"},
};

START_TEST(a_conditional_steps_as_in_figure_21) {
    struct outcome outcome = shell("if 0 < x then {\nskip\n} else {\nskip\n}",
                                   "{ echo 'x := %s;'; cat; } | etamu step -", FIGURE_21[_i].value);
    assert_contains(outcome.out, FIGURE_21[_i].before);
    assert_contains(outcome.out, FIGURE_21[_i].after);
    ck_assert_int_eq(outcome.status, 0);
}
END_TEST

static const struct {
    const char *program, *flags;
    int status;
    const char *out;
} TRACES[] = {
    {"", "", 0, "0: {} at {end}\n1: {} at {}\n2: repeats 1\n"},
    /* The literal is only `pos`, and pos - pos is `any`. */
    {"x := 5; x := x - 1", "--initial zero", 0,
     "0: {x: zer} at {1:1}\n1: {x: pos} at {1:9}\n2: {x: any} at {end}\n3: {x: none} at {}\n"
     "4: repeats 3\n"},
    {"x := 0; while true do { x := x + 1 }", "--domain parity --max-steps 5", 0,
     "0: {x: any} at {1:1}\n1: {x: even} at {1:9}\n2: {x: even} at {1:25}\n3: {x: odd} at {1:9}\n"
     "4: {x: odd} at {1:25}\n5: repeats 1\n"},
    {"x := 0; while true do { x := x + 1 }", "--domain parity --max-steps 4", 1,
     "0: {x: any} at {1:1}\n1: {x: even} at {1:9}\n2: {x: even} at {1:25}\n3: {x: odd} at {1:9}\n"},
    /* The old value goes only where every command assigns the variable. */
    {"if rand < 0 then { x := 1 } else { x := -1 }", "--initial zero --max-steps 3", 1,
     "0: {x: zer} at {1:1}\n1: {x: zer} at {1:20, 1:36}\n2: {x: nzer} at {end}\n"},
    {"if rand < 0 then { x := 1 } else { print x }", "--initial zero --max-steps 3", 1,
     "0: {x: zer} at {1:1}\n1: {x: zer} at {1:20, 1:36}\n2: {x: posz} at {end}\n"},
    {"skip", "--domain nonsense", 2, ""},
};

START_TEST(the_trace_stops_at_the_first_repeat) {
    struct outcome outcome = shell(TRACES[_i].program, "etamu step %s -", TRACES[_i].flags);
    ck_assert_str_eq(outcome.out, TRACES[_i].out);
    ck_assert_int_eq(outcome.status, TRACES[_i].status);
    ck_assert_int_eq(*outcome.err != 0, outcome.status != 0);
}
END_TEST

START_TEST(commands_fill_many_words) {
    struct outcome outcome = shell(NULL, "{ echo 'goto L0, L32, L99;'; printf 'L%%s:\\nskip;\\n' "
                                         "$(seq 0 99); } | etamu step --domain auto -");
    assert_contains(outcome.out, "domain: auto chose sign\n0: ");
    assert_contains(outcome.out, "\n1: {} at {2:1, 66:1, 200:1}\n");
    assert_contains(outcome.out, "\n3: {} at {4:1, 68:1, end}\n");
    assert_contains(outcome.out, "\n201: {} at {end}\n202: {} at {}\n203: repeats 202\n");
}
END_TEST

static bool has_command(const struct stepper *stepper, const uint64_t *configuration,
                        uint32_t statement) {
    return stepper_next_command(stepper, configuration, statement) == (em_index)statement;
}

static void for_random_programs(const char *spec,
                                void (*test)(const struct stepper *, const char *)) {
    struct random random = {strlen(spec)};
    em_domain *domain = NULL;
    for (int i = 0; i < PROGRAMS; i++) {
        char *text = random_program(&random);
        struct program program = parsed_open(text, i % 2 ? "any" : "zero");
        domain = domain ? domain : parsed_domain(&program, spec);
        struct stepper stepper;
        expect(stepper_create(&stepper, &program, domain) && stepper.words <= MOST_WORDS &&
                   program.statements.count < MOST_STATEMENTS,
               "no room for:\n%s", text);
        test(&stepper, text);
        stepper_free(&stepper);
        parsed_close(&program);
        free(text);
    }
    em_domain_destroy(domain);
}

static void expect_covered(const struct stepper *stepper, const uint64_t *configuration,
                           const struct machine *machine, const char *text) {
    bool is_covered = has_command(stepper, configuration, machine->statement);
    for (em_index i = 0; i < stepper->program->variable_count; i++)
        is_covered &= !(unbounded_eta(stepper->domain, machine->variables[i]) & ~configuration[i]);
    expect(is_covered, "step %lu with seed %lu escapes:\n%s", machine->steps,
           machine->settings.seed, text);
}

static void run_in_lockstep(const struct stepper *stepper, const char *text) {
    for (int seed = 0; seed < RUNS; seed++) {
        uint64_t configurations[2][MOST_WORDS];
        struct machine machine;
        parsed_start(stepper->program, &machine, seed + strlen(text));
        stepper_start(stepper, configurations[0]);
        for (int now = 0; !machine.ending; now = !now) {
            expect_covered(stepper, configurations[now], &machine, text);
            stepper_step(stepper, configurations[now], configurations[!now]);
            machine_step(&machine);
            if (machine.ending == ENDING_EXIT)
                expect_covered(stepper, configurations[!now], &machine, text);
        }
        machine_free(&machine);
    }
}

START_TEST(each_concrete_step_lies_in_the_abstract_one) {
    for_random_programs(SPECS[_i], run_in_lockstep);
}
END_TEST

static uint64_t visited[LONGEST_TRACE + 1][MOST_WORDS];

static bool keep(void *stepper, uint64_t number, const uint64_t *configuration) {
    memset(visited[number], 0, sizeof *visited);
    memcpy(visited[number], configuration, ((struct stepper *)stepper)->words * sizeof(uint64_t));
    return true;
}

static void confirm_first_repeat(const struct stepper *stepper, const char *text) {
    struct trace trace;
    expect(trace_walk(stepper, LONGEST_TRACE, keep, (void *)stepper, &trace) && trace.repeats,
           "nothing repeats in:\n%s", text);
    uint64_t next[MOST_WORDS] = {0}, *last = visited[trace.length - 1];
    stepper_step(stepper, last, next);
    expect(memcmp(next, visited[trace.repeated], sizeof next) == 0, "no repeat in:\n%s", text);
    for (uint64_t i = 0; i + 1 < trace.length; i++)
        expect(memcmp(visited[i], last, sizeof next) != 0, "an earlier repeat in:\n%s", text);
}

START_TEST(random_traces_stop_at_the_first_repeat) {
    for_random_programs("sign+parity", confirm_first_repeat);
}
END_TEST

/* For each command, a configuration of that command alone, or of none while nothing reaches it. */
static uint64_t invariants[MOST_STATEMENTS][MOST_WORDS];

static bool join_into_invariants(const struct stepper *stepper, const uint64_t *configuration) {
    em_index width = stepper->program->variable_count;
    bool has_grown = false;
    for (uint32_t command = 0; command <= stepper->program->statements.count; command++) {
        if (!has_command(stepper, configuration, command))
            continue;
        uint64_t *invariant = invariants[command];
        has_grown |= !has_command(stepper, invariant, command);
        invariant[width + command / 64] = 1ULL << command % 64;
        for (em_index x = 0; x < width; x++) {
            has_grown |= (configuration[x] & ~invariant[x]) != 0;
            invariant[x] |= configuration[x];
        }
    }
    return has_grown;
}

static void find_invariants(const struct stepper *stepper) {
    uint64_t next[MOST_WORDS];
    memset(invariants, 0, sizeof invariants);
    stepper_start(stepper, next);
    for (bool has_grown = join_into_invariants(stepper, next); has_grown;) {
        has_grown = false;
        for (uint32_t command = 0; command < stepper->program->statements.count; command++) {
            stepper_step(stepper, invariants[command], next);
            has_grown |= join_into_invariants(stepper, next);
        }
    }
}

static int sharper_values;

static void compare_with_analysis(const struct stepper *stepper, const char *text) {
    const struct program *program = stepper->program;
    em_analysis *analysis = parsed_solve(program, stepper->domain);
    find_invariants(stepper);
    for (uint32_t command = 0; command <= program->statements.count; command++) {
        em_value analysed[MOST_WORDS];
        expect(em_analysis_state(analysis, parsed_point(program, command), analysed,
                                 program->variable_count) == EM_OK,
               "no state");
        for (em_index x = 0; x < program->variable_count; x++) {
            expect(!(analysed[x] & ~invariants[command][x]), "`%s` at statement %u of:\n%s",
                   em_graph_variable_name(program->graph, x), command, text);
            sharper_values += analysed[x] != invariants[command][x];
        }
    }
    em_analysis_destroy(analysis);
}

START_TEST(the_analysis_is_never_less_precise_than_the_fixpoint_of_steps) {
    for_random_programs(SPECS[_i], compare_with_analysis);
    ck_assert_int_gt(sharper_values, 0);
}
END_TEST

/* Why the comparison is with a fixpoint: an invariant joins a loop's rounds, and a trace does
 * not. */
START_TEST(a_trace_can_keep_rounds_apart) {
    const char *text = "x := 0; y := -1; while x < 1 do { x := 1; y := 1 }";
    struct outcome outcome = shell(text, "etamu step - | grep end");
    ck_assert_str_eq(outcome.out, "6: {x: pos; y: pos} at {1:35, end}\n");
    assert_contains(shell(text, "etamu analyze --format json -").out, "\"y\":[0,2]");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_conditional_steps_as_in_figure_21, 0, LENGTH(FIGURE_21));
    tcase_add_loop_test(tests, the_trace_stops_at_the_first_repeat, 0, LENGTH(TRACES));
    tcase_add_test(tests, commands_fill_many_words);
    tcase_add_loop_test(tests, each_concrete_step_lies_in_the_abstract_one, 0, LENGTH(SPECS));
    tcase_add_test(tests, random_traces_stop_at_the_first_repeat);
    tcase_add_loop_test(tests, the_analysis_is_never_less_precise_than_the_fixpoint_of_steps, 0,
                        LENGTH(SPECS));
    tcase_add_test(tests, a_trace_can_keep_rounds_apart);
}

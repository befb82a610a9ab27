/* The driver and the writers behind a front end with functions and positions of its own. */
#include "tests/support/test.h"
#include "tools/analyze/driver.h"
#include "tools/analyze/settings.h"

#include <stdlib.h>
#include <unistd.h>

static const char C_SOURCE[] = "int f(int d) {\n"
                               "  /* \xC3\xA9 */ 1 / d;\n"
                               "  dead();\n"
                               "}\n";

enum { AT_DIVISION, AT_DEAD_CALL, AT_TOP, AT_LINE_START };

/* The input names the C file, or is empty for code without debug information. */
static struct location locate(void *file, uint32_t position) {
    static const uint32_t PLACES[][2] = {[AT_DIVISION] = {2, 14},
                                         [AT_DEAD_CALL] = {3, 3},
                                         [AT_TOP] = {1, 1},
                                         [AT_LINE_START] = {2, 1}};
    if (!*(char *)file)
        return (struct location){0};
    return (struct location){file, getenv("SCRATCH"), PLACES[position][0], PLACES[position][1]};
}

/* The dead block comes first, and holds a copy of a place that is live. */
static em_graph *build_function(em_context *context) {
    em_graph *graph;
    ck_assert_int_eq(em_graph_create(context, &graph), EM_OK);
    em_index d = em_graph_variable(graph, "d"), zero = em_graph_constant(graph, 0);
    em_index entry = em_graph_block(graph), dead = em_graph_block(graph);
    em_graph_point(graph, dead, AT_DEAD_CALL);
    em_graph_point(graph, dead, AT_DIVISION);
    em_graph_point(graph, entry, AT_TOP);
    em_graph_assign(graph, entry, em_graph_variable(graph, NULL), EM_COPY, zero, EM_NONE);
    em_graph_point(graph, entry, AT_DIVISION);
    em_graph_require(graph, entry, em_graph_check(graph, EM_DIVISION, AT_DIVISION), EM_NE, d, zero);
    em_graph_point(graph, entry, AT_LINE_START);
    em_graph_edge(graph, entry, dead, EM_EQ, d, zero);
    em_graph_edge(graph, entry, EM_EXIT, EM_NE, d, zero);
    return graph;
}

/* Two functions; with the input "!", the second is broken. */
static bool read_module(struct job *job, struct input *input, em_context *context, FILE *errors) {
    (void)errors;
    char file[32];
    snprintf(file, sizeof file, "%.*s", (int)input->size, input->bytes);
    em_graph *graph = build_function(context);
    bool is_reported =
        job_analyze(job, &(struct unit){"<f>", graph, 4, .locate = locate, .user = file});
    if (*file == '!')
        em_graph_point(graph, 99, 0);
    is_reported = is_reported &&
                  job_analyze(job, &(struct unit){"g", graph, 4, .locate = locate, .user = file});
    em_graph_destroy(graph);
    return is_reported;
}

static const char *report(const char *module, char *format, char *flag, int status,
                          const char *reader) {
    static const struct flag FLAGS[] = {SHARED_FLAGS};
    static const struct command COMMAND = {.name = "test", .flags = FLAGS, .flag_count = FLAG_OWN};
    static const struct front_end FRONT_END = {&COMMAND,    "instruction", true,
                                               read_module, strdup,        NULL};
    scratch_write("m", module, strlen(module));
    scratch_write("f.c", C_SOURCE, strlen(C_SOURCE));
    const char *scratch = getenv("SCRATCH");
    ck_assert(scratch && chdir(scratch) == 0 && freopen("out", "w", stdout) &&
              freopen("err", "w", stderr));
    struct settings settings = {.report = {.files = (char *[]){"m"}, .file_count = 1}};
    struct arguments arguments = {&COMMAND, .rest = (char *[]){"--format", format, flag, NULL}};
    for (int given; (given = arguments_next(&arguments)) != ARGUMENT_END;)
        settings_take(&settings, &arguments, given);
    ck_assert_int_eq(cli_finish(driver_run(&FRONT_END, &settings)), status);
    struct outcome read = shell(NULL, "< out %s", reader);
    ck_assert_msg(read.status == 0, "%s", read.err);
    return read.out;
}

START_TEST(text_names_functions_and_quotes_their_files) {
    const char *text = report("f.c", "text", NULL, 1, "cat");
    assert_contains(text, "m: in function `<f>`:\n"
                          "f.c:2:13: warning: possible division by zero\n"
                          "    2 |   /* \xC3\xA9 */ 1 / d;\n"
                          "      |             ^\n");
    assert_contains(text, "f.c:3:3: note: unreachable code\n");
    assert_lacks(text, "2:13: note: unreachable");
    assert_contains(text, "m: 2 functions, 8 instructions, 2 checks: 0 proved, 2 unknown");
}
END_TEST

START_TEST(a_line_shows_the_state_in_which_it_is_entered) {
    const char *text = report("f.c", "text", "--invariants", 1, "cat");
    assert_contains(text, "1 / d;  // no change\n    3 |");
}
END_TEST

START_TEST(json_is_still_one_object_with_one_list_of_checks) {
    ck_assert_str_eq(
        report(
            "f.c", "json", "--domain=auto", 1,
            "jq -c '[.checks[] | .function, .file, .line], [.dead_code[].line], .summary.unknown, "
            ".domain.spec, [.functions[] | .name, (.exit | keys), (.domain.atoms | length >= 3)]'"),
        "[\"<f>\",\"f.c\",2,\"g\",\"f.c\",2]\n[3]\n2\n\"auto\"\n[\"<f>\",[\"d\"],true,\"g\",["
        "\"d\"],true]\n");
}
END_TEST

START_TEST(every_format_does_without_the_source) {
    static char *const FORMATS[][3] = {
        {"text", "cat", "possible division by zero"},
        {"json", "jq -c .summary", "\"unknown\":2"},
        {"sarif", "jq -c '[.runs[0].results[].level]'", "\"warning\",\"note\""},
        {"dot", "dot -Tsvg", "&lt;f&gt;"},
        {"html", "cat", "<code>&lt;f&gt;</code>"}};
    static const char *const FILES[] = {"f.c", "", "missing.c", ".", "/dev/zero", "m"};
    for (int i = 0; i < LENGTH(FILES); i++) {
        const char *text = report(FILES[i], FORMATS[_i][0], "--invariants", 1, FORMATS[_i][1]);
        assert_contains(text, FORMATS[_i][2]);
    }
}
END_TEST

START_TEST(a_failure_in_a_later_function_leaves_nothing_half_written) {
    ck_assert_str_eq(report("!", "json", NULL, 2, "cat"), "");
    assert_contains(shell(NULL, "cat err").out, "m: error: ");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, text_names_functions_and_quotes_their_files);
    tcase_add_test(tests, a_line_shows_the_state_in_which_it_is_entered);
    tcase_add_test(tests, json_is_still_one_object_with_one_list_of_checks);
    tcase_add_loop_test(tests, every_format_does_without_the_source, 0, 5);
    tcase_add_test(tests, a_failure_in_a_later_function_leaves_nothing_half_written);
}

/* `etamu analyze`: the driver, with WHILE as its front end. */
#include "tools/analyze/driver.h"
#include "tools/analyze/settings.h"

extern const struct command analyze_command;

enum { FLAG_BITS = FLAG_OWN, FLAG_INITIAL, FLAG_COUNT };
static const struct flag FLAGS[FLAG_COUNT] = {
    SHARED_FLAGS,
    [FLAG_BITS] = {"--bits", "N", "make every integer a signed N-bit one that wraps (2 to 64)"},
    [FLAG_INITIAL] = {"--initial", "any|zero", "what an unassigned variable holds (default: any)"},
};

static bool read_program(struct job *job, struct input *input, em_context *context, FILE *errors) {
    em_graph *graph;
    bool is_ir = input_has_suffix(input, ".ll") || input_has_suffix(input, ".bc");
    if (!input_decode(input, context, NULL) ||
        em_graph_read(context, input->source, &graph) != EM_OK) {
        if (is_ir)
            input_complain(input, "this is not WHILE; `etamu-llvm` reads LLVM IR", errors);
        else
            input_report_error(input, context, errors);
        return false;
    }
    input_report_warnings(input, graph, errors);
    struct unit unit = {.graph = graph, .statements = (uint64_t)em_graph_count(graph, EM_POINTS)};
    bool is_reported = job_analyze(job, &unit);
    em_graph_destroy(graph);
    return is_reported;
}

static int run(int argc, char **argv) {
    static const struct front_end WHILE = {
        .command = &analyze_command, .statement = "statement", .read = read_program};
    (void)argc;
    struct settings settings = {.report.files = argv};
    struct arguments arguments = {.command = &analyze_command, .rest = argv + 1};
    for (int flag; (flag = arguments_next(&arguments)) != ARGUMENT_END;)
        if (flag == ARGUMENT_OPERAND)
            argv[settings.report.file_count++] = arguments.rest[-1];
        else if (flag == FLAG_BITS)
            settings.report.bits = (unsigned)arguments_number(&arguments, flag, 2, 64);
        else if (flag == FLAG_INITIAL)
            settings.report.starts_at_zero = arguments.choice;
        else
            settings_take(&settings, &arguments, flag);
    return driver_run(&WHILE, &settings);
}

const struct command analyze_command = {
    .name = "etamu analyze",
    .summary = "prove assertions and divisions safe, and find unreachable code",
    .operands = "FILE...",
    .flags = FLAGS,
    .flag_count = FLAG_COUNT,
    .notes =
        "A FILE of `-` is standard input. The exit status is 0 when no check can fail, 1 when\n"
        "one may, and 2 for bad usage or bad input.\n\n"
        "Example:\n"
        "  echo 'x := y * y; z := 1 / x' | etamu analyze --invariants -\n",
    .run = run,
};

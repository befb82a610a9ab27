#include "tools/cli/cli.h"
#include "tools/generate/generate.h"

#include <string.h>

enum { FLAG_SHAPE, FLAG_STATEMENTS, FLAG_SEED, FLAG_COUNT };

static const struct flag FLAGS[FLAG_COUNT] = {
    {"--shape", "SHAPE", "what kind of program (default: mixed)"},
    {"--statements", "N", "about how many statements (default: 1000)"},
    {"--seed", "S", "the same seed gives the same program (default: 1)"},
};

static const uint64_t MOST_STATEMENTS = 1000000000000;

extern const struct command generate_command;

static enum shape find_shape(const char *name) {
    struct suggestion suggestion = {.typed = name};
    for (enum shape shape = 0; shape < SHAPE_COUNT; shape++) {
        if (strcmp(name, shape_name(shape)) == 0)
            return shape;
        suggestion_offer(&suggestion, shape_name(shape));
    }
    if (suggestion.best)
        cli_usage_error(&generate_command, "unknown shape `%s`; did you mean `%s`?", name,
                        suggestion.best);
    cli_usage_error(&generate_command, "unknown shape `%s`", name);
}

static int run(int argc, char **argv) {
    (void)argc;
    enum shape shape = SHAPE_MIXED;
    uint64_t statements = 1000, seed = 1;
    struct arguments arguments = {.command = &generate_command, .rest = argv + 1};
    for (int flag; (flag = arguments_next(&arguments)) != ARGUMENT_END;)
        if (flag == FLAG_SHAPE)
            shape = find_shape(arguments.value);
        else if (flag == FLAG_STATEMENTS)
            statements = arguments_number(&arguments, flag, 0, MOST_STATEMENTS);
        else if (flag == FLAG_SEED)
            seed = arguments_number(&arguments, flag, 0, UINT64_MAX);
        else
            cli_usage_error(&generate_command,
                            "unexpected `%s`: the program goes to standard output",
                            arguments.value);
    return generate(stdout, shape, statements, seed) ? STATUS_CLEAN : STATUS_ERROR;
}

const struct command generate_command = {
    .name = "etamu generate",
    .summary = "write a large WHILE program for benchmarks",
    .operands = "",
    .flags = FLAGS,
    .flag_count = FLAG_COUNT,
    .notes = "Shapes of random code:\n"
             "  mixed      56 variables; branches and loops up to 4 deep\n"
             "  reactive   1,000 variables, all in one outer loop\n"
             "  wide       100,000 variables in one outer loop, used 48 at a time\n"
             "  scatter    100,000 variables, used anywhere\n"
             "  deep       loops nested 1,000 deep\n"
             "Shapes that are hard on solvers:\n"
             "  flags      a variable for each `if`\n"
             "  shift      a loop that shifts a value back along a chain of variables\n"
             "  machine    a state machine in one loop\n"
             "  tangle     backward gotos\n"
             "  sum        one expression of N terms\n\n"
             "Example:\n"
             "  etamu generate --statements 1000000 | etamu analyze --quiet --stats -\n",
    .run = run,
};

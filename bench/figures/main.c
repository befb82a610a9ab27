/* Measures etamu, and rewrites the tables and the charts of docs/performance.md. */
#include "bench/figures/parts.h"
#include "core/context.h"
#include "tools/cli/cli.h"

enum { ONLY, DOCS, QUICK };
static const struct flag FLAGS[] = {
    [ONLY] = {"--only", "machine|shapes|growth|benchmarks|peers",
              "refresh just this part; can be repeated"},
    [DOCS] = {"--docs", "FOLDER", "where performance.md and its charts are (default: docs)"},
    [QUICK] = {"--quick", NULL, "try the tool on tiny programs; the figures mean nothing"},
};

/* In the order of the choices of --only. */
static void (*const PARTS[])(const struct plan *) = {
    refresh_machine, refresh_shapes, refresh_growth, refresh_benchmarks, refresh_peers};

static const struct command FIGURES = {
    "figures",
    "Measure etamu, print the tables, and put them and their charts in the docs.",
    "",
    FLAGS,
    COUNT_OF(FLAGS),
    .notes = "The peers' figures are those that `make compare` last saved.\n\n"
             "Example:\n  make figures FIGURES_FLAGS='--only shapes --only growth'\n"};

int main(int argc, char **argv) {
    (void)argc;
    struct plan plan = {.folder = "docs"};
    unsigned chosen = 0;
    struct arguments arguments = {&FIGURES, .rest = argv + 1};
    for (int flag; (flag = arguments_next(&arguments)) != ARGUMENT_END;) {
        if (flag == ONLY)
            chosen |= 1U << arguments.choice;
        else if (flag == DOCS)
            plan.folder = arguments.value;
        else if (flag == QUICK)
            plan.is_quick = true;
        else
            cli_usage_error(&FIGURES, "unexpected operand `%s`", arguments.value);
    }
    for (size_t part = 0; part < COUNT_OF(PARTS); part++)
        if (!chosen || chosen >> part & 1)
            PARTS[part](&plan);
    return cli_finish(STATUS_CLEAN);
}

#include "tools/analyze/settings.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum {
    FLAG_DOMAIN,
    FLAG_FORMAT,
    FLAG_INVARIANTS,
    FLAG_ALL,
    FLAG_QUIET,
    FLAG_STATS,
    FLAG_COLOR,
    FLAG_JOBS,
    FLAG_SIMD,
    FLAG_INITIAL
};

enum { MOST_JOBS = 1024 };

const struct flag ANALYSIS_FLAGS[WHILE_FLAG_COUNT] = {
    [FLAG_DOMAIN] = {"--domain", "SPEC",
                     "sign (default), parity, mod:M, points:A,B, cuts:A,B, P+Q or auto"},
    [FLAG_FORMAT] = {"--format", "text|json|sarif|dot|html", "how to report (default: text)"},
    [FLAG_INVARIANTS] = {"--invariants", NULL, "add the state before each statement"},
    [FLAG_ALL] = {"--all", NULL, "do not cut long lists and states short"},
    [FLAG_QUIET] = {"--quiet", NULL, "print only a one-line summary of each file"},
    [FLAG_STATS] = {"--stats", NULL, "add times and the count of steps"},
    [FLAG_COLOR] = {"--color", "auto|always|never",
                    "auto (default): on a terminal, unless NO_COLOR is set"},
    [FLAG_JOBS] = {"--jobs", "N", "files to work on at once (default: one for each processor)"},
    [FLAG_SIMD] = {"--simd", "auto|scalar|avx2|avx512|neon",
                   "the instruction set (default: the best there is)"},
    [FLAG_INITIAL] = {"--initial", "any|zero", "what an unassigned variable holds (default: any)"},
};

static const struct format *const FORMATS[] = {&TEXT_FORMAT, &JSON_FORMAT, &SARIF_FORMAT,
                                               &DOT_FORMAT, &HTML_FORMAT};

static size_t processor_count(void) {
    cpu_set_t set;
    return sched_getaffinity(0, sizeof set, &set) == 0 ? (size_t)CPU_COUNT(&set) : 1;
}

static void take_flag(struct settings *settings, const struct arguments *arguments, int flag) {
    struct report_options *report = &settings->report;
    report->invariants |= flag == FLAG_INVARIANTS;
    report->all |= flag == FLAG_ALL;
    report->quiet |= flag == FLAG_QUIET;
    report->stats |= flag == FLAG_STATS;
    if (flag == FLAG_DOMAIN)
        settings->domain = arguments->value;
    else if (flag == FLAG_FORMAT)
        settings->format = FORMATS[arguments->choice];
    else if (flag == FLAG_COLOR)
        settings->color = (enum color_choice)arguments->choice;
    else if (flag == FLAG_JOBS)
        settings->jobs = arguments_number(arguments, flag, 1, MOST_JOBS);
    else if (flag == FLAG_SIMD)
        settings->simd = arguments->value;
    else if (flag == FLAG_INITIAL)
        settings->initial = arguments->value;
}

static void check_files(const struct command *command, const struct report_options *report) {
    size_t dashes = 0;
    for (size_t i = 0; i < report->file_count; i++)
        dashes += strcmp(report->files[i], "-") == 0;
    if (!report->file_count)
        cli_usage_error(command, "name a file to analyse, or `-` for standard input");
    if (dashes > 1)
        cli_usage_error(command, "standard input (`-`) can be read only once");
}

struct settings settings_read(const struct front_end *front_end, char **argv) {
    struct settings settings = {.report = {.has_functions = front_end->has_functions,
                                           .statement = front_end->statement,
                                           .files = argv},
                                .format = &TEXT_FORMAT,
                                .domain = "sign",
                                .simd = "auto",
                                .initial = "any",
                                .jobs = processor_count()};
    struct arguments arguments = {.command = front_end->command, .rest = argv + 1};
    for (int flag; (flag = arguments_next(&arguments)) != ARGUMENT_END;)
        if (flag == ARGUMENT_OPERAND)
            argv[settings.report.file_count++] = arguments.rest[-1];
        else
            take_flag(&settings, &arguments, flag);
    check_files(front_end->command, &settings.report);
    settings.report.color = terminal_wants_color(settings.color, stdout);
    if (settings.report.quiet && settings.format != &JSON_FORMAT)
        settings.format = &TEXT_FORMAT;
    return settings;
}

#include "tools/analyze/settings.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_JOBS = 1024 };

static const struct format *const FORMATS[] = {&TEXT_FORMAT, &JSON_FORMAT, &SARIF_FORMAT,
                                               &DOT_FORMAT, &HTML_FORMAT};

static size_t processor_count(void) {
    cpu_set_t set;
    return sched_getaffinity(0, sizeof set, &set) == 0 ? (size_t)CPU_COUNT(&set) : 1;
}

void settings_take(struct settings *settings, const struct arguments *arguments, int flag) {
    struct report_options *report = &settings->report;
    report->invariants |= flag == FLAG_INVARIANTS;
    report->refine |= flag == FLAG_REFINE;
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

void settings_complete(struct settings *settings, const struct command *command) {
    struct report_options *report = &settings->report;
    check_files(command, report);
    if (!settings->domain)
        settings->domain = report->refine ? "auto" : "sign";
    if (!settings->simd)
        settings->simd = "auto";
    if (!settings->jobs)
        settings->jobs = processor_count();
    if (!settings->format || (report->quiet && settings->format != &JSON_FORMAT))
        settings->format = &TEXT_FORMAT;
    report->color = terminal_wants_color(settings->color, stdout);
}

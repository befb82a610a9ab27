#include "tools/analyze/settings.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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
        report->format = FORMATS[arguments->choice];
    else if (flag == FLAG_OUTPUT)
        settings->output = arguments->value;
    else if (flag == FLAG_BASELINE)
        settings->baseline = arguments->value;
    else if (flag == FLAG_COLOR)
        settings->color = (enum color_choice)arguments->choice;
    else if (flag == FLAG_JOBS)
        settings->jobs = arguments_number(arguments, flag, 1, MOST_JOBS);
    else if (flag == FLAG_SIMD)
        settings->simd = arguments->value;
}

static bool is_same_file(const char *path, const struct stat *known) {
    struct stat file;
    return stat(path, &file) == 0 && file.st_dev == known->st_dev && file.st_ino == known->st_ino;
}

static void check_files(const struct settings *settings, const struct command *command) {
    const struct report_options *report = &settings->report;
    struct stat output;
    bool replaces =
        settings->output && stat(settings->output, &output) == 0 && S_ISREG(output.st_mode);
    size_t dashes = settings->baseline && strcmp(settings->baseline, "-") == 0;
    for (size_t i = 0; i < report->file_count; i++) {
        dashes += strcmp(report->files[i], "-") == 0;
        if (replaces && is_same_file(report->files[i], &output))
            cli_usage_error(command, "`-o` would overwrite the input `%s`", report->files[i]);
    }
    if (!report->file_count)
        cli_usage_error(command, "name a file to analyse, or `-` for standard input");
    if (dashes > 1)
        cli_usage_error(command, "standard input (`-`) can be read only once");
}

void settings_complete(struct settings *settings, const struct command *command) {
    struct report_options *report = &settings->report;
    check_files(settings, command);
    if (!settings->domain)
        settings->domain = report->refine ? "auto" : "sign";
    if (!settings->simd)
        settings->simd = "auto";
    if (!settings->jobs)
        settings->jobs = processor_count();
    if (!report->format || (report->quiet && report->format != &JSON_FORMAT))
        report->format = &TEXT_FORMAT;
    report->fingerprints = settings->baseline || report->format == &SARIF_FORMAT;
}

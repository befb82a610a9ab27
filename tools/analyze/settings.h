/* The command line of an analysing command. */
#ifndef TOOLS_ANALYZE_SETTINGS_H
#define TOOLS_ANALYZE_SETTINGS_H

#include "tools/cli/cli.h"
#include "tools/report/report.h"

/* A command's table of flags starts with SHARED_FLAGS, and numbers its own from FLAG_OWN. */
enum {
    FLAG_DOMAIN,
    FLAG_REFINE,
    FLAG_FORMAT,
    FLAG_OUTPUT,
    FLAG_BASELINE,
    FLAG_INVARIANTS,
    FLAG_ALL,
    FLAG_QUIET,
    FLAG_STATS,
    FLAG_COLOR,
    FLAG_JOBS,
    FLAG_SIMD,
    FLAG_OWN
};

/* clang-format off */
#define SHARED_FLAGS \
    [FLAG_DOMAIN] = {"--domain", "SPEC", \
                     "sign (default), parity, mod:M, points:A,B, cuts:A,B, P+Q or auto"}, \
    [FLAG_REFINE] = {"--refine", NULL, \
                     "go on to prove relations and find failing runs; starts from auto"}, \
    [FLAG_FORMAT] = {"--format", "text|json|sarif|dot|html", "how to report (default: text)"}, \
    [FLAG_OUTPUT] = {"-o", "FILE", "write the report to FILE, whole or not at all"}, \
    [FLAG_BASELINE] = {"--baseline", "OLD.sarif", \
                       "report and fail only on what this earlier report lacks"}, \
    [FLAG_INVARIANTS] = {"--invariants", NULL, \
                         "add the state before each statement, and the relations proved"}, \
    [FLAG_ALL] = {"--all", NULL, "do not cut long lists and states short"}, \
    [FLAG_QUIET] = {"--quiet", NULL, "print only a one-line summary of each file"}, \
    [FLAG_STATS] = {"--stats", NULL, "add times and the count of steps"}, \
    [FLAG_COLOR] = {"--color", "auto|always|never", \
                    "auto (default): on a terminal, unless NO_COLOR is set"}, \
    [FLAG_JOBS] = {"--jobs", "N", "threads to work with (default: one for each processor)"}, \
    [FLAG_SIMD] = {"--simd", "auto|scalar|avx2|avx512|neon", \
                   "the instruction set (default: the best there is)"}
/* clang-format on */

/* Start from {0}. What is left so gets its default from settings_complete. */
struct settings {
    struct report_options report; /* what the flags say outright; the driver adds the rest */
    const char *domain, *simd, *output, *baseline;
    enum color_choice color;
    size_t jobs;
};

/* Takes one of the shared flags. */
void settings_take(struct settings *settings, const struct arguments *arguments, int flag);

/* Call once `report.files` is set. Bad usage ends the process. */
void settings_complete(struct settings *settings, const struct command *command);

#endif

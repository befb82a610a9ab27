/* All of an analysing command but its front end: jobs, solving, reports and exit status. */
#ifndef TOOLS_ANALYZE_DRIVER_H
#define TOOLS_ANALYZE_DRIVER_H

#include "tools/cli/cli.h"
#include "tools/cli/input.h"
#include "tools/report/unit.h"

struct settings; /* of settings.h */
struct job;      /* the work on one input file */

struct front_end {
    const struct command *command;
    const char *statement; /* what the summary counts: "statement", "instruction" */
    bool has_functions;    /* a file has any number of named units, not one without a name */
    /* Builds each unit of a loaded, undecoded input with `context`, and calls job_analyze on it.
     * Returns false when that does, or after explaining a failure of its own on `errors`. Several
     * threads call it at once, each for a file of its own. */
    bool (*read)(struct job *job, struct input *input, em_context *context, FILE *errors);
    /* With functions: the name that people know a symbol by, allocated; null if memory is short. */
    char *(*demangle)(const char *symbol);
    void *user;
};

/* The front end's `user`, and the file's place among the files. */
void *job_user(const struct job *job);
size_t job_number(const struct job *job);

/* Shows, on a terminal, that work of the front end's own goes on. */
void job_show_stage(const struct job *job, const char *stage);

/* The source from a location to the end of its line, or null if that cannot be read. */
const char *job_source(struct job *job, struct location location, size_t *size);

/* A graph solved in the domain that the user asked for. It lasts until another graph is solved. */
struct solution {
    const em_domain *domain;
    em_analysis *analysis;
};

/* Solves without refining or reporting, for a front end that learns from one graph how to build the
 * next. The driver explains a failure. Call solution_destroy either way. */
bool job_solve(struct job *job, const em_graph *graph, struct solution *solution);
void solution_destroy(struct solution *solution);

/* Solves, refines and reports one unit, and keeps nothing of it. It explains its own failures, the
 * sticky failure of a graph among them. */
bool job_analyze(struct job *job, const struct unit *unit);

/* Runs the command. Pass the result straight to cli_finish. */
int driver_run(const struct front_end *front_end, struct settings *settings);

#endif

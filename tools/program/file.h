/* The program that a command was given. */
#ifndef TOOLS_PROGRAM_FILE_H
#define TOOLS_PROGRAM_FILE_H

#include "tools/cli/input.h"
#include "tools/program/program.h"

#define INITIAL_FLAG                                                                               \
    { "--initial", "any|zero", "what a variable without a value holds (default: any)" }

struct program_file {
    em_context *context;
    struct input input;
    struct program program;
};

/* Reads a file under the settings "initial" and "bits", of which the second can be null. Warnings
 * and failures go to standard error. Call program_file_close either way. */
bool program_file_open(struct program_file *file, const char *path, const char *initial,
                       const char *bits);
void program_file_close(struct program_file *file);

/* Like program_domain, but explains a failure. */
em_domain *program_file_domain(const struct program_file *file, const char *spec);

/* Explains the context's last failure, and returns STATUS_ERROR. */
int program_file_fail(const struct program_file *file);

#endif

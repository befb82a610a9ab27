/* Source files, and how to compile each to IR. */
#ifndef TOOLS_LLVM_PROJECT_PROJECT_H
#define TOOLS_LLVM_PROJECT_PROJECT_H

#include "tools/analyze/driver.h"

#include <jansson.h>

/* All that the command line says about compiling. */
struct project {
    const char *clang;  /* null to look for one */
    char *const *flags; /* those after `--`, up to a null */
    /* From a compilation database, and otherwise null. */
    json_t *commands; /* by file: its `directory`, its `file` and its `arguments` */
    char **files;
    size_t file_count;
};

/* Whether a file is C or C++, by its suffix. */
bool is_source(const char *path);

/* Takes the commands of a compile_commands.json, or of the one in a folder: all of them, or those
 * for the files that are `wanted`. Explains a failure. Call project_destroy either way. */
bool project_read(struct project *project, const char *path, char *const *wanted, size_t count);
void project_destroy(struct project *project);

/* Replaces the bytes of a source file by its bitcode, or explains on `errors` why not. */
bool project_compile(const struct project *project, struct job *job, struct input *input,
                     FILE *errors);

/* The arguments for clang, as an array of strings; null if memory is short. `command` is an entry
 * of `commands`, or null for a file that was named on the command line. */
json_t *clang_arguments(const json_t *command, char *const *flags, const char *file);

#endif

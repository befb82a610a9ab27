/* `-o FILE`: standard output goes to a file that changes whole or not at all. */
#ifndef TOOLS_ANALYZE_OUTPUT_H
#define TOOLS_ANALYZE_OUTPUT_H

#include <limits.h>
#include <stdbool.h>

struct output {
    const char *name;    /* as given */
    char path[PATH_MAX]; /* past symbolic links; empty if there is nothing to replace */
    unsigned mode;
};

/* Both explain a failure. A null name, or `-`, leaves standard output as it is. A device or a pipe
 * is written to directly. */
bool output_open(struct output *output, const char *name);
bool output_commit(const struct output *output);

#endif

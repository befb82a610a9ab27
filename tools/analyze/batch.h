/* Works on many files side by side, and writes what each gives in the order of the files. */
#ifndef TOOLS_ANALYZE_BATCH_H
#define TOOLS_ANALYZE_BATCH_H

#include "core/etamu.h"

#include <stdbool.h>
#include <stdio.h>

/* The work on one file. */
struct task {
    size_t number;
    const char *path;
    FILE *out, *errors;   /* held back until the earlier files are written */
    em_progress progress; /* takes the task as its `user`; null if nobody is watching */
};

struct batch_plan {
    char *const *paths;
    size_t count, threads;
    const char *separator; /* between two outputs, unless one is empty; may be null */
    /* Returns false to drop its output. Past a few megabytes some has left already, and then the
     * output is only ended with a line break. */
    bool (*work)(void *user, struct task *task);
    void *user;
};

enum batch_outcome {
    BATCH_DONE,
    BATCH_PARTLY_DONE, /* some work failed, and left no output */
    BATCH_BROKEN       /* some output is cut short */
};

/* A failed write to standard output stops it early, and leaves its reason in errno. */
enum batch_outcome batch_run(const struct batch_plan *plan);

#endif

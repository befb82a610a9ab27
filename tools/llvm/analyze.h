/* The translation of LLVM IR, as the command sees it. */
#ifndef TOOLS_LLVM_ANALYZE_H
#define TOOLS_LLVM_ANALYZE_H

#include "tools/analyze/driver.h"

#include <stdatomic.h>

/* What the command line asks to be checked. */
struct checking {
    bool overflow;
    const char **assert_handlers;
    size_t assert_handler_count;
    atomic_bool *handlers_found; /* each is set once a module has that function */
};

/* The `read` of a front end, for an input that holds IR as text or bitcode. */
bool analyze_module(struct job *job, struct input *input, em_context *context, FILE *errors,
                    const struct checking *checking);

#endif

/* What functions tell one another: the ranges of their arguments and results. */
#ifndef TOOLS_LLVM_SUMMARY_H
#define TOOLS_LLVM_SUMMARY_H

#include "tools/analyze/driver.h"
#include "tools/llvm/program/program.h"

struct summariser {
    struct program *program;
    struct job *job;
    struct node *nodes;  /* one for each function */
    struct node **order; /* callees before their callers, but for recursion */
    bool has_failed;
};

/* Call within an attempt. */
void summariser_start(struct summariser *summariser, struct program *program, struct job *job);

/* Narrows the summaries of all the functions. The driver explains a failure. */
bool summarise(struct summariser *summariser);

#endif

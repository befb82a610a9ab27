/* What the reports ask about a solved function. Each `user` is a struct inquiry. */
#ifndef TOOLS_LLVM_FINDINGS_FINDINGS_H
#define TOOLS_LLVM_FINDINGS_FINDINGS_H

#include "tools/analyze/driver.h"
#include "tools/llvm/graph/graph.h"

struct inquiry {
    struct job *job;
    struct function *function;
    const em_graph *graph;
    struct solution unrefined; /* made at first need; the owner destroys it */
    bool has_causes;           /* the blocks' `is_dead_for_cause` are set */
};

/* locate.c */
struct location locate_position(void *user, uint32_t position);
void describe_position(void *user, uint32_t position, char *text, size_t size);

/* evidence.c */
struct evidence weigh_check(void *user, em_analysis *analysis, em_index check);

/* dead.c */
bool is_dead_by_design(void *user, const em_analysis *analysis, uint32_t position);

#endif

/* One concrete run of a graph, which can be rewound to any of its draws and sent another way.
 *
 * This is the trusted part of the search for failing runs: whatever values the script offers, the
 * run is one that the graph allows. What it notes about misses only guides the search. */
#ifndef FIXPOINT_REFINE_EXECUTION_H
#define FIXPOINT_REFINE_EXECUTION_H

#include "fixpoint/layout.h"
#include "fixpoint/refine/misses.h"
#include "fixpoint/refine/script.h"

/* A value that the graph leaves open: an input, drawn when it is first read, or a choice. Its site
 * is the choice's instruction, or the layout's length plus the input's variable. */
struct draw {
    int64_t value;
    uint32_t site;
    uint32_t instruction, steps, changes; /* how far the run had come */
};

/* The draws of a run. The first one stands for its start, and has no value. */
typedef ARRAY(struct draw) tape;

struct cell {
    int64_t value;
    int64_t gap; /* of the comparison whose truth this is, or 0 */
    struct sources sources;
    uint32_t entry;   /* while an input is not drawn, where it comes from; otherwise 0 */
    uint32_t written; /* how many draws there were then */
};

struct change {
    struct cell before;
    int32_t slot;
};

enum run_state {
    RUN_GOING,
    RUN_FAILED, /* the probe at `instruction` */
    RUN_OVER,   /* in any other way, or it can refute nothing any more */
    RUN_OUT_OF_MEMORY,
};

struct execution {
    em_context *context;
    const em_graph *graph;
    const struct layout *layout;
    struct script *script;
    uint32_t most_draws;

    enum run_state state;
    uint32_t instruction, steps;
    struct cell *cells; /* by slot */
    tape draws;
    ARRAY(struct change) changes; /* a slot's first after each draw, to be undone */
    struct misses misses;         /* since the run was last rewound */
    uint32_t last_tested;         /* the latest source of the last comparison that had one */
};

/* Call execution_free either way. */
bool execution_create(struct execution *run, em_context *context, const em_graph *graph,
                      const struct layout *layout, struct script *script);
void execution_free(struct execution *run);

/* Goes back to just before a draw. */
void execution_rewind(struct execution *run, uint32_t draw);

/* Goes on for so many rounds of loops. The run is over once it is past the instruction `horizon`.
 */
void execution_resume(struct execution *run, uint32_t rounds, uint32_t horizon);

/* A draw as the source text sees it. The test of a `rand` is drawn as 0 or 1, for its two ways. */
int64_t execution_source_value(const struct execution *run, const struct draw *draw);

/* Whether a run that passes an operation can refute nothing. */
static inline bool operation_is_inexact(const struct operation *operation) {
    return !operation_only_narrows(operation) &&
           (operation->op == OP_TABLE || operation->op == OP_APPROXIMATE);
}

#endif

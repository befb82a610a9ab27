/* A program's syntax, linked up for the commands that walk it: run, step and format. They do not
 * use the graph's code, so they are a second opinion on how it was lowered. */
#ifndef TOOLS_PROGRAM_PROGRAM_H
#define TOOLS_PROGRAM_PROGRAM_H

#include "core/syntax.h"

/* Statements are numbered in the order of their nodes; `statements.count` is the exit. */
struct program {
    em_context *context;
    em_source *source;
    em_graph *graph;
    struct syntax syntax;
    int32_t variable_count;
    uint32_t depth;             /* enough room for the operands of any statement */
    ARRAY(uint32_t) statements; /* the STATEMENT node of each */
    /* For each node, the one that belongs to it:
     *   AND_THEN, OR_ELSE   its AND or OR       IF                its ELSE, or else its END
     *   ELSE, WHILE         its END             BREAK, CONTINUE   its WHILE
     *   GOTO                its LABEL */
    uint32_t *partners;
    /* For a STATEMENT, LABEL, ELSE or END, and for the end of the nodes: the statement that runs
     * when control gets there. */
    uint32_t *arrivals;
};

/* A failure is in the context. Call program_free either way. The source is borrowed. */
bool program_read(struct program *program, em_context *context, em_source *source);
void program_free(struct program *program);

static inline const struct syntax_node *program_node(const struct program *program, uint32_t node) {
    return &program->syntax.nodes.at[node];
}

static inline bool is_expression(enum syntax_kind kind) {
    return kind < SYNTAX_STATEMENT;
}

/* Whether a node is a `/` or `%` whose divisor is anything but a literal other than 0. */
bool program_is_division_check(const struct program *program, uint32_t node);

/* The statement that runs after a statement's last node, after one of its GOTOs, or after an IF or
 * WHILE whose condition `holds` or not. */
uint32_t program_next(const struct program *program, uint32_t node, bool holds);

/* The domain of a spec, which can be "auto". Null is a failure, which is in the context. */
em_domain *program_domain(const struct program *program, const char *spec);

#endif

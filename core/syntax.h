/* A program as it was understood, for the tools that need more than its graph. Analysis never
 * makes one.
 *
 * It is one array of nodes in core forms only, with expressions in postfix order:
 *
 *   statement := STATEMENT body
 *   body      := SKIP | BREAK | CONTINUE | HALT | LABEL | GOTO+ | PRINT_STATE
 *              | e ASSIGN | b ASSUME | b ASSERT | (e PRINT | PRINT_TEXT)* PRINT_LINE
 *              | b IF statement* [ELSE statement*] END
 *              | b WHILE statement* END
 *   e         := NUMBER | VARIABLE | RAND | e NEGATE | e e ARITHMETIC | b VALUE
 *   b         := TRUTH | e e COMPARE | b NOT | b AND_THEN b AND | b OR_ELSE b OR
 *
 * A `for` is its first statement and a WHILE; a `continue` in it is a GOTO to a LABEL with a fresh
 * name. An integer used as a condition is compared with 0, and `brandom` is `rand > 0`. A
 * declaration without a value assigns a RAND or a NUMBER that has the same position as its
 * ASSIGN. */
#ifndef CORE_SYNTAX_H
#define CORE_SYNTAX_H

#include "core/memory.h"

enum syntax_kind {
    SYNTAX_NUMBER,     /* value: the literal, with its minus sign */
    SYNTAX_VARIABLE,   /* value: the graph's variable */
    SYNTAX_RAND,       /* value: -1 for `-oo`, 1 for `+oo`, or else 0 */
    SYNTAX_NEGATE,     /* never of a NUMBER whose negation fits */
    SYNTAX_ARITHMETIC, /* value: an em_operator; rand(lo, hi) is EM_RANGE */
    SYNTAX_VALUE,      /* 1 or 0, by a condition */
    SYNTAX_TRUTH,      /* value: 0 or 1 */
    SYNTAX_COMPARE,    /* value: an em_comparison */
    SYNTAX_NOT,
    SYNTAX_AND_THEN,
    SYNTAX_AND,
    SYNTAX_OR_ELSE,
    SYNTAX_OR,
    SYNTAX_STATEMENT, /* value: the graph's point */
    SYNTAX_SKIP,
    SYNTAX_BREAK,
    SYNTAX_CONTINUE,
    SYNTAX_HALT,
    SYNTAX_LABEL,  /* value: the label */
    SYNTAX_GOTO,   /* value: one of the labels to choose from */
    SYNTAX_ASSIGN, /* value: the graph's variable */
    SYNTAX_ASSUME,
    SYNTAX_ASSERT,
    SYNTAX_PRINT,
    SYNTAX_PRINT_TEXT, /* value: the size of the string at `position`, with its quotes */
    SYNTAX_PRINT_LINE,
    SYNTAX_PRINT_STATE,
    SYNTAX_IF,
    SYNTAX_ELSE,
    SYNTAX_WHILE,
    SYNTAX_END,
};

struct syntax_node {
    enum syntax_kind kind;
    uint32_t position; /* for a division or an ASSERT, the same as its check's */
    int64_t value;
};

struct syntax {
    ARRAY(struct syntax_node) nodes;
    ARRAY(uint32_t) labels; /* where each label's name starts in `names` */
    ARRAY(char) names;
};

/* em_graph_read, which also fills in `syntax`. On failure there is nothing to free. */
em_status syntax_read(em_context *context, const em_source *source, em_graph **graph,
                      struct syntax *syntax);
void syntax_free(em_context *context, struct syntax *syntax);

#endif

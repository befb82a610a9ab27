/* A program as a textbook has it: a tree of nodes, each allocated by itself.
 *
 * It covers structured programs as `etamu generate` writes them, and is walked by recursion. */
#ifndef BENCH_TREE_H
#define BENCH_TREE_H

#include "core/syntax.h"

enum { NO_CHECK = -1, TREE_MOST_DEPTH = 5000 };

/*   kind                            left        right       otherwise
 *   ARITHMETIC, COMPARE, AND, OR    operand     operand
 *   NEGATE, NOT, ASSIGN, ASSERT     operand
 *   IF                              condition   then        else
 *   WHILE                           condition   body */
struct term {
    enum syntax_kind kind;
    int32_t check; /* of an ASSERT or a division, or NO_CHECK */
    int64_t value; /* as in core/syntax.h; for a WHILE, its number */
    struct term *left, *right, *otherwise;
    struct term *next; /* the statement after this one */
};

struct tree {
    struct term *first;
    int32_t variables, checks, loops; /* variables are numbered as in the graph */
    ARRAY(struct term *) terms;
    em_context *context;
};

/* A failure is in the context: a jump is one, and so is a tree too deep to walk. Call tree_free
 * either way. */
bool tree_read(struct tree *tree, em_context *context, const em_source *source);
void tree_free(struct tree *tree);

#endif

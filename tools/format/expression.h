/* Expressions and conditions in the core syntax, with no more parentheses than they need. */
#ifndef TOOLS_FORMAT_EXPRESSION_H
#define TOOLS_FORMAT_EXPRESSION_H

#include "tools/program/program.h"

#include <stdio.h>

/* An expression that is partly written. */
struct open_expression {
    uint32_t node;
    uint8_t operands_done;
    bool is_enclosed;
};

struct expression_writer {
    const struct program *program;
    FILE *out;
    uint32_t *firsts; /* for each node of an expression, the first node of its operands */
    struct open_expression *open;
};

/* Takes all the memory that writing needs. Call expression_writer_free either way. */
bool expression_writer_create(struct expression_writer *writer, const struct program *program,
                              FILE *out);
void expression_writer_free(struct expression_writer *writer);

/* Writes the expression whose last node is `root`. */
void expression_write(const struct expression_writer *writer, uint32_t root);

#endif

/* Expressions and conditions, read with the code that evaluates them. */
#ifndef CORE_READER_PARSER_EXPRESSION_H
#define CORE_READER_PARSER_EXPRESSION_H

#include "core/reader/parser/parser.h"

void start_expressions(struct parser *parser);

struct operand read_integer(struct parser *parser);
/* The rest of an integer expression whose first operand has been read. */
struct operand read_integer_after(struct parser *parser, struct operand first);
/* It becomes the emitter's condition. */
void read_condition(struct parser *parser);
/* Reads a condition and goes on where it holds. Returns the jumps for where it does not. */
struct jumps read_branch(struct parser *parser);

/* The right side of an assignment, which can also be a condition, and then the assignment. */
struct operand read_assigned(struct parser *parser);
void assign(struct parser *parser, struct token name, struct operand value);

/* Passes over the `1` or `^1` that textbooks put after `]`. */
void skip_textbook_label(struct parser *parser);

#endif

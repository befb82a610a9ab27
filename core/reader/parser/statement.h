/* The loop over statements, and the statements that hold no others. */
#ifndef CORE_READER_PARSER_STATEMENT_H
#define CORE_READER_PARSER_STATEMENT_H

#include "core/reader/parser/parser.h"

/* Up to the end of the text. */
void read_statements(struct parser *parser);
/* A statement that starts with its variable, or with `++` or `--`. */
void read_assignment(struct parser *parser);

#endif

/* Declarations, and what surrounds `main` in a program written as C. */
#ifndef CORE_READER_PARSER_DECLARATION_H
#define CORE_READER_PARSER_DECLARATION_H

#include "core/reader/parser/parser.h"

/* For a word that is not assigned. */
bool sees_declaration(struct parser *parser);
/* Returns false if it ended with a body, or opened that of `main`, and so needs no `;`. */
bool read_declaration(struct parser *parser);
/* A declaration that can only be of variables. */
void read_variables(struct parser *parser);
void finish_declarations(struct parser *parser);

/* Passes over a bracket and all that it holds. Returns whether any of that could be a check. */
bool skip_group(struct parser *parser);

#endif

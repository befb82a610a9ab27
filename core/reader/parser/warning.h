/* Text that the parser can read, but that its author may have meant otherwise. */
#ifndef CORE_READER_PARSER_WARNING_H
#define CORE_READER_PARSER_WARNING_H

#include "core/reader/parser/parser.h"

/* For an operator of a C program, which comes next. It complains of the worst. */
void check_c_meaning(struct parser *parser);
/* For a `~`, which comes next, and which ML's `~1` could be taken for. */
void warn_if_tilde_negates(struct parser *parser);
/* For a `{` that starts a statement, and could be one of Hoare's. */
void warn_if_assertion_was_meant(struct parser *parser);
/* For an integer that was just read, and is used as a condition. */
void warn_if_hash_follows(struct parser *parser);
/* For the statement that follows a bare body. */
bool warn_if_indented(struct parser *parser, uint32_t keyword);
/* For a literal. Whether the text is C may not be known yet. */
void note_magnitude(struct parser *parser, uint64_t magnitude, bool is_negative, uint32_t position);

/* Adds those that need the whole text, and the lexer's, and sorts them all by position. */
void finish_warnings(struct parser *parser);

#endif

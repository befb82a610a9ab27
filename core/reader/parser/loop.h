/* `while` and both kinds of `for`. */
#ifndef CORE_READER_PARSER_LOOP_H
#define CORE_READER_PARSER_LOOP_H

#include "core/reader/parser/parser.h"

void open_while(struct parser *parser);
void open_for(struct parser *parser);
/* break | continue */
void read_break(struct parser *parser);
/* At the end of the innermost loop's body. */
void close_loop(struct parser *parser);

#endif

/* The WHILE reader: from text to flat code in one pass, with no tree between.
 *
 *   stage      turns                          and shows the next
 *   lexer/     text into tokens               feed.h: batches of them
 *   cursor.h   batches into one stream        peek, take, accept
 *   parser/    tokens into calls of           parser.h: parser_read
 *   emitter/   those into instructions        values.h, flow.h
 *   shapes/    known phrases into the same instructions, without the parser
 *
 * With a second thread, speculator.h has all these work on the text ahead as well. reading.h has
 * what they all share, and text.h the questions about characters. */
#ifndef CORE_READER_READ_H
#define CORE_READER_READ_H

#include "core/syntax.h"

struct read_options {
    struct syntax *syntax; /* to fill in, or null; it comes only without the cache */
    bool uses_cache;
    bool always_speculates; /* for tests: on any text, and with no second thread */
    uint64_t parsed;        /* out: how many phrases the cache left to the parser */
    uint64_t spliced;       /* out: how many statements came from excerpts */
};

/* What em_graph_read and syntax_read both are. */
em_status read_graph(em_context *context, const em_source *source, em_graph **graph,
                     struct read_options *options);

#endif

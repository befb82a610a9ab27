/* What the lexer shows the parser: batches of tokens, made on this thread or on a second one. */
#ifndef CORE_READER_LEXER_FEED_H
#define CORE_READER_LEXER_FEED_H

#include "core/graph.h"
#include "core/reader/text.h"
#include "core/reader/token.h"

/* A batch has at least HEADROOM tokens, with TOKEN_EOF repeated at the end of the text. They start
 * at the index HEADROOM, which leaves room for those that the parser has left over. */
enum { HEADROOM = 32 };

struct batch {
    struct tokens tokens;
    uint32_t end;         /* an index */
    uint32_t at, symbols; /* how far the text has been read, and how many symbols it has had */
};

struct feed;

/* Null if memory runs out, as for feed_next. A larger literal is a TOKEN_LONG_NUMBER. */
struct feed *feed_create(em_context *context, struct text text, uint64_t largest_literal);
void feed_destroy(struct feed *feed);

/* The next batch, which is the caller's until it calls again. */
const struct batch *feed_next(struct feed *feed);

/* These are for after the last batch. */
struct text feed_spelling(const struct feed *feed, uint32_t symbol);
bool feed_has_word(const struct feed *feed, struct text word);
const struct warning *feed_warnings(const struct feed *feed, uint32_t *count);

#endif

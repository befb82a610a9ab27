/* The parser's supply of tokens: from the lexer directly, or from a lexer on a second thread. */
#ifndef CORE_READER_FEED_H
#define CORE_READER_FEED_H

#include "core/reader/lexer.h"

/* A load has at least HEADROOM tokens, with TOKEN_EOF repeated at the end of the text, and as much
 * room before them for the parser to put those that it has left over. */
enum { HEADROOM = 8 };

struct load {
    struct token *end;    /* null if memory ran out */
    uint32_t at, symbols; /* how far the text has been read, and how many symbols it has had */
    struct token tokens[HEADROOM + 2 * BATCH_TOKENS];
};

struct feed {
    em_context *context;
    struct relay *relay; /* null without a second thread */
    struct token history[2];
    struct lexer lexer; /* with `history`, it belongs to the second thread while that runs */
    struct load own_load;
};

bool feed_start(struct feed *feed, em_context *context, const char *text, uint32_t size);
void feed_free(struct feed *feed);

/* The next load, which is the caller's until it calls again. */
struct load *feed_next(struct feed *feed);

#endif

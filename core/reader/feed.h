/* The parser's supply of tokens: from the lexer directly, or from a lexer on a second thread. */
#ifndef CORE_READER_FEED_H
#define CORE_READER_FEED_H

#include "core/reader/lexer.h"

enum { LOAD_TOKENS = 2 * BATCH_TOKENS };

struct relay;

struct feed {
    em_context *context;
    uint32_t at, symbols; /* how far the tokens so far reach, and how many symbols they use */
    struct relay *relay;  /* null without a second thread */
    struct lexer lexer;   /* while there is one, it is that thread's */
};

bool feed_start(struct feed *feed, em_context *context, const char *text, uint32_t size);

/* As lexer_batch, with up to LOAD_TOKENS tokens. */
struct token *feed_next(struct feed *feed, struct token *out);

/* Ends the second thread, if there is one. */
void feed_stop(struct feed *feed);

#endif

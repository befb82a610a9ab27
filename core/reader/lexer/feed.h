/* What the lexer shows the parser: batches of tokens, made on this thread or on a second one. */
#ifndef CORE_READER_LEXER_FEED_H
#define CORE_READER_LEXER_FEED_H

#include "core/graph.h"
#include "core/reader/text.h"
#include "core/reader/token.h"

/* A batch has at least HEADROOM tokens, with TOKEN_EOF repeated at the end of the text. They start
 * at the index HEADROOM, which leaves room for those that the parser has left over. */
enum { HEADROOM = 32, LONGEST_BATCH = HEADROOM + 2 * SPLIT_BYTES };

/* No more batches than this are made and not yet done with. */
enum { FEED_BATCHES = 16 };

struct batch {
    struct tokens tokens;
    uint32_t end;         /* an index */
    uint32_t at, symbols; /* how far the text has been read, and how many symbols it has had */
    uint32_t number;
    /* From the helper: the index at which it has read an excerpt, or 0. */
    uint32_t mark;
    const struct excerpt *excerpt;
};

/* It is shown each batch as soon as that is made, on the same thread. It has time if the parser has
 * many batches yet to read. */
struct feed_helper {
    void (*help)(void *user, struct batch *batch, bool has_time);
    void *user;
    bool always_has_time; /* even with no second thread, for tests */
};

struct feed;

bool feed_wants_thread(const em_context *context, struct text text);

/* Null if memory runs out, as for feed_next. A larger literal is a TOKEN_LONG_NUMBER. The helper
 * can be all zeros. */
struct feed *feed_create(em_context *context, struct text text, uint64_t largest_literal,
                         struct feed_helper helper);
void feed_destroy(struct feed *feed);
void feed_dismiss_helper(struct feed *feed);

/* The next batch, which is the caller's until it calls again. */
const struct batch *feed_next(struct feed *feed);

/* These are for after the last batch. */
struct text feed_spelling(const struct feed *feed, uint32_t symbol);
bool feed_has_word(const struct feed *feed, struct text word);
const struct warning *feed_warnings(const struct feed *feed, uint32_t *count);

#endif

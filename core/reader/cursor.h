/* The parser's place among the tokens. */
#ifndef CORE_READER_CURSOR_H
#define CORE_READER_CURSOR_H

#include "core/reader/lexer/feed.h"
#include "core/reader/reading.h"

/* So many tokens after the next one, and before it, can always be seen. */
enum { LOOK_AHEAD = 16, LOOK_BEHIND = 2 };

struct cursor {
    struct tokens window;
    uint32_t next, limit;      /* indices; at `limit` it is time for more tokens */
    uint32_t passed;           /* plus `next`, how many tokens have been taken */
    ARRAY(em_index) variables; /* by symbol: the plain integer variable it names, or EM_NONE */
    struct reading *reading;
    struct feed *feed; /* null if it is only shown excerpts */
    /* The index at which an excerpt starts, or with no feed, ends; or 0. Their numberings build on
     * one another, so after one that is not taken, none can be. */
    uint32_t mark;
    const struct excerpt *excerpt;
    bool declines_excerpts;
    uint32_t *own_window;                /* made when the tokens that are put back do not fit */
    uint32_t next_report, next_forecast; /* offsets */
};

/* A cursor comes zeroed but for its reading. It goes through the whole text, or else is shown a
 * part of a batch at a time. */
void cursor_start(struct cursor *cursor, struct feed_helper helper);
void cursor_show(struct cursor *cursor, const struct batch *batch, uint32_t first, uint32_t end);
void cursor_free(struct cursor *cursor);
void cursor_refill(struct cursor *cursor);

/* A cursor that is only shown excerpts gives up here, as it does past the end of one. */
void decline_excerpts(struct cursor *cursor);

/* Puts tokens back in front of the next one. */
void put_back(struct cursor *cursor, const struct token *tokens, uint32_t count);

/* Whether a line break comes before a token. */
bool starts_line(struct cursor *cursor, int distance);

/* The next token is at the distance 0. */
INLINE struct token peek(const struct cursor *cursor, int distance) {
    return tokens_get(&cursor->window, cursor->next + (size_t)distance);
}

/* The position of the next token. */
INLINE uint32_t here(const struct cursor *cursor) {
    return peek(cursor, 0).offset;
}

INLINE bool sees(const struct cursor *cursor, enum token_kind kind) {
    return peek(cursor, 0).kind == kind;
}

/* To no further than LOOK_AHEAD tokens past the limit. */
INLINE void skip(struct cursor *cursor, uint32_t tokens) {
    if (UNLIKELY((cursor->next += tokens) >= cursor->limit))
        cursor_refill(cursor);
}

INLINE struct token take(struct cursor *cursor) {
    struct token token = peek(cursor, 0);
    skip(cursor, 1);
    return token;
}

INLINE bool accept(struct cursor *cursor, enum token_kind kind) {
    if (!sees(cursor, kind))
        return false;
    skip(cursor, 1);
    return true;
}

#endif

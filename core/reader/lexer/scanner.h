/* The scanner, which defines the tokens: one at a time, one character after another. */
#ifndef CORE_READER_LEXER_SCANNER_H
#define CORE_READER_LEXER_SCANNER_H

#include "core/graph.h"
#include "core/reader/lexer/lexicon.h"

struct scanner {
    struct text whole;
    struct text text; /* as far as it is read: less than the whole in a directive or annotation */
    uint32_t at;
    uint32_t past_annotation; /* where to go on after the one that is open; otherwise 0 */
    bool is_in_directive;
    uint64_t largest_literal;
    struct token last, before_last;
    enum { DIALECT_UNKNOWN, DIALECT_WHILE, DIALECT_C } dialect;
    struct lexicon lexicon;
    ARRAY(struct warning) warnings;
    bool has_failed; /* for lack of memory */
};

/* Passes over one token, or over a blank or a comment, which gives TOKEN_NOTHING. At the end of
 * `text` it gives TOKEN_EOF. */
struct token scanner_next(struct scanner *scanner);

/* Whether a `#` can start a directive, and a `\` join lines: in a text that has `main(`, an
 * `#include`, an `#endif` or a line marker. */
bool scanner_reads_c(struct scanner *scanner);

void scanner_warn(struct scanner *scanner, uint32_t position, const char *message);

/* Notes a token as the last, which decides what a `%` after it means. */
static inline void scanner_remember(struct scanner *scanner, struct token token) {
    scanner->before_last = scanner->last;
    scanner->last = token;
}

#endif

/* The tokens of terms and types. */
#ifndef TOOLS_GRADUAL_TOKENS_H
#define TOOLS_GRADUAL_TOKENS_H

#include "core/source.h"

enum word {
    WORD_END,
    WORD_NAME,
    WORD_OTHER, /* a character that starts no token */
    WORD_TRUTH,
    WORD_IF,
    WORD_THEN,
    WORD_ELSE,
    WORD_LAMBDA,
    WORD_DOT,
    WORD_COLON,
    WORD_ASCRIBE,
    WORD_ARROW,
    WORD_UNKNOWN,
    WORD_OPEN,
    WORD_CLOSE,
};

struct term_token {
    enum word word;
    uint32_t position, size;
};

/* The first token from `offset` on. WORD_END stands at `offset`, before any last blanks. */
struct term_token term_token_at(const em_source *source, uint32_t offset);

bool term_token_is(const em_source *source, struct term_token token, const char *text);

#endif

/* Macros, as C has them, but for `#`, `##`, `...` and strings. */
#ifndef CORE_READER_LEXER_MACROS_H
#define CORE_READER_LEXER_MACROS_H

#include "core/reader/lexer/scanner.h"

enum macro_state {
    MACRO_UNKNOWN, /* a header or the command line could have defined it */
    MACRO_UNDEFINED,
    MACRO_BUILT_IN, /* `assume` or `assert`, defined as what it means anyway */
    MACRO_OBJECT,
    MACRO_FUNCTION,
    MACRO_UNSUPPORTED, /* which is an error only if it is used */
};

struct macro {
    enum macro_state state;
    uint32_t first, parameters, size; /* in `definitions`: the parameters, then the body */
};

/* A token, and the expansion that made it: 0 for one from the text. */
struct traced_token {
    struct token token;
    uint32_t origin;
};

/* A macro is not expanded in what comes from itself. */
struct expansion {
    uint32_t symbol, origin, depth;
};

struct macros {
    struct scanner *scanner;
    ARRAY(struct macro) by_symbol; /* as far as there are any */
    ARRAY(struct token) definitions;
    ARRAY(struct traced_token) waiting; /* the last comes next */
    ARRAY(struct traced_token) arguments;
    ARRAY(uint32_t) argument_starts;
    ARRAY(struct expansion) expansions;
    uint64_t work; /* tokens made so far */
    bool has_any;  /* that are expanded */
};

void macros_free(struct macros *macros);

/* Reads the rest of a `#define`, up to the scanner's TOKEN_EOF. */
void macros_define(struct macros *macros, struct token name);
void macros_undefine(struct macros *macros, struct token name);

/* The next token with all macros expanded, or TOKEN_NOTHING. What a macro's body gives has the
 * offset of the macro's use. */
struct token macros_next(struct macros *macros);

static inline enum macro_state macros_state(const struct macros *macros, struct token word) {
    return word.value < macros->by_symbol.count && token_is_word(word)
               ? macros->by_symbol.at[word.value].state
               : MACRO_UNKNOWN;
}

#endif

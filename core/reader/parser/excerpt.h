/* An excerpt: whole statements that a second parser has read ahead (core/reader/speculator.h).
 *
 * It runs from one `while` up to another in the same body. Each of those begins a block, so the
 * code between them does not depend on the code around it. It holds no token that declares, jumps
 * or depends on what a name has meant before. So all that is left to do is to check that its names
 * are plain variables, and to renumber its variables, operations and blocks. */
#ifndef CORE_READER_PARSER_EXCERPT_H
#define CORE_READER_PARSER_EXCERPT_H

#include "core/reader/parser/names.h"

struct excerpt {
    uint32_t tokens;
    bool is_c;            /* as the second parser took the text to be */
    uint32_t logic_count; /* how many `&&` and `||` it has */
    uint32_t scratch_slots;
    /* These count from 0. Its jumps to the next `while` go to the block after its last. */
    ARRAY(struct instruction) code;
    ARRAY(struct fragment) fragments;
    ARRAY(struct point) points;
    ARRAY(struct check) checks;
    ARRAY(struct probe) probes;
    /* Those that no earlier excerpt has. Their numbers go on from one excerpt to the next. */
    ARRAY(struct operation) new_operations;
    ARRAY(struct variable) new_variables;
};

/* No excerpt has more tokens, and so none nests deeper or has more temporaries. */
enum { LONGEST_EXCERPT = LONGEST_BATCH };

static inline bool excerpt_can_hold(enum token_kind kind) {
    struct token token = {.kind = kind};
    return token_is_among(token, TOKEN_ZERO, TOKEN_INCREMENT) ||
           token_is_among(token, TOKEN_CLOSE_BRACE, TOKEN_SEMICOLON) ||
           token_is_among(token, TOKEN_IF, TOKEN_DO) || kind == TOKEN_SKIP;
}

/* At the cursor's mark: takes its excerpt in place of the tokens, or else declines all excerpts.
 * Either way the next statement is a `while`. */
void splice_excerpt(struct parser *parser);

#endif

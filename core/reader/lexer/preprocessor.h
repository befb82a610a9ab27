/* As much of C's preprocessor as needs no other file. What would need one is a fault. */
#ifndef CORE_READER_LEXER_PREPROCESSOR_H
#define CORE_READER_LEXER_PREPROCESSOR_H

#include "core/reader/lexer/macros.h"

/* An `#if` that is open. */
struct conditional {
    uint32_t offset;
    bool was_taken, has_else;
};

struct preprocessor {
    struct scanner scanner;
    struct macros macros;
    ARRAY(struct conditional) conditionals;
};

bool preprocessor_start(struct preprocessor *preprocessor, em_context *context, struct text text,
                        uint64_t largest_literal);
void preprocessor_free(struct preprocessor *preprocessor);

/* As scanner_next, with directives followed and macros expanded. */
struct token preprocessor_next(struct preprocessor *preprocessor);

/* Whether the next token depends on nothing but the text from scanner.at on, and the last two. */
static inline bool preprocessor_is_at_rest(const struct preprocessor *preprocessor) {
    return !preprocessor->macros.waiting.count && !preprocessor->scanner.past_annotation;
}

#endif

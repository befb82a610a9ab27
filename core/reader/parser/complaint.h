/* The parser's errors. */
#ifndef CORE_READER_PARSER_COMPLAINT_H
#define CORE_READER_PARSER_COMPLAINT_H

#include "core/reader/parser/parser.h"

/* About the next token. Names the feature instead if the token starts one that the language
 * lacks. */
_Noreturn void complain_expected(struct parser *parser, const char *expected);
/* About a name, just read, that starts a statement. */
_Noreturn void complain_not_assigned(struct parser *parser);
_Noreturn void complain_unclosed(struct parser *parser, uint32_t opener, const char *closer);
_Noreturn void complain_too_deep(struct parser *parser);
/* Where a statement should have ended. */
void complain_if_remainder_was_comment(struct parser *parser);

/* Complains if a word is one such as `switch` or `unsigned`. */
void refuse_foreign_word(struct parser *parser, struct token word);
/* Complains if the next token makes a call or an element of the name before it. */
void refuse_suffix(struct parser *parser);

static inline struct token expect(struct parser *parser, enum token_kind kind, const char *what) {
    if (!sees(&parser->in, kind))
        complain_expected(parser, what);
    return take(&parser->in);
}

static inline struct token expect_name(struct parser *parser, const char *what) {
    if (!token_can_be_name(peek(&parser->in, 0)))
        complain_expected(parser, what);
    return take(&parser->in);
}

#endif

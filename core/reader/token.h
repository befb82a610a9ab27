/* Tokens. Every spelling of one meaning has one kind, and lexer/spellings.c lists them.
 *
 * The kinds of a phrase's tokens are its shape, so two tokens of one kind must be parsed alike: `+`
 * and `-` are two kinds, and so are 0 and the other numbers. */
#ifndef CORE_READER_TOKEN_H
#define CORE_READER_TOKEN_H

#include "simd/dictionary.h"

#include <stdbool.h>

/* The two high bits of a kind say where a shape ends (shapes/cache.h). */
enum { ENDS_ASSIGNMENT = 0x40, ENDS_EXPRESSION = 0x80 };

enum token_kind {
    TOKEN_NOTHING, /* a blank or a comment, which the parser never sees */
    TOKEN_ZERO,
    TOKEN_NUMBER, /* value: itself */
    TOKEN_NAME,   /* value: the symbol, as for every word */
    TOKEN_CLOSE_PAREN,
    TOKEN_CLOSE_BRACKET,
    TOKEN_QUESTION,
    TOKEN_OPEN_PAREN,
    TOKEN_OPEN_BRACKET,
    TOKEN_COMMA,
    TOKEN_PLUS, /* value: an em_operator, as for the next four */
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_SLASH,
    TOKEN_PERCENT,
    TOKEN_LT, /* value: an em_comparison, as for the next five and TOKEN_EQUALS */
    TOKEN_EQ,
    TOKEN_LE,
    TOKEN_GT,
    TOKEN_NE,
    TOKEN_GE,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_AMPERSAND,
    TOKEN_BAR,
    TOKEN_BANG,
    TOKEN_TILDE,
    TOKEN_NOT,
    /* Words. */
    TOKEN_WORD_MOD,
    TOKEN_WORD_AND,
    TOKEN_WORD_OR,
    TOKEN_WORD_NOT,
    TOKEN_RAND,   /* which can have bounds */
    TOKEN_NONDET, /* which cannot */
    TOKEN_INPUT,
    TOKEN_BRANDOM,
    TOKEN_TRUE,
    TOKEN_FALSE,

    TOKEN_EQUALS = ENDS_ASSIGNMENT, /* `=`, which assigns or compares */

    TOKEN_BECOMES = ENDS_EXPRESSION,
    TOKEN_PLUS_EQUALS, /* value: an em_operator, as for the next six */
    TOKEN_MINUS_EQUALS,
    TOKEN_TIMES_EQUALS,
    TOKEN_SLASH_EQUALS,
    TOKEN_PERCENT_EQUALS,
    TOKEN_INCREMENT,
    TOKEN_DECREMENT,
    TOKEN_LONG_NUMBER, /* value: the offset of its digits */
    TOKEN_STRING,      /* value: its size, with the quotes */
    TOKEN_FAULT,       /* value: an enum fault */
    TOKEN_EOF,
    TOKEN_CLOSE_BRACE,
    TOKEN_OPEN_BRACE,
    TOKEN_SEMICOLON,
    TOKEN_COLON,
    TOKEN_DOT,
    TOKEN_CARET,
    TOKEN_OPEN_ANNOTATION, /* these two enclose the tokens of a comment such as `//@ assert b;` */
    TOKEN_CLOSE_ANNOTATION,
    /* Words. */
    TOKEN_TO,
    TOKEN_PRINT,
    TOKEN_RETURN,
    TOKEN_IF,
    TOKEN_WHILE,
    TOKEN_ASSERT,
    TOKEN_ASSUME,
    TOKEN_THEN,
    TOKEN_ELSE,
    TOKEN_DO,
    TOKEN_FOR,
    TOKEN_BEGIN,
    TOKEN_END,
    TOKEN_END_IF,
    TOKEN_END_LOOP,
    TOKEN_SKIP,
    TOKEN_BREAK,
    TOKEN_CONTINUE,
    TOKEN_HALT,
    TOKEN_GOTO,
    TOKEN_PRINT_ALL,
    TOKEN_INFINITY,
    TOKEN_EXIT,
    TOKEN_ABORT,
    TOKEN_REACH_ERROR,
    TOKEN_SIZEOF,
    TOKEN_INTEGER,
    /* Words that start a declaration. */
    TOKEN_MAIN,
    TOKEN_VAR,
    TOKEN_INT,
    TOKEN_BOOL,
    TOKEN_VOID,
    TOKEN_EXTERN,
    TOKEN_TYPEDEF,
    TOKEN_STATIC,
    TOKEN_QUALIFIER, /* such as `const`, which changes no result */
    TOKEN_ENUM,
    TOKEN_STRUCT,
    TOKEN_FLOAT_TYPE,
    TOKEN_OTHER_TYPE,
    /* Words that start a statement which the language lacks. */
    TOKEN_PROCEDURE,
    TOKEN_OTHER_STATEMENT,
    TOKEN_KINDS
};
_Static_assert((int)TOKEN_FALSE < ENDS_ASSIGNMENT &&
                   TOKEN_KINDS <= ENDS_EXPRESSION + ENDS_ASSIGNMENT,
               "no kind has a high bit by accident");

/* Text that is no token. The parser reports it if it gets that far, so errors come in order. */
enum fault {
    /* These can stand in a declaration that is passed over. */
    FAULT_OCTAL,
    FAULT_NUMBER,
    FAULT_UNSIGNED,
    FAULT_FLOAT,
    FAULT_POINTER,
    FAULT_BITS,
    FAULT_POWER,
    /* These are errors anywhere. */
    FAULT_CHARACTER,
    FAULT_OPEN_COMMENT,
    FAULT_OPEN_STRING,
    FAULT_SPECIFICATION,
    FAULT_CONDITIONAL,
    FAULT_OPEN_CONDITIONAL,
    FAULT_STRAY_CONDITIONAL,
    FAULT_ERROR_DIRECTIVE,
    FAULT_MACRO,
    FAULT_MACRO_ARGUMENTS,
    FAULT_MACRO_GROWTH,
};

struct token {
    uint32_t kind, value;
    uint32_t offset;
};

static inline struct token tokens_get(const struct tokens *tokens, size_t i) {
    return (struct token){tokens->kinds[i], tokens->values[i], tokens->offsets[i]};
}

static inline void tokens_set(const struct tokens *tokens, uint32_t i, struct token token) {
    tokens->kinds[i] = (uint8_t)token.kind;
    tokens->values[i] = token.value;
    tokens->offsets[i] = token.offset;
}

/* The two stretches can overlap. */
static inline void tokens_move(const struct tokens *to, uint32_t to_index,
                               const struct tokens *from, uint32_t from_index, uint32_t count) {
    __builtin_memmove(to->kinds + to_index, from->kinds + from_index, count);
    __builtin_memmove(to->values + to_index, from->values + from_index, count * sizeof(uint32_t));
    __builtin_memmove(to->offsets + to_index, from->offsets + from_index, count * sizeof(uint32_t));
}

static inline bool token_is_among(struct token token, enum token_kind first, enum token_kind last) {
    return token.kind - first <= (uint32_t)(last - first);
}

static inline bool token_is_word(struct token token) {
    return token.kind == TOKEN_NAME || token.kind >= TOKEN_TO ||
           token_is_among(token, TOKEN_WORD_MOD, TOKEN_FALSE);
}

/* The core's keywords are the first symbols. Any other word can name a variable or a label. */
enum { RESERVED_SYMBOLS = 15 };

static inline bool token_can_be_name(struct token token) {
    return token_is_word(token) && token.value >= RESERVED_SYMBOLS;
}

static inline bool token_is_number(struct token token) {
    return token_is_among(token, TOKEN_ZERO, TOKEN_NUMBER) || token.kind == TOKEN_LONG_NUMBER;
}

/* Any sign that can follow the target of an assignment. */
static inline bool token_is_assigning(struct token token) {
    return token_is_among(token, TOKEN_EQUALS, TOKEN_DECREMENT);
}

/* `+=` and its kin. */
static inline bool token_is_update(struct token token) {
    return token_is_among(token, TOKEN_PLUS_EQUALS, TOKEN_PERCENT_EQUALS);
}

/* `++` or `--`. */
static inline bool token_is_increment(struct token token) {
    return token_is_among(token, TOKEN_INCREMENT, TOKEN_DECREMENT);
}

static inline bool token_precedes_operand(struct token token) {
    return token_is_among(token, TOKEN_OPEN_PAREN, TOKEN_WORD_NOT) || token_is_assigning(token) ||
           token_is_among(token, TOKEN_TO, TOKEN_ASSUME);
}

#endif

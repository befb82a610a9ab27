/* Tokens. Every spelling of one meaning has one kind; core/reader/words.c lists the spellings. */
#ifndef CORE_READER_TOKEN_H
#define CORE_READER_TOKEN_H

#include <stdbool.h>
#include <stdint.h>

enum token_kind {
    TOKEN_NUMBER,      /* value: itself */
    TOKEN_NAME,        /* value: the symbol, as for every word */
    TOKEN_LONG_NUMBER, /* value: how many digits */
    TOKEN_STRING,      /* value: its size, with the quotes */
    TOKEN_FAULT,       /* value: an enum fault */
    TOKEN_EOF,

    TOKEN_CLOSE_PAREN,
    TOKEN_CLOSE_BRACKET,
    TOKEN_CLOSE_BRACE,
    TOKEN_OPEN_BRACE,
    TOKEN_SEMICOLON,
    TOKEN_COLON,
    TOKEN_DOT,
    TOKEN_QUESTION,
    TOKEN_CARET,

    /* From here to TOKEN_ASSUME, an operand can come next. */
    TOKEN_OPEN_PAREN,
    TOKEN_OPEN_BRACKET,
    TOKEN_COMMA,
    TOKEN_BECOMES,
    TOKEN_UPDATE,    /* += and its kin; value: an em_operator, as for the next three */
    TOKEN_INCREMENT, /* ++ and -- */
    TOKEN_SUM,
    TOKEN_PRODUCT,
    TOKEN_COMPARISON, /* value: an em_comparison, as for the next */
    TOKEN_EQUALS,     /* `=`, which also assigns */
    TOKEN_AND,        /* value: whether C reads it as an operation on bits, as for the next */
    TOKEN_OR,
    TOKEN_BANG,
    TOKEN_NOT,
    /* From here on, words. */
    TOKEN_WORD_MOD,
    TOKEN_WORD_AND,
    TOKEN_WORD_OR,
    TOKEN_WORD_NOT,
    TOKEN_TO,
    TOKEN_PRINT,
    TOKEN_RETURN,
    TOKEN_IF,
    TOKEN_WHILE,
    TOKEN_ASSERT,
    TOKEN_ASSUME,

    TOKEN_RAND,
    TOKEN_INPUT,
    TOKEN_BRANDOM,
    TOKEN_TRUE,
    TOKEN_FALSE,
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
    TOKEN_INT,
    TOKEN_VAR,
    TOKEN_VOID,
    TOKEN_MAIN,
    TOKEN_EXTERN,
    TOKEN_TYPEDEF,
    /* Words that start what the language lacks. */
    TOKEN_PROCEDURE,
    TOKEN_FLOAT_TYPE,
    TOKEN_OTHER_TYPE,
    TOKEN_OTHER_STATEMENT,
    TOKEN_KINDS
};

/* Text that is no token. The parser reports it if it gets that far, so errors come in order. */
enum fault {
    FAULT_CHARACTER,
    FAULT_ENCODING,
    FAULT_BINARY,
    FAULT_OPEN_COMMENT,
    FAULT_OPEN_STRING,
    FAULT_SPECIFICATION,
    FAULT_OCTAL,
    FAULT_NUMBER,
    FAULT_FLOAT,
    FAULT_POINTER,
    FAULT_BITS,
    FAULT_POWER,
};

struct token {
    uint32_t kind, value;
    uint32_t offset;
};

static inline bool token_is_word(const struct token *token) {
    return token->kind == TOKEN_NAME || token->kind >= TOKEN_WORD_MOD;
}

static inline bool token_precedes_operand(const struct token *token) {
    return token->kind >= TOKEN_OPEN_PAREN && token->kind <= TOKEN_ASSUME;
}

#endif

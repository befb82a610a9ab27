/* What the program has made of each word. */
#ifndef CORE_READER_PARSER_NAMES_H
#define CORE_READER_PARSER_NAMES_H

#include "core/reader/parser/parser.h"

enum type {
    TYPE_NONE,
    TYPE_INT,
    TYPE_BOOL,      /* what is assigned to it becomes 0 or 1 */
    TYPE_BOOL_ENUM, /* `enum {false, true}`, which starts as 0 or 1 but holds any integer, as in C
                     */
    TYPE_VOID,
    TYPE_FOREIGN, /* any that the language lacks */
};

enum role {
    ROLE_NONE,      /* at most a variable or a label */
    ROLE_TYPE,      /* from a `typedef` */
    ROLE_FUNCTION,  /* without a body; the type is its result's */
    ROLE_PROCEDURE, /* with a body, which was passed over */
    ROLE_FOREIGN,   /* an `extern` variable, an enumerator, or a parameter of a foreign type */
};

struct symbol {
    em_index variable, label;
    uint32_t scope_depth, scope; /* of its last declaration as a variable; depth 0 if it had none */
    uint32_t declaration;        /* the position of the word that a complaint should quote */
    uint8_t role, type;
};

struct variable {
    uint32_t symbol, first_use;
};

/* It moves when a later word is asked for. */
struct symbol *symbol_of(struct parser *parser, struct token word);

/* Makes the variable if it is new, and complains if the word is something else. */
em_index variable_of(struct parser *parser, struct token name);
em_index label_of(struct parser *parser, struct token name);

void set_variable_type(struct parser *parser, struct token name, enum type type);
void set_role(struct parser *parser, struct token name, enum role role, enum type type,
              uint32_t declaration);

/* Gives the graph and the syntax their names, once the lexer is done. */
void finish_names(struct parser *parser);

/* Whether the program has used this token as a variable before. */
static inline bool is_variable(struct parser *parser, struct token token) {
    return token_can_be_name(token) && symbol_of(parser, token)->variable != EM_NONE;
}

static inline enum role role_of(struct parser *parser, struct token token) {
    return token_can_be_name(token) ? symbol_of(parser, token)->role : ROLE_NONE;
}

/* Whether the next token is a word that is assigned or made a label, whatever else it could
 * mean. */
INLINE bool sees_target(struct parser *parser) {
    struct token word = peek(&parser->in, 0), after = peek(&parser->in, 1);
    if (LIKELY(!token_is_assigning(after)) && LIKELY(after.kind != TOKEN_COLON))
        return false;
    return token_is_increment(after) ? is_variable(parser, word) : token_can_be_name(word);
}

#endif

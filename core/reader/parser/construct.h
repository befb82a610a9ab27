/* The statements that hold others. Each opens a frame, and the loop over statements reads on until
 * something closes it. */
#ifndef CORE_READER_PARSER_CONSTRUCT_H
#define CORE_READER_PARSER_CONSTRUCT_H

#include "core/reader/parser/names.h"

enum frame_kind { FRAME_PROGRAM, FRAME_BLOCK, FRAME_MAIN, FRAME_THEN, FRAME_ELSE, FRAME_LOOP };

/* Besides a kind of token, a body can end with its one statement, or with a closing keyword. */
enum { CLOSER_NONE = TOKEN_KINDS, CLOSER_KEYWORD };

struct frame {
    uint8_t kind, closer;
    uint32_t depth;     /* of nesting, to which an `else if` adds nothing */
    uint32_t keyword;   /* the position of its `if` or `while` */
    uint32_t opener;    /* the position of what opened its body; also identifies that scope */
    struct jumps skips; /* to whatever follows the body */
};

void open_program(struct parser *parser);
void open_block(struct parser *parser, enum frame_kind kind);
void open_if(struct parser *parser);

struct frame *push_frame(struct parser *parser, enum frame_kind kind, uint32_t position);
/* After a condition: takes `then` or `do`, which C does without, and opens the body. */
void open_guarded_body(struct parser *parser, enum token_kind word);

/* At a token that can only end something. */
void read_closer(struct parser *parser);
/* A statement has ended, and so have the constructs that have it as their bare body. */
void close_bare_bodies(struct parser *parser);

static inline bool sees_closer(struct parser *parser) {
    struct token next = peek(&parser->in, 0);
    if (token_is_among(next, TOKEN_EOF, TOKEN_CLOSE_BRACE) ||
        token_is_among(next, TOKEN_CLOSE_PAREN, TOKEN_CLOSE_BRACKET))
        return true;
    return (next.kind == TOKEN_ELSE || token_is_among(next, TOKEN_END, TOKEN_END_LOOP)) &&
           !sees_target(parser);
}

#endif

/* The parser: the one place that knows the grammar. It takes tokens from the cursor and calls the
 * emitter. What is open waits on its own stacks, never on C's. */
#ifndef CORE_READER_PARSER_PARSER_H
#define CORE_READER_PARSER_PARSER_H

#include "core/reader/emitter/emitter.h"
#include "core/reader/shapes/cache.h"

enum { MOST_NESTING = 4000000 };

/* The `&&` and `||` of a text are numbered in the order that they are read. */
struct logic_span {
    uint32_t first, end;
};

/* What a pass can find out too late, and the next is told from the start. */
struct hindsight {
    bool closes_by_keyword; /* how `then` and `do` are read */
    bool met_closing_keyword, met_stray_else;
    /* The compound conditions that are operands of arithmetic, in order. No temporary outlives its
     * block, so these must do without jumps. */
    ARRAY(struct logic_span) operands;
    bool knows_operands;
};

struct parser {
    struct cursor in;
    struct emitter out;
    struct cache cache;
    struct hindsight *hindsight;
    bool is_c; /* it has a `main`, so forms that C reads otherwise are suspect */

    /* expression.c */
    ARRAY(struct pending) pendings;
    uint32_t logic_count, first_logic; /* so far; and the first of the condition in hand */
    uint32_t next_span;                /* of the hindsight's operands */
    /* construct.c, loop.c */
    ARRAY(struct frame) frames;
    ARRAY(struct loop) loops;
    ARRAY(struct token) steps;
    ARRAY(uint32_t) last_writes; /* by variable: an instruction, of those before `writes_known` */
    uint32_t writes_known;
    /* names.c */
    ARRAY(struct symbol) symbols;
    ARRAY(struct variable) variables;
    /* excerpt.c: what each slot and operation of the excerpts is here */
    ARRAY(int32_t) excerpt_slots;
    ARRAY(uint32_t) excerpt_operations;
    uint64_t spliced; /* statements */
    /* declaration.c, warning.c */
    uint32_t needs_main; /* 1 + the position of what was passed over as only `main` could use it */
    ARRAY(uint32_t) wide_literals;

    struct reading reading;
};

/* The parser comes zeroed, but for its hindsight and its reading's context, source and text. This
 * makes the reading's graph. */
void parser_start(struct parser *parser, struct syntax *syntax, bool uses_cache);
/* It reads either the whole text, or excerpts that its cursor has been shown. */
void parser_read(struct parser *parser, struct feed_helper helper);
void parser_read_excerpt(struct parser *parser);
void parser_free(struct parser *parser);

#endif

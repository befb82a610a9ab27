/* The operands of an expression: numbers, variables, random values and calls. */
#ifndef CORE_READER_PARSER_OPERAND_H
#define CORE_READER_PARSER_OPERAND_H

#include "core/reader/parser/names.h"

/* Two slots stand for what is not yet an integer. */
enum {
    /* The emitter's condition. If it was made by a `=`, a `~` or a `[`, which as a value could mean
     * something else, `literal` is 1 plus the position of that. */
    SLOT_CONDITION = INT32_MIN,
    SLOT_PAST_LARGEST, /* a literal that fits only if negated; `literal` is its position */
};

/* Returns false if the next token is no operand, though it may be a prefix to one. */
bool read_atom(struct parser *parser, struct operand *value);

/* Whether an end of a range comes next that is `oo`, with or without a sign. */
bool sees_infinity(struct parser *parser);
/* The side is -1 for the lower end, and 1 for the upper. */
struct operand read_infinity(struct parser *parser, int side);

/* Passes over the call of a function without a body, and returns the type of its result. */
enum type read_call(struct parser *parser);

_Noreturn void complain_too_large(struct parser *parser, uint32_t position);

#endif

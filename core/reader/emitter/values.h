/* The code for each operator of an expression. An integer is a struct operand, and a condition is
 * the emitter's own. */
#ifndef CORE_READER_EMITTER_VALUES_H
#define CORE_READER_EMITTER_VALUES_H

#include "core/reader/emitter/emitter.h"

INLINE struct operand value_literal(struct emitter *out, int64_t literal, uint32_t position) {
    record(out, SYNTAX_NUMBER, position, literal);
    out->is_folded = false;
    return literal_operand(literal);
}

INLINE struct operand value_variable(struct emitter *out, em_index variable, uint32_t position) {
    record(out, SYNTAX_VARIABLE, position, variable);
    return slot_operand(variable);
}

/* `rand`. The side is -1 or 1 for an infinite end of a range, and otherwise 0. */
struct operand value_any(struct emitter *out, int side, uint32_t position);
/* `rand(0, 1)` */
struct operand value_any_boolean(struct emitter *out, uint32_t position);
struct operand value_negate(struct emitter *out, struct operand value, uint32_t position);
struct operand value_apply(struct emitter *out, em_operator op, struct operand x, struct operand y,
                           uint32_t position);
void value_assign(struct emitter *out, em_index variable, struct operand value, uint32_t position);
/* Whether a value that was just made can plainly be only 0 or 1. */
bool value_is_boolean(const struct emitter *out, struct operand value);

/* These set the condition. */
void condition_compare(struct emitter *out, em_comparison comparison, struct operand x,
                       struct operand y, uint32_t position);
void condition_constant(struct emitter *out, bool truth, uint32_t position);
void condition_negate(struct emitter *out, uint32_t position);
/* x && y, or x || y, of two that are 0 or 1: without a jump, so both have been evaluated. */
void condition_combine(struct emitter *out, bool is_and, struct operand x, struct operand y);

/* 1 or 0, for a condition that is not compound. The first records no syntax. */
struct operand condition_evaluate(struct emitter *out);
struct operand condition_as_value(struct emitter *out, uint32_t position);

#endif

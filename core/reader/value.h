/* The code for each operator of an expression. Inline, as it runs once for nearly every token. */
#ifndef CORE_READER_VALUE_H
#define CORE_READER_VALUE_H

#include "core/reader/reader.h"

/* The rare cases, in value.c. */
struct operand value_fold(struct reader *reader, em_operator op, struct operand x, struct operand y,
                          uint32_t position);
void value_check_divisor(struct reader *reader, struct operand divisor, uint32_t position);

/* Whether a literal that comes after that position was computed rather than written. */
INLINE bool is_folded_after(const struct reader *reader, uint32_t position) {
    return reader->last_fold > position;
}

INLINE bool is_temporary(int32_t slot) {
    return slot <= SLOT_FIRST_TEMPORARY;
}

INLINE struct operand value_literal(struct reader *reader, int64_t literal, uint32_t position) {
    record(reader, SYNTAX_NUMBER, position, literal);
    return literal_operand(literal);
}

INLINE struct operand value_variable(struct reader *reader, em_index variable, uint32_t position) {
    record(reader, SYNTAX_VARIABLE, position, variable);
    return slot_operand(variable);
}

/* Temporaries form a stack: a result takes the place of the operands that it uses up. */
INLINE struct operand value_compute(struct reader *reader, em_operator op, struct operand x,
                                    struct operand y) {
    em_graph *graph = reader->graph;
    reader->temporaries -= is_temporary(x.slot) + is_temporary(y.slot);
    int32_t slot = SLOT_FIRST_TEMPORARY - (int32_t)reader->temporaries++;
    if (UNLIKELY((uint32_t)-slot > graph->scratch_slots))
        graph->scratch_slots = (uint32_t)-slot;
    must(reader, lower_emit(graph, FLOW_STEP, slot, lower_arithmetic(op, x, y)));
    return slot_operand(slot);
}

INLINE struct operand value_apply(struct reader *reader, em_operator op, struct operand x,
                                  struct operand y, uint32_t position) {
    record(reader, SYNTAX_ARITHMETIC, position, op);
    if (operator_divides(op) && (!y.literal || is_folded_after(reader, position)))
        value_check_divisor(reader, y, position);
    if (UNLIKELY((x.slot & y.slot) == SLOT_UNUSED))
        return value_fold(reader, op, x, y, position);
    return value_compute(reader, op, x, y);
}

INLINE void value_assign(struct reader *reader, em_index variable, struct operand value,
                         uint32_t position) {
    record(reader, SYNTAX_ASSIGN, position, variable);
    reader->temporaries = 0;
    if (is_temporary(value.slot))
        LAST(reader->graph->code).d = variable;
    else
        must(reader, lower_emit(reader->graph, FLOW_STEP, variable,
                                lower_arithmetic(EM_COPY, value, literal_operand(0))));
}

struct operand value_any(struct reader *reader, uint32_t position);
struct operand value_negate(struct reader *reader, struct operand value, uint32_t position);

/* These two set reader->condition. */
struct operand value_compare(struct reader *reader, em_comparison comparison, struct operand x,
                             struct operand y, uint32_t position);
struct operand value_truth(struct reader *reader, bool truth, uint32_t position);

#endif

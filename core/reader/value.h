/* The code for each operator of an expression. Inline, as it runs once for nearly every token. */
#ifndef CORE_READER_VALUE_H
#define CORE_READER_VALUE_H

#include "core/reader/reader.h"

/* The rare cases, in value.c. */
struct value value_fold(struct reader *reader, em_operator op, struct value x, struct value y);
void value_check_divisor(struct reader *reader, struct value divisor, uint32_t position);

INLINE struct operand operand_of(struct value value) {
    return (struct operand){value.literal, value.slot};
}

INLINE bool is_temporary(int32_t slot) {
    return slot <= SLOT_FIRST_TEMPORARY;
}

INLINE struct value value_literal(struct reader *reader, int64_t literal, uint32_t position) {
    record(reader, SYNTAX_NUMBER, position, literal);
    return (struct value){literal, SLOT_UNUSED, VALUE_INTEGER};
}

INLINE struct value value_variable(struct reader *reader, em_index variable, uint32_t position) {
    record(reader, SYNTAX_VARIABLE, position, variable);
    return (struct value){0, variable, VALUE_INTEGER};
}

/* Temporaries form a stack: a result takes the place of the operands that it uses up. */
INLINE struct value value_compute(struct reader *reader, em_operator op, struct operand x,
                                  struct operand y) {
    em_graph *graph = reader->graph;
    reader->temporaries -= is_temporary(x.slot) + is_temporary(y.slot);
    int32_t slot = SLOT_FIRST_TEMPORARY - (int32_t)reader->temporaries++;
    if (UNLIKELY((uint32_t)-slot > graph->scratch_slots))
        graph->scratch_slots = (uint32_t)-slot;
    must(reader, lower_emit(graph, FLOW_STEP, slot, lower_arithmetic(op, x, y)));
    return (struct value){0, slot, VALUE_INTEGER};
}

INLINE struct value value_apply(struct reader *reader, em_operator op, struct value x,
                                struct value y, uint32_t position) {
    record(reader, SYNTAX_ARITHMETIC, position, op);
    if (operator_divides(op) && (!y.literal || y.type == VALUE_FOLDED))
        value_check_divisor(reader, y, position);
    if (UNLIKELY((x.slot & y.slot) == SLOT_UNUSED))
        return value_fold(reader, op, x, y);
    return value_compute(reader, op, operand_of(x), operand_of(y));
}

INLINE void value_assign(struct reader *reader, em_index variable, struct value value,
                         uint32_t position) {
    record(reader, SYNTAX_ASSIGN, position, variable);
    reader->temporaries = 0;
    if (is_temporary(value.slot))
        LAST(reader->graph->code).d = variable;
    else
        must(reader, lower_emit(reader->graph, FLOW_STEP, variable,
                                lower_arithmetic(EM_COPY, operand_of(value), literal_operand(0))));
}

struct value value_any(struct reader *reader, uint32_t position);
struct value value_negate(struct reader *reader, struct value value, uint32_t position);

/* These two set reader->condition. */
struct value value_compare(struct reader *reader, em_comparison comparison, struct value x,
                           struct value y, uint32_t position);
struct value value_truth(struct reader *reader, bool truth, uint32_t position);

#endif

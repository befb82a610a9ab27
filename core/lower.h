/* From an operator and its operands to instructions, for the reader and the builder alike.
 *
 * A false result is a failure that the context has recorded. */
#ifndef CORE_LOWER_H
#define CORE_LOWER_H

#include "core/graph.h"

/* A literal has SLOT_UNUSED; anything else has the literal 0. */
struct operand {
    int64_t literal;
    int32_t slot;
};

/* An operation with the slots that it reads. As a condition, its effect is EFFECT_FILTER. */
struct application {
    struct operation operation;
    int32_t a, b;
};

INLINE struct operand literal_operand(int64_t literal) {
    return (struct operand){literal, SLOT_UNUSED};
}

INLINE struct operand slot_operand(int32_t slot) {
    return (struct operand){0, slot};
}

/* x op y. Pass the literal 0 for an operand that `op` ignores. Whether an operand is a literal is
 * hard to predict, so this selects rather than branches. SLOT_UNUSED and -true are both all ones,
 * which AND passes over and OR gives back. With v in slot 0101 and w in 0011:
 *
 *            form   k  c   a                          b
 *   v - w    XY     0  0   0101 & (0011 | 1111) = v   0011 | 0000 = w
 *   v - 7    XK     7  0   0101 & (1111 | 1111) = v   unused
 *   7 - w    KX     7  0   1111 & (0011 | 0000) = w   0011 | 1111 = unused
 *   7 - 2    KC     7  2   unused                     unused */
INLINE struct application lower_arithmetic(em_operator op, struct operand x, struct operand y) {
    /* Indexed by: x is a literal, y is a literal, they have one slot. */
    static const uint8_t FORMS[8] = {FORM_XY, FORM_KX, FORM_XK, 0, FORM_XX, 0, 0, FORM_KC};
    int x_literal = x.slot == SLOT_UNUSED, y_literal = y.slot == SLOT_UNUSED;
    uint8_t form = FORMS[x_literal | y_literal << 1 | (x.slot == y.slot) << 2];
    int64_t c = y.literal & -(int64_t)x_literal;
    return (struct application){
        .operation = {.k = x.literal | (y.literal ^ c), .c = c, .form = form, .op = (uint8_t)op},
        .a = x.slot & (y.slot | -!x_literal),
        .b = y.slot | -(form != FORM_XY),
    };
}

INLINE struct application lower_truth(bool truth) {
    struct operation operation = {
        .effect = EFFECT_FILTER, .form = FORM_KC, .comparison = truth ? EM_ALWAYS : EM_NEVER};
    return (struct application){operation, SLOT_UNUSED, SLOT_UNUSED};
}

/* x ⋈ y */
INLINE struct application lower_comparison(em_comparison comparison, struct operand x,
                                           struct operand y) {
    if (UNLIKELY(x.slot == y.slot || comparison == EM_ALWAYS || comparison == EM_NEVER))
        return lower_truth(comparison_holds(comparison, x.literal, y.literal));
    bool mirrored = x.slot == SLOT_UNUSED;
    int32_t a = mirrored ? y.slot : x.slot, b = mirrored ? SLOT_UNUSED : y.slot;
    struct operation operation = {
        .c = x.literal | y.literal,
        .effect = EFFECT_FILTER,
        .form = b == SLOT_UNUSED ? FORM_XK : FORM_XY,
        .comparison = (uint8_t)(mirrored ? comparison_mirror(comparison) : comparison),
    };
    return (struct application){operation, a, b};
}

INLINE struct application lower_negation(struct application condition) {
    condition.operation.comparison ^= EM_ALWAYS;
    return condition;
}

INLINE bool lower_emit(em_graph *graph, enum flow flow, int32_t d, struct application what) {
    uint32_t operation = graph_intern(graph, what.operation);
    return LIKELY(operation != NO_OPERATION) &&
           PUSH(graph->context, graph->code,
                (struct instruction){instruction_code(flow, operation), d, what.a, what.b});
}

/* FLOW_JUMP or FLOW_STOP. */
INLINE bool lower_transfer(em_graph *graph, enum flow flow, em_index target) {
    return PUSH(graph->context, graph->code,
                (struct instruction){instruction_code(flow, 0), target, SLOT_UNUSED, SLOT_UNUSED});
}

/* Narrows each side of a condition in turn. The second sees the first already narrowed and loses
 * nothing by it: an atom that allows the outcome does so with a partner that allows it too. */
INLINE bool lower_assume(em_graph *graph, struct application condition) {
    if (!lower_emit(graph, FLOW_STEP, condition.a == SLOT_UNUSED ? SLOT_SINK : condition.a,
                    condition))
        return false;
    if (condition.b < 0)
        return true;
    return lower_emit(
        graph, FLOW_STEP, condition.b,
        (struct application){operation_mirror(condition.operation), condition.b, condition.a});
}

/* Counts a condition's outcomes toward a check, and goes on where it holds. */
INLINE bool lower_require(em_graph *graph, em_index check, struct application condition) {
    struct application test = condition;
    test.operation.effect = EFFECT_TEST;
    return PUSH(graph->context, graph->probes, (struct probe){graph->code.count, check}) &&
           lower_emit(graph, FLOW_STEP, SLOT_SINK, test) && lower_assume(graph, condition);
}

#endif

/* Operations: what an instruction does, apart from its variables and from any domain.
 *
 * A literal is part of the operation, so `x + 1` and `x + 2` are two operations of one operand.
 * A domain turns each operation into one table, and the solvers know nothing else about it. */
#ifndef CORE_OPERATION_H
#define CORE_OPERATION_H

#include "core/etamu.h"

#include <stdbool.h>

enum effect {
    EFFECT_COMPUTE, /* the atoms of the result */
    EFFECT_FILTER,  /* the atoms of x for which the condition can hold; with no x, all or none */
    EFFECT_TEST,    /* the abstract boolean of the condition */
};

/* x and y are the instruction's operands; k and c are the operation's literals.
 *
 *   form      computes   has the condition
 *   FORM_XY   x op y     x ⋈ y
 *   FORM_XX   x op x
 *   FORM_XK   x op k     (x op k) ⋈ c; `op` is EM_COPY for plain x ⋈ c, and never divides by 0
 *   FORM_KX   k op x
 *   FORM_KC   k op c     EM_ALWAYS or EM_NEVER
 *
 * A copy of a variable is EM_COPY in FORM_XK; a literal is EM_COPY, and `rand` EM_ANY, in FORM_KC.
 * Fields that an operation does not use are 0. */
enum form { FORM_XY, FORM_XX, FORM_XK, FORM_KX, FORM_KC };

struct operation {
    int64_t k, c;
    uint8_t effect, form, op, comparison;
};

static inline int operation_arity(const struct operation *operation) {
    return operation->form == FORM_XY ? 2 : operation->form != FORM_KC;
}

/* The comparison that holds of (y, x) when this one holds of (x, y). */
static inline em_comparison comparison_mirror(em_comparison comparison) {
    return (comparison & EM_EQ) | (comparison & EM_LT) << 2 | (comparison & EM_GT) >> 2;
}

static inline bool comparison_holds(em_comparison comparison, int64_t x, int64_t y) {
    return comparison & (x < y ? EM_LT : x == y ? EM_EQ : EM_GT);
}

static inline bool operator_divides(em_operator op) {
    return op == EM_DIV || op == EM_REM;
}

/* As the core language writes them. */
static inline const char *operator_symbol(em_operator op) {
    static const char SYMBOLS[][5] = {"", "+", "-", "*", "/", "%", "rand", "rand"};
    return SYMBOLS[op];
}

static inline const char *comparison_symbol(em_comparison comparison) {
    static const char SYMBOLS[][6] = {"false", "<", "==", "<=", ">", "!=", ">=", "true"};
    return SYMBOLS[comparison];
}

#endif

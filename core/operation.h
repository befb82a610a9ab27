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
    /* The last three carry a guard back to earlier values (core/narrow.h). No concrete run notices
     * them, so whatever executes code can skip them. */
    EFFECT_FIRST_OPERAND,  /* given a result, and any second operand: the atoms of the first */
    EFFECT_SECOND_OPERAND, /* given a result and the first operand: the atoms of the second */
    EFFECT_MEET,           /* the atoms of x that y has too */
};

/* Operators beside the public ones. With EM_TRUTH, `comparison` says which. */
enum {
    /* A user's table, whose number in the graph is k. As a condition it is a predicate, which
     * compares as EM_EQ where it holds; c is 1 if it takes its operands the other way round. */
    OP_TABLE = EM_TRUTH + 1,
    OP_APPROXIMATE, /* a filter that always holds, from em_graph_approximate */
    /* A filter that always holds, on an edge that stands for a test of a fresh `rand`. The text
     * goes that way when `rand ⋈ k`, and c is the comparison. Only a failing run has to know. */
    OP_TOSS,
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
    uint8_t effect, form, op, comparison; /* which can have EM_UNSIGNED */
    uint8_t bits;                         /* the width, or 0 for unbounded integers */
};

static inline bool operation_only_narrows(const struct operation *operation) {
    return operation->effect >= EFFECT_FIRST_OPERAND;
}

/* Whether the result is always a part of the first operand. */
static inline bool operation_filters(const struct operation *operation) {
    return operation->effect == EFFECT_FILTER || operation->effect == EFFECT_MEET;
}

/* All of an operation but its literals, as one number. */
static inline uint32_t operation_shape(const struct operation *operation) {
    return operation->effect | operation->form << 4 | operation->op << 8 |
           operation->comparison << 16 | operation->bits << 24;
}

static inline bool operation_is_copy(const struct operation *operation) {
    return operation->effect == EFFECT_COMPUTE && operation->op == EM_COPY &&
           operation->form == FORM_XK;
}

static inline int operation_arity(const struct operation *operation) {
    return operation->form == FORM_XY ? 2 : operation->form != FORM_KC;
}

/* The comparison that holds of (y, x) when this one holds of (x, y). */
static inline em_comparison comparison_mirror(em_comparison comparison) {
    return (comparison & ~EM_NE) | (comparison & EM_LT) << 2 | (comparison & EM_GT) >> 2;
}

static inline bool comparison_holds(em_comparison comparison, int64_t x, int64_t y) {
    /* Flipping the sign bit turns the unsigned order into the signed one, at any width. */
    if (comparison & EM_UNSIGNED)
        x ^= INT64_MIN, y ^= INT64_MIN;
    return comparison & (x < y ? EM_LT : x == y ? EM_EQ : EM_GT);
}

/* The abstract boolean of a comparison whose sides can stand in these orderings. */
static inline em_value comparison_truth(em_comparison comparison, em_comparison orderings) {
    return (orderings & comparison ? EM_TRUE : 0) | (orderings & ~comparison ? EM_FALSE : 0);
}

/* The condition that holds of (y, x) when this one holds of (x, y). */
static inline struct operation operation_mirror(struct operation condition) {
    condition.comparison = (uint8_t)comparison_mirror(condition.comparison);
    condition.c ^= condition.op == OP_TABLE;
    return condition;
}

static inline bool operator_gives_truth(em_operator op) {
    return op >= EM_ADD_OVERFLOWS && op <= EM_TRUTH;
}

/* How many operands a built-in operator reads. */
static inline int operator_arity(em_operator op) {
    return op == EM_ANY ? 0 : op == EM_COPY || (op >= EM_TRUNC && op <= EM_ZEXT) ? 1 : 2;
}

static inline bool operator_divides(em_operator op) {
    return op == EM_DIV || op == EM_REM || op == EM_UDIV || op == EM_UREM;
}

static inline bool comparison_is_constant(em_comparison comparison) {
    return (comparison & EM_ALWAYS) == EM_ALWAYS || (comparison & EM_ALWAYS) == EM_NEVER;
}

/* These two read a built-in name of etamu.h, with its width, as an operation in FORM_XY; false if
 * it is no such name. The unsigned flag is dropped where the order does not matter. */
static inline bool operation_of_comparison(em_comparison name, struct operation *operation) {
    uint32_t bits = (uint32_t)name >> 16, comparison = (uint32_t)name & 0xFFFF;
    bool is_ordered = (em_comparison)comparison != comparison_mirror((em_comparison)comparison);
    *operation = (struct operation){.effect = EFFECT_FILTER,
                                    .comparison = comparison & (is_ordered ? 0xF : EM_ALWAYS),
                                    .bits = (uint8_t)bits};
    return bits <= 64 && comparison <= (bits ? EM_UNSIGNED | EM_ALWAYS : EM_ALWAYS);
}

static inline bool operation_of_operator(em_operator name, struct operation *operation) {
    uint32_t bits = (uint32_t)name >> 16, op = (uint32_t)name & 0xFFFF;
    bool is_truth = op & EM_TRUTH && operation_of_comparison(name ^ EM_TRUTH, operation);
    *operation = (struct operation){.op = is_truth ? EM_TRUTH : (uint8_t)op,
                                    .comparison = is_truth ? operation->comparison : 0,
                                    .bits = (uint8_t)bits};
    return is_truth || (bits <= 64 && op <= (bits ? EM_DIV_OVERFLOWS : EM_ANY));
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

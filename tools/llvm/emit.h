/* Straight-line code and case splits on top of the graph builder. Nothing here reports a failure:
 * the first one sticks to the graph. */
#ifndef TOOLS_LLVM_EMIT_H
#define TOOLS_LLVM_EMIT_H

#include "core/etamu.h"
#include "tools/llvm/range.h"

struct emitter {
    em_graph *graph;
    em_index here; /* the block that takes the next code */
};

/* An operand. It is a constant exactly if its bounds hold one integer; the bounds of a variable
 * do not cover poison. */
struct term {
    em_index operand;
    unsigned width;
    struct range bounds;
};

static inline bool term_is_constant(struct term term) {
    return range_is_one(term.bounds);
}

static inline bool term_is(struct term term, number x) {
    return term_is_constant(term) && term.bounds.min == x;
}

struct relation {
    em_comparison comparison;
    bool is_unsigned; /* then it is an order: not EM_EQ or EM_NE */
};

struct term term_constant(struct emitter *out, number x);

/* A variable without a name or a value. */
struct term term_temporary(struct emitter *out, unsigned width);

/* A constant, or a new variable that takes any value within the bounds. */
struct term term_within(struct emitter *out, unsigned width, struct range bounds);

void emit_assign(struct emitter *out, struct term result, em_operator op, struct term a,
                 struct term b);
void emit_copy(struct emitter *out, struct term result, struct term a);
void emit_within(struct emitter *out, struct term result, struct range range);
void emit_assume(struct emitter *out, struct term a, em_comparison comparison, struct term b);
void emit_relation(struct emitter *out, struct term a, struct relation relation, struct term b);
void emit_stop(struct emitter *out);

/* Turns an exact result, which lies in `exact` unless it is poison, into the signed reading of its
 * low bits. */
void emit_wrap(struct emitter *out, struct term result, struct range exact);

/* result := a + 2^width, which is the unsigned reading of a negative `a`. */
void emit_unsigned_reading(struct emitter *out, struct term result, struct term a);

/* A choice among cases, which meet again after cases_close:
 *
 *   struct cases cases = cases_open(out);
 *   if (case_when(&cases, a, EM_LT, b)) ...
 *   if (case_when(&cases, a, EM_GE, b)) ...
 *   cases_close(&cases);
 *
 * A run takes any case that it can. A false result means that constants rule the case out. */
struct cases {
    struct emitter *out;
    em_index fork, join;
    bool has_case;
};
struct cases cases_open(struct emitter *out);
void case_always(struct cases *cases);
bool case_when(struct cases *cases, struct term a, em_comparison comparison, struct term b);
void cases_close(struct cases *cases);

/* The case in which just these of two operands are negative. */
enum signs { NONE_NEGATIVE, A_NEGATIVE, B_NEGATIVE, BOTH_NEGATIVE };
bool case_of_signs(struct cases *cases, struct term a, struct term b, enum signs signs);

#endif

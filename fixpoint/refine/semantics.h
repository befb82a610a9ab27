/* What one operation does to linear expressions. Trusted.
 *
 * An operation splits what is known into a few cases. Every concrete run through it must fit one of
 * them, for some values of the symbols that the case adds. */
#ifndef FIXPOINT_REFINE_SEMANTICS_H
#define FIXPOINT_REFINE_SEMANTICS_H

#include "core/operation.h"
#include "fixpoint/refine/linear.h"

enum fact_kind {
    FACT_AT_MOST_ZERO, /* e <= 0 */
    FACT_ZERO,         /* e = 0 */
    FACT_FITS,         /* e fits the width of `operation` */
    FACT_RESULT,       /* e = x op y, which is not linear */
};

/* Lists of facts never change, so cases share their past. */
struct fact {
    const struct fact *earlier;
    enum fact_kind kind;
    const struct linear *e, *x, *y;
    const struct operation *operation;
};

struct knowledge {
    const struct fact *facts;
    uint32_t symbols; /* how many are in use */
    bool is_absurd;   /* a fact was false on its face */
};

struct symbolic_case {
    struct knowledge known;
    const struct linear *value; /* of an assignment; null if it wraps, and was taken not to */
    bool is_opaque;             /* the value is a symbol with no linear fact about it */
};

enum { MOST_CASES = 6 };

struct cases {
    struct symbolic_case at[MOST_CASES];
    uint32_t count;
};

/* A literal as an operand of an operation. One that is too large to work with is a new symbol. */
const struct linear *semantics_literal(struct work *work, struct knowledge *known,
                                       const struct operation *operation, int64_t literal);

/* Adds that e lies from `min` to `max`, and differs from `member` by a multiple of `step`. */
void semantics_confine(struct work *work, struct knowledge *known, const struct linear *e,
                       int64_t min, int64_t max, int64_t step, int64_t member);

/* The cases in which x ⋈ y holds. Both functions borrow the operation. */
void semantics_guard(struct work *work, struct knowledge known, const struct operation *operation,
                     const struct linear *x, const struct linear *y, struct cases *cases);

/* The cases of x op y. A machine result that could wrap is opaque if it `can_wrap`. Otherwise it is
 * linear, and the runs in which it wraps get cases without a value. */
void semantics_compute(struct work *work, struct knowledge known, const struct operation *operation,
                       bool can_wrap, const struct linear *x, const struct linear *y,
                       struct cases *cases);

#endif

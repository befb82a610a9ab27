#include "fixpoint/refine/semantics.h"

#include "core/machine.h"

#include <stdlib.h>

enum {
    WIDEST_POWER = 61,     /* of 2, that leaves room to compute with */
    WIDEST_FACTOR = 24,    /* a machine product with more is surely meant to wrap */
    MOST_KNOWN_TO_FIT = 6, /* that a result is held against */
};

struct step {
    struct work *work;
    const struct operation *operation;
    const struct linear *x, *y;
    struct cases *cases;
};

static bool is_constant(const struct linear *e) {
    return !linear_symbol_count(e);
}

static int64_t power(int exponent) {
    return INT64_C(1) << exponent;
}

static const struct linear *new_symbol(struct work *work, struct knowledge *known) {
    return linear_symbol(work, known->symbols++);
}

static void learn(struct work *work, struct knowledge *known, struct fact fact) {
    fact.earlier = known->facts;
    struct fact *kept = work_take(work, sizeof fact);
    *kept = fact;
    known->facts = kept;
}

static struct knowledge assuming(struct work *work, struct knowledge known, enum fact_kind kind,
                                 const struct linear *e) {
    if (is_constant(e))
        known.is_absurd |= kind == FACT_ZERO ? e->constant != 0 : e->constant > 0;
    else if (!known.is_absurd)
        learn(work, &known, (struct fact){.kind = kind, .e = e});
    return known;
}

/* x + gap <= y */
static struct knowledge ordered(struct work *work, struct knowledge known, const struct linear *x,
                                int64_t gap, const struct linear *y) {
    return assuming(work, known, FACT_AT_MOST_ZERO, linear_sum(work, 1, x, -1, y, gap));
}

static struct knowledge at_least(struct work *work, struct knowledge known, const struct linear *e,
                                 int64_t min) {
    return assuming(work, known, FACT_AT_MOST_ZERO, linear_scale(work, -1, e, min));
}

static struct knowledge at_most(struct work *work, struct knowledge known, const struct linear *e,
                                int64_t max) {
    return assuming(work, known, FACT_AT_MOST_ZERO, linear_scale(work, 1, e, -max));
}

static bool is_workable(int64_t x) {
    return x >= -power(WIDEST_POWER + 1) && x <= power(WIDEST_POWER + 1);
}

const struct linear *semantics_literal(struct work *work, struct knowledge *known,
                                       const struct operation *operation, int64_t literal) {
    if (operation->bits)
        literal = machine_wrap(operation->bits, (uint64_t)literal);
    return is_workable(literal) ? linear_constant(work, 0, literal) : new_symbol(work, known);
}

void semantics_confine(struct work *work, struct knowledge *known, const struct linear *e,
                       int64_t min, int64_t max, int64_t step, int64_t member) {
    if (is_workable(min))
        *known = at_least(work, *known, e, min);
    if (is_workable(max))
        *known = at_most(work, *known, e, max);
    if (step > 1 && is_workable(member)) {
        const struct linear *multiple = new_symbol(work, known);
        *known =
            assuming(work, *known, FACT_ZERO, linear_sum(work, 1, e, -step, multiple, -member));
    }
}

static void add_case(const struct step *step, struct knowledge known, const struct linear *value) {
    if (!known.is_absurd)
        step->cases->at[step->cases->count++] = (struct symbolic_case){known, value, false};
}

/* No run gets past an operand that does not fit. */
static struct knowledge with_fitting_operands(const struct step *step, struct knowledge known) {
    const struct linear *operands[] = {step->x, step->y};
    for (int i = 0; i < 2 && step->operation->bits && step->operation->op != EM_TRUNC; i++)
        if (!is_constant(operands[i]))
            learn(step->work, &known,
                  (struct fact){.kind = FACT_FITS, .e = operands[i], .operation = step->operation});
    return known;
}

/* ---- Comparisons ---- */

/* Unsigned, the negative numbers come after the others, in their own order. */
static void add_order(const struct step *step, struct knowledge known, const struct linear *x,
                      int64_t gap, const struct linear *y, const struct linear *value) {
    struct work *work = step->work;
    struct knowledge in_order = ordered(work, known, x, gap, y);
    if (!(step->operation->comparison & EM_UNSIGNED)) {
        add_case(step, in_order, value);
        return;
    }
    add_case(step, at_least(work, in_order, x, 0), value);
    add_case(step, at_most(work, in_order, y, -1), value);
    add_case(step, at_most(work, at_least(work, known, x, 0), y, -1), value);
}

static void add_comparison(const struct step *step, struct knowledge known,
                           em_comparison comparison, const struct linear *value) {
    struct work *work = step->work;
    const struct linear *x = step->x, *y = step->y;
    comparison &= EM_ALWAYS;
    if (comparison == EM_ALWAYS) {
        add_case(step, known, value);
    } else if (comparison == EM_EQ) {
        add_case(step, assuming(work, known, FACT_ZERO, linear_sum(work, 1, x, -1, y, 0)), value);
    } else if (comparison == EM_NE) {
        add_case(step, ordered(work, known, x, 1, y), value);
        add_case(step, ordered(work, known, y, 1, x), value);
    } else if (comparison & EM_LT) {
        add_order(step, known, x, comparison == EM_LT, y, value);
    } else if (comparison & EM_GT) {
        add_order(step, known, y, comparison == EM_GT, x, value);
    }
}

void semantics_guard(struct work *work, struct knowledge known, const struct operation *operation,
                     const struct linear *x, const struct linear *y, struct cases *cases) {
    struct step step = {work, operation, x, y, cases};
    cases->count = 0;
    add_comparison(&step, with_fitting_operands(&step, known), operation->comparison, NULL);
}

/* ---- Results that are not linear ---- */

static bool is_same(const struct linear *a, const struct linear *b) {
    return a->constant == b->constant && linear_same_form(a, b);
}

/* An operation that is a function gives the same symbol for the same operands. */
static void add_opaque(const struct step *step, struct knowledge known, bool is_function) {
    const struct operation *operation = step->operation;
    if (known.is_absurd)
        return;
    for (const struct fact *fact = known.facts; is_function && fact; fact = fact->earlier)
        if (fact->kind == FACT_RESULT && fact->operation->op == operation->op &&
            fact->operation->bits == operation->bits && is_same(fact->x, step->x) &&
            is_same(fact->y, step->y)) {
            add_case(step, known, fact->e);
            return;
        }
    const struct linear *result = new_symbol(step->work, &known);
    if (is_function)
        learn(step->work, &known,
              (struct fact){NULL, FACT_RESULT, result, step->x, step->y, operation});
    step->cases->at[step->cases->count++] = (struct symbolic_case){known, result, true};
}

/* ---- Division by a constant ---- */

/* x = k q + r, where r lies from `min` to `max`. */
static void add_division(const struct step *step, struct knowledge known, const struct linear *x,
                         int64_t k, int64_t min, int64_t max) {
    struct work *work = step->work;
    em_operator op = step->operation->op;
    const struct linear *quotient = new_symbol(work, &known);
    const struct linear *remainder = linear_sum(work, 1, x, -k, quotient, 0);
    semantics_confine(work, &known, remainder, min, max, 1, 0);
    add_case(step, known, op == EM_REM || op == EM_UREM || op == EM_AND ? remainder : quotient);
}

static void add_signed_division(const struct step *step, struct knowledge known, int64_t k) {
    add_division(step, at_least(step->work, known, step->x, 0), step->x, k, 0, llabs(k) - 1);
    add_division(step, at_most(step->work, known, step->x, -1), step->x, k, 1 - llabs(k), 0);
}

/* Reads x as unsigned, and divides it by k. From 2 on, any result fits the width again. */
static void add_unsigned_division(const struct step *step, struct knowledge known, int64_t k) {
    struct work *work = step->work;
    int bits = step->operation->bits;
    struct knowledge if_negative = at_most(work, known, step->x, -1);
    add_division(step, at_least(work, known, step->x, 0), step->x, k, 0, k - 1);
    if (bits > WIDEST_POWER)
        add_opaque(step, if_negative, true);
    else
        add_division(step, if_negative, linear_scale(work, 1, step->x, power(bits)), k, 0, k - 1);
}

/* Returns false if the operation is no division by a constant. */
static bool add_any_division(const struct step *step, struct knowledge known) {
    em_operator op = step->operation->op;
    int bits = step->operation->bits;
    int64_t k = step->y->constant;
    bool is_shift = k > 0 && k < bits && k <= WIDEST_POWER;
    if (!is_constant(step->y))
        return false;
    if ((op == EM_DIV || op == EM_REM) && k && !(bits && k == -1))
        add_signed_division(step, known, k);
    else if (op == EM_ZEXT || ((op == EM_UDIV || op == EM_UREM) && k > 1))
        add_unsigned_division(step, known, op == EM_ZEXT ? 1 : k);
    else if (op == EM_LSHR && is_shift)
        add_unsigned_division(step, known, power((int)k));
    else if (op == EM_ASHR && is_shift)
        add_division(step, known, step->x, power((int)k), 0, power((int)k) - 1);
    else if (op == EM_AND && k > 0 && !(k & (k + 1))) /* x & 7 is x modulo 8 */
        add_division(step, known, step->x, k + 1, 0, k);
    else
        return false;
    return true;
}

/* ---- Results that are linear unless they wrap ---- */

/* The result on unbounded integers, or null if that is not linear. */
static const struct linear *exact_result(const struct step *step, em_operator op) {
    const struct linear *x = step->x, *y = step->y;
    if (op == EM_TRUNC)
        return x;
    if (op == EM_ADD || op == EM_SUB)
        return linear_sum(step->work, 1, x, op == EM_ADD ? 1 : -1, y, 0);
    if (op == EM_SHL && is_constant(y) && y->constant >= 0 && y->constant <= WIDEST_FACTOR &&
        y->constant < step->operation->bits)
        return linear_scale(step->work, power((int)y->constant), x, 0);
    const struct linear *factor = is_constant(y) ? y : x;
    if (op == EM_MUL && is_constant(factor) &&
        (!step->operation->bits || llabs(factor->constant) <= power(WIDEST_FACTOR)))
        return linear_scale(step->work, factor->constant, factor == y ? x : y, 0);
    return NULL;
}

/* The runs in which e is too large for the width, or with `sign` -1, too small. Then it also lies
 * beyond every value that fits: so `i + 1` cannot wrap after `i < n`, however wide they are. */
static void add_overflow(const struct step *step, struct knowledge known, const struct linear *e,
                         int64_t sign, const struct linear *value) {
    struct work *work = step->work;
    int bits = step->operation->bits, left = MOST_KNOWN_TO_FIT;
    for (const struct fact *fact = known.facts; fact && left; fact = fact->earlier) {
        if (fact->kind != FACT_FITS || fact->operation->bits > bits)
            continue;
        int narrower = fact->operation->bits;
        if (narrower < bits && narrower <= WIDEST_POWER)
            semantics_confine(work, &known, fact->e, machine_min(narrower), machine_max(narrower),
                              1, 0);
        else
            known = sign > 0 ? ordered(work, known, fact->e, 1, e)
                             : ordered(work, known, e, 1, fact->e);
        left--;
    }
    int64_t edge = power(bits <= WIDEST_POWER ? bits - 1 : WIDEST_POWER);
    add_case(step, sign > 0 ? at_least(work, known, e, edge) : at_most(work, known, e, -edge - 1),
             value);
}

/* Returns false if the result is not of this kind. */
static bool add_arithmetic(const struct step *step, struct knowledge known, bool can_wrap) {
    em_operator op = step->operation->op;
    bool only_tests = op >= EM_ADD_OVERFLOWS && op <= EM_MUL_OVERFLOWS;
    const struct linear *e = exact_result(step, only_tests ? op - EM_ADD_OVERFLOWS + EM_ADD : op);
    if (!e || can_wrap)
        return false;
    add_case(step, known, only_tests ? linear_constant(step->work, 0, 0) : e);
    for (int64_t sign = -1; step->operation->bits && sign <= 1; sign += 2)
        add_overflow(step, known, e, sign, only_tests ? linear_constant(step->work, 0, 1) : NULL);
    return true;
}

static void add_folded(const struct step *step, struct knowledge known) {
    int64_t result;
    enum evaluation evaluation =
        machine_evaluate(step->operation, step->x->constant, step->y->constant, &result);
    if (evaluation == EVALUATED && is_workable(result))
        add_case(step, known, linear_constant(step->work, 0, result));
    else if (evaluation != NO_RESULT)
        add_opaque(step, known, true);
}

void semantics_compute(struct work *work, struct knowledge known, const struct operation *operation,
                       bool can_wrap, const struct linear *x, const struct linear *y,
                       struct cases *cases) {
    struct step step = {work, operation, x, y, cases};
    em_operator op = operation->op;
    cases->count = 0;
    if (op == EM_ANY || op > EM_TRUTH) {
        add_opaque(&step, known, false);
        return;
    }
    known = with_fitting_operands(&step, known);
    if (op == EM_COPY || op == EM_SEXT) {
        add_case(&step, known, x);
    } else if (op == EM_RANGE) {
        const struct linear *chosen = new_symbol(work, &known);
        add_case(&step, ordered(work, ordered(work, known, x, 0, chosen), chosen, 0, y), chosen);
    } else if (is_constant(x) && is_constant(y)) {
        add_folded(&step, known);
    } else if (op == EM_TRUTH) {
        add_comparison(&step, known, operation->comparison, linear_constant(work, 0, 1));
        add_comparison(&step, known, operation->comparison ^ EM_ALWAYS,
                       linear_constant(work, 0, 0));
    } else if (!add_arithmetic(&step, known, can_wrap) && !add_any_division(&step, known)) {
        add_opaque(&step, known, true);
    }
}

#include "tools/llvm/emit.h"

struct term term_constant(struct emitter *out, number x) {
    return (struct term){em_graph_constant(out->graph, (int64_t)x), WIDEST, range_of_one(x)};
}

struct term term_temporary(struct emitter *out, unsigned width) {
    return (struct term){em_graph_variable(out->graph, NULL), width, range_of_type(width)};
}

struct term term_within(struct emitter *out, unsigned width, struct range bounds) {
    bool is_constant = range_is_one(bounds) && fits_graph(bounds.min);
    struct term term = is_constant ? term_constant(out, bounds.min) : term_temporary(out, width);
    term.width = width;
    if (!is_constant)
        emit_within(out, term, bounds);
    return term;
}

void emit_assign(struct emitter *out, struct term result, em_operator op, struct term a,
                 struct term b) {
    em_graph_assign(out->graph, out->here, result.operand, op, a.operand, b.operand);
}

void emit_copy(struct emitter *out, struct term result, struct term a) {
    emit_assign(out, result, EM_COPY, a, a);
}

/* An end that does not fit in a graph is left open, or moved outward until it fits. */
void emit_within(struct emitter *out, struct term result, struct range range) {
    if (fits_graph(range.min) && fits_graph(range.max)) {
        emit_assign(out, result, EM_RANGE, term_constant(out, range.min),
                    term_constant(out, range.max));
        return;
    }
    emit_assign(out, result, EM_ANY, result, result);
    if (range.min >= INT64_MIN)
        emit_assume(out, result, EM_GE, term_constant(out, least(range.min, INT64_MAX)));
    if (range.max <= INT64_MAX)
        emit_assume(out, result, EM_LE, term_constant(out, greatest(range.max, INT64_MIN)));
}

void emit_assume(struct emitter *out, struct term a, em_comparison comparison, struct term b) {
    em_graph_assume(out->graph, out->here, comparison, a.operand, b.operand);
}

void emit_stop(struct emitter *out) {
    em_graph_assume(out->graph, out->here, EM_NEVER, EM_NONE, EM_NONE);
}

/* ---- Cases ---------------------------------------------------------------------------------- */

struct cases cases_open(struct emitter *out) {
    return (struct cases){.out = out, .fork = out->here, .join = EM_NONE};
}

static void leave_case(struct cases *cases) {
    em_graph *graph = cases->out->graph;
    if (cases->join == EM_NONE)
        cases->join = em_graph_block(graph);
    em_graph_edge(graph, cases->out->here, cases->join, EM_ALWAYS, EM_NONE, EM_NONE);
}

static void enter_case(struct cases *cases, em_comparison comparison, em_index a, em_index b) {
    if (cases->has_case)
        leave_case(cases);
    cases->has_case = true;
    cases->out->here = em_graph_block(cases->out->graph);
    em_graph_edge(cases->out->graph, cases->fork, cases->out->here, comparison, a, b);
}

void case_always(struct cases *cases) {
    enter_case(cases, EM_ALWAYS, EM_NONE, EM_NONE);
}

static bool can_hold(struct term a, em_comparison comparison, struct term b) {
    number x = a.bounds.min, y = b.bounds.min;
    return !term_is_constant(a) || !term_is_constant(b) ||
           comparison & (x < y    ? EM_LT
                         : x == y ? EM_EQ
                                  : EM_GT);
}

bool case_when(struct cases *cases, struct term a, em_comparison comparison, struct term b) {
    if (!can_hold(a, comparison, b))
        return false;
    enter_case(cases, comparison, a.operand, b.operand);
    return true;
}

bool case_of_signs(struct cases *cases, struct term a, struct term b, enum signs signs) {
    struct term zero = term_constant(cases->out, 0);
    em_comparison of_a = signs & A_NEGATIVE ? EM_LT : EM_GE;
    em_comparison of_b = signs & B_NEGATIVE ? EM_LT : EM_GE;
    if (!can_hold(b, of_b, zero) || !case_when(cases, a, of_a, zero))
        return false;
    if (!term_is_constant(b))
        emit_assume(cases->out, b, of_b, zero);
    return true;
}

void cases_close(struct cases *cases) {
    if (!cases->has_case) {
        emit_stop(cases->out);
    } else if (cases->join != EM_NONE) {
        leave_case(cases);
        cases->out->here = cases->join;
    }
}

/* ---- Machine integers ----------------------------------------------------------------------- */

/* Unsigned, two integers of one sign are in their signed order, and a negative one is above any
 * that is not. */
void emit_relation(struct emitter *out, struct term a, struct relation relation, struct term b) {
    if (!relation.is_unsigned) {
        emit_assume(out, a, relation.comparison, b);
        return;
    }
    struct cases cases = cases_open(out);
    if (case_of_signs(&cases, a, b, NONE_NEGATIVE))
        emit_assume(out, a, relation.comparison, b);
    if (case_of_signs(&cases, a, b, BOTH_NEGATIVE))
        emit_assume(out, a, relation.comparison, b);
    case_of_signs(&cases, a, b, relation.comparison & EM_GT ? A_NEGATIVE : B_NEGATIVE);
    cases_close(&cases);
}

/* An i1 does without, which keeps parity out of the `auto` domain. */
static bool has_modulus(unsigned width) {
    return width > 1 && width < WIDEST && fits_graph(modulus_of(width));
}

/* result := a ± 2^width, for an `a` that this takes across zero and into `target`. The remainder
 * changes only poison, which it makes cross zero too; so the sign can be assumed, and a domain as
 * coarse as `sign` gets to know it. */
static void emit_turn(struct emitter *out, struct term result, struct term a, struct range target) {
    if (!has_modulus(a.width)) {
        emit_within(out, result, target);
        return;
    }
    bool goes_up = target.min > 0;
    struct term modulus = term_constant(out, modulus_of(a.width));
    emit_assign(out, result, EM_REM, a, modulus);
    emit_assign(out, result, goes_up ? EM_ADD : EM_SUB, result, modulus);
    emit_assume(out, result, goes_up ? EM_GT : EM_LT, term_constant(out, 0));
}

void emit_unsigned_reading(struct emitter *out, struct term result, struct term a) {
    struct range upper_half = {INT64_MAX, ENDLESS};
    if (a.width <= WIDEST)
        upper_half = (struct range){modulus_of(a.width) / 2, modulus_of(a.width) - 1};
    emit_turn(out, result, a, upper_half);
}

/* Brings back a result that lies beyond one end of its type, as far out as `extreme`. */
static void emit_overflow(struct emitter *out, struct term result, number extreme) {
    struct range type = range_of_type(result.width);
    struct range across = extreme > 0 ? (struct range){type.min, -1} : (struct range){1, type.max};
    number modulus = modulus_of(result.width);
    if (-modulus < extreme && extreme < modulus) {
        emit_turn(out, result, result, across);
    } else if (has_modulus(result.width)) {
        struct term end = term_constant(out, extreme > 0 ? type.max : type.min);
        emit_assign(out, result, EM_REM, result, term_constant(out, modulus));
        struct cases cases = cases_open(out);
        case_when(&cases, result, extreme > 0 ? EM_LE : EM_GE, end);
        case_when(&cases, result, extreme > 0 ? EM_GT : EM_LT, end);
        emit_turn(out, result, result, across);
        cases_close(&cases);
    } else {
        emit_within(out, result, type);
    }
}

void emit_wrap(struct emitter *out, struct term result, struct range exact) {
    struct range type = range_of_type(result.width);
    bool can_be_above = exact.max > type.max, can_be_below = exact.min < type.min;
    if (!can_be_above && !can_be_below)
        return;
    struct term min = term_constant(out, type.min), max = term_constant(out, type.max);
    struct cases cases = cases_open(out);
    case_always(&cases);
    if (can_be_above)
        emit_assume(out, result, EM_LE, max);
    if (can_be_below)
        emit_assume(out, result, EM_GE, min);
    if (can_be_above && case_when(&cases, result, EM_GT, max))
        emit_overflow(out, result, exact.max);
    if (can_be_below && case_when(&cases, result, EM_LT, min))
        emit_overflow(out, result, exact.min);
    cases_close(&cases);
}

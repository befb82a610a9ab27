/* An image is a union of progressions, which are emitted one by one into a sink.
 *
 * A sum is one progression. The operators * / and % work on magnitudes, one pair of signs at a
 * time. By a single integer, each gives a few progressions. By many, each has a hull that holds
 * its image, and a search halves the many until the hull has nothing new to offer. */
#include "domains/image.h"

/* An operator of this file alone: y * y, whatever x is. */
enum { SQUARE = -1 };

INLINE em_value measure(const struct sink *sink, struct progression set) {
    if (sink->negates)
        set = progression_negate(set);
    return sink->reduce ? sink->reduce(sink, set) : sink_measure(sink, set);
}

INLINE void emit(struct sink *sink, struct progression set) {
    sink->found |= measure(sink, set);
}

/* Two operands that are not single have the same step, so their sums leave no holes. */
INLINE struct progression sum(struct progression x, struct progression y) {
    return (struct progression){
        x.min == -UNBOUNDED || y.min == -UNBOUNDED ? -UNBOUNDED : x.min + y.min,
        x.max == UNBOUNDED || y.max == UNBOUNDED ? UNBOUNDED : x.max + y.max,
        wide_max(x.step, y.step),
        x.member + y.member,
    };
}

/* ---- Magnitudes, by a single k -------------------------------------------------------------- */

INLINE wide bound_times(wide bound, wide k) {
    return bound == UNBOUNDED ? UNBOUNDED : bound * k;
}

INLINE wide bound_over(wide bound, wide k) {
    return bound == UNBOUNDED ? UNBOUNDED : wide_quotient(bound, k);
}

INLINE struct progression multiples(struct progression x, wide k) {
    if (k == 0)
        return progression_of(0);
    return (struct progression){x.min * k, bound_times(x.max, k), x.step * k, x.min * k};
}

/* With a step up to k, no quotient is skipped. With a larger one, members that lie a multiple of
 * both apart have quotients in step: 1, 6, 11, 16, ... over 2 gives 0, 5, ... and 3, 8, ... */
INLINE void emit_quotients(struct sink *sink, struct progression x, wide k) {
    if (x.step <= k) {
        emit(sink, progression_range(wide_quotient(x.min, k), bound_over(x.max, k)));
        return;
    }
    wide step = wide_quotient(x.step, wide_gcd(x.step, k)), period = step * k;
    for (wide first = x.min; first <= x.max && first < x.min + period; first += x.step) {
        struct progression part = {first, UNBOUNDED, period, first};
        wide max = progression_clip(part, first, x.max).max, min = wide_quotient(first, k);
        emit(sink, (struct progression){min, bound_over(max, k), step, min});
    }
}

/* Members wind around a circle of length k. Either they close their cycle, and reach a whole class,
 * or they make at most one lap more than their step. */
INLINE void emit_remainders(struct sink *sink, struct progression x, wide k) {
    wide gcd = wide_gcd(k, x.step);
    if (x.max - x.min >= (wide_quotient(k, gcd) - 1) * x.step) {
        struct progression class = {-UNBOUNDED, UNBOUNDED, gcd, x.min};
        emit(sink, progression_clip(class, 0, k - 1));
        return;
    }
    while (!progression_is_empty(x)) {
        wide base = x.min - wide_residue(x.min, k);
        struct progression lap = progression_clip(x, base, base + k - 1);
        emit(sink, (struct progression){lap.min - base, lap.max - base, x.step, lap.min - base});
        x.min = lap.max + x.step;
    }
}

INLINE void emit_by_one(struct sink *sink, em_operator op, struct progression x, wide k) {
    if (operator_divides(op) && progression_is_single(x))
        emit(sink, progression_of(op == EM_DIV ? wide_quotient(x.min, k) : wide_residue(x.min, k)));
    else if (op == EM_DIV)
        emit_quotients(sink, x, k);
    else if (op == EM_REM)
        emit_remainders(sink, x, k);
    else
        emit(sink, multiples(op == SQUARE ? progression_of(k) : x, k));
}

/* ---- Magnitudes, by many -------------------------------------------------------------------- */

/* x - q y keeps the residue of x modulo whatever divides every y. */
static struct progression remainder_hull(struct progression x, struct progression y) {
    if (x.max < y.min)
        return x;
    wide step = wide_gcd(wide_gcd(y.min, y.step), progression_is_single(x) ? 0 : x.step);
    wide max = wide_min(x.max, y.max == UNBOUNDED ? UNBOUNDED : y.max - 1);
    return progression_clip((struct progression){-UNBOUNDED, UNBOUNDED, step, x.min}, 0, max);
}

/* Holds x op y, and only shrinks as they do. For / and % it is exact if neither has a bound. */
INLINE struct progression hull(em_operator op, struct progression x, struct progression y) {
    if (op == EM_REM)
        return remainder_hull(x, y);
    if (op == EM_DIV)
        return progression_range(y.max == UNBOUNDED ? 0 : wide_quotient(x.min, y.max),
                                 bound_over(x.max, y.min));
    if (op == SQUARE)
        x = y;
    wide max = y.max == UNBOUNDED ? UNBOUNDED : bound_times(x.max, y.max);
    return (struct progression){x.min * y.min, max, y.step, x.min * y.min};
}

/* Emits exactly x op y, for y up to EXACT_UP_TO: the recursion is as deep as its logarithm. */
static void search(struct sink *sink, em_operator op, const struct progression *x,
                   struct progression y) {
    if (progression_is_single(y)) {
        emit_by_one(sink, op, *x, y.min);
        return;
    }
    em_value possible = measure(sink, hull(op, *x, y));
    if (!(possible & (possible - 1))) /* some result exists, so it lies in this one atom */
        sink->found |= possible;
    wide middle = (y.min + y.max) >> 1;
    if (possible & ~sink->found)
        search(sink, op, x, progression_clip(y, y.min, middle));
    if (possible & ~sink->found)
        search(sink, op, x, progression_clip(y, middle + 1, y.max));
}

/* Emits the results for the small members of y, and returns the others. */
static struct progression search_small(struct sink *sink, em_operator op, struct progression x,
                                       struct progression y) {
    struct progression small = progression_clip(y, 0, EXACT_UP_TO);
    if (!progression_is_empty(small))
        search(sink, op, &x, small);
    return progression_clip(y, EXACT_UP_TO + 1, UNBOUNDED);
}

/* Takes the hull's word for the products beyond EXACT_UP_TO. The search would try every factor to
 * learn that a far atom, such as the prime 2^31 - 1, is none of them. At a small width they wrap
 * back among the near atoms, so there it has to. */
static void emit_far_products(struct sink *sink, struct progression x, struct progression y) {
    struct progression far = progression_clip(hull(EM_MUL, x, y), EXACT_UP_TO + 1, UNBOUNDED);
    if (!progression_is_empty(far) && (!sink->bits || sink->bits > 16))
        emit(sink, far);
}

static void emit_by_many(struct sink *sink, em_operator op, struct progression x,
                         struct progression y) {
    if (op == EM_MUL)
        emit_far_products(sink, x, y);
    bool is_exact = operator_divides(op) && x.max == UNBOUNDED && y.max == UNBOUNDED;
    if (!is_exact)
        y = search_small(sink, op, x, y);
    if (op == EM_MUL && !progression_is_empty(y))
        x = search_small(sink, op, y, x);
    if (progression_is_empty(x) || progression_is_empty(y))
        return;
    if (progression_is_single(y))
        emit_by_one(sink, op, x, y.min);
    else if (op == EM_MUL && progression_is_single(x))
        emit_by_one(sink, op, y, x.min);
    else
        emit(sink, hull(op, x, y));
}

INLINE void emit_magnitudes(struct sink *sink, em_operator op, struct progression x,
                            struct progression y) {
    if (progression_is_empty(x) || progression_is_empty(y))
        return;
    if (progression_is_single(y))
        emit_by_one(sink, op, x, y.min);
    else if (op == EM_MUL && progression_is_single(x))
        emit_by_one(sink, op, y, x.min);
    else
        emit_by_many(sink, op, x, y);
}

/* ---- Signed operands ------------------------------------------------------------------------ */

/* The magnitudes of the negative members, or the members from `least` on. */
INLINE struct progression side(struct progression x, bool is_negative, int least) {
    return is_negative ? progression_clip(progression_negate(x), 1, UNBOUNDED)
                       : progression_clip(x, least, UNBOUNDED);
}

static void emit_by_signs(struct sink *sink, em_operator op, const struct progression *x,
                          const struct progression *y) {
    for (int x_negative = x->max < 0; x_negative <= (x->min < 0); x_negative++)
        for (int y_negative = y->max < 0; y_negative <= (y->min < 0); y_negative++) {
            sink->negates = op == EM_REM ? x_negative : x_negative != y_negative;
            emit_magnitudes(sink, op, side(*x, x_negative, 0),
                            side(*y, y_negative, operator_divides(op)));
        }
    sink->negates = false;
}

void image_emit(struct sink *sink, em_operator op, const struct progression *x,
                const struct progression *y) {
    if (op == EM_COPY)
        emit(sink, *x);
    else if (op == EM_ADD || op == EM_SUB)
        emit(sink, sum(*x, op == EM_ADD ? *y : progression_negate(*y)));
    else if (op == EM_ANY)
        emit(sink, progression_range(-UNBOUNDED, UNBOUNDED));
    else if (op != EM_RANGE)
        emit_by_signs(sink, op, x, y);
    else if (x->min <= y->max)
        emit(sink, progression_range(x->min, y->max));
}

void image_emit_of_one(struct sink *sink, em_operator op, const struct progression *x) {
    const struct progression two = progression_of(2);
    if (op == EM_ADD)
        emit_by_signs(sink, EM_MUL, x, &two);
    else if (op == EM_MUL)
        for (int is_negative = 0; is_negative < 2; is_negative++)
            emit_magnitudes(sink, SQUARE, side(*x, is_negative, 0), side(*x, is_negative, 0));
    else if (op != EM_SUB && !operator_divides(op))
        image_emit(sink, op == EM_RANGE ? EM_COPY : op, x, x);
    else if (op == EM_SUB || x->min || x->max)
        emit(sink, progression_of(op == EM_DIV));
}

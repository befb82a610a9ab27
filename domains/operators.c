#include "domains/operators.h"

#include "core/machine.h"
#include "domains/bitwise.h"

/* An image that winds around the machine's integers more often is taken to meet its whole class. */
enum { MOST_LAPS = 256 };

/* ---- Views of a machine integer ------------------------------------------------------------- */

INLINE struct progression fitting(struct progression x, int bits) {
    return progression_clip(x, machine_min(bits), machine_max(bits));
}

INLINE struct progression half(struct progression x, bool is_negative) {
    return is_negative ? progression_clip(x, -UNBOUNDED, -1) : progression_clip(x, 0, UNBOUNDED);
}

/* Goes through the parts of x that have one sign. */
#define FOR_HALVES(is_negative, x)                                                                 \
    for (int(is_negative) = (x).max < 0; (is_negative) <= ((x).min < 0); (is_negative)++)

INLINE struct progression unsigned_half(struct progression x, bool is_negative, int bits) {
    return progression_plus(half(x, is_negative), (wide)is_negative << bits);
}

/* Members wind around the circle of 2^bits integers, lap by lap. They stay in one class modulo the
 * power of two that divides their step, and meet all of it if there are enough of them. */
static em_value measure_wrapped(const struct sink *sink, struct progression set) {
    wide circle = (wide)1 << sink->bits, min = machine_min(sink->bits), max = -1 - min;
    if (sink->offset)
        set = progression_plus(set, sink->offset);
    if (LIKELY(set.min >= min && set.max <= max))
        return sink_measure(sink, set);
    wide power = wide_min(set.step & -set.step, circle);
    struct progression class = {-UNBOUNDED, UNBOUNDED, power, set.member};
    em_value possible = sink_measure(sink, fitting(class, sink->bits)), found = 0;
    if (!progression_is_bounded(set) || (set.max - set.min) >> sink->bits >= set.step / power)
        return possible;
    for (int laps = 0; !progression_is_empty(set) && found != possible; laps++) {
        if (laps == MOST_LAPS)
            return possible;
        set = progression_plus(set, -((set.min - min) & -circle));
        struct progression lap = progression_clip(set, min, max);
        found |= sink_measure(sink, lap);
        set.min = lap.max + set.step;
    }
    return found;
}

/* The abstract boolean of "does not fit". */
static em_value measure_overflow(const struct sink *sink, struct progression set) {
    struct progression fits = fitting(set, sink->bits);
    return (fits.min != set.min || fits.max != set.max ? EM_TRUE : 0) |
           (progression_is_empty(fits) ? 0 : EM_FALSE);
}

/* ---- Operators ------------------------------------------------------------------------------ */

static void emit_arithmetic(struct sink *sink, em_operator op, bool is_same, struct progression x,
                            struct progression y) {
    if (is_same)
        image_emit_of_one(sink, op, &x);
    else
        image_emit(sink, op, &x, &y);
}

static void emit_unsigned(struct sink *sink, em_operator op, struct progression x,
                          struct progression y, int bits) {
    FOR_HALVES (x_negative, x)
        FOR_HALVES (y_negative, y)
            emit_arithmetic(sink, op, false, unsigned_half(x, x_negative, bits),
                            unsigned_half(y, y_negative, bits));
}

/* An arithmetic shift rounds down, as division does once 2^63 has made the dividend positive. */
static void emit_shifted(struct sink *sink, em_operator op, struct progression x, int amount) {
    const struct progression power = progression_of((wide)1 << amount);
    if (op == EM_SHL) {
        image_emit(sink, EM_MUL, &x, &power);
    } else if (op == EM_LSHR) {
        emit_unsigned(sink, EM_DIV, x, power, sink->bits);
    } else {
        sink->offset = -((wide)1 << (63 - amount));
        emit_arithmetic(sink, EM_DIV, false, progression_plus(x, (wide)1 << 63), power);
        sink->offset = 0;
    }
}

static void emit_shifted_out(struct sink *sink, em_operator op, struct progression x) {
    FOR_HALVES (is_negative, x)
        sink->found |= sink_measure(sink, progression_of(op == EM_ASHR ? -is_negative : 0));
}

static void emit_shifts(struct sink *sink, em_operator op, bool is_same, struct progression x,
                        struct progression y) {
    FOR_HALVES (is_negative, y) {
        struct progression amounts = unsigned_half(y, is_negative, sink->bits);
        for (wide amount = amounts.min; amount <= amounts.max && amount < sink->bits;
             amount += amounts.step)
            emit_shifted(sink, op, is_same ? progression_of(amount) : x, (int)amount);
        if (amounts.max >= sink->bits)
            emit_shifted_out(sink, op, is_same ? half(x, is_negative) : x);
    }
}

static void emit_bitwise(struct sink *sink, em_operator op, bool is_same, struct progression x,
                         struct progression y) {
    if (is_same) {
        image_emit_of_one(sink, op == EM_XOR ? EM_SUB : EM_COPY, &x);
        return;
    }
    FOR_HALVES (x_negative, x)
        FOR_HALVES (y_negative, y)
            bitwise_emit(sink, op, half(x, x_negative), half(y, y_negative));
}

static void emit_operation(struct sink *sink, const struct operation *operation,
                           struct progression x, struct progression y) {
    em_operator op = operation->op;
    bool is_same = operation->form == FORM_XX;
    sink->bits = operation->bits;
    sink->reduce = operation->bits && op != EM_ZEXT ? measure_wrapped : NULL;
    switch (op) {
    case EM_UDIV:
    case EM_UREM:
        op = op == EM_UDIV ? EM_DIV : EM_REM;
        if (!is_same) {
            emit_unsigned(sink, op, x, y, sink->bits);
            return;
        }
        break;
    case EM_AND:
    case EM_OR:
    case EM_XOR:
        emit_bitwise(sink, op, is_same, x, y);
        return;
    case EM_SHL:
    case EM_LSHR:
    case EM_ASHR:
        emit_shifts(sink, op, is_same, x, y);
        return;
    case EM_ZEXT:
        emit_unsigned(sink, EM_COPY, x, y, sink->bits);
        return;
    case EM_TRUNC:
    case EM_SEXT:
        op = EM_COPY;
        break;
    default:
        break;
    }
    emit_arithmetic(sink, op, is_same, x, y);
}

static em_value overflows(const struct operation *operation, struct progression x,
                          struct progression y) {
    em_operator op = operation->op - EM_ADD_OVERFLOWS + EM_ADD;
    struct sink sink = {.reduce = measure_overflow, .bits = operation->bits};
    if (op != EM_DIV) {
        emit_arithmetic(&sink, op, operation->form == FORM_XX, x, y);
        return sink.found;
    }
    bool can = x.min == machine_min(operation->bits) && progression_has(y, -1) &&
               (operation->form != FORM_XX || x.min == -1);
    bool must = can && progression_is_single(x) && progression_is_single(y);
    return (can ? EM_TRUE : 0) | (must ? 0 : EM_FALSE);
}

INLINE em_comparison orderings_between(const struct operation *operation, struct progression x,
                                       struct progression y) {
    struct sink sink = {0};
    if (operation->form == FORM_XX)
        return EM_EQ;
    bool is_plain = !(operation->comparison & EM_UNSIGNED) || (x.min | y.min) >= 0;
    if (is_plain && (x.max < y.min || y.max < x.min)) /* as most pairs of atoms are */
        return x.max < y.min ? EM_LT : EM_GT;
    if (!is_plain)
        emit_unsigned(&sink, EM_SUB, x, y, operation->bits);
    else
        image_emit(&sink, EM_SUB, &x, &y);
    return (em_comparison)sink.found;
}

/* Cuts the operands to the width; false if nothing is left of one. */
INLINE bool fit_operands(const struct operation *operation, struct progression *x,
                         struct progression *y) {
    if (!operation->bits || operation->op == EM_TRUNC)
        return true;
    *x = fitting(*x, operation->bits);
    *y = fitting(*y, operation->bits);
    return !progression_is_empty(*x) && !progression_is_empty(*y);
}

em_value operator_atoms(const struct partition *partition, const struct operation *operation,
                        struct progression x, struct progression y) {
    struct sink sink = {.partition = partition};
    if (!fit_operands(operation, &x, &y))
        return 0;
    if (!operator_gives_truth(operation->op)) {
        emit_operation(&sink, operation, x, y);
        return sink.found;
    }
    em_value truth =
        operation->op == EM_TRUTH
            ? comparison_truth(operation->comparison, orderings_between(operation, x, y))
            : overflows(operation, x, y);
    return (truth & EM_TRUE ? partition_eta(partition, 1) : 0) |
           (truth & EM_FALSE ? partition_eta(partition, 0) : 0);
}

em_comparison condition_orderings(const struct operation *operation, struct progression x,
                                  struct progression y) {
    struct sink sink = {.c = operation->c};
    if (!fit_operands(operation, &x, &y))
        return EM_NEVER;
    if (operation->op == EM_COPY)
        return orderings_between(operation, x,
                                 operation->form == FORM_XY ? y : progression_of(operation->c));
    emit_operation(&sink, operation, x, y);
    return (em_comparison)sink.found;
}

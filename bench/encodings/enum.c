/* The textbook's encoding: an enum of the 8 signs, with each operation written out by cases. */
#include "bench/encodings/encoding.h"

typedef enum { NONE, NEG, ZER, POS, NEGZ, NZER, POSZ, ANY } value;
enum { BITS = 8 * sizeof(value) };

static value get(const void *values, size_t i) {
    return ((const value *)values)[i];
}

static void set(void *values, size_t i, value sign) {
    ((value *)values)[i] = sign;
}

static value from_mask(unsigned mask) {
    static const value SIGNS[] = {NONE, NEG, ZER, NEGZ, POS, NZER, POSZ, ANY};
    return SIGNS[mask];
}

static unsigned to_mask(value sign) {
    static const uint8_t MASKS[] = {0, 1, 2, 4, 3, 5, 6, 7};
    return MASKS[sign];
}

static value abstract(int64_t x) {
    return x < 0 ? NEG : x == 0 ? ZER : POS;
}

static bool is_below(value a, value b) {
    switch (b) {
    case ANY:
        return true;
    case NEGZ:
        return a == NEGZ || a == NEG || a == ZER || a == NONE;
    case NZER:
        return a == NZER || a == NEG || a == POS || a == NONE;
    case POSZ:
        return a == POSZ || a == ZER || a == POS || a == NONE;
    default:
        return a == b || a == NONE;
    }
}

static value upper_bound(value a, value b) {
    if (a == b || b == NONE)
        return a;
    switch (a) {
    case NONE:
        return b;
    case NEG:
        return b == ZER || b == NEGZ ? NEGZ : b == POS || b == NZER ? NZER : ANY;
    case ZER:
        return b == NEG || b == NEGZ ? NEGZ : b == POS || b == POSZ ? POSZ : ANY;
    case POS:
        return b == NEG || b == NZER ? NZER : b == ZER || b == POSZ ? POSZ : ANY;
    default:
        return is_below(b, a) ? a : ANY;
    }
}

static value lower_bound(value a, value b) {
    if (is_below(a, b))
        return a;
    if (is_below(b, a))
        return b;
    switch (a) {
    case NEGZ:
        return b == NZER ? NEG : b == POSZ ? ZER : NONE;
    case NZER:
        return b == NEGZ ? NEG : b == POSZ ? POS : NONE;
    case POSZ:
        return b == NEGZ ? ZER : b == NZER ? POS : NONE;
    default:
        return NONE;
    }
}

static value negation(value a) {
    switch (a) {
    case NEG:
        return POS;
    case POS:
        return NEG;
    case NEGZ:
        return POSZ;
    case POSZ:
        return NEGZ;
    default:
        return a;
    }
}

static value sum(value a, value b) {
    if (b == NONE || b == ZER)
        return b == NONE ? NONE : a;
    switch (a) {
    case NONE:
        return NONE;
    case ZER:
        return b;
    case NEG:
        return b == NEG || b == NEGZ ? NEG : ANY;
    case POS:
        return b == POS || b == POSZ ? POS : ANY;
    case NEGZ:
        return b == NEG || b == NEGZ ? b : ANY;
    case POSZ:
        return b == POS || b == POSZ ? b : ANY;
    default:
        return ANY;
    }
}

static value product(value a, value b) {
    if (a == NONE || b == NONE)
        return NONE;
    switch (a) {
    case ZER:
        return ZER;
    case POS:
        return b;
    case NEG:
        return negation(b);
    case POSZ:
        return upper_bound(ZER, b);
    case NEGZ:
        return upper_bound(ZER, negation(b));
    case NZER:
        return upper_bound(b, negation(b));
    default:
        return b == ZER ? ZER : ANY;
    }
}

/* Each c for which some a < c. */
static value above(value a) {
    switch (a) {
    case NONE:
        return NONE;
    case ZER:
    case POS:
    case POSZ:
        return POS;
    default:
        return ANY;
    }
}

static value compute(em_operator op, value a, value b) {
    switch (op) {
    case EM_ADD:
        return sum(a, b);
    case EM_SUB:
        return sum(a, negation(b));
    case EM_MUL:
        return product(a, b);
    default: /* a quotient or a remainder can be 0 for any operands */
        if (a == NONE || b == NONE || b == ZER)
            return NONE;
        return upper_bound(ZER, op == EM_DIV ? product(a, b) : a);
    }
}

static value narrow(em_comparison comparison, value a, value b) {
    switch (comparison) {
    case EM_EQ:
        return lower_bound(a, b);
    case EM_NE:
        return b == NONE ? NONE : b == ZER ? lower_bound(a, NZER) : a;
    case EM_GT:
        return lower_bound(a, above(b));
    case EM_GE:
        return lower_bound(a, upper_bound(b, above(b)));
    case EM_LT:
        return lower_bound(a, negation(above(negation(b))));
    default:
        return lower_bound(a, upper_bound(b, negation(above(negation(b)))));
    }
}

static void eta(const int64_t *integers, void *results, size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i, abstract(integers[i]));
}

static bool join(void *into, const void *from, size_t count) {
    bool changed = false;
    for (size_t i = 0; i < count; i++)
        if (get(into, i) != get(from, i)) {
            value joined = upper_bound(get(into, i), get(from, i));
            changed |= joined != get(into, i);
            set(into, i, joined);
        }
    return changed;
}

static bool below(const void *a, const void *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!is_below(get(a, i), get(b, i)))
            return false;
    return true;
}

static void add(const void *a, const void *b, void *results, size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i, sum(get(a, i), get(b, i)));
}

static void multiply(const void *a, const void *b, void *results, size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i, product(get(a, i), get(b, i)));
}

#include "bench/encodings/walker.h"

const struct encoding enum_encoding = {"enum", BITS,  get_mask, set_mask, eta,
                                       join,   below, add,      multiply, analyse};

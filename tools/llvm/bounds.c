/* The bounds that types and constants alone put on a value.
 *
 * `sign` cannot tell that (x & 7) + 1 does not wrap. These bounds can, so that the sum needs no
 * case for wrapping; and they fold constants. */
#include "tools/llvm/function.h"

/* The signed readings of the low bits of a range. */
static struct range wrapped(struct range exact, unsigned width) {
    struct range type = range_of_type(width);
    struct range moved = range_aligned(exact, modulus_of(width), type.min);
    return moved.min >= type.min ? moved : type;
}

static struct range unsigned_reading(struct term a) {
    if (a.bounds.min >= 0)
        return a.bounds;
    if (a.width > WIDEST)
        return (struct range){0, ENDLESS};
    number modulus = modulus_of(a.width);
    return a.bounds.max < 0 ? range_plus(a.bounds, modulus) : (struct range){0, modulus - 1};
}

static struct range hull(number a, number b, number c, number d) {
    return (struct range){least(least(a, b), least(c, d)),
                          greatest(greatest(a, b), greatest(c, d))};
}

static struct range product(struct range a, struct range b) {
    return hull(a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max);
}

static number magnitude(struct range a) {
    return greatest(-a.min, a.max);
}

static struct range quotient(struct range a, struct range b) {
    if (b.min == 0)
        b = (struct range){1, greatest(b.max, 1)};
    if (range_has(b, 0))
        return (struct range){-magnitude(a), magnitude(a)};
    return hull(a.min / b.min, a.min / b.max, a.max / b.min, a.max / b.max);
}

static struct range remainder_of(struct range a, struct range b) {
    if (range_is_one(a) && range_is_one(b) && b.min != 0)
        return range_of_one(a.min % b.min);
    number most = greatest(magnitude(b) - 1, 0);
    return range_meet(range_join(a, range_of_one(0)), (struct range){-most, most});
}

/* A shift by the width or more is poison. */
static struct range shift_amount(struct term amount) {
    struct range allowed = {0, amount.width - 1}, known = range_meet(amount.bounds, allowed);
    return range_is_empty(known) ? allowed : known;
}

struct range bounds_of_power(struct term amount) {
    struct range bits = shift_amount(amount);
    return (struct range){(number)1 << bits.min, (number)1 << bits.max};
}

/* The least 2^n - 1 that is at least x. */
static number ones_over(number x) {
    number ones = 0;
    while (ones < x)
        ones = 2 * ones + 1;
    return ones;
}

static struct range bitwise(enum operation operation, struct range a, struct range b) {
    if (range_is_one(a) && range_is_one(b))
        return range_of_one(operation == OP_AND  ? a.min & b.min
                            : operation == OP_OR ? a.min | b.min
                                                 : a.min ^ b.min);
    if (operation == OP_AND && (a.min >= 0 || b.min >= 0))
        return (struct range){0, least(a.min >= 0 ? a.max : ENDLESS, b.min >= 0 ? b.max : ENDLESS)};
    struct range both = range_join(a, b);
    number ones = ones_over(greatest(both.max, ~both.min)); /* the bits below the sign's copies */
    if (operation == OP_OR)
        return (struct range){both.min >= 0 ? greatest(a.min, b.min) : both.min, ones};
    return (struct range){both.min >= 0 ? 0 : ~ones, ones};
}

struct range bounds_unwrapped(enum operation operation, struct term a, struct term b) {
    struct range x = a.bounds, y = b.bounds, bits;
    switch (operation) {
    case OP_TRUNC:
        return x;
    case OP_ABS:
        return (struct range){greatest(0, greatest(x.min, -x.max)), magnitude(x)};
    case OP_ADD:
        return (struct range){x.min + y.min, x.max + y.max};
    case OP_SUB:
        return (struct range){x.min - y.max, x.max - y.min};
    case OP_MUL:
        return product(x, y);
    case OP_SHL:
        return product(x, bounds_of_power(b));
    case OP_LSHR:
        return quotient(unsigned_reading(a), bounds_of_power(b));
    case OP_ASHR:
        bits = shift_amount(b);
        return hull(x.min >> bits.min, x.min >> bits.max, x.max >> bits.min, x.max >> bits.max);
    case OP_SDIV:
        return quotient(x, y);
    case OP_SREM:
        return remainder_of(x, y);
    case OP_UDIV:
        return quotient(unsigned_reading(a), unsigned_reading(b));
    case OP_UREM:
        return remainder_of(unsigned_reading(a), unsigned_reading(b));
    case OP_AND:
    case OP_OR:
    case OP_XOR:
        return bitwise(operation, x, y);
    default: /* it is one of its operands */
        return range_join(x, y);
    }
}

struct range bounds_of(const struct value *value, struct term a, struct term b) {
    unsigned width = value->term.width;
    struct range type = range_of_type(width);
    if (value->operation == OP_ZEXT) {
        struct range reading = unsigned_reading(a);
        return fits_graph(reading.min) ? reading : (struct range){0, ENDLESS};
    }
    if (width > WIDEST)
        return type;
    struct range exact = bounds_unwrapped(value->operation, a, b);
    if (!(value->flags & FLAG_NSW))
        return wrapped(exact, width);
    /* Not a constant just because its other values overflow: they are read as unbounded. */
    struct range kept = range_meet(exact, type);
    return kept.min < kept.max || (range_is_one(exact) && range_is_one(kept)) ? kept : type;
}

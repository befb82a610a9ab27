/* The textbook's signs: an enum, with each operation written out by cases. */
#ifndef BENCH_ENCODINGS_SIGNS_H
#define BENCH_ENCODINGS_SIGNS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { NONE, NEG, ZER, POS, NEGZ, NZER, POSZ, ANY } value;

static inline value abstract(int64_t x) {
    return x < 0 ? NEG : x == 0 ? ZER : POS;
}

static inline bool is_below(value a, value b) {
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

static inline value upper_bound(value a, value b) {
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

static inline value lower_bound(value a, value b) {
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

static inline value negation(value a) {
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

static inline value sum(value a, value b) {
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

static inline value product(value a, value b) {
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

/* into ⊔= from; says whether that changed it. */
static inline bool join_signs(value *into, const value *from, size_t count) {
    bool changed = false;
    for (size_t i = 0; i < count; i++)
        if (into[i] != from[i]) {
            value joined = upper_bound(into[i], from[i]);
            changed |= joined != into[i];
            into[i] = joined;
        }
    return changed;
}

#endif

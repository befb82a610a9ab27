/* The textbook's encoding of signs: one of 8 enumerators, with joins and arithmetic by cases. No
 * such cases are written for `x + 1` or `x < 5`, so a fixpoint looks its steps up like the rest. */
#include "bench/encodings/signs.h"
#include "bench/encodings/tables.h"

enum { SIGNS = ANY + 1 };

static value from_mask(em_value mask) {
    static const value OF_MASK[] = {NONE, NEG, ZER, NEGZ, POS, NZER, POSZ, ANY};
    return OF_MASK[mask];
}

static em_value to_mask(value sign) {
    static const uint8_t MASKS[] = {0, 1, 2, 4, 3, 5, 6, 7};
    return MASKS[sign];
}

static bool is_bottom(value sign) {
    return sign == NONE;
}

static size_t size_of(size_t count) {
    return count * sizeof(value);
}

static value get(const void *values, size_t i) {
    return ((const value *)values)[i];
}

static void set(void *values, size_t i, value sign) {
    ((value *)values)[i] = sign;
}

static bool join(void *into, const void *from, size_t count) {
    return join_signs(into, from, count);
}

static bool below(const void *a, const void *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!is_below(get(a, i), get(b, i)))
            return false;
    return true;
}

static void *table_make(struct rows rows) {
    value last_b = rows.lines > 1 ? ANY : from_mask(1);
    void *table = table_allocate(size_of((size_t)(last_b + 1) * SIGNS));
    for (value b = NONE; b <= last_b; b++)
        for (value a = NONE; a <= ANY; a++)
            set(table, b * SIGNS + a, from_mask(rows_lift(rows.at, to_mask(a), to_mask(b))));
    return table;
}

static value apply(void *table, value a, value b) {
    return get(table, b * SIGNS + a);
}

static void eta(const int64_t *integers, void *results, size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i, abstract(integers[i]));
}

static void calculate(const struct calculation *f, const void *a, const void *b, void *results,
                      size_t count) {
    for (size_t i = 0; i < count; i++)
        set(results, i,
            f->op == EM_ADD ? sum(get(a, i), get(b, i)) : product(get(a, i), get(b, i)));
}

#include "bench/encodings/solver.h"
ENCODING(.name = "enum", .is_for_signs = true, .eta = eta, .calculate = calculate)

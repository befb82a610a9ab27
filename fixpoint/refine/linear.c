#include "fixpoint/refine/linear.h"

#include <stdlib.h>

static struct linear *make(struct work *work, uint32_t size, int64_t constant) {
    struct linear *e = work_take(work, sizeof *e + size * sizeof *e->at);
    *e = (struct linear){.size = size, .constant = constant};
    return e;
}

struct linear *linear_constant(struct work *work, uint32_t size, int64_t constant) {
    struct linear *e = make(work, size, constant);
    memset(e->at, 0, size * sizeof *e->at);
    return e;
}

struct linear *linear_symbol(struct work *work, uint32_t symbol) {
    struct linear *e = linear_constant(work, symbol + 1, 0);
    e->at[symbol] = 1;
    return e;
}

struct linear *linear_copy(struct work *work, const struct linear *e, uint32_t size) {
    struct linear *copy = make(work, size, e->constant);
    for (uint32_t i = 0; i < size; i++)
        copy->at[i] = linear_at(e, i);
    return copy;
}

struct linear *linear_sum(struct work *work, int64_t a, const struct linear *x, int64_t b,
                          const struct linear *y, int64_t c) {
    c = add_multiple(work, add_multiple(work, c, a, x->constant), b, y->constant);
    struct linear *sum = make(work, x->size > y->size ? x->size : y->size, c);
    for (uint32_t i = 0; i < sum->size; i++)
        sum->at[i] =
            add_multiple(work, add_multiple(work, 0, a, linear_at(x, i)), b, linear_at(y, i));
    return sum;
}

void linear_add(struct work *work, struct linear *x, int64_t k, const struct linear *y) {
    if (!k)
        return;
    work_spend(work, y->size);
    x->constant = add_multiple(work, x->constant, k, y->constant);
    for (uint32_t i = 0; i < y->size; i++)
        x->at[i] = add_multiple(work, x->at[i], k, y->at[i]);
}

bool linear_same_form(const struct linear *x, const struct linear *y) {
    for (uint32_t i = 0; i < x->size || i < y->size; i++)
        if (linear_at(x, i) != linear_at(y, i))
            return false;
    return true;
}

uint32_t linear_symbol_count(const struct linear *e) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < e->size; i++)
        count += e->at[i] != 0;
    return count;
}

/* The greatest common divisor, with the sign of the first coefficient that is not 0. */
static int64_t common_factor(const struct linear *e) {
    int64_t divisor = 0, sign = 1;
    for (uint32_t i = 0; i < e->size && divisor != 1; i++) {
        if (!divisor && e->at[i] < 0)
            sign = -1;
        for (int64_t other = llabs(e->at[i]), rest; other; divisor = other, other = rest)
            rest = divisor < other ? divisor : divisor % other;
    }
    return sign * divisor;
}

struct scaled linear_factor(struct linear *e) {
    struct scaled scaled = {.scale = common_factor(e), .offset = e->constant};
    if (!scaled.scale)
        return scaled;
    uint64_t hash = 0;
    for (uint32_t i = e->size; i-- > 0;) { /* backward, so that zeros at the end do not count */
        e->at[i] = llabs(scaled.scale) == 1 ? e->at[i] * scaled.scale : e->at[i] / scaled.scale;
        hash = (hash + (uint64_t)e->at[i]) * 0x9E3779B97F4A7C15;
    }
    e->hash = hash >> 32;
    e->constant = 0;
    scaled.form = e;
    return scaled;
}

uint32_t forms_find(const struct forms *forms, const struct linear *form) {
    uint32_t i = 0;
    while (i < forms->count &&
           !(forms->at[i]->hash == form->hash && linear_same_form(forms->at[i], form)))
        i++;
    return i;
}

uint32_t forms_add(struct work *work, struct forms *forms, const struct linear *form) {
    uint32_t place = forms_find(forms, form);
    work_spend(work, place);
    if (place == forms->count)
        APPEND(work, *forms, form);
    return place;
}

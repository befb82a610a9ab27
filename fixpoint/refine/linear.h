/* Linear expressions over numbered symbols, and sets of primitive forms.
 *
 * A form is an expression without a constant. It is primitive if its coefficients have no common
 * factor and the first that is not 0 is positive: `6 - 4x + 2y` is -2 times `2x - y`, plus 6. */
#ifndef FIXPOINT_REFINE_LINEAR_H
#define FIXPOINT_REFINE_LINEAR_H

#include "fixpoint/refine/work.h"

/* Coefficients from `size` on are 0. */
struct linear {
    uint32_t size;
    uint32_t hash; /* of a primitive form */
    int64_t constant;
    int64_t at[];
};

INLINE int64_t linear_at(const struct linear *e, uint32_t symbol) {
    return symbol < e->size ? e->at[symbol] : 0;
}

struct linear *linear_constant(struct work *work, uint32_t size, int64_t constant);
struct linear *linear_symbol(struct work *work, uint32_t symbol);

/* A copy, of a size that is not less. */
struct linear *linear_copy(struct work *work, const struct linear *e, uint32_t size);

/* a x + b y + c */
struct linear *linear_sum(struct work *work, int64_t a, const struct linear *x, int64_t b,
                          const struct linear *y, int64_t c);

/* a x + c */
INLINE struct linear *linear_scale(struct work *work, int64_t a, const struct linear *x,
                                   int64_t c) {
    return linear_sum(work, a, x, 0, x, c);
}

/* x += k y, where x is not the shorter. */
void linear_add(struct work *work, struct linear *x, int64_t k, const struct linear *y);

/* These two pass over constants. */
bool linear_same_form(const struct linear *x, const struct linear *y);
uint32_t linear_symbol_count(const struct linear *e);

/* scale * form + offset, for a primitive form. A constant has scale 0 and no form. */
struct scaled {
    const struct linear *form;
    int64_t scale, offset;
};

/* Turns `e` into the primitive form of the result. */
struct scaled linear_factor(struct linear *e);

/* Primitive forms, each once, in the order in which they were added. */
struct forms {
    const struct linear **at;
    uint32_t count, capacity;
};

/* The place of a form; `count` if it is not there, and for forms_add, it is there now. */
uint32_t forms_find(const struct forms *forms, const struct linear *form);
uint32_t forms_add(struct work *work, struct forms *forms, const struct linear *form);

#endif

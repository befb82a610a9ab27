/* Integer lattices: the points `origin + whole multiples of rows`. Trusted.
 *
 * One holds linear equalities and congruences together, as in Granger's "Static analysis of linear
 * congruence equalities among variables of a program" (1991), which extends Karr's analysis. With
 * origin (0, 1) and the one row (1, 2), it says that y = 2x + 1. The multiples are its coordinates.
 *
 * Rows are kept in Hermite normal form, with the origin reduced by them, so that one set has one
 * spelling. All vectors have `size` numbers, and their constants are scratch space. */
#ifndef FIXPOINT_REFINE_LATTICE_H
#define FIXPOINT_REFINE_LATTICE_H

#include "fixpoint/refine/linear.h"

/* All zeros is the empty set. */
struct lattice {
    uint32_t size, rank;
    struct linear *origin, **rows;
};

/* All points of so many dimensions. */
struct lattice lattice_whole(struct work *work, uint32_t size);

/* A copy with more dimensions, which can hold anything. */
struct lattice lattice_extend(struct work *work, const struct lattice *lattice, uint32_t size);

/* Keeps the points where e = 0. False if there are none; then the lattice is of no more use. */
bool lattice_restrict(struct work *work, struct lattice *lattice, const struct linear *e);

/* The values that `size` expressions take. The result is not in normal form: it has the same
 * coordinates as `lattice`. */
struct lattice lattice_map(struct work *work, const struct lattice *lattice,
                           const struct linear *const *expressions, uint32_t size);

/* Makes `lattice` the least that holds `more` too, and returns whether it grew. */
bool lattice_join(struct work *work, struct lattice *lattice, const struct lattice *more);

/* An expression, on the points of a lattice, in terms of their coordinates. */
struct linear *lattice_substitute(struct work *work, const struct lattice *lattice,
                                  const struct linear *e);

INLINE struct scaled lattice_express(struct work *work, const struct lattice *lattice,
                                     const struct linear *e) {
    return linear_factor(lattice_substitute(work, lattice, e));
}

#endif

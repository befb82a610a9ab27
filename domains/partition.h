/* A partition of the integers into atoms. It is all that a domain is made from.
 *
 * Atoms are numbered band by band, and within a band by residue. */
#ifndef DOMAINS_PARTITION_H
#define DOMAINS_PARTITION_H

#include "domains/progression.h"
#include "domains/tables.h"
#include "simd/grid.h"

/* What a spec asks for. Start with OUTLINE_EMPTY, which has one atom. */
struct outline {
    int32_t cut_count, modulus;
    int64_t cuts[MOST_ATOMS - 1]; /* ascending; each starts a band, and exceeds INT64_MIN */
};
#define OUTLINE_EMPTY ((struct outline){.modulus = 1})

int outline_atoms(const struct outline *outline);

/* Each refines the outline, or returns false and leaves it alone if the atoms would be too many.
 * A point must lie strictly between INT64_MIN and INT64_MAX. */
bool outline_cut(struct outline *outline, int64_t cut);
bool outline_point(struct outline *outline, int64_t point);
bool outline_modulus(struct outline *outline, int64_t modulus);

/* Reads a spec, and explains in the context what is wrong with a bad one. */
em_status outline_read(em_context *context, const char *spec, struct outline *outline);

struct partition {
    struct grid grid;
    int32_t count;
    em_value all;
    struct progression atoms[MOST_ATOMS]; /* each has the modulus as step, its residue as member */
};

void partition_make(struct partition *partition, const struct outline *outline);

/* The integers of one band. */
INLINE struct progression partition_band(const struct partition *partition, int band) {
    const struct grid *grid = &partition->grid;
    return progression_range(band ? grid->starts[band] : -UNBOUNDED,
                             band + 1 < grid->bands ? grid->starts[band + 1] - 1 : UNBOUNDED);
}

INLINE int partition_band_of(const struct partition *partition, wide x) {
    return grid_band(&partition->grid, LIKELY(wide_fits(x)) ? (int64_t)x
                                       : x < 0              ? INT64_MIN
                                                            : INT64_MAX);
}

/* η, for integers of any size. */
INLINE em_value partition_eta(const struct partition *partition, wide x) {
    const struct grid *grid = &partition->grid;
    return grid->band_atoms[partition_band_of(partition, x)] &
           grid->class_atoms[wide_residue(x, grid->modulus)];
}

/* α of a progression that is not empty: exactly the atoms that hold a member. */
em_value partition_alpha(const struct partition *partition, const struct progression *set);

INLINE em_value atom_value(int atom) {
    return (em_value)1 << atom;
}

/* The first and the last atom of a value that is not ⊥. */
INLINE int first_atom(em_value value) {
    return __builtin_ctzll(value);
}

INLINE int last_atom(em_value value) {
    return 63 - __builtin_clzll(value);
}

#endif

#include "domains/partition.h"

#include <string.h>

/* A band has an atom for each class, unless it is too short to meet them all. */
int outline_atoms(const struct outline *outline) {
    wide atoms = outline->cut_count ? 2 * outline->modulus : outline->modulus;
    for (int i = 1; i < outline->cut_count; i++)
        atoms += wide_min((wide)outline->cuts[i] - outline->cuts[i - 1], outline->modulus);
    return (int)atoms;
}

static bool insert_cut(struct outline *outline, int64_t cut) {
    int at = 0;
    while (at < outline->cut_count && outline->cuts[at] < cut)
        at++;
    if (at < outline->cut_count && outline->cuts[at] == cut)
        return true;
    if (outline->cut_count == COUNT_OF(outline->cuts))
        return false;
    memmove(outline->cuts + at + 1, outline->cuts + at, (outline->cut_count++ - at) * sizeof cut);
    outline->cuts[at] = cut;
    return true;
}

static bool adopt(struct outline *outline, const struct outline *finer) {
    if (outline_atoms(finer) > MOST_ATOMS)
        return false;
    *outline = *finer;
    return true;
}

bool outline_cut(struct outline *outline, int64_t cut) {
    struct outline finer = *outline;
    return insert_cut(&finer, cut) && adopt(outline, &finer);
}

bool outline_point(struct outline *outline, int64_t point) {
    struct outline finer = *outline;
    return insert_cut(&finer, point) && insert_cut(&finer, point + 1) && adopt(outline, &finer);
}

bool outline_modulus(struct outline *outline, int64_t modulus) {
    if (modulus > MOST_ATOMS)
        return false;
    struct outline finer = *outline;
    finer.modulus *= (int32_t)(modulus / wide_gcd(modulus, outline->modulus));
    return adopt(outline, &finer);
}

void partition_make(struct partition *partition, const struct outline *outline) {
    struct grid *grid = &partition->grid;
    *grid = (struct grid){outline->cut_count + 1, outline->modulus, .starts = {INT64_MIN}};
    memcpy(grid->starts + 1, outline->cuts, outline->cut_count * sizeof *outline->cuts);
    partition->count = 0;
    partition->all = 0;
    for (int band = 0; band < grid->bands; band++)
        for (int residue = 0; residue < grid->modulus; residue++) {
            struct progression range = partition_band(partition, band);
            struct progression class = {-UNBOUNDED, UNBOUNDED, grid->modulus, residue};
            struct progression atom = progression_clip(class, range.min, range.max);
            if (progression_is_empty(atom))
                continue;
            grid->band_atoms[band] |= atom_value(partition->count);
            grid->class_atoms[residue] |= atom_value(partition->count);
            partition->all |= atom_value(partition->count);
            partition->atoms[partition->count++] = atom;
        }
}

/* The atoms, in any band, of the classes that the members fall in. Their residues go in a cycle. */
INLINE em_value classes_of(const struct grid *grid, struct progression set) {
    if (grid->modulus == 1)
        return grid->class_atoms[0];
    bool is_bounded = progression_is_bounded(set);
    int first = (int)wide_residue(is_bounded ? set.min : set.member, grid->modulus);
    int step = (int)wide_residue(set.step, grid->modulus), residue = first;
    wide left = is_bounded ? set.max - set.min : UNBOUNDED;
    if (set.step == 1 && left >= grid->modulus)
        return ~(em_value)0;
    em_value atoms = 0;
    do {
        atoms |= grid->class_atoms[residue];
        residue += residue + step < grid->modulus ? step : step - grid->modulus;
        left -= set.step;
    } while (residue != first && left >= 0);
    return atoms;
}

/* The atoms of the bands after `first` and before `last`, which is a later one. */
INLINE em_value bands_between(const struct grid *grid, int first, int last) {
    return atom_value(first_atom(grid->band_atoms[last])) -
           atom_value(first_atom(grid->band_atoms[first + 1]));
}

em_value partition_alpha(const struct partition *partition, const struct progression *set) {
    const struct grid *grid = &partition->grid;
    struct progression rest = *set;
    int band = partition_band_of(partition, rest.min),
        last = partition_band_of(partition, rest.max);
    if (rest.step == 1 && grid->modulus == 1) /* bands 1 to 3: 10000 - 00010 = 01110 */
        return (atom_value(last) << 1) - atom_value(band);
    /* If the step divides the modulus, an atom that lies between the ends is wholly in or out. */
    bool is_dense = rest.step <= grid->modulus && wide_residue(grid->modulus, rest.step) == 0;
    em_value atoms = 0;
    while (band < last) {
        struct progression part = progression_clip(rest, -UNBOUNDED, grid->starts[band + 1] - 1);
        atoms |= grid->band_atoms[band] & classes_of(grid, part);
        if (is_dense) {
            atoms |= bands_between(grid, band, last) & classes_of(grid, rest);
            rest = progression_clip(rest, grid->starts[last], UNBOUNDED);
            break;
        }
        rest.min = part.max + rest.step;
        band = partition_band_of(partition, rest.min);
    }
    return atoms | (grid->band_atoms[last] & classes_of(grid, rest));
}

#include "fixpoint/refine/lattice.h"

/* Euclid's algorithm on the constants of rows: they span the same lattice afterwards, and only the
 * first can have a constant that is not 0. Returns that constant. */
static int64_t euclid(struct work *work, struct linear **rows, uint32_t count) {
    for (uint32_t i = 1; i < count; i++)
        while (rows[i]->constant) {
            struct linear *rest = rows[0];
            if (rest->constant)
                linear_add(work, rest, -(rest->constant / rows[i]->constant), rows[i]);
            rows[0] = rows[i];
            rows[i] = rest;
        }
    return count ? rows[0]->constant : 0;
}

static void reduce(struct work *work, struct linear *vector, const struct linear *pivot,
                   uint32_t column) {
    vector->constant = vector->at[column];
    linear_add(work, vector, -floor_quotient(vector->constant, pivot->constant), pivot);
}

/* Each row starts further right than the one before, with a positive number. Above that number, and
 * in the origin, stand only its remainders. Rows that are not needed become 0 and are dropped. */
static void normalise(struct work *work, struct lattice *lattice) {
    struct linear **rows = lattice->rows;
    uint32_t done = 0;
    for (uint32_t column = 0; column < lattice->size && done < lattice->rank; column++) {
        work_spend(work, lattice->rank);
        for (uint32_t i = done; i < lattice->rank; i++)
            rows[i]->constant = rows[i]->at[column];
        int64_t pivot = euclid(work, rows + done, lattice->rank - done);
        if (!pivot)
            continue;
        if (pivot < 0)
            rows[done] = linear_scale(work, -1, rows[done], 0);
        reduce(work, lattice->origin, rows[done], column);
        for (uint32_t i = 0; i < done; i++)
            reduce(work, rows[i], rows[done], column);
        done++;
    }
    lattice->rank = done;
}

static void add_rows(struct work *work, struct lattice *lattice, const struct lattice *from) {
    for (uint32_t i = 0; i < from->rank; i++)
        lattice->rows[lattice->rank++] = linear_copy(work, from->rows[i], lattice->size);
}

static struct lattice copy(struct work *work, const struct lattice *lattice, uint32_t size,
                           uint32_t spare_rows) {
    struct lattice made = {size, 0, linear_copy(work, lattice->origin, size),
                           work_take(work, (lattice->rank + spare_rows) * sizeof *made.rows)};
    add_rows(work, &made, lattice);
    return made;
}

struct lattice lattice_extend(struct work *work, const struct lattice *lattice, uint32_t size) {
    struct lattice wider = copy(work, lattice, size, size - lattice->size);
    for (uint32_t column = lattice->size; column < size; column++) {
        wider.rows[wider.rank] = linear_constant(work, size, 0);
        wider.rows[wider.rank++]->at[column] = 1;
    }
    return wider;
}

struct lattice lattice_whole(struct work *work, uint32_t size) {
    return lattice_extend(work, &(struct lattice){.origin = linear_constant(work, 0, 0)}, size);
}

/* Most coefficients of e are 0, so this goes by columns. */
struct linear *lattice_substitute(struct work *work, const struct lattice *lattice,
                                  const struct linear *e) {
    struct linear *result = linear_constant(work, lattice->rank, e->constant);
    for (uint32_t column = 0; column < e->size; column++) {
        int64_t k = e->at[column];
        if (!k)
            continue;
        work_spend(work, lattice->rank);
        result->constant = add_multiple(work, result->constant, k, lattice->origin->at[column]);
        for (uint32_t i = 0; i < lattice->rank; i++)
            result->at[i] = add_multiple(work, result->at[i], k, lattice->rows[i]->at[column]);
    }
    return result;
}

/* After Euclid, only the first row changes e. So its multiple is fixed, and the others are free. */
bool lattice_restrict(struct work *work, struct lattice *lattice, const struct linear *e) {
    const struct linear *value = lattice_substitute(work, lattice, e);
    for (uint32_t i = 0; i < lattice->rank; i++)
        lattice->rows[i]->constant = value->at[i];
    int64_t step = euclid(work, lattice->rows, lattice->rank);
    int64_t excess = lattice->origin->constant = value->constant;
    if (!step || excess % step)
        return !excess;
    linear_add(work, lattice->origin, -(excess / step), lattice->rows[0]);
    lattice->rows++;
    lattice->rank--;
    normalise(work, lattice);
    return true;
}

struct lattice lattice_map(struct work *work, const struct lattice *lattice,
                           const struct linear *const *expressions, uint32_t size) {
    struct lattice image = {size, lattice->rank, linear_constant(work, size, 0),
                            work_take(work, lattice->rank * sizeof *image.rows)};
    for (uint32_t i = 0; i < image.rank; i++)
        image.rows[i] = linear_constant(work, size, 0);
    for (uint32_t column = 0; column < size; column++) {
        const struct linear *value = lattice_substitute(work, lattice, expressions[column]);
        image.origin->at[column] = value->constant;
        for (uint32_t i = 0; i < image.rank; i++)
            image.rows[i]->at[column] = value->at[i];
    }
    return image;
}

static bool has_same_rows(const struct lattice *a, const struct lattice *b) {
    for (uint32_t i = 0; a->rank == b->rank && i < a->rank; i++)
        if (!linear_same_form(a->rows[i], b->rows[i]))
            return false;
    return a->rank == b->rank;
}

bool lattice_join(struct work *work, struct lattice *lattice, const struct lattice *more) {
    struct lattice joined =
        copy(work, lattice->origin ? lattice : more, more->size, more->rank + 1);
    if (lattice->origin) {
        add_rows(work, &joined, more);
        joined.rows[joined.rank++] = linear_sum(work, 1, more->origin, -1, lattice->origin, 0);
    }
    normalise(work, &joined);
    bool has_grown = !lattice->origin || !has_same_rows(lattice, &joined);
    *lattice = joined;
    return has_grown;
}

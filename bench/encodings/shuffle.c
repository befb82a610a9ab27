/* As `byte`, with the engine's own kernels for all that works on arrays: joins of vectors, and a
 * vector of lookups in each shuffle instruction. */
#include "bench/encodings/tables.h"
#include "domains/domain.h"

typedef uint8_t value;

static value from_mask(em_value mask) {
    return (value)mask;
}

static em_value to_mask(value mask) {
    return mask;
}

static bool is_bottom(value mask) {
    return !mask;
}

static size_t size_of(size_t count) {
    return (count + 63) / 64 * 64;
}

static value get(const void *values, size_t i) {
    return ((const value *)values)[i];
}

static void set(void *values, size_t i, value mask) {
    ((value *)values)[i] = mask;
}

static bool join(void *into, const void *from, size_t count) {
    return lattice.domain->kernels->join(into, from, size_of(count));
}

static bool below(const void *a, const void *b, size_t count) {
    return lattice.domain->kernels->below(a, b, size_of(count));
}

static void *table_make(struct rows rows) {
    return rows_spell_out(rows);
}

static value apply(void *table, value a, value b) {
    return (value)spelled_out(table, a, b);
}

static void eta(const int64_t *integers, void *results, size_t count) {
    em_domain_eta_all(lattice.domain, integers, results, count);
}

static void calculate(const struct calculation *f, const void *a, const void *b, void *results,
                      size_t count) {
    em_domain_apply_all(lattice.domain, f->op, a, b, results, count);
}

#include "bench/encodings/solver.h"
ENCODING(.name = "shuffle", .most_atoms = 8, .eta = eta, .calculate = calculate)

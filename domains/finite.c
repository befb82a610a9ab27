/* Connections over a finite carrier, and the connectives of Darais and Van Horn, section 8.
 *
 * η determines a connection, so each is just η as an array, and a connective computes that
 * array. */
#include "core/memory.h"
#include "domains/partition.h"

#include <string.h>

struct em_finite {
    struct allocator allocator;
    const struct kernels *kernels;
    int32_t size, atom_count;
    int32_t second_atoms; /* of a product's second side, or 0 if this is no product */
    uint8_t atoms[];
};

static em_status make(em_context *context, int64_t size, int atom_count, em_finite **finite) {
    if (atom_count > MOST_ATOMS)
        return context_fail(context, EM_TOO_LARGE, "a connection has at most %d atoms", MOST_ATOMS);
    if (size > INT32_MAX)
        return context_fail(context, EM_TOO_LARGE, "a connection has fewer than 2^31 elements");
    *finite = memory_allocate(context, sizeof **finite + size, 1);
    if (!*finite)
        return EM_NO_MEMORY;
    **finite = (em_finite){context->allocator, context->kernels, (int32_t)size, atom_count, 0};
    return EM_OK;
}

/* Clears the result, so that it is null after any failure. */
static bool can_make(em_context *context, bool has_parts, em_finite **finite) {
    if (finite)
        *finite = NULL;
    if (context && has_parts && finite)
        return true;
    context_fail(context, EM_MISUSE, "a connection needs its parts, and at least one element");
    return false;
}

em_status em_finite_create(em_context *context, int32_t size, const int32_t *atoms,
                           em_finite **finite) {
    if (!can_make(context, size > 0, finite))
        return EM_MISUSE;
    int32_t last = atoms ? 0 : size - 1;
    for (int32_t x = 0; atoms && x < size; x++) {
        if (atoms[x] < 0)
            return context_fail(context, EM_MISUSE, "element %d has a negative atom", x);
        last = atoms[x] > last ? atoms[x] : last;
    }
    em_status status = make(context, size, (last < MOST_ATOMS ? last : MOST_ATOMS) + 1, finite);
    for (int32_t x = 0; *finite && x < size; x++)
        (*finite)->atoms[x] = atoms ? atoms[x] : x;
    return status;
}

em_status em_finite_compose(em_context *context, const em_finite *first, const em_finite *second,
                            em_finite **finite) {
    if (!can_make(context, first && second, finite))
        return EM_MISUSE;
    if (second->size != first->atom_count)
        return context_fail(context, EM_MISUSE, "cannot compose: %d atoms, but then %d elements",
                            first->atom_count, second->size);
    em_status status = make(context, first->size, second->atom_count, finite);
    for (int32_t x = 0; *finite && x < first->size; x++)
        (*finite)->atoms[x] = second->atoms[first->atoms[x]];
    return status;
}

em_status em_finite_product(em_context *context, const em_finite *first, const em_finite *second,
                            em_finite **finite) {
    if (!can_make(context, first && second, finite))
        return EM_MISUSE;
    em_status status = make(context, (int64_t)first->size * second->size,
                            first->atom_count * second->atom_count, finite);
    if (!*finite)
        return status;
    (*finite)->second_atoms = second->atom_count;
    uint8_t *atom = (*finite)->atoms;
    for (int32_t x = 0; x < first->size; x++)
        for (int32_t y = 0; y < second->size; y++)
            *atom++ = first->atoms[x] * second->atom_count + second->atoms[y];
    return EM_OK;
}

void em_finite_destroy(em_finite *finite) {
    if (finite)
        memory_free(&finite->allocator, finite);
}

int32_t em_finite_size(const em_finite *finite) {
    return finite ? finite->size : 0;
}

int32_t em_finite_atom_count(const em_finite *finite) {
    return finite ? finite->atom_count : 0;
}

em_value em_finite_eta(const em_finite *finite, int32_t x) {
    return x >= 0 && x < em_finite_size(finite) ? atom_value(finite->atoms[x]) : 0;
}

int32_t em_finite_mu(const em_finite *finite, em_value value, int32_t x) {
    return (em_finite_eta(finite, x) & value) != 0;
}

static bool is_value(em_value value, int atom_count) {
    return value >> (atom_count - 1) <= 1;
}

em_status em_finite_alpha(const em_finite *finite, const uint64_t *set, em_value *value) {
    if (!finite || !set || !value)
        return EM_MISUSE;
    em_value joined = 0;
    for (int32_t x = 0; x < finite->size; x++)
        joined |= (set[x / 64] >> x % 64 & 1) << finite->atoms[x];
    *value = joined;
    return EM_OK;
}

em_status em_finite_gamma(const em_finite *finite, em_value value, uint64_t *set) {
    if (!finite || !set || !is_value(value, finite->atom_count))
        return EM_MISUSE;
    memset(set, 0, ((size_t)finite->size + 63) / 64 * sizeof *set);
    for (int32_t x = 0; x < finite->size; x++)
        set[x / 64] |= (value >> finite->atoms[x] & 1) << x % 64;
    return EM_OK;
}

em_status em_finite_split(const em_finite *product, em_value value, em_value *first,
                          em_value *second) {
    if (!product || !product->second_atoms || !first || !second ||
        !is_value(value, product->atom_count))
        return EM_MISUSE;
    for (*first = *second = 0; value; value &= value - 1) {
        *first |= atom_value(first_atom(value) / product->second_atoms);
        *second |= atom_value(first_atom(value) % product->second_atoms);
    }
    return EM_OK;
}

em_status em_finite_pair(const em_finite *product, em_value first, em_value second,
                         em_value *value) {
    if (!product || !product->second_atoms || !value ||
        !is_value(first, product->atom_count / product->second_atoms) ||
        !is_value(second, product->second_atoms))
        return EM_MISUSE;
    for (*value = 0; first; first &= first - 1)
        *value |= second << first_atom(first) * product->second_atoms;
    return EM_OK;
}

em_status em_finite_abstract(const em_finite *from, const em_finite *to, const int32_t *function,
                             em_value *rows) {
    if (!from || !to || !function || !rows)
        return EM_MISUSE;
    for (int32_t x = 0; x < from->size; x++)
        if (function[x] < EM_NONE || function[x] >= to->size)
            return EM_MISUSE;
    memset(rows, 0, from->atom_count * sizeof *rows);
    for (int32_t x = 0; x < from->size; x++)
        rows[from->atoms[x]] |= em_finite_eta(to, function[x]);
    return EM_OK;
}

em_status em_finite_apply(const em_finite *from, const em_value *rows, em_value value,
                          em_value *result) {
    if (!from || !rows || !result || !is_value(value, from->atom_count))
        return EM_MISUSE;
    *result = from->kernels->lift(rows, value);
    return EM_OK;
}

/* Joins into each row what `function` gives on the elements of its atoms. */
static em_status tabulate(const em_finite *finite, int32_t operands, bool is_predicate,
                          em_function function, void *user, em_value *rows) {
    if (!finite || operands < is_predicate || operands > 2 || !function || !rows)
        return EM_MISUSE;
    int32_t xs = operands > 0 ? finite->size : 1, ys = operands > 1 ? finite->size : 1;
    size_t columns = operands > 1 ? finite->atom_count : 1;
    memset(rows, 0, (operands > 0 ? finite->atom_count : 1) * columns * sizeof *rows);
    for (int32_t x = 0; x < xs; x++)
        for (int32_t y = 0; y < ys; y++) {
            int64_t result = 0;
            if (!function(user, x, y, &result))
                continue;
            if (!is_predicate && (result < 0 || result >= finite->size))
                return EM_MISUSE;
            size_t row = (operands > 0 ? finite->atoms[x] * columns : 0) +
                         (operands > 1 ? finite->atoms[y] : 0);
            rows[row] |= !is_predicate ? atom_value(finite->atoms[result])
                         : result      ? EM_TRUE
                                       : EM_FALSE;
        }
    return EM_OK;
}

em_status em_finite_table(const em_finite *finite, int32_t operands, em_function function,
                          void *user, em_value *rows) {
    return tabulate(finite, operands, false, function, user, rows);
}

em_status em_finite_predicate(const em_finite *finite, int32_t operands, em_function function,
                              void *user, em_value *rows) {
    return tabulate(finite, operands, true, function, user, rows);
}

/* Making a domain, and what it says of its atoms. */
#include "domains/domain.h"

#include <stdio.h>
#include <string.h>

/* One block has the domain, its store, and `text_size` bytes for the text, which is returned. */
static char *allocate(em_context *context, int atoms, size_t text_size, em_domain **domain) {
    size_t slack = _Alignof(em_domain), store = store_size(atoms);
    char *block = memory_allocate(context, slack + sizeof(em_domain) + store + text_size, 1);
    if (!block)
        return NULL;
    em_domain *made = *domain = (em_domain *)(block + -(uintptr_t)block % slack);
    *made = (em_domain){context->allocator, context->kernels, block,
                        .store = (struct table_store *)(made + 1)};
    store_start(made->store);
    return (char *)made->store + store;
}

em_status domain_make(em_context *context, const char *spec, const struct outline *outline,
                      em_domain **domain) {
    char *text = allocate(context, outline_atoms(outline), strlen(spec) + 1, domain);
    if (!text)
        return EM_NO_MEMORY;
    (*domain)->spec = memcpy(text, spec, strlen(spec) + 1);
    partition_make(&(*domain)->partition, outline);
    return EM_OK;
}

/* Writes the names one after another, in the manner of snprintf. */
static size_t write_names(const char *const *names, int atoms, char *text, size_t size) {
    size_t length = 0;
    for (int atom = 0; atom < atoms; atom++) {
        char *at = text ? text + length : NULL;
        size_t room = text ? size - length : 0;
        length += 1 + (names && names[atom] ? snprintf(at, room, "%s", names[atom])
                                            : snprintf(at, room, "atom %d", atom));
    }
    return length;
}

em_status em_domain_from_finite(em_context *context, const em_finite *finite,
                                const char *const *atom_names, em_domain **domain) {
    if (domain)
        *domain = NULL;
    if (!context || !finite || !domain)
        return context_fail(context, EM_MISUSE, "em_domain_from_finite: a null argument");
    int atoms = em_finite_atom_count(finite);
    if (atoms < 2)
        return context_fail(context, EM_MISUSE, "em_domain_from_finite: it takes at least 2 atoms");
    size_t size = write_names(atom_names, atoms, NULL, 0);
    char *text = allocate(context, atoms, size, domain);
    if (!text)
        return EM_NO_MEMORY;
    write_names(atom_names, atoms, text, size);
    (*domain)->spec = "finite";
    (*domain)->atom_names = text;
    (*domain)->partition.count = atoms;
    (*domain)->partition.all = UINT64_MAX >> (MOST_ATOMS - atoms);
    return EM_OK;
}

em_status em_domain_create(em_context *context, const char *spec, em_domain **domain) {
    if (domain)
        *domain = NULL;
    if (!context || !spec || !domain)
        return context_fail(context, EM_MISUSE, "em_domain_create: a null argument");
    struct outline outline;
    em_status status = outline_read(context, spec, &outline);
    return status == EM_OK ? domain_make(context, spec, &outline, domain) : status;
}

void em_domain_destroy(em_domain *domain) {
    if (!domain)
        return;
    store_free(&domain->allocator, domain->store);
    memory_free(&domain->allocator, domain->block);
}

const char *em_domain_spec(const em_domain *domain) {
    return domain ? domain->spec : NULL;
}

bool domain_is_sign(const em_domain *domain) {
    const struct grid *grid = &domain->partition.grid;
    return grid->modulus == 1 && grid->bands == 3 && grid->starts[1] == 0 && grid->starts[2] == 1;
}

int32_t em_domain_atom_count(const em_domain *domain) {
    return domain ? domain->partition.count : 0;
}

/* An atom's first member can lie just past 64 bits. The edge is then as good a bound. */
static int64_t clamp(wide bound) {
    return (int64_t)wide_max(INT64_MIN, wide_min(bound, INT64_MAX));
}

static void write_bounds(struct progression set, int32_t *bounded, int64_t *min, int64_t *max) {
    *bounded = (set.min != -UNBOUNDED ? EM_HAS_MIN : 0) | (set.max != UNBOUNDED ? EM_HAS_MAX : 0);
    *min = clamp(set.min);
    *max = clamp(set.max);
}

em_status em_domain_atom(const em_domain *domain, int32_t atom, int32_t *bounded, int64_t *min,
                         int64_t *max, int64_t *modulus, int64_t *residue) {
    if (!domain_has_integers(domain) || atom < 0 || atom >= domain->partition.count || !bounded ||
        !min || !max || !modulus || !residue)
        return EM_MISUSE;
    struct progression set = domain->partition.atoms[atom];
    write_bounds(set, bounded, min, max);
    *modulus = progression_is_single(set) ? 1 : (int64_t)set.step;
    *residue = (int64_t)set.member % *modulus;
    return EM_OK;
}

struct progression domain_extent(const em_domain *domain, em_value value) {
    struct progression range = progression_range(UNBOUNDED, -UNBOUNDED);
    for (; value; value &= value - 1) {
        range.min = wide_min(range.min, domain->partition.atoms[first_atom(value)].min);
        range.max = wide_max(range.max, domain->partition.atoms[first_atom(value)].max);
    }
    return range;
}

em_status em_domain_bounds(const em_domain *domain, em_value value, int32_t *bounded, int64_t *min,
                           int64_t *max) {
    if (!domain_has_integers(domain) || !value || value & ~domain->partition.all || !bounded ||
        !min || !max)
        return EM_MISUSE;
    write_bounds(domain_extent(domain, value), bounded, min, max);
    return EM_OK;
}

em_value em_domain_eta(const em_domain *domain, int64_t x) {
    return domain_has_integers(domain) ? grid_eta(&domain->partition.grid, x) : 0;
}

/* By the atoms' own bounds and residues, not through η, so that the law between the two is one
 * that can be checked. */
bool domain_mu(const em_domain *domain, em_value value, wide x) {
    for (value &= domain->partition.all; value; value &= value - 1)
        if (progression_has(domain->partition.atoms[first_atom(value)], x))
            return true;
    return false;
}

int32_t em_domain_mu(const em_domain *domain, em_value value, int64_t x) {
    return domain_has_integers(domain) && domain_mu(domain, value, x);
}

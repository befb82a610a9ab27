/* Making a domain, and what it says of its atoms. */
#include "domains/domain.h"

#include <string.h>

/* Tables start on a cache line, so that vector loads of their rows straddle fewer. */
enum { LINE = 64, HEAD = (sizeof(em_domain) + LINE - 1) / LINE * LINE };

em_status domain_make(em_context *context, const char *spec, const struct outline *outline,
                      em_domain **domain) {
    struct partition partition;
    partition_make(&partition, outline);
    size_t tables = tables_size(partition.count), spec_size = strlen(spec) + 1;
    char *block = memory_allocate(context, LINE + HEAD + tables + spec_size, 1);
    if (!block)
        return context->error.status;
    char *start = block + -(uintptr_t)block % LINE;
    em_domain *made = *domain = (em_domain *)start;
    made->allocator = context->allocator;
    made->kernels = context->kernels;
    made->block = block;
    made->spec = memcpy(start + HEAD + tables, spec, spec_size);
    made->partition = partition;
    tables_derive(made, (em_value *)(start + HEAD));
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
    if (domain)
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

em_status em_domain_atom(const em_domain *domain, int32_t atom, int32_t *bounded, int64_t *min,
                         int64_t *max, int64_t *modulus, int64_t *residue) {
    if (atom < 0 || atom >= em_domain_atom_count(domain) || !bounded || !min || !max || !modulus ||
        !residue)
        return EM_MISUSE;
    struct progression set = domain->partition.atoms[atom];
    *bounded = (set.min != -UNBOUNDED ? EM_HAS_MIN : 0) | (set.max != UNBOUNDED ? EM_HAS_MAX : 0);
    *min = clamp(set.min);
    *max = clamp(set.max);
    *modulus = progression_is_single(set) ? 1 : (int64_t)set.step;
    *residue = (int64_t)set.member % *modulus;
    return EM_OK;
}

em_value em_domain_eta(const em_domain *domain, int64_t x) {
    return domain ? grid_eta(&domain->partition.grid, x) : 0;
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
    return domain && domain_mu(domain, value, x);
}

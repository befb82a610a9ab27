/* A domain's tables on values, one at a time and in batches. */
#include "core/machine.h"
#include "domains/domain.h"
#include "simd/packed.h"

bool table_operation(em_table table, struct operation *operation) {
    _Static_assert(EM_FILTER >> 8 == EFFECT_FILTER && EM_TEST >> 8 == EFFECT_TEST, "a name's top");
    uint32_t effect = (uint32_t)table >> 8 & 0xFF;
    int32_t name = table & ~0xFF00;
    bool is_named =
        effect == EFFECT_COMPUTE
            ? operation_of_operator(name, operation) && operator_arity(operation->op) == 2
            : effect < EFFECTS && operation_of_comparison(name, operation) &&
                  !comparison_is_constant(name);
    operation->effect = (uint8_t)effect;
    return is_named;
}

em_value domain_apply(const em_domain *domain, const struct operation *operation, em_value a,
                      em_value b) {
    struct table *table = operation->form == FORM_XY ? domain_table(domain, operation) : NULL;
    return table ? table_apply(table, a, b) : domain_derive_result(domain, operation, NULL, a, b);
}

em_status em_domain_apply(const em_domain *domain, em_table table, em_value a, em_value b,
                          em_value *result) {
    struct operation operation;
    if (!domain_has_integers(domain) || !result || (a | b) & ~domain->partition.all ||
        !table_operation(table, &operation))
        return EM_MISUSE;
    *result = domain_apply(domain, &operation, a, b);
    return EM_OK;
}

em_status em_domain_apply_literal(const em_domain *domain, em_table table, em_value a, int64_t k,
                                  em_value *result) {
    struct operation operation;
    if (!domain_has_integers(domain) || !result || a & ~domain->partition.all ||
        !table_operation(table, &operation))
        return EM_MISUSE;
    operation.form = FORM_XK;
    *(operation.effect == EFFECT_COMPUTE ? &operation.k : &operation.c) =
        machine_literal(operation.bits, k);
    *result = domain_apply(domain, &operation, a, 0);
    return EM_OK;
}

int32_t em_domain_value_size(const em_domain *domain) {
    int atoms = em_domain_atom_count(domain);
    return atoms > 32 ? 8 : atoms > 16 ? 4 : atoms > BYTE_ATOMS ? 2 : atoms > 0;
}

em_status em_domain_eta_all(const em_domain *domain, const int64_t *integers, void *values,
                            size_t count) {
    if (!domain_has_integers(domain) || (count && (!integers || !values)))
        return EM_MISUSE;
    if (count)
        domain->kernels->eta(&domain->partition.grid, integers, values,
                             em_domain_value_size(domain), count);
    return EM_OK;
}

em_status em_domain_alpha(const em_domain *domain, const int64_t *integers, size_t count,
                          em_value *value) {
    if (!domain_has_integers(domain) || !value || (count && !integers))
        return EM_MISUSE;
    *value = count ? domain->kernels->alpha(&domain->partition.grid, integers, count) : 0;
    return EM_OK;
}

em_status em_domain_apply_all(const em_domain *domain, em_table table, const void *a, const void *b,
                              void *results, size_t count) {
    struct operation operation;
    if (!domain_has_integers(domain) || (count && (!a || !b || !results)) ||
        !table_operation(table, &operation))
        return EM_MISUSE;
    struct table *found = domain_table(domain, &operation);
    if (!found)
        return EM_NO_MEMORY;
    if (found->bytes && count) {
        domain->kernels->combine(found->bytes, domain->partition.count, a, b, results, count);
        return EM_OK;
    }
    size_t width = em_domain_value_size(domain);
    em_value all = domain->partition.all;
    for (size_t i = 0; i < count; i++)
        packed_set(
            results, width, i,
            table_apply(found, packed_get(a, width, i) & all, packed_get(b, width, i) & all));
    return EM_OK;
}

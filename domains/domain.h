/* A domain: a partition, and the tables derived from it. It is one block, and never changes. */
#ifndef DOMAINS_DOMAIN_H
#define DOMAINS_DOMAIN_H

#include "core/memory.h"
#include "domains/partition.h"

/* Each effect has six tables in FORM_XY: EM_ADD to EM_RANGE, or EM_LT to EM_GE. */
enum { EFFECTS = EFFECT_TEST + 1, TABLES_PER_EFFECT = 6 };

struct em_domain {
    struct allocator allocator;
    const struct kernels *kernels;
    void *block; /* as allocated, which may be less aligned than this */
    const char *spec;
    struct binary_table tables[EFFECTS][TABLES_PER_EFFECT];
    struct partition partition;
};

/* `spec` must describe the outline. */
em_status domain_make(em_context *context, const char *spec, const struct outline *outline,
                      em_domain **domain);

/* The bytes that the tables of so many atoms need, and their derivation into that room. */
size_t tables_size(int atoms);
void tables_derive(em_domain *domain, em_value *room);

/* The operation in FORM_XY that a public name stands for; false if it names none. */
bool table_operation(em_table table, struct operation *operation);

/* Any operation on values. Operands that it does not have are ignored. */
em_value domain_apply(const em_domain *domain, const struct operation *operation, em_value a,
                      em_value b);

/* x ∈ μ(value), for integers of any size. */
bool domain_mu(const em_domain *domain, em_value value, wide x);

/* Whether the atoms are those of `sign`. */
bool domain_is_sign(const em_domain *domain);

#endif

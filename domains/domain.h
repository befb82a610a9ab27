/* A domain: a partition, and the tables that have been derived from it so far. */
#ifndef DOMAINS_DOMAIN_H
#define DOMAINS_DOMAIN_H

#include "core/memory.h"
#include "domains/partition.h"

#include <pthread.h>

/* Without a width, an effect has at most six tables: EM_ADD to EM_RANGE, or EM_LT to EM_GE. Their
 * room is set aside, so that using them never calls the allocator. */
enum { EFFECTS = EFFECT_TEST + 1 /* that em_table names */, TABLES_PER_EFFECT = 6 };
enum { RESERVED_TABLES = (EFFECT_MEET + 1) * TABLES_PER_EFFECT, CHAIN_BITS = 6 };

/* The only part of a domain that changes. */
struct table_store {
    _Atomic(struct table *) chains[1 << CHAIN_BITS];
    pthread_mutex_t lock;
    void *blocks; /* of the tables that were allocated; each starts with a link to the next */
    size_t reserve_used;
    char reserve[];
};

size_t store_size(int atoms);
void store_start(struct table_store *store);
void store_free(const struct allocator *allocator, struct table_store *store);

struct em_domain {
    struct allocator allocator;
    const struct kernels *kernels;
    void *block; /* as allocated, which may be less aligned than this */
    struct table_store *store;
    const char *spec;
    /* Of a domain from em_domain_from_finite, each ended by a NUL. Its partition is only a count.
     */
    const char *atom_names;
    struct partition partition;
};

static inline bool domain_has_integers(const em_domain *domain) {
    return domain && !domain->atom_names;
}

/* `spec` must describe the outline. */
em_status domain_make(em_context *context, const char *spec, const struct outline *outline,
                      em_domain **domain);

/* The operation in FORM_XY that a public name stands for; false if it names none. */
bool table_operation(em_table table, struct operation *operation);

/* Any built-in operation on values. Operands that it does not have are ignored. */
em_value domain_apply(const em_domain *domain, const struct operation *operation, em_value a,
                      em_value b);

/* x ∈ μ(value), for integers of any size. */
bool domain_mu(const em_domain *domain, em_value value, wide x);

/* The least range that holds a value; empty for ⊥. */
struct progression domain_extent(const em_domain *domain, em_value value);

/* Whether the atoms are those of `sign`. */
bool domain_is_sign(const em_domain *domain);

#endif

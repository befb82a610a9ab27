/* The identities a u + b v + c w = 0 among a set of primitive forms. Trusted. */
#ifndef FIXPOINT_REFINE_IDENTITIES_H
#define FIXPOINT_REFINE_IDENTITIES_H

#include "fixpoint/refine/linear.h"

struct identity {
    uint32_t terms[3];  /* places in the set, descending */
    int64_t factors[3]; /* none is 0 */
};

struct identities {
    struct identity *at;
    uint32_t count, capacity;
};

/* In ascending order of their first terms. One with very large numbers can be missing. */
struct identities identities_find(struct work *work, const struct forms *forms);

#endif

/* Questions about an operation on atoms, in standard SMT-LIB 2.6. */
#ifndef TOOLS_DOMAIN_QUERY_H
#define TOOLS_DOMAIN_QUERY_H

#include "core/operation.h"

#include <stdio.h>

/* Sets the logic, and declares all that the queries use. `bits` is their width, or 0. */
void query_prepare(const em_domain *domain, int bits, FILE *out);

/* Is anything false that the other queries take for granted? */
void query_premises(const em_domain *domain, int bits, FILE *out);

/* Can a member of atom x, with one of atom y if the operation takes two, give one of `results`?
 * Those are atoms, or for a condition an abstract boolean. */
void query_results(const em_domain *domain, const struct operation *operation, int x, int y,
                   em_value results, FILE *out);

#endif

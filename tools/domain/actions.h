/* What `etamu domain` can do with a domain. */
#ifndef TOOLS_DOMAIN_ACTIONS_H
#define TOOLS_DOMAIN_ACTIONS_H

#include "core/etamu.h"

#include <stdio.h>

void domain_show(const em_domain *domain, FILE *out);

/* The lattice of values, for Graphviz. It doubles with each atom. */
enum { MOST_DRAWN_ATOMS = 6 };
void domain_draw(const em_domain *domain, FILE *out);

/* Returns an exit status. After STATUS_ERROR the context says why. */
int domain_check(em_context *context, const em_domain *domain, FILE *out);

void domain_write_smt(const em_domain *domain, FILE *out);

#endif

/* What `etamu domain` can do with a domain. */
#ifndef TOOLS_DOMAIN_ACTIONS_H
#define TOOLS_DOMAIN_ACTIONS_H

#include "core/etamu.h"

#include <stdio.h>

/* In all of these, `bits` is the width of the tables, or 0 for unbounded integers. */
void domain_show(const em_domain *domain, int bits, FILE *out);

/* The lattice of values, for Graphviz. It doubles with each atom. */
enum { MOST_DRAWN_ATOMS = 6 };
void domain_draw(const em_domain *domain, FILE *out);

/* Returns an exit status. After STATUS_ERROR the context says why. */
int domain_check(em_context *context, const em_domain *domain, int bits, FILE *out);

enum claim { CLAIM_SOUND, CLAIM_BEST };
void domain_write_smt(const em_domain *domain, int bits, enum claim claim, FILE *out);

#endif

/* Where every entry of every table comes from. */
#ifndef DOMAINS_DERIVE_H
#define DOMAINS_DERIVE_H

#include "domains/partition.h"

/* row[x] for each atom x, when the second operand is atom y; or row[0] alone in FORM_KC. Only
 * FORM_XY reads y. */
void derive_row(const struct partition *partition, const struct operation *operation,
                const em_value *given, int y, em_value *row);

struct operation derive_representative(const struct partition *partition,
                                       struct operation operation);

/* A value above every entry of a table. */
em_value derive_bound(const struct partition *partition, const struct operation *operation);

#endif

/* The image of a concrete operator on progressions. Every table entry is one call of these.
 *
 * Operands are atoms of the partition, or single 64-bit integers. */
#ifndef DOMAINS_IMAGE_H
#define DOMAINS_IMAGE_H

#include "domains/partition.h"

/* A factor or a divisor up to this size is tried on its own; larger ones are taken together. */
enum { EXACT_UP_TO = 256 };

/* The atoms of x op y. They are the best possible when y is a single integer, and for every
 * operator but * / and %. Those three are best if no constant exceeds EXACT_UP_TO; otherwise they
 * are sound, and never worse on subsets of the operands or in a finer partition. Precision is lost
 * in `points:300,1000003`, for one, which finds that prime among the products of its gaps. */
em_value image_atoms(const struct partition *partition, em_operator op, const struct progression *x,
                     const struct progression *y);

/* The atoms of x op x, with the same promise. */
em_value image_atoms_of_one(const struct partition *partition, em_operator op,
                            const struct progression *x);

/* Exactly the orderings in which x op y can stand to c. For * / and %, y is a single integer. */
em_comparison image_orderings(em_operator op, const struct progression *x,
                              const struct progression *y, int64_t c);

#endif

/* Every built-in operation on progressions: the operators at any width, and the comparisons.
 *
 * A machine operator is an unbounded one between two changes of view. Its operands are cut to the
 * width, and perhaps read as unsigned; its image is wrapped. docs/machine.md says which are best.
 */
#ifndef DOMAINS_OPERATORS_H
#define DOMAINS_OPERATORS_H

#include "domains/partition.h"

/* The atoms of x op y. In FORM_XX, y is x itself. */
em_value operator_atoms(const struct partition *partition, const struct operation *operation,
                        struct progression x, struct progression y);

/* The orderings in which the sides of a condition can stand: x and y, or x op y and the literal c.
 */
em_comparison condition_orderings(const struct operation *operation, struct progression x,
                                  struct progression y);

#endif

/* Small random programs in the core language, for property tests. */
#ifndef TESTS_SUPPORT_PROGRAMS_H
#define TESTS_SUPPORT_PROGRAMS_H

#include "tests/support/random.h"

/* A program of some 3 to 40 statements over the variables a to e, for the caller to free. It draws
 * on every form of the language, most of its statements can be reached, and it need not end. */
char *random_program(struct random *random);

/* One or two loops over counters that move together, with checks that often need a relation between
 * them, and often just fail. Its literals fit in `bits`, unless that is 0. */
char *random_loops(struct random *random, int bits);

#endif

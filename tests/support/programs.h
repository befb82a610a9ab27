/* Small random programs in the core language, for property tests. */
#ifndef TESTS_SUPPORT_PROGRAMS_H
#define TESTS_SUPPORT_PROGRAMS_H

#include "tests/support/random.h"

/* A program of some 3 to 40 statements over the variables a to e, for the caller to free. It draws
 * on every form of the language, most of its statements can be reached, and it need not end. */
char *random_program(struct random *random);

#endif

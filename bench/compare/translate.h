/* A program in C, for the analysers that read C or LLVM's form of it. */
#ifndef BENCH_COMPARE_TRANSLATE_H
#define BENCH_COMPARE_TRANSLATE_H

#include "bench/compare/tree.h"

#include <stdio.h>

/* Check n fails by calling this with n, and the run then ends. Eva prints each call of a function
 * with such a name that it can reach, and SCCP deletes each that it cannot. */
#define FAILURE_FUNCTION "Frama_C_show_each_failure"

/* Each peer gets the form that suits it. SCCP needs local variables. Frama-C takes quadratic time
 * to read a long function, so it gets short ones, over global variables. */
enum layout { ONE_FUNCTION, SHORT_FUNCTIONS };

/* The run ends with one more check than the program has, which can always fail: a peer that
 * does not report it has been misread, or has not reached the end. */
void translate(const struct tree *tree, enum layout layout, FILE *out);

#endif

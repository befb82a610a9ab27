/* The baseline: a tree walk over an enum of signs. */
#ifndef BENCH_COMPARE_TEXTBOOK_H
#define BENCH_COMPARE_TEXTBOOK_H

#include "bench/compare/tree.h"

/* Gives each check its em_verdict. */
void textbook_analyse(const struct tree *tree, uint8_t *verdicts);

#endif

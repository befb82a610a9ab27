/* A graph as constrained Horn clauses, for z3's Spacer. */
#ifndef BENCH_COMPARE_HORN_H
#define BENCH_COMPARE_HORN_H

#include "core/etamu.h"

#include <stdio.h>

/* Writes SMT-LIB that is satisfiable exactly if no run fails a check. The graph must have been read
 * from text, over unbounded integers. */
void horn_write(const em_graph *graph, FILE *out);

#endif

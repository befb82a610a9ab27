/* A suite of small programs through `etamu analyze --refine` and Spacer. */
#ifndef BENCH_COMPARE_SUITE_H
#define BENCH_COMPARE_SUITE_H

#include <stdio.h>

/* Writes a Markdown table. `limit` is in seconds, for each program. If one analyser proves what the
 * other refutes, the run stops. */
void suite_compare(const char *const *files, size_t count, unsigned limit, FILE *out);

#endif

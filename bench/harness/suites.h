/* The groups of benchmarks. Each function registers those of one file. */
#ifndef BENCH_SUITES_H
#define BENCH_SUITES_H

#include "core/etamu.h"

void add_kernel_benchmarks(void);
void add_program_benchmarks(void);
void add_step_benchmarks(void);
void add_table_benchmarks(void);
void add_embedding_benchmarks(void);

/* For each encoding that fits a domain: single operations, and fixpoints of generated programs. */
void add_array_benchmarks(const em_domain *domain);
void add_fixpoint_benchmarks(const em_domain *domain);

/* The same on a user's program; and once they have run, their figures as an SVG file. */
void add_own_fixpoint_benchmarks(const em_domain *domain, em_analysis *analysis);
void plot_own_fixpoints(const char *title, const char *path);

#endif

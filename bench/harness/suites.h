/* The groups of benchmarks. Each function registers those of one file. */
#ifndef BENCH_SUITES_H
#define BENCH_SUITES_H

void add_kernel_benchmarks(void);
void add_encoding_benchmarks(void);
void add_program_benchmarks(void);
void add_step_benchmarks(void);
void add_embedding_benchmarks(void);

#endif

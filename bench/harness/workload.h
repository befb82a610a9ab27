/* What the benchmarks work on: generated programs and seeded random operands. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "core/etamu.h"
#include "tools/generate/generate.h"

/* Fields that are left out are as in `etamu analyze`. */
struct workload {
    enum shape shape;
    uint32_t statements;
    const char *simd, *domain;
    em_allocator allocator;
};

struct solved {
    em_context *context;
    em_source *source;
    em_graph *graph;
    em_domain *domain;
    em_analysis *analysis;
    uint32_t size; /* of the text */
};

/* Reads and solves the program, and requires that no check can fail. One can be open at a time. */
struct solved workload_open(const struct workload *workload);
void workload_close(struct solved *solved);

/* The instruction sets that this processor runs, by number; null past the last. */
const char *instruction_set(int number);

/* The length of the arrays that single operations are timed on: all fit in the nearest caches. */
enum { BATCH = 4096 };

/* Each fills BATCH elements. A third of the integers are of each sign, and no mask is empty. */
void random_integers(int64_t *integers, uint64_t seed);
void random_masks(uint8_t *masks, int atoms, uint64_t seed);

#endif

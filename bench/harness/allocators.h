/* The system's allocator and jemalloc, side by side in one process. */
#ifndef BENCH_ALLOCATORS_H
#define BENCH_ALLOCATORS_H

#include "core/etamu.h"

struct named_allocator {
    const char *name;
    em_allocator resize;
};

/* Call this first: it can start the program afresh, with the same arguments. */
void allocators_load(char **argv);

/* Those that can be used here, and then one with a null name. */
const struct named_allocator *allocators(void);

#endif

/* The parts of the page of figures. Each measures, and then rewrites its tables and charts. */
#ifndef BENCH_FIGURES_PARTS_H
#define BENCH_FIGURES_PARTS_H

#include <stdbool.h>

struct plan {
    const char *folder;
    bool is_quick; /* small programs and short runs, to try the tool */
};

void refresh_machine(const struct plan *plan);
void refresh_shapes(const struct plan *plan);
void refresh_growth(const struct plan *plan);
void refresh_benchmarks(const struct plan *plan);
void refresh_peers(const struct plan *plan);

#endif

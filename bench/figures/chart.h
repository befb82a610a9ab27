/* Horizontal bar charts, as SVG. */
#ifndef BENCH_FIGURES_CHART_H
#define BENCH_FIGURES_CHART_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_BARS = 128 };

struct bar {
    char group[48], label[48];
    double value;
    bool stands_out;
};

struct chart {
    const char *title;
    bool is_logarithmic;
    bool scales_each_group; /* for groups with units of their own; there is no axis then */
    /* A line across the bars at the value 1, unless it has no name. */
    const char *name_of_one;
    struct bar bars[MOST_BARS];
    size_t count;
};

/* Neighbours with the same group are drawn together, under its name. The value must be positive. */
void chart_add(struct chart *chart, const char *group, const char *label, double value,
               bool stands_out);
void chart_write(const struct chart *chart, const char *folder, const char *name);

#endif

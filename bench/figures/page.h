/* A Markdown page whose tables are written by a program. Each lies between two lines:
 *
 *     <!-- figures: NAME -->
 *     <!-- end -->
 */
#ifndef BENCH_FIGURES_PAGE_H
#define BENCH_FIGURES_PAGE_H

#include "bench/harness/process.h"

struct section {
    const char *folder, *name;
    FILE *out;
    char *text;
    size_t size;
};

/* What is written to `out` in between is printed, and replaces that part of performance.md. */
void section_open(struct section *section, const char *folder, const char *name);
void section_close(struct section *section);

/* A file of the folder that takes the place of the old one only when it is complete. */
struct draft {
    FILE *out;
    struct path path, temporary;
};
struct draft draft_open(const char *folder, const char *name);
void draft_close(struct draft *draft);

/* A number that is not negative, to three digits, or whole if it has more. */
struct figure figure_of(double number);

#endif

/* What a front end hands to the reports. */
#ifndef TOOLS_REPORT_UNIT_H
#define TOOLS_REPORT_UNIT_H

#include "core/etamu.h"

#include <stdbool.h>

/* Where a graph position lies. The strings are copied at once. Reports quote the file if they can
 * read it, and do without if not. */
struct location {
    const char *file;      /* as the compiler was given it; null for the input file itself */
    const char *directory; /* where a relative `file` is looked for; may be null */
    uint32_t line, column; /* from 1, or 0 if unknown; the column counts bytes, as clang's does */
};

/* What the code itself says for a finding. One of a rank above 0 is likely, and the higher ranks
 * are listed first. */
struct evidence {
    int rank;
    const char *reason; /* a static phrase that follows "likely: "; may be null */
};

/* One graph, solved alone: a WHILE program, or one function of a module. Points and checks can come
 * in any order. Points that share a line and column, in any unit of any file, are dead only if none
 * of them is reached. Variables without a name stay out of states and witnesses. */
struct unit {
    const char *name; /* the function's symbol; null for a whole program */
    const em_graph *graph;
    uint64_t statements; /* what the summary counts */
    bool is_optimised;   /* so a compiler may have deleted its faults */
    /* Null if positions are byte offsets into the input's decoded source. */
    struct location (*locate)(void *user, uint32_t position);
    /* Writes a few words on a position that has no line. May be null, like the next two. */
    void (*describe)(void *user, uint32_t position, char *text, size_t size);
    void *user;
    /* Asked once about each check that can fail. */
    struct evidence (*weigh)(void *user, em_analysis *analysis, em_index check);
    /* Whether a point that is not reached is so by design, and goes unreported. */
    bool (*is_dead_by_design)(void *user, const em_analysis *analysis, uint32_t position);
};

#endif

/* What a front end hands to the reports. */
#ifndef TOOLS_REPORT_UNIT_H
#define TOOLS_REPORT_UNIT_H

#include "core/etamu.h"

/* Where a graph position lies. The strings are copied at once. Reports quote the file if they can
 * read it, and do without if not. */
struct location {
    const char *file;      /* as reports name it; null for the input file itself */
    const char *directory; /* where a relative `file` is looked for; may be null */
    uint32_t line, column; /* from 1, or 0 if unknown; the column counts bytes, as clang's does */
};

/* One graph, solved alone: a WHILE program, or one function of a module. Points and checks can come
 * in any order. Points that share a line and column are dead only if none of them is reached.
 * Variables without a name stay out of states. */
struct unit {
    const char *name; /* of the function; null for a whole program */
    const em_graph *graph;
    uint64_t statements; /* what the summary counts */
    /* Null if positions are byte offsets into the input's decoded source. */
    struct location (*locate)(void *user, uint32_t position);
    /* Writes a few words on a position that has no line. May be null. */
    void (*describe)(void *user, uint32_t position, char *text, size_t size);
    void *user;
};

#endif

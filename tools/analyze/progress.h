/* A line on a terminal's standard error that shows how long work is going. */
#ifndef TOOLS_ANALYZE_PROGRESS_H
#define TOOLS_ANALYZE_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Not for two threads at once. */
struct progress {
    bool is_enabled, is_drawn;
    uint64_t due_ns; /* when it may next be drawn */
};

uint64_t clock_ns(void);

struct progress progress_start(void);

/* Draws "[3/40] name: solving 62%", unless it is too soon. A `total` of 0 is not known. */
void progress_show(struct progress *progress, size_t files_done, size_t files, const char *name,
                   const char *stage, uint64_t done, uint64_t total);

/* Call before writing anything else that may reach the terminal. */
void progress_erase(struct progress *progress);

#endif

#include "tools/analyze/progress.h"

#include "tools/cli/terminal.h"

#include <string.h>
#include <time.h>

enum { DELAY_NS = 500000000, INTERVAL_NS = 100000000, LONGEST_NAME = 30 };

#define ERASE_LINE "\r\033[K"

uint64_t clock_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

struct progress progress_start(void) {
    return (struct progress){.is_enabled = terminal_is_capable(stderr),
                             .due_ns = clock_ns() + DELAY_NS};
}

/* A line that wrapped could not be erased, so a long name loses its start. */
static void write_name(const char *name) {
    if (strlen(name) > LONGEST_NAME) {
        fputs("...", stderr);
        for (name += strlen(name) - LONGEST_NAME; (*name & 0xC0) == 0x80;)
            name++;
    }
    terminal_write(stderr, name, strlen(name));
}

void progress_show(struct progress *progress, size_t files_done, size_t files, const char *name,
                   const char *stage, uint64_t done, uint64_t total) {
    if (!progress->is_enabled || clock_ns() < progress->due_ns)
        return;
    fputs(ERASE_LINE, stderr);
    if (files > 1)
        fprintf(stderr, "[%zu/%zu] ", files_done, files);
    write_name(name);
    fprintf(stderr, ": %s", stage);
    if (total)
        fprintf(stderr, " %d%%", done < total ? (int)(100 * (double)done / (double)total) : 100);
    progress->is_drawn = true;
    progress->due_ns = clock_ns() + INTERVAL_NS;
}

void progress_erase(struct progress *progress) {
    if (progress->is_drawn)
        fputs(ERASE_LINE, stderr);
    progress->is_drawn = false;
}

/* Whole programs, run and measured from outside. Any failure here ends the run with a message. */
#ifndef BENCH_PROCESS_H
#define BENCH_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define COMMAND(...) ((const char *const[]){__VA_ARGS__, NULL})

struct cost {
    double seconds; /* by the clock on the wall */
    double bytes;   /* peak resident memory. Linux counts the caller's too, so keep that small. */
    bool is_cut_short;
};

/* Runs a command in the C locale, with its standard output going to a file, or nowhere for null.
 * It is killed after `limit` seconds, unless that is 0. Its status must be 0, or 1 if it
 * `can_find` faults. */
struct launch {
    const char *const *command;
    const char *output;
    unsigned limit;
    bool can_find;
};
struct cost process_run(struct launch launch);

/* Sorts the samples. */
double median(double *samples, size_t count);

/* A number as text. A count of statements is shortened if it is round: 100k, 1M. */
struct figure {
    char text[32];
};
struct figure figure_of_count(unsigned long count);

struct path {
    char text[4096];
};
__attribute__((format(printf, 1, 2))) struct path path_of(const char *format, ...);
/* A file beside this program, and one in a scratch folder that is removed at exit. */
struct path built_path(const char *name);
struct path scratch_path(const char *name);

/* Writes the program of `etamu generate` to the scratch file `name`. */
struct path generate_file(const char *name, const char *shape, unsigned long statements);

/* Like calloc, for the caller to free. */
__attribute__((returns_nonnull)) void *zeroed_or_stop(size_t count, size_t size);

/* A whole text, for the caller to free. */
char *read_or_stop(const char *path);
FILE *open_or_stop(const char *path, const char *mode);
void close_or_stop(FILE *file, const char *path);
__attribute__((format(printf, 1, 2))) _Noreturn void stop(const char *format, ...);

#endif

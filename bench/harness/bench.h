/* Google Benchmark, as C sees it. A benchmark prepares, checks its answer, and then times:
 *
 *     require(work(input) == expected, "work");
 *     while (timer_runs(timer))
 *         work(input);
 *     timer_count(timer, items);
 */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct timer;
typedef void benchmark_function(struct timer *timer, const void *setting);

/* Registers a benchmark under a printf-style name, with a copy of the setting. */
#define BENCHMARK_ADD(function, setting, ...)                                                      \
    benchmark_add(function, &(setting), sizeof(setting), __VA_ARGS__)
__attribute__((format(printf, 4, 5))) void benchmark_add(benchmark_function *function,
                                                         const void *setting, size_t size,
                                                         const char *name, ...);

/* Adds a line to the header of the report. */
void benchmark_note(const char *key, const char *text);

/* Obeys Google Benchmark's flags, and removes them from `argv`. */
void benchmark_take_flags(int argc, char **argv);

/* Runs what those select. False if that is nothing. */
bool benchmark_run(void);

bool timer_runs(struct timer *timer);
/* What one round of the loop dealt with. They are reported as rates. */
void timer_count(struct timer *timer, uint64_t items);
void timer_count_bytes(struct timer *timer, uint64_t bytes);
/* A further figure, reported as it is. */
void timer_report(struct timer *timer, const char *name, double figure);
/* In place of the loop: the benchmark cannot run here. */
void timer_skip(struct timer *timer, const char *reason);

/* Ends the whole run, with status 1: the time of a wrong answer means nothing. */
#define require(condition, what) ((condition) ? (void)0 : benchmark_fail(what, #condition))
__attribute__((noreturn)) void benchmark_fail(const char *what, const char *condition);

#ifdef __cplusplus
}
#endif
#endif

#include "bench/harness/bench.h"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

struct timer {
    benchmark::State &state;
};

void benchmark_add(benchmark_function *function, const void *setting, size_t size, const char *name,
                   ...) {
    char text[200];
    va_list values;
    va_start(values, name);
    vsnprintf(text, sizeof text, name, values);
    va_end(values);
    const char *bytes = static_cast<const char *>(setting);
    std::vector<char> copy(bytes, bytes + size);
#ifndef __clang_analyzer__ // which cannot see that the registry takes ownership
    benchmark::RegisterBenchmark(text, [function, copy](benchmark::State &state) {
        timer running{state};
        function(&running, copy.data());
    });
#else
    (void)function;
#endif
}

void benchmark_note(const char *key, const char *text) {
    benchmark::AddCustomContext(key, text);
}

// It is shown only its own flags, or it would answer --help.
void benchmark_take_flags(int argc, char **argv) {
    auto is_ours = [](const char *word) {
        return strncmp(word, "--benchmark_", 12) != 0 && strncmp(word, "--v=", 4) != 0;
    };
    char **first = std::stable_partition(argv + 1, argv + argc, is_ours);
    std::vector<char *> flags(first, argv + argc);
    flags.insert(flags.begin(), argv[0]);
    *first = nullptr;
    int count = static_cast<int>(flags.size());
    benchmark::Initialize(&count, flags.data());
    if (benchmark::ReportUnrecognizedArguments(count, flags.data()))
        exit(2);
}

bool benchmark_run(void) {
    size_t selected = benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return selected;
}

bool timer_runs(timer *timer) {
    return timer->state.KeepRunning();
}

void timer_count(timer *timer, uint64_t items) {
    timer->state.SetItemsProcessed(timer->state.iterations() * items);
}

void timer_count_bytes(timer *timer, uint64_t bytes) {
    timer->state.SetBytesProcessed(timer->state.iterations() * bytes);
}

void timer_report(timer *timer, const char *name, double figure) {
    timer->state.counters[name] = figure;
}

void timer_skip(timer *timer, const char *reason) {
    timer->state.SkipWithError(reason);
}

void benchmark_fail(const char *what, const char *condition) {
    fprintf(stderr, "bench: error: %s: expected %s\n", what, condition);
    exit(1);
}

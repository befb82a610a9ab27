#include "bench/harness/bench.h"

#include <benchmark/benchmark.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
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

int benchmark_run(int argc, char **argv) {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 2;
    size_t selected = benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return selected ? 0 : 2;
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

void benchmark_fail(const char *what, const char *condition) {
    fprintf(stderr, "bench: error: %s: expected %s\n", what, condition);
    exit(1);
}

/* Reading and solving generated programs. An item is a statement that was asked for.
 *
 *   read/SHAPE/SIZE   solve/SHAPE/SIZE   simd/STAGE/SET
 *   domain/solve/SPEC   allocator/program/NAME */
#include "bench/harness/allocators.h"
#include "bench/harness/bench.h"
#include "bench/harness/suites.h"
#include "bench/harness/workload.h"
#include "core/context.h"

enum { SMALLEST = 10000, USUAL = 100000, LARGEST = 1000000 };

static em_graph *read_again(const struct solved *solved) {
    em_graph *graph;
    require(!em_graph_read(solved->context, solved->source, &graph), "reading");
    return graph;
}

static void solve_again(const struct solved *solved, const em_graph *graph) {
    em_analysis *analysis;
    require(!em_solve(solved->context, graph, solved->domain, &analysis), "solving");
    em_analysis_destroy(analysis);
}

static void time_reading(struct timer *timer, const void *setting) {
    const struct workload *workload = setting;
    struct solved solved = workload_open(workload);
    while (timer_runs(timer))
        em_graph_destroy(read_again(&solved));
    timer_count(timer, workload->statements);
    timer_count_bytes(timer, solved.size);
    workload_close(&solved);
}

static void time_solving(struct timer *timer, const void *setting) {
    const struct workload *workload = setting;
    struct solved solved = workload_open(workload);
    while (timer_runs(timer))
        solve_again(&solved, solved.graph);
    timer_count(timer, workload->statements);
    workload_close(&solved);
}

static void time_both(struct timer *timer, const void *setting) {
    const struct workload *workload = setting;
    struct solved solved = workload_open(workload);
    while (timer_runs(timer)) {
        em_graph *graph = read_again(&solved);
        solve_again(&solved, graph);
        em_graph_destroy(graph);
    }
    timer_count(timer, workload->statements);
    workload_close(&solved);
}

static void add_shapes(void) {
    for (enum shape shape = 0; shape < SHAPE_COUNT; shape++)
        for (uint32_t size = SMALLEST; size <= LARGEST; size *= 10) {
            struct workload workload = {.shape = shape, .statements = size};
            BENCHMARK_ADD(time_reading, workload, "read/%s/%u", shape_name(shape), size);
            BENCHMARK_ADD(time_solving, workload, "solve/%s/%u", shape_name(shape), size);
        }
}

static void add_instruction_sets(void) {
    for (int set = 0; instruction_set(set); set++) {
        struct workload workload = {SHAPE_MIXED, USUAL, .simd = instruction_set(set)};
        BENCHMARK_ADD(time_reading, workload, "simd/read(mixed)/%s", workload.simd);
        BENCHMARK_ADD(time_solving, workload, "simd/solve(mixed)/%s", workload.simd);
        workload.shape = SHAPE_REACTIVE;
        BENCHMARK_ADD(time_solving, workload, "simd/solve(reactive)/%s", workload.simd);
    }
}

/* Values of 1, 1, 2, 4 and 8 bytes. */
static void add_domains(void) {
    static const char *const SPECS[] = {"sign", "sign+parity", "sign+mod:6", "sign+mod:12",
                                        "sign+mod:30"};
    for (size_t i = 0; i < COUNT_OF(SPECS); i++) {
        struct workload workload = {SHAPE_MIXED, USUAL, .domain = SPECS[i]};
        BENCHMARK_ADD(time_solving, workload, "domain/solve(mixed)/%s", SPECS[i]);
    }
}

void add_program_benchmarks(void) {
    add_shapes();
    add_instruction_sets();
    add_domains();
    for (const struct named_allocator *allocator = allocators(); allocator->name; allocator++) {
        struct workload workload = {SHAPE_MIXED, LARGEST, .allocator = allocator->resize};
        BENCHMARK_ADD(time_both, workload, "allocator/program/%s", allocator->name);
    }
}

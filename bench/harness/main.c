#include "bench/harness/allocators.h"
#include "bench/harness/bench.h"
#include "bench/harness/suites.h"
#include "core/context.h"

int main(int argc, char **argv) {
    allocators_load(argv);
    benchmark_note("etamu", em_version());
    benchmark_note("simd", kernels_find("auto")->name);
    benchmark_note("compiler", __VERSION__);
    add_kernel_benchmarks();
    add_encoding_benchmarks();
    add_program_benchmarks();
    add_step_benchmarks();
    add_embedding_benchmarks();
    return benchmark_run(argc, argv);
}

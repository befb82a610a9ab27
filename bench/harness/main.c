#include "bench/harness/allocators.h"
#include "bench/harness/bench.h"
#include "bench/harness/process.h"
#include "bench/harness/suites.h"
#include "core/context.h"
#include "tools/cli/cli.h"
#include "tools/cli/heap.h"
#include "tools/cli/input.h"

#include <stdlib.h>
#include <string.h>

enum { PROGRAM, DOMAIN, PLOT };
static const struct flag FLAGS[] = {
    [PROGRAM] = {"--program", "FILE", "just compare the encodings, on this program"},
    [DOMAIN] = {"--domain", "SPEC", "just compare the encodings, in this domain (default: sign)"},
    [PLOT] = {"--plot", "FILE", "draw the figures of --program, as SVG"},
};

static const struct command BENCH = {
    "bench",
    "Run etamu's benchmarks, or compare encodings of values on a program of your own.",
    "",
    FLAGS,
    COUNT_OF(FLAGS),
    .notes = "It takes Google Benchmark's own flags too, such as --benchmark_filter=REGEX,\n"
             "--benchmark_list_tests, --benchmark_repetitions=N, --benchmark_min_time=SECONDS,\n"
             "--benchmark_format=console|json|csv and --benchmark_out=FILE.\n\n"
             "Example:\n  bench --program p.while --domain points:0,1,7+mod:5 --plot p.svg\n"};

/* What the benchmarks of encodings work on. It lasts until the process ends. */
static struct {
    em_context *context;
    struct input input;
    em_graph *graph;
    em_domain *domain;
    em_analysis *analysis;
} subject;

static void read_program(const char *path) {
    struct input *input = &subject.input;
    if (!input_load(input, path, COLOR_AUTO, stderr) ||
        !input_decode(input, subject.context, stderr))
        exit(STATUS_ERROR);
    if (em_graph_read(subject.context, input->source, &subject.graph) != EM_OK) {
        input_report_error(input, subject.context, stderr);
        exit(STATUS_ERROR);
    }
    input_report_warnings(input, subject.graph, stderr);
    benchmark_note("program", input->name);
}

static void stop_on_failure(em_status status) {
    if (status != EM_OK)
        stop("%s", em_context_error(subject.context, NULL, NULL, NULL));
}

static void add_encoding_benchmarks(const char *program, const char *spec) {
    if (em_context_create(heap_resize, NULL, &subject.context) != EM_OK)
        stop("out of memory");
    if (program)
        read_program(program);
    if (strcmp(spec, "auto") != 0)
        stop_on_failure(em_domain_create(subject.context, spec, &subject.domain));
    else if (program)
        stop_on_failure(em_domain_choose(subject.context, subject.graph, &subject.domain));
    else
        cli_usage_error(&BENCH, "`auto` needs a --program to choose for");
    benchmark_note("domain", em_domain_spec(subject.domain));
    if (program) {
        stop_on_failure(
            em_solve(subject.context, subject.graph, subject.domain, &subject.analysis));
        add_own_fixpoint_benchmarks(subject.domain, subject.analysis);
    } else {
        add_array_benchmarks(subject.domain);
    }
}

static void add_standard_benchmarks(void) {
    add_fixpoint_benchmarks(subject.domain);
    add_kernel_benchmarks();
    add_program_benchmarks();
    add_step_benchmarks();
    add_table_benchmarks();
    add_embedding_benchmarks();
}

int main(int argc, char **argv) {
    allocators_load(argv);
    benchmark_take_flags(argc, argv);
    const char *given[COUNT_OF(FLAGS)] = {0};
    struct arguments arguments = {&BENCH, .rest = argv + 1};
    for (int flag; (flag = arguments_next(&arguments)) != ARGUMENT_END;) {
        if (flag == ARGUMENT_OPERAND)
            cli_usage_error(&BENCH, "unexpected operand `%s`", arguments.value);
        given[flag] = arguments.value;
    }
    if (given[PLOT] && !given[PROGRAM])
        cli_usage_error(&BENCH, "--plot needs a --program");

    const char *spec = given[DOMAIN] ? given[DOMAIN] : "sign";
    benchmark_note("etamu", em_version());
    benchmark_note("simd", kernels_find("auto")->name);
    benchmark_note("compiler", __VERSION__);
    add_encoding_benchmarks(given[PROGRAM], spec);
    if (!given[PROGRAM] && !given[DOMAIN])
        add_standard_benchmarks();
    if (!benchmark_run())
        return STATUS_ERROR;
    if (given[PLOT])
        plot_own_fixpoints(path_of("%.200s in %.200s (%d atoms)", basename(subject.input.name),
                                   spec, em_domain_atom_count(subject.domain))
                               .text,
                           given[PLOT]);
    return STATUS_CLEAN;
}

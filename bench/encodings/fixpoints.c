/* Each encoding inside the same solver.
 *
 *   fixpoint/NAME         on the user's program. An item is a step.
 *   fixpoint/SHAPE/NAME   on a generated one. An item is a statement. */
#include "bench/encodings/encoding.h"
#include "bench/figures/chart.h"
#include "bench/harness/bench.h"
#include "bench/harness/process.h"
#include "bench/harness/suites.h"
#include "bench/harness/workload.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { STEP_NS, STATE_BYTES, TABLE_BYTES, TABLE_NS, MEASURES };
static const struct {
    const char *counter, *heading;
} MEASURE_NAMES[MEASURES] = {{"ns_per_step", "ns a step"},
                             {"state_bytes", "bytes a state"},
                             {"table_bytes", "bytes of tables"},
                             {"table_build_ns", "ns to build the tables"}};

struct row {
    const struct encoding *encoding;
    double measures[MEASURES];
    uint64_t steps;
    bool is_measured;
};

/* The user's program, with the last run of each encoding that fits its domain. */
static struct {
    const em_domain *domain;
    struct code code;
    struct row *rows;
    size_t row_count;
} own;

static double now_ns(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static void free_tables(const struct machine *machine) {
    for (uint32_t i = 0; i < machine->code->table_count; i++)
        free(machine->tables[i]);
}

/* The least of a few tries, by the wall clock: reading the other takes a microsecond. */
static void build_tables(struct row *row, struct machine *machine) {
    for (int try = 0; try < 5; try++) {
        free_tables(machine);
        table_bytes = 0;
        double start = now_ns(CLOCK_MONOTONIC);
        for (uint32_t i = 0; i < machine->code->table_count; i++)
            machine->tables[i] = row->encoding->table_make(machine->code->tables[i]);
        double time = now_ns(CLOCK_MONOTONIC) - start;
        if (!try || time < row->measures[TABLE_NS])
            row->measures[TABLE_NS] = time;
    }
    row->measures[TABLE_BYTES] = (double)table_bytes;
}

/* Each result of each step must be the engine's. That covers all verdicts. */
static uint64_t check_answer(const struct encoding *encoding, struct machine *machine) {
    const struct code *code = machine->code;
    struct answer answer = {zeroed_or_stop(code->length, sizeof(em_value)),
                            zeroed_or_stop(code->variables, sizeof(em_value))};
    uint64_t steps = encoding->solve(machine, &answer);
    bool same_results = !memcmp(answer.results, code->results, code->length * sizeof(em_value));
    bool same_exit = !memcmp(answer.exit, code->exit, code->variables * sizeof(em_value));
    require(same_results && same_exit, encoding->name);
    free(answer.results);
    free(answer.exit);
    return steps;
}

static void measure(struct timer *timer, struct row *row, const struct code *code) {
    const struct encoding *encoding = row->encoding;
    size_t state_size = encoding->size_of(code->variables);
    double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if ((double)machine_most_states(code) * (double)state_size > memory / 2) {
        timer_skip(timer, "its states could take over half of the memory");
        return;
    }
    struct machine machine;
    machine_make(&machine, code, state_size, encoding->size_of(code->places));
    for (uint32_t variable = 0; variable < code->variables; variable++)
        encoding->set_mask(machine.entry, variable, code->entry[variable]);
    build_tables(row, &machine);
    row->steps = check_answer(encoding, &machine);

    uint64_t steps = 0;
    double start = now_ns(CLOCK_THREAD_CPUTIME_ID);
    while (timer_runs(timer))
        steps += encoding->solve(&machine, NULL);
    row->measures[STEP_NS] = steps ? (now_ns(CLOCK_THREAD_CPUTIME_ID) - start) / (double)steps : 0;
    row->measures[STATE_BYTES] = (double)state_size;
    row->is_measured = true;
    free_tables(&machine);
    machine_free(&machine);
}

/* ---- The user's program ---- */

static void time_own(struct timer *timer, const void *number) {
    struct row *row = &own.rows[*(const size_t *)number];
    lattice_set(own.domain);
    measure(timer, row, &own.code);
    timer_count(timer, row->steps);
    for (int i = 0; i < MEASURES; i++)
        timer_report(timer, MEASURE_NAMES[i].counter, row->measures[i]);
}

void add_own_fixpoint_benchmarks(const em_domain *domain, em_analysis *analysis) {
    size_t most = 0;
    for (const struct encoding *encoding = encodings(); encoding; encoding = encoding->next)
        most++;
    own.domain = domain;
    own.rows = zeroed_or_stop(most, sizeof *own.rows);
    code_make(&own.code, analysis);
    for (const struct encoding *encoding = encodings(); encoding; encoding = encoding->next)
        if (encoding_fits(encoding, domain)) {
            BENCHMARK_ADD(time_own, own.row_count, "fixpoint/%s", encoding->name);
            own.rows[own.row_count++].encoding = encoding;
        }
}

/* The least of each measure stands out. */
void plot_own_fixpoints(const char *title, const char *path) {
    struct chart chart = {title, .scales_each_group = true};
    for (int i = 0; i < MEASURES; i++) {
        const struct row *row, *end = own.rows + own.row_count, *best = NULL;
        for (row = own.rows; row < end; row++)
            if (row->is_measured && (!best || row->measures[i] < best->measures[i]))
                best = row;
        for (row = own.rows; best && row < end; row++)
            if (row->measures[i] > 0)
                chart_add(&chart, MEASURE_NAMES[i].heading, row->encoding->name, row->measures[i],
                          row->measures[i] == best->measures[i]);
    }
    const char *name = basename(path);
    chart_write(&chart, name == path ? "." : path_of("%.*s", (int)(name - path), path).text, name);
}

/* ---- Generated programs ---- */

struct setting {
    const struct encoding *encoding;
    struct workload workload;
};

static void time_generated(struct timer *timer, const void *argument) {
    const struct setting *setting = argument;
    struct solved solved = workload_open(&setting->workload);
    struct code code;
    code_make(&code, solved.analysis);
    lattice_set(solved.domain);
    measure(timer, &(struct row){.encoding = setting->encoding}, &code);
    timer_count(timer, setting->workload.statements);
    code_free(&code);
    workload_close(&solved);
}

void add_fixpoint_benchmarks(const em_domain *domain) {
    static const enum shape SHAPES[] = {SHAPE_MIXED, SHAPE_REACTIVE};
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
        for (const struct encoding *encoding = encodings(); encoding; encoding = encoding->next) {
            struct setting setting = {encoding,
                                      {SHAPES[i], 100000, .domain = em_domain_spec(domain)}};
            if (encoding_fits(encoding, domain))
                BENCHMARK_ADD(time_generated, setting, "fixpoint/%s/%s", shape_name(SHAPES[i]),
                              encoding->name);
        }
}

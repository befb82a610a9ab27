/* The tables that come from `bench`. A benchmark named GROUP/A/B is a cell of GROUP's table, so a
 * new encoding, shape or instruction set appears by itself. */
#include "bench/figures/chart.h"
#include "bench/figures/page.h"
#include "bench/figures/parts.h"
#include "core/context.h"

#include <stdlib.h>
#include <string.h>

enum { GROUP, MIDDLE, LAST, NAME_PARTS, NAME_SIZE = 48, MOST_RESULTS = 1000 };

struct result {
    char name[NAME_PARTS][NAME_SIZE];
    double nanoseconds; /* for an item */
};

struct results {
    struct result at[MOST_RESULTS];
    size_t count;
};

static const struct table {
    const char *group, *corner;
    int row_part;
} TABLES[] = {
    {"read", "ns per statement", MIDDLE},      {"solve", "ns per statement", MIDDLE},
    {"domain", "ns per statement", LAST},      {"steps", "ns per step", MIDDLE},
    {"kernels", "ns per value", MIDDLE},       {"simd", "ns per statement", MIDDLE},
    {"encodings", "ns per value", LAST},       {"fixpoint", "ns per statement", LAST},
    {"tables", "ns per step", LAST},           {"embed", "ns per function", MIDDLE},
    {"allocator", "ns per statement", MIDDLE},
};

static void run_benchmarks(const struct plan *plan, struct results *results) {
    static const char TO_LINES[] = ".benchmarks[] | select(.aggregate_name == \"median\")"
                                   "| \"\\(.run_name) \\(1e9 / .items_per_second)\"";
    struct path bench = built_path("bench"), json = scratch_path("bench.json"),
                lines = scratch_path("bench.txt");
    process_run((struct launch){
        COMMAND(bench.text, "--benchmark_format=json",
                plan->is_quick ? "--benchmark_repetitions=2" : "--benchmark_repetitions=3",
                plan->is_quick ? "--benchmark_min_time=0.00001" : "--benchmark_min_time=0.05",
                plan->is_quick ? "--benchmark_filter=^(encodings|embed)/|/10000$"
                               : "--benchmark_filter=."),
        .output = json.text});
    process_run((struct launch){COMMAND("jq", "-r", TO_LINES, json.text), .output = lines.text});
    FILE *file = open_or_stop(lines.text, "r");
    for (struct result *r = results->at;
         results->count < MOST_RESULTS &&
         fscanf(file, " %47[^/]/%47[^/]/%47s %lf", r->name[GROUP], r->name[MIDDLE], r->name[LAST],
                &r->nanoseconds) == 4;
         r++)
        results->count++;
    if (!feof(file))
        stop("cannot read the result of benchmark number %zu", results->count + 1);
    close_or_stop(file, lines.text);
}

/* The first result with these parts of a name, where null matches any; null if there is none. */
static const struct result *find(const struct results *results, const char *const *name) {
    for (const struct result *r = results->at; r < results->at + results->count; r++) {
        bool matches = true;
        for (int part = 0; part < NAME_PARTS; part++)
            matches &= !name[part] || strcmp(name[part], r->name[part]) == 0;
        if (matches)
            return r;
    }
    return NULL;
}

/* What one part of the names is within a group: each once, in order, and then null. */
struct labels {
    const char *at[MOST_RESULTS + 1];
};

static struct labels labels_of(const struct results *results, const char *group, int part) {
    struct labels labels = {0};
    size_t count = 0;
    for (const struct result *r = results->at; r < results->at + results->count; r++) {
        const char *name[NAME_PARTS] = {group};
        name[part] = r->name[part];
        if (find(results, name) == r)
            labels.at[count++] = r->name[part];
    }
    return labels;
}

static double time_of(const struct results *results, const char *group, const char *middle,
                      const char *last) {
    const struct result *result = find(results, (const char *[]){group, middle, last});
    return result ? result->nanoseconds : 0;
}

static void write_step_ratios(FILE *out, const struct results *results,
                              const struct labels *sizes) {
    fputs("| fixpoint / straight |", out);
    for (const char *const *size = sizes->at; *size; size++)
        fprintf(out, " **%.1f** |",
                time_of(results, "steps", "fixpoint", *size) /
                    time_of(results, "steps", "straight", *size));
    fputc('\n', out);
}

static void write_heading(FILE *out, const char *label) {
    char *end;
    unsigned long size = strtoul(label, &end, 10);
    fprintf(out, " %s |", size && !*end ? figure_of_count(size).text : label);
}

static void write_table(FILE *out, const struct results *results, const struct table *table) {
    int column_part = MIDDLE + LAST - table->row_part;
    struct labels rows = labels_of(results, table->group, table->row_part),
                  columns = labels_of(results, table->group, column_part);
    fprintf(out, "| %s |", table->corner);
    for (size_t column = 0; columns.at[column]; column++)
        write_heading(out, columns.at[column]);
    fputs("\n|---|", out);
    for (size_t column = 0; columns.at[column]; column++)
        fputs("--:|", out);
    fputc('\n', out);
    for (size_t row = 0; rows.at[row]; row++) {
        const char *name[NAME_PARTS] = {table->group};
        fprintf(out, "| %s |", name[table->row_part] = rows.at[row]);
        for (size_t column = 0; (name[column_part] = columns.at[column]); column++) {
            const struct result *result = find(results, name);
            fprintf(out, " %s |", result ? figure_of(result->nanoseconds).text : "");
        }
        fputc('\n', out);
    }
    if (strcmp(table->group, "steps") == 0)
        write_step_ratios(out, results, &columns);
}

/* The fastest of each operation stands out. */
static void add_speedups(struct chart *chart, const struct results *results, const char *group,
                         const char *prefix) {
    struct labels operations = labels_of(results, group, MIDDLE),
                  encodings = labels_of(results, group, LAST);
    for (const char *const *operation = operations.at; *operation; operation++) {
        char heading[NAME_SIZE];
        snprintf(heading, sizeof heading, "%s%s", prefix, *operation);
        struct bar *best = &chart->bars[chart->count];
        for (const char *const *encoding = encodings.at; *encoding; encoding++) {
            if (strcmp(*encoding, chart->name_of_one) == 0)
                continue;
            double speedup = time_of(results, group, *operation, chart->name_of_one) /
                             time_of(results, group, *operation, *encoding);
            chart_add(chart, heading, *encoding, speedup, false);
            best = speedup > best->value ? &chart->bars[chart->count - 1] : best;
        }
        best->stands_out = true;
    }
}

void refresh_benchmarks(const struct plan *plan) {
    static struct results results;
    results.count = 0;
    run_benchmarks(plan, &results);
    for (const struct table *table = TABLES; table < TABLES + COUNT_OF(TABLES); table++) {
        if (!time_of(&results, table->group, NULL, NULL))
            continue;
        struct section section;
        section_open(&section, plan->folder, table->group);
        write_table(section.out, &results, table);
        section_close(&section);
    }
    struct chart chart = {"How many times faster than an enum with switch (logarithmic)",
                          .is_logarithmic = true, .name_of_one = "enum"};
    add_speedups(&chart, &results, "encodings", "");
    add_speedups(&chart, &results, "fixpoint", "fixpoint: ");
    chart_write(&chart, plan->folder, "encodings.svg");
}

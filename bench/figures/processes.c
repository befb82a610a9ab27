/* Whole runs of `etamu analyze --quiet`. The speed of a shared machine drifts, so two commands are
 * run in turns, and a ratio is the median of those of the pairs. */
#include "bench/figures/chart.h"
#include "bench/figures/page.h"
#include "bench/figures/parts.h"
#include "core/context.h"

#include <sys/stat.h>

enum { MOST_PAIRS = 15 };

struct duel {
    double seconds[2], bytes[2]; /* medians, of each command */
    double ratio;                /* of the first one's time to the second's */
};

/* The first pair only warms the caches. A status other than 0, as from a check that was not
 * proved, ends the run. */
static struct duel run_in_turns(const char *const *first, const char *const *second, size_t pairs) {
    const char *const *commands[] = {first, second};
    double seconds[2][MOST_PAIRS + 1], bytes[2][MOST_PAIRS + 1], ratios[MOST_PAIRS + 1];
    for (size_t pair = 0; pair <= pairs; pair++) {
        for (int side = 0; side < 2; side++) {
            struct cost cost = process_run((struct launch){.command = commands[side]});
            seconds[side][pair] = cost.seconds;
            bytes[side][pair] = cost.bytes;
        }
        ratios[pair] = seconds[0][pair] / seconds[1][pair];
    }
    struct duel duel = {.ratio = median(ratios + 1, pairs)};
    for (int side = 0; side < 2; side++) {
        duel.seconds[side] = median(seconds[side] + 1, pairs);
        duel.bytes[side] = median(bytes[side] + 1, pairs);
    }
    return duel;
}

static double size_of(const struct path *file) {
    struct stat status;
    if (stat(file->text, &status) != 0)
        stop("cannot find %s", file->text);
    return (double)status.st_size;
}

static unsigned long full_size(const struct plan *plan) {
    return plan->is_quick ? 1000 : 1000000;
}

void refresh_shapes(const struct plan *plan) {
    static const struct {
        const char *shape, *label, *flag;
    } ROWS[] = {{"mixed", "sign", "--domain=sign"},
                {"mixed", "sign, one thread", "--jobs=1"},
                {"mixed", "sign+parity", "--domain=sign+parity"},
                {"mixed", "auto", "--domain=auto"},
                {"reactive", "sign", "--domain=sign"},
                {"deep", "sign", "--domain=sign"},
                {"wide", "sign", "--domain=sign"},
                {"scatter", "sign", "--domain=sign"}};
    struct path etamu = built_path("etamu");
    struct chart chart = {"Time of a whole analysis, as a multiple of wc -w on the same file",
                          .name_of_one = "wc -w"};
    struct section table;
    section_open(&table, plan->folder, "shapes");
    fprintf(table.out,
            "| shape, %s statements | domain | file, MB | etamu, ms | `wc -w`, ms | time / `wc` | "
            "memory, MB | memory / file |\n|---|---|--:|--:|--:|--:|--:|--:|\n",
            figure_of_count(full_size(plan)).text);
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        struct path file = generate_file("large.while", ROWS[i].shape, full_size(plan));
        struct duel duel =
            run_in_turns(COMMAND(etamu.text, "analyze", "--quiet", ROWS[i].flag, file.text),
                         COMMAND("wc", "-w", file.text),
                         plan->is_quick ? 1
                         : i            ? 7
                                        : MOST_PAIRS);
        fprintf(table.out, "| %s | %s | %.1f | %s | %s | **%.2f** | %.0f | %.1f |\n", ROWS[i].shape,
                ROWS[i].label, size_of(&file) / 1e6, figure_of(duel.seconds[0] * 1e3).text,
                figure_of(duel.seconds[1] * 1e3).text, duel.ratio, duel.bytes[0] / 1e6,
                duel.bytes[0] / size_of(&file));
        chart_add(&chart, ROWS[i].shape, ROWS[i].label, duel.ratio, true);
    }
    section_close(&table);
    chart_write(&chart, plan->folder, "speed.svg");
}

static void add_growth(const struct plan *plan, const char *shape, unsigned long statements,
                       FILE *table, struct chart *chart) {
    const unsigned long sizes[] = {10 * statements, statements};
    struct path etamu = built_path("etamu"), large = generate_file("large.while", shape, sizes[0]),
                small = generate_file("small.while", shape, sizes[1]);
    struct duel duel =
        run_in_turns(COMMAND(etamu.text, "analyze", "--quiet", large.text),
                     COMMAND(etamu.text, "analyze", "--quiet", small.text), plan->is_quick ? 1 : 5);
    fprintf(table, "| %s | %s | %s | %s | **%.1f** | %.0f | %.0f |\n", shape,
            figure_of_count(statements).text, figure_of(duel.seconds[1] * 1e3).text,
            figure_of(duel.seconds[0] * 1e3).text, duel.ratio, duel.bytes[1] / 1e6,
            duel.bytes[0] / 1e6);
    for (int side = 2; side--;)
        chart_add(chart, shape, figure_of_count(sizes[side]).text,
                  duel.seconds[side] * 1e9 / (double)sizes[side], !side);
}

void refresh_growth(const struct plan *plan) {
    static const char *const HARD_SHAPES[] = {"flags", "shift", "machine", "tangle", "sum"};
    struct chart chart = {
        .title = "Nanoseconds for each statement, by size: equal bars are linear growth"};
    struct section table;
    section_open(&table, plan->folder, "growth");
    fputs("| shape | N | N, ms | 10 N, ms | ratio | N, MB | 10 N, MB |\n"
          "|---|--:|--:|--:|--:|--:|--:|\n",
          table.out);
    add_growth(plan, "mixed", full_size(plan), table.out, &chart);
    for (size_t i = 0; i < COUNT_OF(HARD_SHAPES); i++)
        add_growth(plan, HARD_SHAPES[i], full_size(plan) / 10, table.out, &chart);
    section_close(&table);
    chart_write(&chart, plan->folder, "growth.svg");
}

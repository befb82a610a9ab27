/* The table that `make compare` saved, and its chart. */
#include "bench/figures/chart.h"
#include "bench/figures/page.h"
#include "bench/figures/parts.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void refresh_peers(const struct plan *plan) {
    struct path saved = built_path("compare.md");
    if (access(saved.text, F_OK) != 0) {
        fputs("figures: leaving the peers' figures alone; `make compare` measures them\n", stderr);
        return;
    }
    char *text = read_or_stop(saved.text);
    struct section table;
    section_open(&table, plan->folder, "peers");
    fputs(text, table.out);
    section_close(&table);

    struct chart chart = {"Milliseconds of analysis, without reading the program (logarithmic)",
                          .is_logarithmic = true};
    for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
        char program[40], analyser[40];
        double milliseconds;
        if (sscanf(line, "| %39[^|]| %39s | %*f | %*f | %lf", program, analyser, &milliseconds) ==
                3 &&
            milliseconds > 0)
            chart_add(&chart, program, analyser, milliseconds, strcmp(analyser, "etamu") == 0);
    }
    chart_write(&chart, plan->folder, "peers.svg");
    free(text);
}

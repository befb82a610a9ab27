#include "bench/figures/chart.h"

#include "bench/figures/page.h"
#include "core/utf8.h"
#include "tools/cli/terminal.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 720, MARGIN = 14, LEFT = 250, RIGHT = WIDTH - 56, TOP = 58, ROW = 18, GAP = 9 };

/* From `low` at the left to `high` at the right, in powers of ten if it is logarithmic. */
struct axis {
    bool is_logarithmic;
    double low, high, step;
};

void chart_add(struct chart *chart, const char *group, const char *label, double value,
               bool stands_out) {
    if (chart->count == MOST_BARS || !(value > 0))
        stop("cannot draw a bar of %g for %s, %s", value, group, label);
    struct bar *bar = &chart->bars[chart->count++];
    *bar = (struct bar){.value = value, .stands_out = stands_out};
    snprintf(bar->group, sizeof bar->group, "%s", group);
    snprintf(bar->label, sizeof bar->label, "%s", label);
}

static struct axis axis_of(const struct chart *chart) {
    double least = INFINITY, most = chart->name_of_one ? 1 : 0;
    for (size_t i = 0; i < chart->count; i++) {
        least = fmin(least, chart->bars[i].value);
        most = fmax(most, chart->bars[i].value);
    }
    if (chart->is_logarithmic)
        return (struct axis){true, floor(log10(least / 1.2)), ceil(log10(most)), 1};
    double power = pow(10, floor(log10(most))), leading = most / power;
    double step = power * (leading <= 1.5 ? 0.25 : leading <= 3 ? 0.5 : leading <= 6 ? 1 : 2);
    return (struct axis){false, 0, ceil(most / step) * step, step};
}

static double x_of(const struct axis *axis, double value) {
    double along = axis->is_logarithmic ? log10(value) : value;
    return LEFT + (along - axis->low) / (axis->high - axis->low) * (RIGHT - LEFT);
}

static void write_text(FILE *out, double x, int y, const char *attributes, const char *text) {
    fprintf(out, "<text x=\"%.0f\" y=\"%d\"%s>", x, y, attributes);
    for (size_t size = strlen(text), length; size; text += length, size -= length) {
        int32_t character;
        length = utf8_decode(text, size, &character);
        if (!character_is_inert(character))
            fputc('?', out);
        else if (character > '~' || strchr("<&>", character))
            fprintf(out, "&#%d;", character);
        else
            fputc(character, out);
    }
    fputs("</text>\n", out);
}

static void write_axis(FILE *out, const struct chart *chart, const struct axis *axis, int bottom) {
    for (long i = 0; i <= lround((axis->high - axis->low) / axis->step); i++) {
        double along = axis->low + (double)i * axis->step;
        double value = axis->is_logarithmic ? pow(10, along) : along, x = x_of(axis, value);
        char label[32];
        snprintf(label, sizeof label, "%.10g", value);
        fprintf(out, "<path d=\"M%.0f %dV%d\" stroke=\"#e3e6ea\"/>\n", x, TOP - 4, bottom);
        write_text(out, x, TOP - 9, " text-anchor=\"middle\" fill=\"#667\"", label);
    }
    if (!chart->name_of_one)
        return;
    fprintf(out, "<path d=\"M%.0f %dV%d\" stroke=\"#c2410c\" stroke-dasharray=\"4 3\"/>\n",
            x_of(axis, 1), TOP - 4, bottom);
    write_text(out, x_of(axis, 1), bottom + 14, " text-anchor=\"middle\" fill=\"#c2410c\"",
               chart->name_of_one);
}

static bool starts_group(const struct chart *chart, size_t i) {
    return i == 0 || strcmp(chart->bars[i].group, chart->bars[i - 1].group) != 0;
}

/* Where bar i starts, or for `count`, where the last one ends. */
static int y_of(const struct chart *chart, size_t i) {
    int y = TOP + (int)i * ROW;
    for (size_t j = 1; j <= i && j < chart->count; j++)
        y += starts_group(chart, j) ? GAP : 0;
    return y;
}

static double share_of_group(const struct chart *chart, const struct bar *bar) {
    double most = 0;
    for (size_t i = 0; i < chart->count; i++)
        if (strcmp(chart->bars[i].group, bar->group) == 0)
            most = fmax(most, chart->bars[i].value);
    return bar->value / most;
}

static void write_bar(FILE *out, const struct chart *chart, const struct axis *axis, size_t i) {
    const struct bar *bar = &chart->bars[i];
    int y = y_of(chart, i), baseline = y + ROW - 7;
    double end = chart->scales_each_group ? LEFT + share_of_group(chart, bar) * (RIGHT - 16 - LEFT)
                                          : x_of(axis, bar->value);
    if (starts_group(chart, i))
        write_text(out, MARGIN, baseline, " font-weight=\"bold\"", bar->group);
    write_text(out, LEFT - 8, baseline, " text-anchor=\"end\"", bar->label);
    fprintf(out, "<rect x=\"%d\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n", LEFT, y,
            end - LEFT, ROW - 4, bar->stands_out ? "#2563eb" : "#a3adbb");
    write_text(out, end + 5, baseline, " stroke=\"#fff\" stroke-width=\"4\" paint-order=\"stroke\"",
               figure_of(bar->value).text);
}

void chart_write(const struct chart *chart, const char *folder, const char *name) {
    if (!chart->count)
        stop("nothing was measured for %s", name);
    struct axis axis = axis_of(chart);
    int bottom = y_of(chart, chart->count), height = bottom + (chart->name_of_one ? 24 : 12);
    struct draft draft = draft_open(folder, name);
    fprintf(draft.out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#1f2430\">\n"
            "<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"#fff\"/>\n",
            WIDTH, height, WIDTH, height);
    write_text(draft.out, MARGIN, 24, " font-size=\"14\" font-weight=\"bold\"", chart->title);
    if (!chart->scales_each_group)
        write_axis(draft.out, chart, &axis, bottom);
    for (size_t i = 0; i < chart->count; i++)
        write_bar(draft.out, chart, &axis, i);
    fputs("</svg>\n", draft.out);
    draft_close(&draft);
}

#include "tools/report/html_source.h"

#include "tools/report/wording.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_LINES = 3000, CONTEXT_LINES = 3, LONGEST_LINE = 2000, MOST_VARIABLES = 24 };

struct line {
    char *state; /* as HTML: before the first statement on the line that a run reaches */
    uint8_t marks;
};

/* A document's lines, from 1; null if the place is on none. */
static struct line *lines_of(struct report *report, struct place place) {
    struct document *document = place.document;
    if (!place.is_in_text || document->is_in_library ||
        !report_memory(report, document_index(document)) || place.line > document->line_count)
        return NULL;
    if (!document->notes)
        document->notes = calloc((size_t)document->line_count + 1, sizeof(struct line));
    report_memory(report, document->notes);
    return document->notes;
}

static bool is_shown(const struct report *report, const struct document *document, uint32_t line) {
    const struct line *lines = document->notes;
    return document->line_count <= MOST_LINES || report->options->all ||
           lines[line].marks & MARK_SHOWN;
}

void html_mark(struct report *report, struct place place, enum mark mark) {
    struct line *lines = lines_of(report, place);
    uint32_t reach = mark == MARK_SHOWN ? CONTEXT_LINES : 0;
    for (uint32_t line = place.line > reach ? place.line - reach : 1;
         lines && line <= place.line + reach && line <= place.document->line_count; line++)
        lines[line].marks |= mark;
}

static char *state_as_html(struct result *result, em_index point, struct span code) {
    struct buffer buffer = {0};
    struct printer to = {buffer_stream(result->report, &buffer), FOR_HTML};
    const em_value *state = result_state(result, point);
    struct state_style style = {.separator = "\n", .most = MOST_VARIABLES, .focus = code};
    if (state && !say_state(to, result, state, style))
        print_text(to, "no variables");
    return buffer_take(result->report, &buffer);
}

void html_take_states(struct result *result) {
    result_points(result);
    for (size_t i = 0; result_goes_on(result, i);) {
        struct site site = result_next_statement(result, &i);
        struct place place = result_place(result, site.position);
        struct line *lines = lines_of(result->report, place);
        if (!lines)
            continue;
        bool is_reached = result_reached(result, site.index);
        struct line *line = &lines[place.line];
        line->marks |= is_reached ? MARK_LIVE : MARK_DEAD;
        if (is_reached && !line->state && is_shown(result->report, place.document, place.line))
            line->state = state_as_html(result, site.index, place_rest(place, LONGEST_LINE));
    }
}

void html_write_id(const struct report *report, FILE *out, struct place place) {
    fprintf(out, "f%zu-%" PRIu32 "-L%" PRIu32, report->number, place.document->number, place.line);
}

static bool is_dead(const struct line *line) {
    return (line->marks & (MARK_DEAD | MARK_LIVE)) == MARK_DEAD;
}

static const char *class_of(const struct line *line) {
    if (line->marks & (MARK_ERROR | MARK_WARNING))
        return line->marks & MARK_ERROR ? " error" : " warning";
    if (is_dead(line))
        return " dead";
    return line->marks & MARK_PROVED ? " proved" : "";
}

static void write_line(struct report *report, struct document *document, uint32_t number) {
    FILE *out = report->out;
    const struct line *line = (const struct line *)document->notes + number;
    const char *state = line->state ? line->state : is_dead(line) ? "unreachable" : NULL;
    struct span code = document_line(document, number);
    fprintf(out, "<div class=\"line%s\" id=\"", class_of(line));
    html_write_id(report, out, (struct place){.document = document, .line = number});
    fprintf(out, "\"%s><span class=\"number\">%" PRIu32 "</span><code>",
            state ? " tabindex=\"0\"" : "", number);
    print_clipped((struct printer){out, FOR_HTML}, code.text, code.size,
                  report->options->all ? SIZE_MAX : LONGEST_LINE);
    fputs("</code>", out);
    if (state)
        fprintf(out, "<pre class=\"state\"><b>before line %" PRIu32 "</b>%s</pre>", number, state);
    fputs("</div>\n", out);
}

static void write_gap(FILE *out, uint32_t lines) {
    if (!lines)
        return;
    fputs("<div class=\"gap\">", out);
    print_count((struct printer){out, FOR_HTML}, lines, "line");
    fputs(" not shown</div>\n", out);
}

static void write_document(struct report *report, struct document *document) {
    FILE *out = report->out;
    if (document->number) {
        fputs("<h2>", out);
        print_text((struct printer){out, FOR_HTML}, document->name);
        fputs("</h2>\n", out);
    }
    fputs("<div class=\"source\">\n", out);
    uint32_t last = 0;
    for (uint32_t line = 1; line <= document->line_count && report_goes_on(report); line++)
        if (is_shown(report, document, line)) {
            write_gap(out, line - last - 1);
            write_line(report, document, last = line);
        }
    write_gap(out, document->line_count - last);
    fputs("</div>\n", out);
}

void html_write_sources(struct report *report) {
    for (struct document *document = report->documents; document; document = document->next) {
        struct line *lines = document->notes;
        if (!lines)
            continue;
        write_document(report, document);
        for (uint32_t line = 1; line <= document->line_count; line++)
            free(lines[line].state);
        free(lines);
        document->notes = NULL;
    }
}

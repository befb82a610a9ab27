#include "tools/report/listing.h"

#include "tools/cli/terminal.h"
#include "tools/report/wording.h"

#include <inttypes.h>

enum {
    WIDEST_CODE = 48,
    NARROWEST_CODE = 12,
    TAB_WIDTH = 8,
    LONGEST_GAP = 8,
    FIRST_VARIABLES = 16
};

struct listing {
    struct result *result;
    struct printer printer;
    int margin;   /* for line numbers */
    size_t width; /* of the code, after which states start */
    struct document *document;
    uint32_t line; /* the last that was written */
    bool has_state;
};

static void enter_document(struct listing *listing, struct document *document) {
    report_memory(listing->result->report, document_index(document));
    listing->document = document;
    listing->line = 0;
    listing->margin = snprintf(NULL, 0, "%5" PRIu32, document->line_count);
    listing->width = NARROWEST_CODE;
    for (uint32_t line = 1; line <= document->line_count && listing->width < WIDEST_CODE; line++) {
        size_t width = span_width(document_line(document, line), TAB_WIDTH);
        if (width > listing->width)
            listing->width = width < WIDEST_CODE ? width : WIDEST_CODE;
    }
    if (listing->result->function) {
        print_text(listing->printer, document->name);
        fputs(":\n", listing->printer.out);
    }
}

/* Returns the width of the code. */
static size_t write_code(struct listing *listing, uint32_t line) {
    struct span code = document_line(listing->document, line);
    fprintf(listing->printer.out, "%*" PRIu32 " |%s", listing->margin, line, code.size ? " " : "");
    print_bytes(listing->printer, code.text, code.size);
    listing->line = line;
    return span_width(code, TAB_WIDTH);
}

/* A function shows only the short gaps between its own statements. */
static void write_lines_before(struct listing *listing, uint32_t line) {
    if (listing->result->function && (!listing->line || line - listing->line > LONGEST_GAP))
        return;
    while (listing->line + 1 < line) {
        write_code(listing, listing->line + 1);
        fputc('\n', listing->printer.out);
    }
}

/* A statement that is not the first on its line, or has no text, gets a row without code. */
static size_t start_row(struct listing *listing, struct place place, em_index point) {
    FILE *out = listing->printer.out;
    if (place.is_in_text && place.line > listing->line &&
        place.line <= listing->document->line_count) {
        write_lines_before(listing, place.line);
        return write_code(listing, place.line);
    }
    fprintf(out, "%*s | ", listing->margin, "");
    int width = !place.line ? fprintf(out, "(point %" PRId32 ")", point)
                : place.is_in_text
                    ? fprintf(out, "(column %" PRIu32 ")", place.column)
                    : fprintf(out, "(%" PRIu32 ":%" PRIu32 ")", place.line, place.column);
    return width > 0 ? (size_t)width : 0;
}

static void write_change(struct listing *listing, em_index point) {
    struct result *result = listing->result;
    const em_value *state = result_state(result, point);
    if (!state) {
        fputs("unreachable", listing->printer.out);
        return;
    }
    struct state_style style = {.separator = "; ", .most = FIRST_VARIABLES};
    if (listing->has_state)
        style = (struct state_style){"; ", SIZE_MAX, .since = result->earlier_state};
    if (!say_state(listing->printer, result, state, style))
        fputs(listing->has_state ? "no change" : "no variables", listing->printer.out);
    listing->has_state = true;
}

static void write_row(struct listing *listing, struct site site) {
    FILE *out = listing->printer.out;
    bool color = listing->result->report->options->color;
    struct place place = result_place(listing->result, site.position);
    if (!listing->document || place.document != listing->document)
        enter_document(listing, place.document);
    for (size_t width = start_row(listing, place, site.index); width < listing->width; width++)
        putc_unlocked(' ', out);
    fputs(color ? "  " COLOR_CYAN "// " : "  // ", out);
    write_change(listing, site.index);
    fputs(color ? COLOR_RESET "\n" : "\n", out);
}

void write_listing(struct result *result) {
    struct listing listing = {result, .printer = {result->report->out, FOR_TERMINAL}};
    if (!result_points(result).count)
        return;
    fputs("the state before each statement, where it differs from the one above:\n",
          listing.printer.out);
    for (size_t i = 0; result_goes_on(result, i);)
        write_row(&listing, result_next_statement(result, &i));
    if (!result->function && report_goes_on(result->report) && listing.document)
        write_lines_before(&listing, listing.document->line_count + 1);
}

/* The report for people, in the manner of a compiler. */
#include "tools/cli/terminal.h"
#include "tools/report/listing.h"
#include "tools/report/witness.h"
#include "tools/report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FINDINGS = 20, MOST_STRETCHES = 10, MOST_VARIABLES = 16 };

static struct printer printer_of(const struct report *report) {
    return (struct printer){report->out, FOR_TERMINAL};
}

static void paint(const struct report *report, const char *color) {
    if (report->options->color)
        fputs(color, report->out);
}

static void write_heading(struct report *report, struct place place, const char *level) {
    paint(report, COLOR_BOLD);
    say_place(printer_of(report), place);
    terminal_severity(report->out, level, report->options->color);
}

/* Ends the heading's line, and quotes the place. */
static void write_excerpt(struct report *report, struct place place) {
    fputc('\n', report->out);
    if (place.document && place.is_in_text)
        terminal_excerpt(report->out, place.document->text, place.document->size, place.offset,
                         place.line, report->options->color);
}

static void start_remark(struct report *report, struct place place) {
    fprintf(report->out, "%*s = ", snprintf(NULL, 0, "%5" PRIu32, place.line), "");
}

static void write_description(struct result *result, struct place place, uint32_t position) {
    char text[LONGEST_NAME];
    if (place.line || !result->unit->describe)
        return;
    result->unit->describe(result->unit->user, position, text, sizeof text);
    start_remark(result->report, place);
    print_text(printer_of(result->report), text);
    fputc('\n', result->report->out);
    result->report->lacks_lines = true;
}

static void write_witness(struct result *result, struct place place, em_index check) {
    struct report *report = result->report;
    start_remark(report, place);
    say_witness(printer_of(report), result, check);
    fputc('\n', report->out);
    if (result->unit->name)
        return;
    start_remark(report, place);
    fputs("replay: ", report->out);
    say_replay(printer_of(report), result, check);
    fputc('\n', report->out);
}

static void write_finding(struct result *result, const struct decision *finding) {
    struct report *report = result->report;
    struct place place = result_place(result, finding->site.position);
    write_heading(report, place, finding_level(finding));
    fputs(finding_message(finding), report->out);
    write_excerpt(report, place);
    write_description(result, place, finding->site.position);
    if (finding->verdict == EM_REFUTED)
        write_witness(result, place, finding->site.index);
    if (finding->verdict == EM_REFUTED && !result->unit->name)
        return; /* the run itself says more than the abstract values */
    struct explanation why = result_explain(result, finding->site.index);
    for (const struct clue *clue = why.clues; clue < why.clues + why.count; clue++) {
        start_remark(report, place);
        say_clue(printer_of(report), result, finding, clue);
        fputc('\n', report->out);
    }
    for (const struct clue *clue = why.clues; clue < why.clues + why.count; clue++) {
        if (clue->origin == EM_FROM_UNKNOWN)
            continue;
        write_heading(report, clue->place.document ? clue->place : place, "note");
        say_origin(printer_of(report), result, clue);
        write_excerpt(report, clue->place);
    }
}

static void write_proofs(struct result *result) {
    struct report *report = result->report;
    for (struct decision check = {0}; result_next_check(result, &check);) {
        char *relations = relations_of(result, &check);
        if (!relations)
            continue;
        struct place place = result_place(result, check.site.position);
        write_heading(report, place, "note");
        fprintf(report->out, "%s from ", verdict_name(check.verdict));
        print_text(printer_of(report), relations);
        write_excerpt(report, place);
        free(relations);
    }
}

static void write_stretch(struct result *result, const struct stretch *stretch) {
    struct place place = result_place(result, stretch->first);
    write_heading(result->report, place, "note");
    say_stretch(printer_of(result->report), result, stretch);
    write_excerpt(result->report, place);
    write_description(result, place, stretch->first);
}

static void write_exit(struct result *result) {
    FILE *out = result->report->out;
    const em_value *state = result_state(result, EM_EXIT);
    if (result->report->options->file_count > 1 && !result->unit->name) {
        print_text(printer_of(result->report), result->report->input->name);
        fputs(": ", out);
    }
    fputs("at exit: ", out);
    if (!state)
        fputs("unreachable", out);
    else if (!say_state(printer_of(result->report), result, state,
                        (struct state_style){.separator = "; ", .most = MOST_VARIABLES}))
        fputs("no variables", out);
    fputc('\n', out);
}

/* Names a function, and the domain that `auto` chose, before the first thing said about it. */
static void introduce(struct result *result, bool *is_introduced) {
    struct report *report = result->report;
    if (*is_introduced)
        return;
    *is_introduced = true;
    if (result->unit->name) {
        print_text(printer_of(report), report->input->name);
        fputs(": in function ", report->out);
        print_code(printer_of(report), result->unit->name, LONGEST_NAME);
        fputs(":\n", report->out);
    }
    if (!report->options->domain)
        fprintf(report->out, "domain: auto chose %s\n", em_domain_spec(result->domain));
}

static void write_cut(const struct report *report, uint64_t seen, uint64_t most, const char *one,
                      const char *many) {
    if (seen > most && !report->options->all)
        fprintf(report->out, "... and %" PRIu64 " more %s; --all shows everything\n", seen - most,
                seen - most == 1 ? one : many);
}

static void write_cuts(const struct report *report) {
    write_cut(report, report->checks_seen, MOST_FINDINGS, "finding", "findings");
    write_cut(report, report->stretches_seen, MOST_STRETCHES, "stretch of unreachable code",
              "stretches of unreachable code");
}

static void write_unit(struct result *result) {
    struct report *report = result->report;
    if (report->options->quiet)
        return;
    bool is_introduced = false, shows_states = !result->unit->name || report->options->invariants;
    if (shows_states)
        introduce(result, &is_introduced);
    if (report->options->invariants) {
        write_listing(result);
        write_proofs(result);
    }
    for (struct decision finding = {0}; result_next_finding(result, &finding);)
        if (report_lists(report, &report->checks_seen, MOST_FINDINGS)) {
            introduce(result, &is_introduced);
            write_finding(result, &finding);
        }
    for (struct stretch stretch = {0}; result_next_stretch(result, &stretch);)
        if (report_lists(report, &report->stretches_seen, MOST_STRETCHES)) {
            introduce(result, &is_introduced);
            write_stretch(result, &stretch);
        }
    if (!result->unit->name)
        write_cuts(report);
    if (shows_states)
        write_exit(result);
}

static void write_hint(FILE *out, const struct report_options *options) {
    if (options->quiet || options->refine)
        return;
    if (options->domain && strcmp(em_domain_spec(options->domain), "sign") == 0)
        fputs("hint: `--domain auto` may decide more, and `--refine` proves relations and finds "
              "failing runs\n",
              out);
    else
        fputs("hint: `--refine` proves relations and finds failing runs\n", out);
}

static void end_file(struct report *report) {
    const struct tally *tally = &report->tally;
    if (report->options->has_functions)
        write_cuts(report);
    if (report->lacks_lines)
        fputs("hint: compile with -g to get source lines\n", report->out);
    if (report->options->file_count == 1 && tally->verdicts[EM_UNKNOWN])
        write_hint(report->out, report->options);
    paint(report, tally->verdicts[EM_FAILS] + tally->verdicts[EM_REFUTED] ? COLOR_RED
                  : tally->verdicts[EM_UNKNOWN]                           ? COLOR_MAGENTA
                                                                          : COLOR_GREEN);
    print_text(printer_of(report), report->input->name);
    fputs(": ", report->out);
    say_summary(printer_of(report), report);
    paint(report, COLOR_RESET);
    fputc('\n', report->out);
    if (report->options->stats)
        say_stats(printer_of(report), report);
}

/* Files are written side by side, so only here is it known whether any of several needs the
 * hint. */
static void end(FILE *out, const struct report_options *options, struct ending ending) {
    if (options->file_count > 1 && ending.has_unknown)
        write_hint(out, options);
}

const struct format TEXT_FORMAT = {
    .unit = write_unit, .end_file = end_file, .end = end, .has_stats = true};

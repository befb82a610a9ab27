/* The report for people, in the manner of a compiler. */
#include "tools/cli/terminal.h"
#include "tools/report/listing.h"
#include "tools/report/witness.h"
#include "tools/report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FINDINGS = 20, MOST_STRETCHES = 10, MOST_VARIABLES = 16 };

static struct printer terminal(FILE *out) {
    return (struct printer){out, FOR_TERMINAL};
}

static void paint(FILE *out, const struct report *report, const char *color) {
    if (report->options->color)
        fputs(color, out);
}

static void write_heading(FILE *out, const struct report *report, struct place place,
                          const char *level) {
    paint(out, report, COLOR_BOLD);
    say_place(terminal(out), place);
    terminal_severity(out, level, report->options->color);
}

/* Ends the heading's line, and quotes the place. */
static void write_excerpt(FILE *out, const struct report *report, struct place place) {
    fputc('\n', out);
    if (place.document && place.is_in_text)
        terminal_excerpt(out, place.document->text, place.document->size, place.offset, place.line,
                         report->options->color);
}

/* Starts a line under an excerpt. */
static struct printer start_detail(FILE *out, struct place place) {
    fprintf(out, "%*s = ", snprintf(NULL, 0, "%5" PRIu32, place.line), "");
    return terminal(out);
}

/* ---- A check -------------------------------------------------------------------------------- */

static void write_description(FILE *out, struct result *result, struct place place,
                              uint32_t position) {
    char text[LONGEST_NAME];
    if (place.line || !result->unit->describe)
        return;
    result->unit->describe(result->unit->user, position, text, sizeof text);
    print_text(start_detail(out, place), text);
    fputc('\n', out);
    result->report->lacks_lines = true;
}

static void write_witness(FILE *out, struct result *result, struct place place, em_index check) {
    say_witness(start_detail(out, place), result, check);
    fputc('\n', out);
    if (result->function)
        return;
    print_text(start_detail(out, place), "replay: ");
    say_replay(terminal(out), result, check);
    fputc('\n', out);
}

static void write_clues(FILE *out, struct result *result, const struct decision *finding,
                        struct place place) {
    struct explanation why = result_explain(result, finding->site.index);
    for (const struct clue *clue = why.clues; clue < why.clues + why.count; clue++) {
        say_clue(start_detail(out, place), result, finding, clue);
        fputc('\n', out);
    }
    for (const struct clue *clue = why.clues; clue < why.clues + why.count; clue++) {
        if (clue->origin == EM_FROM_UNKNOWN)
            continue;
        write_heading(out, result->report, clue->place.document ? clue->place : place, "note");
        say_origin(terminal(out), result, clue);
        write_excerpt(out, result->report, clue->place);
    }
}

/* The failing run of a whole program says more than its abstract values would. */
static void write_finding(FILE *out, struct result *result, const struct decision *finding,
                          struct place place) {
    write_heading(out, result->report, place, finding_level(finding));
    fputs(finding_message(finding), out);
    write_excerpt(out, result->report, place);
    write_description(out, result, place, finding->site.position);
    if (finding->triage.evidence.rank > 0) {
        say_evidence(start_detail(out, place), finding->triage.evidence);
        fputc('\n', out);
    }
    if (finding->verdict == EM_REFUTED)
        write_witness(out, result, place, finding->site.index);
    if (finding->verdict != EM_REFUTED || result->function)
        write_clues(out, result, finding, place);
}

static void write_check(FILE *out, struct result *result, const struct decision *check) {
    struct place place = result_place(result, check->site.position);
    char *relations = relations_of(result, check);
    if (check->verdict & EM_FALSE) {
        write_finding(out, result, check, place);
    } else if (relations) {
        write_heading(out, result->report, place, "note");
        fprintf(out, "%s from ", verdict_name(check->verdict));
        print_text(terminal(out), relations);
        write_excerpt(out, result->report, place);
    }
    free(relations);
}

/* ---- The lists ------------------------------------------------------------------------------ */

/* Names a function, unless it is the one named last. */
static void introduce(FILE *out, const struct report *file, const char *function,
                      const char **last) {
    if (!function || function == *last)
        return;
    *last = function;
    print_text(terminal(out), file->name);
    fputs(": in function ", out);
    print_code(terminal(out), function, LONGEST_NAME);
    fputs(":\n", out);
}

static void write_stretch(struct report *report, const struct stretch *stretch) {
    FILE *out = report->out;
    write_heading(out, report, stretch->first, "note");
    say_stretch(terminal(out), stretch);
    write_excerpt(out, report, stretch->first);
    if (!stretch->description)
        return;
    print_text(start_detail(out, stretch->first), stretch->description);
    fputc('\n', out);
    report->lacks_lines = true;
}

static void write_cut(FILE *out, uint64_t count, const char *one, const char *many) {
    if (count)
        fprintf(out, "... and %" PRIu64 " more %s; --all shows everything\n", count,
                count == 1 ? one : many);
}

static void write_lists(struct report *report) {
    const char *function = NULL;
    for (size_t i = 0; i < report->entries.count; i++) {
        const struct entry *entry = &report->entries.at[i];
        introduce(report->out, entry->report, entry->function, &function);
        fputs(entry_text(entry), report->out);
    }
    for (size_t i = 0; i < report->stretches.count; i++) {
        const struct stretch *stretch = &report->stretches.at[i];
        introduce(report->out, stretch->report, stretch->function, &function);
        write_stretch(report, stretch);
    }
    write_cut(report->out, report->unlisted_findings, "finding", "findings");
    write_cut(report->out, report->unlisted_stretches, "stretch of unreachable code",
              "stretches of unreachable code");
}

/* ---- A file --------------------------------------------------------------------------------- */

static void write_exit(struct result *result) {
    FILE *out = result->report->out;
    const em_value *state = result_state(result, EM_EXIT);
    if (result->report->options->file_count > 1 && !result->function) {
        print_text(terminal(out), result->report->name);
        fputs(": ", out);
    }
    fputs("at exit: ", out);
    if (!state)
        fputs("unreachable", out);
    else if (!say_state(terminal(out), result, state,
                        (struct state_style){.separator = "; ", .most = MOST_VARIABLES}))
        fputs("no variables", out);
    fputc('\n', out);
}

static void write_unit(struct result *result) {
    struct report *report = result->report;
    if (report->options->quiet || (result->function && !report->options->invariants))
        return;
    introduce(report->out, report, result->function, &(const char *){NULL});
    if (!report->options->domain)
        fprintf(report->out, "domain: auto chose %s\n", em_domain_spec(result->domain));
    if (report->options->invariants)
        write_listing(result);
    if (!result->function)
        write_lists(report);
    write_exit(result);
}

static void write_hints(const struct report *report) {
    const struct report_options *options = report->options;
    const struct tally *tally = &report->tally;
    if (report->lacks_lines)
        fputs("hint: compile with -g to get source lines\n", report->out);
    if (report->has_optimised_unit)
        fputs("hint: compile with -O0: an optimiser can delete the faults that are looked for\n",
              report->out);
    if (options->refine || !tally->verdicts[EM_UNKNOWN] || !tally_new_findings(tally))
        return;
    bool is_sign = options->domain && strcmp(em_domain_spec(options->domain), "sign") == 0;
    fprintf(report->out, "hint: %s`--refine` proves relations and finds failing runs\n",
            is_sign ? "`--domain auto` may decide more, and " : "");
}

static void write_remark(const struct report *report) {
    if (!needs_remark(report))
        return;
    paint(report->out, report, COLOR_BOLD);
    print_text(terminal(report->out), report->name);
    terminal_severity(report->out, "note", report->options->color);
    say_remark(terminal(report->out), report);
    fputc('\n', report->out);
}

static void write_summary(const struct report *report) {
    const struct tally *tally = &report->tally;
    paint(report->out, report,
          !tally_new_findings(tally)                                ? COLOR_GREEN
          : tally->verdicts[EM_FAILS] + tally->verdicts[EM_REFUTED] ? COLOR_RED
                                                                    : COLOR_MAGENTA);
    print_text(terminal(report->out), report->name);
    fputs(": ", report->out);
    say_summary(terminal(report->out), report);
    paint(report->out, report, COLOR_RESET);
    fputc('\n', report->out);
}

static void end_file(struct report *report) {
    const struct report_options *options = report->options;
    if (!options->quiet && !has_joint_lists(options)) {
        if (options->has_functions)
            write_lists(report);
        write_remark(report);
        if (options->file_count == 1)
            write_hints(report);
    }
    if (options->quiet || !options->is_project || !has_joint_lists(options))
        write_summary(report);
    if (options->stats)
        say_stats(terminal(report->out), report);
}

/* Files are written side by side, so only here is it known whether any of several needs a hint. */
static void end(struct report *total, struct ending ending) {
    const struct report_options *options = total->options;
    if (options->quiet || options->file_count == 1 || ending.missing == options->file_count)
        return;
    if (has_joint_lists(options)) {
        write_lists(total);
        write_remark(total);
    }
    write_hints(total);
    if (!has_joint_lists(options))
        return;
    if (ending.missing)
        fprintf(total->out, "%s: %zu of %zu files could not be analysed\n", total->name,
                ending.missing, options->file_count);
    write_summary(total);
}

const struct format TEXT_FORMAT = {.check = write_check,
                                   .unit = write_unit,
                                   .end_file = end_file,
                                   .end = end,
                                   .most_findings = MOST_FINDINGS,
                                   .most_stretches = MOST_STRETCHES,
                                   .joins_files = true,
                                   .has_stats = true};

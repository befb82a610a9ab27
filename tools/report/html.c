/* One page for all files. It has no script, and its policy forbids fetching or running anything. */
#include "tools/report/html_source.h"
#include "tools/report/witness.h"
#include "tools/report/wording.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_FINDINGS = 200, MOST_STRETCHES = 50, MOST_VARIABLES = 24 };

static const char STYLE[] =
    ":root{color-scheme:light dark;--ink:#1f2430;--faint:#687080;--page:#f5f6f8;--card:#fff;"
    "--rule:#dcdfe5;--link:#1558c0;--hover:#e8f0fd;--proved:#187a3c;--warning:#9a6200;"
    "--error:#c4262e;--warning-tint:#fff5d9;--error-tint:#fde8e8}\n"
    "@media(prefers-color-scheme:dark){:root{--ink:#dfe3ea;--faint:#939bab;--page:#14171c;"
    "--card:#1d2128;--rule:#343a46;--link:#7db1ff;--hover:#243349;--proved:#5cc983;"
    "--warning:#e5b24a;--error:#ff7d82;--warning-tint:#383018;--error-tint:#40232a}}\n"
    "body{margin:0 auto;padding:8px 24px 48px;max-width:1400px;background:var(--page);"
    "color:var(--ink);font:14px/1.5 system-ui,sans-serif}\n"
    "h1{font-size:20px;margin:16px 0 0}h2{font-size:14px;margin:0 0 6px}\n"
    "h1,h2,p,li{overflow-wrap:anywhere}p{margin:2px 0}a{color:var(--link)}\n"
    "code,pre,.line{font:13px/1.6 ui-monospace,Menlo,Consolas,monospace}\n"
    ".about,.more,.gap,.number{color:var(--faint)}\n"
    ".panes{display:grid;grid-template-columns:minmax(0,2fr) minmax(0,3fr);gap:16px;"
    "align-items:start;margin-top:14px}\n"
    ".findings{list-style:none;margin:0;padding:0;position:sticky;top:8px;max-height:97vh;"
    "overflow:auto}\n"
    "@media(max-width:800px){.panes{display:block}.findings{position:static;max-height:none}}\n"
    ".findings li,.source{background:var(--card);border:1px solid var(--rule);border-radius:6px;"
    "margin-bottom:8px}\n"
    ".findings li{padding:7px 12px;border-left:4px solid var(--mark,var(--faint))}\n"
    ".findings code{background:var(--page);padding:1px 4px;border-radius:4px}\n"
    ".findings b{color:var(--mark)}.findings pre{margin:0;white-space:pre-wrap}\n"
    ".proved{--mark:var(--proved)}.warning{--mark:var(--warning);--tint:var(--warning-tint)}"
    ".error{--mark:var(--error);--tint:var(--error-tint)}\n"
    ".source{padding:6px 0}.gap{padding:4px 0 4px 5em;font-style:italic}\n"
    ".line{display:flex;position:relative;background:var(--tint);outline:0;scroll-margin:30vh;"
    "border-left:4px solid var(--mark,transparent)}\n"
    ".number{min-width:4ch;padding:0 2ch 0 1ch;text-align:right;flex:none;user-select:none}\n"
    ".line code{white-space:pre-wrap;overflow-wrap:anywhere;tab-size:4}.dead code{opacity:.4}\n"
    ".line:hover,.line:focus,.line:target{background:var(--tint,var(--hover));"
    "box-shadow:inset 0 0 0 1px var(--link)}\n"
    ".state{display:none;position:absolute;z-index:1;right:8px;top:100%;max-width:60%;margin:2px 0;"
    "padding:6px 12px;white-space:pre-wrap;pointer-events:none;background:var(--card);"
    "border:1px solid var(--link);border-radius:6px;box-shadow:0 4px 14px #0003}\n"
    ".state b{display:block;font:12px/1.6 system-ui,sans-serif;color:var(--faint)}\n"
    ".line:hover .state,.source:not(:hover) .line:focus .state{display:block}\n";

static void begin(FILE *out, const struct report_options *options) {
    struct printer to = {out, FOR_HTML};
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<title>etamu: ",
          out);
    if (options->file_count == 1)
        print_text(to, options->files[0]);
    else
        print_count(to, options->file_count, "file");
    fprintf(out, "</title>\n<style>\n%s</style>\n</head>\n<body>\n", STYLE);
}

/* Links to a place, and has its line shown. */
static void write_link(struct printer to, struct report *report, struct place place) {
    if (place.is_in_text) {
        html_mark(report, place, MARK_SHOWN);
        fputs("<a href=\"#", to.out);
        html_write_id(report, to.out, place);
        fputs("\">", to.out);
    }
    if (report->options->has_functions)
        say_place(to, place);
    else
        write_number(to.out, "line ", place.line);
    fputs(place.is_in_text ? "</a>" : "", to.out);
}

/* Starts an item of the list. */
static void start_item(struct printer to, struct report *report, const char *class,
                       const char *function, struct place place) {
    fprintf(to.out, "<li class=\"%s\">", class);
    write_link(to, report, place);
    if (function) {
        fputs(", in ", to.out);
        print_code(to, function, LONGEST_NAME);
    }
    fputs(": ", to.out);
}

static void write_witness(struct printer to, struct result *result, em_index check) {
    fputs("<p>", to.out);
    say_witness(to, result, check);
    fputs("</p>", to.out);
    if (result->function)
        return;
    fputs("<pre>", to.out);
    say_replay(to, result, check);
    fputs("</pre>", to.out);
}

static void write_finding(struct printer to, struct result *result,
                          const struct decision *finding) {
    start_item(to, result->report, finding_level(finding), result->function,
               result_place(result, finding->site.position));
    fprintf(to.out, "<b>%s</b>", finding_message(finding));
    if (finding->triage.evidence.rank > 0) {
        fputs("<p>", to.out);
        say_evidence(to, finding->triage.evidence);
        fputs("</p>", to.out);
    }
    if (finding->verdict == EM_REFUTED)
        write_witness(to, result, finding->site.index);
    struct explanation why = result_explain(result, finding->site.index);
    for (const struct clue *clue = why.clues; clue < why.clues + why.count; clue++) {
        fputs("<p>", to.out);
        say_clue(to, result, finding, clue);
        fputs("</p>", to.out);
        if (clue->origin == EM_FROM_UNKNOWN)
            continue;
        fputs("<p>", to.out);
        if (clue->place.document) {
            write_link(to, result->report, clue->place);
            fputs(": ", to.out);
        }
        say_origin(to, result, clue);
        fputs("</p>", to.out);
    }
    fputs("</li>\n", to.out);
}

static void write_proof(struct printer to, struct result *result, const struct decision *check) {
    char *relations = relations_of(result, check);
    if (!relations)
        return;
    start_item(to, result->report, "proved", result->function,
               result_place(result, check->site.position));
    fprintf(to.out, "<b>%s</b> from ", verdict_name(check->verdict));
    print_code(to, relations, SIZE_MAX);
    fputs("</li>\n", to.out);
    free(relations);
}

static void write_check(FILE *out, struct result *result, const struct decision *check) {
    (check->verdict & EM_FALSE ? write_finding : write_proof)((struct printer){out, FOR_HTML},
                                                              result, check);
}

static void mark_checks(struct result *result) {
    static const enum mark MARKS[] = {[EM_UNREACHABLE] = MARK_DEAD,
                                      [EM_PROVED] = MARK_PROVED,
                                      [EM_FAILS] = MARK_ERROR,
                                      [EM_UNKNOWN] = MARK_WARNING,
                                      [EM_REFUTED] = MARK_ERROR};
    for (struct decision check = {0}; result_next_check(result, &check);)
        if (!check.triage.omission)
            html_mark(result->report, result_place(result, check.site.position),
                      MARKS[check.verdict]);
}

static void write_warnings(struct printer to, struct result *result) {
    for (struct warning warning = {0}; result_next_warning(result, &warning);) {
        start_item(to, result->report, "warning", NULL, warning.place);
        fputs("<b>warning</b>: ", to.out);
        print_text(to, warning.message);
        fputs("</li>\n", to.out);
    }
}

static void write_exit(struct printer to, struct result *result) {
    const em_value *state = result_state(result, EM_EXIT);
    fprintf(to.out, "<li><p class=\"about\">at exit, in the domain %s</p><pre>",
            em_domain_spec(result->domain));
    if (!state)
        print_text(to, "unreachable");
    else if (!say_state(to, result, state,
                        (struct state_style){.separator = "\n", .most = MOST_VARIABLES}))
        print_text(to, "no variables");
    fputs("</pre></li>\n", to.out);
}

static void write_cut(FILE *out, uint64_t count, const char *what) {
    if (count)
        fprintf(out,
                "<p class=\"more\">Not listed: %" PRIu64
                " more of the %s; <code>--all</code> shows everything.</p>\n",
                count, what);
}

static void write_heading(struct printer to, const struct report *report) {
    fputs("<section>\n<h1>", to.out);
    print_text(to, report->name);
    fputs("</h1>\n<p class=\"about\">", to.out);
    say_summary(to, report);
    fputs(". Point at a line, or tab to it, to see its state.</p>\n", to.out);
    write_cut(to.out, report->unlisted_findings, "findings");
    write_cut(to.out, report->unlisted_stretches, "stretches of unreachable code");
    fputs("<div class=\"panes\">\n<ul class=\"findings\">\n", to.out);
}

static void write_lists(struct printer to, struct report *report) {
    if (tally_checks(&report->tally) && !tally_findings(&report->tally))
        fputs("<li class=\"proved\"><b>no check can fail</b></li>\n", to.out);
    for (size_t i = 0; i < report->entries.count; i++)
        fputs(entry_text(&report->entries.at[i]), to.out);
    if (needs_remark(report)) {
        fputs("<li>", to.out);
        say_remark(to, report);
        fputs("</li>\n", to.out);
    }
    for (size_t i = 0; i < report->stretches.count; i++) {
        const struct stretch *stretch = &report->stretches.at[i];
        start_item(to, report, "note", stretch->function, stretch->first);
        say_stretch(to, stretch);
        fputs("</li>\n", to.out);
    }
}

static void write_unit(struct result *result) {
    struct printer to = {result->report->out, FOR_HTML};
    if (!result->function) {
        write_heading(to, result->report);
        write_warnings(to, result);
        write_lists(to, result->report);
        write_exit(to, result);
    }
    mark_checks(result);
    html_take_states(result);
}

static void end_file(struct report *report) {
    struct printer to = {report->out, FOR_HTML};
    if (report->options->has_functions) {
        write_heading(to, report);
        write_lists(to, report);
    }
    fputs("</ul>\n<div>\n", to.out);
    html_write_sources(report);
    fputs("</div>\n</div>\n</section>\n", to.out);
}

static void end(struct report *total, struct ending ending) {
    if (ending.missing)
        fputs("<p class=\"error\"><b>Some input could not be analysed, and is not on this page."
              "</b></p>\n",
              total->out);
    fputs("</body>\n</html>\n", total->out);
}

const struct format HTML_FORMAT = {.begin = begin,
                                   .check = write_check,
                                   .unit = write_unit,
                                   .end_file = end_file,
                                   .end = end,
                                   .most_findings = MOST_FINDINGS,
                                   .most_stretches = MOST_STRETCHES};

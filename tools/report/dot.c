/* A Graphviz graph for each file: a node for each statement, with the state before it. */
#include "tools/report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_CODE = 60, LONGEST_LINE = 200, MOST_VARIABLES = 12 };

#define DEAD_STYLE "style=dashed, color=gray60, fontcolor=gray50"

static struct printer printer_of(const struct report *report) {
    return (struct printer){report->out, FOR_DOT};
}

static void write_node_name(const struct report *report, em_index point) {
    fprintf(report->out, "u%" PRIu64 "_", report->tally.units);
    if (point < 0)
        fputs(point == EM_EXIT ? "exit" : "entry", report->out);
    else
        write_number(report->out, "", (uint64_t)point);
}

/* A statement's text runs to the end of its line, or to the next statement. In compiled code a
 * statement is a whole line. */
static struct span code_at(struct result *result, struct place place, const struct site *next) {
    if (!place.is_in_text)
        return (struct span){"", 0};
    if (result->unit->locate)
        place = document_place(place.document, place.line, 1);
    struct span code = place_rest(place, LONGEST_LINE);
    if (next && !result->unit->locate && next->position > place.offset &&
        next->position - place.offset < code.size)
        code.size = next->position - place.offset;
    for (; code.size && strchr(" \t", *code.text); code.size--)
        code.text++;
    while (code.size > 1 && strchr(" \t;{}", code.text[code.size - 1]))
        code.size--;
    return code;
}

/* Returns whether a run arrives. */
static bool write_state(struct result *result, em_index point, struct span code) {
    struct printer to = printer_of(result->report);
    const em_value *state = result_state(result, point);
    struct state_style style = {.separator = "\\l  ", .most = MOST_VARIABLES, .focus = code};
    fputs(state ? "\\l  " : "\\l  unreachable", to.out);
    if (state)
        say_state(to, result, state, style);
    fputs("\\l", to.out);
    return state;
}

/* The findings still to be drawn. Each goes in the last node that starts before it. */
struct pending {
    struct decision finding;
    bool exists;
};

static const char *write_findings(struct result *result, struct pending *pending,
                                  const struct site *until) {
    const char *color = NULL;
    while (pending->exists && (!until || site_precedes(&pending->finding.site, until))) {
        fprintf(result->report->out, "%s%s\\l", finding_message(&pending->finding),
                pending->finding.triage.evidence.rank > 0 ? " (likely)" : "");
        if (!color || verdict_is_error(pending->finding.verdict))
            color = verdict_is_error(pending->finding.verdict) ? "#ffd0d0" : "#fff0b8";
        pending->exists = result_next_finding(result, &pending->finding);
    }
    return color;
}

static void write_node(struct result *result, const struct site *site, const struct site *next,
                       struct pending *pending) {
    struct printer to = printer_of(result->report);
    struct place place = result_place(result, site->position);
    struct span code = code_at(result, place, next);
    fputs("  ", to.out);
    write_node_name(result->report, site->index);
    write_number(to.out, place.line ? " [label=\"" : " [label=\"point ",
                 place.line ? place.line : (uint64_t)site->index);
    fputs(": ", to.out);
    print_clipped(to, code.text, code.size, LONGEST_CODE);
    bool is_reached = write_state(result, site->index, code);
    const char *color = write_findings(result, pending, next);
    if (color)
        fprintf(to.out, "\", style=filled, fillcolor=\"%s\"];\n", color);
    else
        fputs(is_reached ? "\"];\n" : "\", " DEAD_STYLE "];\n", to.out);
}

static void write_ends(struct result *result) {
    FILE *out = result->report->out;
    fputs("  ", out);
    write_node_name(result->report, EM_NONE);
    fputs(" [shape=point, width=0.15];\n  ", out);
    write_node_name(result->report, EM_EXIT);
    fputs(" [peripheries=2, label=\"exit", out);
    bool is_reached = write_state(result, EM_EXIT, (struct span){"", 0});
    fputs(is_reached ? "\"];\n" : "\", " DEAD_STYLE "];\n", out);
}

/* Each statement is drawn as its first point. */
static void write_nodes(struct result *result, em_index *nodes) {
    struct sites points = result_points(result);
    struct pending pending = {0};
    pending.exists = result_next_finding(result, &pending.finding);
    for (size_t i = 0, next = 0; result_goes_on(result, i);) {
        struct site start = result_next_statement(result, &next);
        for (; i < next; i++)
            nodes[points.at[i].index] = start.index;
        write_node(result, &start, next < points.count ? &points.at[next] : NULL, &pending);
    }
    write_ends(result);
}

struct arrow {
    em_index from, to;
    int32_t taken;
};

struct drawing {
    struct report *report;
    em_index *nodes; /* by point */
    LIST(struct arrow) arrows;
};

static void take_flow(void *user, em_index from, em_index to, int32_t taken) {
    struct drawing *drawing = user;
    struct arrow arrow = {from < 0 ? from : drawing->nodes[from], to < 0 ? to : drawing->nodes[to],
                          taken};
    if (arrow.from != arrow.to || from == to)
        APPEND(drawing->report, drawing->arrows, arrow);
}

/* Of the arrows between two nodes, one that is taken comes first, and is the one drawn. */
static int compare_arrows(const void *left, const void *right) {
    const struct arrow *a = left, *b = right;
    return a->from != b->from ? a->from - b->from
           : a->to != b->to   ? a->to - b->to
                              : b->taken - a->taken;
}

static void write_edges(struct result *result, struct drawing *drawing) {
    struct report *report = result->report;
    if (!report_goes_on(report) ||
        !report_status(report, em_analysis_flows(result->analysis, take_flow, drawing)) ||
        !drawing->arrows.count)
        return;
    const struct arrow *arrows = drawing->arrows.at;
    qsort(drawing->arrows.at, drawing->arrows.count, sizeof *arrows, compare_arrows);
    for (const struct arrow *at = arrows; at < arrows + drawing->arrows.count; at++) {
        if (at > arrows && at->from == at[-1].from && at->to == at[-1].to)
            continue;
        fputs("  ", report->out);
        write_node_name(report, at->from);
        fputs(" -> ", report->out);
        write_node_name(report, at->to);
        fputs(at->taken ? ";\n" : " [" DEAD_STYLE "];\n", report->out);
    }
}

static void write_label(struct result *result) {
    struct report *report = result->report;
    fputs("  label=\"", report->out);
    say_name(printer_of(report), result->function ? result->function : report->name);
    fprintf(report->out, "\\n%s\";\n", em_domain_spec(result->domain));
}

static void write_unit(struct result *result) {
    struct report *report = result->report;
    if (result->function)
        fprintf(report->out, "subgraph cluster_%" PRIu64 " {\n", report->tally.units);
    write_label(result);
    struct drawing drawing = {report,
                              .nodes = calloc(result_points(result).count + 1, sizeof(em_index))};
    if (report_memory(report, drawing.nodes)) {
        write_nodes(result, drawing.nodes);
        write_edges(result, &drawing);
    }
    free(drawing.nodes);
    free(drawing.arrows.at);
    fputs(result->function ? "}\n" : "", report->out);
}

static void begin_file(struct report *report) {
    fputs("digraph \"", report->out);
    say_name(printer_of(report), report->name);
    fputs("\" {\n  graph [fontname=monospace, labelloc=t];\n"
          "  node [shape=box, fontname=monospace, fontsize=10];\n",
          report->out);
}

static void end_file(struct report *report) {
    if (needs_remark(report)) {
        fputs("  remark [shape=plaintext, label=\"", report->out);
        say_remark(printer_of(report), report);
        fputs("\"];\n", report->out);
    }
    fputs("}\n", report->out);
}

const struct format DOT_FORMAT = {
    .begin_file = begin_file, .unit = write_unit, .end_file = end_file};

#include "tools/report/result.h"

#include <stdlib.h>

enum { PROGRESS_STRIDE = 1024 };

void result_destroy(struct result *result) {
    for (size_t i = 0; i < 1 << CACHED_VALUE_BITS; i++)
        free(result->value_texts[i].text);
    free(result->triage);
    free(result->points.at);
    free(result->checks.at);
    free(result->state);
    free(result->earlier_state);
}

/* ---- Places --------------------------------------------------------------------------------- */

/* The input file stands in for a document that there is no memory for. */
static struct document *document_at(struct report *report, struct location location) {
    struct document *found = location.file
                                 ? document_find(&report->documents, location.file,
                                                 location.directory ? location.directory : "")
                                 : report->documents;
    report_memory(report, found);
    return found ? found : report->documents;
}

struct document *result_document(struct result *result, uint32_t position) {
    return document_at(result->report, result->unit->locate(result->unit->user, position));
}

struct place report_place(struct report *report, struct location location) {
    struct document *document = document_at(report, location);
    if (location.file && location.line) {
        document_load(document, report->context);
        report_memory(report, document_index(document));
    }
    return document_place(document, location.line, location.column);
}

struct place result_place(struct result *result, uint32_t position) {
    struct report *report = result->report;
    const struct unit *unit = result->unit;
    if (unit->locate)
        return report_place(report, unit->locate(unit->user, position));
    struct place place = {.document = report->documents, .offset = position};
    document_borrow(place.document, report->input);
    place.is_in_text = report_status(
        report, em_source_locate(report->input->source, position, &place.line, &place.column));
    return place;
}

static uint64_t order_of(struct result *result, uint32_t position) {
    if (!result->unit->locate)
        return 0;
    struct location location = result->unit->locate(result->unit->user, position);
    return (uint64_t)document_at(result->report, location)->number << 48 |
           (uint64_t)location.line << 16 | (location.column < 0xFFFF ? location.column : 0xFFFF);
}

static int compare_sites(const void *left, const void *right) {
    const struct site *a = left, *b = right;
    return site_precedes(a, b) ? -1 : site_precedes(b, a) ? 1 : a->index - b->index;
}

static struct sites list_sites(struct result *result, int32_t what) {
    const em_graph *graph = result->unit->graph;
    struct sites sites = {.count = (size_t)em_graph_count(graph, what)};
    sites.at = calloc(sites.count + 1, sizeof *sites.at);
    if (!sites.at) {
        report_memory(result->report, false);
        return (struct sites){0};
    }
    bool is_sorted = true;
    for (size_t i = 0; i < sites.count; i++) {
        struct site *site = &sites.at[i];
        *site = (struct site){.index = (em_index)i};
        int32_t kind;
        if (what == EM_POINTS)
            em_graph_point_info(graph, site->index, &site->position);
        else
            em_graph_check_info(graph, site->index, &kind, &site->position);
        site->order = order_of(result, site->position);
        is_sorted &= i == 0 || !site_precedes(site, site - 1);
    }
    if (!is_sorted)
        qsort(sites.at, sites.count, sizeof *sites.at, compare_sites);
    return sites;
}

struct sites result_points(struct result *result) {
    if (!result->points.at)
        result->points = list_sites(result, EM_POINTS);
    return result->points;
}

/* ---- States --------------------------------------------------------------------------------- */

bool result_reached(struct result *result, em_index point) {
    int32_t reached = 1;
    report_status(result->report, em_analysis_reached(result->analysis, point, &reached));
    return reached;
}

struct site result_next_statement(struct result *result, size_t *next) {
    struct site start = result->points.at[(*next)++];
    for (; *next < result->points.count && sites_share_line(&start, &result->points.at[*next]);
         ++*next) {
        struct site site = result->points.at[*next];
        if (result_reached(result, site.index) &&
            (site.index < start.index || !result_reached(result, start.index)))
            start = site;
    }
    return start;
}

bool result_goes_on(struct result *result, size_t points_done) {
    const struct report *report = result->report;
    if (report->progress && points_done % PROGRESS_STRIDE == PROGRESS_STRIDE - 1)
        report->progress(report->progress_user, "reporting", points_done, result->points.count);
    return points_done < result->points.count && report_goes_on(report);
}

const em_value *result_state(struct result *result, em_index point) {
    if (!result_reached(result, point))
        return NULL;
    em_value *state = result->earlier_state;
    if (!state)
        state = malloc(((size_t)result->variable_count + 1) * sizeof *state);
    report_memory(result->report, state);
    if (!state)
        return NULL;
    result->earlier_state = result->state;
    result->state = state;
    em_status status = em_analysis_state(result->analysis, point, state, result->variable_count);
    return report_status(result->report, status) ? state : NULL;
}

const char *result_value_text(struct result *result, em_value value) {
    size_t slot = value * 0x9E3779B97F4A7C15 >> (64 - CACHED_VALUE_BITS);
    char **text = &result->value_texts[slot].text;
    if (*text && result->value_texts[slot].value == value)
        return *text;
    size_t size = em_domain_format(result->domain, value, NULL, 0) + 1;
    free(*text);
    *text = malloc(size);
    if (!report_memory(result->report, *text))
        return "";
    em_domain_format(result->domain, value, *text, size);
    result->value_texts[slot].value = value;
    return *text;
}

/* ---- Lists ---------------------------------------------------------------------------------- */

struct sites result_checks(struct result *result) {
    if (!result->checks.at)
        result->checks = list_sites(result, EM_CHECKS);
    return result->checks;
}

bool result_next_check(struct result *result, struct decision *check) {
    if (check->next >= result_checks(result).count || !report_goes_on(result->report))
        return false;
    if (result->triage)
        check->triage = result->triage[check->next];
    check->site = result->checks.at[check->next++];
    em_graph_check_info(result->unit->graph, check->site.index, &check->kind,
                        &check->site.position);
    return report_status(result->report,
                         em_analysis_verdict(result->analysis, check->site.index, &check->verdict));
}

bool result_next_finding(struct result *result, struct decision *check) {
    while (tally_findings(&result->tally) && result_next_check(result, check))
        if (check->verdict & EM_FALSE && !check->triage.omission)
            return true;
    return false;
}

bool result_next_warning(struct result *result, struct warning *warning) {
    uint32_t position = 0;
    if (warning->next >= em_graph_count(result->unit->graph, EM_WARNINGS))
        return false;
    warning->message = em_graph_warning(result->unit->graph, warning->next++, &position);
    warning->place = result_place(result, position);
    return report_goes_on(result->report);
}

/* ---- Explanations --------------------------------------------------------------------------- */

struct inquiry {
    struct result *result;
    int32_t kind;
    struct explanation explanation;
};

static bool repeats(const struct explanation *explanation, const struct clue *clue) {
    for (size_t i = 0; i < explanation->count; i++) {
        const struct clue *known = &explanation->clues[i];
        if (known->variable == clue->variable && known->value == clue->value &&
            !(clue->offending & ~known->offending))
            return true;
    }
    return false;
}

static void take_clue(void *user, em_index variable, em_value value, em_value offending,
                      int32_t origin, em_index point) {
    struct inquiry *inquiry = user;
    struct explanation *explanation = &inquiry->explanation;
    const em_graph *graph = inquiry->result->unit->graph;
    const char *name = variable == EM_NONE ? NULL : em_graph_variable_name(graph, variable);
    struct clue clue = {name && *name ? name : NULL, value, offending, .origin = origin};
    /* What an overflow check tests is a flag of the front end's own. */
    bool is_telling = clue.variable || (offending && inquiry->kind != EM_OVERFLOW);
    if (explanation->count == MOST_CLUES || !is_telling || repeats(explanation, &clue))
        return;
    uint32_t position;
    bool is_in_code = origin == EM_FROM_ASSIGNMENT || origin == EM_FROM_RAND;
    if (is_in_code && point != EM_NONE && em_graph_point_info(graph, point, &position) == EM_OK)
        clue.place = result_place(inquiry->result, position);
    if (is_in_code && !clue.place.line) {
        clue.origin = EM_FROM_UNKNOWN;
        clue.place.document = NULL;
    }
    explanation->clues[explanation->count++] = clue;
}

struct explanation result_explain(struct result *result, em_index check) {
    struct inquiry inquiry = {.result = result};
    em_graph_check_info(result->unit->graph, check, &inquiry.kind, &(uint32_t){0});
    report_status(result->report,
                  em_analysis_explain(result->analysis, check, take_clue, &inquiry));
    return inquiry.explanation;
}

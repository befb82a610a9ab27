#include "tools/report/dead_code.h"

#include "tools/report/triage.h"
#include "tools/report/wording.h"

#include <string.h>

/* The coverage counts the units in which a line is live, and for each place those in which its line
 * is live but it is dead. So a place is dead in every copy just if the two counts are equal. */
static uint64_t line_key(const struct document *document, uint32_t line) {
    return hash_number(document->identity, line);
}

static uint64_t place_key(struct place place) {
    return hash_number(line_key(place.document, place.line), place.column);
}

static void cover(struct report *report, uint64_t key) {
    pthread_mutex_lock(&report->coverage->lock);
    report_memory(report, counts_add(&report->coverage->copies, key));
    pthread_mutex_unlock(&report->coverage->lock);
}

static bool is_full(const struct report *report) {
    size_t most = report->options->format->most_stretches;
    return most && report->stretches.count >= most && !report->options->all;
}

static void list_stretch(struct report *report, struct stretch stretch) {
    if (report->options->fingerprints &&
        is_in_baseline(report, "dead-code", stretch.function, stretch.first, &stretch.fingerprint))
        return;
    if (is_full(report))
        report->unlisted_stretches++;
    else
        APPEND(report, report->stretches, stretch);
}

/* ---- Gathering ------------------------------------------------------------------------------ */

/* Takes dead points that follow one another. Finding a line in a long program takes time. */
static void take_points(struct result *result, size_t first, size_t end, bool follows) {
    struct report *report = result->report;
    const struct unit *unit = result->unit;
    const struct site *points = result->points.at;
    if (!unit->locate && is_full(report) && !report->options->fingerprints) {
        report->unlisted_stretches++;
        return;
    }
    struct stretch stretch = {.report = report,
                              .function = result->function,
                              .first = result_place(result, points[first].position),
                              .last = result_place(result, points[end - 1].position),
                              .count = end - first,
                              .follows = follows};
    char description[LONGEST_NAME];
    if (!stretch.first.line && unit->describe) {
        unit->describe(unit->user, points[first].position, description, sizeof description);
        stretch.description = report_keep(report, strdup(description));
    }
    if (unit->locate)
        APPEND(report, report->dead_places, stretch);
    else
        list_stretch(report, stretch);
}

/* Passes the points at the next place, and says whether they count as live. */
static bool pass_place(struct result *result, size_t *next) {
    const struct unit *unit = result->unit;
    const struct sites *points = &result->points;
    const struct site *first = &points->at[*next];
    bool is_reached = false;
    do
        is_reached |= result_reached(result, points->at[*next].index);
    while (++*next < points->count && sites_share_place(first, &points->at[*next]));
    for (const struct site *at = first; unit->is_dead_by_design && at < points->at + *next; at++)
        is_reached =
            is_reached || unit->is_dead_by_design(unit->user, result->analysis, at->position);
    return is_reached;
}

/* Nearly all points are reached, so this is the loop that counts. It stops at the last reached one,
 * which can share its place with those that follow. */
static size_t skip_reached(const struct result *result, size_t first, size_t end) {
    size_t next = first;
    for (int32_t is_reached = 1; next < end; next++) {
        em_analysis_reached(result->analysis, result->points.at[next].index, &is_reached);
        if (!is_reached)
            break;
    }
    return next > first ? next - 1 : first;
}

/* For points that have no line, such as those of a whole program. */
static void gather_without_lines(struct result *result, size_t next, size_t end) {
    while (next < end) {
        size_t first = next = skip_reached(result, next, end), last = first;
        while (next < end && !pass_place(result, &next))
            last = next;
        if (last > first && report_goes_on(result->report))
            take_points(result, first, last, false);
    }
}

/* In `return a / 0` the `return` never runs, but the failure has said so. `check` goes along. */
static bool fails_on_line(struct result *result, const struct site *point, size_t *check) {
    struct sites checks = result_checks(result);
    bool fails = false;
    for (; *check < checks.count && (site_precedes(&checks.at[*check], point) ||
                                     sites_share_line(&checks.at[*check], point));
         ++*check) {
        em_verdict verdict = EM_UNKNOWN;
        em_analysis_verdict(result->analysis, checks.at[*check].index, &verdict);
        fails |= verdict == EM_FAILS && sites_share_line(&checks.at[*check], point);
    }
    return fails;
}

struct sweep {
    size_t next, check;
    bool was_dead; /* the place before `next` */
};

static void gather_line(struct result *result, struct sweep *sweep, struct document *document) {
    struct report *report = result->report;
    const struct site *start = &result->points.at[sweep->next];
    size_t noted = report->dead_places.count;
    bool fails = fails_on_line(result, start, &sweep->check), is_live = false;
    do {
        size_t first = sweep->next;
        bool is_dead = !pass_place(result, &sweep->next) && !fails;
        if (is_dead)
            take_points(result, first, sweep->next, sweep->was_dead);
        sweep->was_dead = is_dead;
        is_live |= !is_dead;
    } while (sweep->next < result->points.count &&
             sites_share_line(start, &result->points.at[sweep->next]));
    if (!is_live)
        return;
    cover(report, line_key(document, site_line(start)));
    for (; noted < report->dead_places.count; noted++)
        cover(report, place_key(report->dead_places.at[noted].first));
}

void dead_code_gather(struct result *result) {
    struct sites points = result_points(result);
    if (!result->unit->locate) {
        gather_without_lines(result, 0, points.count);
        return;
    }
    for (struct sweep sweep = {0}; sweep.next < points.count;) {
        const struct site *start = &points.at[sweep.next];
        struct document *document = result_document(result, start->position);
        bool is_shown = !is_in_library(result, document);
        if (is_shown && site_line(start)) {
            gather_line(result, &sweep, document);
            continue;
        }
        size_t end = sweep.next + 1;
        while (end < points.count && points.at[end].order == start->order)
            end++;
        if (is_shown)
            gather_without_lines(result, sweep.next, end);
        sweep.next = end;
    }
}

/* ---- Merging -------------------------------------------------------------------------------- */

static bool is_to_be_listed(struct report *report, struct place place) {
    struct coverage *coverage = report->coverage;
    if (!place.line)
        return true;
    if (counts_get(&coverage->copies, line_key(place.document, place.line)) !=
        counts_get(&coverage->copies, place_key(place)))
        return false;
    uint64_t count = counts_add(&coverage->listed, place_key(place));
    return report_memory(report, count) && count == 1;
}

/* Another copy can have code on lines where this one has none. */
static bool adjoins(const struct report *report, struct place last, struct place next) {
    uint32_t line = last.line + 1;
    while (line < next.line && line <= next.document->line_count &&
           !counts_get(&report->coverage->copies, line_key(next.document, line)))
        line++;
    return last.document == next.document && last.line &&
           (line >= next.line || line > next.document->line_count);
}

void dead_code_merge(struct report *report, struct report *into) {
    struct stretch open = {0};
    for (size_t i = 0; i < report->dead_places.count; i++) {
        const struct stretch *dead = &report->dead_places.at[i];
        bool is_listed = is_to_be_listed(report, dead->first);
        if (is_listed && open.count && dead->follows && adjoins(report, open.last, dead->first)) {
            open.last = dead->last;
            open.count += dead->count;
            continue;
        }
        if (open.count)
            list_stretch(into, open);
        open = is_listed ? *dead : (struct stretch){0};
    }
    if (open.count)
        list_stretch(into, open);
}

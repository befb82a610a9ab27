#include "tools/report/findings.h"

#include <stdlib.h>

static bool is_finding(const struct entry *entry) {
    return entry->verdict & EM_FALSE;
}

static bool is_full(const struct report *report, size_t count) {
    const struct report_options *options = report->options;
    return options->format->most_findings && count >= options->format->most_findings &&
           !options->all;
}

/* Explaining a finding takes time, so one that the list has no room for goes without. */
static bool is_worth_words(struct report *report, const struct entry *entry) {
    if (entry->omission || report->options->quiet || !report->options->format->check)
        return false;
    if (!is_finding(entry) || entry->rank > 0)
        return true;
    if (is_full(report, report->described.used))
        return false;
    uint64_t place = hash_number(hash_number(entry->document, entry->line), entry->column);
    return !report->options->format->most_findings ||
           report_memory(
               report, counts_add(&report->described, entry->line ? place : report->entries.count));
}

static void gather(struct result *result, const struct decision *check) {
    struct report *report = result->report;
    struct entry entry = {.report = report,
                          .function = result->function,
                          .number = report->entries.count,
                          .offset = -1,
                          .kind = check->kind,
                          .verdict = check->verdict,
                          .rank = check->triage.evidence.rank,
                          .omission = check->triage.omission};
    if (result->unit->locate) {
        struct place place = result_place(result, check->site.position);
        entry.document = place.document->identity;
        entry.line = place.line;
        entry.column = place.column;
    }
    if (is_worth_words(report, &entry)) {
        FILE *out = buffer_stream(report, &report->words);
        entry.offset = ftell(out);
        report->options->format->check(out, result, check);
        putc_unlocked('\0', out);
    }
    APPEND(report, report->entries, entry);
}

static bool is_listed(const struct result *result, const struct decision *check) {
    const struct report_options *options = result->report->options;
    if (check->triage.omission == OMIT_LIBRARY)
        return false;
    return check->verdict & EM_FALSE || options->format->lists_all ||
           (shows_relations(options) &&
            em_analysis_relations(result->analysis, check->site.index, NULL, 0));
}

/* Without triage no finding can be omitted or move up, so those past the limit are only counted. */
void findings_gather(struct result *result) {
    struct report *report = result->report;
    const struct report_options *options = report->options;
    bool wants_all = !options->quiet && (options->format->lists_all || shows_relations(options));
    uint64_t left = tally_findings(&result->tally);
    for (struct decision check = {0}; wants_all || left;) {
        if (!wants_all && !result->triage &&
            (options->quiet || is_full(report, report->described.used)))
            break;
        if (!result_next_check(result, &check))
            break;
        if (is_listed(result, &check)) {
            gather(result, &check);
            left -= (check.verdict & EM_FALSE) != 0;
        }
    }
    report->unlisted_findings += left;
}

void findings_close(struct report *report) {
    report->texts = buffer_take(report, &report->words);
}

/* ---- Copies --------------------------------------------------------------------------------- */

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_places(const struct entry *a, const struct entry *b) {
    return a->document != b->document ? COMPARE(a->document, b->document)
           : a->line != b->line       ? COMPARE(a->line, b->line)
           : a->column != b->column   ? COMPARE(a->column, b->column)
                                      : COMPARE(a->kind, b->kind);
}

static int compare_ranks(const void *left, const void *right) {
    const struct entry *a = left, *b = right;
    return a->rank != b->rank       ? COMPARE(b->rank, a->rank)
           : a->report != b->report ? COMPARE(a->report->number, b->report->number)
                                    : COMPARE(a->number, b->number);
}

/* At each place, the copy with the most to say comes first. */
static int compare_copies(const void *left, const void *right) {
    const struct entry *a = *(struct entry *const *)left, *b = *(struct entry *const *)right;
    int order = compare_places(a, b);
    if (!order && a->rank == b->rank)
        order = COMPARE(a->offset < 0, b->offset < 0);
    if (!order && a->rank == b->rank)
        order = COMPARE(verdict_is_error(b->verdict), verdict_is_error(a->verdict));
    return order ? order : compare_ranks(a, b);
}

/* The baseline holds just one copy, and that need not be today's first. */
static void merge_copies(struct entry **copies, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (copies[i]->omission == OMIT_KNOWN)
            copies[0]->omission = OMIT_KNOWN;
    for (size_t i = 1; i < count; i++) {
        struct entry *copy = copies[i];
        bool stays = copy->report == copies[0]->report && copy->report->options->format->lists_all;
        if (!stays || copies[0]->omission == OMIT_KNOWN)
            copy->omission = OMIT_COPY;
    }
}

bool findings_merge(struct report *const *reports, size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += reports[i]->entries.count;
    struct entry **all = calloc(total + 1, sizeof *all);
    if (!all)
        return false;
    total = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < reports[i]->entries.count; j++)
            if (is_finding(&reports[i]->entries.at[j]) && reports[i]->entries.at[j].line)
                all[total++] = &reports[i]->entries.at[j];
    qsort(all, total, sizeof *all, compare_copies);
    for (size_t first = 0, end = 0; first < total; first = end) {
        while (end < total && compare_places(all[first], all[end]) == 0)
            end++;
        merge_copies(all + first, end - first);
    }
    free(all);
    return true;
}

/* ---- Selection ------------------------------------------------------------------------------ */

void findings_select(struct report *report) {
    const struct report_options *options = report->options;
    struct entry *entries = report->entries.at;
    if (entries && options->has_functions && !options->format->lists_all)
        qsort(entries, report->entries.count, sizeof *entries, compare_ranks);
    size_t kept = 0, listed = 0;
    for (size_t i = 0; entries && i < report->entries.count; i++) {
        const struct entry *entry = &entries[i];
        bool has_words = entry->offset >= 0 && entry->report->texts;
        if (entry->omission)
            report->tally.omitted[entry->omission] += is_finding(entry);
        else if (is_finding(entry) && (!has_words || is_full(report, listed++)))
            report->unlisted_findings++;
        else if (has_words)
            entries[kept++] = *entry;
    }
    report->entries.count = kept;
}

void findings_move(struct report *from, struct report *to) {
    for (size_t i = 0; i < from->entries.count; i++)
        APPEND(to, to->entries, from->entries.at[i]);
    from->entries.count = 0;
}

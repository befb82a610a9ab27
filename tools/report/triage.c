#include "tools/report/triage.h"

#include "tools/report/wording.h"

#include <stdlib.h>
#include <string.h>

/* Without debug information only the symbol can tell. St is `std`, and Sa to Ss are its classes. */
static bool is_library_symbol(const char *symbol) {
    if (strncmp(symbol, "_Z", 2) != 0)
        return false;
    symbol += 2 + strspn(symbol + 2, "ZNKVRO");
    return (symbol[0] == 'S' && symbol[1] && strchr("tabdios", symbol[1])) ||
           strncmp(symbol, "9__gnu_cxx", strlen("9__gnu_cxx")) == 0;
}

bool is_in_library(const struct result *result, const struct document *document) {
    return document->number ? document->is_in_library
                            : result->unit->name && is_library_symbol(result->unit->name);
}

static uint64_t count_in(struct report *report, struct counts *counts, uint64_t hash) {
    uint64_t count = counts_add(counts, hash);
    report_memory(report, count);
    return count;
}

/* Each result of the baseline can stand for one result of today. */
static bool claim(struct report *report, uint64_t hash) {
    const struct counts *baseline = report->options->baseline;
    return baseline && count_in(report, &report->claims, hash) <= counts_get(baseline, hash);
}

bool is_in_baseline(struct report *report, const char *rule, const char *function,
                    struct place place, struct fingerprint *fingerprint) {
    *fingerprint = fingerprint_of(rule, function, place);
    fingerprint->occurrence = count_in(report, &report->occurrences, fingerprint->line);
    return claim(report, fingerprint->line);
}

/* Returns false for a second finding at one place, as in a macro: the two are reported as one. */
static bool take_fingerprint(struct result *result, const struct decision *finding,
                             struct fingerprint *fingerprint) {
    struct report *report = result->report;
    struct place place = result_place(result, finding->site.position);
    *fingerprint = fingerprint_of(kind_name(finding->kind), result->function, place);
    uint64_t here = hash_number(hash_number(fingerprint->line, place.line), place.column);
    bool is_first = !place.line || count_in(report, &report->occurrences, here) == 1;
    fingerprint->occurrence = is_first ? count_in(report, &report->occurrences, fingerprint->line)
                                       : counts_get(&report->occurrences, fingerprint->line);
    return is_first;
}

/* Of equal lines, those whose neighbours are unchanged have the first claim on the baseline. */
static void match_baseline(struct result *result, bool *is_waiting) {
    struct report *report = result->report;
    for (struct decision check = {0}; result_next_check(result, &check);) {
        struct triage *triage = &result->triage[check.next - 1];
        if (!(check.verdict & EM_FALSE) || triage->omission == OMIT_LIBRARY ||
            !take_fingerprint(result, &check, &triage->fingerprint))
            continue;
        if (claim(report, triage->fingerprint.context) && claim(report, triage->fingerprint.line))
            triage->omission = OMIT_KNOWN;
        else
            is_waiting[check.next - 1] = true;
    }
    for (size_t i = 0; i < result->checks.count; i++)
        if (is_waiting[i] && claim(report, result->triage[i].fingerprint.line))
            result->triage[i].omission = OMIT_KNOWN;
}

static void weigh_checks(struct result *result) {
    const struct unit *unit = result->unit;
    for (struct decision check = {0}; result_next_check(result, &check);) {
        struct triage *triage = &result->triage[check.next - 1];
        if (is_in_library(result, result_document(result, check.site.position))) {
            triage->omission = OMIT_LIBRARY;
            result->tally.verdicts[check.verdict]--;
            result->tally.omitted[OMIT_LIBRARY] += (check.verdict & EM_FALSE) != 0;
            continue;
        }
        if (check.verdict & EM_FALSE && unit->weigh)
            triage->evidence = unit->weigh(unit->user, result->analysis, check.site.index);
        if (result->report->options->only_likely && triage->evidence.rank <= 0)
            triage->omission = OMIT_UNLIKELY;
    }
}

void triage_checks(struct result *result) {
    struct report *report = result->report;
    em_index count = em_graph_count(result->unit->graph, EM_CHECKS);
    result->tally = (struct tally){.units = 1, .statements = result->unit->statements};
    for (em_index check = 0; check < count; check++) {
        em_verdict verdict = EM_UNKNOWN;
        report_status(report, em_analysis_verdict(result->analysis, check, &verdict));
        result->tally.verdicts[verdict]++;
    }
    if (result->unit->locate || report->options->fingerprints) {
        result->triage = calloc((size_t)count + 1, sizeof *result->triage);
        bool *is_waiting = calloc((size_t)count + 1, sizeof *is_waiting);
        report_memory(report, result->triage && is_waiting);
        if (result->triage && result->unit->locate)
            weigh_checks(result);
        if (result->triage && is_waiting && report->options->fingerprints)
            match_baseline(result, is_waiting);
        free(is_waiting);
    }
    tally_add(&report->tally, &result->tally);
}

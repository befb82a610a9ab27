/* One JSON object for each file, on one line. A file of functions has the same `checks` and
 * `dead_code` as a program, and what concerns states moves into `functions`. */
#include "tools/report/witness.h"
#include "tools/report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void write_bound(FILE *out, const char *key, bool exists, int64_t bound) {
    if (exists)
        fprintf(out, ",\"%s\":%" PRId64, key, bound);
    else
        fprintf(out, ",\"%s\":null", key);
}

static void write_atom(FILE *out, const em_domain *domain, int32_t atom) {
    int32_t bounded = 0;
    int64_t min = 0, max = 0, modulus = 1, residue = 0;
    char name[256]; /* four numbers at most */
    em_domain_atom(domain, atom, &bounded, &min, &max, &modulus, &residue);
    em_domain_format(domain, (em_value)1 << atom, name, sizeof name);
    write_json_string(out, atom ? ",{\"name\":" : "{\"name\":", name);
    write_bound(out, "min", bounded & EM_HAS_MIN, min);
    write_bound(out, "max", bounded & EM_HAS_MAX, max);
    fprintf(out, ",\"modulus\":%" PRId64 ",\"residue\":%" PRId64 "}", modulus, residue);
}

static void write_domain(FILE *out, const em_domain *domain) {
    write_json_string(out, ",\"domain\":{\"spec\":", domain ? em_domain_spec(domain) : "auto");
    fputs(",\"atoms\":[", out);
    for (int32_t atom = 0; domain && atom < em_domain_atom_count(domain); atom++)
        write_atom(out, domain, atom);
    fputs("]}", out);
}

static void write_summary(FILE *out, const struct report *report, const struct tally *tally) {
    write_number(out, ",\"summary\":{\"statements\":", tally->statements);
    write_number(out, ",\"proved\":", tally->verdicts[EM_PROVED]);
    write_number(out, ",\"unknown\":", tally->verdicts[EM_UNKNOWN]);
    write_number(out, ",\"fails\":", tally->verdicts[EM_FAILS]);
    if (report->options->refine)
        write_number(out, ",\"refuted\":", tally->verdicts[EM_REFUTED]);
    write_number(out, ",\"unreachable\":", tally->verdicts[EM_UNREACHABLE]);
    fputc('}', out);
}

static void write_value(FILE *out, const char *before, em_value value) {
    while (*before)
        putc_unlocked(*before++, out);
    putc_unlocked('[', out);
    for (const char *comma = ""; value; value &= value - 1, comma = ",")
        write_number(out, comma, (uint64_t)__builtin_ctzll(value));
    putc_unlocked(']', out);
}

static void write_state(FILE *out, struct result *result, em_index point) {
    const em_value *state = result_state(result, point);
    fputs(state ? "{" : "null", out);
    if (!state)
        return;
    const char *comma = "";
    for (em_index variable = 0; variable < result->variable_count; variable++) {
        const char *name = em_graph_variable_name(result->unit->graph, variable);
        if (!name || !*name)
            continue;
        write_json_string(out, comma, name);
        write_value(out, ":", state[variable]);
        comma = ",";
    }
    fputc('}', out);
}

static void write_place(FILE *out, const char *before, const struct report *report,
                        struct place place) {
    fputs(before, out);
    write_number(out, "\"line\":", place.line);
    write_number(out, ",\"column\":", place.column);
    if (report->options->has_functions)
        write_json_string(out, ",\"file\":", place.document->name);
}

static void write_operand(FILE *out, const struct result *result, const struct clue *clue) {
    static const char *const ORIGINS[] = {
        [EM_FROM_ENTRY] = "entry", [EM_FROM_ASSIGNMENT] = "assignment", [EM_FROM_RAND] = "rand"};
    if (clue->variable)
        write_json_string(out, "{\"variable\":", clue->variable);
    else
        fputs("{\"variable\":null", out);
    write_value(out, ",\"value\":", clue->value);
    write_value(out, ",\"offending\":", clue->offending);
    if (clue->origin == EM_FROM_UNKNOWN) {
        fputs(",\"origin\":null}", out);
        return;
    }
    write_json_string(out, ",\"origin\":{\"kind\":", ORIGINS[clue->origin]);
    if (clue->place.document)
        write_place(out, ",", result->report, clue->place);
    fputs("}}", out);
}

static void end_entry(FILE *out, const char *function) {
    if (function)
        write_json_string(out, ",\"function\":", function);
    fputc('}', out);
}

static void write_finding(FILE *out, struct result *result, const struct decision *finding) {
    struct evidence evidence = finding->triage.evidence;
    if (result->function)
        fprintf(out, ",\"likely\":%s", evidence.rank > 0 ? "true" : "false");
    if (evidence.rank > 0)
        write_number(out, ",\"rank\":", (uint64_t)evidence.rank);
    if (evidence.rank > 0 && evidence.reason)
        write_json_string(out, ",\"reason\":", evidence.reason);
    if (finding->verdict == EM_REFUTED) {
        fputs(",\"witness\":", out);
        write_json_witness(out, result, finding->site.index);
    }
    struct explanation why = result_explain(result, finding->site.index);
    fputs(",\"operands\":[", out);
    for (size_t i = 0; i < why.count; i++) {
        fputs(i ? "," : "", out);
        write_operand(out, result, &why.clues[i]);
    }
    fputc(']', out);
}

static void write_check(FILE *out, struct result *result, const struct decision *check) {
    write_json_string(out, "{\"kind\":", kind_name(check->kind));
    write_place(out, ",", result->report, result_place(result, check->site.position));
    write_json_string(out, ",\"verdict\":", verdict_name(check->verdict));
    char *relations = relations_of(result, check);
    if (relations)
        write_json_string(out, ",\"relations\":", relations);
    free(relations);
    if (check->verdict & EM_FALSE)
        write_finding(out, result, check);
    end_entry(out, result->function);
}

static void write_lists(FILE *out, const struct report *report) {
    fputs(",\"checks\":[", out);
    for (size_t i = 0; i < report->entries.count; i++) {
        fputs(i ? "," : "", out);
        fputs(entry_text(&report->entries.at[i]), out);
    }
    fputs("],\"dead_code\":[", out);
    for (size_t i = 0; i < report->stretches.count; i++) {
        const struct stretch *dead = &report->stretches.at[i];
        write_place(out, i ? ",{" : "{", report, dead->first);
        write_number(out, ",\"end_line\":", dead->last.line);
        write_number(out, ",\"statements\":", dead->count);
        end_entry(out, dead->function);
    }
    fputc(']', out);
}

static void write_warnings(FILE *out, struct result *result) {
    struct warning warning = {0};
    while (result_next_warning(result, &warning)) {
        write_place(out, warning.next > 1 ? ",{" : ",\"warnings\":[{", result->report,
                    warning.place);
        write_json_string(out, ",\"message\":", warning.message);
        fputc('}', out);
    }
    fputs(warning.next ? "]" : "", out);
}

static void write_states(FILE *out, struct result *result) {
    fputs(",\"exit\":", out);
    write_state(out, result, EM_EXIT);
    if (!result->report->options->invariants)
        return;
    fputs(",\"invariants\":[", out);
    struct sites points = result_points(result);
    for (size_t i = 0; result_goes_on(result, i); i++) {
        write_place(out, i ? ",{" : "{", result->report,
                    result_place(result, points.at[i].position));
        fputs(",\"state\":", out);
        write_state(out, result, points.at[i].index);
        fputc('}', out);
    }
    fputc(']', out);
}

static void write_program(FILE *out, struct result *result) {
    write_domain(out, result->domain);
    write_summary(out, result->report, &result->tally);
    write_warnings(out, result);
    if (result->report->options->quiet)
        return;
    write_lists(out, result->report);
    write_states(out, result);
}

static void write_function(FILE *out, struct result *result) {
    write_json_string(
        out, result->report->tally.units > 1 ? ",{\"name\":" : "{\"name\":", result->function);
    if (strcmp(result->function, result->unit->name) != 0)
        write_json_string(out, ",\"symbol\":", result->unit->name);
    write_domain(out, result->domain);
    write_summary(out, result->report, &result->tally);
    write_states(out, result);
    fputc('}', out);
}

static bool lists_functions(const struct report *report) {
    return report->options->has_functions && !report->options->quiet;
}

static void begin_file(struct report *report) {
    write_json_string(report->out, "{\"version\":1,\"file\":", report->name);
    if (report->options->has_functions)
        write_domain(report->out, report->options->domain);
    if (lists_functions(report))
        fputs(",\"functions\":[", report->out);
}

static void write_unit(struct result *result) {
    if (lists_functions(result->report))
        write_function(result->report->out, result);
    else if (!result->report->options->has_functions)
        write_program(result->report->out, result);
}

static void write_stats(FILE *out, const struct report *report) {
    write_json_string(out, ",\"stats\":{\"simd\":", em_context_get(report->context, "simd"));
    write_number(out, ",\"steps\":", report->steps);
    write_number(out, ",\"parse_ns\":", report->parse_ns);
    write_number(out, ",\"solve_ns\":", report->solve_ns);
    fprintf(out, ",\"ns_per_step\":%.3f}", ns_per_step(report));
}

static void write_remark(FILE *out, const struct report *report) {
    const uint64_t *omitted = report->tally.omitted;
    if (omitted[OMIT_UNLIKELY] || omitted[OMIT_KNOWN] || omitted[OMIT_COPY] ||
        omitted[OMIT_LIBRARY]) {
        write_number(out, ",\"hidden\":{\"unlikely\":", omitted[OMIT_UNLIKELY]);
        write_number(out, ",\"baseline\":", omitted[OMIT_KNOWN]);
        write_number(out, ",\"copies\":", omitted[OMIT_COPY]);
        write_number(out, ",\"library\":", omitted[OMIT_LIBRARY]);
        fputc('}', out);
    }
    fputs(",\"note\":\"", out);
    say_remark((struct printer){out, FOR_JSON}, report);
    fputc('"', out);
}

static void end_file(struct report *report) {
    FILE *out = report->out;
    if (lists_functions(report)) {
        fputc(']', out);
        write_lists(out, report);
    }
    if (report->options->has_functions)
        write_summary(out, report, &report->tally);
    if (needs_remark(report))
        write_remark(out, report);
    if (report->options->stats)
        write_stats(out, report);
    fputs("}\n", out);
}

const struct format JSON_FORMAT = {.begin_file = begin_file,
                                   .check = write_check,
                                   .unit = write_unit,
                                   .end_file = end_file,
                                   .lists_all = true,
                                   .has_stats = true};

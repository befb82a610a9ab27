/* SARIF 2.1.0: one log with one run for all files, and a line for each result. */
#include "tools/report/triage.h"
#include "tools/report/witness.h"
#include "tools/report/wording.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#define BASE_ID "%SRCROOT%"

enum rule { RULE_ASSERT, RULE_DIVISION, RULE_DEAD_CODE, RULE_OVERFLOW, RULE_READING, RULE_COUNT };
enum { LONGEST_TOKEN = 100 };

static const struct {
    const char *id, *name, *level, *summary, *description, *help;
} RULES[RULE_COUNT] = {
    [RULE_ASSERT] = {"assert", "AssertionMayFail", "warning", "An assertion may fail.",
                     "The analysis could not prove this assertion. The level is error if it fails "
                     "whenever it is reached.",
                     "Follow the related locations to where the failing value comes from. If no "
                     "run can have it, a finer domain such as --domain auto may prove the "
                     "assertion."},
    [RULE_DIVISION] = {"division", "DivisionByZero", "warning", "A divisor may be zero.",
                       "The analysis could not prove that the divisor of this division or "
                       "remainder is not zero. The level is error if it is zero whenever it is "
                       "reached.",
                       "Test the divisor first. If no run can make it zero, a finer domain such "
                       "as --domain auto may prove that."},
    [RULE_DEAD_CODE] = {"dead-code", "UnreachableCode", "note", "No run reaches this code.",
                        "The analysis proved that no run reaches this code, whatever the input.",
                        "Mend the condition that guards the code, or remove the code."},
    [RULE_OVERFLOW] =
        {"overflow", "SignedOverflow", "warning", "A signed result may not fit its type.",
         "The analysis could not prove that the result of this signed operation fits its type.",
         "Bound the operands first, or compute in a wider or an unsigned type."},
    [RULE_READING] = {"reading", "DoubtfulReading", "warning",
                      "The text may not mean what it seems to.",
                      "The program was read, but perhaps not as it was meant. The verdicts hold "
                      "for it as it was read.",
                      "Run etamu format on the file to see how it was read."},
};

static void write_rule(FILE *out, enum rule rule) {
    write_json_string(out, rule ? ",\n{\"id\":" : "\n{\"id\":", RULES[rule].id);
    write_json_string(out, ",\"name\":", RULES[rule].name);
    write_json_string(out, ",\"shortDescription\":{\"text\":", RULES[rule].summary);
    write_json_string(out, "},\"fullDescription\":{\"text\":", RULES[rule].description);
    write_json_string(out, "},\"help\":{\"text\":", RULES[rule].help);
    write_json_string(out, "},\"defaultConfiguration\":{\"level\":", RULES[rule].level);
    fputs("}}", out);
}

/* Relative URIs start from the working directory. */
static void write_base(FILE *out) {
    char here[PATH_MAX];
    if (!getcwd(here, sizeof here))
        return;
    fputs("\"originalUriBaseIds\":{\"" BASE_ID "\":{\"uri\":\"", out);
    write_uri(out, here);
    fputs(here[1] ? "/\"}},\n" : "\"}},\n", out);
}

static void begin(FILE *out, const struct report_options *options) {
    (void)options;
    fputs("{\"$schema\":\"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/"
          "sarif-schema-2.1.0.json\",\"version\":\"2.1.0\",\"runs\":[{\n",
          out);
    write_json_string(
        out, "\"tool\":{\"driver\":{\"name\":\"etamu\",\"semanticVersion\":", em_version());
    fputs(",\"rules\":[", out);
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        write_rule(out, rule);
    fputs("]}},\n", out);
    write_base(out);
    fputs("\"columnKind\":\"unicodeCodePoints\",\"results\":[", out);
}

/* The user's own name for an input, and for the rest the shortest that needs no `..`. */
static const char *path_of(const struct document *document) {
    if (!document->real_path)
        return document->name;
    const char *path = document->number ? document->stable_name : document->name;
    return strstr(path, "../") ? document->real_path : path;
}

/* A region runs to the end of the token at `last`, or without the text to the end of its line. */
static void write_physical_location(FILE *out, struct place first, struct place last) {
    fputs("\"physicalLocation\":{\"artifactLocation\":{\"uri\":\"", out);
    const char *path = path_of(first.document);
    write_uri(out, path);
    fputs(path[0] == '/' ? "\"}" : "\",\"uriBaseId\":\"" BASE_ID "\"}", out);
    if (first.line) {
        write_number(out, ",\"region\":{\"startLine\":", first.line);
        if (first.column)
            write_number(out, ",\"startColumn\":", first.column);
        write_number(out, ",\"endLine\":", last.line);
        if (last.is_in_text && last.column) {
            size_t width = span_width(span_word(place_rest(last, LONGEST_TOKEN)), 1);
            write_number(out, ",\"endColumn\":", last.column + (width ? width : 1));
        }
        fputc('}', out);
    }
    fputc('}', out);
}

/* Leaves the message open. */
static struct printer start_result(FILE *out, const struct report *report, enum rule rule,
                                   const char *level) {
    fprintf(
        out, "\n{\"ruleId\":\"%s\",\"ruleIndex\":%d,\"level\":\"%s\",%s\"message\":{\"text\":\"",
        RULES[rule].id, rule, level, report->options->baseline ? "\"baselineState\":\"new\"," : "");
    return (struct printer){out, FOR_SARIF};
}

/* Closes the message. */
static void write_locations(FILE *out, const char *function, struct place first,
                            struct place last) {
    fputs(".\"},\"locations\":[{", out);
    write_physical_location(out, first, last);
    if (function) {
        write_json_string(out, ",\"logicalLocations\":[{\"kind\":\"function\",\"name\":", function);
        fputs("}]", out);
    }
    fputs("}]", out);
}

static void write_origins(struct printer to, struct result *result, const struct explanation *why) {
    uint64_t count = 0;
    for (const struct clue *clue = why->clues; clue < why->clues + why->count; clue++) {
        if (!clue->place.document)
            continue;
        write_number(to.out, count ? ",{\"id\":" : ",\"relatedLocations\":[{\"id\":", count + 1);
        fputc(',', to.out);
        write_physical_location(to.out, clue->place, clue->place);
        fputs(",\"message\":{\"text\":\"", to.out);
        say_origin(to, result, clue);
        fputs(".\"}}", to.out);
        count++;
    }
    fputs(count ? "]" : "", to.out);
}

/* Code scanning shows a related location only where the message links to it. */
static void write_clues(struct printer to, struct result *result, const struct decision *finding,
                        const struct explanation *why) {
    uint64_t links = 0;
    for (const struct clue *clue = why->clues; clue < why->clues + why->count; clue++) {
        print_text(to, "; ");
        say_clue(to, result, finding, clue);
        if (clue->place.document) {
            write_number(to.out, ", from [line ", clue->place.line);
            write_number(to.out, "](", ++links);
            fputc(')', to.out);
        } else if (clue->origin != EM_FROM_UNKNOWN) {
            print_text(to, "; ");
            say_origin(to, result, clue);
        }
    }
}

static void write_properties(FILE *out, struct result *result, const struct decision *finding) {
    write_json_string(out, ",\"properties\":{\"verdict\":", verdict_name(finding->verdict));
    if (result->function)
        fprintf(out, ",\"likely\":%s", finding->triage.evidence.rank > 0 ? "true" : "false");
    if (finding->verdict == EM_REFUTED) {
        fputs(",\"witness\":", out);
        write_json_witness(out, result, finding->site.index);
    }
    fputc('}', out);
}

static void write_check(FILE *out, struct result *result, const struct decision *finding) {
    if (!(finding->verdict & EM_FALSE))
        return;
    enum rule rule = finding->kind == EM_OVERFLOW ? RULE_OVERFLOW : (enum rule)finding->kind;
    struct printer to = start_result(out, result->report, rule, finding_level(finding));
    print_text(to, finding_message(finding));
    if (finding->triage.evidence.rank > 0) {
        print_text(to, "; ");
        say_evidence(to, finding->triage.evidence);
    }
    if (finding->verdict == EM_REFUTED) {
        print_text(to, "; ");
        say_witness(to, result, finding->site.index);
    }
    struct explanation why = result_explain(result, finding->site.index);
    write_clues(to, result, finding, &why);
    struct place place = result_place(result, finding->site.position);
    write_locations(out, result->function, place, place);
    write_origins(to, result, &why);
    write_fingerprint(out, finding->triage.fingerprint);
    write_properties(out, result, finding);
    fputc('}', out);
}

/* Returns what goes before the next result. */
static const char *write_warnings(struct result *result) {
    const char *comma = "";
    struct report *report = result->report;
    for (struct warning warning = {0}; result_next_warning(result, &warning);) {
        struct fingerprint fingerprint;
        if (is_in_baseline(report, RULES[RULE_READING].id, NULL, warning.place, &fingerprint))
            continue;
        fputs(comma, report->out);
        print_text(start_result(report->out, report, RULE_READING, "warning"), warning.message);
        write_locations(report->out, NULL, warning.place, warning.place);
        write_fingerprint(report->out, fingerprint);
        fputc('}', report->out);
        comma = ",";
    }
    return comma;
}

static void write_lists(const struct report *report, const char *comma) {
    FILE *out = report->out;
    for (size_t i = 0; i < report->entries.count; i++)
        if (report->entries.at[i].verdict & EM_FALSE) {
            fprintf(out, "%s%s", comma, entry_text(&report->entries.at[i]));
            comma = ",";
        }
    for (size_t i = 0; i < report->stretches.count; i++, comma = ",") {
        const struct stretch *stretch = &report->stretches.at[i];
        fputs(comma, out);
        say_stretch(start_result(out, report, RULE_DEAD_CODE, "note"), stretch);
        write_locations(out, stretch->function, stretch->first, stretch->last);
        write_fingerprint(out, stretch->fingerprint);
        fputc('}', out);
    }
}

static void write_unit(struct result *result) {
    if (!result->function)
        write_lists(result->report, write_warnings(result));
}

static void end_file(struct report *report) {
    if (report->options->has_functions)
        write_lists(report, "");
}

static struct printer start_notification(FILE *out, size_t *count, const char *level) {
    fprintf(out, "%s\n{\"level\":\"%s\",\"message\":{\"text\":\"", (*count)++ ? "," : "", level);
    return (struct printer){out, FOR_SARIF};
}

static void end(struct report *total, struct ending ending) {
    const struct report_options *options = total->options;
    FILE *out = total->out;
    if (has_joint_lists(options))
        write_lists(total, "");
    fprintf(out,
            "],\n\"invocations\":[{\"executionSuccessful\":%s,\"toolExecutionNotifications\":[",
            ending.missing ? "false" : "true");
    size_t count = 0;
    for (size_t i = 0; i < options->file_count; i++)
        if (!ending.is_reported[i]) {
            print_code(start_notification(out, &count, "error"), options->files[i], SIZE_MAX);
            fputs(" could not be analysed.\"}}", out);
        }
    if (needs_remark(total) && ending.missing < options->file_count) {
        say_remark(start_notification(out, &count, "note"), total);
        fputs(".\"}}", out);
    }
    fputs("]}]}]}\n", out);
}

const struct format SARIF_FORMAT = {.begin = begin,
                                    .check = write_check,
                                    .unit = write_unit,
                                    .end_file = end_file,
                                    .separator = ",",
                                    .end = end,
                                    .joins_files = true};

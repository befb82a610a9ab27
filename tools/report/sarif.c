/* SARIF 2.1.0: one log with one run for all files, and a line for each result. */
#include "tools/report/witness.h"
#include "tools/report/wording.h"

enum rule { RULE_ASSERT, RULE_DIVISION, RULE_DEAD_CODE, RULE_OVERFLOW, RULE_COUNT };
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
    fputs("]}},\n\"columnKind\":\"unicodeCodePoints\",\"results\":[", out);
}

/* A region runs to the end of the token at `last`, or without the text to the end of its line. */
static void write_physical_location(FILE *out, struct place first, struct place last) {
    fputs("\"physicalLocation\":{\"artifactLocation\":{\"uri\":\"", out);
    write_uri(out, first.document->name);
    fputs("\"}", out);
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
static struct printer start_result(struct report *report, enum rule rule, const char *level) {
    fputs(report->checks_seen + report->stretches_seen > 1 ? ",\n" : "\n", report->out);
    fprintf(report->out,
            "{\"ruleId\":\"%s\",\"ruleIndex\":%d,\"level\":\"%s\",\"message\":{\"text\":\"",
            RULES[rule].id, rule, level);
    return (struct printer){report->out, FOR_SARIF};
}

/* Closes the message. */
static void write_locations(const struct result *result, struct place first, struct place last) {
    FILE *out = result->report->out;
    fputs(".\"},\"locations\":[{", out);
    write_physical_location(out, first, last);
    if (result->unit->name) {
        write_json_string(
            out, ",\"logicalLocations\":[{\"kind\":\"function\",\"name\":", result->unit->name);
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
static void write_finding(struct result *result, const struct decision *finding) {
    struct printer to = start_result(
        result->report, finding->kind == EM_OVERFLOW ? RULE_OVERFLOW : (enum rule)finding->kind,
        finding_level(finding));
    struct explanation why = result_explain(result, finding->site.index);
    print_text(to, finding_message(finding));
    if (finding->verdict == EM_REFUTED) {
        print_text(to, "; ");
        say_witness(to, result, finding->site.index);
    }
    uint64_t links = 0;
    for (const struct clue *clue = why.clues; clue < why.clues + why.count; clue++) {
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
    struct place place = result_place(result, finding->site.position);
    write_locations(result, place, place);
    write_origins(to, result, &why);
    if (finding->verdict == EM_REFUTED) {
        fputs(",\"properties\":{\"witness\":", to.out);
        write_json_witness(to.out, result, finding->site.index);
        fputc('}', to.out);
    }
    fputc('}', to.out);
}

static void write_stretch(struct result *result, const struct stretch *stretch) {
    struct printer to = start_result(result->report, RULE_DEAD_CODE, "note");
    say_stretch(to, result, stretch);
    struct place first = result_place(result, stretch->first);
    write_locations(result, first, result_place(result, stretch->last));
    fputc('}', to.out);
}

static void write_unit(struct result *result) {
    for (struct decision finding = {0}; result_next_finding(result, &finding);) {
        result->report->checks_seen++;
        write_finding(result, &finding);
    }
    for (struct stretch stretch = {0}; result_next_stretch(result, &stretch);) {
        result->report->stretches_seen++;
        write_stretch(result, &stretch);
    }
}

static void end(FILE *out, const struct report_options *options, struct ending ending) {
    (void)options;
    fprintf(out, "],\n\"invocations\":[{\"executionSuccessful\":%s}]}]}\n",
            ending.has_error ? "false" : "true");
}

const struct format SARIF_FORMAT = {
    .begin = begin, .unit = write_unit, .separator = ",", .end = end};

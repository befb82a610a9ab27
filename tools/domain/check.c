/* Reports the laws of a domain's connection, and the grade of each of its tables. */
#include "domains/laws.h"
#include "tools/cli/cli.h"
#include "tools/domain/actions.h"
#include "tools/domain/catalog.h"

#include <inttypes.h>

/* The magnitude of a sample fits in 64 unsigned bits. */
static struct name integer_name(wide x) {
    struct name name;
    snprintf(name.text, sizeof name.text, "%s%" PRIu64, x < 0 ? "-" : "",
             (uint64_t)(x < 0 ? -x : x));
    return name;
}

static void describe_samples(const em_domain *domain, int bits, FILE *out) {
    struct samples samples;
    samples_make(&samples, &domain->partition, bits);
    if (bits)
        fprintf(out,
                "At %d bits, with the integers that fit, and with those around each power of 2.\n",
                bits);
    fprintf(
        out,
        "Tested on %d integers: %d to %d, and %d from each end of each atom, with either sign;\n"
        "on every pair of them, and on operands aimed at each of them as a result;\n"
        "on %s%d values; with k from %d to %d, and each comparison as ⋈.\n",
        samples.integer_count, -SAMPLE_WINDOW, SAMPLE_WINDOW, SAMPLES_PER_END,
        domain->partition.count <= BYTE_ATOMS ? "all " : "", samples.value_count, LEAST_LITERAL,
        GREATEST_LITERAL);
}

static int check_connection(const em_domain *domain, FILE *out) {
    static const char *const LAWS[LAW_COUNT][2] = {
        {"correspondence", "x ∈ μ(a) ⇔ η(x) ⊑ a"},
        {"expansive", "x ∈ μ(η(x))"},
        {"reductive", "x ∈ μ(a) ⇒ η(x) ⊑ a"},
        {"monotone", "a ⊑ b ⇒ μ(a) ⊆ μ(b)"},
    };
    int failures = 0;
    for (int law = 0; law < LAW_COUNT; law++) {
        struct finding finding = laws_check_connection(domain, law);
        bool holds = finding.grade == EM_OPTIMAL;
        fprintf(out, "  %-22s%s  %s", LAWS[law][0], holds ? "holds" : "FAILS", LAWS[law][1]);
        if (!holds)
            fprintf(out, ": x = %s, a = %s", integer_name(finding.integers[0]).text,
                    value_name(domain, finding.values[0]).text);
        fputc('\n', out);
        failures += !holds;
    }
    return failures;
}

static void explain(const em_domain *domain, const struct operation *operation,
                    const struct finding *finding, FILE *out) {
    static const char *const FORMS[SOUND_COUNT] = {"ημ", "μμ", "ηη", "μη"};
    bool is_binary = operation->form == FORM_XY;
    em_value entry = domain_apply(domain, operation, finding->values[0], finding->values[1]);
    fprintf(out, ": `%s` gives `%s` for `%s`", operation_name(operation).text,
            entry_name(domain, operation, entry).text, value_name(domain, finding->values[0]).text);
    if (is_binary)
        fprintf(out, " and `%s`", value_name(domain, finding->values[1]).text);
    if (finding->grade == EM_SOUND)
        fputs(", and not all of that has a witness", out);
    if (finding->grade != EM_UNSOUND)
        return;
    fprintf(out, ", but take x = %s", integer_name(finding->integers[0]).text);
    if (is_binary)
        fprintf(out, ", y = %s", integer_name(finding->integers[1]).text);
    fputs("; this breaks", out);
    for (int form = 0; form < SOUND_COUNT; form++)
        if (finding->broken >> form & 1)
            fprintf(out, " %s", FORMS[form]);
}

/* A family has the grade of its worst member. */
static bool check_family(em_context *context, const em_domain *domain, const struct family *family,
                         int *tally, FILE *out) {
    static const char *const GRADES[] = {"optimal", "sound", "NOT MONOTONE", "UNSOUND"};
    struct finding worst = {.grade = EM_OPTIMAL}, finding;
    const struct operation *culprit = NULL;
    for (int i = 0; i < family->count; i++) {
        if (laws_check_table(context, domain, &family->members[i], &finding) != EM_OK)
            return false;
        if (finding.grade > worst.grade) {
            worst = finding;
            culprit = &family->members[i];
        }
    }
    struct name name = family_name(family, "⋈");
    int unseen_bytes = strstr(name.text, "⋈") ? (int)strlen("⋈") - 1 : 0;
    fprintf(out, "  %-*s%s", 22 + unseen_bytes, name.text, GRADES[worst.grade]);
    if (culprit)
        explain(domain, culprit, &worst, out);
    fputc('\n', out);
    tally[worst.grade]++;
    return true;
}

int domain_check(em_context *context, const em_domain *domain, int bits, FILE *out) {
    describe_samples(domain, bits, out);
    fputs("\nThe connection:\n", out);
    int failures = check_connection(domain, out), tally[EM_UNSOUND + 1] = {0};
    fputs("\nThe tables, for monotonicity and the four forms of soundness (ημ, μμ, ηη, μη):\n",
          out);
    struct family family;
    for (int i = 0; catalog_family(i, bits, &family); i++)
        if (!check_family(context, domain, &family, tally, out))
            return STATUS_ERROR;
    failures += tally[EM_NOT_MONOTONE] + tally[EM_UNSOUND];
    fprintf(out, "\n%s: %d optimal, %d only sound, %d failed\n", em_domain_spec(domain),
            tally[EM_OPTIMAL], tally[EM_SOUND], failures);
    return failures ? STATUS_FOUND : STATUS_CLEAN;
}

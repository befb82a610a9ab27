/* Reads a domain spec:
 *
 *   spec := part ("+" part)*
 *   part := "sign" | "parity" | "mod:" integer | ("points:" | "cuts:") integer ("," integer)* */
#include "domains/partition.h"

#include "core/suggestion.h"

#include <stdio.h>
#include <string.h>

enum kind { KIND_SIGN, KIND_PARITY, KIND_MOD, KIND_POINTS, KIND_CUTS, KIND_COUNT };
static const struct {
    char name[8], example[20];
} KINDS[KIND_COUNT] = {
    {"sign", "sign+parity"},      {"parity", "sign+parity"}, {"mod", "mod:3"},
    {"points", "points:-1,0,10"}, {"cuts", "cuts:0,256"},
};

enum { MOST_QUOTED = 40 };

struct reader {
    em_context *context;
    const char *spec, *at;
    enum kind kind; /* of the part being read, which picks the example in an error */
    struct outline *outline;
};

static int quoted(size_t size) {
    return size < MOST_QUOTED ? (int)size : MOST_QUOTED;
}

PRINTF_LIKE(3)
static em_status refuse(const struct reader *reader, em_status status, const char *format, ...) {
    char reason[200];
    va_list values;
    va_start(values, format);
    vsnprintf(reason, sizeof reason, format, values);
    va_end(values);
    size_t size = strlen(reader->spec);
    return context_fail(reader->context, status, "bad domain `%.*s%s`: %s; a good one is `%s`",
                        quoted(size), reader->spec, size > MOST_QUOTED ? "..." : "", reason,
                        KINDS[reader->kind].example);
}

static em_status expected(const struct reader *reader, const char *what) {
    if (!*reader->at)
        return refuse(reader, EM_BAD_INPUT, "expected %s at the end", what);
    return refuse(reader, EM_BAD_INPUT, "expected %s at `%.*s`", what, MOST_QUOTED, reader->at);
}

static em_status refined(const struct reader *reader, bool fits) {
    return fits ? EM_OK : refuse(reader, EM_TOO_LARGE, "it has more than %d atoms", MOST_ATOMS);
}

static void skip_spaces(struct reader *reader) {
    reader->at += strspn(reader->at, " ");
}

static bool accept(struct reader *reader, char sign) {
    skip_spaces(reader);
    if (*reader->at != sign)
        return false;
    reader->at++;
    skip_spaces(reader);
    return true;
}

static em_status read_integer(struct reader *reader, int64_t *integer) {
    const char *start = reader->at, *digits = start + (*start == '-');
    size_t count = strspn(digits, "0123456789");
    if (count == 0)
        return expected(reader, "an integer");
    reader->at = digits + count;
    wide value = 0;
    for (size_t i = 0; i < count && wide_fits(value); i++)
        value = 10 * value + (*start == '-' ? '0' - digits[i] : digits[i] - '0');
    if (!wide_fits(value))
        return refuse(reader, EM_BAD_INPUT, "%.*s does not fit in 64 signed bits",
                      quoted(reader->at - start), start);
    *integer = (int64_t)value;
    return EM_OK;
}

static em_status read_argument(struct reader *reader) {
    int64_t n = 0;
    em_status status = read_integer(reader, &n);
    if (status != EM_OK)
        return status;
    if (reader->kind == KIND_MOD)
        return n < 1 ? refuse(reader, EM_BAD_INPUT, "a modulus must be positive")
                     : refined(reader, outline_modulus(reader->outline, n));
    bool is_point = reader->kind == KIND_POINTS;
    if (n == INT64_MIN || (is_point && n == INT64_MAX))
        return refuse(reader, EM_BAD_INPUT,
                      "the atom beyond %lld would have a bound that does not fit in 64 signed bits",
                      (long long)n);
    return refined(reader, (is_point ? outline_point : outline_cut)(reader->outline, n));
}

static enum kind kind_named(const char *word) {
    enum kind kind = 0;
    while (kind < KIND_COUNT && strcmp(word, KINDS[kind].name) != 0)
        kind++;
    return kind;
}

/* What to use in the place of the domains that other analysers have, by how their names start. */
static const char *replacement_of(const char *word) {
    static const struct {
        char start[10], use[10];
    } FOREIGN[] = {{"interval", "auto"},   {"range", "auto"},        {"box", "auto"},
                   {"const", "auto"},      {"congr", "auto"},        {"oct", "--refine"},
                   {"poly", "--refine"},   {"polka", "--refine"},    {"zone", "--refine"},
                   {"dbm", "--refine"},    {"pentagon", "--refine"}, {"affine", "--refine"},
                   {"karr", "--refine"},   {"linear", "--refine"},   {"relation", "--refine"},
                   {"equalit", "--refine"}};
    for (size_t i = 0; i < COUNT_OF(FOREIGN); i++) {
        size_t same = 0;
        while (word[same] && (word[same] | ('a' - 'A')) == FOREIGN[i].start[same])
            same++;
        if (!FOREIGN[i].start[same])
            return FOREIGN[i].use;
    }
    return NULL;
}

static em_status refuse_kind(struct reader *reader, const char *word) {
    reader->kind = KIND_SIGN;
    if (strcmp(word, "auto") == 0)
        return refuse(reader, EM_BAD_INPUT, "`auto` is chosen for a program, and stands alone");
    const char *use = replacement_of(word);
    if (use)
        return context_fail(
            reader->context, EM_BAD_INPUT, "there is no domain `%s`: use `%s`, which %s", word, use,
            *use == '-' ? "proves linear relations between variables"
                        : "takes ranges and residues from the program's own constants");
    struct suggestion suggestion = {.typed = word};
    for (enum kind kind = 0; kind < KIND_COUNT; kind++)
        suggestion_offer(&suggestion, KINDS[kind].name);
    suggestion_offer(&suggestion, "auto");
    if (!suggestion.best)
        return expected(reader, "sign, parity, mod:M, points:A,B,... or cuts:A,B,...");
    enum kind meant = kind_named(suggestion.best);
    reader->kind = meant < KIND_COUNT ? meant : KIND_SIGN;
    return refuse(reader, EM_BAD_INPUT, "`%s` may be meant for `%s`", word, suggestion.best);
}

static em_status read_kind(struct reader *reader) {
    size_t size = strcspn(reader->at, ":+, ");
    char word[MOST_QUOTED + 1];
    snprintf(word, sizeof word, "%.*s", quoted(size), reader->at);
    reader->kind = kind_named(word);
    if (reader->kind == KIND_COUNT)
        return refuse_kind(reader, word);
    reader->at += size;
    return EM_OK;
}

static em_status read_part(struct reader *reader) {
    em_status status = read_kind(reader);
    if (status != EM_OK)
        return status;
    if (reader->kind == KIND_SIGN)
        return refined(reader, outline_point(reader->outline, 0));
    if (reader->kind == KIND_PARITY)
        return refined(reader, outline_modulus(reader->outline, 2));
    if (!accept(reader, ':'))
        return expected(reader, "`:`");
    do
        status = read_argument(reader);
    while (status == EM_OK && reader->kind != KIND_MOD && accept(reader, ','));
    return status;
}

em_status outline_read(em_context *context, const char *spec, struct outline *outline) {
    struct reader reader = {context, spec, spec, KIND_SIGN, outline};
    *outline = OUTLINE_EMPTY;
    skip_spaces(&reader);
    em_status status;
    do
        status = read_part(&reader);
    while (status == EM_OK && accept(&reader, '+'));
    if (status != EM_OK || !*reader.at)
        return status;
    return expected(&reader, reader.kind >= KIND_POINTS ? "`,`, `+` or the end" : "`+` or the end");
}

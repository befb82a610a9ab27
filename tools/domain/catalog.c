#include "tools/domain/catalog.h"

#include "core/machine.h"

#include <inttypes.h>
#include <stdio.h>

/* A row is a family for each operator or comparison from `first` to `last`; those past
 * `last_unbounded` need a width. A condition on a literal has a row of operators, and each of its
 * families has all the comparisons. */
static const struct row {
    uint8_t effect, form, first, last_unbounded, last;
    bool varies_comparison;
} ROWS[] = {
    {EFFECT_COMPUTE, FORM_XY, EM_ADD, EM_RANGE, EM_DIV_OVERFLOWS, false},
    {EFFECT_COMPUTE, FORM_XY, EM_LT, 0, EM_UNSIGNED | EM_GE, true},
    {EFFECT_TEST, FORM_XY, EM_LT, EM_GE, EM_UNSIGNED | EM_GE, true},
    {EFFECT_FILTER, FORM_XY, EM_LT, EM_GE, EM_UNSIGNED | EM_GE, true},
    {EFFECT_COMPUTE, FORM_XX, EM_ADD, EM_RANGE, EM_DIV_OVERFLOWS, false},
    {EFFECT_COMPUTE, FORM_XK, EM_ADD, EM_RANGE, EM_DIV_OVERFLOWS, false},
    {EFFECT_COMPUTE, FORM_XK, EM_TRUTH, 0, EM_TRUTH, false},
    {EFFECT_COMPUTE, FORM_KX, EM_ADD, EM_RANGE, EM_DIV_OVERFLOWS, false},
    {EFFECT_COMPUTE, FORM_KX, EM_TRUTH, 0, EM_TRUTH, false},
    {EFFECT_TEST, FORM_XK, EM_COPY, EM_REM, EM_REM, false},
    {EFFECT_FILTER, FORM_XK, EM_COPY, EM_REM, EM_REM, false},
};

/* Each operator, with its operands as %s. */
static const char *const TERMS[] = {
    [EM_COPY] = "%s",
    [EM_ADD] = "%s + %s",
    [EM_SUB] = "%s - %s",
    [EM_MUL] = "%s * %s",
    [EM_DIV] = "%s / %s",
    [EM_REM] = "%s %% %s",
    [EM_RANGE] = "rand(%s, %s)",
    [EM_UDIV] = "%s /u %s",
    [EM_UREM] = "%s %%u %s",
    [EM_AND] = "%s & %s",
    [EM_OR] = "%s | %s",
    [EM_XOR] = "%s ^ %s",
    [EM_SHL] = "%s << %s",
    [EM_LSHR] = "%s >>u %s",
    [EM_ASHR] = "%s >> %s",
    [EM_TRUNC] = "trunc(%s)",
    [EM_SEXT] = "sext(%s)",
    [EM_ZEXT] = "zext(%s)",
    [EM_ADD_OVERFLOWS] = "%s + %s overflows",
    [EM_SUB_OVERFLOWS] = "%s - %s overflows",
    [EM_MUL_OVERFLOWS] = "%s * %s overflows",
    [EM_DIV_OVERFLOWS] = "%s / %s overflows",
};

static bool is_condition(const struct operation *operation) {
    return operation->effect != EFFECT_COMPUTE;
}

/* Whether the members of a family differ in their comparisons too. */
static bool compares_with_literal(const struct operation *operation) {
    return operation->form != FORM_XY && (is_condition(operation) || operation->op == EM_TRUTH);
}

/* Without a `comparison`, the operation's own is written. */
static struct name name_with(const struct operation *operation, const char *k,
                             const char *comparison, const char *c) {
    enum form form = operation->form;
    const char *left = form == FORM_KX ? k : "x";
    const char *right = form == FORM_XY ? "y" : form == FORM_XK ? k : "x";
    char term[24], own[8];
    snprintf(own, sizeof own, "%s%s", comparison_symbol(operation->comparison & EM_ALWAYS),
             operation->comparison & EM_UNSIGNED ? "u" : "");
    comparison = comparison ? comparison : own;
    if (operation->op == EM_TRUTH)
        snprintf(term, sizeof term, "int(%.4s %.7s %.4s)", left, comparison, right);
    else
        snprintf(term, sizeof term, TERMS[operation->op], left, right);
    struct name name;
    if (is_condition(operation))
        snprintf(name.text, sizeof name.text, "%s%s %.7s %.12s",
                 operation->effect == EFFECT_FILTER ? "x where " : "", term, comparison,
                 form == FORM_XK ? c : right);
    else
        snprintf(name.text, sizeof name.text, "%s", term);
    return name;
}

struct name operation_name(const struct operation *operation) {
    char k[24], c[24];
    snprintf(k, sizeof k, "%" PRId64, operation->k);
    snprintf(c, sizeof c, "%" PRId64, operation->c);
    return name_with(operation, k, NULL, c);
}

struct name family_name(const struct family *family, const char *any_comparison) {
    const struct operation *member = family->members;
    return name_with(member, "k", compares_with_literal(member) ? any_comparison : NULL,
                     member->op == EM_COPY ? "k" : "1");
}

/* `x == y` is the same table whether or not it is unsigned. */
static bool is_comparison(em_comparison comparison, int bits) {
    struct operation named;
    return operation_of_comparison(EM_BITS(bits) | comparison, &named) &&
           named.comparison == comparison && !comparison_is_constant(comparison);
}

/* `x ⋈ c` runs through the literals as c, and `x op k ⋈ c` as k, with c = 1. */
static void add_members(struct family *family, struct operation operation, int64_t literal) {
    operation.k = operation.op == EM_COPY ? 0 : literal;
    if (!compares_with_literal(&operation)) {
        family->members[family->count++] = operation;
        return;
    }
    if (is_condition(&operation))
        operation.c = operation.op == EM_COPY ? literal : machine_literal(operation.bits, 1);
    if (!literal && operator_divides(operation.op))
        return;
    /* Only text has a condition with arithmetic in it, and text has no unsigned comparisons. */
    bool is_plain = operation.op == EM_COPY || operation.op == EM_TRUTH;
    em_comparison last = is_plain ? EM_UNSIGNED | EM_GE : EM_GE;
    for (operation.comparison = EM_LT; operation.comparison <= last; operation.comparison++)
        if (is_comparison(operation.comparison, operation.bits))
            family->members[family->count++] = operation;
}

/* False if the row has no such family. */
static bool fill(struct family *family, const struct row *row, int which, int bits) {
    struct operation operation = {.effect = row->effect, .form = row->form, .bits = (uint8_t)bits};
    *(row->varies_comparison ? &operation.comparison : &operation.op) = which;
    if (row->varies_comparison && !is_condition(&operation))
        operation.op = EM_TRUTH;
    bool is_unary = !is_condition(&operation) && operator_arity(operation.op) < 2;
    if (row->varies_comparison ? !is_comparison(which, bits)
                               : which == EM_ANY || (is_unary && row->form != FORM_XK))
        return false;
    family->count = 0;
    if (row->form == FORM_XY || row->form == FORM_XX || is_unary)
        family->members[family->count++] = operation;
    else
        for (int literal = LEAST_LITERAL; literal <= GREATEST_LITERAL; literal++)
            if (machine_literal(bits, literal) == literal)
                add_members(family, operation, literal);
    return true;
}

bool catalog_family(int index, int bits, struct family *family) {
    for (const struct row *row = ROWS; row < ROWS + sizeof ROWS / sizeof *ROWS; row++)
        for (int which = row->first; which <= (bits ? row->last : row->last_unbounded); which++)
            if (fill(family, row, which, bits) && !index--)
                return true;
    return false;
}

struct value_name value_name(const em_domain *domain, em_value value) {
    struct value_name name;
    em_domain_format(domain, value, name.text, sizeof name.text);
    return name;
}

struct value_name entry_name(const em_domain *domain, const struct operation *operation,
                             em_value entry) {
    static const char *const BOOLEANS[] = {"none", "true", "false", "either"};
    if (operation->effect != EFFECT_TEST)
        return value_name(domain, entry);
    struct value_name name;
    snprintf(name.text, sizeof name.text, "%s", BOOLEANS[entry & (EM_TRUE | EM_FALSE)]);
    return name;
}

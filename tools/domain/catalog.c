#include "tools/domain/catalog.h"

#include <inttypes.h>
#include <stdio.h>

/* A row is a family for each operator or comparison from `first` to `last`. A condition on a
 * literal has a row of operators, and each of its families has all the comparisons. */
static const struct row {
    uint8_t effect, form, first, last;
} ROWS[] = {
    {EFFECT_COMPUTE, FORM_XY, EM_ADD, EM_RANGE}, {EFFECT_TEST, FORM_XY, EM_LT, EM_GE},
    {EFFECT_FILTER, FORM_XY, EM_LT, EM_GE},      {EFFECT_COMPUTE, FORM_XX, EM_ADD, EM_RANGE},
    {EFFECT_COMPUTE, FORM_XK, EM_ADD, EM_RANGE}, {EFFECT_COMPUTE, FORM_KX, EM_ADD, EM_RANGE},
    {EFFECT_TEST, FORM_XK, EM_COPY, EM_REM},     {EFFECT_FILTER, FORM_XK, EM_COPY, EM_REM},
};

static bool compares_with_literal(const struct operation *operation) {
    return operation->effect != EFFECT_COMPUTE && operation->form == FORM_XK;
}

static struct name name_with(const struct operation *operation, const char *k,
                             const char *comparison, const char *c) {
    enum form form = operation->form;
    const char *left = form == FORM_KX ? k : "x";
    const char *right = form == FORM_XY ? "y" : form == FORM_XK ? k : "x";
    char term[34];
    if (operation->op == EM_COPY)
        snprintf(term, sizeof term, "x");
    else if (operation->op == EM_RANGE)
        snprintf(term, sizeof term, "rand(%.12s, %.12s)", left, right);
    else
        snprintf(term, sizeof term, "%.12s %s %.12s", left, operator_symbol(operation->op), right);
    struct name name;
    if (operation->effect == EFFECT_COMPUTE)
        snprintf(name.text, sizeof name.text, "%s", term);
    else
        snprintf(name.text, sizeof name.text, "%s%s %.5s %.12s",
                 operation->effect == EFFECT_FILTER ? "x where " : "", term, comparison,
                 form == FORM_XK ? c : right);
    return name;
}

struct name operation_name(const struct operation *operation) {
    char k[24], c[24];
    snprintf(k, sizeof k, "%" PRId64, operation->k);
    snprintf(c, sizeof c, "%" PRId64, operation->c);
    return name_with(operation, k, comparison_symbol(operation->comparison), c);
}

/* `x ⋈ c` runs through the literals as c, and `x op k ⋈ c` as k, with c = 1. */
static void add_members(struct family *family, struct operation operation) {
    for (int literal = LEAST_LITERAL; literal <= GREATEST_LITERAL; literal++) {
        operation.k = operation.op == EM_COPY ? 0 : literal;
        if (!compares_with_literal(&operation)) {
            family->members[family->count++] = operation;
            continue;
        }
        operation.c = operation.op == EM_COPY ? literal : 1;
        for (operation.comparison = EM_LT; operation.comparison <= EM_GE; operation.comparison++)
            if (literal || !operator_divides(operation.op))
                family->members[family->count++] = operation;
    }
}

static void fill(struct family *family, const struct row *row, int which) {
    struct operation operation = {.effect = row->effect, .form = row->form};
    bool varies_comparison = row->effect != EFFECT_COMPUTE && row->form == FORM_XY;
    *(varies_comparison ? &operation.comparison : &operation.op) = which;
    struct name name =
        name_with(&operation, "k", varies_comparison ? comparison_symbol(which) : "⋈",
                  operation.op == EM_COPY ? "k" : "1");
    snprintf(family->name, sizeof family->name, "%.39s", name.text);
    family->count = 0;
    if (row->form == FORM_XY || row->form == FORM_XX)
        family->members[family->count++] = operation;
    else
        add_members(family, operation);
}

bool catalog_family(int index, struct family *family) {
    for (const struct row *row = ROWS; row < ROWS + sizeof ROWS / sizeof *ROWS; row++) {
        if (row->first + index <= row->last) {
            fill(family, row, row->first + index);
            return true;
        }
        index -= row->last - row->first + 1;
    }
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

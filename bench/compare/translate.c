/* Variables are `long long`. Both peers take it that signed arithmetic does not overflow, which is
 * as near as C comes to unbounded integers. */
#include "bench/compare/translate.h"

#include "bench/harness/process.h"
#include "core/operation.h"

#include <inttypes.h>

static const char PROLOGUE[] =
    "/*@ assigns \\result \\from \\nothing; */\n"
    "long long any(void);\n"
    "/*@ assigns \\nothing; ensures \\false; */\n"
    "__attribute__((noreturn)) void end_run(void);\n"
    "void " FAILURE_FUNCTION "(int);\n"
    "#define CHECK(n, b) if (!(b)) { " FAILURE_FUNCTION "(n); end_run(); }\n";

enum { PART_LENGTH = 50 };

struct translator {
    const struct tree *tree;
    enum layout layout;
    ARRAY(const struct term *) parts; /* the first statement of each */
    FILE *out;
};

static const char *symbol_of(const struct term *term) {
    return term->kind == SYNTAX_ARITHMETIC ? operator_symbol((em_operator)term->value)
           : term->kind == SYNTAX_COMPARE  ? comparison_symbol((em_comparison)term->value)
           : term->kind == SYNTAX_AND      ? "&&"
           : term->kind == SYNTAX_OR       ? "||"
           : term->kind == SYNTAX_NOT      ? "!"
                                           : "-";
}

static void write_expression(const struct term *term, FILE *out) {
    if (term->kind == SYNTAX_NUMBER) {
        fprintf(out, "%" PRId64 "LL", term->value);
    } else if (term->kind == SYNTAX_VARIABLE) {
        fprintf(out, "v%" PRId64, term->value);
    } else if (term->kind == SYNTAX_RAND) {
        fputs("any()", out);
    } else {
        fputc('(', out);
        if (term->right)
            write_expression(term->left, out);
        fprintf(out, " %s ", symbol_of(term));
        write_expression(term->right ? term->right : term->left, out);
        fputc(')', out);
    }
}

/* An assignment's divisors are checked just before it, where a peer can narrow them. That is only
 * right for a plain variable, and outside conditions; generated programs have no other kind. */
static void write_division_checks(const struct term *term, bool is_allowed, FILE *out) {
    if (!term)
        return;
    write_division_checks(term->left, is_allowed, out);
    write_division_checks(term->right, is_allowed, out);
    if (term->check == NO_CHECK)
        return;
    if (!is_allowed || !term->right || term->right->kind != SYNTAX_VARIABLE)
        stop("only a division by a variable, in an assignment, can be translated");
    fprintf(out, "CHECK(%d, v%" PRId64 " != 0)\n", term->check, term->right->value);
}

static void write_statements(struct translator *translator, const struct term *term);

static void write_statement(struct translator *translator, const struct term *term) {
    FILE *out = translator->out;
    write_division_checks(term->left, term->kind == SYNTAX_ASSIGN, out);
    if (term->kind == SYNTAX_ASSIGN)
        fprintf(out, "v%" PRId64 " = ", term->value);
    else if (term->kind == SYNTAX_ASSERT)
        fprintf(out, "CHECK(%d, ", term->check);
    else
        fputs(term->kind == SYNTAX_IF ? "if (" : "while (", out);
    write_expression(term->left, out);
    if (term->kind == SYNTAX_ASSIGN || term->kind == SYNTAX_ASSERT) {
        fputs(term->kind == SYNTAX_ASSIGN ? ";\n" : ")\n", out);
        return;
    }
    fputs(") {\n", out);
    write_statements(translator, term->right);
    fputs(term->otherwise ? "} else {\n" : "", out);
    write_statements(translator, term->otherwise);
    fputs("}\n", out);
}

/* The statement after a part that starts here. */
static const struct term *after_part(const struct term *term) {
    for (int i = 0; term && i < PART_LENGTH; i++)
        term = term->next;
    return term;
}

static void write_stretch(struct translator *translator, const struct term *term,
                          const struct term *end) {
    for (; term && term != end; term = term->next)
        write_statement(translator, term);
}

static void write_statements(struct translator *translator, const struct term *term) {
    if (translator->layout == ONE_FUNCTION || !after_part(term)) {
        write_stretch(translator, term, NULL);
        return;
    }
    for (; term; term = after_part(term)) {
        fprintf(translator->out, "{ void part%1$u(void); part%1$u(); }\n", translator->parts.count);
        if (!PUSH(translator->tree->context, translator->parts, term))
            stop("out of memory");
    }
}

void translate(const struct tree *tree, enum layout layout, FILE *out) {
    struct translator translator = {tree, layout, .out = out};
    fputs(PROLOGUE, out);
    fputs(layout == ONE_FUNCTION ? "int main(void) {\n" : "", out);
    for (int32_t variable = 0; variable < tree->variables; variable++)
        fprintf(out, "long long v%d;\n", variable);
    fputs(layout == ONE_FUNCTION ? "" : "int main(void) {\n", out);
    for (int32_t variable = 0; variable < tree->variables; variable++)
        fprintf(out, "v%d = any();\n", variable);
    write_statements(&translator, tree->first);
    fprintf(out, "CHECK(%d, any())\nreturn 0;\n}\n", tree->checks);
    for (uint32_t part = 0; part < translator.parts.count; part++) {
        const struct term *first = translator.parts.at[part];
        fprintf(out, "void part%u(void) {\n", part);
        write_stretch(&translator, first, after_part(first));
        fputs("}\n", out);
    }
    RELEASE(tree->context, translator.parts.at);
}

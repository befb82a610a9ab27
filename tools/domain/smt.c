/* A domain's tables as SMT-LIB 2 queries, each of which asks for a counterexample to one entry.
 *
 * Solvers are far better at polynomials than at `mod` and `div` of unknowns. So an operand in a
 * residue class is written as 2i + 1, and division as x = q y + r. */
#include "domains/domain.h"
#include "tools/domain/actions.h"
#include "tools/domain/catalog.h"

#include <inttypes.h>

enum { TIMEOUT_MS = 10000 };

static const char PRELUDE[] =
    "(declare-const i Int) (declare-const j Int) (declare-const q Int) (declare-const r Int)\n"
    "; The quotient q is truncated, and the remainder r has the sign of the dividend.\n"
    "(define-fun divides ((a Int) (b Int)) Bool\n"
    "  (and (= a (+ (* q b) r)) (< (abs r) (abs b)) (ite (< a 0) (<= r 0) (>= r 0))))\n";

struct term {
    char text[32];
};

static struct term number(wide n) {
    struct term term;
    snprintf(term.text, sizeof term.text, n < 0 ? "(- %" PRIu64 ")" : "%" PRIu64,
             (uint64_t)(n < 0 ? -n : n));
    return term;
}

static void define_atom(const em_domain *domain, int atom, FILE *out) {
    struct progression set = domain->partition.atoms[atom];
    fprintf(out, "(define-fun atom%d ((n Int)) Bool (and true", atom);
    if (set.min != -UNBOUNDED)
        fprintf(out, " (>= n %s)", number(set.min).text);
    if (set.max != UNBOUNDED)
        fprintf(out, " (<= n %s)", number(set.max).text);
    fprintf(out, " (= (mod n %d) %d))) ; %s\n", (int)set.step, (int)set.member,
            value_name(domain, atom_value(atom)).text);
}

static void ask_partition(const em_domain *domain, FILE *out) {
    fputs("\n; Every integer is in exactly one atom.\n(push 1) (assert (distinct 1 (+ 0", out);
    for (int atom = 0; atom < domain->partition.count; atom++)
        fprintf(out, " (ite (atom%d i) 1 0)", atom);
    fputs("))) (check-sat) (pop 1)\n", out);
}

/* Opens a `let` and an `and`, in which the variable is any member of the atom. */
static void bind_member(const em_domain *domain, const char *variable, const char *multiple,
                        int atom, FILE *out) {
    struct progression set = domain->partition.atoms[atom];
    if (progression_is_single(set)) {
        fprintf(out, " (let ((%s %s)) (and", variable, number(set.min).text);
        return;
    }
    fprintf(out, " (let ((%s (+ (* %d %s) %d))) (and", variable, (int)set.step, multiple,
            (int)set.member);
    if (set.min != -UNBOUNDED)
        fprintf(out, " (>= %s %s)", variable, number(set.min).text);
    if (set.max != UNBOUNDED)
        fprintf(out, " (<= %s %s)", variable, number(set.max).text);
}

/* Likewise for z, as any result of `left op right`. */
static void bind_result(em_operator op, const char *left, const char *right, FILE *out) {
    if (op == EM_COPY)
        fprintf(out, " (let ((z %s))", left);
    else if (op == EM_RANGE)
        fprintf(out, " (<= %s r %s) (let ((z r))", left, right);
    else if (operator_divides(op))
        fprintf(out, " (divides %s %s) (let ((z %s))", left, right, op == EM_DIV ? "q" : "r");
    else
        fprintf(out, " (let ((z (%s %s %s)))", operator_symbol(op), left, right);
    fputs(" (and true", out);
}

static void deny_value(em_value entry, FILE *out) {
    for (; entry; entry &= entry - 1)
        fprintf(out, " (not (atom%d z))", first_atom(entry));
}

static void deny_outcomes(const struct operation *operation, em_value allowed, const char *right,
                          FILE *out) {
    const char *symbol = operation->comparison == EM_EQ ? "="
                         : operation->comparison == EM_NE
                             ? "distinct"
                             : comparison_symbol(operation->comparison);
    if (allowed & EM_TRUE)
        fprintf(out, " (not (%s z %s))", symbol, right);
    if (allowed & EM_FALSE)
        fprintf(out, " (%s z %s)", symbol, right);
}

/* What every entry that the solvers can use for these two atoms has in common: their row, and in a
 * small domain the entries of all values that hold them. All are sound exactly if this is. */
static em_value least_entry(const em_domain *domain, const struct operation *operation, int x,
                            int y) {
    if (operation->form != FORM_XY)
        return domain_apply(domain, operation, atom_value(x), 0);
    struct table *table = domain_table(domain, operation);
    int n = domain->partition.count;
    em_value entry = table_rows(table)[y * n + x], both = table->bytes ? 1 << y << n | 1 << x : 0;
    for (em_value at = both; table->bytes && at >> 2 * n == 0; at = (at + 1) | both)
        entry &= table->bytes[at];
    return entry;
}

static void ask_entry(const em_domain *domain, const struct operation *operation, int x, int y,
                      FILE *out) {
    enum form form = operation->form;
    struct term k = number(operation->k), c = number(operation->c);
    const char *right = form == FORM_XY ? "y" : form == FORM_XK ? k.text : "x";
    em_value entry = least_entry(domain, operation, x, y);
    fputs("(push 1) (assert", out);
    bind_member(domain, "x", "i", x, out);
    if (form == FORM_XY)
        bind_member(domain, "y", "j", y, out);
    bind_result(operation->op, form == FORM_KX ? k.text : "x", right, out);
    if (operation->effect == EFFECT_COMPUTE)
        deny_value(entry, out);
    else /* a filter may always keep an x that fails, and must keep one that passes */
        deny_outcomes(operation,
                      operation->effect == EFFECT_TEST ? entry
                                                       : EM_FALSE | (entry >> x & 1 ? EM_TRUE : 0),
                      form == FORM_XK ? c.text : right, out);
    fprintf(out, "%s))))) (check-sat) (pop 1)\n", form == FORM_XY ? "))" : "");
}

static void ask_table(const em_domain *domain, const struct operation *operation, FILE *out) {
    int n = domain->partition.count;
    fprintf(out, "\n; %s\n", operation_name(operation).text);
    for (int x = 0; x < n; x++)
        for (int y = 0; y < (operation->form == FORM_XY ? n : 1); y++)
            ask_entry(domain, operation, x, y, out);
}

void domain_write_smt(const em_domain *domain, FILE *out) {
    fprintf(out,
            "; The tables of `%s` are sound over all integers exactly if every answer is `unsat`.\n"
            "; `sat` shows a wrong entry, and `unknown` proves nothing.\n"
            "; Tables with a literal are covered for the literals from %d to %d.\n"
            "(set-option :timeout %d)\n%s",
            em_domain_spec(domain), LEAST_LITERAL, GREATEST_LITERAL, TIMEOUT_MS, PRELUDE);
    for (int atom = 0; atom < domain->partition.count; atom++)
        define_atom(domain, atom, out);
    ask_partition(domain, out);
    struct family family;
    for (int i = 0; catalog_family(i, &family); i++)
        for (int member = 0; member < family.count; member++)
            ask_table(domain, &family.members[member], out);
}

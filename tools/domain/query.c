/* Solvers are far better at polynomials than at `mod` and `div` of unknowns, or at multiplying bit
 * vectors. So a member of a residue class is written as 2i + 1, division as x = q y + r, and a
 * wrapped result as the exact one less a multiple of 2^N. Only and, or and xor use bit vectors. */
#include "tools/domain/query.h"

#include "core/machine.h"
#include "domains/domain.h"
#include "tools/domain/catalog.h"

#include <inttypes.h>

static const char PRELUDE[] =
    "(declare-const i Int) (declare-const j Int) (declare-const q Int) (declare-const r Int)\n"
    "(declare-const t Int)\n"
    "; What holds of any product p of m and n. Solvers do not always find it by themselves.\n"
    "(define-fun lemma ((p Int) (m Int) (n Int)) Bool\n"
    "  (ite (> m 1) (ite (< n 0) (<= p (* 2 n)) (>= p (* 2 n)))\n"
    "  (ite (< m (- 1)) (ite (< n 0) (>= p (* (- 2) n)) (<= p (* (- 2) n)))\n"
    "  (= p (ite (= m 0) 0 (ite (= m 1) n (- n)))))))\n"
    "; The quotient q is truncated, and the remainder r has the sign of the dividend.\n"
    "(define-fun divides ((a Int) (b Int)) Bool\n"
    "  (and (= a (+ (* q b) r)) (< (abs r) (abs b)) (ite (< a 0) (<= r 0) (>= r 0))\n"
    "       (lemma (- a r) q b) (lemma (- a r) b q)))\n";

static const char MACHINE_PRELUDE[] =
    "(define-fun fits ((n Int)) Bool (and (<= (- half) n) (< n half)))\n"
    "(define-fun unsigned ((n Int)) Int (+ n (* 2 half (ite (< n 0) 1 0))))\n"
    "; Of all that this can be, one fits.\n"
    "(declare-const w Int) (define-fun wrap ((n Int)) Int (- n (* 2 half w)))\n";

/* The terms for the result of a op b, before it is wrapped. */
static const char *const RESULTS[] = {
    [EM_COPY] = "a",
    [EM_ADD] = "(+ a b)",
    [EM_SUB] = "(- a b)",
    [EM_MUL] = "(* a b)",
    [EM_DIV] = "q",
    [EM_REM] = "(- a (* q b))",
    [EM_RANGE] = "r",
    [EM_UDIV] = "q",
    [EM_UREM] = "(- (unsigned a) (* q (unsigned b)))",
    [EM_AND] = "(bvand a b)",
    [EM_OR] = "(bvor a b)",
    [EM_XOR] = "(bvxor a b)",
    [EM_SHL] = "(shift-left a (unsigned b))",
    [EM_LSHR] = "(shift-right (unsigned a) (unsigned b))",
    [EM_ASHR] = "(shift-right a (unsigned b))",
    [EM_TRUNC] = "a",
    [EM_SEXT] = "a",
    [EM_ZEXT] = "(unsigned a)",
    [EM_ADD_OVERFLOWS] = "(ite (fits (+ a b)) 0 1)",
    [EM_SUB_OVERFLOWS] = "(ite (fits (- a b)) 0 1)",
    [EM_MUL_OVERFLOWS] = "(ite (fits (* a b)) 0 1)",
    [EM_DIV_OVERFLOWS] = "(ite (and (= b (- 1)) (not (fits (- a)))) 1 0)",
};

struct term {
    char text[48];
};

static struct term number(wide n) {
    struct term term;
    snprintf(term.text, sizeof term.text, n < 0 ? "(- %" PRIu64 ")" : "%" PRIu64,
             (uint64_t)(n < 0 ? -n : n));
    return term;
}

static struct term vector(int bits, wide n) {
    struct term term;
    snprintf(term.text, sizeof term.text, "(_ bv%" PRIu64 " %d)",
             machine_unsigned(bits, (uint64_t)n), bits);
    return term;
}

/* ---- Definitions ---- */

static void write_bounds(const char *name, struct progression set, FILE *out) {
    if (set.min != -UNBOUNDED)
        fprintf(out, " (>= %s %s)", name, number(set.min).text);
    if (set.max != UNBOUNDED)
        fprintf(out, " (<= %s %s)", name, number(set.max).text);
}

static void define_atom(const em_domain *domain, int atom, FILE *out) {
    struct progression set = domain->partition.atoms[atom];
    fprintf(out, "(define-fun atom%d ((n Int) (m Int)) Bool (and true", atom);
    write_bounds("n", set, out);
    fprintf(out, " (= n (+ (* %d m) %d)))) ; %s\n", (int)set.step, (int)set.member,
            value_name(domain, atom_value(atom)).text);
}

/* The modulus may not fit a narrow width, so the residue is taken with 8 bits more. */
static void define_vector_atom(const em_domain *domain, int atom, int bits, FILE *out) {
    struct progression set =
        progression_clip(domain->partition.atoms[atom], machine_min(bits), machine_max(bits));
    fprintf(out, "(define-fun vector%d ((n (_ BitVec %d))) Bool ", atom, bits);
    if (progression_is_empty(set)) {
        fputs("false)\n", out);
        return;
    }
    fprintf(out, "(and (bvsle %s n) (bvsle n %s)", vector(bits, set.min).text,
            vector(bits, set.max).text);
    int low_bits = __builtin_ctz((unsigned)set.step),
        residue = (int)wide_residue(set.min, set.step);
    if (set.step != 1 << low_bits)
        fprintf(out, " (= (bvsmod ((_ sign_extend 8) n) (_ bv%d %d)) (_ bv%d %d))", (int)set.step,
                bits + 8, residue, bits + 8);
    else if (low_bits)
        fprintf(out, " (= ((_ extract %d 0) ((_ sign_extend 8) n)) (_ bv%d %d))", low_bits - 1,
                residue, low_bits);
    fputs("))\n", out);
}

/* One case for each distance, each of them linear. */
static void define_shift(int bits, bool is_left, FILE *out) {
    fprintf(out, "(define-fun shift-%s ((n Int) (by Int)) Int", is_left ? "left" : "right");
    for (int by = 0; by < bits; by++)
        fprintf(out, is_left ? "\n  (ite (= by %d) (* n %s)" : "\n  (ite (= by %d) (div n %s)", by,
                number((wide)1 << by).text);
    fputs(is_left ? " 0" : " (ite (< n 0) (- 1) 0)", out);
    for (int by = 0; by < bits; by++)
        fputc(')', out);
    fputs(")\n", out);
}

void query_prepare(const em_domain *domain, int bits, FILE *out) {
    fprintf(out, "(set-info :smt-lib-version 2.6)\n(set-logic %s)\n%s", bits ? "ALL" : "QF_NIA",
            PRELUDE);
    fputs("; n is in an atom if this holds for some m.\n", out);
    for (int atom = 0; atom < domain->partition.count; atom++)
        define_atom(domain, atom, out);
    if (!bits)
        return;
    fprintf(out, "(define-fun half () Int %s)\n%s", number((wide)1 << (bits - 1)).text,
            MACHINE_PRELUDE);
    define_shift(bits, true, out);
    define_shift(bits, false, out);
    fprintf(out, "(declare-const u (_ BitVec %d)) (declare-const v (_ BitVec %d))\n", bits, bits);
    for (int atom = 0; atom < domain->partition.count; atom++)
        define_vector_atom(domain, atom, bits, out);
}

/* ---- Queries ---- */

void query_premises(const em_domain *domain, int bits, FILE *out) {
    fputs("\n; The lemma holds, and every integer is in exactly one atom.\n"
          "(push 1) (assert (not (lemma (* i j) i j))) (check-sat) (pop 1)\n"
          "(push 1) (assert (distinct 1 (+ 0",
          out);
    for (int atom = 0; atom < domain->partition.count; atom++)
        fprintf(out, " (ite (atom%d i (div i %d)) 1 0)", atom,
                (int)domain->partition.atoms[atom].step);
    fputs("))) (check-sat) (pop 1)\n", out);
    if (bits)
        fprintf(out,
                "; u ^ -1 is -1 - u.\n(push 1) (assert (let ((m %s)) (distinct (bvxor u m) (bvsub "
                "m u)))) (check-sat) (pop 1)\n",
                vector(bits, -1).text);
}

static bool is_bitwise(const struct operation *operation) {
    return operation->op >= EM_AND && operation->op <= EM_XOR;
}

static struct term literal(const struct operation *operation, wide k) {
    return is_bitwise(operation) ? vector(operation->bits, k) : number(k);
}

/* Any member of an atom, once write_membership has confined it. */
static struct term member(const em_domain *domain, const struct operation *operation, int atom,
                          bool is_second) {
    struct progression set = domain->partition.atoms[atom];
    struct term term;
    if (progression_is_single(set))
        term = literal(operation, set.min);
    else if (is_bitwise(operation))
        snprintf(term.text, sizeof term.text, is_second ? "v" : "u");
    else
        snprintf(term.text, sizeof term.text, "(+ (* %d %c) %d)", (int)set.step,
                 is_second ? 'j' : 'i', (int)set.member);
    return term;
}

static void write_membership(const em_domain *domain, const struct operation *operation, int atom,
                             const char *name, FILE *out) {
    if (is_bitwise(operation)) {
        fprintf(out, " (vector%d %s)", atom, name);
        return;
    }
    write_bounds(name, domain->partition.atoms[atom], out);
    if (operation->bits && operation->op != EM_TRUNC)
        fprintf(out, " (fits %s)", name);
}

static void write_comparison(em_comparison comparison, const char *left, const char *right,
                             FILE *out) {
    em_comparison orderings = comparison & EM_ALWAYS;
    const char *symbol = orderings == EM_EQ   ? "="
                         : orderings == EM_NE ? "distinct"
                                              : comparison_symbol(orderings);
    fprintf(out, comparison & EM_UNSIGNED ? "(%s (unsigned %s) (unsigned %s))" : "(%s %s %s)",
            symbol, left, right);
}

/* Opens a `let` and an `and`, in which z is any result of a op b. */
static void bind_result(const struct operation *operation, FILE *out) {
    em_operator op = operation->op;
    if (op == EM_RANGE)
        fputs(" (<= a r b)", out);
    else if (op == EM_DIV || op == EM_REM)
        fputs(" (divides a b)", out);
    else if (operator_divides(op))
        fputs(" (divides (unsigned a) (unsigned b))", out);
    bool wraps = operation->bits && op >= EM_ADD && op <= EM_TRUNC && op != EM_RANGE &&
                 !is_bitwise(operation);
    if (op == EM_TRUTH) {
        fputs(" (let ((z (ite ", out);
        write_comparison(operation->comparison, "a", "b", out);
        fputs(" 1 0))) (and true", out);
    } else {
        fprintf(out, wraps ? " (let ((z (wrap %s))) (and (fits z)" : " (let ((z %s)) (and true",
                RESULTS[op]);
    }
}

static void write_results(const struct operation *operation, em_value results, FILE *out) {
    fputs(" (or false false", out);
    if (operation->effect == EFFECT_COMPUTE) {
        for (; results; results &= results - 1)
            fprintf(out, is_bitwise(operation) ? " (vector%d z)" : " (atom%d z t)",
                    first_atom(results));
    } else {
        struct term c = number(operation->c);
        for (; results; results &= results - 1) {
            fputc(' ', out);
            write_comparison(operation->comparison ^ (results & EM_TRUE ? 0 : EM_ALWAYS), "z",
                             operation->form == FORM_XK ? c.text : "b", out);
        }
    }
    fputc(')', out);
}

static void write_query(const em_domain *domain, const struct operation *operation, int x, int y,
                        em_value results, FILE *out) {
    enum form form = operation->form;
    struct term k = literal(operation, operation->k), first = member(domain, operation, x, false);
    fprintf(out, "(push 1) (assert (let ((a %s) (b %s)) (and true",
            form == FORM_KX ? k.text : first.text,
            form == FORM_XY   ? member(domain, operation, y, true).text
            : form == FORM_XK ? k.text
                              : first.text);
    write_membership(domain, operation, x, form == FORM_KX ? "b" : "a", out);
    if (form == FORM_XY)
        write_membership(domain, operation, y, "b", out);
    bind_result(operation, out);
    write_results(operation, results, out);
    fputs("))))) (check-sat) (pop 1)\n", out);
}

static bool is_minus_one(const em_domain *domain, int atom) {
    return domain->partition.atoms[atom].min == -1 && domain->partition.atoms[atom].max == -1;
}

/* Bit vectors are slow to show what x ^ -1 does to an odd modulus, so it is put as -1 - x. */
void query_results(const em_domain *domain, const struct operation *operation, int x, int y,
                   em_value results, FILE *out) {
    struct operation negation = {.k = -1, .form = FORM_KX, .op = EM_SUB, .bits = operation->bits};
    bool is_binary = operation->form == FORM_XY;
    if (operation->op == EM_XOR && (is_binary ? is_minus_one(domain, y) : operation->k == -1))
        write_query(domain, &negation, x, 0, results, out);
    else if (operation->op == EM_XOR && is_binary && is_minus_one(domain, x))
        write_query(domain, &negation, y, 0, results, out);
    else
        write_query(domain, operation, x, y, results, out);
}

/* A domain's tables as SMT-LIB 2 scripts. An entry is sound if no result lies outside it, and the
 * best possible if each of its atoms holds one. */
#include "domains/domain.h"
#include "tools/domain/actions.h"
#include "tools/domain/catalog.h"
#include "tools/domain/query.h"

/* What every entry that the solvers can use for these two atoms has in common: their row, and in a
 * small domain the entries of all values that hold them. All are sound exactly if this is. */
static em_value least_entry(const em_domain *domain, const struct operation *operation, int x,
                            int y) {
    struct table *table = operation->form == FORM_XY ? domain_table(domain, operation) : NULL;
    if (!table)
        return domain_apply(domain, operation, atom_value(x), atom_value(y));
    int n = domain->partition.count;
    em_value entry = table_rows(table)[y * n + x], both = table->bytes ? 1 << y << n | 1 << x : 0;
    for (em_value at = both; table->bytes && at >> 2 * n == 0; at = (at + 1) | both)
        entry &= table->bytes[at];
    return entry;
}

/* A filter claims nothing about an x that fails, and keeps one that can pass. */
static void ask_entry(const em_domain *domain, const struct operation *operation, int x, int y,
                      enum claim claim, FILE *out) {
    em_value entry = least_entry(domain, operation, x, y);
    em_value all = operation->effect == EFFECT_COMPUTE ? domain->partition.all : EM_TRUE | EM_FALSE;
    if (operation->effect == EFFECT_FILTER)
        all = EM_TRUE, entry = entry >> x & 1 ? EM_TRUE : 0;
    if (claim == CLAIM_SOUND)
        query_results(domain, operation, x, y, all & ~entry, out);
    for (; claim == CLAIM_BEST && entry; entry &= entry - 1)
        query_results(domain, operation, x, y, entry & -entry, out);
}

static void ask_table(const em_domain *domain, const struct operation *operation, enum claim claim,
                      FILE *out) {
    int n = domain->partition.count;
    fprintf(out, "\n; %s\n", operation_name(operation).text);
    for (int x = 0; x < n; x++)
        for (int y = 0; y < (operation->form == FORM_XY ? n : 1); y++)
            ask_entry(domain, operation, x, y, claim, out);
}

static void write_heading(const em_domain *domain, int bits, enum claim claim, FILE *out) {
    fprintf(out, "; The tables of `%s`", em_domain_spec(domain));
    if (bits)
        fprintf(out, " at %d bits", bits);
    fputs(claim == CLAIM_SOUND
              ? " are sound exactly if every answer is `unsat`.\n; `sat` shows a wrong entry"
              : ": one that is sound is the best possible exactly if every answer\n"
                "; after its name is `sat`. `unsat` shows an atom that is not needed",
          out);
    fprintf(out,
            ", and `unknown` proves nothing.\n"
            "; Tables with a literal are covered for the literals from %d to %d.\n",
            LEAST_LITERAL, GREATEST_LITERAL);
}

void domain_write_smt(const em_domain *domain, int bits, enum claim claim, FILE *out) {
    write_heading(domain, bits, claim, out);
    query_prepare(domain, bits, out);
    if (claim == CLAIM_SOUND)
        query_premises(domain, bits, out);
    struct family family;
    for (int i = 0; catalog_family(i, bits, &family); i++) {
        if (claim == CLAIM_BEST)
            fprintf(out, "\n(echo \"%s\")", family_name(&family, "cmp").text);
        for (int member = 0; member < family.count; member++)
            ask_table(domain, &family.members[member], claim, out);
    }
}

/* A domain for people: its atoms, its tables and its lattice. */
#include "domains/domain.h"
#include "tools/domain/actions.h"
#include "tools/domain/catalog.h"

#include <inttypes.h>
#include <string.h>

enum { PAGE_WIDTH = 100, GAP = 2 };

static void show_atoms(const em_domain *domain, FILE *out) {
    int n = em_domain_atom_count(domain), size = em_domain_value_size(domain);
    fprintf(out, "%s: %d atom%s, %d byte%s a value\n\n", em_domain_spec(domain), n,
            n == 1 ? "" : "s", size, size == 1 ? "" : "s");
    static const char *const SIGNS[] = {"  x < 0", "  x = 0", "  x > 0"};
    for (int atom = 0; atom < n; atom++)
        fprintf(out, "%4d  %s%s\n", atom, value_name(domain, atom_value(atom)).text,
                domain_is_sign(domain) && atom < 3 ? SIGNS[atom] : "");
}

/* Row -1 and column -1 are the headings. Rows are x, and columns y. */
static struct value_name cell(const em_domain *domain, const struct operation *operation, int x,
                              int y) {
    if (x >= 0 && y >= 0)
        return entry_name(domain, operation,
                          domain_apply(domain, operation, atom_value(x), atom_value(y)));
    if (x >= 0 || y >= 0)
        return value_name(domain, atom_value(x >= 0 ? x : y));
    struct value_name corner;
    snprintf(corner.text, sizeof corner.text, "%s", operation_name(operation).text);
    return corner;
}

/* Fills in widths[y + 1] for each column; false if they overflow the page. */
static bool measure_grid(const em_domain *domain, const struct operation *operation, int *widths) {
    int n = em_domain_atom_count(domain), total = 0;
    for (int y = -1; y < n && total <= PAGE_WIDTH; y++) {
        widths[y + 1] = 0;
        for (int x = -1; x < n; x++) {
            int width = (int)strlen(cell(domain, operation, x, y).text) + GAP;
            widths[y + 1] = width > widths[y + 1] ? width : widths[y + 1];
        }
        total += widths[y + 1];
    }
    return total <= PAGE_WIDTH;
}

static void show_grid(const em_domain *domain, const struct operation *operation, const int *widths,
                      FILE *out) {
    int n = em_domain_atom_count(domain);
    for (int x = -1; x < n; x++) {
        fprintf(out, "%-*s|", widths[0] - 1, cell(domain, operation, x, -1).text);
        for (int y = 0; y < n; y++)
            fprintf(out, " %-*s", y + 1 < n ? widths[y + 1] - 1 : 0,
                    cell(domain, operation, x, y).text);
        fputc('\n', out);
    }
}

static void show_list(const em_domain *domain, const struct operation *operation, FILE *out) {
    int n = em_domain_atom_count(domain);
    fprintf(out, "%s\n", operation_name(operation).text);
    for (int x = 0; x < n; x++) {
        fprintf(out, "  x: %s\n", cell(domain, operation, x, -1).text);
        for (int y = 0; y < n; y++)
            fprintf(out, "    y: %-20s ->  %s\n", cell(domain, operation, -1, y).text,
                    cell(domain, operation, x, y).text);
    }
}

/* A filter keeps x just where its test can be true, and a truth is 1 there, so only the tests are
 * shown. */
void domain_show(const em_domain *domain, int bits, FILE *out) {
    show_atoms(domain, out);
    struct family family;
    for (int i = 0; catalog_family(i, bits, &family); i++) {
        const struct operation *operation = family.members;
        int widths[MOST_ATOMS + 1] = {0};
        if (operation->form != FORM_XY || operation->effect == EFFECT_FILTER ||
            operation->op == EM_TRUTH)
            continue;
        fputc('\n', out);
        if (measure_grid(domain, operation, widths))
            show_grid(domain, operation, widths, out);
        else
            show_list(domain, operation, out);
    }
}

/* The names of values hold no quote or backslash. */
void domain_draw(const em_domain *domain, FILE *out) {
    em_value all = domain->partition.all;
    fputs("digraph lattice {\n  rankdir=BT;\n  node [shape=plaintext];\n  edge [dir=none];\n", out);
    for (em_value value = 0; value <= all; value++) {
        fprintf(out, "  v%" PRIu64 " [label=\"%s\"];\n", value, value_name(domain, value).text);
        for (em_value absent = all & ~value; absent; absent &= absent - 1)
            fprintf(out, "  v%" PRIu64 " -> v%" PRIu64 ";\n", value, value | (absent & -absent));
    }
    fputs("}\n", out);
}

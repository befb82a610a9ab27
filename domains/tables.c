/* Tables: the image of each operation, atom by atom. */
#include "domains/domain.h"
#include "domains/image.h"

#include <string.h>

/* The entry of a filter or a test, given the orderings that can occur. */
static em_value decide(enum effect effect, em_comparison comparison, em_comparison orderings,
                       em_value subject) {
    if (effect == EFFECT_FILTER)
        return orderings & comparison ? subject : 0;
    return (orderings & comparison ? EM_TRUE : 0) | (orderings & ~comparison ? EM_FALSE : 0);
}

static void derive_values(const struct partition *partition, const struct operation *operation,
                          em_value *rows) {
    const struct progression k = progression_of(operation->k), c = progression_of(operation->c);
    const struct progression *atoms = partition->atoms;
    if (operation->form == FORM_KC) {
        rows[0] = image_atoms(partition, operation->op, &k, &c);
        return;
    }
    for (int x = 0; x < partition->count; x++)
        rows[x] = operation->form == FORM_XK ? image_atoms(partition, operation->op, &atoms[x], &k)
                  : operation->form == FORM_KX
                      ? image_atoms(partition, operation->op, &k, &atoms[x])
                      : image_atoms_of_one(partition, operation->op, &atoms[x]);
}

static void derive_conditions(const struct partition *partition, const struct operation *operation,
                              em_value *rows) {
    const struct progression k = progression_of(operation->k);
    if (operation->form == FORM_KC) {
        rows[0] = decide(operation->effect, operation->comparison, EM_EQ, partition->all);
        return;
    }
    for (int x = 0; x < partition->count; x++) {
        em_comparison orderings =
            operation->form == FORM_XX
                ? EM_EQ
                : image_orderings(operation->op, &partition->atoms[x], &k, operation->c);
        rows[x] = decide(operation->effect, operation->comparison, orderings, atom_value(x));
    }
}

void domain_derive(const em_domain *domain, const struct operation *operation, em_value *rows) {
    if (operation->effect == EFFECT_COMPUTE)
        derive_values(&domain->partition, operation, rows);
    else
        derive_conditions(&domain->partition, operation, rows);
}

struct binary_table domain_binary_table(const em_domain *domain,
                                        const struct operation *operation) {
    int which = operation->effect == EFFECT_COMPUTE ? operation->op : operation->comparison;
    return domain->tables[operation->effect][which - 1];
}

static size_t spelled_size(int atoms) {
    return atoms <= BYTE_ATOMS ? (size_t)1 << 2 * atoms : 0;
}

size_t tables_size(int atoms) {
    return (sizeof(em_value) * atoms * atoms + spelled_size(atoms)) * EFFECTS * TABLES_PER_EFFECT;
}

/* Lifts rows to all values: each entry is the join of two with fewer atoms. */
static void spell_out(const em_domain *domain, const em_value *rows, uint8_t *bytes) {
    int n = domain->partition.count;
    size_t values = (size_t)1 << n;
    memset(bytes, 0, values);
    for (size_t b = 1; b < values; b++) {
        uint8_t *line = bytes + (b << n);
        size_t rest = b & (b - 1);
        memcpy(line, bytes + (rest << n), values);
        if (rest)
            domain->kernels->join(line, bytes + ((b ^ rest) << n), values);
        else
            for (size_t a = 1; a < values; a++)
                line[a] = line[a & (a - 1)] | rows[first_atom(b) * n + first_atom(a)];
    }
}

/* Fills in the entry for atoms x and y in every table; `entries` is that of the first. */
static void derive_pair(const struct partition *partition, int x, int y, em_value *entries) {
    const struct progression *left = &partition->atoms[x], *right = &partition->atoms[y];
    em_comparison orderings = image_orderings(EM_SUB, left, right, 0);
    for (int effect = 0; effect < EFFECTS; effect++)
        for (int which = 1; which <= TABLES_PER_EFFECT; which++) {
            *entries = effect == EFFECT_COMPUTE ? image_atoms(partition, which, left, right)
                                                : decide(effect, which, orderings, atom_value(x));
            entries += partition->count * partition->count;
        }
}

void tables_derive(em_domain *domain, em_value *room) {
    int n = domain->partition.count;
    for (int y = 0; y < n; y++)
        for (int x = 0; x < n; x++)
            derive_pair(&domain->partition, x, y, room + y * n + x);
    const em_value *rows = room;
    uint8_t *bytes = (uint8_t *)(room + n * n * EFFECTS * TABLES_PER_EFFECT);
    for (int effect = 0; effect < EFFECTS; effect++)
        for (int i = 0; i < TABLES_PER_EFFECT; i++, rows += n * n, bytes += spelled_size(n)) {
            domain->tables[effect][i] = (struct binary_table){rows, spelled_size(n) ? bytes : NULL};
            if (spelled_size(n))
                spell_out(domain, rows, bytes);
        }
}

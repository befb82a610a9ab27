/* A program as every encoding gets it: the engine's flat code (core/graph.h), in which each
 * operation has become a table of atoms, with the answer that the engine found. */
#ifndef BENCH_ENCODINGS_CODE_H
#define BENCH_ENCODINGS_CODE_H

#include "core/graph.h"

/* at[y * atoms + x] is the result on atoms x and y. An operand that an operation lacks is always
 * atom 0, so there is a line for each y, or just one. */
struct rows {
    em_value *at;
    unsigned lines;
};

/* The caller frees `at`. */
struct rows rows_derive(const em_domain *domain, const struct operation *operation);

static inline unsigned padded_atoms(const em_domain *domain) {
    return em_domain_atom_count(domain) < 2 ? 2 : (unsigned)em_domain_atom_count(domain);
}

enum { NO_TABLE = UINT32_MAX };

/* Operands are places in an array that holds the variables, and from `unused` on, the rest. */
struct step {
    enum flow flow;
    uint32_t table, mirror; /* an edge with a b has a second table, that narrows b given a */
    uint32_t d, a, b;
};

struct code {
    struct step *steps;
    uint32_t length;
    uint32_t *starts;   /* by block: its first step */
    uint32_t *horizons; /* by block: the last block from which a run can come back to it */
    uint32_t blocks;
    uint32_t variables, unused, places;

    struct rows *tables; /* each once */
    uint32_t table_count;

    em_value *entry, *exit; /* by variable */
    em_value *results;      /* by step */
};

void code_make(struct code *code, em_analysis *analysis);
void code_free(struct code *code);

#endif

/* An encoding: one way to store abstract values, and to lift a table of atoms to them. */
#ifndef BENCH_ENCODINGS_ENCODING_H
#define BENCH_ENCODINGS_ENCODING_H

#include "bench/encodings/machine.h"

/* The domain that is being measured. A test has two outcomes, so `atoms` is at least 2. */
struct lattice {
    const em_domain *domain;
    unsigned atoms;
    em_value top;
};
extern struct lattice lattice;
void lattice_set(const em_domain *domain);
void lattice_eta(const int64_t integers[64], em_value masks[64]);

/* A table as the domain derived it, and as an encoding keeps it. */
struct calculation {
    em_operator op;
    struct rows rows;
    void *table;
};

/* What solving shows, as masks. */
struct answer {
    em_value *results; /* by instruction; 0 if no run gets there */
    em_value *exit;    /* by variable */
};

struct encoding {
    const char *name;
    unsigned most_atoms; /* 0 for any number */
    bool is_for_signs;

    /* An encoding can bring faster forms of these two loops. The count is a multiple of 64. */
    void (*eta)(const int64_t *integers, void *results, size_t count);
    void (*calculate)(const struct calculation *f, const void *a, const void *b, void *results,
                      size_t count);

    /* The rest is filled in by solver.h, which says what each does. */
    size_t (*size_of)(size_t count);
    em_value (*get_mask)(const void *values, size_t i);
    void (*set_mask)(void *values, size_t i, em_value mask);
    bool (*join)(void *into, const void *from, size_t count);
    bool (*below)(const void *a, const void *b, size_t count);
    void *(*table_make)(struct rows rows);
    uint64_t (*solve)(struct machine *machine, const struct answer *answer);

    struct encoding *next;
};

/* Each file registers its own before main. The list is in the order of the names. */
void encoding_register(struct encoding *encoding);
const struct encoding *encodings(void);
bool encoding_fits(const struct encoding *encoding, const em_domain *domain);

/* Zeroed memory for a table, to be given to `free`. It counts toward `table_bytes`. */
void *table_allocate(size_t size);
extern size_t table_bytes;

#endif

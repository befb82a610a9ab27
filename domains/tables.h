/* All that the solvers know of a domain: how many atoms it has, and a table for each operation.
 *
 * Here `given` is the rows of the user's table for an operation with OP_TABLE, and otherwise null.
 */
#ifndef DOMAINS_TABLES_H
#define DOMAINS_TABLES_H

#include "core/operation.h"

#include <stdatomic.h>

/* Up to this many atoms a value is a byte, and tables are spelled out for every value. */
enum { BYTE_ATOMS = 8, MOST_ATOMS = 64 };

/* An operation in FORM_XY, in a domain of n atoms. Any number of threads can use it.
 *
 * Above BYTE_ATOMS, a row is derived when it is first needed. Most never are: a small function
 * uses few values, and a join of many rows soon has all that it can get. */
struct table {
    const em_domain *domain;
    struct operation operation;
    const em_value *given;
    struct table *next;       /* in the domain's hash chain */
    const uint8_t *bytes;     /* bytes[b << n | a], for values a and b; null above BYTE_ATOMS */
    em_value bound;           /* above every entry */
    _Atomic em_value derived; /* the atoms y whose rows are there */
    em_value row_joins[MOST_ATOMS]; /* of all the entries of each of those */
    /* rows[y * n + x], for atoms x and y. Above BYTE_ATOMS there follows the join of the rows 0 to
     * 7, of 8 to 15 and so on, since most values are long stretches of atoms. */
    _Alignas(64) em_value rows[];
};

/* The domain's own table of a built-in operation. Null if there is no memory for it, which cannot
 * happen to one that em_table names without a width. */
struct table *domain_table(const em_domain *domain, const struct operation *operation);

/* Starts a table in `room`, of table_size bytes and with any alignment. */
size_t table_size(int atoms);
struct table *table_start(void *room, const em_domain *domain, const struct operation *operation,
                          const em_value *given);

em_value table_apply(struct table *table, em_value a, em_value b);

/* Up to BYTE_ATOMS: bytes[a] is the join of row[x] for the atoms x of each value a. */
void table_spell_row(const em_value *row, int atoms, uint8_t *bytes);

/* Derives all the rows. */
const em_value *table_rows(struct table *table);

/* Applies any operation to values without a table, by deriving the rows that it needs. */
em_value domain_derive_result(const em_domain *domain, const struct operation *operation,
                              const em_value *given, em_value a, em_value b);

/* Whether the domain can derive an operation: one from em_domain_from_finite has no integers. */
bool domain_admits(const em_domain *domain, const struct operation *operation);

/* An operation with the same table and a literal that is often smaller, so that many share it. */
struct operation domain_representative(const em_domain *domain, struct operation operation);

/* Derives an operation of fewer operands: rows[x] for each atom x, or rows[0] alone in FORM_KC. */
void domain_derive(const em_domain *domain, const struct operation *operation,
                   const em_value *given, em_value *rows);

#endif

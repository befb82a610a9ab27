/* All that the solvers know of a domain: how many atoms it has, and a table for each operation. */
#ifndef DOMAINS_TABLES_H
#define DOMAINS_TABLES_H

#include "core/operation.h"

/* Up to this many atoms a value is a byte, and tables are spelled out for every value. */
enum { BYTE_ATOMS = 8, MOST_ATOMS = 64 };

/* An operation of two operands in a domain of n atoms. */
struct binary_table {
    const em_value *rows; /* rows[y * n + x], for atoms x and y */
    const uint8_t *bytes; /* bytes[b << n | a], for values a and b; null above BYTE_ATOMS */
};

/* The table of an operation in FORM_XY, which the domain derived when it was made. */
struct binary_table domain_binary_table(const em_domain *domain, const struct operation *operation);

/* Derives any other operation: rows[x] for each atom x, or rows[0] alone in FORM_KC. */
void domain_derive(const em_domain *domain, const struct operation *operation, em_value *rows);

#endif

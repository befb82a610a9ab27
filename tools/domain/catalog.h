/* The tables that `check` and `smt` go through, and their names.
 *
 * Those of two variables are all here. Those with a literal have no end, so a family such as
 * `x + k` stands for its members with a few literals. */
#ifndef TOOLS_DOMAIN_CATALOG_H
#define TOOLS_DOMAIN_CATALOG_H

#include "core/operation.h"

enum {
    LEAST_LITERAL = -2,
    GREATEST_LITERAL = 3,
    MOST_MEMBERS = 10 * (GREATEST_LITERAL - LEAST_LITERAL + 1), /* for each of ten comparisons */
};

struct family {
    struct operation members[MOST_MEMBERS];
    int count;
};

/* Fills in family number `index`, from 0, of a width or of unbounded integers for 0;
 * false after the last. */
bool catalog_family(int index, int bits, struct family *family);

struct name {
    char text[64];
};

/* "x / 2", or for a filter "x where x < y". A `u` marks what is unsigned. */
struct name operation_name(const struct operation *operation);

/* "x / k", or "x ⋈ k" with the given symbol for ⋈. */
struct name family_name(const struct family *family, const char *any_comparison);

/* A value has at most 64 pieces, each of at most 60 characters. */
struct value_name {
    char text[4096];
};
struct value_name value_name(const em_domain *domain, em_value value);

/* An entry of an operation's table, which for a test is a boolean. */
struct value_name entry_name(const em_domain *domain, const struct operation *operation,
                             em_value entry);

#endif

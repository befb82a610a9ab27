/* A graph's operations as tables of one domain.
 *
 * Every operation is applied in one way, as table[a, b], where an operand that it lacks is 0. Up to
 * BYTE_ATOMS that is one load. Above, a table has an entry for each atom only, and its lifting to
 * values is computed and remembered: a program meets few different values. */
#ifndef FIXPOINT_TRANSFER_H
#define FIXPOINT_TRANSFER_H

#include "fixpoint/layout.h"
#include "fixpoint/values.h"

#define HASH_A UINT64_C(0x9E3779B97F4A7C15)
#define HASH_B UINT64_C(0xD6E8FEB86659FD93)

/* Added to the address of a wide table that gives a part of its `a`. Then table[a, b] is
 * a & table[⊤, b], and one memo serves every a. Negated, the flag is a mask: with it
 * a = 0110 has the key 1111 and the memo is met with 0110; without, the other way round. */
enum { NARROWS = 1 };

struct memo {
    const void *table;
    em_value a, b, result;
};

struct transfer {
    /* Two for each operation: its own, and if it is a filter, the one that narrows b given a. */
    const void **tables;
    unsigned atoms, width;
    em_value top, values; /* the greatest value, and how many there are */
    struct memo *memos;
    uint32_t memo_mask;
    const struct kernels *kernels;
    ARRAY(em_value) derived; /* holds the tables of fewer than two operands */
    ARRAY(void *) rooms;     /* and these, the others that are not the domain's */
};

bool transfer_make(em_context *context, const em_graph *graph, const em_domain *domain,
                   struct transfer *transfer);
void transfer_free(em_context *context, struct transfer *transfer);

/* Applies a wide table to values: rows of atoms, or with a b, a struct table. */
em_value transfer_lift(const struct transfer *transfer, const void *table, em_value a, em_value b);

INLINE const void *transfer_table(const struct transfer *transfer, uint32_t operation) {
    return transfer->tables[2 * (size_t)operation];
}

INLINE const void *transfer_mirror(const struct transfer *transfer, uint32_t operation) {
    return transfer->tables[2 * (size_t)operation + 1];
}

INLINE em_value transfer_apply(const struct transfer *transfer, const void *table, em_value a,
                               em_value b, unsigned width) {
    if (width == 1)
        return ((const uint8_t *)table)[a + b * transfer->values];
    em_value narrows = -((uintptr_t)table & NARROWS), key = a | narrows;
    uint64_t hash = key * HASH_A + (b + ((uintptr_t)table << 8)) * HASH_B;
    struct memo *memo = &transfer->memos[hash >> 48 & transfer->memo_mask];
    if (UNLIKELY(memo->table != table) || UNLIKELY(memo->a != key) || UNLIKELY(memo->b != b))
        *memo = (struct memo){table, key, b, transfer_lift(transfer, table, key, b)};
    return memo->result & (a | ~narrows);
}

/* Applies a wide table of one operand to one atom. */
INLINE em_value transfer_apply_to_atom(const void *table, int atom) {
    return ((const em_value *)table)[atom];
}

/* What a filter leaves of b; 0 if it has no b. */
INLINE em_value transfer_narrow_b(const struct transfer *transfer, uint32_t operation, em_value a,
                                  em_value b, unsigned width) {
    if (width > 1 && !b)
        return 0;
    return transfer_apply(transfer, transfer_mirror(transfer, operation), b,
                          width > 1 ? a : index_if(b, (uint32_t)a), width);
}

#endif

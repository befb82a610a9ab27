#include "fixpoint/transfer.h"

#include "domains/tables.h"

#include <string.h>

enum { MOST_MEMOS = 1 << 14 };

/* Most literals behave alike: under `sign`, x + 5 is x + 500. Such operations share one table,
 * which stays in the cache and has one set of memos. Some are known to beforehand, by their
 * representatives; others only once they are derived. */
struct pool {
    em_context *context;
    const em_graph *graph;
    const em_domain *domain;
    struct transfer *transfer;
    struct operation *representatives; /* by operation */
    uint32_t *offsets;                 /* by operation: where its table starts in `derived` */
    /* Open addressing: an operation by its representative, and an offset by its table; plus 1. */
    uint32_t *by_representative, *by_table, mask;
    uint32_t words; /* of each table */
};

static size_t power_of_two_above(size_t number) {
    size_t power = 1;
    while (power <= number)
        power *= 2;
    return power;
}

/* The first operation that has the same representative as this one. */
static uint32_t first_alike(const struct pool *pool, uint32_t number) {
    const struct operation *wanted = &pool->representatives[number];
    uint64_t hash = ((uint64_t)wanted->k * HASH_A + (uint64_t)wanted->c +
                     ((uint64_t)operation_shape(wanted) << 20)) *
                    HASH_B;
    for (uint32_t at = (uint32_t)(hash >> 32 ^ hash >> 48);; at++) {
        uint32_t *entry = &pool->by_representative[at & pool->mask];
        *entry = *entry ? *entry : number + 1;
        const struct operation *found = &pool->representatives[*entry - 1];
        if (found->k == wanted->k && found->c == wanted->c &&
            operation_shape(found) == operation_shape(wanted))
            return *entry - 1;
    }
}

static void derive(const struct pool *pool, const struct operation *operation, em_value *table) {
    em_value rows[BYTE_ATOMS];
    bool is_wide = pool->transfer->width > 1;
    memset(table, 0, pool->words * sizeof *table);
    domain_derive(pool->domain, operation, graph_given_rows(pool->graph, operation),
                  is_wide ? table : rows);
    if (!is_wide && operation->form == FORM_KC)
        *(uint8_t *)table = (uint8_t)rows[0];
    else if (!is_wide)
        table_spell_row(rows, (int)pool->transfer->atoms, (uint8_t *)table);
}

/* Keeps the table just past the end of `derived`, unless it has an equal. Returns its offset. */
static uint32_t keep_once(const struct pool *pool) {
    struct transfer *transfer = pool->transfer;
    const em_value *table = transfer->derived.at + transfer->derived.count;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < pool->words; i++)
        hash = (hash << 7 | hash >> 57) + table[i] * HASH_A;
    for (uint32_t at = (uint32_t)((hash ^ hash >> 32) * HASH_A >> 32);; at++) {
        uint32_t *entry = &pool->by_table[at & pool->mask];
        if (!*entry) {
            *entry = transfer->derived.count + 1;
            transfer->derived.count += pool->words;
            return *entry - 1;
        }
        if (memcmp(transfer->derived.at + *entry - 1, table, pool->words * sizeof *table) == 0)
            return *entry - 1;
    }
}

static const void *marked(const struct transfer *transfer, const struct operation *operation,
                          const void *table) {
    bool narrows =
        transfer->width > 1 && operation_filters(operation) && operation->form != FORM_KC;
    return (const char *)table + (narrows ? NARROWS : 0);
}

/* The domain shares its tables between analyses; a user's is this one's own. Null on failure. */
static const void *binary_table(const struct pool *pool, struct operation operation) {
    const em_value *given = graph_given_rows(pool->graph, &operation);
    struct transfer *transfer = pool->transfer;
    struct table *table = NULL;
    void *room;
    if (!given) {
        table = domain_table(pool->domain, &operation);
        if (!table)
            context_fail(pool->context, EM_NO_MEMORY, "out of memory");
    } else if (RESERVE(pool->context, transfer->rooms, 1) &&
               (room = memory_allocate(pool->context, table_size((int)transfer->atoms), 1))) {
        transfer->rooms.at[transfer->rooms.count++] = room;
        table = table_start(room, pool->domain, &operation, given);
    }
    if (!table)
        return NULL;
    return table->bytes ? table->bytes : marked(transfer, &operation, table);
}

/* `derived` moves as it grows, so offsets into it come first and pointers last. */
static bool derive_all(const struct pool *pool) {
    struct transfer *transfer = pool->transfer;
    for (uint32_t i = 0; i < pool->graph->operations.count; i++) {
        if (pool->graph->operations.at[i].form == FORM_XY)
            continue;
        pool->representatives[i] =
            domain_representative(pool->domain, pool->graph->operations.at[i]);
        uint32_t first = first_alike(pool, i);
        if (first < i) {
            pool->offsets[i] = pool->offsets[first];
            continue;
        }
        if (!RESERVE(pool->context, transfer->derived, pool->words))
            return false;
        derive(pool, &pool->representatives[i], transfer->derived.at + transfer->derived.count);
        pool->offsets[i] = keep_once(pool);
    }
    return true;
}

static bool find_tables(const struct pool *pool) {
    static const uint8_t BOTTOM = 0; /* the mirror of a filter without a b */
    struct transfer *transfer = pool->transfer;
    for (size_t i = 0; i < pool->graph->operations.count; i++) {
        const struct operation *operation = &pool->graph->operations.at[i];
        const void **tables = &transfer->tables[2 * i];
        bool is_binary = operation->form == FORM_XY;
        tables[0] = is_binary
                        ? binary_table(pool, *operation)
                        : marked(transfer, operation, transfer->derived.at + pool->offsets[i]);
        tables[1] = is_binary && operation->effect == EFFECT_FILTER
                        ? binary_table(pool, operation_mirror(*operation))
                        : &BOTTOM;
        if (!tables[0] || !tables[1])
            return false;
    }
    return true;
}

bool transfer_make(em_context *context, const em_graph *graph, const em_domain *domain,
                   struct transfer *transfer) {
    unsigned atoms = (unsigned)em_domain_atom_count(domain);
    *transfer = (struct transfer){.atoms = atoms,
                                  .width = width_for((int)atoms),
                                  .top = ~(em_value)0 >> (MOST_ATOMS - atoms),
                                  .kernels = context->kernels};
    transfer->values = transfer->top + 1;
    size_t count = graph->operations.count, index_size = power_of_two_above(2 * count);
    size_t memos =
        power_of_two_above(graph->code.count < MOST_MEMOS ? graph->code.count : MOST_MEMOS - 1);
    transfer->memo_mask = (uint32_t)memos - 1;
    struct pool pool = {context,
                        graph,
                        domain,
                        transfer,
                        .mask = (uint32_t)index_size - 1,
                        .words = transfer->width > 1 ? atoms : ((1U << atoms) + 7) / 8};
    bool made = ALLOCATE(context, transfer->tables, 2 * count) &&
                (transfer->width == 1 || ALLOCATE_ZEROED(context, transfer->memos, memos)) &&
                ALLOCATE(context, pool.representatives, count) &&
                ALLOCATE_ZEROED(context, pool.offsets, count + 2 * index_size);
    if (made) {
        pool.by_representative = pool.offsets + count;
        pool.by_table = pool.by_representative + index_size;
        made = derive_all(&pool) && find_tables(&pool);
    }
    RELEASE(context, pool.representatives);
    RELEASE(context, pool.offsets);
    return made;
}

void transfer_free(em_context *context, struct transfer *transfer) {
    RELEASE(context, transfer->tables);
    RELEASE(context, transfer->memos);
    RELEASE(context, transfer->derived.at);
    for (uint32_t i = 0; i < transfer->rooms.count; i++)
        RELEASE(context, transfer->rooms.at[i]);
    RELEASE(context, transfer->rooms.at);
}

em_value transfer_lift(const struct transfer *transfer, const void *table, em_value a, em_value b) {
    table = (const char *)table - ((uintptr_t)table & NARROWS);
    a &= transfer->top;
    if (b)
        return table_apply((struct table *)table, a, b);
    return a ? transfer->kernels->lift(table, a) : *(const em_value *)table;
}

#include "fixpoint/transfer.h"

#include "domains/tables.h"

#include <string.h>

enum { MOST_MEMOS = 1 << 14 };

/* Most literals behave alike: under `sign`, x + 5 is x + 500. Such operations share one table,
 * which is derived once, stays in the cache, and has one set of memos. */
struct pool {
    em_context *context;
    const em_graph *graph;
    const em_domain *domain;
    struct transfer *transfer;
    struct operation *representatives; /* by operation */
    uint32_t *owners;                  /* by operation: the first with the same representative */
    uint32_t *index, mask;             /* open addressing: an owner, plus 1 */
};

static size_t power_of_two_above(size_t number) {
    size_t power = 1;
    while (power <= number)
        power *= 2;
    return power;
}

static uint32_t find_owner(const struct pool *pool, uint32_t number) {
    const struct operation *wanted = &pool->representatives[number];
    uint64_t hash = ((uint64_t)wanted->k * HASH_A + (uint64_t)wanted->c +
                     ((uint64_t)operation_shape(wanted) << 20)) *
                    HASH_B;
    for (uint32_t at = (uint32_t)(hash >> 32 ^ hash >> 48);; at++) {
        uint32_t *entry = &pool->index[at & pool->mask];
        *entry = *entry ? *entry : number + 1;
        const struct operation *found = &pool->representatives[*entry - 1];
        if (found->k == wanted->k && found->c == wanted->c &&
            operation_shape(found) == operation_shape(wanted))
            return *entry - 1;
    }
}

/* The size of a table of fewer than two operands. */
static size_t words_of(const struct transfer *transfer, const struct operation *operation) {
    if (operation->form == FORM_KC)
        return 1;
    return transfer->width > 1 ? transfer->atoms : (transfer->values + 7) / 8;
}

static void derive(const struct pool *pool, const struct operation *operation, em_value *table) {
    em_value rows[BYTE_ATOMS];
    bool is_wide = pool->transfer->width > 1;
    domain_derive(pool->domain, operation, graph_given_rows(pool->graph, operation),
                  is_wide ? table : rows);
    if (!is_wide && operation->form == FORM_KC)
        *(uint8_t *)table = (uint8_t)rows[0];
    else if (!is_wide)
        table_spell_row(rows, (int)pool->transfer->atoms, (uint8_t *)table);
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

/* Returns the words that the owners' tables take, without those of two operands. */
static size_t find_owners(const struct pool *pool) {
    size_t words = 0;
    for (uint32_t i = 0; i < pool->graph->operations.count; i++) {
        const struct operation *operation = &pool->graph->operations.at[i];
        pool->representatives[i] = domain_representative(pool->domain, *operation);
        pool->owners[i] = find_owner(pool, i);
        if (pool->owners[i] == i && operation->form != FORM_XY)
            words += words_of(pool->transfer, operation);
    }
    return words;
}

static bool find_tables(const struct pool *pool, em_value *room) {
    static const uint8_t BOTTOM = 0; /* the mirror of a filter without a b */
    for (size_t i = 0; i < pool->graph->operations.count; i++) {
        const struct operation *operation = &pool->representatives[i];
        const void **tables = &pool->transfer->tables[2 * i];
        tables[1] = &BOTTOM;
        if (operation->form == FORM_XY) {
            tables[0] = binary_table(pool, *operation);
            if (tables[0] && operation->effect == EFFECT_FILTER)
                tables[1] = binary_table(pool, operation_mirror(*operation));
            if (!tables[0] || !tables[1])
                return false;
        } else if (pool->owners[i] != i) {
            tables[0] = transfer_table(pool->transfer, pool->owners[i]);
        } else {
            derive(pool, operation, room);
            tables[0] = marked(pool->transfer, operation, room);
            room += words_of(pool->transfer, operation);
        }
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
    struct pool pool = {context, graph, domain, transfer, .mask = (uint32_t)index_size - 1};
    bool made = ALLOCATE(context, transfer->tables, 2 * count) &&
                (transfer->width == 1 || ALLOCATE_ZEROED(context, transfer->memos, memos)) &&
                ALLOCATE(context, pool.representatives, count) &&
                ALLOCATE_ZEROED(context, pool.index, index_size + count);
    if (made) {
        pool.owners = pool.index + index_size;
        made = ALLOCATE(context, transfer->derived, find_owners(&pool)) &&
               find_tables(&pool, transfer->derived);
    }
    RELEASE(context, pool.representatives);
    RELEASE(context, pool.index);
    return made;
}

void transfer_free(em_context *context, struct transfer *transfer) {
    RELEASE(context, transfer->tables);
    RELEASE(context, transfer->memos);
    RELEASE(context, transfer->derived);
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

#include "fixpoint/transfer.h"

#include "domains/tables.h"

#include <string.h>

enum { MOST_MEMOS = 1 << 16 };

/* Most literals behave alike: under `sign`, x + 5 is x + 500. Equal tables are stored once, which
 * keeps them in the cache and lets them share memos. */
struct pool {
    em_context *context;
    const em_graph *graph;
    const em_domain *domain;
    struct transfer *transfer;
    uint32_t *index; /* open addressing: where a table starts in `derived`, plus 1 */
    uint32_t mask;
    uint32_t words; /* of each table */
};

static size_t power_of_two_above(size_t number) {
    size_t power = 1;
    while (power <= number)
        power *= 2;
    return power;
}

/* A value's entry is that of the value without its highest atom, joined with that atom's. */
static void spell_out(const em_value *rows, unsigned atoms, uint8_t *bytes) {
    bytes[0] = 0;
    for (unsigned atom = 0; atom < atoms; atom++)
        for (unsigned rest = 0; rest < 1U << atom; rest++)
            bytes[1U << atom | rest] = (uint8_t)(bytes[rest] | rows[atom]);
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
        spell_out(rows, pool->transfer->atoms, (uint8_t *)table);
}

/* Keeps the table just past the end of `derived`, unless it has an equal. Returns where it
 * starts. */
static uint32_t keep_once(struct pool *pool) {
    struct transfer *transfer = pool->transfer;
    const em_value *table = transfer->derived.at + transfer->derived.count;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < pool->words; i++)
        hash = (hash << 7 | hash >> 57) + table[i] * 0x9E3779B97F4A7C15;
    for (uint32_t at = (uint32_t)((hash ^ hash >> 32) * 0x9E3779B97F4A7C15 >> 32);; at++) {
        uint32_t *entry = &pool->index[at & pool->mask];
        if (!*entry) {
            *entry = transfer->derived.count + 1;
            transfer->derived.count += pool->words;
            return *entry - 1;
        }
        if (memcmp(transfer->derived.at + *entry - 1, table, pool->words * sizeof *table) == 0)
            return *entry - 1;
    }
}

static struct table *shared_table(const struct pool *pool, struct operation operation) {
    struct table *table = domain_table(pool->domain, &operation);
    if (!table)
        context_fail(pool->context, EM_NO_MEMORY, "out of memory");
    return table;
}

/* A preimage is quicker to read off its image than to derive anew. The image's rows are given as a
 * user's would be, with the operands the other way round. Null on failure. */
static const em_value *give_image(const struct pool *pool, struct operation *preimage) {
    struct operation operation = *preimage;
    operation.effect = EFFECT_COMPUTE;
    struct table *image = shared_table(pool, operation);
    preimage->c = 1;
    return image ? table_rows(image) : NULL;
}

/* The domain shares its tables between analyses. A user's table, and those that only narrow, are
 * this one's own. Null on failure. */
static const void *binary_table(const struct pool *pool, struct operation operation) {
    const em_value *given = graph_given_rows(pool->graph, &operation);
    struct transfer *transfer = pool->transfer;
    struct table *table = NULL;
    void *room;
    bool is_preimage = operation_only_narrows(&operation) && operation.effect != EFFECT_MEET;
    if (!given && is_preimage && !(given = give_image(pool, &operation)))
        return NULL;
    if (!given && !operation_only_narrows(&operation)) {
        table = shared_table(pool, operation);
    } else if (RESERVE(pool->context, transfer->rooms, 1) &&
               (room = memory_allocate(pool->context, table_size((int)transfer->atoms), 1))) {
        transfer->rooms.at[transfer->rooms.count++] = room;
        table = table_start(room, pool->domain, &operation, given);
    }
    return table && table->bytes ? (const void *)table->bytes : table;
}

/* A filter without a b gets a mirror too, so that edges need no branch: a meet leaves 0 of 0. */
static bool find_tables(const struct pool *pool, const uint32_t *offsets) {
    struct transfer *transfer = pool->transfer;
    const void *meet = binary_table(pool, (struct operation){.effect = EFFECT_MEET});
    for (size_t i = 0; meet && i < pool->graph->operations.count; i++) {
        struct operation operation = pool->graph->operations.at[i];
        const void **tables = &transfer->tables[2 * i];
        bool is_binary = operation.form == FORM_XY;
        tables[0] = !is_binary                        ? transfer->derived.at + offsets[i]
                    : operation.effect == EFFECT_MEET ? meet
                                                      : binary_table(pool, operation);
        tables[1] = is_binary && operation.effect == EFFECT_FILTER
                        ? binary_table(pool, operation_mirror(operation))
                        : meet;
        if (!tables[0] || !tables[1])
            return false;
    }
    return meet;
}

/* `derived` moves as it grows, so offsets into it come first and pointers last. */
static bool derive_all(struct pool *pool, uint32_t *offsets) {
    struct transfer *transfer = pool->transfer;
    for (uint32_t i = 0; i < pool->graph->operations.count; i++) {
        const struct operation *operation = &pool->graph->operations.at[i];
        if (operation->form == FORM_XY)
            continue;
        if (!RESERVE(pool->context, transfer->derived, pool->words))
            return false;
        derive(pool, operation, transfer->derived.at + transfer->derived.count);
        offsets[i] = keep_once(pool);
    }
    return find_tables(pool, offsets);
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
                ALLOCATE_ZEROED(context, pool.index, index_size + count) &&
                derive_all(&pool, pool.index + index_size);
    RELEASE(context, pool.index);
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
    if (b)
        return table_apply((struct table *)table, a, b);
    return a ? transfer->kernels->lift(table, a) : *(const em_value *)table;
}

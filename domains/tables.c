/* Keeping tables: each is derived once, when it is first used, whichever thread comes first.
 *
 * A thread derives under the domain's lock, and then publishes what it made with a release store.
 * So reading takes no lock. */
#include "domains/derive.h"
#include "domains/domain.h"

#include <string.h>

enum { OCTET = 8 };

static size_t spelled_size(int atoms) {
    return atoms <= BYTE_ATOMS ? (size_t)1 << 2 * atoms : 0;
}

size_t table_size(int atoms) {
    return _Alignof(struct table) + sizeof(struct table) +
           sizeof(em_value) * atoms * (atoms + atoms / OCTET) + spelled_size(atoms);
}

void table_spell_row(const em_value *row, int atoms, uint8_t *bytes) {
    bytes[0] = 0;
    for (int atom = 0; atom < atoms; atom++) {
        uint8_t entry = (uint8_t)row[atom];
        for (size_t rest = 0, lower = (size_t)1 << atom; rest < lower; rest++)
            bytes[lower + rest] = bytes[rest] | entry;
    }
}

/* Lifts rows to all values. The values with y as their highest atom come after all lower ones, and
 * are those joined with y: lines 100 to 111 are lines 000 to 011, each joined with line 100. */
static void spell_out(const em_domain *domain, const em_value *rows, uint8_t *bytes) {
    int n = domain->partition.count;
    size_t values = (size_t)1 << n;
    memset(bytes, 0, values);
    for (int y = 0; y < n; y++) {
        size_t lower = values << y;
        uint8_t *lines = bytes + lower;
        table_spell_row(rows + y * n, n, lines);
        for (size_t filled = values; filled < lower; filled *= 2)
            memcpy(lines + filled, lines, filled);
        domain->kernels->join(lines, bytes, lower);
    }
}

struct table *table_start(void *room, const em_domain *domain, const struct operation *operation,
                          const em_value *given) {
    const struct partition *partition = &domain->partition;
    int n = partition->count;
    struct table *table = (void *)((char *)room + -(uintptr_t)room % _Alignof(struct table));
    *table = (struct table){domain, *operation, given, .bound = derive_bound(partition, operation)};
    if (!spelled_size(n))
        return table;
    for (int y = 0; y < n; y++)
        derive_row(partition, operation, given, y, table->rows + y * n);
    atomic_init(&table->derived, partition->all);
    uint8_t *bytes = (uint8_t *)(table->rows + n * n);
    spell_out(domain, table->rows, bytes);
    table->bytes = bytes;
    return table;
}

/* Bit i says that byte i is all ones. Folding leaves that in each byte's lowest bit, and the
 * product gathers those in its top byte: FF 7F FF is folded to 01 00 01, and gathered to 101. */
static em_value whole_octets(em_value atoms, em_value *rest) {
    em_value whole = atoms & atoms >> 4;
    whole &= whole >> 2;
    whole &= whole >> 1 & 0x0101010101010101;
    *rest = atoms & ~(whole * 0xFF);
    return whole * 0x0102040810204080 >> 56;
}

static void join_octet(struct table *table, int octet) {
    size_t n = (size_t)table->domain->partition.count, size = n * sizeof *table->rows;
    em_value *joined = table->rows + (n + octet) * n;
    memset(joined, 0, size);
    for (int y = octet * OCTET; y < (octet + 1) * OCTET; y++)
        table->domain->kernels->join(joined, table->rows + y * n, size);
}

static em_value lift_derived(const struct table *table, em_value a, em_value b) {
    const struct kernels *kernels = table->domain->kernels;
    size_t n = (size_t)table->domain->partition.count;
    em_value rest, octets = whole_octets(b, &rest);
    return (octets ? kernels->lift_pairs(table->rows + n * n, n, a, octets) : 0) |
           (rest ? kernels->lift_pairs(table->rows, n, a, rest) : 0);
}

static const em_value *row_of(struct table *table, int y) {
    const struct partition *partition = &table->domain->partition;
    em_value *row = table->rows + y * partition->count;
    if (LIKELY(atomic_load_explicit(&table->derived, memory_order_acquire) & atom_value(y)))
        return row;
    pthread_mutex_lock(&table->domain->store->lock);
    em_value derived = atomic_load_explicit(&table->derived, memory_order_relaxed);
    if (!(derived & atom_value(y))) {
        derive_row(partition, &table->operation, table->given, y, row);
        table->row_joins[y] = table->domain->kernels->lift(row, partition->all);
        if (((derived | atom_value(y)) >> y / OCTET * OCTET & 0xFF) == 0xFF)
            join_octet(table, y / OCTET);
    }
    atomic_store_explicit(&table->derived, derived | atom_value(y), memory_order_release);
    pthread_mutex_unlock(&table->domain->store->lock);
    return row;
}

const em_value *table_rows(struct table *table) {
    for (int y = 0; y < table->domain->partition.count; y++)
        row_of(table, y);
    return table->rows;
}

/* Rows are taken singly while some are still to be derived, as the bound may be reached without
 * them. So are the first and the last, which are the likeliest to reach it. */
em_value table_apply(struct table *table, em_value a, em_value b) {
    const em_domain *domain = table->domain;
    const struct kernels *kernels = domain->kernels;
    if (table->bytes)
        return table->bytes[b << domain->partition.count | a];
    if (table->operation.effect == EFFECT_MEET)
        return a & b;
    bool is_filter = table->operation.effect == EFFECT_FILTER;
    bool joins_suffice = is_filter || a == domain->partition.all;
    em_value bound = is_filter ? table->bound & a : table->bound, result = 0;
    em_value missing = ~atomic_load_explicit(&table->derived, memory_order_acquire);
    for (int taken = 0; b && result != bound; taken++) {
        if (!(b & missing) && joins_suffice)
            return result | (kernels->lift(table->row_joins, b) & bound);
        if (!(b & missing) && taken >= 2)
            return result | lift_derived(table, a, b);
        int y = taken % 2 ? last_atom(b) : first_atom(b);
        result |= kernels->lift(row_of(table, y), a);
        b ^= atom_value(y);
    }
    return result;
}

struct operation domain_representative(const em_domain *domain, struct operation operation) {
    return derive_representative(&domain->partition, operation);
}

void domain_derive(const em_domain *domain, const struct operation *operation,
                   const em_value *given, em_value *rows) {
    derive_row(&domain->partition, operation, given, 0, rows);
}

em_value domain_derive_result(const em_domain *domain, const struct operation *operation,
                              const em_value *given, em_value a, em_value b) {
    em_value row[MOST_ATOMS], result = 0;
    for (b = operation->form == FORM_XY ? b : 1; b; b &= b - 1) {
        derive_row(&domain->partition, operation, given, first_atom(b), row);
        result |= operation->form == FORM_KC ? row[0] : domain->kernels->lift(row, a);
    }
    return result;
}

bool domain_admits(const em_domain *domain, const struct operation *operation) {
    if (domain_has_integers(domain) || operation->op == OP_TABLE)
        return true;
    if (operation->effect != EFFECT_COMPUTE)
        return operation->form == FORM_KC || operation->effect == EFFECT_MEET;
    return !operation->bits && (operation->op == EM_ANY || operation_is_copy(operation));
}

/* ---- The domain's store --------------------------------------------------------------------- */

static struct table *find(_Atomic(struct table *) *chain, uint32_t shape) {
    struct table *table = atomic_load_explicit(chain, memory_order_acquire);
    while (table && operation_shape(&table->operation) != shape)
        table = table->next;
    return table;
}

static bool has_reserved_room(const struct operation *operation) {
    return !operation->bits && operation->op <= EM_RANGE;
}

static void *take_room(const em_domain *domain, const struct operation *operation) {
    struct table_store *store = domain->store;
    size_t size = table_size(domain->partition.count);
    if (has_reserved_room(operation))
        return store->reserve + size * store->reserve_used++;
    void **block = domain->allocator.resize(domain->allocator.user, NULL, sizeof *block + size);
    if (!block)
        return NULL;
    *block = store->blocks;
    store->blocks = block;
    return block + 1;
}

/* A preimage is quicker to read off its image than to derive anew. The image's rows are given as a
 * user's would be, with the operands the other way round. Null on failure. */
static const em_value *give_image(const em_domain *domain, struct operation *preimage) {
    struct operation operation = *preimage;
    operation.effect = EFFECT_COMPUTE;
    struct table *image = domain_table(domain, &operation);
    preimage->c = 1;
    return image ? table_rows(image) : NULL;
}

struct table *domain_table(const em_domain *domain, const struct operation *operation) {
    uint32_t shape = operation_shape(operation);
    _Atomic(struct table *) *chain =
        &domain->store->chains[shape * 0x9E3779B1 >> (32 - CHAIN_BITS)];
    struct table *table = find(chain, shape);
    if (LIKELY(table))
        return table;
    struct operation own = *operation;
    const em_value *given = NULL;
    if (operation_only_narrows(&own) && own.effect != EFFECT_MEET &&
        !(given = give_image(domain, &own)))
        return NULL;
    pthread_mutex_lock(&domain->store->lock);
    table = find(chain, shape);
    void *room = table ? NULL : take_room(domain, operation);
    if (room) {
        table = table_start(room, domain, &own, given);
        table->next = atomic_load_explicit(chain, memory_order_relaxed);
        atomic_store_explicit(chain, table, memory_order_release);
    }
    pthread_mutex_unlock(&domain->store->lock);
    return table;
}

size_t store_size(int atoms) {
    return sizeof(struct table_store) + RESERVED_TABLES * table_size(atoms);
}

void store_start(struct table_store *store) {
    *store = (struct table_store){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void store_free(const struct allocator *allocator, struct table_store *store) {
    while (store->blocks) {
        void **block = store->blocks;
        store->blocks = *block;
        memory_free(allocator, block);
    }
    pthread_mutex_destroy(&store->lock);
}

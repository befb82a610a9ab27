/* As `word`, but each table remembers its last results: a program meets few different values. */
#include "bench/encodings/tables.h"
#include "bench/encodings/words.h"

struct memo {
    value a, b, result; /* all zeros is true of any table */
};

struct table {
    const em_value *rows; /* after the memos */
    unsigned shift;       /* from a hash to a memo */
    struct memo memos[];
};

static void *table_make(struct rows rows) {
    unsigned bits = rows.lines > 1 ? 10 : 6;
    struct table *table =
        table_allocate(sizeof *table + (sizeof *table->memos << bits) + rows_size(rows));
    table->rows = memcpy(table->memos + (1U << bits), rows.at, rows_size(rows));
    table->shift = 64 - bits;
    return table;
}

static inline value apply(void *memory, value a, value b) {
    struct table *table = memory;
    uint64_t hash = a * 0x9E3779B97F4A7C15 + b * 0xD6E8FEB86659FD93;
    struct memo *memo = &table->memos[hash >> table->shift];
    if (memo->a != a || memo->b != b)
        *memo = (struct memo){a, b, rows_lift(table->rows, a, b)};
    return memo->result;
}

#include "bench/encodings/solver.h"
ENCODING(.name = "memo")

/* A mask in each word, and a lookup for each pair of atoms. */
#include "bench/encodings/tables.h"
#include "bench/encodings/words.h"

static void *table_make(struct rows rows) {
    return rows_copy(rows);
}

static value apply(void *table, value a, value b) {
    return rows_lift(table, a, b);
}

#include "bench/encodings/solver.h"
ENCODING(.name = "word")

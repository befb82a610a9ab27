#include "bench/encodings/code.h"

#include "bench/harness/bench.h"
#include "bench/harness/process.h"
#include "domains/domain.h"
#include "domains/tables.h"
#include "fixpoint/analysis.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct rows rows_derive(const em_domain *domain, const struct operation *operation) {
    size_t atoms = (size_t)em_domain_atom_count(domain), padded = padded_atoms(domain);
    struct rows rows = {.lines = operation_arity(operation) == 2 ? (unsigned)padded : 1};
    rows.at = zeroed_or_stop(rows.lines * padded, sizeof *rows.at);
    if (operation_arity(operation) < 2)
        domain_derive(domain, operation, NULL, rows.at);
    for (size_t y = 0; operation_arity(operation) == 2 && y < atoms; y++)
        for (size_t x = 0; x < atoms; x++)
            rows.at[y * padded + x] =
                domain_apply(domain, operation, (em_value)1 << x, (em_value)1 << y);
    return rows;
}

/* A filter keeps y beside x exactly where it keeps x beside y. */
static struct rows mirror_of(struct rows filter) {
    size_t n = filter.lines;
    struct rows mirror = {zeroed_or_stop(n * n, sizeof *mirror.at), filter.lines};
    for (size_t y = 0; y < n; y++)
        for (size_t x = 0; x < n; x++)
            mirror.at[x * n + y] = (em_value)(filter.at[y * n + x] != 0) << y;
    return mirror;
}

/* Under `sign`, x + 5 is x + 500. As in the engine, equal tables are stored once. */
struct pool {
    struct code *code;
    size_t atoms;
    void *tree; /* of struct known_rows */
};

struct known_rows {
    const em_value *at;
    size_t size;
    uint32_t number;
};

static int compare_entries(const void *left, const void *right) {
    const struct known_rows *a = left, *b = right;
    return a->size == b->size ? memcmp(a->at, b->at, a->size) : a->size < b->size ? -1 : 1;
}

/* Takes the rows over, and returns their number. */
static uint32_t keep_once(struct pool *pool, struct rows rows) {
    struct code *code = pool->code;
    struct known_rows *entry = zeroed_or_stop(1, sizeof *entry);
    *entry =
        (struct known_rows){rows.at, rows.lines * pool->atoms * sizeof *rows.at, code->table_count};
    struct known_rows **found = tsearch(entry, &pool->tree, compare_entries);
    if (!found)
        stop("out of memory");
    if (*found == entry) {
        code->tables[code->table_count++] = rows;
    } else {
        free(rows.at);
        free(entry);
    }
    return (*found)->number;
}

static uint32_t place_of(const struct code *code, int32_t slot) {
    return slot >= 0 ? (uint32_t)slot : code->unused + (uint32_t)(SLOT_UNUSED - slot);
}

static void translate_steps(struct code *code, const em_analysis *analysis) {
    const em_graph *graph = analysis->graph;
    struct pool pool = {code, .atoms = padded_atoms(analysis->domain)};
    /* By operation. A number is stored plus 1, so that 0 is one that has not been derived. */
    struct {
        uint32_t table, mirror;
    } *known = zeroed_or_stop(graph->operations.count, sizeof *known);
    code->tables = zeroed_or_stop(2 * (size_t)graph->operations.count, sizeof *code->tables);
    for (uint32_t i = 0; i < code->length; i++) {
        const struct instruction *from = &analysis->problem.layout.code[i];
        struct step *step = &code->steps[i];
        *step = (struct step){instruction_flow(from), NO_TABLE, NO_TABLE, .d = (uint32_t)from->d};
        if (step->flow != FLOW_STEP && step->flow != FLOW_EDGE)
            continue;
        uint32_t k = instruction_operation(from);
        if (!known[k].table)
            known[k].table =
                keep_once(&pool, rows_derive(analysis->domain, &graph->operations.at[k])) + 1;
        step->table = known[k].table - 1;
        if (step->flow == FLOW_STEP) {
            step->d = place_of(code, from->d);
        } else if (code->tables[step->table].lines > 1) {
            if (!known[k].mirror)
                known[k].mirror = keep_once(&pool, mirror_of(code->tables[step->table])) + 1;
            step->mirror = known[k].mirror - 1;
        }
        step->a = place_of(code, from->a);
        step->b = place_of(code, from->b);
        code->results[i] = problem_result(&analysis->problem, i);
    }
    tdestroy(pool.tree, free);
    free(known);
}

static void translate_blocks(struct code *code, const struct layout *layout) {
    uint32_t horizon = 0;
    for (uint32_t block = 0; block < code->blocks; block++) {
        uint32_t latch = layout->blocks[block].latch;
        horizon = horizon > block ? horizon : block;
        horizon = horizon > latch ? horizon : latch;
        code->horizons[block] = horizon;
        code->starts[block] = layout->blocks[block].first;
    }
}

void code_make(struct code *code, em_analysis *analysis) {
    const struct layout *layout = &analysis->problem.layout;
    /* A whole number of words in any encoding, so that a state can be copied by itself. */
    uint32_t unused = (layout->variables + 63) / 64 * 64;
    *code = (struct code){
        .steps = zeroed_or_stop(layout->length, sizeof *code->steps),
        .length = layout->length,
        .starts = zeroed_or_stop(layout->block_count, sizeof *code->starts),
        .horizons = zeroed_or_stop(layout->block_count, sizeof *code->horizons),
        .blocks = layout->block_count,
        .variables = layout->variables,
        .unused = unused,
        .places = unused + layout->scratch_slots,
        .entry = zeroed_or_stop(layout->variables, sizeof *code->entry),
        .exit = zeroed_or_stop(layout->variables, sizeof *code->exit),
        .results = zeroed_or_stop(layout->length, sizeof *code->results),
    };
    translate_blocks(code, layout);
    translate_steps(code, analysis);
    require(!em_analysis_state(analysis, EM_EXIT, code->exit, (int32_t)code->variables), "exit");
    require(analysis_seek(analysis, 0), "entry");
    analysis_slots(analysis, 0, (int32_t)code->variables, code->entry);
}

void code_free(struct code *code) {
    for (uint32_t i = 0; i < code->table_count; i++)
        free(code->tables[i].at);
    free(code->tables);
    free(code->steps);
    free(code->starts);
    free(code->horizons);
    free(code->entry);
    free(code->exit);
    free(code->results);
}

/* A dense solver, compiled once for each encoding so that nothing is called through a pointer.
 * The file that includes it first defines a type `value`, and these:
 *
 *   value from_mask(em_value mask)              em_value to_mask(value v)
 *   bool is_bottom(value v)
 *
 *   size_t size_of(size_t count)                the bytes of an array, in which all zeros are ⊥
 *   value get(const void *values, size_t i)     void set(void *values, size_t i, value v)
 *   bool join(void *into, const void *from, size_t count)       whether that changed `into`
 *   bool below(const void *a, const void *b, size_t count)
 *
 *   void *table_make(struct rows rows)          one block from table_allocate
 *   value apply(void *table, value a, value b)  the join of the rows of their atoms
 *
 * It then names itself with ENCODING(.name = "…", and any other of the first fields). */
#ifndef BENCH_ENCODINGS_SOLVER_H
#define BENCH_ENCODINGS_SOLVER_H

#include "bench/encodings/encoding.h"

static em_value get_mask(const void *values, size_t i) {
    return to_mask(get(values, i));
}

static void set_mask(void *values, size_t i, em_value mask) {
    set(values, i, from_mask(mask));
}

/* ---- Arrays ---- */

static void eta_each(const int64_t *integers, void *results, size_t count) {
    for (size_t first = 0; first < count; first += 64) {
        em_value masks[64];
        lattice_eta(integers + first, masks);
        for (size_t i = 0; i < 64; i++)
            set_mask(results, first + i, masks[i]);
    }
}

static void calculate_each(const struct calculation *f, const void *a, const void *b, void *results,
                           size_t count) {
    void *table = f->table;
    for (size_t i = 0; i < count; i++)
        set(results, i, apply(table, get(a, i), get(b, i)));
}

/* ---- Fixpoints ---- */

static void send(struct machine *machine, uint32_t block) {
    if (!machine->states[block])
        machine_reach(machine, block, machine->env);
    else if (join(machine->states[block], machine->env, machine->code->variables))
        machine_wake(machine, block);
}

/* Sends the state with the operands narrowed, and then restores them. */
static void take_edge(struct machine *machine, const struct step *edge, value narrowed) {
    void *env = machine->env;
    value a = get(env, edge->a), b = get(env, edge->b);
    if (edge->mirror != NO_TABLE)
        set(env, edge->b, apply(machine->tables[edge->mirror], b, a));
    set(env, edge->a, narrowed);
    send(machine, edge->d);
    set(env, edge->a, a);
    set(env, edge->b, b);
}

/* Runs a block on `env`, and returns the number of tables applied. */
static uint64_t visit(struct machine *machine, uint32_t block, em_value *results) {
    const struct step *steps = machine->code->steps, *first = steps + machine->code->starts[block],
                      *step = first;
    void *env = machine->env, **tables = machine->tables;
    for (; step->table != NO_TABLE; step++) {
        value result = apply(tables[step->table], get(env, step->a), get(env, step->b));
        if (results)
            results[step - steps] |= to_mask(result);
        if (step->flow == FLOW_EDGE) {
            if (!is_bottom(result))
                take_edge(machine, step, result);
        } else if (is_bottom(result)) {
            return (uint64_t)(step - first) + 1;
        } else {
            set(env, step->d, result);
        }
    }
    if (step->flow == FLOW_JUMP)
        send(machine, step->d);
    return (uint64_t)(step - first);
}

/* Returns the number of steps. `answer` starts as zeros, or is null in a timed run. */
static uint64_t solve(struct machine *machine, const struct answer *answer) {
    const struct code *code = machine->code;
    uint64_t steps = 0;
    set_mask(machine->env, code->unused, 1);
    machine_reach(machine, 0, machine->entry);
    for (uint32_t block; machine_take(machine, &block);) {
        steps += visit(machine, block, answer ? answer->results : NULL);
        if (answer && block == code->blocks - 1)
            for (uint32_t variable = 0; variable < code->variables; variable++)
                answer->exit[variable] = get_mask(machine->env, variable);
    }
    return steps;
}

static void complete(struct encoding *encoding) {
    encoding->eta = encoding->eta ? encoding->eta : eta_each;
    encoding->calculate = encoding->calculate ? encoding->calculate : calculate_each;
    encoding->size_of = size_of;
    encoding->get_mask = get_mask;
    encoding->set_mask = set_mask;
    encoding->join = join;
    encoding->below = below;
    encoding->table_make = table_make;
    encoding->solve = solve;
}

#define ENCODING(...)                                                                              \
    __attribute__((constructor)) static void announce(void) {                                      \
        static struct encoding encoding = {__VA_ARGS__};                                           \
        complete(&encoding);                                                                       \
        encoding_register(&encoding);                                                              \
    }

#endif

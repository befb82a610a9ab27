/* The part of the solver that is the same for every encoding: where states lie, and which block
 * comes next. */
#ifndef BENCH_ENCODINGS_MACHINE_H
#define BENCH_ENCODINGS_MACHINE_H

#include "bench/encodings/code.h"

struct machine {
    const struct code *code;
    void **tables; /* in the encoding's form, as are `entry`, `env` and the states */
    void *entry, *env;
    size_t state_size;

    void **states; /* by block; null before it is reached, and once no run can come back to it */
    bool *is_waiting;
    uint32_t lowest_waiting, lowest_kept;
    void **spares;
    size_t spare_count;
};

/* The most states that solving can hold at once. */
size_t machine_most_states(const struct code *code);

/* Makes room for all but the tables themselves. */
void machine_make(struct machine *machine, const struct code *code, size_t state_size,
                  size_t env_size);
void machine_free(struct machine *machine);

/* Gives a block that has no state a copy of one, and lets it wait. */
void machine_reach(struct machine *machine, uint32_t block, const void *state);

static inline void machine_wake(struct machine *machine, uint32_t block) {
    machine->is_waiting[block] = true;
    if (block < machine->lowest_waiting)
        machine->lowest_waiting = block;
}

/* Takes the lowest waiting block, with its state in `env`. After false, solving can start anew. */
bool machine_take(struct machine *machine, uint32_t *block);

#endif

#include "bench/encodings/machine.h"

#include "bench/harness/process.h"

#include <stdlib.h>
#include <string.h>

/* A state lives from the first block that leads to it, until its horizon is passed. */
size_t machine_most_states(const struct code *code) {
    bool *is_held = zeroed_or_stop(code->blocks, sizeof *is_held);
    size_t held = is_held[0] = true, most = held;
    for (uint32_t block = 0, kept = 0; block < code->blocks; block++) {
        for (; code->horizons[kept] < block; kept++)
            held -= is_held[kept];
        uint32_t end = block + 1 < code->blocks ? code->starts[block + 1] : code->length;
        for (const struct step *step = code->steps + code->starts[block]; step < code->steps + end;
             step++)
            if ((step->flow == FLOW_EDGE || step->flow == FLOW_JUMP) && !is_held[step->d])
                held += is_held[step->d] = true;
        most = held > most ? held : most;
    }
    free(is_held);
    return most;
}

void machine_make(struct machine *machine, const struct code *code, size_t state_size,
                  size_t env_size) {
    *machine = (struct machine){
        .code = code,
        .tables = zeroed_or_stop(code->table_count, sizeof *machine->tables),
        .entry = zeroed_or_stop(1, state_size),
        .env = zeroed_or_stop(1, env_size),
        .state_size = state_size,
        .states = zeroed_or_stop(code->blocks, sizeof *machine->states),
        .is_waiting = zeroed_or_stop(code->blocks, sizeof *machine->is_waiting),
        .spares = zeroed_or_stop(code->blocks, sizeof *machine->spares),
    };
}

void machine_free(struct machine *machine) {
    while (machine->spare_count)
        free(machine->spares[--machine->spare_count]);
    free(machine->tables);
    free(machine->entry);
    free(machine->env);
    free(machine->states);
    free(machine->is_waiting);
    free(machine->spares);
}

void machine_reach(struct machine *machine, uint32_t block, const void *state) {
    void *room = machine->spare_count ? machine->spares[--machine->spare_count]
                                      : zeroed_or_stop(1, machine->state_size);
    machine->states[block] = memcpy(room, state, machine->state_size);
    machine_wake(machine, block);
}

static void recycle_before(struct machine *machine, uint32_t block) {
    const struct code *code = machine->code;
    uint32_t kept = machine->lowest_kept;
    for (; kept < code->blocks && code->horizons[kept] < block; kept++)
        if (machine->states[kept]) {
            machine->spares[machine->spare_count++] = machine->states[kept];
            machine->states[kept] = NULL;
        }
    machine->lowest_kept = kept == code->blocks ? 0 : kept;
}

bool machine_take(struct machine *machine, uint32_t *block) {
    uint32_t next = machine->lowest_waiting, blocks = machine->code->blocks;
    while (next < blocks && !machine->is_waiting[next])
        next++;
    recycle_before(machine, next);
    *block = machine->lowest_waiting = next;
    if (next == blocks)
        return false;
    machine->is_waiting[next] = false;
    memcpy(machine->env, machine->states[next], machine->state_size);
    return true;
}

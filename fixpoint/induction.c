#include "fixpoint/induction.h"

enum { MOST_LEGS = 32, MOST_COUNTERS = 8, LONGEST_ROUND = 512 };

/* The part of a block that a path goes through: from its top to an edge or its jump. */
struct leg {
    const struct instruction *first, *exit;
    const char *state; /* at the top */
};

/* A path from a loop's head round to it again, from its last leg back. */
struct round {
    const struct problem *problem;
    struct leg legs[MOST_LEGS];
    uint32_t count;
};

/* Follows the senders back from the latch. False if they lead out of the loop, or too far. */
static bool trace(struct round *round, const struct states *states, const uint32_t *senders,
                  uint32_t head) {
    const struct layout *layout = &round->problem->layout;
    uint32_t target = head, block = layout->blocks[head].latch, length = 0;
    for (round->count = 0; round->count < MOST_LEGS && states->of_block[block];) {
        uint32_t first = layout->blocks[block].first, exit = layout_block_end(layout, block) - 1;
        if ((length += exit - first) > LONGEST_ROUND)
            return false;
        while (!(instruction_has_target(&layout->code[exit]) &
                 ((uint32_t)layout->code[exit].d == target)) ||
               !problem_takes(round->problem, exit))
            exit--;
        round->legs[round->count++] =
            (struct leg){layout->code + first, layout->code + exit, states->of_block[block]};
        if (block == head || senders[block] < head || senders[block] >= block)
            return block == head;
        target = block;
        block = senders[block];
    }
    return false;
}

INLINE bool writes(const struct instruction *instruction, int32_t slot) {
    return (instruction_flow(instruction) == FLOW_STEP) & (instruction->d == slot);
}

/* What a slot is known to hold before an instruction of a leg. */
static em_value value_before(const struct problem *problem, const struct leg *leg,
                             const struct instruction *at, int32_t slot) {
    if (slot == SLOT_UNUSED)
        return 0;
    while (at-- > leg->first)
        if (writes(at, slot))
            return problem_result(problem, (uint32_t)(at - problem->layout.code));
    return value_get(leg->state, slot, problem->transfer.width);
}

/* The atoms that a filter lets through, with that slot as its other operand. */
static em_value passing(const struct problem *problem, const struct leg *leg,
                        const struct instruction *at, const void *table, int32_t other) {
    const struct transfer *transfer = &problem->transfer;
    em_value b = value_before(problem, leg, at, other);
    if (!b && other != SLOT_UNUSED)
        return 0;
    return transfer_apply(transfer, table, transfer->top, b, transfer->width);
}

/* Finds what the tests before a counter's step let through, and those after it. False if the round
 * writes the counter in any other way. */
static bool find_bounds(const struct round *round, const struct instruction *step, em_value *before,
                        em_value *after) {
    const struct problem *problem = round->problem;
    const struct transfer *transfer = &problem->transfer;
    int32_t counter = step->d;
    em_value *bound = after;
    *before = *after = transfer->top;
    for (const struct leg *leg = round->legs; leg < round->legs + round->count; leg++) {
        const struct instruction *at = leg->exit;
        uint32_t operation = instruction_operation(at);
        if (at->a == counter)
            *bound &= passing(problem, leg, at, transfer_table(transfer, operation), at->b);
        if (at->b == counter)
            *bound &= passing(problem, leg, at, transfer_mirror(transfer, operation), at->a);
        while (at-- > leg->first) {
            if (LIKELY(!writes(at, counter)))
                continue;
            if (at == step)
                bound = before;
            else if (at->a == counter && layout_narrows(&problem->layout, at->code))
                *bound &= passing(problem, leg, at, transfer_table(transfer, at->code), at->b);
            else
                return false;
        }
    }
    return true;
}

/* Tables distribute over joins, so each atom needs to take the step only once. `next & -next`
 * is the lowest that has not: of 0110, 0010. */
static void advance(const struct round *round, const struct instruction *step, void *head_state) {
    const struct transfer *transfer = &round->problem->transfer;
    const void *table = transfer_table(transfer, step->code);
    em_value before, after, value = value_get(head_state, step->d, transfer->width);
    if (value == transfer->top || !find_bounds(round, step, &before, &after))
        return;
    for (em_value left = before, next; (next = value & left); left ^= next & -next)
        value |= transfer_apply_to_atom(table, __builtin_ctzll(next)) & after;
    value_set(head_state, step->d, transfer->width, value);
}

void induction_advance(const struct problem *problem, const struct states *states,
                       const uint32_t *senders, uint32_t head) {
    struct round round;
    round.problem = problem;
    if (!trace(&round, states, senders, head))
        return;
    const struct instruction *steps[MOST_COUNTERS + 1];
    uint32_t count = 0;
    for (const struct leg *leg = round.legs; leg < round.legs + round.count; leg++)
        for (const struct instruction *at = leg->first; at < leg->exit; at++) {
            steps[count] = at;
            bool is_in_place = writes(at, at->a),
                 narrows = layout_narrows(&problem->layout, instruction_operation(at));
            count += is_in_place & (at->a >= 0) & (at->b == SLOT_UNUSED) & !narrows &
                     (count < MOST_COUNTERS);
        }
    for (uint32_t i = 0; i < count; i++)
        advance(&round, steps[i], states->of_block[head]);
}

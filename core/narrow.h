/* Carrying a guard back to the values that its operands were computed from.
 *
 * As long as none of t, w and r is assigned again, `t := w * r` is an equation. After a guard has
 * narrowed t, four ordinary steps make the others agree with it, whatever the guard was:
 *
 *     s := the w for which w * r can be in t;    w := w ⊓ s
 *     s := the r for which w * r can be in t;    r := r ⊓ s
 *
 * A copy takes one meet, and works both ways. The caller shows the code before the guard, from the
 * last instruction back, and puts the steps that come of it on each way out of the guard. */
#ifndef CORE_NARROW_H
#define CORE_NARROW_H

#include "core/lower.h"

/* How many assignments back a copy is noticed, and any other equation. */
enum { NARROW_NEAR = 16, NARROW_FAR = 256 };
enum { MOST_EQUATIONS = 24, MOST_NARROWING_STEPS = 4 * MOST_EQUATIONS };

/* What a variable is to the assignments of a graph that can be equations. */
struct variable_use {
    bool is_defined, is_copied;
};

struct narrowing {
    const em_graph *graph;
    const struct variable_use *uses; /* by variable; null if anything is possible */
    bool wants_copies;               /* of a narrowed slot */
    struct goal {
        int32_t slot;
        int operations_crossed;
    } goals[2 * MOST_EQUATIONS + 2]; /* narrowed slots whose assignments have yet to be met */
    struct equation {
        struct instruction definition;
        bool goes_back; /* if not, it is a copy whose source may be narrowed */
    } equations[MOST_EQUATIONS];
    int32_t operands[2], assigned[NARROW_FAR];
    uint32_t goal_count, equation_count, assigned_count;
};

void narrowing_note_uses(const em_graph *graph, const struct instruction *instruction,
                         struct variable_use *uses);

/* Starts on a guard with the operands a and b, and says whether it wants to be shown any code. */
bool narrowing_start(struct narrowing *narrowing, const em_graph *graph, int32_t a, int32_t b,
                     const struct variable_use *uses);

/* Shows it any instruction, and says whether it wants more. `dominates` promises that every path to
 * the guard passes this one, and that all that can lie between them has been shown. */
bool narrowing_show(struct narrowing *narrowing, const struct instruction *instruction,
                    bool dominates);

/* Writes the steps, and adds their operations to the graph. False on failure. */
bool narrowing_steps(const struct narrowing *narrowing, em_graph *graph,
                     struct instruction steps[MOST_NARROWING_STEPS], uint32_t *count);

/* ---- For the reader, which looks back over straight code only ---- */

struct guard_sequel {
    /* These compute the guard's temporaries again, for a block that does not have them. */
    struct instruction sides[2];
    struct instruction steps[MOST_NARROWING_STEPS];
    uint32_t side_count, step_count;
};

/* A quick look for an instruction that sets an operand of the guard, or copies one. */
INLINE bool narrowing_may_apply(const em_graph *graph, uint32_t since, uint32_t guard) {
    const struct instruction *code = graph->code.at;
    int32_t a = code[guard].a, b = code[guard].b == SLOT_UNUSED ? a : code[guard].b;
    if (guard - since > NARROW_FAR)
        since = guard - NARROW_FAR;
    for (const struct instruction *at = code + guard; at-- > code + since;) {
        bool sets = at->d == a || at->d == b;
        if (UNLIKELY(sets || at->a == a || at->a == b) && at->a >= 0 && at->a != at->d &&
            (sets || operation_is_copy(&graph->operations.at[instruction_operation(at)])))
            return true;
    }
    return false;
}

/* Plans for the guard that starts at an instruction. Every path to it must run through the code
 * from `since` on, in order, but for blocks that assign no variable. Often there are no steps. */
bool narrowing_plan(em_graph *graph, uint32_t since, uint32_t guard, struct guard_sequel *sequel);

#endif

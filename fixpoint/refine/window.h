/* The code just before a check, as a small graph of its own.
 *
 * Every run that fails the check enters the window at a border, and stays in it until it arrives
 * at a failure. Actions are in the order of the layout, so only a loop has a link that goes back.
 */
#ifndef FIXPOINT_REFINE_WINDOW_H
#define FIXPOINT_REFINE_WINDOW_H

#include "core/lower.h"
#include "fixpoint/refine/refine.h"
#include "fixpoint/refine/semantics.h"

#define NOWHERE UINT32_MAX

enum action_kind {
    ACTION_FORK,   /* does nothing, and goes on by either link */
    ACTION_BORDER, /* runs come in here */
    ACTION_ASSIGN, /* d := x op y */
    ACTION_GUARD,  /* x ⋈ y */
    ACTION_FAIL,
};

struct action {
    enum action_kind kind;
    uint32_t instruction;
    uint32_t next[2]; /* or NOWHERE */
    uint32_t fork;    /* of a guard that tells the sides of a fork apart; otherwise NOWHERE */

    /* Only the operator, the comparison and the width count. Slots are the window's variables. */
    struct operation operation;
    struct operand x, y;
    em_value value; /* what the first analysis found for d */
    int32_t d;
    bool can_wrap; /* at first no result is taken to wrap, and the proof must show that too */

    /* From window_slice. */
    bool is_relevant;
    uint64_t *live; /* the set of variables that matter before it */

    em_value *starts; /* of a border, or null: by variable, what the first analysis found */
};

struct window {
    const em_analysis *analysis;
    ARRAY(struct action) actions;
    ARRAY(int32_t) slots; /* by variable */
    bool is_whole;        /* a larger limit would give the same */
};

/* Room that a thread keeps for all its windows. Its numbers can be any at all, since each is only
 * believed if the entry that it points to points back. */
struct places {
    uint32_t *of_instruction, *of_slot;
};

bool places_make(em_context *context, const struct layout *layout, struct places *places);
void places_free(em_context *context, struct places *places);

/* What a window holds: about `limit` instructions before some probes, with each loop whole or not
 * at all. One of its borders is the instruction `start`, if it reaches that far. */
struct frame {
    const uint32_t *probes;
    uint32_t probe_count, limit, start;
};

void window_make(struct work *work, const struct refinement *refinement, struct places *places,
                 struct frame frame, struct window *window);

enum slice {
    SLICE_STRICT,    /* drops the tests of a fork that chooses between equal ways on */
    SLICE_USUAL,     /* keeps those that read a variable that matters */
    SLICE_GENEROUS,  /* and makes each variable that is tested matter up to the failure */
    SLICE_ALL_TESTS, /* drops only assignments */
};

/* Marks the actions that a failure depends on, and makes their links skip the others. Trusted. */
void window_slice(struct work *work, struct window *window, enum slice slice);

/* The last instruction at which no variable matters, and that every run from before it has to pass;
 * or 0. The code before it could only show that no run gets there. */
uint32_t window_fresh_start(const struct window *window);

bool action_needs_nothing(const struct window *window, const struct action *action);

INLINE bool action_needs(const struct action *action, int32_t variable) {
    return variable >= 0 && action->live[variable / 64] >> variable % 64 & 1;
}

#endif

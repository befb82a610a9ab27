/* Trials: a run is edited, run again from the first draw that changed, and kept if it is the best
 * so far. The search for a failing run, and the shrinking of one, are both made of these. */
#ifndef FIXPOINT_REFINE_TRIAL_H
#define FIXPOINT_REFINE_TRIAL_H

#include "fixpoint/refine/execution.h"

enum phase {
    PHASE_SEEKING,   /* better is nearer to failing the target */
    PHASE_FOUND,     /* the best run fails the target, which may have changed to another probe */
    PHASE_SHRINKING, /* better still fails it, and is shorter or has smaller values */
    PHASE_OUT_OF_MEMORY,
};

struct search {
    struct execution run;
    struct script script;
    bool *is_wanted; /* by instruction: whether it is a probe of an open check */

    enum phase phase;
    uint32_t target;  /* a probe */
    uint32_t horizon; /* no run comes back to the target from beyond this instruction */

    /* The best run stays from one target to the next, so that a long way in is found only once. */
    tape best;
    uint32_t best_steps;
    struct miss best_miss;
    uint32_t frontier; /* the furthest that a best miss has led to, for this target */
    uint32_t agreed;   /* so many of its draws are those of `run` */
    uint32_t shrunk;   /* so many have been shrunk, for an earlier target */
    uint32_t floor;    /* random edits start no earlier than this draw */
    uint64_t improvements;

    /* Work is counted in instructions. A loop that is about to end may overdraw the credit, from
     * the reserve. */
    int64_t credit, reserve;
    uint64_t work;
    uint32_t patience; /* the rounds of loops that a trial gets without making progress */
    bool is_aimed;     /* the trial follows a slope, and is worth a long run */
    uint64_t random;
};

static inline bool search_goes_on(const struct search *search) {
    return search->credit > 0 &&
           (search->phase == PHASE_SEEKING || search->phase == PHASE_SHRINKING);
}

/* Each edits `from`, which is the best run's tape or the current one's, at one of its draws. */
void trial_change(struct search *search, const tape *from, uint32_t at, int64_t value);
void trial_remove(struct search *search, const tape *from, uint32_t at, uint32_t count);
void trial_repeat(struct search *search, const tape *from, uint32_t at, uint32_t count,
                  uint32_t times);

/* Where the current run came nearest to failing the target, or null. */
const struct miss *trial_nearest_miss(const struct search *search);

#endif

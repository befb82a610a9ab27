/* The values that are offered to a run: first those written down for each site, then guesses.
 *
 * A site has a queue of its own, so a change that sends the run along another path does not put
 * the later values out of step. */
#ifndef FIXPOINT_REFINE_SCRIPT_H
#define FIXPOINT_REFINE_SCRIPT_H

#include "fixpoint/layout.h"

struct cue {
    int64_t value;
    uint32_t site;
    uint32_t next; /* of the same site, plus 1; or 0 */
};

/* Guesses of the same style come out the same. Style 0 guesses 0 for everything. */
struct style {
    uint64_t seed;
    bool is_modest; /* it keeps to small values */
};

struct script {
    const em_graph *graph;
    const struct layout *layout;
    ARRAY(struct cue) cues;
    uint32_t *queues; /* by site: its next cue plus 1, or 0 */
    uint32_t cues_taken;
    struct style style;
    uint64_t random;
    uint32_t focus; /* literals are mostly taken from just before this instruction */
};

/* Call script_free either way. */
bool script_create(struct script *script, em_context *context, const em_graph *graph,
                   const struct layout *layout);
void script_free(struct script *script, em_context *context);

/* A run lies between these two. The cues are written before it, and are gone after it. */
void script_open(struct script *script);
void script_close(struct script *script);

/* A guess lies from `low` to `high`, but a cue or the guess 0 need not. */
int64_t script_next(struct script *script, uint32_t site, int64_t low, int64_t high);

/* SplitMix64 (Steele, Lea and Flood, 2014). */
static inline uint64_t next_random(uint64_t *state) {
    uint64_t bits = *state += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
}

/* A number below `limit`, with each order of magnitude about as likely as any other. */
static inline uint32_t random_distance(uint64_t *state, uint32_t limit) {
    uint64_t bits = next_random(state);
    uint64_t reach = (uint64_t)2 << (uint32_t)bits % (32 - __builtin_clz(limit));
    return (uint32_t)((bits >> 32) % (reach < limit ? reach : limit));
}

#endif

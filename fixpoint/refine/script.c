#include "fixpoint/refine/script.h"

/* The first three are the modest ones. */
enum kind { TINY, NATURAL, SMALL, LITERAL, NEAR_LITERAL, MEDIUM, HUGE, KINDS };

bool script_create(struct script *script, em_context *context, const em_graph *graph,
                   const struct layout *layout) {
    *script = (struct script){.graph = graph, .layout = layout};
    return ALLOCATE_ZEROED(context, script->queues, (size_t)layout->length + layout->variables);
}

void script_free(struct script *script, em_context *context) {
    RELEASE(context, script->cues.at);
    RELEASE(context, script->queues);
}

void script_open(struct script *script) {
    for (uint32_t i = script->cues.count; i; i--) {
        struct cue *cue = &script->cues.at[i - 1];
        cue->next = script->queues[cue->site];
        script->queues[cue->site] = i;
    }
    script->random = script->style.seed;
}

void script_close(struct script *script) {
    for (; script->cues.count; script->cues.count--)
        script->queues[LAST(script->cues).site] = 0;
}

static uint64_t pick_literal(const struct script *script, uint64_t *random) {
    const struct instruction *instruction =
        &script->layout->code[script->focus - random_distance(random, script->focus + 1)];
    const struct operation *operation =
        &script->graph->operations.at[instruction_operation(instruction)];
    bool takes_c = operation->c && (!operation->k || next_random(random) % 2);
    return (uint64_t)(takes_c ? operation->c : operation->k);
}

/* Unsigned, so that it wraps. */
static uint64_t guess(const struct script *script, uint64_t *random, int64_t low, int64_t high) {
    uint64_t bits = next_random(random), size = bits >> 32, nudge = (bits >> 8) % 3 - 1;
    uint64_t sign = bits >> 16 & 3 ? 1 : UINT64_MAX;
    uint64_t kind = bits % 4 ? script->style.seed : next_random(random);
    switch (kind % (script->style.is_modest ? LITERAL : KINDS)) {
    case TINY:
        return size % 5 - 2;
    case NATURAL:
        return size % 12;
    case SMALL:
        return sign * (size % 24);
    case LITERAL:
        return pick_literal(script, random);
    case NEAR_LITERAL:
        return sign * pick_literal(script, random) + nudge;
    case MEDIUM:
        return sign * (size % 300);
    default:
        if (size % 2)
            return size & 2 ? (uint64_t)low + !nudge : (uint64_t)high - !nudge;
        return sign * (next_random(random) >> size / 2 % 64);
    }
}

/* Within a style each site has a habit, which it follows always, mostly or never. That makes long
 * loops and lopsided branches, which fair coins would not ("swarm testing", Groce et al., 2012). */
int64_t script_next(struct script *script, uint32_t site, int64_t low, int64_t high) {
    static const uint8_t SIXTEENTHS[] = {16, 15, 12, 0};
    uint64_t habit = script->style.seed ^ (uint64_t)site << 32;
    if (script->queues[site]) {
        const struct cue *cue = &script->cues.at[script->queues[site] - 1];
        /* A number that got past an assumption once may well do so again. */
        if (cue->next || !script->style.seed || (!low && high == 1) || next_random(&habit) % 2) {
            script->queues[site] = cue->next;
            script->cues_taken++;
        }
        return cue->value;
    }
    if (!script->style.seed)
        return 0;
    bool follows = next_random(&script->random) % 16 < SIXTEENTHS[next_random(&habit) % 4];
    uint64_t *random = follows ? &habit : &script->random;
    int64_t value = (int64_t)guess(script, random, low, high);
    if (value >= low && value <= high)
        return value;
    return (int64_t)((uint64_t)low + next_random(random) % ((uint64_t)high - (uint64_t)low + 1));
}

#include "tools/step/trace.h"

#include <string.h>

struct walker {
    const struct stepper *stepper;
    uint64_t *behind, *ahead, *spare;
};

static void advance(struct walker *walker, uint64_t **configuration) {
    uint64_t *next = walker->spare;
    stepper_step(walker->stepper, *configuration, next);
    walker->spare = *configuration;
    *configuration = next;
}

static bool have_met(const struct walker *walker) {
    return memcmp(walker->behind, walker->ahead, walker->stepper->words * sizeof(uint64_t)) == 0;
}

/* Floyd's cycle finding. Configurations i and 2i are equal for some i up to the length. From there
 * and from the start, two walks of equal speed meet where the cycle begins. */
static struct trace measure(struct walker *walker, uint64_t limit) {
    const struct trace too_long = {.length = limit};
    stepper_start(walker->stepper, walker->behind);
    stepper_start(walker->stepper, walker->ahead);
    uint64_t steps = 0;
    do {
        if (steps++ == limit)
            return too_long;
        advance(walker, &walker->behind);
        advance(walker, &walker->ahead);
        advance(walker, &walker->ahead);
    } while (!have_met(walker));

    struct trace trace = {.repeats = true};
    for (stepper_start(walker->stepper, walker->behind); !have_met(walker); trace.repeated++) {
        advance(walker, &walker->behind);
        advance(walker, &walker->ahead);
    }
    trace.length = trace.repeated;
    do {
        advance(walker, &walker->ahead);
        trace.length++;
    } while (!have_met(walker));
    return trace.length <= limit ? trace : too_long;
}

bool trace_walk(const struct stepper *stepper, uint64_t limit, trace_visitor visit, void *user,
                struct trace *trace) {
    uint64_t *room;
    if (!ALLOCATE(stepper->program->context, room, 3 * stepper->words))
        return false;
    struct walker walker = {stepper, room, room + stepper->words, room + 2 * stepper->words};
    *trace = measure(&walker, limit);
    stepper_start(stepper, walker.behind);
    uint64_t number = 0;
    for (; number < trace->length && visit(user, number, walker.behind); number++)
        advance(&walker, &walker.behind);
    RELEASE(stepper->program->context, room);
    return number == trace->length;
}

/* Slicing a window, by liveness and control dependence together.
 *
 * Dropping a guard only lets more runs through, so that needs no proof. An assignment is dropped if
 * nothing relevant reads its result, and a fork if both sides lead to the same relevant action. */
#include "fixpoint/refine/window.h"

struct slicer {
    struct window *window;
    enum slice slice;
    uint32_t words;
    uint32_t *leads; /* by action: the first relevant one from there on, or NOWHERE */
    uint64_t *live, *live_at_end;
};

static uint32_t live_words(const struct window *window) {
    return window->slots.count / 64 + 1;
}

static uint32_t lead_of(const struct slicer *slicer, uint32_t link) {
    return link == NOWHERE ? NOWHERE : slicer->leads[link];
}

static bool is_relevant(const struct slicer *slicer, const struct action *action) {
    const struct action *actions = slicer->window->actions.at;
    const struct action after = {.live = slicer->live};
    uint32_t first = lead_of(slicer, action->next[0]), second = lead_of(slicer, action->next[1]);
    switch (action->kind) {
    case ACTION_FORK:
        return first != second && first != NOWHERE && second != NOWHERE;
    case ACTION_ASSIGN:
        return action_needs(&after, action->d);
    case ACTION_GUARD:
        return action->fork == NOWHERE || slicer->slice == SLICE_ALL_TESTS ||
               actions[action->fork].is_relevant ||
               (slicer->slice != SLICE_STRICT &&
                (action_needs(&after, action->x.slot) || action_needs(&after, action->y.slot)));
    default:
        return true;
    }
}

static void set_live(uint64_t *live, int32_t variable, bool is_live) {
    if (variable >= 0)
        live[variable / 64] = (live[variable / 64] & ~(UINT64_C(1) << variable % 64)) |
                              (uint64_t)is_live << variable % 64;
}

/* Returns whether anything changed. */
static bool update(struct slicer *slicer, uint32_t index) {
    struct action *actions = slicer->window->actions.at, *action = &actions[index];
    for (uint32_t i = 0; i < slicer->words; i++) {
        slicer->live[i] = action->kind == ACTION_FAIL ? slicer->live_at_end[i] : 0;
        for (int side = 0; side < 2; side++)
            slicer->live[i] |=
                action->next[side] == NOWHERE ? 0 : actions[action->next[side]].live[i];
    }
    uint32_t lead = lead_of(slicer, action->next[0]);
    if (action->is_relevant || is_relevant(slicer, action)) {
        action->is_relevant = true;
        lead = index;
        set_live(slicer->live, action->kind == ACTION_ASSIGN ? action->d : EM_NONE, false);
        set_live(slicer->live, action->x.slot, true);
        set_live(slicer->live, action->y.slot, true);
    } else if (lead == NOWHERE) {
        lead = lead_of(slicer, action->next[1]);
    }
    bool has_changed = lead != slicer->leads[index];
    slicer->leads[index] = lead;
    for (uint32_t i = 0; i < slicer->words; i++) {
        has_changed |= action->live[i] != slicer->live[i];
        action->live[i] = slicer->live[i];
    }
    return has_changed;
}

static void settle(struct work *work, struct slicer *slicer) {
    uint32_t count = slicer->window->actions.count;
    for (bool has_changed = true; has_changed;) {
        work_spend(work, (size_t)count * (slicer->words + 4));
        has_changed = false;
        for (uint32_t i = count; i-- > 0;)
            has_changed |= update(slicer, i);
    }
}

/* A counter of an earlier loop can be the link between what follows it and the bound that it had.
 */
static void keep_tested(struct work *work, struct slicer *slicer) {
    const struct window *window = slicer->window;
    for (uint32_t i = 0; i < window->actions.count; i++) {
        const struct action *action = &window->actions.at[i];
        const int32_t tested[] = {action->x.slot, action->y.slot};
        for (int side = 0; side < 2 && action->is_relevant && action->kind == ACTION_GUARD; side++)
            if (tested[side] >= 0 && window->slots.at[tested[side]] >= 0)
                set_live(slicer->live_at_end, tested[side], true);
    }
    settle(work, slicer);
}

void window_slice(struct work *work, struct window *window, enum slice slice) {
    uint32_t count = window->actions.count;
    struct slicer slicer = {window, slice, .words = live_words(window)};
    TAKE_ZEROED(work, slicer.live, (size_t)slicer.words * (count + 1));
    TAKE_ZEROED(work, slicer.live_at_end, slicer.words);
    slicer.leads = work_take(work, count * sizeof *slicer.leads);
    for (uint32_t i = 0; i < count; i++) {
        slicer.leads[i] = NOWHERE;
        window->actions.at[i].live = slicer.live + (size_t)slicer.words * (i + 1);
    }
    settle(work, &slicer);
    if (slice == SLICE_GENEROUS)
        keep_tested(work, &slicer);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *next = window->actions.at[i].next;
        next[0] = lead_of(&slicer, next[0]);
        next[1] = lead_of(&slicer, next[1]) == next[0] ? NOWHERE : lead_of(&slicer, next[1]);
    }
}

bool action_needs_nothing(const struct window *window, const struct action *action) {
    for (uint32_t i = 0; i < live_words(window); i++)
        if (action->live[i])
            return false;
    return true;
}

uint32_t window_fresh_start(const struct window *window) {
    uint32_t start = 0, furthest = 0;
    for (uint32_t i = 0; window->actions.at[i].kind != ACTION_FAIL; i++) {
        const struct action *action = &window->actions.at[i];
        if (!action->is_relevant)
            continue;
        if (action->kind == ACTION_ASSIGN && furthest <= i && action_needs_nothing(window, action))
            start = action->instruction;
        for (int side = 0; side < 2; side++)
            if (action->next[side] != NOWHERE && action->next[side] > furthest)
                furthest = action->next[side];
    }
    return start;
}

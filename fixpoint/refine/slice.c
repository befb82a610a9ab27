/* Slicing a window, by liveness and control dependence together.
 *
 * Dropping a guard only lets more runs through, so that needs no proof. An assignment is dropped if
 * nothing relevant reads its result, and a fork if both sides lead to the same relevant action. */
#include "fixpoint/refine/window.h"

struct slicer {
    struct window *window;
    bool is_strict;
    uint32_t words;
    uint32_t *leads; /* by action: the first relevant one from there on, or NOWHERE */
    uint64_t *live;
};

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
        return action->fork == NOWHERE || actions[action->fork].is_relevant ||
               (!slicer->is_strict &&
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
    for (uint32_t i = 0; i < slicer->words; i++)
        slicer->live[i] = (action->next[0] == NOWHERE ? 0 : actions[action->next[0]].live[i]) |
                          (action->next[1] == NOWHERE ? 0 : actions[action->next[1]].live[i]);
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

static bool needs_nothing(const struct slicer *slicer, const struct action *action) {
    for (uint32_t i = 0; i < slicer->words; i++)
        if (action->live[i])
            return false;
    return true;
}

/* The last assignment that needs no variable, and that every run from before it has to pass. */
static uint32_t find_fresh_start(const struct slicer *slicer) {
    uint32_t start = 0, furthest = 0;
    for (uint32_t i = 0; i < slicer->window->actions.count; i++) {
        const struct action *action = &slicer->window->actions.at[i];
        if (!action->is_relevant)
            continue;
        if (action->kind == ACTION_ASSIGN && furthest <= i && needs_nothing(slicer, action))
            start = i;
        for (int side = 0; side < 2; side++)
            if (action->next[side] != NOWHERE && action->next[side] > furthest)
                furthest = action->next[side];
    }
    return start;
}

/* The action before the start becomes a border. */
static void drop_before(struct window *window, uint32_t start) {
    struct action *actions = window->actions.at;
    for (uint32_t i = 0; i < window->actions.count; i++) {
        actions[i].is_relevant &= i >= start;
        for (int side = 0; side < 2; side++)
            if (actions[i].next[side] <= start)
                actions[i].next[side] = NOWHERE;
    }
    actions[start - 1] =
        (struct action){ACTION_BORDER, actions[start].instruction, .next = {start, NOWHERE},
                        .is_relevant = true, .live = actions[start].live};
}

void window_slice(struct work *work, struct window *window, bool is_strict) {
    uint32_t count = window->actions.count;
    struct slicer slicer = {window, is_strict, .words = window->slots.count / 64 + 1};
    TAKE_ZEROED(work, slicer.live, (size_t)slicer.words * (count + 1));
    slicer.leads = memset(work_take(work, count * sizeof *slicer.leads), 0xFF /* NOWHERE */,
                          count * sizeof *slicer.leads);
    for (uint32_t i = 0; i < count; i++)
        window->actions.at[i].live = slicer.live + (size_t)slicer.words * (i + 1);
    for (bool has_changed = true; has_changed;) {
        work_spend(work, (size_t)count * (slicer.words + 4));
        has_changed = false;
        for (uint32_t i = count; i-- > 0;)
            has_changed |= update(&slicer, i);
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *next = window->actions.at[i].next;
        next[0] = lead_of(&slicer, next[0]);
        next[1] = lead_of(&slicer, next[1]) == next[0] ? NOWHERE : lead_of(&slicer, next[1]);
    }
    uint32_t start = is_strict ? find_fresh_start(&slicer) : 0;
    if (start)
        drop_before(window, start);
}

/* Local search: edit the best run at random, then close the gaps that keep it from the target, one
 * after the other. A gap is a function of each draw, and the secant method finds its root. */
#include "fixpoint/refine/search.h"

#include "domains/progression.h"

enum {
    MOST_SECANTS = 10,
    MOST_IDLE_SOLVES = 3,    /* in a row, that do not improve on the best run */
    MOST_IDLE_ATTEMPTS = 24, /* after so many, the best run is given up */
    MODEST_ATTEMPTS = 6,
    LEAST_PATIENCE = 12,
    LONGEST_ROUND = 64, /* in draws, to be repeated */
};

static uint32_t random_below(struct search *search, uint32_t limit) {
    return (uint32_t)(next_random(&search->random) % limit);
}

/* One of a run's first `count` draws, mostly near either end: that is where a loop gets its bound,
 * and where a check gets its operands. */
static uint32_t pick_draw(struct search *search, uint32_t count) {
    if (count <= search->floor)
        return count - 1;
    uint32_t distance = random_distance(&search->random, count - search->floor);
    return random_below(search, 2) ? count - 1 - distance : search->floor + distance;
}

/* ---- Closing one gap ---- */

static int64_t saturate(wide x) {
    return x < INT64_MIN ? INT64_MIN : x > INT64_MAX ? INT64_MAX : (int64_t)x;
}

/* How far to go on, if a step took the gap from `before` to `now`. It rounds away from 0: after a
 * step of 10 from -100 to -70, it is 24. */
static wide secant_step(wide step, int64_t before, int64_t now) {
    wide rise = (wide)before - now, run = step * now;
    return run / rise + (run % rise == 0 ? 0 : (run < 0) == (rise < 0) ? 1 : -1);
}

/* A draw that a gap may depend on, or 0. A counter has no source, but the test of its loop has. */
static uint32_t pick_source(struct search *search, const struct miss *miss, uint32_t pinned) {
    uint32_t roll = random_below(search, 8);
    uint32_t candidates[] = {miss->sources.last, miss->sources.first, miss->last_tested,
                             pick_draw(search, miss->draws)};
    uint32_t first = roll < 4 ? 0 : roll < 6 ? 1 : roll - 4;
    if (pinned)
        first = first == 1;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        uint32_t draw = candidates[(first + i) % COUNT_OF(candidates)];
        if (draw && draw != pinned)
            return draw;
    }
    return 0;
}

static bool has_met(const struct search *search, uint32_t way) {
    return misses_find(&search->run.misses, way) || misses_took(&search->run.misses, way);
}

/* NOLINTBEGIN(misc-no-recursion): one level deep */
static void repair(struct search *search, uint32_t way, uint32_t pinned) {
    for (int i = 0; i < MOST_REPAIRS && !has_met(search, way); i++) {
        const struct miss *lost = trial_nearest_miss(search);
        if (!lost || !search_solve(search, *lost, pinned, false))
            return;
    }
}

bool search_solve(struct search *search, struct miss goal, uint32_t pinned, bool may_repair) {
    const struct execution *run = &search->run;
    uint32_t at = pick_source(search, &goal, pinned);
    if (!at)
        return false;
    struct draw last = run->draws.at[at];
    bool was_taken = misses_took(&run->misses, goal.way);
    /* An operand mostly has the slope 1. Of any other draw, nothing is known. */
    bool is_operand = at == goal.sources.first || at == goal.sources.last;
    int blanks = is_operand ? 5 : 1;
    wide step = is_operand ? -goal.gap : (wide)1 << random_below(search, 4);
    bool is_aimed = false;
    for (int i = 0; i < MOST_SECANTS && search_goes_on(search); i++) {
        search->is_aimed = is_aimed;
        trial_change(search, &run->draws, at, saturate(last.value + step));
        if (may_repair)
            repair(search, goal.way, at);
        const struct miss *now = misses_find(&run->misses, goal.way);
        if (misses_took(&run->misses, goal.way) && !(now && was_taken))
            return true;
        if (at >= run->draws.count || run->draws.at[at].site != last.site)
            return false;
        int64_t value = run->draws.at[at].value;
        if (now && now->gap != goal.gap) {
            step = secant_step((wide)value - last.value, goal.gap, now->gap);
            last.value = value;
            goal.gap = now->gap;
            is_aimed = true;
        } else if (blanks-- && (now || !i)) { /* no slope: look the other way, then further out */
            step = (wide)saturate(step) * (blanks % 2 ? -64 : -1);
        } else {
            return false;
        }
    }
    return false;
}
/* NOLINTEND(misc-no-recursion) */

/* The same for a gap that depends on how often a loop goes round, where choices decide that: one
 * round of draws is repeated. */
static bool stretch(struct search *search, struct miss goal) {
    const struct execution *run = &search->run;
    uint32_t end = pick_draw(search, goal.draws), size = 1;
    while (size < end && size <= LONGEST_ROUND &&
           run->draws.at[end - size].site != run->draws.at[end].site)
        size++;
    if (size >= end || size > LONGEST_ROUND)
        return false;
    wide times = 1;
    for (int i = 0; i < MOST_SECANTS && search_goes_on(search); i++) {
        search->is_aimed = true;
        trial_repeat(search, &run->draws, end - size, size, (uint32_t)times);
        const struct miss *now = misses_find(&run->misses, goal.way);
        if (!now || now->gap == goal.gap || run->state == RUN_GOING || end > run->draws.count)
            return misses_took(&run->misses, goal.way);
        times = secant_step(times, goal.gap, now->gap);
        goal.gap = now->gap;
        if (times <= 0 || times > (run->most_draws - run->draws.count) / size ||
            times * size > search->credit + search->reserve)
            return false;
    }
    return false;
}

/* ---- Attempts ---- */

static void approach_target(struct search *search) {
    for (int idle = 0; idle < MOST_IDLE_SOLVES && search_goes_on(search);) {
        uint64_t improvements = search->improvements;
        const struct miss *miss = trial_nearest_miss(search);
        if (!miss)
            return;
        bool moved = random_below(search, miss->sources.last ? 8 : 2)
                         ? search_solve(search, *miss, 0, true)
                         : stretch(search, *miss);
        idle = search->improvements != improvements ? 0 : idle + (moved ? 1 : 2);
    }
}

/* Takes some way that the run has not, since a branch far from the target can set a flag for it. */
static void take_detour(struct search *search) {
    const struct misses *misses = &search->run.misses;
    uint32_t count = misses->list.count, chosen = count;
    for (uint32_t i = 0, seen = 0; i < count; i++) {
        const struct miss *miss = &misses->list.at[i];
        if (miss->leads_to != LEADS_NOWHERE && miss->leads_to <= search->horizon &&
            !misses_took(misses, miss->way) && !random_below(search, ++seen))
            chosen = i;
    }
    if (chosen < count)
        search_solve(search, misses->list.at[chosen], 0, true);
}

/* Has the best run's values guessed anew, all from some draw on, or one, or none. */
static void perturb(struct search *search) {
    uint32_t count = search->best.count, roll = random_below(search, 4);
    if (roll >= 2 && search->best_miss.draws)
        count = search->best_miss.draws;
    uint32_t at = pick_draw(search, count);
    if (roll == 2 && at)
        trial_change(search, &search->best, at,
                     script_next(&search->script, search->best.at[at].site, INT64_MIN, INT64_MAX));
    else
        trial_remove(search, &search->best, at, roll < 2 ? UINT32_MAX : 0);
}

/* Going far back costs more than the credit allows. */
static void set_floor(struct search *search) {
    const tape *best = &search->best;
    uint32_t floor = best->count - 1;
    while (floor && LAST(*best).steps - best->at[floor - 1].steps < search->credit / 16)
        floor--;
    search->floor = floor ? floor : 1;
}

void search_seek(struct search *search) {
    set_floor(search);
    search->best_miss = (struct miss){0};
    search->frontier = 0;
    search->script.focus = search->target;
    search->script.style = (struct style){0};
    search->patience = LEAST_PATIENCE;
    trial_remove(search, &search->best, search->best.count - 1, 0);
    approach_target(search);
    for (uint32_t attempt = 1, idle = 0; search_goes_on(search); attempt++) {
        uint64_t improvements = search->improvements;
        search->script.style =
            (struct style){next_random(&search->random) | 1ULL << 63, attempt <= MODEST_ATTEMPTS};
        /* 1, 2, 1, 4, 1, 2, 1, 8: each length of run gets the same share of the work. */
        search->patience = LEAST_PATIENCE * (attempt & -attempt);
        perturb(search);
        if (search_goes_on(search) && random_below(search, 2))
            take_detour(search);
        approach_target(search);
        idle = search->improvements != improvements ? 0 : idle + 1;
        if (idle == MOST_IDLE_ATTEMPTS) {
            search->best_miss = (struct miss){0};
            search->best_steps = 0;
        }
    }
}

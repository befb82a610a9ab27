#include "fixpoint/refine/trial.h"

#include <string.h>

/* `etamu run` takes as many statements by default. */
enum { LONGEST_RUN = 10000000 };

/* What a trial costs beside its instructions and its cues, and what never counts as a long run. */
enum { TRIAL_WORK = 16, SHORT_WORK = 1024 };

static uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* ---- Judging a run ---- */

/* Blocks lie in the order of the flow, so a way that leads further without passing the target is
 * mostly nearer to it. */
static uint32_t approach(const struct search *search, const struct miss *miss) {
    if (miss->leads_to == LEADS_TO_FAILURE)
        return miss->way / 2 == search->target ? LEADS_TO_FAILURE : LEADS_NOWHERE;
    return miss->leads_to <= search->target ? miss->leads_to : LEADS_NOWHERE;
}

static bool is_nearer(const struct search *search, const struct miss *a, const struct miss *b) {
    uint32_t first = approach(search, a), second = approach(search, b);
    return first != second ? first > second : magnitude_of(a->gap) < magnitude_of(b->gap);
}

const struct miss *trial_nearest_miss(const struct search *search) {
    const struct miss *nearest = NULL;
    for (uint32_t i = 0; i < search->run.misses.list.count; i++) {
        const struct miss *miss = &search->run.misses.list.at[i];
        if (approach(search, miss) && (!nearest || is_nearer(search, miss, nearest)))
            nearest = miss;
    }
    return nearest;
}

/* Orders values as 0, 1, -1, 2, and so on, and adds up their places. */
static uint64_t bulk(const tape *draws, uint32_t from) {
    uint64_t sum = 0;
    for (uint32_t i = from; i < draws->count; i++) {
        int64_t value = draws->at[i].value;
        if (__builtin_add_overflow(sum, magnitude_of(value), &sum) ||
            __builtin_add_overflow(sum, magnitude_of(value) - (value > 0), &sum))
            return UINT64_MAX;
    }
    return sum;
}

static bool is_smaller(const struct search *search) {
    if (search->run.steps != search->best_steps)
        return search->run.steps < search->best_steps;
    return bulk(&search->run.draws, search->agreed) < bulk(&search->best, search->agreed);
}

static void keep(struct search *search) {
    const tape *draws = &search->run.draws;
    uint32_t same = search->agreed,
             most = least(search->shrunk, least(draws->count, search->best.count));
    while (same < most && draws->at[same].value == search->best.at[same].value)
        same++;
    search->shrunk = least(search->shrunk, same);
    search->best.count = search->agreed;
    if (!RESERVE(search->run.context, search->best, draws->count - search->agreed)) {
        search->phase = PHASE_OUT_OF_MEMORY;
        return;
    }
    memcpy(search->best.at + search->agreed, draws->at + search->agreed,
           (draws->count - search->agreed) * sizeof *draws->at);
    search->agreed = search->best.count = draws->count;
    search->best_steps = search->run.steps;
}

/* A run that is only as near as the best is kept too, so that the search can cross a plateau. */
static void judge_nearness(struct search *search) {
    const struct miss *miss = trial_nearest_miss(search);
    if (!miss || is_nearer(search, &search->best_miss, miss))
        return;
    bool improves = is_nearer(search, miss, &search->best_miss);
    if (!improves && search->run.state == RUN_GOING)
        return;
    search->improvements += improves;
    search->best_miss = *miss;
    if (miss->leads_to > search->frontier)
        search->frontier = miss->leads_to;
    keep(search);
    /* The rest of a run that never ends is of no use. */
    if (search->run.state == RUN_GOING && search->phase == PHASE_SEEKING) {
        search->agreed = search->best.count = miss->draws;
        search->best_steps = miss->best_step;
    }
}

static void judge(struct search *search) {
    const struct execution *run = &search->run;
    bool has_failed = run->state == RUN_FAILED && search->is_wanted[run->instruction];
    if (run->state == RUN_OUT_OF_MEMORY) {
        search->phase = PHASE_OUT_OF_MEMORY;
    } else if (search->phase == PHASE_SHRINKING) {
        if (has_failed && run->instruction == search->target && is_smaller(search)) {
            search->improvements++;
            keep(search);
        }
    } else if (has_failed) {
        search->phase = PHASE_FOUND;
        search->target = run->instruction;
        keep(search);
    } else {
        judge_nearness(search);
    }
}

/* ---- How long a run may be ---- */

/* Whether a gap is still closing, and at its pace so far will be closed within so many steps. */
static bool closes_within(const struct execution *run, const struct miss *miss, int64_t steps) {
    uint64_t left = magnitude_of(miss->gap), closed = magnitude_of(miss->first_gap) - left, product;
    uint32_t taken = run->steps - miss->first_step;
    return closed && run->steps - miss->best_step <= taken / 2 && steps > 0 &&
           !__builtin_mul_overflow(left, taken, &product) && product / closed <= (uint64_t)steps;
}

/* A long run is worth the reserve if it is aimed, if no draw decides how long it takes, or if no
 * shorter run has got as far. */
static bool deserves_reserve(const struct search *search, const struct miss *miss) {
    return search->is_aimed || !miss->sources.last ||
           (miss->leads_to >= search->frontier && miss->leads_to <= search->target);
}

/* Whether a run is on its way to somewhere new. */
static bool is_promising(const struct search *search, uint32_t spent) {
    const struct execution *run = &search->run;
    int64_t room = LONGEST_RUN - (int64_t)run->steps, reserve = search->reserve - spent;
    int64_t credit = search->credit / 2 - spent;
    for (uint32_t i = 0; i < run->misses.list.count; i++) {
        const struct miss *miss = &run->misses.list.at[i];
        bool matters = miss->leads_to == LEADS_TO_FAILURE
                           ? search->is_wanted[miss->way / 2]
                           : miss->leads_to != LEADS_NOWHERE && miss->leads_to <= search->horizon;
        int64_t steps = reserve > credit && deserves_reserve(search, miss) ? reserve : credit;
        if (matters && !misses_took(&run->misses, miss->way) &&
            closes_within(run, miss, steps < room ? steps : room))
            return true;
    }
    return run->draws.count == 1 && credit > 0;
}

/* Pauses after more and more rounds, to see whether going on is worth it. It always is while the
 * run is shorter than the best one, follows an aimed script, or has moved on to a later loop. */
static void run_while_promising(struct search *search) {
    struct execution *run = &search->run;
    uint32_t start = run->steps, rounds = search->patience, furthest = 0;
    for (;;) {
        uint32_t before = run->steps, cues_taken = search->script.cues_taken;
        execution_resume(run, rounds, search->horizon);
        bool is_short = run->steps <= search->best_steps;
        if (run->state != RUN_GOING || run->steps >= LONGEST_RUN ||
            (search->phase == PHASE_SHRINKING && !is_short))
            return;
        if (run->instruction > furthest) {
            furthest = run->instruction;
            continue;
        }
        bool follows_script = search->is_aimed && search->script.cues_taken != cues_taken;
        if (!is_short && !follows_script && !is_promising(search, run->steps - start))
            return;
        if (run->steps - before < LONGEST_RUN / 100)
            rounds *= 2;
    }
}

/* ---- Edits ---- */

static void cue(struct search *search, uint32_t site, int64_t value) {
    if (!PUSH(search->run.context, search->script.cues, (struct cue){value, site, 0}))
        search->phase = PHASE_OUT_OF_MEMORY;
}

static void cue_draws(struct search *search, const tape *from, uint32_t first, uint32_t end) {
    for (uint32_t i = first ? first : 1; i < end; i++)
        cue(search, from->at[i].site, from->at[i].value);
}

/* Returns the draw to rewind to, and cues those from there up to the edit. */
static uint32_t begin_edit(struct search *search, const tape *from, uint32_t at) {
    uint32_t start = from == &search->best ? least(at, search->agreed) : at;
    cue_draws(search, from, start, at);
    return start;
}

/* Cues the draws after the edit, and runs. If the current run ended early, the best one has values
 * for the rest of the way. */
static void end_edit(struct search *search, const tape *from, uint32_t start, uint32_t rest) {
    struct execution *run = &search->run;
    cue_draws(search, from, rest, from->count);
    cue_draws(search, &search->best, from->count, search->best.count);
    int64_t work = TRIAL_WORK + (int64_t)search->script.cues.count;
    if (search->phase == PHASE_OUT_OF_MEMORY)
        return;
    script_open(&search->script);
    execution_rewind(run, start);
    work -= run->steps;
    run_while_promising(search);
    work += run->steps;
    script_close(&search->script);
    search->is_aimed = false;
    search->agreed = least(search->agreed, start);
    /* Long runs must leave credit for a few more trials. */
    int64_t most = search->credit / 3 + SHORT_WORK;
    int64_t charge = work > most && search->reserve > 0 ? most : work;
    search->credit -= charge;
    search->reserve -= work - charge;
    search->work += (uint64_t)charge;
    judge(search);
}

void trial_change(struct search *search, const tape *from, uint32_t at, int64_t value) {
    uint32_t start = begin_edit(search, from, at);
    if (at)
        cue(search, from->at[at].site, value);
    end_edit(search, from, start, at + 1);
}

void trial_remove(struct search *search, const tape *from, uint32_t at, uint32_t count) {
    end_edit(search, from, begin_edit(search, from, at), at + least(count, from->count - at));
}

void trial_repeat(struct search *search, const tape *from, uint32_t at, uint32_t count,
                  uint32_t times) {
    uint32_t start = begin_edit(search, from, at);
    for (uint32_t i = 0; i < times; i++)
        cue_draws(search, from, at, at + count);
    end_edit(search, from, start, at);
}

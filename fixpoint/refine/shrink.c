/* Shrinking a failing run, as property-based testers do: leave draws out, and move the others
 * toward 0, for as long as it still fails. */
#include "fixpoint/refine/search.h"

enum {
    LEAST_CREDIT = 1 << 13,
    MOST_CREDIT = 1 << 22,
    CREDIT_IN_RUNS = 64, /* for a bisection, and then some */
    SMALL_VALUES = 7,
};

static uint32_t first_unshrunk(const struct search *search) {
    return search->shrunk ? search->shrunk : 1;
}

/* Halves, then quarters, and so on. A draw that is left out is 0 if the run still asks for it. */
static void remove_draws(struct search *search) {
    const tape *best = &search->best;
    uint32_t first = first_unshrunk(search);
    int64_t kept_credit = search->credit / 2;
    for (uint32_t size = first < best->count ? (best->count - first) / 2 : 0; size; size /= 2)
        for (uint32_t at = first;
             at < best->count && search->credit > kept_credit && search_goes_on(search);) {
            uint64_t improvements = search->improvements;
            uint32_t zeros = 0;
            while (zeros < size && at + zeros < best->count && !best->at[at + zeros].value)
                zeros++;
            if (zeros < size)
                trial_remove(search, best, at, size);
            at += search->improvements == improvements ? size : 0;
        }
}

/* Whether the best run now has a value, if need be with another draw changed to suit it. */
static bool try_value(struct search *search, uint32_t at, int64_t value) {
    uint64_t improvements = search->improvements;
    if (at >= search->best.count || !search_goes_on(search))
        return false;
    trial_change(search, &search->best, at, value);
    for (int i = 0; i < MOST_REPAIRS && search->improvements == improvements; i++) {
        const struct miss *miss = trial_nearest_miss(search);
        if (!miss || (miss->sources.first == miss->sources.last && !i) ||
            !search_solve(search, *miss, at, false))
            break;
    }
    return search->improvements != improvements;
}

static void shrink_value(struct search *search, uint32_t at) {
    int64_t good = search->best.at[at].value, bad = 0;
    for (int i = 0; i < SMALL_VALUES; i++) {
        int64_t small = i % 2 ? (i + 1) / 2 : -i / 2; /* 0, 1, -1, 2, ... */
        if (small == good || try_value(search, at, small))
            return;
    }
    if (good < 0 && good != INT64_MIN && try_value(search, at, -good))
        good = -good;
    /* The search mostly stops right at a bound, or at the only value that will do. */
    if (!try_value(search, at, good - (good > 0) + (good < 0)) &&
        !try_value(search, at, good / 2) &&
        !try_value(search, at, good - 2 * (good > 0) + 2 * (good < 0)))
        return;
    good = at < search->best.count ? search->best.at[at].value : 0;
    for (int64_t middle; (middle = bad + (good - bad) / 2) != bad && search_goes_on(search);)
        *(try_value(search, at, middle) ? &good : &bad) = middle;
}

void search_shrink(struct search *search) {
    const tape *best = &search->best;
    uint32_t first = first_unshrunk(search);
    int64_t steps = first < best->count ? search->best_steps - best->at[first].steps : 0;
    search->credit = LEAST_CREDIT + CREDIT_IN_RUNS * steps;
    if (search->credit > MOST_CREDIT)
        search->credit = MOST_CREDIT;
    search->phase = PHASE_SHRINKING;
    search->script.style = (struct style){0};
    for (uint64_t before = ~search->improvements; before != search->improvements;) {
        before = search->improvements;
        remove_draws(search);
        for (uint32_t at = first_unshrunk(search); at < best->count && search_goes_on(search); at++)
            shrink_value(search, at);
    }
    search->shrunk = best->count;
    if (search->phase == PHASE_SHRINKING)
        search->phase = PHASE_FOUND;
}

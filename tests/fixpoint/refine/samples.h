/* What the tests of single steps of a proof share. */
#ifndef TESTS_FIXPOINT_REFINE_SAMPLES_H
#define TESTS_FIXPOINT_REFINE_SAMPLES_H

#include "fixpoint/refine/linear.h"
#include "tests/support/arithmetic.h"
#include "tests/support/domains.h"

struct sample {
    struct work work;
    struct random random; /* starts at the seed */
    int seed;
    int hits; /* for a count that shows the test to be more than empty */
};

/* Calls `test` in an attempt for each seed. None may give up. Returns the hits. */
static inline int for_seeds(int seeds, void (*test)(void *sample)) {
    struct sample sample = {.work.context = context_made()};
    for (; sample.seed < seeds; sample.seed++) {
        sample.random.state = (uint64_t)sample.seed;
        sample.work.budget = INT32_MAX;
        expect(work_try(&sample.work, test, &sample), "seed %d: gave up", sample.seed);
    }
    work_free(&sample.work);
    em_context_destroy(sample.work.context);
    return sample.hits;
}

static inline struct linear *random_linear(struct sample *sample, uint32_t size, int reach) {
    struct linear *e = linear_constant(&sample->work, size, random_between(&sample->random, -6, 6));
    for (uint32_t i = 0; i < size; i++)
        e->at[i] = random_between(&sample->random, -reach, reach);
    return e;
}

static inline exact value_at(const struct linear *e, const int64_t *point) {
    exact sum = e->constant;
    for (uint32_t i = 0; i < e->size; i++)
        sum +=
            (exact)e->at[i] * point[i]; /* NOLINT(clang-analyzer-core.Undefined*): it is as long */
    return sum;
}

#endif

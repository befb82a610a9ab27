/* encodings/OPERATION/NAME: each encoding on the same arrays. An item is a value. */
#include "bench/encodings/encoding.h"
#include "bench/harness/bench.h"
#include "bench/harness/process.h"
#include "bench/harness/suites.h"
#include "bench/harness/workload.h"
#include "tests/support/random.h"

#include <stdlib.h>
#include <string.h>

struct setting {
    const struct encoding *encoding;
    const em_domain *domain;
    em_operator op;
};

/* A branch predictor can learn one array by heart, so the rounds take turns among several. */
enum { TURNS = 16 };

static struct operands {
    void *a, *b, *joined;
    int64_t integers[BATCH];
    em_value a_masks[BATCH], b_masks[BATCH];
} turns[TURNS];
static void *results;

static void renew(void **array, const struct encoding *encoding) {
    free(*array);
    *array = zeroed_or_stop(1, encoding->size_of(BATCH));
}

/* The first 64 pairs are all that three atoms allow, ⊥ included. */
static const struct encoding *prepare(const struct setting *setting) {
    const struct encoding *encoding = setting->encoding;
    struct random random = {1};
    lattice_set(setting->domain);
    renew(&results, encoding);
    for (struct operands *o = turns; o < turns + TURNS; o++) {
        renew(&o->a, encoding);
        renew(&o->b, encoding);
        renew(&o->joined, encoding);
        random_integers(o->integers, random_bits(&random));
        for (size_t i = 0; i < BATCH; i++) {
            o->a_masks[i] = i < 64 ? i % 8 & lattice.top : random_bits(&random) % lattice.top + 1;
            o->b_masks[i] = i < 64 ? i / 8 & lattice.top : random_bits(&random) % lattice.top + 1;
            encoding->set_mask(o->a, i, o->a_masks[i]);
            encoding->set_mask(o->b, i, o->b_masks[i]);
            encoding->set_mask(o->joined, i, o->a_masks[i] | o->b_masks[i]);
        }
    }
    return encoding;
}

static const struct operands *next_turn(void) {
    static size_t turn;
    return &turns[turn++ % TURNS];
}

static void time_eta(struct timer *timer, const void *setting) {
    const struct encoding *encoding = prepare(setting);
    encoding->eta(turns->integers, results, BATCH);
    for (size_t i = 0; i < BATCH; i++)
        require(encoding->get_mask(results, i) == em_domain_eta(lattice.domain, turns->integers[i]),
                encoding->name);
    while (timer_runs(timer))
        encoding->eta(next_turn()->integers, results, BATCH);
    timer_count(timer, BATCH);
}

/* A join would soon stop changing anything, so each starts from a copy, as at a branch. */
static bool copy_and_join(const struct encoding *encoding, const struct operands *o) {
    return encoding->join(memcpy(results, o->a, encoding->size_of(BATCH)), o->b, BATCH);
}

static void time_join(struct timer *timer, const void *setting) {
    const struct encoding *encoding = prepare(setting);
    require(copy_and_join(encoding, turns), encoding->name);
    require(!encoding->join(results, turns->b, BATCH), encoding->name);
    for (size_t i = 0; i < BATCH; i++)
        require(encoding->get_mask(results, i) == (turns->a_masks[i] | turns->b_masks[i]),
                encoding->name);
    while (timer_runs(timer))
        copy_and_join(encoding, next_turn());
    timer_count(timer, BATCH);
}

/* The order holds in the timed rounds, so that none can stop early. */
static void time_below(struct timer *timer, const void *setting) {
    const struct encoding *encoding = prepare(setting);
    memcpy(results, turns->joined, encoding->size_of(BATCH));
    for (size_t i = 0; i < BATCH; i += i < 64 ? 1 : 63) {
        encoding->set_mask(results, i, turns->b_masks[i]);
        require(encoding->below(turns->a, results, BATCH) ==
                    !(turns->a_masks[i] & ~turns->b_masks[i]),
                encoding->name);
        encoding->set_mask(results, i, lattice.top);
    }
    while (timer_runs(timer)) {
        const struct operands *o = next_turn();
        encoding->below(o->a, o->joined, BATCH);
    }
    timer_count(timer, BATCH);
}

static void time_arithmetic(struct timer *timer, const void *argument) {
    const struct setting *setting = argument;
    const struct encoding *encoding = prepare(setting);
    struct operation operation = {.form = FORM_XY, .op = (uint8_t)setting->op};
    struct calculation f = {setting->op, .rows = rows_derive(lattice.domain, &operation)};
    f.table = encoding->table_make(f.rows);
    encoding->calculate(&f, turns->a, turns->b, results, BATCH);
    for (size_t i = 0; i < BATCH; i++) {
        em_value expected = 0;
        em_domain_apply(lattice.domain, f.op, turns->a_masks[i], turns->b_masks[i], &expected);
        require(encoding->get_mask(results, i) == expected, encoding->name);
    }
    while (timer_runs(timer)) {
        const struct operands *o = next_turn();
        encoding->calculate(&f, o->a, o->b, results, BATCH);
    }
    timer_count(timer, BATCH);
    free(f.table);
    free(f.rows.at);
}

void add_array_benchmarks(const em_domain *domain) {
    for (const struct encoding *encoding = encodings(); encoding; encoding = encoding->next) {
        if (!encoding_fits(encoding, domain))
            continue;
        struct setting setting = {encoding, domain, EM_ADD};
        const char *name = encoding->name;
        BENCHMARK_ADD(time_eta, setting, "encodings/eta/%s", name);
        BENCHMARK_ADD(time_join, setting, "encodings/join/%s", name);
        BENCHMARK_ADD(time_below, setting, "encodings/below/%s", name);
        BENCHMARK_ADD(time_arithmetic, setting, "encodings/add/%s", name);
        setting.op = EM_MUL;
        BENCHMARK_ADD(time_arithmetic, setting, "encodings/multiply/%s", name);
    }
}

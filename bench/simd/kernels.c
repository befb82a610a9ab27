/* kernels/OPERATION/SET: the engine's operations on arrays, with each instruction set. */
#include "bench/harness/bench.h"
#include "bench/harness/suites.h"
#include "bench/harness/workload.h"
#include "core/context.h"

#include <string.h>

struct setting {
    const char *simd, *spec;
};

static _Alignas(64) int64_t integers[BATCH];
static _Alignas(64) uint8_t a[BATCH], b[BATCH], results[BATCH];

/* The domain has at most 8 atoms, so that a value is a byte. */
static em_domain *prepare(const struct setting *setting) {
    em_context *context;
    em_domain *domain;
    require(!em_context_create(NULL, NULL, &context), setting->spec);
    require(!em_context_set(context, "simd", setting->simd), setting->simd);
    require(!em_domain_create(context, setting->spec, &domain), setting->spec);
    em_context_destroy(context);
    random_integers(integers, 1);
    random_masks(a, em_domain_atom_count(domain), 2);
    random_masks(b, em_domain_atom_count(domain), 3);
    return domain;
}

/* η from the description of the atoms, without any kernel. */
static em_value slow_eta(const em_domain *domain, int64_t x) {
    em_value value = 0;
    for (int32_t atom = 0; atom < em_domain_atom_count(domain); atom++) {
        int32_t bounded;
        int64_t min, max, modulus, residue;
        require(!em_domain_atom(domain, atom, &bounded, &min, &max, &modulus, &residue), "atom");
        bool holds = (!(bounded & EM_HAS_MIN) || x >= min) &&
                     (!(bounded & EM_HAS_MAX) || x <= max) &&
                     (x % modulus + modulus) % modulus == residue;
        value |= (em_value)holds << atom;
    }
    return value;
}

static void time_eta(struct timer *timer, const void *setting) {
    em_domain *domain = prepare(setting);
    require(!em_domain_eta_all(domain, integers, results, BATCH), "eta");
    for (size_t i = 0; i < BATCH; i++)
        require(results[i] == slow_eta(domain, integers[i]), "eta");
    while (timer_runs(timer))
        em_domain_eta_all(domain, integers, results, BATCH);
    timer_count(timer, BATCH);
    em_domain_destroy(domain);
}

static void time_table(struct timer *timer, const void *setting) {
    em_domain *domain = prepare(setting);
    require(!em_domain_apply_all(domain, EM_MUL, a, b, results, BATCH), "table");
    for (size_t i = 0; i < BATCH; i++) {
        em_value expected;
        require(!em_domain_apply(domain, EM_MUL, a[i], b[i], &expected), "table");
        require(results[i] == expected, "table");
    }
    while (timer_runs(timer))
        em_domain_apply_all(domain, EM_MUL, a, b, results, BATCH);
    timer_count(timer, BATCH);
    em_domain_destroy(domain);
}

/* Leaves a ⊔ b in `results`. */
static const struct kernels *prepare_join(const struct setting *setting) {
    const struct kernels *kernels = kernels_find(setting->simd);
    em_domain_destroy(prepare(setting));
    memcpy(results, a, BATCH);
    require(kernels->join(results, b, BATCH) && !kernels->join(results, b, BATCH), "join");
    for (size_t i = 0; i < BATCH; i++)
        require(results[i] == (a[i] | b[i]), "join");
    return kernels;
}

static void time_join(struct timer *timer, const void *setting) {
    const struct kernels *kernels = prepare_join(setting);
    while (timer_runs(timer))
        kernels->join(results, b, BATCH);
    timer_count(timer, BATCH);
}

static void time_below(struct timer *timer, const void *setting) {
    const struct kernels *kernels = prepare_join(setting);
    require(kernels->below(a, results, BATCH) && !kernels->below(results, a, BATCH), "below");
    while (timer_runs(timer))
        kernels->below(a, results, BATCH);
    timer_count(timer, BATCH);
}

void add_kernel_benchmarks(void) {
    static const struct {
        const char *name;
        benchmark_function *function;
        const char *spec;
    } OPERATIONS[] = {
        {"eta(sign)", time_eta, "sign"},     {"eta(sign+mod:3)", time_eta, "sign+mod:3"},
        {"join", time_join, "sign"},         {"below", time_below, "sign"},
        {"table(sign)", time_table, "sign"}, {"table(sign+mod:3)", time_table, "sign+mod:3"},
    };
    for (size_t i = 0; i < COUNT_OF(OPERATIONS); i++)
        for (int set = 0; instruction_set(set); set++) {
            struct setting setting = {instruction_set(set), OPERATIONS[i].spec};
            BENCHMARK_ADD(OPERATIONS[i].function, setting, "kernels/%s/%s", OPERATIONS[i].name,
                          setting.simd);
        }
}

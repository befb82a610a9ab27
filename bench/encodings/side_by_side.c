/* encodings/OPERATION/NAME: each encoding on the same operands. An item is a value.
 * fixpoint/SHAPE/NAME: each inside the same analyser. An item is a statement. */
#include "bench/encodings/encoding.h"
#include "bench/encodings/signs.h"
#include "bench/harness/bench.h"
#include "bench/harness/suites.h"
#include "bench/harness/workload.h"

#include <stdlib.h>
#include <string.h>

struct setting {
    const struct encoding *encoding;
    em_operator op;
    struct workload workload;
};

/* A branch predictor can learn one array by heart, so the rounds take turns among several. */
enum { TURNS = 16, MOST_BYTES = 8 * BATCH };

static struct operands {
    _Alignas(64) char a[MOST_BYTES], b[MOST_BYTES], joined[MOST_BYTES];
    int64_t integers[BATCH];
    uint8_t a_masks[BATCH], b_masks[BATCH];
    char stagger[320]; /* keeps the turns from meeting in the same cache sets */
} turns[TURNS];
static _Alignas(64) char results[MOST_BYTES];

static size_t bytes_of(const struct encoding *encoding) {
    return BATCH * encoding->bits / 8;
}

/* The first 64 pairs are all that there are, ⊥ included. */
static const struct encoding *prepare(const struct setting *setting) {
    const struct encoding *encoding = setting->encoding;
    require(bytes_of(encoding) <= MOST_BYTES, encoding->name);
    for (uint64_t turn = 0; turn < TURNS; turn++) {
        struct operands *o = memset(&turns[turn], 0, sizeof *turns);
        random_integers(o->integers, turn);
        random_masks(o->a_masks, 3, turn + TURNS);
        random_masks(o->b_masks, 3, turn + TURNS + TURNS);
        for (size_t i = 0; i < (size_t)SIGN_VALUES * SIGN_VALUES; i++) {
            o->a_masks[i] = i % SIGN_VALUES;
            o->b_masks[i] = i / SIGN_VALUES;
        }
        for (size_t i = 0; i < BATCH; i++) {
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
    for (size_t i = 0; i < BATCH; i++) {
        int64_t x = turns->integers[i];
        unsigned expected = x < 0 ? MASK_NEG : x == 0 ? MASK_ZER : MASK_POS;
        require(encoding->get_mask(results, i) == expected, encoding->name);
    }
    while (timer_runs(timer))
        encoding->eta(next_turn()->integers, results, BATCH);
    timer_count(timer, BATCH);
}

/* A join would soon stop changing anything, so each starts from a copy, as at a branch. */
static bool copy_and_join(const struct encoding *encoding, const struct operands *o) {
    return encoding->join(memcpy(results, o->a, bytes_of(encoding)), o->b, BATCH);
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
    memcpy(results, turns->joined, bytes_of(encoding));
    for (size_t i = 0; i < BATCH; i += i < 64 ? 1 : 63) {
        encoding->set_mask(results, i, turns->b_masks[i]);
        require(encoding->below(turns->a, results, BATCH) ==
                    !(turns->a_masks[i] & ~turns->b_masks[i]),
                encoding->name);
        encoding->set_mask(results, i, MASK_ANY);
    }
    while (timer_runs(timer)) {
        const struct operands *o = next_turn();
        encoding->below(o->a, o->joined, BATCH);
    }
    timer_count(timer, BATCH);
}

static void calculate(const struct setting *setting, const struct operands *o) {
    const struct encoding *encoding = setting->encoding;
    (setting->op == EM_ADD ? encoding->add : encoding->multiply)(o->a, o->b, results, BATCH);
}

/* Signs from arithmetic itself: the integers from -2 to 2 show every case. */
static unsigned expected_signs(em_operator op, unsigned a, unsigned b) {
    unsigned result = 0;
    for (int x = -2; x <= 2; x++)
        for (int y = -2; y <= 2; y++) {
            int z = op == EM_ADD ? x + y : x * y;
            if (a >> ((x >= 0) + (x > 0)) & b >> ((y >= 0) + (y > 0)) & 1)
                result |= 1U << ((z >= 0) + (z > 0));
        }
    return result;
}

static void time_arithmetic(struct timer *timer, const void *argument) {
    const struct setting *setting = argument;
    const struct encoding *encoding = prepare(setting);
    calculate(setting, turns);
    for (size_t i = 0; i < BATCH; i++)
        require(encoding->get_mask(results, i) ==
                    expected_signs(setting->op, turns->a_masks[i], turns->b_masks[i]),
                encoding->name);
    while (timer_runs(timer))
        calculate(setting, next_turn());
    timer_count(timer, BATCH);
}

/* The answer must be that of the hand-written enum, or for the enum, that of the derived tables.
 * The engine keeps literals exact, so its values can be smaller, but never larger. Returns room
 * for the verdicts and the exit's masks. */
static uint8_t *check_analysis(const struct encoding *encoding, const struct tree *tree,
                               const struct solved *solved) {
    size_t size = (size_t)tree->checks + tree->variables;
    uint8_t *answer = malloc(2 * size), *expected = answer + size;
    require(answer, "memory");
    const struct encoding *reference = encoding == &enum_encoding ? &byte_encoding : &enum_encoding;
    encoding->analyse(tree, answer, answer + tree->checks);
    reference->analyse(tree, expected, expected + tree->checks);
    require(memcmp(answer, expected, size) == 0, encoding->name);
    require(tree->checks == em_graph_count(solved->graph, EM_CHECKS), encoding->name);
    for (em_index check = 0; check < tree->checks; check++)
        require(!(answer[check] & EM_FALSE), encoding->name);
    for (em_index variable = 0; variable < tree->variables; variable++) {
        em_value exact;
        require(!em_analysis_value(solved->analysis, EM_EXIT, variable, &exact), encoding->name);
        require(!(exact & ~answer[tree->checks + variable]), encoding->name);
    }
    return answer;
}

static void time_fixpoint(struct timer *timer, const void *argument) {
    const struct setting *setting = argument;
    struct solved solved = workload_open(&setting->workload);
    struct tree tree;
    require(tree_read(&tree, solved.context, solved.source), "tree");
    uint8_t *answer = check_analysis(setting->encoding, &tree, &solved);
    while (timer_runs(timer))
        setting->encoding->analyse(&tree, answer, answer + tree.checks);
    timer_count(timer, setting->workload.statements);
    free(answer);
    tree_free(&tree);
    workload_close(&solved);
}

static void add_encoding(const struct encoding *encoding) {
    struct setting setting = {encoding, EM_ADD, {SHAPE_MIXED, .statements = 100000}};
    const char *name = encoding->name;
    BENCHMARK_ADD(time_eta, setting, "encodings/eta/%s", name);
    BENCHMARK_ADD(time_join, setting, "encodings/join/%s", name);
    BENCHMARK_ADD(time_below, setting, "encodings/below/%s", name);
    BENCHMARK_ADD(time_arithmetic, setting, "encodings/add/%s", name);
    setting.op = EM_MUL;
    BENCHMARK_ADD(time_arithmetic, setting, "encodings/multiply/%s", name);
    if (!encoding->analyse)
        return;
    BENCHMARK_ADD(time_fixpoint, setting, "fixpoint/mixed/%s", name);
    setting.workload.shape = SHAPE_REACTIVE;
    BENCHMARK_ADD(time_fixpoint, setting, "fixpoint/reactive/%s", name);
}

void add_encoding_benchmarks(void) {
    signs_make();
#define ADD_ENCODING(name) add_encoding(&name##_encoding);
    ENCODINGS(ADD_ENCODING)
}

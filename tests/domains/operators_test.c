/* The tables of machine integers, against arithmetic: every pair at small widths, and the edges of
 * every atom at large ones. */
#include "core/machine.h"
#include "domains/domain.h"
#include "tests/support/arithmetic.h"
#include "tests/support/domains.h"

static const char *const SPECS[] = {
    "sign",
    "sign+parity",
    "mod:3",
    "points:-1,0,1,5,12+cuts:-31,31",
    "points:0,7+mod:4",
    "cuts:-9,3,20+mod:6",
    "points:-128,-32,-8,0,2,100,127,255",
};

enum { OPERATORS = EM_DIV_OVERFLOWS + 1, NAMES = OPERATORS + 16 };

/* Every operator, and then EM_TRUTH of every comparison. */
static em_operator name_of(int number, int bits) {
    return EM_BITS(bits) | (number < OPERATORS ? number : EM_TRUTH | (number - OPERATORS));
}

struct subject {
    const em_domain *domain;
    em_operator name;
    struct operation operation;
    em_value rows[MOST_ATOMS * MOST_ATOMS], best[MOST_ATOMS * MOST_ATOMS];
};

static em_value eta(const struct subject *subject, exact x) {
    return partition_eta(&subject->domain->partition, x);
}

/* False for the two operators that leave a choice. */
static bool start(struct subject *subject, const em_domain *domain, em_operator name,
                  enum form form, int64_t k) {
    struct operation *operation = &subject->operation;
    size_t n = em_domain_atom_count(domain),
           size = n * (form == FORM_XY ? n : 1) * sizeof(em_value);
    subject->domain = domain;
    subject->name = name;
    expect(operation_of_operator(name, operation), "%x is no operator", name);
    if (operation->op == EM_RANGE || operation->op == EM_ANY ||
        (operator_arity(operation->op) == 1 && (form != FORM_XK || k)))
        return false;
    operation->form = form;
    operation->k = k;
    if (form == FORM_XY)
        memcpy(subject->rows, table_rows(domain_table(domain, operation)), size);
    else
        domain_derive(domain, operation, NULL, subject->rows);
    memset(subject->best, 0, size);
    return true;
}

#define expect_of(subject, condition, format, ...)                                                 \
    expect(condition, "%s, operator %d of %d bits, form %d, k %lld: " format,                      \
           (subject)->domain->spec, (subject)->name & 0xFFFF, (subject)->name >> 16,               \
           (subject)->operation.form, (long long)(subject)->operation.k, __VA_ARGS__)

/* Runs the operator with u, and in FORM_XY v, for its variables. */
static void observe(struct subject *subject, int64_t u, int64_t v) {
    enum form form = subject->operation.form;
    int64_t k = subject->operation.k, evaluated = 0;
    int64_t x = form == FORM_KX ? k : u, y = form == FORM_XY ? v : form == FORM_XK ? k : u;
    int at = first_atom(eta(subject, u));
    at += form == FORM_XY ? first_atom(eta(subject, v)) * em_domain_atom_count(subject->domain) : 0;
    exact result;
    bool has_result = reference_compute(subject->name, x, y, &result);
    enum evaluation evaluation = machine_evaluate(&subject->operation, x, y, &evaluated);
    expect_of(subject,
              !has_result          ? evaluation == NO_RESULT
              : !wide_fits(result) ? evaluation == TOO_WIDE
                                   : evaluation == EVALUATED && evaluated == result,
              "%lld, %lld is evaluated wrongly", (long long)x, (long long)y);
    subject->best[at] |= has_result ? eta(subject, result) : 0;
    expect_of(subject, !(subject->best[at] & ~subject->rows[at]), "unsound on %lld, %lld",
              (long long)x, (long long)y);
}

/* What docs/machine.md promises at these widths. */
static bool is_promised_best(const struct subject *subject) {
    const struct operation *operation = &subject->operation;
    bool is_bitwise = operation->op >= EM_AND && operation->op <= EM_XOR;
    return !is_bitwise || operation->bits <= (operation->form == FORM_XY ? 4 : 7) ||
           operation->form == FORM_XX || domain_is_sign(subject->domain);
}

static void exhaust(struct subject *subject) {
    int bits = subject->operation.bits, n = em_domain_atom_count(subject->domain);
    bool is_binary = subject->operation.form == FORM_XY;
    int64_t min = machine_min(bits), max = machine_max(bits);
    int64_t reach = subject->operation.op == EM_TRUNC ? 300 + (60 << bits) : 0;
    for (int64_t u = min - reach; u <= max + reach; u++)
        for (int64_t v = min; v <= (is_binary ? max : min); v++)
            observe(subject, u, v);
    for (int at = 0; at < (is_binary ? n * n : n) && is_promised_best(subject); at++)
        expect_of(subject, subject->rows[at] == subject->best[at], "entry %d is not the best", at);
}

START_TEST(small_widths_match_exhaustive_arithmetic) {
    static struct subject subject;
    em_domain *domain = domain_of(SPECS[_i]);
    struct random random = {_i};
    for (int bits = 1; bits <= 8; bits += bits < 6 ? 1 : 2)
        for (int number = 0; number < NAMES; number++) {
            em_operator name = name_of(number, bits);
            for (int form = FORM_XY; form <= FORM_XX; form++)
                if ((bits < 8 || number <= EM_REM || _i < 2) &&
                    start(&subject, domain, name, form, 0))
                    exhaust(&subject);
            for (int k = -3; k < 9; k++)
                for (int form = FORM_XK; form <= FORM_KX; form++)
                    if (start(&subject, domain, name, form,
                              machine_wrap(bits, k < 5 ? (uint64_t)k : random_bits(&random))))
                        exhaust(&subject);
        }
    em_domain_destroy(domain);
}
END_TEST

/* Near 0, an end of the width, or a power of two; or anywhere. */
static int64_t awkward(struct random *random, int bits) {
    uint64_t near = (uint64_t)random_between(random, -3, 3);
    uint64_t power = (uint64_t)1 << random_below(random, bits);
    uint64_t picks[] = {near,
                        (uint64_t)random_between(random, -130, 130),
                        ((uint64_t)1 << (bits - 1)) + near,
                        power + near,
                        near - power,
                        random_bits(random),
                        random_bits(random) & (power - 1)};
    return machine_wrap(bits, picks[random_below(random, LENGTH(picks))]);
}

START_TEST(large_widths_are_sound_on_awkward_integers) {
    static const int WIDTHS[] = {13, 32, 63, 64};
    static struct subject subject;
    em_domain *domain = domain_of(
        _i < LENGTH(SPECS) ? SPECS[_i]
                           : "points:-2147483648,-1,0,4096,2147483647,4294967296+parity+cuts:"
                             "-9223372036854775807,9223372036854775807");
    struct random random = {_i};
    for (int w = 0; w < LENGTH(WIDTHS); w++)
        for (int number = 0; number < NAMES; number++)
            for (int round = 0; round < 10; round++) {
                int bits = WIDTHS[w], form = round < 2 ? round : FORM_XK + round % 2;
                int64_t k = round < 3 ? 0 : awkward(&random, bits);
                if (!start(&subject, domain, name_of(number, bits), form, k))
                    continue;
                for (int i = 0; i < (form == FORM_XY ? 600 : 40); i++)
                    observe(&subject, awkward(&random, number == EM_TRUNC ? 64 : bits),
                            awkward(&random, bits));
            }
    em_domain_destroy(domain);
}
END_TEST

/* x ⋈ y, and (x op k) ⋈ c, which text has. */
START_TEST(conditions_are_the_best_at_small_widths) {
    em_domain *domain = domain_of(SPECS[_i]);
    const struct partition *partition = &domain->partition;
    struct random random = {_i};
    for (int round = 0; round < 1500; round++) {
        int bits = random_between(&random, 1, 6), op = random_between(&random, EM_COPY, EM_REM);
        bool is_binary = op == EM_COPY && round % 2;
        em_comparison name = EM_BITS(bits) | random_between(&random, EM_LT, EM_GE) |
                             (op == EM_COPY && random_chance(&random, 50) ? EM_UNSIGNED : 0);
        struct operation o;
        operation_of_comparison(name, &o);
        o.op = op;
        o.form = is_binary ? FORM_XY : FORM_XK;
        o.k = op == EM_COPY ? 0 : awkward(&random, bits);
        o.c = is_binary ? 0 : awkward(&random, bits);
        em_value a = random_bits(&random) & partition->all,
                 b = random_bits(&random) & partition->all;
        em_value kept = 0, truth = 0;
        for (int64_t x = machine_min(bits); x <= machine_max(bits); x++)
            for (int64_t y = machine_min(bits); y <= machine_max(bits); y++) {
                exact left;
                if (!(partition_eta(partition, x) & a) ||
                    (is_binary ? !(partition_eta(partition, y) & b) : y != o.c) ||
                    !reference_compute(EM_BITS(bits) | op, x, o.k, &left))
                    continue;
                kept |= reference_holds(name, left, y) ? partition_eta(partition, x) : 0;
                truth |= reference_holds(name, left, y) ? EM_TRUE : EM_FALSE;
            }
        expect(domain_apply(domain, &o, a, b) == kept, "the filter of round %d", round);
        o.effect = EFFECT_TEST;
        expect(domain_apply(domain, &o, a, b) == truth, "the test of round %d", round);
    }
    em_domain_destroy(domain);
}
END_TEST

START_TEST(the_public_names_reach_the_tables) {
    em_domain *sign = domain_of("sign");
    em_value result;
    ck_assert_uint_eq(applied(sign, EM_BITS(32) | EM_ADD, POS, POS), NZER); /* at most 2^32 - 2 */
    ck_assert_uint_eq(applied(sign, EM_BITS(32) | EM_ADD, NEG, NEG), ANY);
    ck_assert_uint_eq(applied(sign, EM_BITS(64) | EM_OR, POS, ANY), NZER);
    ck_assert_uint_eq(applied(sign, EM_BITS(8) | EM_TEST | EM_UNSIGNED | EM_LT, POS, NEG), EM_TRUE);
    ck_assert_uint_eq(applied(sign, EM_BITS(1) | EM_ADD, POS, ANY), NONE);
    ck_assert_uint_eq(applied(sign, EM_TRUTH | EM_LT, NEG, POS), POS);
    ck_assert(em_domain_apply_literal(sign, EM_BITS(8) | EM_AND, POS, 256 + 128, &result) == EM_OK);
    ck_assert_uint_eq(result, ZER);
    const em_table NO_TABLES[] = {EM_AND,
                                  EM_BITS(65) | EM_ADD,
                                  EM_BITS(8) | EM_ZEXT,
                                  EM_FILTER | EM_UNSIGNED | EM_LT,
                                  EM_BITS(8) | 23,
                                  -1};
    for (int i = 0; i < LENGTH(NO_TABLES); i++)
        ck_assert_int_eq(em_domain_apply(sign, NO_TABLES[i], POS, POS, &result), EM_MISUSE);
    em_domain_destroy(sign);
}
END_TEST

/* Unbounded tables have their room; a machine's is derived again each time. */
START_TEST(tables_work_without_memory) {
    int allocations = 2;
    em_context *context;
    em_domain *domain;
    ck_assert(em_context_create(countdown_resize, &allocations, &context) == EM_OK);
    ck_assert(em_domain_create(context, "sign", &domain) == EM_OK);
    uint8_t values[] = {POS};
    for (int effect = 0; effect < EFFECTS; effect++)
        for (int which = 1; which <= TABLES_PER_EFFECT; which++)
            ck_assert(em_domain_apply_all(domain, effect << 8 | which, values, values, values, 1) ==
                      EM_OK);
    ck_assert_uint_eq(applied(domain, EM_BITS(16) | EM_ADD, POS, POS), NZER);
    ck_assert(em_domain_apply_all(domain, EM_BITS(16) | EM_ADD, values, values, values, 1) ==
              EM_NO_MEMORY);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, small_widths_match_exhaustive_arithmetic, 0, LENGTH(SPECS));
    tcase_add_loop_test(tests, large_widths_are_sound_on_awkward_integers, 0, LENGTH(SPECS) + 1);
    tcase_add_loop_test(tests, conditions_are_the_best_at_small_widths, 0, LENGTH(SPECS));
    tcase_add_test(tests, the_public_names_reach_the_tables);
    tcase_add_test(tests, tables_work_without_memory);
}

/* Derived tables against concrete arithmetic. Integers are classified here by the atoms' published
 * bounds and residues, with none of the library's own reasoning. */
#include "domains/tables.h"
#include "tests/support/domains.h"

#include <stdio.h>

__extension__ typedef __int128 big;
enum { SPEC_SIZE = 1000 };

struct atom {
    int32_t bounded;
    int64_t min, max, modulus, residue;
};

struct model {
    const char *spec;
    em_domain *domain;
    int count;
    struct atom atoms[MOST_ATOMS];
};

/* False if the spec is refused. */
static bool model_make(struct model *model, const char *spec) {
    *model = (struct model){.spec = spec, .domain = domain_if_any(spec)};
    model->count = em_domain_atom_count(model->domain);
    for (int i = 0; i < model->count; i++) {
        struct atom *a = &model->atoms[i];
        em_domain_atom(model->domain, i, &a->bounded, &a->min, &a->max, &a->modulus, &a->residue);
    }
    return model->domain;
}

static int atom_of(const struct model *model, big x) {
    for (int i = 0; i < model->count; i++) {
        const struct atom *a = &model->atoms[i];
        if ((!(a->bounded & EM_HAS_MIN) || x >= a->min) &&
            (!(a->bounded & EM_HAS_MAX) || x <= a->max) && (x - a->residue) % a->modulus == 0)
            return i;
    }
    ck_abort_msg("%s: no atom holds %lld", model->spec, (long long)x);
}

static em_value eta(const struct model *model, big x) {
    return (em_value)1 << atom_of(model, x);
}

static bool compute(em_operator op, big x, big y, big *result) {
    if (operator_divides(op) && y == 0)
        return false;
    *result = op == EM_ADD   ? x + y
              : op == EM_SUB ? x - y
              : op == EM_MUL ? x * y
              : op == EM_DIV ? x / y
              : op == EM_REM ? x % y
                             : x;
    return true;
}

/* A range gives its two ends and a few members between; other pairs find the rest. */
static em_value range(const struct model *model, big min, big max) {
    return min > max ? 0 : eta(model, min) | eta(model, max) | eta(model, (min + max) / 2);
}

/* What one run adds to the entry of x, and y if there is one. */
static em_value outcome(const struct model *model, const struct operation *o, big x, big y) {
    big left = o->form == FORM_KX || o->form == FORM_KC ? o->k : x, result;
    big right = o->form == FORM_XY ? y : o->form == FORM_XK ? o->k : o->form == FORM_KC ? o->c : x;
    if (o->op == EM_RANGE)
        return range(model, left, right);
    if (!compute(o->op, left, right, &result))
        return 0;
    if (o->effect == EFFECT_COMPUTE)
        return eta(model, result);
    big other = o->form == FORM_XK ? o->c : right;
    bool holds = o->comparison & (result < other ? EM_LT : result > other ? EM_GT : EM_EQ);
    return o->effect == EFFECT_TEST ? (holds ? EM_TRUE : EM_FALSE) : holds ? eta(model, x) : 0;
}

static const em_value *rows_of(const struct model *model, const struct operation *o,
                               em_value room[MOST_ATOMS]) {
    if (o->form == FORM_XY)
        return table_rows(domain_table(model->domain, o));
    domain_derive(model->domain, o, NULL, room);
    return room;
}

#define expect_entry(condition, model, o, at)                                                      \
    expect(condition, "%s: effect %d, form %d, op %d, comparison %d, k %lld, c %lld, entry %d",    \
           (model)->spec, (o)->effect, (o)->form, (o)->op, (o)->comparison, (long long)(o)->k,     \
           (long long)(o)->c, at)

/* The whole table is just what the integers up to `window` give. */
static void expect_best(const struct model *model, const struct operation *o, int window) {
    static em_value best[MOST_ATOMS * MOST_ATOMS];
    em_value room[MOST_ATOMS];
    const em_value *rows = rows_of(model, o, room);
    int n = model->count, y_window = o->form == FORM_XY ? window : 0;
    memset(best, 0, sizeof *best * n * n);
    for (int y = -y_window; y <= y_window; y++)
        for (int x = -window, row = y_window ? atom_of(model, y) * n : 0; x <= window; x++)
            best[row + atom_of(model, x)] |= outcome(model, o, x, y);
    for (int at = 0; at < (y_window ? n * n : n); at++)
        expect_entry(o->op == EM_RANGE ? !(best[at] & ~rows[at]) : best[at] == rows[at], model, o,
                     at);
}

enum { BINARY_TABLES = 18 };

static struct operation binary_operation(int index) {
    struct operation o = {.effect = index / 6, .form = FORM_XY};
    *(o.effect == EFFECT_COMPUTE ? &o.op : &o.comparison) = index % 6 + 1;
    return o;
}

static int64_t random_constant(struct random *random, int limit) {
    if (limit)
        return random_between(random, -limit, limit);
    int64_t edge = random_chance(random, 50) ? INT64_MAX - random_below(random, 4)
                                             : INT64_MIN + random_below(random, 4);
    return random_chance(random, 15) ? edge
                                     : (int64_t)random_bits(random) >> random_below(random, 64);
}

/* A limit of 0 means constants of any size. */
static struct operation random_operation(struct random *random, int limit) {
    struct operation o = {.form = random_between(random, FORM_XX, FORM_KX)};
    o.op = random_between(random, EM_ADD, EM_RANGE);
    o.k = o.form == FORM_XX ? 0 : random_constant(random, limit);
    if (random_chance(random, 60))
        return o;
    o = (struct operation){.effect = random_between(random, EFFECT_FILTER, EFFECT_TEST),
                           .form = FORM_XK};
    o.op = random_between(random, EM_COPY, EM_REM);
    o.comparison = random_between(random, EM_LT, EM_GE);
    o.k = o.op == EM_COPY ? 0 : random_constant(random, limit);
    o.c = random_constant(random, limit);
    return o;
}

/* Appends a part or two, so that the spec only gets finer. */
static void refine_spec(char spec[SPEC_SIZE], struct random *random, int limit, int most_modulus) {
    char *end = spec + strlen(spec);
    end += sprintf(end, "%s%s", *spec ? "+" : "", random_chance(random, 50) ? "points" : "cuts");
    for (int i = 0, count = random_between(random, 1, 4); i < count; i++)
        end += sprintf(end, "%c%lld", i ? ',' : ':', (long long)random_constant(random, limit));
    if (random_chance(random, 50))
        sprintf(end, "+mod:%d", random_between(random, 2, most_modulus));
}

START_TEST(sign_has_the_values_of_the_paper) {
    em_domain *sign = domain_of("sign");
    ck_assert_uint_eq(applied(sign, EM_ADD, POSZ, ZER), POSZ);
    ck_assert_uint_eq(applied(sign, EM_ADD, POS, NEG), ANY);
    ck_assert_uint_eq(applied(sign, EM_ADD, POS, NONE), NONE);
    ck_assert_uint_eq(applied(sign, EM_DIV, ANY, ZER), NONE);
    ck_assert_uint_eq(applied(sign, EM_DIV, POS, POS), POSZ);
    ck_assert_uint_eq(applied(sign, EM_MUL, NZER, NZER), NZER);
    ck_assert_uint_eq(applied(sign, EM_TEST + EM_LT, NEGZ, POS), EM_TRUE);
    ck_assert_uint_eq(applied(sign, EM_TEST + EM_LT, POS, POS), EM_TRUE | EM_FALSE);
    ck_assert_uint_eq(applied(sign, EM_FILTER + EM_GT, ANY, POSZ), POS);
    em_domain_destroy(sign);
}
END_TEST

START_TEST(every_sign_table_is_brute_force_on_every_value) {
    struct model sign;
    ck_assert(model_make(&sign, "sign"));
    for (int table = 0; table < BINARY_TABLES; table++) {
        struct operation o = binary_operation(table);
        const uint8_t *bytes = domain_table(sign.domain, &o)->bytes;
        for (int at = 0; at < 64; at++) {
            em_value best = 0;
            for (int x = -6; x <= 6; x++)
                for (int y = -6; y <= 6; y++)
                    if ((eta(&sign, x) & at % 8) && (eta(&sign, y) & at / 8))
                        best |= outcome(&sign, &o, x, y);
            expect_entry(bytes[at] == best, &sign, &o, at);
        }
    }
    struct random random = {1};
    for (int round = 0; round < 3000; round++) {
        struct operation o = random_operation(&random, 6);
        expect_best(&sign, &o, 60);
    }
    em_domain_destroy(sign.domain);
}
END_TEST

START_TEST(small_random_partitions_have_the_best_tables) {
    struct random random = {_i};
    char spec[SPEC_SIZE] = "";
    struct model model;
    refine_spec(spec, &random, 7, 4);
    ck_assert(model_make(&model, spec));
    for (int table = 0; table < BINARY_TABLES; table++) {
        struct operation o = binary_operation(table);
        expect_best(&model, &o, operator_divides(o.op) ? 150 : 30);
    }
    for (int round = 0; round < 100; round++) {
        struct operation o = random_operation(&random, 9);
        expect_best(&model, &o, 200);
    }
    em_domain_destroy(model.domain);
}
END_TEST

/* Quotients of about 100 by divisors of about 100 need dividends beyond 10,000: too many to pair
 * with every divisor, so those go with literals only. */
START_TEST(constants_near_100_keep_the_best_tables) {
    static const char *const SPECS[] = {"points:-97,-1,0,1,49,89,100", "cuts:-64,3,97,101+mod:3",
                                        "points:0,1,2,121+parity", "mod:12"};
    struct model model;
    struct random random = {_i};
    ck_assert(model_make(&model, SPECS[_i]));
    expect_best(&model, &(struct operation){.op = EM_MUL}, 130);
    expect_best(&model, &(struct operation){.op = EM_REM}, 520);
    for (int round = 0; round < 30; round++) {
        struct operation o = random_operation(&random, 100);
        expect_best(&model, &o, o.op == EM_DIV ? 13000 : 1300);
    }
    em_domain_destroy(model.domain);
}
END_TEST

/* Near an atom's end, which can take it past 64 bits, or of any size. */
static big random_operand(const struct model *model, struct random *random) {
    const struct atom *atom = &model->atoms[random_below(random, model->count)];
    if (random_chance(random, 40))
        return random_constant(random, random_chance(random, 50) ? 300 : 0);
    return (big)(random_chance(random, 50) ? atom->min : atom->max) + random_between(random, -9, 9);
}

static void expect_sound(const struct model *model, const struct operation *o,
                         struct random *random) {
    em_value room[MOST_ATOMS];
    const em_value *rows = rows_of(model, o, room);
    for (int round = 0; round < 150; round++) {
        big x = random_operand(model, random), y = random_operand(model, random);
        big other = o->form == FORM_XY ? y : o->k;
        if (round % 3 == 0 && other) /* aim the result at the end of an atom, or at c */
            x = o->op == EM_MUL ? (o->effect ? o->c : x) / other : x - other;
        int at = atom_of(model, x) + (o->form == FORM_XY ? atom_of(model, y) * model->count : 0);
        if (x < (big)3 << 62 && x > -((big)3 << 62))
            expect_entry(!(outcome(model, o, x, y) & ~rows[at]), model, o, at);
    }
}

START_TEST(huge_random_partitions_are_sound) {
    struct random random = {7};
    for (int round = 0; round < 150; round++) {
        char spec[SPEC_SIZE] = "";
        struct model model;
        refine_spec(spec, &random, 0, 7);
        refine_spec(spec, &random, round % 2 ? 2000 : 0, 3);
        if (!model_make(&model, spec))
            continue;
        for (int i = 0; i < 50; i++) {
            struct operation o =
                i < BINARY_TABLES ? binary_operation(i) : random_operation(&random, i % 2 ? 0 : 9);
            expect_sound(&model, &o, &random);
        }
        em_domain_destroy(model.domain);
    }
}
END_TEST

START_TEST(two_literals_are_computed_exactly) {
    struct random random = {8};
    struct model model;
    ck_assert(model_make(&model, "cuts:-9223372036854775807,0,9223372036854775807+mod:7"));
    for (int round = 0; round < 20000; round++) {
        struct operation o = {random_constant(&random, 0), random_constant(&random, round % 2 * 3),
                              .form = FORM_KC, .op = random_between(&random, EM_COPY, EM_REM)};
        em_value row;
        domain_derive(model.domain, &o, NULL, &row);
        expect_entry(row == outcome(&model, &o, 0, 0), &model, &o, 0);
    }
    em_domain_destroy(model.domain);
}
END_TEST

static em_value derived(const em_domain *domain, struct operation operation, int atom) {
    em_value rows[MOST_ATOMS];
    domain_derive(domain, &operation, NULL, rows);
    return rows[atom];
}

START_TEST(operations_without_operands_and_ranges) {
    em_domain *d = domain_of("points:0,5"); /* < 0, 0, [1, 4], 5, > 5 */
    ck_assert_uint_eq(derived(d, (struct operation){.form = FORM_KC, .op = EM_ANY}, 0), 31);
    ck_assert_uint_eq(derived(d, (struct operation){0, 4, .form = FORM_KC, .op = EM_RANGE}, 0), 6);
    ck_assert_uint_eq(derived(d, (struct operation){4, 3, .form = FORM_KC, .op = EM_RANGE}, 0), 0);
    ck_assert_uint_eq(derived(d, (struct operation){5, .form = FORM_XK, .op = EM_RANGE}, 2), 12);
    ck_assert_uint_eq(derived(d, (struct operation){5, .form = FORM_KX, .op = EM_RANGE}, 2), 0);
    ck_assert_uint_eq(derived(d, (struct operation){.form = FORM_XK, .op = EM_COPY}, 2), 4);
    ck_assert_uint_eq(
        derived(d, (struct operation){0, 0, EFFECT_FILTER, FORM_KC, 0, EM_ALWAYS, 0}, 0), 31);
    ck_assert_uint_eq(
        derived(d, (struct operation){0, 0, EFFECT_FILTER, FORM_KC, 0, EM_NEVER, 0}, 0), 0);
    ck_assert_uint_eq(
        derived(d, (struct operation){0, 0, EFFECT_TEST, FORM_KC, 0, EM_ALWAYS, 0}, 0), EM_TRUE);
    ck_assert_uint_eq(derived(d, (struct operation){0, 0, EFFECT_TEST, FORM_KC, 0, EM_NEVER, 0}, 0),
                      EM_FALSE);
    ck_assert_uint_eq(derived(d, (struct operation){0, 0, EFFECT_TEST, FORM_XX, 0, EM_LT, 0}, 2),
                      EM_FALSE);
    em_domain_destroy(d);
}
END_TEST

static big member_of(const struct atom *atom) {
    big x = atom->bounded & EM_HAS_MIN ? atom->min : atom->bounded ? atom->max : 0;
    while ((x - atom->residue) % atom->modulus)
        x += atom->bounded & EM_HAS_MIN ? 1 : -1;
    return x;
}

static void expect_no_worse(const struct model *fine, const struct model *coarse,
                            const struct operation *o) {
    em_value rooms[2][MOST_ATOMS];
    const em_value *rows = rows_of(fine, o, rooms[0]), *coarse_rows = rows_of(coarse, o, rooms[1]);
    int n = fine->count, parent[MOST_ATOMS] = {0};
    for (int atom = 0; atom < n; atom++)
        parent[atom] = atom_of(coarse, member_of(&fine->atoms[atom]));
    for (int at = 0; at < (o->form == FORM_XY ? n * n : n); at++) {
        em_value allowed =
            coarse_rows[parent[at % n] + (o->form == FORM_XY ? parent[at / n] * coarse->count : 0)];
        for (em_value left = rows[at]; left; left &= left - 1) {
            int atom = __builtin_ctzll(left);
            expect_entry(allowed >> (o->effect == EFFECT_TEST ? atom : parent[atom]) & 1, fine, o,
                         at);
        }
    }
}

START_TEST(a_finer_domain_is_never_less_precise) {
    static const char *const STARTS[] = {"sign", "parity", "mod:3", "sign+parity", "", "", "", ""};
    struct random random = {9};
    for (int round = 0; round < 400; round++) {
        char coarse_spec[SPEC_SIZE], spec[SPEC_SIZE];
        snprintf(coarse_spec, SPEC_SIZE, "%s", STARTS[round % LENGTH(STARTS)]);
        if (!*coarse_spec)
            refine_spec(coarse_spec, &random, round % 3 * 400, 4);
        memcpy(spec, coarse_spec, SPEC_SIZE);
        refine_spec(spec, &random, round % 5 * 300, 3);
        struct model coarse, fine;
        bool has_both = model_make(&coarse, coarse_spec);
        has_both &= model_make(&fine, spec);
        for (int i = 0; has_both && i < 40; i++) {
            struct operation o =
                i < 6 ? binary_operation(i) : random_operation(&random, i % 2 * 999);
            expect_no_worse(&fine, &coarse, &o);
        }
        em_domain_destroy(coarse.domain);
        em_domain_destroy(fine.domain);
    }
}
END_TEST

START_TEST(a_representative_has_the_same_table) {
    struct random random = {9};
    int changed = 0;
    for (int round = 0; round < 300; round++) {
        char spec[SPEC_SIZE] = "";
        struct model model;
        if (round < 3)
            sprintf(spec, "mod:%d", round + 2);
        else
            refine_spec(spec, &random, round % 10 ? 12 : 0, 9);
        for (int i = model_make(&model, spec) ? 200 : 0; i > 0; i--) {
            struct operation o = random_operation(&random, i % 4 * 25);
            if (i % 9 == 0)
                o = (struct operation){.k = o.k, .form = FORM_KC, .op = EM_COPY};
            struct operation other = domain_representative(model.domain, o);
            em_value rows[2][MOST_ATOMS] = {0};
            domain_derive(model.domain, &o, NULL, rows[0]);
            domain_derive(model.domain, &other, NULL, rows[1]);
            expect_entry(memcmp(rows[0], rows[1], sizeof *rows) == 0, &model, &o, 0);
            changed += other.k != o.k || other.c != o.c;
        }
        em_domain_destroy(model.domain);
    }
    ck_assert_int_gt(changed, 5000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, sign_has_the_values_of_the_paper);
    tcase_add_test(tests, every_sign_table_is_brute_force_on_every_value);
    tcase_add_loop_test(tests, small_random_partitions_have_the_best_tables, 0, 30);
    tcase_add_loop_test(tests, constants_near_100_keep_the_best_tables, 0, 4);
    tcase_add_test(tests, huge_random_partitions_are_sound);
    tcase_add_test(tests, two_literals_are_computed_exactly);
    tcase_add_test(tests, operations_without_operands_and_ranges);
    tcase_add_test(tests, a_representative_has_the_same_table);
    tcase_add_test(tests, a_finer_domain_is_never_less_precise);
}

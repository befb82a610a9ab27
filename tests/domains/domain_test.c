/* Specs, atoms, printing and the batch forms, through the public header. */
#include "tests/support/domains.h"

#include <stdio.h>

static const struct {
    const char *spec;
    int atoms, value_size;
} SPECS[] = {
    {"sign", 3, 1},
    {"parity", 2, 1},
    {"mod:1", 1, 1},
    {"mod:8", 8, 1},
    {"mod:9", 9, 2},
    {"mod:4+mod:6", 12, 2},
    {"sign+mod:8", 17, 4},
    {"cuts:0+mod:32", 64, 8},
    {"mod:64", 64, 8},
    {"points:5,-1, 0,1,5 + sign", 7, 1},
    {"cuts:0,4+mod:3", 9, 2},
    {"cuts:0,2+mod:5", 12, 2},
    {"points:-7,1000000", 5, 1},
    {"points:-9223372036854775807,9223372036854775806", 5, 1},
    {"cuts:-9223372036854775807,9223372036854775807+mod:7", 21, 4},
    {"points:0,2,4,6,8,10,12,14,16,18,20,22,24,26,28,30,32,34,36,38", 41, 8},
};

static bool atom_holds(const em_domain *domain, int atom, int64_t x) {
    int32_t bounded;
    int64_t min, max, modulus, residue;
    expect(em_domain_atom(domain, atom, &bounded, &min, &max, &modulus, &residue) == EM_OK, "atom");
    return (!(bounded & EM_HAS_MIN) || x >= min) && (!(bounded & EM_HAS_MAX) || x <= max) &&
           (x % modulus + modulus) % modulus == residue;
}

static int64_t random_integer(struct random *random) {
    int near = random_below(random, 9);
    return random_chance(random, 20)
               ? (random_chance(random, 50) ? INT64_MAX - near : INT64_MIN + near)
               : (int64_t)random_bits(random) >> random_between(random, 40, 63);
}

START_TEST(atoms_partition_the_integers) {
    em_domain *domain = domain_of(SPECS[_i].spec);
    ck_assert_int_eq(em_domain_atom_count(domain), SPECS[_i].atoms);
    ck_assert_int_eq(em_domain_value_size(domain), SPECS[_i].value_size);
    ck_assert_str_eq(em_domain_spec(domain), SPECS[_i].spec);
    struct random random = {_i};
    for (int round = 0; round < 2000; round++) {
        int64_t x = random_integer(&random);
        em_value holders = 0, value = random_bits(&random);
        for (int atom = 0; atom < SPECS[_i].atoms; atom++)
            holders |= (em_value)atom_holds(domain, atom, x) << atom;
        expect(__builtin_popcountll(holders) == 1 && em_domain_eta(domain, x) == holders &&
                   em_domain_mu(domain, value, x) == ((value & holders) != 0),
               "%lld", (long long)x);
    }
    em_domain_destroy(domain);
}
END_TEST

static const struct {
    const char *spec, *reason, *example;
} BAD_SPECS[] = {
    {"", "expected sign, parity, mod:M, points:A,B,... or cuts:A,B,... at the end", "sign+parity"},
    {"signs", "meant for `sign`", "sign+parity"},
    {"sign+", "at the end", "sign+parity"},
    {"sign:3", "expected `+` or the end at `:3`", "sign+parity"},
    {"sign+auto", "`auto` is chosen for a program", "sign+parity"},
    {"mod", "expected `:`", "mod:3"},
    {"mod:0", "must be positive", "mod:3"},
    {"mod:-3", "must be positive", "mod:3"},
    {"mod:2,3", "at `,3`", "mod:3"},
    {"mod:65", "more than 64 atoms", "mod:3"},
    {"mod:9223372036854775807", "more than 64 atoms", "mod:3"},
    {"sign+mod:32", "more than 64 atoms", "mod:3"},
    {"mod:7+mod:11", "more than 64 atoms", "mod:3"},
    {"points:", "expected an integer at the end", "points:-1,0,10"},
    {"points:1,,2", "expected an integer at `,2`", "points:-1,0,10"},
    {"points:1.5", "at `.5`", "points:-1,0,10"},
    {"points:9223372036854775807", "beyond 9223372036854775807", "points:-1,0,10"},
    {"points:-9223372036854775808", "beyond -9223372036854775808", "points:-1,0,10"},
    {"cuts:-9223372036854775808", "does not fit", "cuts:0,256"},
    {"cuts:9223372036854775808", "9223372036854775808 does not fit", "cuts:0,256"},
    {"cuts:1000000000000000000000000000000000000000000000000", "does not fit", "cuts:0,256"},
};

START_TEST(a_bad_spec_is_explained) {
    em_context *context = context_made();
    em_domain *domain;
    ck_assert_int_eq(em_domain_create(context, BAD_SPECS[_i].spec, &domain),
                     strstr(BAD_SPECS[_i].reason, "64 atoms") ? EM_TOO_LARGE : EM_BAD_INPUT);
    ck_assert_ptr_null(domain);
    const char *message = em_context_error(context, NULL, NULL, NULL);
    assert_contains(message, BAD_SPECS[_i].reason);
    assert_contains(strstr(message, "a good one is"), BAD_SPECS[_i].example);
    em_domain_destroy(domain_of(BAD_SPECS[_i].example));
    em_context_destroy(context);
}
END_TEST

START_TEST(the_limit_is_64_atoms) {
    char spec[400] = "cuts:1";
    for (int cuts = 2; cuts <= 64; cuts++) {
        sprintf(spec + strlen(spec), ",%d", cuts);
        em_domain *domain = cuts < 63 ? NULL : domain_if_any(spec);
        ck_assert_int_eq(em_domain_atom_count(domain), cuts == 63 ? 64 : 0);
        em_domain_destroy(domain);
    }
}
END_TEST

static const struct {
    const char *spec;
    int count;
    int64_t members[4];
    const char *text;
} NAMES[] = {
    {"sign", 2, {0, 1}, "posz"},
    {"sign", 2, {-1, 1}, "nzer"},
    {"parity", 0, {0}, "none"},
    {"parity", 1, {-3}, "odd"},
    {"parity", 2, {0, 1}, "any"},
    {"mod:3", 2, {0, -1}, "0 mod 3 or 2 mod 3"},
    {"mod:6", 3, {1, 3, 5}, "odd"},
    {"points:0,1,100", 2, {1, 50}, "[1, 99]"},
    {"points:0,1,100", 3, {-1, 1, 101}, "<= -1 or 1 or >= 101"},
    {"points:5", 2, {0, 9}, "!= 5"},
    {"sign+parity", 2, {0, 2}, ">= 0, even"},
    {"sign+parity", 3, {-2, 0, 2}, "even"},
    {"sign+parity", 3, {-1, 1, 2}, "odd or >= 1"},
    {"cuts:0,10+mod:3", 1, {1}, "[1, 7], 1 mod 3"},
    {"cuts:-9223372036854775807+parity", 1, {INT64_MIN}, "<= -9223372036854775808, even"},
};

START_TEST(values_print_as_people_read_them) {
    em_domain *domain = domain_of(NAMES[_i].spec);
    em_value value;
    char text[100];
    ck_assert_int_eq(em_domain_alpha(domain, NAMES[_i].members, NAMES[_i].count, &value), EM_OK);
    ck_assert_uint_eq(em_domain_format(domain, value, text, sizeof text), strlen(NAMES[_i].text));
    ck_assert_str_eq(text, NAMES[_i].text);
    ck_assert_uint_eq(em_domain_format(domain, value, NULL, 0), strlen(NAMES[_i].text));
    ck_assert_uint_eq(em_domain_format(domain, value, text, 3), strlen(NAMES[_i].text));
    ck_assert(strncmp(text, NAMES[_i].text, 2) == 0 && !text[2]);
    em_domain_destroy(domain);
}
END_TEST

/* Reads one piece of a printed value. */
static bool piece_holds(const char *piece, long x) {
    char *rest;
    piece += *piece == '(';
    long min = x, max = x, modulus = 1, residue = 0, number = strtol(piece, &rest, 10);
    if (*piece == '!')
        return x != strtol(piece + 2, NULL, 10);
    if (rest != piece && strncmp(rest, " mod", 4) != 0)
        return x == number;
    rest = (char *)piece;
    if (*piece == '[' || *piece == '>')
        min = strtol(piece + 1 + (*piece == '>'), &rest, 10);
    if (*piece == '[' || *piece == '<')
        max = strtol(*piece == '[' ? rest + 1 : piece + 2, &rest, 10);
    rest += strspn(rest, "]");
    rest += *rest == ',' ? 2 : 0;
    if (*rest == 'e' || *rest == 'o') {
        modulus = 2;
        residue = *rest == 'o';
    } else if (*rest >= '0' && *rest <= '9') {
        residue = strtol(rest, &rest, 10);
        modulus = strtol(rest + 4, NULL, 10);
    }
    return *piece != 'n' && min <= x && x <= max && (x - residue) % modulus == 0;
}

static bool text_holds(const char *text, long x) {
    while (!piece_holds(text, x)) {
        if (!(text = strstr(text, " or ")))
            return false;
        text += strlen(" or ");
    }
    return true;
}

START_TEST(printed_values_mean_what_they_hold) {
    static const char *const PRINTED[] = {"points:-3,0,1,9", "sign+parity", "cuts:-2,0,5,20+mod:6"};
    em_domain *domain = domain_of(PRINTED[_i]);
    struct random random = {_i};
    for (int round = 0; round < 1000; round++) {
        char text[1000];
        em_value value = random_bits(&random);
        value |= round % 2 ? random_bits(&random) : 0;
        em_domain_format(domain, value, text, sizeof text);
        for (int x = -30; x <= 40; x++)
            expect(text_holds(text, x) == em_domain_mu(domain, value, x), "%d in `%s`", x, text);
    }
    em_domain_destroy(domain);
}
END_TEST

enum { BATCH = 131 };

static em_value value_at(const em_domain *domain, const uint8_t *values, int i) {
    em_value value = 0;
    memcpy(&value, values + i * em_domain_value_size(domain), em_domain_value_size(domain));
    return value;
}

static void check_batches(const em_domain *domain, struct random *random) {
    int64_t integers[BATCH];
    uint8_t a[8 * BATCH], b[8 * BATCH], results[8 * BATCH];
    em_value joined = 0, alpha;
    for (int i = 0; i < BATCH; i++)
        integers[i] = random_integer(random);
    for (int i = 0; i < 8 * BATCH; i++)
        b[i] = (uint8_t)random_bits(random);
    ck_assert_int_eq(em_domain_eta_all(domain, integers, a, BATCH), EM_OK);
    for (int i = 0; i < BATCH; i++) {
        expect(value_at(domain, a, i) == em_domain_eta(domain, integers[i]), "eta");
        joined |= value_at(domain, a, i);
        expect(em_domain_alpha(domain, integers, i + 1, &alpha) == EM_OK && alpha == joined,
               "alpha");
    }
    for (int i = 0; i < 18; i++) {
        em_table table = (em_table[]){0, EM_FILTER, EM_TEST}[i / 6] + i % 6 + 1;
        expect(em_domain_apply_all(domain, table, a, b, results, BATCH) == EM_OK, "table %d",
               table);
        for (int j = 0; j < BATCH; j++)
            expect(value_at(domain, results, j) ==
                       applied(domain, table, value_at(domain, a, j),
                               value_at(domain, b, j) & domain_top(domain)),
                   "table %d", table);
    }
}

START_TEST(batches_match_single_calls_on_every_instruction_set) {
    static const char *const SETS[] = {"scalar", "avx2", "avx512", "neon"};
    em_context *context = context_made();
    struct random random = {_i};
    for (int set = 0; set < LENGTH(SETS); set++) {
        em_domain *domain;
        if (em_context_set(context, "simd", SETS[set]) != EM_OK)
            continue;
        ck_assert_int_eq(em_domain_create(context, SPECS[_i].spec, &domain), EM_OK);
        check_batches(domain, &random);
        em_domain_destroy(domain);
    }
    em_context_destroy(context);
}
END_TEST

static em_value with_literal(const em_domain *domain, em_table table, em_value a, int64_t k) {
    em_value result;
    ck_assert_int_eq(em_domain_apply_literal(domain, table, a, k, &result), EM_OK);
    return result;
}

START_TEST(a_literal_is_exact) {
    em_domain *sign = domain_of("sign");
    ck_assert_uint_eq(with_literal(sign, EM_SUB, POS, 1), POSZ);
    ck_assert_uint_eq(with_literal(sign, EM_DIV, POS, 1), POS);
    ck_assert_uint_eq(with_literal(sign, EM_REM, ANY, 0), NONE);
    ck_assert_uint_eq(with_literal(sign, EM_DIV, NEG, INT64_MIN), POSZ);
    ck_assert_uint_eq(with_literal(sign, EM_TEST + EM_GE, POS, 1), EM_TRUE);
    ck_assert_uint_eq(with_literal(sign, EM_FILTER + EM_LT, ANY, 1), NEGZ);
    em_domain_destroy(sign);
}
END_TEST

START_TEST(misuse_is_an_error) {
    em_context *context = context_made();
    em_domain *sign = domain_of("sign"), *domain;
    em_value value = 0;
    int32_t bounded;
    int64_t n = 0;
    char text[4] = "?";
    const em_status statuses[] = {
        em_domain_create(NULL, "sign", &domain),
        em_domain_create(context, NULL, &domain),
        em_domain_create(context, "sign", NULL),
        em_domain_choose(context, NULL, &domain),
        em_domain_atom(NULL, 0, &bounded, &n, &n, &n, &n),
        em_domain_atom(sign, 3, &bounded, &n, &n, &n, &n),
        em_domain_atom(sign, -1, &bounded, &n, &n, &n, &n),
        em_domain_atom(sign, 0, &bounded, &n, NULL, &n, &n),
        em_domain_apply(NULL, EM_ADD, 0, 0, &value),
        em_domain_apply(sign, EM_ADD, 0, 0, NULL),
        em_domain_apply(sign, EM_ADD, 0, 8, &value),
        em_domain_apply(sign, EM_COPY, 0, 0, &value),
        em_domain_apply(sign, EM_TEST + EM_ALWAYS, 0, 0, &value),
        em_domain_apply(sign, EM_TEST + EM_FILTER + EM_LT, 0, 0, &value),
        em_domain_apply(sign, INT32_MIN + EM_ADD, 0, 0, &value),
        em_domain_apply_literal(sign, EM_ADD, 8, 0, &value),
        em_domain_apply_literal(sign, EM_ANY, 1, 0, &value),
        em_domain_eta_all(sign, NULL, &value, 1),
        em_domain_alpha(sign, &n, 1, NULL),
        em_domain_apply_all(sign, EM_ADD, &value, NULL, &value, 1),
    };
    for (int i = 0; i < LENGTH(statuses); i++)
        ck_assert_msg(statuses[i] == EM_MISUSE, "call %d", i);
    ck_assert_int_eq(em_domain_apply_all(sign, EM_ADD, NULL, NULL, NULL, 0), EM_OK);
    ck_assert(!em_domain_eta(NULL, 0) && !em_domain_mu(NULL, 1, 0) && !em_domain_spec(NULL));
    ck_assert(em_domain_format(NULL, 1, text, sizeof text) == 0 && !*text);
    em_domain_destroy(sign);
    em_context_destroy(context);
}
END_TEST

START_TEST(no_memory_is_an_error) {
    int allowed = 1;
    em_context *context;
    em_domain *domain;
    ck_assert_int_eq(em_context_create(countdown_resize, &allowed, &context), EM_OK);
    ck_assert_int_eq(em_domain_create(context, "sign", &domain), EM_NO_MEMORY);
    ck_assert_ptr_null(domain);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, atoms_partition_the_integers, 0, LENGTH(SPECS));
    tcase_add_loop_test(tests, a_bad_spec_is_explained, 0, LENGTH(BAD_SPECS));
    tcase_add_test(tests, the_limit_is_64_atoms);
    tcase_add_loop_test(tests, values_print_as_people_read_them, 0, LENGTH(NAMES));
    tcase_add_loop_test(tests, printed_values_mean_what_they_hold, 0, 3);
    tcase_add_loop_test(tests, batches_match_single_calls_on_every_instruction_set, 0,
                        LENGTH(SPECS));
    tcase_add_test(tests, a_literal_is_exact);
    tcase_add_test(tests, misuse_is_an_error);
    tcase_add_test(tests, no_memory_is_an_error);
}

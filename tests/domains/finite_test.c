/* The connectives over finite carriers, against the definitions of the paper's section 8. */
#include "tests/support/domains.h"

enum { MOST = 150, WORDS = 3 };

static em_finite *finite_of(em_context *context, int size, const int32_t *atoms) {
    em_finite *finite;
    ck_assert_int_eq(em_finite_create(context, size, atoms, &finite), EM_OK);
    return finite;
}

/* The last element has the last atom, so that there are just `count`. */
static em_finite *random_finite(em_context *context, struct random *random, int size, int count,
                                int32_t atoms[MOST]) {
    for (int x = 0; x < size; x++)
        atoms[x] = x + 1 < size ? random_below(random, count) : count - 1;
    return finite_of(context, size, atoms);
}

START_TEST(alpha_and_gamma_are_adjoint) {
    em_context *context = context_made();
    struct random random = {1};
    for (int round = 0; round < 300; round++) {
        int32_t atoms[MOST], size = round % MOST + 1, count = round % 64 + 1;
        em_finite *finite = random_finite(context, &random, size, count, atoms);
        uint64_t set[WORDS] = {0}, gamma[WORDS];
        em_value value = random_bits(&random) >> (64 - count), alpha, joined = 0;
        for (int i = 0; i < round % 4; i++) {
            int x = random_below(&random, size);
            set[x / 64] |= (uint64_t)1 << x % 64;
            joined |= (em_value)1 << atoms[x];
        }
        expect(em_finite_alpha(finite, set, &alpha) == EM_OK && alpha == joined, "alpha");
        expect(em_finite_gamma(finite, value, gamma) == EM_OK, "gamma");
        bool is_subset = true;
        for (int x = 0; x < size; x++) {
            bool is_member = gamma[x / 64] >> x % 64 & 1;
            expect(is_member == (value >> atoms[x] & 1) &&
                       is_member == em_finite_mu(finite, value, x),
                   "mu");
            is_subset &= is_member || !(set[x / 64] >> x % 64 & 1);
        }
        expect(is_subset == !(alpha & ~value), "the correspondence");
        em_finite_destroy(finite);
    }
    em_context_destroy(context);
}
END_TEST

START_TEST(composition_and_product_follow_their_parts) {
    em_context *context = context_made();
    struct random random = {_i};
    int32_t f[MOST], g[MOST];
    em_finite *first = random_finite(context, &random, 20, 16, f), *composed, *product;
    em_finite *second = random_finite(context, &random, 16, _i + 1, g);
    ck_assert_int_eq(em_finite_compose(context, first, second, &composed), EM_OK);
    ck_assert_int_eq(em_finite_product(context, first, second, &product), EM_OK);
    ck_assert(em_finite_size(product) == 320 && em_finite_atom_count(product) == 16 * (_i + 1));
    em_value relation = 0, lefts = 0, rights = 0, left, right, pairs;
    for (int i = 0; i < 3; i++) {
        int x = random_below(&random, 20), y = random_below(&random, 16);
        relation |= em_finite_eta(product, x * 16 + y);
        lefts |= 1U << f[x];
        rights |= 1U << g[y];
    }
    ck_assert(em_finite_split(product, relation, &left, &right) == EM_OK && left == lefts &&
              right == rights);
    ck_assert_int_eq(em_finite_pair(product, left, right, &pairs), EM_OK);
    for (int x = 0; x < 20; x++) {
        expect(em_finite_eta(composed, x) == 1U << g[f[x]], "composition");
        for (int y = 0; y < 16; y++)
            expect(em_finite_mu(product, pairs, x * 16 + y) ==
                       (bool)(left >> f[x] & right >> g[y] & 1),
                   "pair");
    }
    em_finite_destroy(first);
    em_finite_destroy(second);
    em_finite_destroy(composed);
    em_finite_destroy(product);
    em_context_destroy(context);
}
END_TEST

START_TEST(functional_abstraction_gives_the_successor_and_maximum_of_the_paper) {
    em_context *context = context_made();
    em_finite *parity = finite_of(context, 6, (int32_t[]){0, 1, 0, 1, 0, 1}), *pairs;
    em_value rows[4], result;
    ck_assert_int_eq(em_finite_abstract(parity, parity, (int32_t[]){1, 2, 3, 4, 5, EM_NONE}, rows),
                     EM_OK);
    ck_assert(rows[0] == ODD && rows[1] == EVEN);
    int32_t maximum[36];
    for (int pair = 0; pair < 36; pair++)
        maximum[pair] = pair / 6 > pair % 6 ? pair / 6 : pair % 6;
    ck_assert_int_eq(em_finite_product(context, parity, parity, &pairs), EM_OK);
    ck_assert_int_eq(em_finite_abstract(pairs, parity, maximum, rows), EM_OK);
    ck_assert(rows[0] == EVEN && rows[1] == (EVEN | ODD) && rows[2] == (EVEN | ODD) &&
              rows[3] == ODD);
    ck_assert(em_finite_apply(pairs, rows, 8, &result) == EM_OK && result == ODD);
    em_finite_destroy(parity);
    em_finite_destroy(pairs);
    em_context_destroy(context);
}
END_TEST

START_TEST(the_atoms_of_a_domain_can_be_merged) {
    em_context *context = context_made();
    em_finite *is_zero = finite_of(context, 3, (int32_t[]){0, 1, 0}),
              *same = finite_of(context, 64, NULL);
    em_value merged, value = POS;
    ck_assert(em_finite_alpha(is_zero, &value, &merged) == EM_OK && merged == 1);
    ck_assert(em_finite_gamma(is_zero, merged, &value) == EM_OK && value == NZER);
    ck_assert_uint_eq(em_finite_eta(same, 63), (em_value)1 << 63);
    em_context_destroy(context);
    em_finite_destroy(is_zero);
    em_finite_destroy(same);
}
END_TEST

START_TEST(the_states_of_a_file_handle_are_a_domain) {
    ck_assert_str_eq(example_output("file_handle"),
                     "open: safe\nclose: safe\nread_all: may fail\nclose: safe\nclose: fails\n");
}
END_TEST

START_TEST(failures_are_returned) {
    em_context *context;
    int allowed = 3;
    ck_assert_int_eq(em_context_create(countdown_resize, &allowed, &context), EM_OK);
    em_finite *two = finite_of(context, 2, NULL), *many = finite_of(context, 40, NULL), *made;
    em_value value = 0, rows[2] = {0};
    const em_status statuses[][2] = {
        {EM_NO_MEMORY, em_finite_create(context, 2, NULL, &made)},
        {EM_NO_MEMORY, em_finite_compose(context, two, two, &made)},
        {EM_NO_MEMORY, em_finite_product(context, two, two, &made)},
        {EM_TOO_LARGE, em_finite_create(context, 65, NULL, &made)},
        {EM_TOO_LARGE, em_finite_create(context, 1, (int32_t[]){INT32_MAX}, &made)},
        {EM_TOO_LARGE, em_finite_product(context, two, many, &made)},
        {EM_MISUSE, em_finite_create(context, 0, NULL, &made)},
        {EM_MISUSE, em_finite_create(context, 1, (int32_t[]){-1}, &made)},
        {EM_MISUSE, em_finite_create(NULL, 1, NULL, &made)},
        {EM_MISUSE, em_finite_compose(context, two, many, &made)},
        {EM_MISUSE, em_finite_product(context, two, NULL, &made)},
        {EM_MISUSE, em_finite_alpha(two, NULL, &value)},
        {EM_MISUSE, em_finite_gamma(two, 4, &value)},
        {EM_MISUSE, em_finite_split(two, 1, &value, &value)},
        {EM_MISUSE, em_finite_pair(two, 1, 1, &value)},
        {EM_MISUSE, em_finite_abstract(two, two, (int32_t[]){0, 2}, rows)},
        {EM_MISUSE, em_finite_apply(two, rows, 4, &value)},
    };
    for (int i = 0; i < LENGTH(statuses); i++)
        ck_assert_msg(statuses[i][0] == statuses[i][1], "call %d", i);
    ck_assert(!made && !em_finite_eta(two, 2) && !em_finite_eta(NULL, 0) &&
              !em_finite_mu(two, 3, -1));
    em_finite_destroy(two);
    em_finite_destroy(many);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, alpha_and_gamma_are_adjoint);
    tcase_add_loop_test(tests, composition_and_product_follow_their_parts, 0, 4);
    tcase_add_test(tests, functional_abstraction_gives_the_successor_and_maximum_of_the_paper);
    tcase_add_test(tests, the_atoms_of_a_domain_can_be_merged);
    tcase_add_test(tests, the_states_of_a_file_handle_are_a_domain);
    tcase_add_test(tests, failures_are_returned);
}

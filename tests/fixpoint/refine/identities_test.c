/* The identities among forms, against a search through all small factors. */
#include "fixpoint/refine/identities.h"
#include "tests/fixpoint/refine/samples.h"

/* By Cramer's rule, coefficients up to 2 need no factor above 8. */
enum { FORMS = 10, MOST_SIZE = 4, MOST_FACTOR = 8 };

static bool is_identity(const struct forms *forms, const struct identity *identity) {
    for (uint32_t column = 0; column < MOST_SIZE; column++) {
        exact sum = 0;
        for (int i = 0; i < 3; i++)
            sum += (exact)identity->factors[i] * linear_at(forms->at[identity->terms[i]], column);
        if (sum)
            return false;
    }
    return identity->factors[0] && identity->factors[1] && identity->factors[2];
}

static bool has_identity(const struct forms *forms, uint32_t u, uint32_t v, uint32_t w) {
    for (int a = 1; a <= MOST_FACTOR; a++)
        for (int b = -MOST_FACTOR; b <= MOST_FACTOR; b++)
            for (int c = -MOST_FACTOR; c <= MOST_FACTOR; c++)
                if (is_identity(forms, &(struct identity){{u, v, w}, {a, b, c}}))
                    return true;
    return false;
}

/* Each coefficient is multiplied by `scale` or not. */
static struct forms random_forms(struct sample *sample, int64_t scale) {
    struct forms forms = {0};
    while (forms.count < FORMS) {
        struct linear *e = random_linear(sample, random_between(&sample->random, 2, MOST_SIZE),
                                         random_between(&sample->random, 1, 2));
        for (uint32_t i = 0; i < e->size; i++)
            e->at[i] *= random_chance(&sample->random, 50) ? scale : 1;
        if (linear_factor(e).form)
            forms_add(&sample->work, &forms, e);
    }
    return forms;
}

static uint32_t count_true_identities(struct sample *sample, const struct forms *forms) {
    struct identities found = identities_find(&sample->work, forms);
    for (uint32_t i = 0; i < found.count; i++)
        expect(is_identity(forms, &found.at[i]), "seed %d: a false identity", sample->seed);
    sample->hits += (int)found.count;
    return found.count;
}

static void find_among_small_forms(void *argument) {
    struct sample *sample = argument;
    struct forms forms = random_forms(sample, 1);
    uint32_t count = 0;
    for (uint32_t u = 0; u < FORMS; u++)
        for (uint32_t v = 0; v < u; v++)
            for (uint32_t w = 0; w < v; w++)
                count += has_identity(&forms, u, v, w);
    expect(count_true_identities(sample, &forms) == count, "seed %d: not all", sample->seed);
}

START_TEST(all_identities_are_found_and_no_others) {
    ck_assert_int_gt(for_seeds(40, find_among_small_forms), 200);
}
END_TEST

/* Products of powers of 2 wrap to 0, where a careless test would see an identity. */
static void find_among_large_forms(void *argument) {
    struct sample *sample = argument;
    struct forms forms = random_forms(sample, INT64_C(1) << (22 + sample->seed % 40));
    count_true_identities(sample, &forms);
}

START_TEST(large_numbers_give_no_false_identity) {
    ck_assert_int_gt(for_seeds(2000, find_among_large_forms), 400);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, all_identities_are_found_and_no_others);
    tcase_add_test(tests, large_numbers_give_no_false_identity);
}

/* Lattices, and the bounds on edges, against every point of a small box. */
#include "fixpoint/refine/copies.h"
#include "tests/fixpoint/refine/samples.h"

enum { SIZE = 3, REACH = 6, SIDE = 2 * REACH + 1, POINTS = SIDE * SIDE * SIDE };

static void point_of(int number, int64_t point[SIZE]) {
    for (int i = 0; i < SIZE; i++, number /= SIDE)
        point[i] = number % SIDE - REACH;
}

/* Finds a point's coordinates, if it has any. Rows must be in echelon form. */
static bool holds(const struct lattice *lattice, const int64_t *point, int64_t coordinates[SIZE]) {
    int64_t rest[SIZE];
    for (int i = 0; i < SIZE; i++)
        rest[i] = point[i] - lattice->origin->at[i];
    for (uint32_t row = 0, column = 0; column < SIZE; column++) {
        if (row < lattice->rank && lattice->rows[row]->at[column]) {
            coordinates[row] = rest[column] / lattice->rows[row]->at[column];
            for (int i = 0; i < SIZE; i++)
                rest[i] -= coordinates[row] * lattice->rows[row]->at[i];
            row++;
        }
        if (rest[column])
            return false;
    }
    return true;
}

static struct lattice single_point(struct sample *sample) {
    return (struct lattice){SIZE, .origin = random_linear(sample, SIZE, 2)};
}

static struct lattice random_lattice(struct sample *sample) {
    struct lattice lattice = {0};
    for (int count = random_between(&sample->random, 2, 6); count; count--) {
        struct lattice more = single_point(sample);
        lattice_join(&sample->work, &lattice, &more);
    }
    return lattice;
}

/* Marks all that whole steps reach from 0. The box is wide enough to get anywhere near its middle.
 */
static void mark_sums(bool reached[POINTS], int64_t steps[][SIZE], int count) {
    static int stack[POINTS];
    stack[0] = POINTS / 2;
    reached[POINTS / 2] = true;
    for (int depth = 1; depth;) {
        int64_t point[SIZE];
        point_of(stack[--depth], point);
        for (int way = 0; way < 2 * count; way++) {
            int next = 0;
            for (int i = SIZE; next >= 0 && i-- > 0;) {
                int64_t x = point[i] + (way % 2 ? -1 : 1) * steps[way / 2][i];
                next = llabs(x) > REACH ? -1 : next * SIDE + (int)x + REACH;
            }
            if (next >= 0 && !reached[next])
                reached[stack[depth++] = next] = true;
        }
    }
}

static void join_points(void *argument) {
    struct sample *sample = argument;
    struct lattice first = single_point(sample), lattice = {0};
    int64_t steps[4][SIZE], point[SIZE], coordinates[SIZE] = {0};
    int count = random_between(&sample->random, 1, 4);
    lattice_join(&sample->work, &lattice, &first);
    for (int k = 0; k < count; k++) {
        struct lattice more = single_point(sample);
        for (int i = 0; i < SIZE; i++)
            more.origin->at[i] = first.origin->at[i] + (steps[k][i] = more.origin->at[i]);
        bool is_new = !holds(&lattice, more.origin->at, coordinates);
        expect(lattice_join(&sample->work, &lattice, &more) == is_new, "seed %d", sample->seed);
    }
    bool reached[POINTS] = {false};
    mark_sums(reached, steps, count);
    for (int number = 0; number < POINTS; number++) {
        point_of(number, point);
        bool is_near = llabs(point[0]) <= 2 && llabs(point[1]) <= 2 && llabs(point[2]) <= 2;
        for (int i = 0; i < SIZE; i++)
            point[i] += first.origin->at[i];
        bool is_held = holds(&lattice, point, coordinates);
        expect(is_held == reached[number] || (is_held && !is_near), "seed %d", sample->seed);
        sample->hits += is_held && is_near;
    }
}

START_TEST(a_join_is_the_least_lattice_with_all_points) {
    ck_assert_int_gt(for_seeds(300, join_points), 3000);
}
END_TEST

static void map_and_express(void *argument) {
    struct sample *sample = argument;
    struct lattice lattice = random_lattice(sample);
    const struct linear *expressions[] = {random_linear(sample, SIZE, 3),
                                          random_linear(sample, SIZE - 1, 3)};
    struct lattice image = lattice_map(&sample->work, &lattice, expressions, 2);
    for (int number = 0; number < POINTS; number++) {
        int64_t point[SIZE], coordinates[SIZE] = {0};
        point_of(number, point);
        for (int i = 0; i < 2 && holds(&lattice, point, coordinates); i++) {
            struct scaled value = lattice_express(&sample->work, &lattice, expressions[i]);
            exact expressed = value.form ? value.scale * value_at(value.form, coordinates) : 0;
            exact mapped = image.origin->at[i], wanted = value_at(expressions[i], point);
            for (uint32_t row = 0; row < image.rank; row++)
                mapped += (exact)coordinates[row] * image.rows[row]->at[i];
            expect(mapped == wanted && expressed + value.offset == wanted, "seed %d", sample->seed);
            sample->hits++;
        }
    }
}

START_TEST(coordinates_give_the_values_of_expressions) {
    ck_assert_int_gt(for_seeds(100, map_and_express), 10000);
}
END_TEST

/* Some come with their opposite, so that bounds meet. */
static void add_random_facts(struct sample *sample, struct path *path, struct fact *facts) {
    for (int i = 0, count = random_between(&sample->random, 1, 4); i < count; i++) {
        facts[i] = (struct fact){.kind = random_chance(&sample->random, 20) ? FACT_ZERO
                                                                            : FACT_AT_MOST_ZERO,
                                 .e = i && random_chance(&sample->random, 40)
                                          ? linear_scale(&sample->work, -1, facts[i - 1].e,
                                                         random_between(&sample->random, -3, 1))
                                          : random_linear(sample, SIZE, 2)};
        APPEND(&sample->work, path->facts, &facts[i]);
    }
}

static void enter_edge(void *argument) {
    struct sample *sample = argument;
    struct lattice from = random_lattice(sample);
    struct fact facts[4];
    struct path path = {.symbols = SIZE};
    struct edge edge = {.path = &path};
    add_random_facts(sample, &path, facts);
    bool is_open = edge_enter(&sample->work, &from, &edge);
    for (int number = 0; number < POINTS; number++) {
        int64_t point[SIZE], coordinates[SIZE] = {0};
        point_of(number, point);
        bool passes = holds(&from, point, coordinates);
        for (uint32_t i = 0; i < path.facts.count; i++)
            passes &= facts[i].kind == FACT_ZERO ? !value_at(facts[i].e, point)
                                                 : value_at(facts[i].e, point) <= 0;
        bool is_held = is_open && holds(&edge.lattice, point, coordinates);
        for (uint32_t i = 0; is_held && i < edge.guards.count; i++) {
            exact value = value_at(edge.guards.at[i], coordinates);
            is_held = value >= edge.bounds.at[i].min && value <= edge.bounds.at[i].max;
        }
        expect(is_held == passes, "seed %d, point %d", sample->seed, number);
        sample->hits += passes && edge.lattice.rank < from.rank;
    }
}

START_TEST(an_edge_holds_just_the_points_that_pass_its_guards) {
    ck_assert_int_gt(for_seeds(1000, enter_edge), 1000);
}
END_TEST

/* x = 2^62 y and y = 2 z make x = 2^63 z. */
static void overflow(void *argument) {
    struct work *work = argument;
    struct lattice lattice = lattice_whole(work, SIZE);
    const struct linear *x = linear_symbol(work, 0), *y = linear_symbol(work, 1);
    lattice_restrict(work, &lattice, linear_sum(work, 1, x, -(INT64_C(1) << 62), y, 0));
    lattice_restrict(work, &lattice, linear_sum(work, 1, y, -2, linear_symbol(work, 2), 0));
}

static void make_large_lattice(void *argument) {
    lattice_whole(argument, 100);
}

START_TEST(an_overflow_or_a_spent_budget_ends_the_attempt) {
    struct work work = {context_made(), .budget = 20000};
    ck_assert(!work_try(&work, overflow, &work) && work.budget > 0);
    ck_assert(work_try(&work, make_large_lattice, &work));
    ck_assert(!work_try(&work, make_large_lattice, &work) && !work.has_failed);
    work_free(&work);
    em_context_destroy(work.context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_join_is_the_least_lattice_with_all_points);
    tcase_add_test(tests, coordinates_give_the_values_of_expressions);
    tcase_add_test(tests, an_edge_holds_just_the_points_that_pass_its_guards);
    tcase_add_test(tests, an_overflow_or_a_spent_budget_ends_the_attempt);
}

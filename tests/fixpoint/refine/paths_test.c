/* Symbolic execution against concrete runs: of each operation, and of random windows, up to the
 * values that the engine finds for their ghosts. */
#include "fixpoint/refine/ghosts.h"
#include "fixpoint/refine/relations.h"
#include "fixpoint/refine/rewrite.h"
#include "tests/fixpoint/refine/samples.h"

enum { MOST_SYMBOLS = 32, SYMBOL_REACH = 32 };

static int32_t name_of(const struct operation *operation) {
    return EM_BITS(operation->bits) | operation->op | operation->comparison;
}

/* ---- All values of the symbols for which some facts hold ---- */

struct solver {
    const struct fact *facts; /* the last one */
    uint32_t symbols;
    int64_t values[MOST_SYMBOLS];
    void (*take)(struct solver *solver);
    void *user;
};

static bool fact_holds(const struct fact *fact, const int64_t *values) {
    exact e = value_at(fact->e, values), result;
    if (fact->kind == FACT_RESULT)
        return reference_compute(name_of(fact->operation), value_at(fact->x, values),
                                 value_at(fact->y, values), &result) &&
               result == e;
    return fact->kind == FACT_FITS   ? as_signed(e, fact->operation->bits) == e
           : fact->kind == FACT_ZERO ? e == 0
                                     : e <= 0;
}

static void solve_from(struct solver *solver, uint32_t known) {
    for (const struct fact *fact = solver->facts; fact; fact = fact->earlier)
        if (fact->e->size <= known && !fact_holds(fact, solver->values))
            return;
    if (known == solver->symbols)
        solver->take(solver);
    for (int value = -SYMBOL_REACH; known < solver->symbols && value <= SYMBOL_REACH; value++) {
        solver->values[known] = value;
        solve_from(solver, known + 1);
    }
}

/* ---- Operations ---- */

struct results {
    const struct symbolic_case *of;
    exact wanted;
    bool has_wanted, has_other, wraps;
};

static void take_result(struct solver *solver) {
    struct results *results = solver->user;
    if (!results->of->value)
        results->wraps = true;
    else if (value_at(results->of->value, solver->values) == results->wanted)
        results->has_wanted = true;
    else
        results->has_other = true;
}

static struct results results_at(const struct cases *cases, int64_t x, int64_t y, exact wanted) {
    struct results results = {.wanted = wanted};
    for (results.of = cases->at; results.of < cases->at + cases->count; results.of++) {
        const struct knowledge *known = &results.of->known;
        solve_from(&(struct solver){known->facts, known->symbols, {x, y}, take_result, &results},
                   2);
    }
    return results;
}

static struct operation random_operation(struct random *random, int bits) {
    struct operation operation = {.bits = (uint8_t)bits, .op = EM_RANGE};
    while (operation.op == EM_RANGE || operation.op == EM_ANY)
        operation.op = (uint8_t)random_below(random, bits ? EM_DIV_OVERFLOWS + 1 : EM_RANGE);
    if (random_chance(random, 15))
        operation_of_operator(EM_BITS(bits) | EM_TRUTH | random_between(random, EM_LT, EM_GE) |
                                  (bits && random_chance(random, 50) ? EM_UNSIGNED : 0),
                              &operation);
    return operation;
}

/* Each operand is its symbol, or a literal. */
static void check_operation(void *argument) {
    struct sample *sample = argument;
    struct work *work = &sample->work;
    int bits = sample->seed % 5, half = bits ? 1 << (bits - 1) : 5;
    struct operation operation = random_operation(&sample->random, bits);
    const struct linear *operands[2];
    for (int i = 0; i < 2; i++)
        operands[i] =
            random_chance(&sample->random, i ? 60 : 20)
                ? linear_constant(work, 0, random_between(&sample->random, -half, half - 1))
                : linear_symbol(work, i);
    if (operator_arity(operation.op) == 1)
        operands[1] = linear_constant(work, 0, 0);
    bool can_wrap = bits && random_chance(&sample->random, 25);
    struct cases cases;
    semantics_compute(work, (struct knowledge){.symbols = 2}, &operation, can_wrap, operands[0],
                      operands[1], &cases);
    int reach = operation.op == EM_TRUNC ? 2 * half : half;
    for (int64_t at[2] = {-reach, -half}; at[0] < reach; at[1] = -half, at[0]++)
        for (; at[1] < half; at[1]++) {
            exact x = value_at(operands[0], at), y = value_at(operands[1], at), wanted;
            if (!reference_compute(name_of(&operation), x, y, &wanted))
                continue;
            struct results results = results_at(&cases, at[0], at[1], wanted);
            /* A result that is taken not to wrap, and a test for that, are left open to both. */
            bool is_loose = results.wraps || operator_gives_truth(operation.op);
            expect(results.has_wanted != results.wraps, "seed %d: (%d, %d) is lost", sample->seed,
                   (int)x, (int)y);
            expect(!results.has_other || (is_loose && operation.op != EM_TRUTH),
                   "seed %d: (%d, %d) gains a result", sample->seed, (int)x, (int)y);
            sample->hits += results.wraps;
        }
}

START_TEST(each_operation_gives_its_result_or_says_that_it_wraps) {
    ck_assert_int_gt(for_seeds(4000, check_operation), 500);
}
END_TEST

/* ---- Windows ---- */

enum { VARIABLES = 3, ACTIONS = 14, REACH = 3, SIDE = 2 * REACH + 1, STATES = SIDE * SIDE * SIDE };

struct state {
    int64_t of[VARIABLES];
};

/* Which states arrive before each action. Runs are followed as far as they stay in the box. */
typedef bool arrivals[ACTIONS][STATES];

static struct state state_of(int number) {
    return (struct state){
        {number % SIDE - REACH, number / SIDE % SIDE - REACH, number / SIDE / SIDE - REACH}};
}

static int number_of(struct state state) {
    int number = 0;
    for (int i = VARIABLES; i-- > 0;) {
        if (llabs(state.of[i]) > REACH)
            return -1;
        number = number * SIDE + (int)state.of[i] + REACH;
    }
    return number;
}

static struct operand random_operand(struct random *random, int literal_percent) {
    return random_chance(random, literal_percent) ? literal_operand(random_between(random, -2, 3))
                                                  : slot_operand(random_below(random, VARIABLES));
}

static struct action random_action(struct random *random, uint32_t index) {
    static const uint8_t OPERATORS[] = {EM_COPY, EM_COPY, EM_ADD, EM_ADD,  EM_SUB,
                                        EM_MUL,  EM_DIV,  EM_REM, EM_RANGE};
    int roll = random_below(random, 100);
    struct action action = {.next = {index + 1, NOWHERE}, .fork = NOWHERE, .value = UINT64_MAX};
    action.x = action.y = literal_operand(0);
    if (!index) {
        action.kind = ACTION_BORDER;
    } else if (roll < 5 || index == ACTIONS - 1) {
        action.kind = ACTION_FAIL;
        action.next[0] = NOWHERE;
    } else if (roll < 35) {
        action.next[1] = (uint32_t)random_between(random, 1, ACTIONS - 1);
    } else if (roll < 55) {
        action.kind = ACTION_GUARD;
        action.operation.comparison = (uint8_t)random_between(random, EM_LT, EM_GE);
        action.x = random_operand(random, 0), action.y = random_operand(random, 50);
    } else {
        action.kind = ACTION_ASSIGN;
        action.operation.op = OPERATORS[random_below(random, LENGTH(OPERATORS))];
        action.d = random_below(random, VARIABLES);
        action.x = random_operand(random, 35), action.y = random_operand(random, 60);
    }
    return action;
}

static int64_t operand_in(struct state state, struct operand operand) {
    return operand.slot == SLOT_UNUSED ? operand.literal : state.of[operand.slot];
}

static void run(const struct action *actions, uint32_t index, int number, arrivals seen) {
    if (index == NOWHERE || number < 0 || seen[index][number])
        return;
    seen[index][number] = true;
    const struct action *action = &actions[index];
    struct state state = state_of(number);
    exact x = operand_in(state, action->x), y = operand_in(state, action->y), least = x, most = y;
    if (action->kind != ACTION_ASSIGN) {
        for (int side = 0; side < 2; side++)
            if (action->kind != ACTION_GUARD || reference_holds(action->operation.comparison, x, y))
                run(actions, action->next[side], number, seen);
        return;
    }
    if (action->operation.op != EM_RANGE) {
        if (!reference_compute(action->operation.op, x, y, &least))
            return;
        most = least;
    }
    for (state.of[action->d] = (int64_t)least; state.of[action->d] <= most; state.of[action->d]++)
        run(actions, action->next[0], number_of(state), seen);
}

/* The same by paths. Variables that do not matter at a cut are 0 there. */
struct walker {
    const struct window *window;
    const struct path *path;
    bool (*seen)[STATES];
};

static void walk(struct walker walker, const struct cut *cut, struct state state);

static void take_path(struct solver *solver) {
    const struct walker *walker = solver->user;
    const struct path *path = walker->path;
    struct state state = {{0}};
    for (uint32_t i = 0; path->to && i < path->to->variables.count; i++)
        state.of[path->to->variables.at[i]] = (int64_t)value_at(path->after[i], solver->values);
    if (path->to)
        walk(*walker, path->to, state);
    else
        walker->seen[path->last - walker->window->actions.at][number_of(state)] = true;
}

static void walk(struct walker walker, const struct cut *cut, struct state state) {
    bool *seen = walker.seen[cut->action - walker.window->actions.at];
    if (number_of(state) < 0 || seen[number_of(state)])
        return;
    seen[number_of(state)] = true;
    for (uint32_t k = 0; k < cut->paths.count; k++) {
        const struct path *path = walker.path = &cut->paths.at[k];
        struct solver solver = {path->facts.count ? LAST(path->facts) : NULL, path->symbols,
                                .take = take_path, .user = &walker};
        for (uint32_t i = 0; i < cut->variables.count; i++)
            solver.values[i] = state.of[cut->variables.at[i]];
        solve_from(&solver, cut->variables.count);
    }
}

static struct state part_that_matters(const struct action *action, int number) {
    struct state state = state_of(number);
    for (int i = 0; i < VARIABLES; i++)
        state.of[i] *= action_needs(action, i);
    return state;
}

static em_domain *small_numbers;

/* Leaves the copies that the engine reaches, with the values of their ghosts. */
static void solve_rewrite(struct work *work, struct copies *copies, bool has_goals) {
    em_graph *graph;
    em_analysis *rewritten;
    ghosts_choose(work, copies, 8, has_goals);
    em_graph_create(work->context, &graph);
    rewrite(work, copies, 1 + has_goals, graph);
    expect(em_solve(work->context, graph, small_numbers, &rewritten) == EM_OK, "no solution");
    ghosts_trace(work, copies, rewritten);
    em_analysis_destroy(rewritten);
    em_graph_destroy(graph);
}

static bool ghosts_allow(const struct copy *copy, const int64_t *point) {
    for (uint32_t i = 0; i < copy->ghosts.count; i++) {
        const struct ghost *ghost = &copy->ghosts.at[i];
        exact value = (value_at(ghost->form, point) - ghost->value.offset) / ghost->value.scale;
        if (!em_domain_mu(small_numbers, ghost->found, (int64_t)value))
            return false;
    }
    return true;
}

static bool is_in_a_copy(struct work *work, const struct copies *copies, const struct cut *cut,
                         struct state state) {
    struct lattice point = {cut->variables.count, .origin = linear_constant(work, VARIABLES, 0)};
    for (uint32_t i = 0; i < point.size; i++)
        point.origin->at[i] = state.of[cut->variables.at[i]];
    point.origin->size = point.size;
    for (uint32_t i = 0; i < copies->reached.count; i++) {
        struct lattice lattice = copies->reached.at[i]->lattice;
        if (copies->reached.at[i]->cut == cut && !lattice_join(work, &lattice, &point) &&
            ghosts_allow(copies->reached.at[i], point.origin->at))
            return true;
    }
    return false;
}

static void check_cuts(struct sample *sample, const struct copies *copies, arrivals concrete,
                       arrivals symbolic) {
    for (uint32_t i = 0; i < copies->paths->cuts.count; i++) {
        const struct cut *cut = copies->paths->cuts.at[i];
        ptrdiff_t index = cut->action - copies->paths->window->actions.at;
        for (int number = 0; cut->action->kind != ACTION_FAIL && number < STATES; number++) {
            struct state state = part_that_matters(cut->action, number);
            expect(!concrete[index][number] || symbolic[index][number_of(state)],
                   "seed %d: the paths lose a state", sample->seed);
            expect(!symbolic[index][number] || is_in_a_copy(&sample->work, copies, cut, state),
                   "seed %d: the copies lose a state", sample->seed);
        }
    }
}

static bool is_reached(const bool states[STATES]) {
    return memchr(states, true, STATES);
}

/* Hits are the failures that no run reaches, and no path either. */
static void check_window(void *argument) {
    struct sample *sample = argument;
    struct work *work = &sample->work;
    struct action actions[ACTIONS];
    arrivals concrete = {{false}}, symbolic = {{false}};
    for (uint32_t i = 0; i < ACTIONS; i++)
        actions[i] = random_action(&sample->random, i);
    for (int number = 0; number < STATES; number++)
        run(actions, 0, number, concrete);

    struct window window = {&(em_analysis){.domain = small_numbers},
                            {actions, ACTIONS, ACTIONS},
                            .slots = {(int32_t[]){0, 1, 2}, VARIABLES, VARIABLES}};
    struct paths paths;
    struct copies copies;
    window_slice(work, &window, sample->seed % 4);
    paths_find(work, &window, sample->seed % 5 ? 16 : 1, &paths);
    copies_explore(work, &paths, sample->seed % 3 == 0, &copies);
    solve_rewrite(work, &copies, sample->seed % 3 == 0);
    for (uint32_t i = 0; i < paths.cuts.count; i++)
        for (int number = 0; paths.cuts.at[i]->action->kind == ACTION_BORDER && number < STATES;
             number++)
            walk((struct walker){&window, .seen = symbolic}, paths.cuts.at[i],
                 part_that_matters(paths.cuts.at[i]->action, number));

    check_cuts(sample, &copies, concrete, symbolic);
    for (int i = 0; i < ACTIONS; i++) {
        bool fails = actions[i].kind == ACTION_FAIL && is_reached(concrete[i]);
        expect(!fails || (is_reached(symbolic[i]) && copies.failure_count),
               "seed %d: a failure is lost", sample->seed);
        sample->hits += actions[i].kind == ACTION_FAIL && !is_reached(symbolic[i]);
    }
}

START_TEST(slices_paths_equalities_and_ghosts_keep_every_run) {
    small_numbers = domain_of("points:-2,-1,0,1,2");
    ck_assert_int_gt(for_seeds(1500, check_window), 300);
    em_domain_destroy(small_numbers);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, each_operation_gives_its_result_or_says_that_it_wraps);
    tcase_add_test(tests, slices_paths_equalities_and_ghosts_keep_every_run);
}

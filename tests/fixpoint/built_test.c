/* Random graphs from the builder, with users' tables or machine integers, against two references: a
 * naive solver, and all concrete runs. Both see an operation only as a relation on elements. */
#include "tests/support/arithmetic.h"
#include "tests/support/domains.h"

enum { VARIABLES = 3, BLOCKS = 7, STEPS = 4, EDGES = 2, OPERATIONS = 8, MOST_ELEMENTS = 64 };
enum { BITS = 3, INTEGERS = 1 << BITS, LEAST = -INTEGERS / 2 };

struct relation {
    int32_t name;
    int operands;
    uint64_t results[MOST_ELEMENTS][MOST_ELEMENTS]; /* elements, or an abstract boolean */
};

enum kind { ASSIGN, ASSUME, REQUIRE, EDGE };

struct action {
    enum kind kind;
    const struct relation *relation; /* null on an edge that always leads on */
    bool is_negated;
    int d, a, b; /* d is also a check, or a block */
    em_index point;
};

/* Guards narrow back only through an assignment that does not read what it writes. Without either
 * of the two, the naive solver's answer is the one to give. */
enum style { NO_GUARDS, NO_EQUATIONS, ANYTHING };

struct program {
    int elements;
    em_value eta[MOST_ELEMENTS];
    uint64_t entry[VARIABLES];
    struct relation operators[OPERATIONS], comparisons[OPERATIONS];
    struct action actions[BLOCKS][STEPS + EDGES];
};

/* The state before each action, and the outcome of each check and edge. */
struct answer {
    em_value states[BLOCKS][STEPS + EDGES][VARIABLES], outcomes[BLOCKS][STEPS + EDGES];
};

static uint64_t random_subset(struct random *random, int size) {
    uint64_t set = (uint64_t)1 << random_below(random, size);
    while (random_chance(random, 30))
        set |= (uint64_t)1 << random_below(random, size);
    return set;
}

static void invent_table(struct random *random, em_graph *graph, int atoms, bool is_predicate,
                         struct relation *relation) {
    static em_value rows[MOST_ELEMENTS * MOST_ELEMENTS];
    int operands = relation->operands = random_between(random, is_predicate, 2);
    for (int row = 0; row < (operands == 2 ? atoms * atoms : atoms); row++)
        rows[row] = random_chance(random, 4) ? 0 : random_subset(random, is_predicate ? 2 : atoms);
    for (int x = 0; x < atoms; x++)
        for (int y = 0; y < atoms; y++)
            relation->results[x][y] = rows[operands == 2 ? x * atoms + y : operands ? x : 0];
    relation->name =
        (is_predicate ? em_graph_predicate : em_graph_table)(graph, operands, atoms, rows);
}

/* Some operations have 2 bits, and give nothing for an operand that needs 3. */
static void invent_machine(struct random *random, bool is_predicate, struct relation *relation) {
    int bits = random_chance(random, 15) && !is_predicate ? BITS - 1 : BITS;
    int comparison = random_between(random, EM_LT, EM_GE) | random_below(random, 2) * EM_UNSIGNED;
    int op = random_below(random, EM_DIV_OVERFLOWS + 8);
    if (is_predicate || op > EM_DIV_OVERFLOWS)
        op = EM_TRUTH | comparison;
    if (op == EM_RANGE || op == EM_TRUNC) /* which would see the rest of an atom too */
        op = EM_COPY;
    bits -= op == EM_ZEXT && bits == BITS;
    relation->name = EM_BITS(bits) | (is_predicate ? comparison : op);
    relation->operands = op == EM_ANY                                        ? 0
                         : op == EM_COPY || (op >= EM_SEXT && op <= EM_ZEXT) ? 1
                                                                             : 2;
    for (int x = LEAST; x < -LEAST; x++)
        for (int y = LEAST; y < -LEAST; y++) {
            exact result = 0;
            bool fits =
                as_signed(x, bits) == x && (as_signed(y, bits) == y || relation->operands < 2);
            uint64_t *results = &relation->results[x - LEAST][y - LEAST];
            if (op == EM_ANY)
                *results = bits == BITS ? 0xFF : 0x3C;
            else if (!fits || !reference_compute(EM_BITS(bits) | op, x, y, &result))
                *results = 0;
            else
                *results = is_predicate ? (result ? EM_TRUE : EM_FALSE)
                                        : 1U << as_unsigned(result - LEAST, BITS);
        }
}

static struct action invent_action(struct random *random, struct program *program, enum style style,
                                   bool is_edge) {
    bool is_guard = style != NO_GUARDS && random_chance(random, is_edge ? 70 : 25);
    struct action action = {is_edge    ? EDGE
                            : is_guard ? ASSUME + random_below(random, 2)
                                       : ASSIGN,
                            (is_guard ? program->comparisons : program->operators) +
                                random_below(random, OPERATIONS),
                            random_chance(random, 50),
                            random_below(random, is_edge ? BLOCKS : VARIABLES),
                            random_below(random, VARIABLES),
                            random_below(random, VARIABLES),
                            EM_NONE};
    if (is_edge && !is_guard)
        action.relation = NULL;
    if (action.kind == ASSIGN && style == NO_EQUATIONS)
        action.a = action.d;
    if (action.relation && action.relation->operands < 2)
        action.b = action.a;
    return action;
}

static void append(em_graph *graph, int block, struct action *action) {
    int32_t name = action->relation ? action->relation->name : EM_ALWAYS;
    name ^= action->kind != ASSIGN && action->relation && action->is_negated ? EM_ALWAYS : 0;
    action->point = em_graph_point(graph, block, 0);
    if (action->kind == ASSIGN) {
        em_graph_assign(graph, block, action->d, name, action->a, action->b);
    } else if (action->kind == ASSUME) {
        em_graph_assume(graph, block, name, action->a, action->b);
    } else if (action->kind == REQUIRE) {
        action->d = em_graph_check(graph, EM_ASSERT, 0);
        em_graph_require(graph, block, action->d, name, action->a, action->b);
    } else {
        em_graph_edge(graph, block, action->d, name, action->a, action->b);
    }
}

static em_value alpha(const struct program *program, uint64_t elements) {
    em_value value = 0;
    for (; elements; elements &= elements - 1)
        value |= program->eta[__builtin_ctzll(elements)];
    return value;
}

static void invent(struct random *random, struct program *program, em_graph *graph,
                   const em_domain *integers, enum style style) {
    int atoms = integers ? em_domain_atom_count(integers) : program->elements;
    for (int x = 0; x < program->elements; x++)
        program->eta[x] = integers ? em_domain_eta(integers, x + LEAST) : (em_value)1 << x;
    for (int i = 0; i < 2 * OPERATIONS; i++) {
        struct relation *relation = &(i % 2 ? program->comparisons : program->operators)[i / 2];
        if (integers)
            invent_machine(random, i % 2, relation);
        else
            invent_table(random, graph, atoms, i % 2, relation);
    }
    for (int v = 0; v < VARIABLES; v++) {
        em_graph_variable(graph, NULL);
        program->entry[v] =
            v ? UINT64_MAX >> (64 - program->elements) : random_subset(random, program->elements);
        if (!v || integers)
            em_graph_entry_value(graph, v, atoms, alpha(program, program->entry[v]));
    }
    for (int block = 0; block < BLOCKS; block++)
        em_graph_block(graph);
    for (int i = 0; i < STEPS + EDGES; i++) /* in turns */
        for (int block = 0; block < BLOCKS; block++) {
            struct action *action = &program->actions[block][i];
            *action = invent_action(random, program, style, i >= STEPS);
            action->d = i == STEPS && random_chance(random, 70) ? (block + 1) % BLOCKS : action->d;
            append(graph, block, action);
        }
}

/* ---- The references ---- */

static em_value outcome(const struct action *action, int x, int y) {
    em_value truth = action->relation ? action->relation->results[x][y] : EM_TRUE;
    return action->relation && action->is_negated ? (truth >> 1 | truth << 1) & 3 : truth;
}

static bool join_into(em_value *into, const em_value *state) {
    em_value added = 0;
    for (int v = 0; v < VARIABLES; v++) {
        added |= state[v] & ~into[v];
        into[v] |= state[v];
    }
    return added;
}

/* Joins the effect of an action on each pair of elements. */
static bool naive_step(const struct program *program, struct answer *answer, int block, int i) {
    const struct action *action = &program->actions[block][i];
    const em_value *before = answer->states[block][i];
    em_value *after =
        action->kind == EDGE ? answer->states[action->d][0] : answer->states[block][i + 1];
    bool changed = i == STEPS && join_into(answer->states[block][i + 1], before);
    for (int x = 0; x < program->elements; x++)
        for (int y = 0; y < program->elements && program->eta[x] & before[action->a]; y++) {
            if (!(program->eta[y] & before[action->b]) || (action->a == action->b && x != y))
                continue;
            em_value state[VARIABLES] = {before[0], before[1], before[2]}, result;
            if (action->kind == ASSIGN) {
                result = state[action->d] = alpha(program, action->relation->results[x][y]);
            } else {
                answer->outcomes[block][i] |= outcome(action, x, y);
                result = outcome(action, x, y) & EM_TRUE;
                state[action->a] = program->eta[x];
                state[action->b] = program->eta[y];
            }
            changed |= result && join_into(after, state);
        }
    return changed;
}

static void solve_naively(const struct program *program, struct answer *answer) {
    memset(answer, 0, sizeof *answer);
    for (int v = 0; v < VARIABLES; v++)
        answer->states[0][0][v] = alpha(program, program->entry[v]);
    for (bool changed = true; changed;) {
        changed = false;
        for (int at = 0; at < BLOCKS * (STEPS + EDGES); at++)
            changed |= naive_step(program, answer, at / (STEPS + EDGES), at % (STEPS + EDGES));
    }
}

/* A state of up to 8 elements is three octal digits. */
struct explorer {
    const struct program *program;
    struct answer *answer;
    bool seen[BLOCKS][STEPS + EDGES][512];
};

static void explore(struct explorer *explorer, int block, int i, int state) {
    if (explorer->seen[block][i][state])
        return;
    explorer->seen[block][i][state] = true;
    for (int v = 0; v < VARIABLES; v++)
        explorer->answer->states[block][i][v] |= explorer->program->eta[state >> 3 * v & 7];
    const struct action *action = &explorer->program->actions[block][i];
    int x = state >> 3 * action->a & 7, y = state >> 3 * action->b & 7;
    for (int z = 0; z < 8 && action->kind == ASSIGN; z++)
        if (action->relation->results[x][y] >> z & 1)
            explore(explorer, block, i + 1, (state & ~(7 << 3 * action->d)) | z << 3 * action->d);
    if (action->kind == ASSIGN)
        return;
    explorer->answer->outcomes[block][i] |= outcome(action, x, y);
    if (outcome(action, x, y) & EM_TRUE)
        explore(explorer, action->kind == EDGE ? action->d : block,
                action->kind == EDGE ? 0 : i + 1, state);
    if (i == STEPS)
        explore(explorer, block, i + 1, state);
}

static void run_all(const struct program *program, struct answer *answer) {
    static struct explorer explorer;
    memset(answer, 0, sizeof *answer);
    memset(&explorer, 0, sizeof explorer);
    explorer.program = program;
    explorer.answer = answer;
    for (int state = 0; state < 512 && program->elements <= 8; state++)
        if (program->entry[0] >> (state & 7) & program->entry[1] >> (state >> 3 & 7) &
            program->entry[2] >> (state >> 6) & 1)
            explore(&explorer, 0, 0, state);
}

/* ---- Holding the engine between them ---- */

static void ask(em_analysis *analysis, const struct program *program, struct answer *answer) {
    memset(answer, 0, sizeof *answer);
    for (int block = 0; block < BLOCKS; block++)
        for (int i = 0; i < STEPS + EDGES; i++) {
            const struct action *action = &program->actions[block][i];
            int32_t outcomes = 0;
            em_status status =
                em_analysis_state(analysis, action->point, answer->states[block][i], VARIABLES);
            if (action->kind == REQUIRE)
                status |= em_analysis_verdict(analysis, action->d, &outcomes);
            if (action->kind == EDGE)
                status |= em_analysis_taken(analysis, (i - STEPS) * BLOCKS + block, &outcomes);
            expect(status == EM_OK, "a question is refused");
            answer->outcomes[block][i] = outcomes;
        }
}

static bool is_below(const struct program *program, const struct answer *a,
                     const struct answer *b) {
    em_value excess = 0;
    for (int block = 0; block < BLOCKS; block++)
        for (int i = 0; i < STEPS + EDGES; i++) {
            enum kind kind = program->actions[block][i].kind;
            em_value asked = kind == REQUIRE ? EM_UNKNOWN : kind == EDGE ? EM_TRUE : 0;
            excess |= a->outcomes[block][i] & ~b->outcomes[block][i] & asked;
            for (int v = 0; v < VARIABLES; v++)
                excess |= a->states[block][i][v] & ~b->states[block][i][v];
        }
    return !excess;
}

/* Returns whether narrowing gained anything. */
static bool check_program(em_context *context, const em_domain *domain, bool has_integers,
                          int seed) {
    static struct program program;
    struct random random = {(uint64_t)seed};
    enum style style = seed % 4 < ANYTHING ? seed % 4 : ANYTHING;
    struct answer naive, concrete, found[2];
    em_graph *graph;
    em_graph_create(context, &graph);
    program.elements = has_integers ? INTEGERS : em_domain_atom_count(domain);
    invent(&random, &program, graph, has_integers ? domain : NULL, style);
    solve_naively(&program, &naive);
    run_all(&program, &concrete);
    for (int solver = 0; solver < 2; solver++) {
        em_analysis *analysis;
        em_context_set(context, "solver", solver ? "sparse" : "dense");
        expect(em_solve(context, graph, domain, &analysis) == EM_OK, "seed %d: %s", seed,
               em_context_error(context, NULL, NULL, NULL));
        ask(analysis, &program, &found[solver]);
        em_analysis_destroy(analysis);
    }
    em_graph_destroy(graph);
    expect(!memcmp(&found[0], &found[1], sizeof *found), "seed %d: the solvers differ", seed);
    expect(is_below(&program, &concrete, found), "seed %d: unsound", seed);
    expect(is_below(&program, found, &naive), "seed %d: not the least fixpoint", seed);
    bool gains = !is_below(&program, &naive, found);
    expect(!gains || style == ANYTHING, "seed %d: no fixpoint", seed);
    return gains;
}

START_TEST(own_lattices_lie_between_all_runs_and_a_naive_solver) {
    static const int ATOMS[] = {2, 3, 5, 8, 9, 20, 64};
    em_context *context = context_made();
    em_finite *finite;
    em_domain *domain;
    ck_assert(em_finite_create(context, ATOMS[_i], NULL, &finite) == EM_OK);
    ck_assert(em_domain_from_finite(context, finite, NULL, &domain) == EM_OK);
    em_finite_destroy(finite);
    int gains = 0;
    for (int seed = 0; seed < 1200 / ATOMS[_i]; seed++)
        gains += check_program(context, domain, false, seed);
    ck_assert(gains > 0 || ATOMS[_i] > 9);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

START_TEST(machine_integers_lie_between_all_runs_and_a_naive_solver) {
    static const char *const SPECS[] = {"sign", "sign+parity", "cuts:-3,-2,-1,0,1,2,3",
                                        "points:-1,0,1+mod:3", "mod:17"};
    em_context *context = context_made();
    em_domain *domain = domain_of(SPECS[_i]);
    int gains = 0;
    for (int seed = 0; seed < 400; seed++)
        gains += check_program(context, domain, true, seed);
    ck_assert_int_gt(gains, 10);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, own_lattices_lie_between_all_runs_and_a_naive_solver, 0, 7);
    tcase_add_loop_test(tests, machine_integers_lie_between_all_runs_and_a_naive_solver, 0, 5);
}

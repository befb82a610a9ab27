/* Both solvers against a plain one, on random graphs of any shape, and against each other on the
 * generated programs. */
#include "fixpoint/analysis.h"
#include "tests/support/test.h"
#include "tools/generate/generate.h"

#include <stdlib.h>

enum { MOST_BLOCKS = 48, MOST_PARTS = 4, VARIABLES = 6 };
static const char *const SOLVERS[] = {"dense", "sparse", "auto"};
/* One for each width of value. */
static const char *const SPECS[] = {"sign", "points:-2,0,1,3+parity", "sign+mod:9", "sign+mod:17"};

/* d := a op b, a demand that a ⋈ b, or an edge under it. b is `literal` if it is EM_NONE. */
struct part {
    enum { ASSIGN, ASSUME, REQUIRE, EDGE } kind;
    int32_t op, d, a, b, literal;
};

struct state {
    bool is_reached;
    em_value values[VARIABLES];
};

struct model {
    int blocks;
    struct part steps[MOST_BLOCKS][MOST_PARTS], edges[MOST_BLOCKS][MOST_PARTS];
    int step_count[MOST_BLOCKS], edge_count[MOST_BLOCKS];
    /* The answers. Block `blocks` is the exit; each block has one check. */
    struct state starts[MOST_BLOCKS + 1], ends[MOST_BLOCKS];
    em_verdict verdicts[MOST_BLOCKS];
};

static struct part random_part(struct random *random, int kind) {
    struct part part = {kind, .d = random_below(random, VARIABLES),
                        .a = random_below(random, VARIABLES), .b = EM_NONE,
                        .literal = random_between(random, -2, 3)};
    if (random_chance(random, 50))
        part.b = (part.a + random_between(random, 1, VARIABLES - 1)) % VARIABLES;
    part.op =
        kind == ASSIGN ? random_below(random, EM_ANY + 1) : random_between(random, EM_LT, EM_GE);
    if (kind == ASSIGN && random_chance(random, 40))
        part.op = EM_COPY;
    if (kind == EDGE && random_chance(random, 55))
        part.op = EM_ALWAYS;
    return part;
}

/* Edges go mostly forward, and `reach` blocks at most, so that loops of all sizes overlap. */
static void make_model(struct model *model, struct random *random) {
    *model = (struct model){.blocks = random_between(random, 1, MOST_BLOCKS)};
    int reach = random_between(random, 1, model->blocks / 4 + 2);
    for (int block = 0; block < model->blocks; block++) {
        model->step_count[block] = random_below(random, MOST_PARTS);
        for (int i = 0; i < model->step_count[block]; i++)
            model->steps[block][i] = random_part(
                random,
                random_chance(random, 94) ? ASSIGN : random_between(random, ASSUME, REQUIRE));
        model->edge_count[block] =
            random_chance(random, 2) ? 0 : random_between(random, 1, MOST_PARTS - 1);
        for (int i = 0; i < model->edge_count[block]; i++) {
            struct part *edge = &model->edges[block][i];
            *edge = random_part(random, EDGE);
            int to = block + (random_chance(random, 20) ? -random_below(random, reach)
                                                        : random_between(random, 1, reach));
            edge->d = to < 0 ? 0 : to > model->blocks ? model->blocks : to;
        }
    }
}

static em_value look_up(const em_domain *domain, em_table table, const struct part *part,
                        const struct state *state) {
    em_value result = 0, a = state->values[part->a];
    em_status status = part->b == EM_NONE
                           ? em_domain_apply_literal(domain, table, a, part->literal, &result)
                           : em_domain_apply(domain, table, a, state->values[part->b], &result);
    expect(status == EM_OK, "no table %d", table);
    return result;
}

static struct state after(const em_domain *domain, const struct part *part, struct state state) {
    static const em_comparison MIRRORS[] = {0, EM_GT, EM_EQ, EM_GE, EM_LT, EM_NE, EM_LE};
    struct state next = state;
    if (!state.is_reached || (part->kind != ASSIGN && part->op == EM_ALWAYS))
        return state;
    if (part->kind != ASSIGN) {
        next.is_reached =
            (next.values[part->a] = look_up(domain, EM_FILTER + part->op, part, &state));
        if (part->b != EM_NONE)
            next.values[part->b] = look_up(domain, EM_FILTER + MIRRORS[part->op],
                                           &(struct part){.a = part->b, .b = part->a}, &state);
    } else if (part->op == EM_COPY) {
        next.values[part->d] =
            part->b == EM_NONE ? em_domain_eta(domain, part->literal) : state.values[part->b];
    } else if (part->op == EM_ANY) {
        next.values[part->d] = UINT64_MAX >> (64 - em_domain_atom_count(domain));
    } else {
        next.is_reached = (next.values[part->d] = look_up(domain, part->op, part, &state));
    }
    return next.is_reached ? next : (struct state){0};
}

static bool join(struct state *into, struct state from) {
    bool changed = from.is_reached && !into->is_reached;
    into->is_reached |= from.is_reached;
    for (int v = 0; v < VARIABLES; v++) {
        changed |= (from.values[v] & ~into->values[v]) != 0;
        into->values[v] |= from.values[v];
    }
    return changed;
}

/* Every block in turn, until nothing changes. Variable v starts as v - 2. */
static void solve_plainly(struct model *model, const em_domain *domain) {
    model->starts[0].is_reached = true;
    for (int v = 0; v < VARIABLES; v++)
        model->starts[0].values[v] = em_domain_eta(domain, v - 2);
    for (bool changed = true; changed;) {
        changed = false;
        for (int block = 0; block < model->blocks; block++) {
            struct state state = model->starts[block];
            for (const struct part *step = model->steps[block];
                 step < model->steps[block] + model->step_count[block]; step++) {
                if (step->kind == REQUIRE && state.is_reached)
                    model->verdicts[block] |=
                        (em_verdict)look_up(domain, EM_TEST + step->op, step, &state);
                state = after(domain, step, state);
            }
            model->ends[block] = state;
            for (const struct part *edge = model->edges[block];
                 edge < model->edges[block] + model->edge_count[block]; edge++)
                changed |= join(&model->starts[edge->d], after(domain, edge, state));
        }
    }
}

static void build_part(em_graph *graph, const struct model *model, em_index block,
                       const struct part *part) {
    em_index b = part->b == EM_NONE ? em_graph_constant(graph, part->literal) : part->b;
    if (part->kind == ASSIGN)
        em_graph_assign(graph, block, part->d, part->op, part->op == EM_COPY ? b : part->a, b);
    else if (part->kind == ASSUME)
        em_graph_assume(graph, block, part->op, part->a, b);
    else if (part->kind == REQUIRE)
        em_graph_require(graph, block, block, part->op, part->a, b);
    else
        em_graph_edge(graph, block, part->d == model->blocks ? EM_EXIT : part->d, part->op, part->a,
                      b);
    if (part->kind == ASSIGN) /* or a guard could narrow back through it, unlike the plain solver */
        em_graph_assign(graph, block, part->d, EM_COPY, part->d, EM_NONE);
}

/* Fills the blocks in turns, edges first. Point b starts block b, and point blocks + b ends it. */
static em_graph *build(em_context *context, const struct model *model, int unused_variables) {
    em_graph *graph;
    expect(em_graph_create(context, &graph) == EM_OK, "no graph");
    for (int v = 0; v < VARIABLES + unused_variables; v++)
        em_graph_entry(graph, em_graph_variable(graph, NULL), v - 2, v - 2);
    for (int block = 0; block < model->blocks; block++) {
        em_graph_point(graph, em_graph_block(graph), 0);
        em_graph_check(graph, EM_ASSERT, 0);
    }
    for (int i = 0; i < MOST_PARTS; i++)
        for (int block = model->blocks; block-- > 0;) {
            if (i < model->edge_count[block])
                build_part(graph, model, block, &model->edges[block][i]);
            if (i < model->step_count[block])
                build_part(graph, model, block, &model->steps[block][i]);
        }
    for (int block = 0; block < model->blocks; block++)
        em_graph_point(graph, block, 0);
    return graph;
}

static bool has_state(em_analysis *analysis, em_index point, const struct state *state) {
    em_value values[VARIABLES];
    int32_t reached;
    return em_analysis_reached(analysis, point, &reached) == EM_OK &&
           reached == state->is_reached &&
           em_analysis_state(analysis, point, values, VARIABLES) == EM_OK &&
           memcmp(values, state->values, sizeof values) == 0;
}

static bool agrees(em_analysis *analysis, const struct model *model) {
    bool same = has_state(analysis, EM_EXIT, &model->starts[model->blocks]);
    for (int block = 0; block < model->blocks; block++) {
        em_verdict verdict;
        same &= em_analysis_verdict(analysis, block, &verdict) == EM_OK &&
                verdict == model->verdicts[block];
    }
    for (int block = 0; block < model->blocks; block++)
        same &= has_state(analysis, model->blocks + block, &model->ends[block]) &&
                has_state(analysis, block, &model->starts[block]);
    return same;
}

START_TEST(solvers_equal_the_plain_one_on_random_graphs) {
    enum { GRAPHS = 1500 };
    em_context *context;
    em_domain *domain;
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK);
    ck_assert(em_domain_create(context, SPECS[_i], &domain) == EM_OK);
    int exits = 0;
    for (int seed = 0; seed < GRAPHS; seed++) {
        static struct model model;
        make_model(&model, &(struct random){(uint64_t)seed * 4 + _i});
        solve_plainly(&model, domain);
        exits += model.starts[model.blocks].is_reached;
        /* Many variables make the dense solver reuse its states, and the sparse one search
         * harder. */
        em_graph *graph = build(context, &model, seed % 4 ? seed % 4 * 20 - 20 : 2500 >> _i);
        for (int solver = 0; solver < LENGTH(SOLVERS); solver++) {
            em_analysis *analysis;
            em_context_set(context, "solver", SOLVERS[solver]);
            expect(em_solve(context, graph, domain, &analysis) == EM_OK && agrees(analysis, &model),
                   "graph %d in %s, %s", seed, SPECS[_i], SOLVERS[solver]);
            em_analysis_destroy(analysis);
        }
        em_graph_destroy(graph);
    }
    ck_assert_int_gt(exits, GRAPHS / 5);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

static em_graph *generated(em_context *context, enum shape shape, uint64_t statements) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    ck_assert(generate(out, shape, statements, 1) && fclose(out) == 0);
    em_source *source;
    em_graph *graph;
    ck_assert(em_source_create(context, text, size, &source) == EM_OK);
    ck_assert(em_graph_read(context, source, &graph) == EM_OK);
    em_source_destroy(source);
    free(text);
    return graph;
}

static void compare_analyses(em_analysis *a, em_analysis *b) {
    const struct problem *problem = &a->problem;
    ck_assert_mem_eq(problem->results, b->problem.results,
                     (size_t)problem->layout.length * problem->transfer.width);
    int32_t count = em_graph_count(a->graph, EM_VARIABLES);
    em_value *values = calloc(2 * (size_t)count + 1, sizeof *values);
    for (em_index point = EM_EXIT; point < em_graph_count(a->graph, EM_POINTS); point += 37)
        expect(em_analysis_state(a, point, values, count) == EM_OK &&
                   em_analysis_state(b, point, values + count, count) == EM_OK &&
                   memcmp(values, values + count, count * sizeof *values) == 0,
               "the states at point %d", point);
    free(values);
}

START_TEST(solvers_and_instruction_sets_agree_on_every_shape) {
    static const char *const SETS[] = {"auto", "scalar", "avx2", "avx512", "neon"};
    em_context *context;
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK);
    em_graph *graph = generated(context, _i, _i == SHAPE_SHIFT ? 1000 : 6000);
    for (int spec = 0; spec < LENGTH(SPECS); spec += 3) {
        em_domain *domain;
        em_analysis *sparse, *dense;
        ck_assert(em_domain_create(context, SPECS[spec], &domain) == EM_OK);
        em_context_set(context, "solver", "sparse");
        ck_assert(em_solve(context, graph, domain, &sparse) == EM_OK);
        em_context_set(context, "solver", "dense");
        for (int set = 0; set < (spec ? 1 : LENGTH(SETS)); set++) {
            if (em_context_set(context, "simd", SETS[set]) != EM_OK)
                continue;
            ck_assert(em_solve(context, graph, domain, &dense) == EM_OK);
            ck_assert_str_eq(em_analysis_solver(dense), "dense");
            compare_analyses(dense, sparse);
            em_analysis_destroy(dense);
        }
        ck_assert_str_eq(em_analysis_solver(sparse), "sparse");
        em_analysis_destroy(sparse);
        em_domain_destroy(domain);
    }
    em_graph_destroy(graph);
    em_context_destroy(context);
}
END_TEST

/* A count of steps, unlike a time, is the same on every machine. The dense solver can spend 32 for
 * each instruction before the sparse one takes over. */
START_TEST(steps_stay_in_proportion_to_the_program) {
    em_context *context;
    em_domain *domain;
    em_analysis *analysis;
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK);
    ck_assert(em_domain_create(context, "sign", &domain) == EM_OK);
    em_graph *graph = generated(context, _i, 100000);
    ck_assert(em_solve(context, graph, domain, &analysis) == EM_OK);
    ck_assert_uint_lt(em_analysis_steps(analysis), 40 * (uint64_t)graph->code.count);
    em_analysis_destroy(analysis);
    em_graph_destroy(graph);
    em_domain_destroy(domain);
    em_context_destroy(context);
}
END_TEST

START_TEST(a_counter_does_not_take_a_round_for_each_atom) {
    static const char TEXT[] =
        "i := 0; while i < 1000 do { j := 0; while j < i do { j := j + 1 } i := i + 1 }";
    em_context *context;
    em_source *source;
    em_graph *graph;
    em_domain *domain;
    em_analysis *analysis;
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK &&
              em_source_create(context, TEXT, strlen(TEXT), &source) == EM_OK &&
              em_graph_read(context, source, &graph) == EM_OK &&
              em_domain_create(context, "sign+mod:30", &domain) == EM_OK &&
              em_solve(context, graph, domain, &analysis) == EM_OK);
    ck_assert_uint_lt(em_analysis_steps(analysis), 4 * (uint64_t)graph->code.count);
    em_analysis_destroy(analysis);
    em_domain_destroy(domain);
    em_graph_destroy(graph);
    em_source_destroy(source);
    em_context_destroy(context);
}
END_TEST

START_TEST(the_worklist_yields_its_lowest_first) {
    enum { SIZE = 1 << 20, MEMBERS = 64 };
    em_context *context;
    struct worklist worklist;
    struct random random = {5};
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK &&
              worklist_make(context, &worklist, SIZE));
    uint32_t members[MEMBERS], count = 0;
    for (int round = 0; round < 100000; round++) {
        uint32_t number = (uint32_t)random_below(&random, SIZE) >> random_below(&random, 12),
                 at = 0;
        while (at < count && members[at] != number)
            at++;
        bool wanted = at < MEMBERS && random_chance(&random, 45);
        if (wanted) {
            worklist_add(worklist, number, true);
            members[at] = number;
            count += at == count;
            continue;
        }
        uint32_t lowest = 0;
        for (at = 0; at < count; at++)
            lowest = members[at] < members[lowest] ? at : lowest;
        uint32_t least = count ? members[lowest] : SIZE;
        uint32_t first = least - (uint32_t)random_below(&random, (int)least + 1);
        expect(worklist_take(worklist, first, SIZE) == least, "round %d", round);
        if (count)
            members[lowest] = members[--count];
    }
    worklist_free(context, &worklist);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, solvers_equal_the_plain_one_on_random_graphs, 0, LENGTH(SPECS));
    tcase_add_loop_test(tests, solvers_and_instruction_sets_agree_on_every_shape, 0, SHAPE_COUNT);
    tcase_add_loop_test(tests, steps_stay_in_proportion_to_the_program, 0, SHAPE_COUNT);
    tcase_add_test(tests, a_counter_does_not_take_a_round_for_each_atom);
    tcase_add_test(tests, the_worklist_yields_its_lowest_first);
}

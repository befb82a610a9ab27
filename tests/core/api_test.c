/* The library as a host sees it: questions, misuse, its allocator, and cancelling. */
#include "core/etamu.h"
#include "tests/support/test.h"
#include "tools/generate/generate.h"

#include <stdlib.h>

enum { NEG = 1, ZER = 2, POS = 4, ANY = 7 };

struct session {
    em_context *context;
    em_domain *domain;
    em_source *source;
    em_graph *graph;
    em_analysis *analysis;
};

static void end(struct session *s) {
    em_analysis_destroy(s->analysis);
    em_graph_destroy(s->graph);
    em_source_destroy(s->source);
    em_domain_destroy(s->domain);
    em_context_destroy(s->context);
}

static struct session begin(const char *text) {
    struct session s = {0};
    ck_assert(em_context_create(NULL, NULL, &s.context) == EM_OK);
    ck_assert(em_domain_create(s.context, "sign", &s.domain) == EM_OK);
    if (!text) {
        ck_assert(em_graph_create(s.context, &s.graph) == EM_OK);
        return s;
    }
    ck_assert(em_source_create(s.context, text, strlen(text), &s.source) == EM_OK);
    ck_assert(em_graph_read(s.context, s.source, &s.graph) == EM_OK);
    return s;
}

static void solve(struct session *s) {
    ck_assert_int_eq(em_solve(s->context, s->graph, s->domain, &s->analysis), EM_OK);
}

/* Callbacks write what they are told into a string. */
enum { NOTES = 400 };

static void note_clue(void *notes, em_index variable, em_value value, em_value offending,
                      int32_t origin, em_index point) {
    static const char *const ORIGINS[] = {"?", "entry", "assignment", "rand"};
    size_t used = strlen(notes);
    snprintf((char *)notes + used, NOTES - used, "(%d: %d/%d %s %d)", variable, (int)offending,
             (int)value, ORIGINS[origin], point);
}

static void note_flow(void *notes, em_index from, em_index to, int32_t taken) {
    size_t used = strlen(notes);
    snprintf((char *)notes + used, NOTES - used, "(%d%s%d)", from, taken ? ">" : "|", to);
}

/* A clue is (variable: offending/value origin point), for the program's last check. */
static const struct {
    const char *text, *clues;
} EXPLANATIONS[] = {
    {"x := 1 / d", "(1: 2/7 entry -1)"},
    {"d := rand; x := 1 / d", "(0: 2/7 rand 0)"},
    {"d := 1; if c > 0 then { skip; d := 0 } x := 1 / d", "(0: 2/6 assignment 3)"},
    {"if c > 0 then { d := 1 } x := 1 / d", "(1: 2/7 entry -1)"},
    /* The nearer assignment gives zero too, but a guard stops it. */
    {"d := 0; if c > 0 then { d := rand; z := 0; assume z != d } x := 1 / d",
     "(0: 2/7 assignment 0)"},
    {"d := 0; if c > 0 then { d := rand; z := 0; while z == d do { halt } } x := 1 / d",
     "(0: 2/7 assignment 0)"},
    {"a := 1; b := -1; assert a > 0 && b > 0", "(1: 1/1 assignment 1)"},
    {"a := -1; b := 1; assert a > 0 && b > 0", "(0: 1/1 assignment 0)"},
    {"a := 1; x := c + 1 / (a - b * b)", "(-1: 2/7 ? -1)(3: 0/7 entry -1)(0: 0/4 assignment 0)"},
    {"assert 1 < 0", ""},
    {"x := 1; assert x > 0", ""},
};

START_TEST(explanations_lead_to_the_origin) {
    for (int sparse = 0; sparse < 2; sparse++) {
        struct session s = begin(EXPLANATIONS[_i].text);
        char notes[NOTES] = "";
        em_context_set(s.context, "solver", sparse ? "sparse" : "dense");
        solve(&s);
        ck_assert(em_analysis_explain(s.analysis, em_graph_count(s.graph, EM_CHECKS) - 1, note_clue,
                                      notes) == EM_OK);
        ck_assert_str_eq(notes, EXPLANATIONS[_i].clues);
        end(&s);
    }
}
END_TEST

START_TEST(flows_join_points_and_mark_dead_edges) {
    struct session s = begin("skip; x := 1; if x < 0 then { x := 2 } while rand > 0 do { skip }");
    char notes[NOTES] = "";
    solve(&s);
    ck_assert(em_analysis_flows(s.analysis, note_flow, notes) == EM_OK);
    ck_assert_str_eq(notes, "(-1>0)(0>1)(1>2)(2>4)(2|3)(3|4)(4>5)(4>-2)(5>4)");
    end(&s);
}
END_TEST

START_TEST(entry_values_apply_to_text_too) {
    struct session s = begin("y := x * x");
    em_value value;
    ck_assert(em_graph_entry(s.graph, 1, -9, -1) == EM_OK);
    solve(&s);
    ck_assert(em_analysis_value(s.analysis, EM_EXIT, 0, &value) == EM_OK && value == POS);
    ck_assert(em_analysis_value(s.analysis, 0, 0, &value) == EM_OK && value == ANY);
    ck_assert_int_eq(em_graph_block(s.graph), EM_NONE);
    end(&s);
}
END_TEST

/* Each makes one bad call on a graph that has one variable, one block and one check. */
static bool misbuild(em_graph *graph, int which) {
    switch (which) {
    case 0:
        return em_graph_assign(graph, 1, 0, EM_ANY, EM_NONE, EM_NONE) == EM_MISUSE;
    case 1:
        return em_graph_assign(graph, 0, 1, EM_ANY, EM_NONE, EM_NONE) == EM_MISUSE;
    case 2:
        return em_graph_assign(graph, 0, em_graph_constant(graph, 0), EM_COPY, 0, 0) == EM_MISUSE;
    case 3:
        return em_graph_assign(graph, 0, 0, EM_ANY + 1, 0, 0) == EM_MISUSE;
    case 4:
        return em_graph_assign(graph, 0, 0, EM_ADD, 0, EM_NONE) == EM_MISUSE;
    case 5:
        return em_graph_assume(graph, 0, -1, 0, 0) == EM_MISUSE;
    case 6:
        return em_graph_edge(graph, 0, 1, EM_ALWAYS, 0, 0) == EM_MISUSE;
    case 7:
        return em_graph_edge(graph, EM_EXIT, 0, EM_ALWAYS, 0, 0) == EM_MISUSE;
    case 8:
        return em_graph_edge(graph, 0, 0, EM_LT, INT32_MAX, 0) == EM_MISUSE;
    case 9:
        return em_graph_require(graph, 0, 1, EM_NEVER, 0, 0) == EM_MISUSE;
    case 10:
        return em_graph_entry(graph, 0, 1, 0) == EM_MISUSE;
    case 11:
        return em_graph_entry(graph, INT32_MIN, 0, 0) == EM_MISUSE;
    case 12:
        return em_graph_point(graph, EM_NONE, 0) == EM_NONE;
    default:
        return em_graph_check(graph, EM_OVERFLOW + 1, 0) == EM_NONE;
    }
}

START_TEST(a_bad_call_while_building_sticks) {
    struct session s = begin(NULL);
    em_graph_variable(s.graph, "x");
    em_graph_block(s.graph);
    em_graph_check(s.graph, EM_ASSERT, 0);
    ck_assert(misbuild(s.graph, _i));
    ck_assert_int_eq(em_graph_block(s.graph), EM_NONE);
    ck_assert_int_eq(em_solve(s.context, s.graph, s.domain, &s.analysis), EM_MISUSE);
    ck_assert_ptr_null(s.analysis);
    ck_assert_str_ne(em_context_error(s.context, NULL, NULL, NULL), "");
    end(&s);
}
END_TEST

START_TEST(nulls_and_bad_indices_are_errors) {
    struct session s = begin("assert x > 0"), none = {0};
    solve(&s);
    em_value value;
    int32_t number;
    uint32_t place;
    em_status statuses[] = {
        em_context_create(NULL, NULL, NULL),
        em_context_set(NULL, "simd", "auto"),
        em_context_set(s.context, NULL, NULL),
        em_context_set(s.context, "colour", "red"),
        em_context_set(s.context, "solver", ""),
        em_context_set(s.context, "simd", "mmx"),
        em_context_set_progress(NULL, NULL, NULL),
        em_source_create(NULL, "", 0, &none.source),
        em_source_create(s.context, NULL, 1, &none.source),
        em_source_locate(NULL, 0, &place, &place),
        em_source_locate(s.source, 13, &place, &place),
        em_graph_read(s.context, NULL, &none.graph),
        em_graph_read(s.context, s.source, NULL),
        em_graph_create(NULL, &none.graph),
        em_graph_entry(NULL, 0, 0, 0),
        em_graph_assign(NULL, 0, 0, 0, 0, 0),
        em_graph_assume(NULL, 0, 0, 0, 0),
        em_graph_edge(NULL, 0, 0, 0, 0, 0),
        em_graph_require(NULL, 0, 0, 0, 0, 0),
        em_graph_point_info(s.graph, 1, &place),
        em_graph_check_info(s.graph, -1, &number, &place),
        em_solve(NULL, s.graph, s.domain, &none.analysis),
        em_solve(s.context, NULL, s.domain, &none.analysis),
        em_solve(s.context, s.graph, NULL, &none.analysis),
        em_solve(s.context, s.graph, s.domain, NULL),
        em_analysis_verdict(NULL, 0, &number),
        em_analysis_verdict(s.analysis, 1, &number),
        em_analysis_verdict(s.analysis, 0, NULL),
        em_analysis_reached(s.analysis, EM_NONE, &number),
        em_analysis_value(NULL, 0, 0, &value),
        em_analysis_value(s.analysis, 1, 0, &value),
        em_analysis_value(s.analysis, 0, 1, &value),
        em_analysis_state(s.analysis, 0, &value, 2),
        em_analysis_state(s.analysis, 0, &value, -1),
        em_analysis_state(s.analysis, 0, NULL, 1),
        em_analysis_explain(s.analysis, 0, NULL, NULL),
        em_analysis_explain(s.analysis, 1, note_clue, NULL),
        em_analysis_flows(NULL, note_flow, NULL),
        em_analysis_flows(s.analysis, NULL, NULL),
    };
    for (int i = 0; i < LENGTH(statuses); i++)
        ck_assert_msg(statuses[i] == EM_MISUSE, "call %d gave %d", i, statuses[i]);
    ck_assert(em_graph_variable(NULL, "x") == EM_NONE && em_graph_constant(NULL, 0) == EM_NONE &&
              em_graph_block(NULL) == EM_NONE && em_graph_point(NULL, 0, 0) == EM_NONE &&
              em_graph_check(NULL, 0, 0) == EM_NONE);
    ck_assert(!em_graph_count(NULL, EM_POINTS) && !em_graph_count(s.graph, -1) &&
              !em_graph_variable_name(s.graph, 1) && !em_graph_warning(s.graph, 0, &place) &&
              !em_source_text(NULL, NULL) && !em_context_get(NULL, "simd") &&
              !em_analysis_steps(NULL) && !em_analysis_solver(NULL));
    end(&none);
    end(&s);
}
END_TEST

START_TEST(a_graph_needs_a_block_and_can_grow) {
    struct session s = begin(NULL);
    int32_t reached;
    ck_assert_int_eq(em_solve(s.context, s.graph, s.domain, &s.analysis), EM_MISUSE);
    em_graph_block(s.graph);
    solve(&s);
    ck_assert(em_analysis_reached(s.analysis, EM_EXIT, &reached) == EM_OK && !reached);
    em_graph_edge(s.graph, 0, EM_EXIT, EM_ALWAYS, EM_NONE, EM_NONE);
    ck_assert_int_eq(em_analysis_reached(s.analysis, EM_EXIT, &reached), EM_MISUSE);
    em_analysis_destroy(s.analysis);
    solve(&s);
    ck_assert(em_analysis_reached(s.analysis, EM_EXIT, &reached) == EM_OK && reached);
    end(&s);
}
END_TEST

struct heap {
    int calls, failing_call, live;
};

static void *failing_allocator(void *user, void *block, size_t size) {
    struct heap *heap = user;
    if (!size) {
        heap->live--;
        free(block);
        return NULL;
    }
    if (heap->calls++ == heap->failing_call)
        return NULL;
    heap->live += !block;
    return realloc(block, size);
}

static void build_loop(em_graph *graph) {
    em_index x = em_graph_variable(graph, "x"), block = em_graph_block(graph),
             zero = em_graph_constant(graph, 0);
    em_graph_entry(graph, x, 0, 5);
    em_graph_point(graph, block, 0);
    em_graph_require(graph, block, em_graph_check(graph, EM_DIVISION, 0), EM_NE, x, zero);
    static const em_value FIRST[] = {NEG, NEG, NEG, ZER, ZER, ZER, POS, POS, POS};
    em_index y = em_graph_variable(graph, "y"), z = em_graph_variable(graph, "z");
    em_graph_entry_value(graph, y, 3, POS);
    em_graph_assign(graph, block, z, EM_BITS(32) | EM_ADD, x, y);
    em_graph_assign(graph, block, y, em_graph_table(graph, 2, 3, FIRST), z, x);
    em_graph_edge(graph, block, block, EM_GT, y, zero);
}

/* All that a host can do, up to the first failure. Without a text it builds a graph. */
static em_status work(struct session *s, struct heap *heap, const char *text, const char *solver) {
    char notes[NOTES] = "";
    em_value value;
    uint32_t place;
    em_status status = em_context_create(failing_allocator, heap, &s->context);
    status = status ? status : em_context_set(s->context, "solver", solver);
    if (text) {
        status = status ? status : em_source_create(s->context, text, strlen(text), &s->source);
        status = status ? status : em_source_locate(s->source, 1, &place, &place);
        status = status ? status : em_graph_read(s->context, s->source, &s->graph);
        status = status ? status : em_domain_choose(s->context, s->graph, &s->domain);
    } else {
        status = status ? status : em_domain_create(s->context, "sign", &s->domain);
        status = status ? status : em_graph_create(s->context, &s->graph);
        build_loop(s->graph);
    }
    status = status ? status : em_solve(s->context, s->graph, s->domain, &s->analysis);
    status = status ? status : em_analysis_explain(s->analysis, 0, note_clue, notes);
    status = status ? status : em_analysis_value(s->analysis, 0, 0, &value);
    return status ? status : em_analysis_flows(s->analysis, note_flow, notes);
}

static char *generated(uint64_t statements, const char *prologue) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs(prologue, out);
    ck_assert(generate(out, SHAPE_MIXED, statements, 1) && fclose(out) == 0);
    return text;
}

START_TEST(each_allocation_can_fail_without_a_leak) {
    char *large = generated(7000, "d := rand; x := 1 / d;");
    const char *texts[] = {NULL, large,
                           "int d; a: for i := 1 to 20 do\n if d > i then continue fi; d := 7 / d "
                           "od; goto a, b; b: skip",
                           "d := rand; while d > 0 do\n  d := 1 / (d - 1);\n  skip"};
    for (int failing_call = 0;; failing_call++) {
        struct heap heap = {.failing_call = failing_call};
        struct session s = {0};
        em_status status = work(&s, &heap, texts[_i / 2], _i % 2 ? "sparse" : "dense");
        bool failed = heap.calls > failing_call;
        expect(status == (failed ? EM_NO_MEMORY : EM_OK), "call %d gave %d", failing_call, status);
        expect(!failed || !s.context ||
                   strstr(em_context_error(s.context, NULL, NULL, NULL), "memory"),
               "no message");
        end(&s);
        expect(heap.live == 0, "call %d leaks %d blocks", failing_call, heap.live);
        if (!failed) {
            ck_assert_int_gt(failing_call, 20);
            break;
        }
    }
    free(large);
}
END_TEST

struct watcher {
    int calls, cancelling_call;
};

static int32_t watch(void *user, const char *stage, uint64_t done, uint64_t total) {
    struct watcher *watcher = user;
    ck_assert(done <= total && (strcmp(stage, "reading") == 0 || strcmp(stage, "solving") == 0));
    return watcher->calls++ == watcher->cancelling_call;
}

START_TEST(each_report_of_progress_can_cancel) {
    char *text = generated(300000, "");
    struct session s = begin(text);
    em_context_set(s.context, "solver", _i ? "sparse" : "dense");
    for (int cancelling_call = 0; !s.analysis; cancelling_call++) {
        struct watcher watcher = {.cancelling_call = cancelling_call};
        em_context_set_progress(s.context, watch, &watcher);
        em_graph_destroy(s.graph);
        em_status status = em_graph_read(s.context, s.source, &s.graph);
        status = status ? status : em_solve(s.context, s.graph, s.domain, &s.analysis);
        ck_assert_int_eq(status, watcher.calls > cancelling_call ? EM_CANCELLED : EM_OK);
        ck_assert(status != EM_OK || watcher.calls > 4);
    }
    end(&s);
    free(text);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, explanations_lead_to_the_origin, 0, LENGTH(EXPLANATIONS));
    tcase_add_test(tests, flows_join_points_and_mark_dead_edges);
    tcase_add_test(tests, entry_values_apply_to_text_too);
    tcase_add_loop_test(tests, a_bad_call_while_building_sticks, 0, 14);
    tcase_add_test(tests, nulls_and_bad_indices_are_errors);
    tcase_add_test(tests, a_graph_needs_a_block_and_can_grow);
    tcase_add_loop_test(tests, each_allocation_can_fail_without_a_leak, 0, 8);
    tcase_add_loop_test(tests, each_report_of_progress_can_cancel, 0, 2);
}

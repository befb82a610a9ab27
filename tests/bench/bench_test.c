/* The benchmarks and the programs that publish them. No test here looks at a time. */
#include "tests/support/test.h"

#define BRIEFLY "--benchmark_min_time=0.00001"

START_TEST(every_benchmark_passes_its_own_check) {
    struct outcome run = shell(
        NULL, "set -o pipefail; bench " BRIEFLY " --benchmark_format=json "
              "--benchmark_filter='^(kernels|encodings|simd|domain|embed)/|mixed/planes|/10000$' |"
              "jq -r '.benchmarks[] | select(.items_per_second > 0) | .name'");
    ck_assert_msg(run.status == 0, "%s", run.err);
    static const char *const NAMES[] = {
        "kernels/join/scalar\n",   "encodings/eta/enum\n",      "encodings/multiply/shuffle\n",
        "fixpoint/mixed/planes\n", "read/sum/10000\n",          "solve/tangle/10000\n",
        "steps/straight/10000\n",  "simd/read(mixed)/scalar\n", "embed/both/jemalloc\n"};
    for (int i = 0; i < LENGTH(NAMES); i++)
        assert_contains(run.out, NAMES[i]);
}
END_TEST

START_TEST(a_mistyped_flag_or_filter_is_an_error) {
    ck_assert_int_eq(shell(NULL, "bench --benchmark_filter=nothing").status, 2);
    ck_assert_int_eq(shell(NULL, "bench --benchmark_filtre=embed").status, 2);
    ck_assert_int_eq(shell(NULL, "compare --with nobody").status, 2);
    ck_assert_int_eq(shell(NULL, "figures --only nothing").status, 2);
}
END_TEST

static const struct {
    const char *program, *counts;
} TEXTBOOK_CASES[] = {
    {"x := 1; while rand > 0 do { x := x + 1 } assert x > 0; y := 5 / x",
     "\"proved\":2,\"unknown\":0,\"fails\":0,\"unreachable\":0"},
    {"x := 1; y := 1; while rand > 0 do { assert y > 0; y := x; x := 0 }",
     "\"proved\":0,\"unknown\":1,\"fails\":0,\"unreachable\":0"},
    {"if x > 0 || x < 0 then { y := 1 / x } else { y := 1 % x; assert y > 0 }",
     "\"proved\":1,\"unknown\":0,\"fails\":1,\"unreachable\":1"},
    {"if !(x < 0) && x != 0 then { assert -x < 0 } else { assert x < 0 }",
     "\"proved\":1,\"unknown\":1,\"fails\":0,\"unreachable\":0"},
};

START_TEST(the_textbook_analyser_gives_all_four_verdicts) {
    struct outcome run = shell(TEXTBOOK_CASES[_i].program, "compare --textbook -");
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out, TEXTBOOK_CASES[_i].counts);
}
END_TEST

START_TEST(a_tree_refuses_what_it_cannot_walk) {
    struct outcome run = shell("a: goto a", "compare --textbook -");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "cannot hold");
    run = shell(NULL, "etamu generate --shape sum --statements 100000 | compare --textbook -");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "deep nesting");
    run = shell("x := 1 / (y + 1)", "compare --for-llvm -");
    ck_assert_int_eq(run.status, 2);
}
END_TEST

/* The padding adds 120 to n, and makes the program long enough to be cut into parts. x goes 1, 3,
 * 9, 27, so y is 27 / 3 - 9, and the third check is the first to fail. */
START_TEST(the_translation_computes_what_the_program_does) {
    const char host[] = "#include <stdio.h>\n#include <stdlib.h>\n"
                        "long long any(void) { return 7; }\nvoid end_run(void) { exit(0); }\n"
                        "void Frama_C_show_each_failure(int n) { printf(\"%d\\n\", n); }\n";
    scratch_write("host.c", host, strlen(host));
    struct outcome run =
        shell("x := 1; k := 3; while x < 20 do { x := x * k }"
              "if x != 27 || !(k > 0) then { y := 1 } else { y := x / k - -(-9) }"
              "assert y == 0 && n == 127; z := k % y",
              "cd $SCRATCH; { yes 'n := n + 1;' | head -120; cat; } | compare %s - > p.c && "
              "cc p.c host.c && ./a.out",
              _i ? "--for-eva" : "--for-llvm");
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_str_eq(run.out, "2\n");
}
END_TEST

/* `flags` asserts each of its variables, one for every four statements. SCCP merges 0 and 1 into a
 * range, which is enough. */
START_TEST(the_comparison_counts_from_each_output) {
    struct outcome run = shell(NULL, "compare --shape flags --statements 40 --with textbook "
                                     "--with sccp | cut -d'|' -f3,10 | tail -3");
    ck_assert_str_eq(run.out, " etamu | 10 of 10 \n textbook | 10 of 10 \n sccp | 10 of 10 \n");
}
END_TEST

/* Each pair differs in one place, which makes the second program false. */
static const char *const HORN_CASES[][2] = {
    {"i := 0; while i < n do { i := i + 1 } assert n < 0 || i == n",
     "i := 0; while i < n do { i := i + 1 } assert i == n"},
    {"x := -7; assert x / 2 == -3 && x % 2 == -1 && x / -2 == 3", "x := -7; assert x / 2 == -4"},
    {"x := rand(1, 3); assert x != 0", "x := rand(0, 3); assert x != 0"},
    {"x := 1; goto a, b; a: x := 2; b: assert x > 0",
     "x := 1; goto a, b; a: x := 0; b: assert x > 0"},
    {"if rand > 0 then { halt } assert true", "if rand > 0 then { halt } assert false"},
    {"t := x - 1; assume t > 0; assert 3 - x < 2", "t := x - 1; assume t > 0; assert 3 - x < 1"},
};

START_TEST(spacer_decides_the_clauses_of_a_graph) {
    scratch_write("true.while", HORN_CASES[_i][0], strlen(HORN_CASES[_i][0]));
    scratch_write("false.while", HORN_CASES[_i][1], strlen(HORN_CASES[_i][1]));
    struct outcome run = shell(
        NULL,
        "cd $SCRATCH; for file in true false; do compare --for-spacer $file.while | z3 -in; done;"
        "compare true.while false.while | cut -d'|' -f2-5 | tail -2");
    ck_assert_str_eq(run.out, "sat\nunsat\n refine | 1 | 1 | 0 \n spacer | 1 | 1 | 0 \n");
}
END_TEST

START_TEST(figures_rewrite_only_their_tables) {
    struct outcome run = shell(
        NULL,
        "set -e; root=$PWD; cd $SCRATCH; mkdir docs; cp $BUILD/{etamu,bench,figures} .\n"
        "compare --statements 100 --with textbook --save compare.md > printed\n"
        "cmp printed compare.md\n"
        "prose() { sed '/^<!-- figures/,/^<!-- end/{/^<!--/!d}' $1; }\n"
        "prose $root/docs/performance.md | tee before > docs/performance.md\n"
        "./figures --quick > printed; prose docs/performance.md | cmp - before\n"
        "python3 -c 'import sys, xml.dom.minidom as x; [*map(x.parse, sys.argv[1:])]' docs/*.svg\n"
        "ls -A docs; grep '^[|-]' docs/performance.md");
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out,
                    "encodings.svg\ngrowth.svg\npeers.svg\nperformance.md\nspeed.svg\n- Pro");
    static const char *const ROWS[] = {"| mixed | auto | ", "| tangle | 100 | ",
                                       "/ straight | **",   "| mixed, 100 | textbook | ",
                                       "| planes | ",       "| both | "};
    for (int i = 0; i < LENGTH(ROWS); i++)
        assert_contains(run.out, ROWS[i]);
}
END_TEST

START_TEST(a_page_without_markers_is_left_alone) {
    struct outcome run = shell(NULL, "cd $SCRATCH; echo prose > performance.md;"
                                     "figures --docs . --only machine > /dev/null; echo $?; cat *");
    ck_assert_str_eq(run.out, "2\nprose\n");
    assert_contains(run.err, "no place for the figures of `machine`");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_benchmark_passes_its_own_check);
    tcase_add_test(tests, a_mistyped_flag_or_filter_is_an_error);
    tcase_add_loop_test(tests, the_textbook_analyser_gives_all_four_verdicts, 0,
                        LENGTH(TEXTBOOK_CASES));
    tcase_add_test(tests, a_tree_refuses_what_it_cannot_walk);
    tcase_add_loop_test(tests, the_translation_computes_what_the_program_does, 0, 2);
    tcase_add_test(tests, the_comparison_counts_from_each_output);
    tcase_add_loop_test(tests, spacer_decides_the_clauses_of_a_graph, 0, LENGTH(HORN_CASES));
    tcase_add_test(tests, figures_rewrite_only_their_tables);
    tcase_add_test(tests, a_page_without_markers_is_left_alone);
}

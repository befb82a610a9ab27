/* `bench --program`. It holds each encoding against the engine, so status 0 means equal answers. */
#include "tests/support/programs.h"
#include "tests/support/test.h"

#include <stdlib.h>

#define BRIEFLY "--benchmark_min_time=0.00001"
#define AS_JSON "set -o pipefail; bench --program - " BRIEFLY " --benchmark_format=json "

#define FOR_ANY "chunks list memo packed planes word "
static const struct {
    const char *spec, *rows;
} DOMAINS[] = {
    {"sign", "byte chunks enum list memo nibble packed planes shuffle word "},
    {"mod:1", "byte chunks list memo nibble packed planes shuffle word "},
    {"mod:8", "byte chunks list memo packed planes shuffle word "},
    {"points:0,1,7+mod:5", FOR_ANY},
    {"mod:64", FOR_ANY},
    {"auto", FOR_ANY},
};

/* Jumps into a loop, a merge after a settled loop, and more variables than a word has bits. */
START_TEST(each_domain_has_its_rows) {
    struct outcome run = shell(
        NULL,
        "{ echo 'k := 3; if rand > 0 then { goto in } while a < b do { in: a := a + k %% 5;"
        "while c != 7 do { c := c * c - 100 } if a == b then { k := 20 / c } } assert k > 0;';"
        "seq 70 | sed 's/.*/if v& > k then { v& := k - & }/'; } | { " AS_JSON "--domain %s; } |"
        "jq -j '.benchmarks[] | select(.ns_per_step > 0 and .table_build_ns > 0)"
        "| .name | ltrimstr(\"fixpoint/\") + \" \"'",
        DOMAINS[_i].spec);
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_str_eq(run.out, DOMAINS[_i].rows);
}
END_TEST

START_TEST(the_regression_cases_get_the_engines_answers) {
    struct outcome run = shell(NULL, "for file in tests/cases/*.while; do bench --program $file "
                                     "--domain sign+mod:3 " BRIEFLY " > /dev/null || exit; done");
    ck_assert_msg(run.status == 0, "%s", run.err);
}
END_TEST

START_TEST(random_programs_get_the_engines_answers) {
    struct random random = {(uint64_t)_i + 1};
    for (int i = 0; i < 8; i++) {
        char *program = random_program(&random);
        struct outcome run =
            shell(program, "bench --program - --domain %s " BRIEFLY, DOMAINS[_i].spec);
        ck_assert_msg(run.status == 0, "%s%s", program, run.err);
        free(program);
    }
}
END_TEST

START_TEST(single_operations_work_in_any_domain) {
    struct outcome run = shell(NULL, "bench --domain sign+mod:5 " BRIEFLY);
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out, "encodings/multiply/planes");
    assert_lacks(run.out, "/byte");
}
END_TEST

/* 3 variables of 10 atoms, and one table of 10 by 10 words. */
START_TEST(sizes_are_those_of_the_layouts) {
    struct outcome run = shell("x := y + z", AS_JSON
                               "--domain mod:10 --benchmark_filter='packed|planes|word' | jq -c "
                               "'[.benchmarks[] | [.state_bytes, .table_bytes]]'");
    ck_assert_str_eq(run.out, "[[8,800],[80,800],[24,800]]\n");
}
END_TEST

START_TEST(a_plot_is_xml_whatever_the_programs_name) {
    struct outcome run =
        shell(NULL, "cd $SCRATCH; name=$'<a&\\1\\377>'; echo 'x := x + 1' > \"$name\";"
                    "bench --program \"$name\" --plot p.svg " BRIEFLY " > /dev/null &&"
                    "python3 -c 'import xml.etree.ElementTree as x;"
                    "print(*x.parse(\"p.svg\").getroot().itertext())'");
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out, "<a&");
    assert_contains(run.out, "bytes a state");
    assert_contains(run.out, "planes");
}
END_TEST

static const struct {
    const char *flags, *message;
} MISTAKES[] = {
    {"--program -", "<stdin>:1:6: error"},
    {"--program nowhere", "nowhere"},
    {"--domain mod:65", "64"},
    {"--domain auto", "needs a --program"},
    {"--plot $SCRATCH/p.svg", "needs a --program"},
    {"--programm p", "--program`"},
};

START_TEST(mistakes_are_explained) {
    struct outcome run = shell("x := ;", "bench %s", MISTAKES[_i].flags);
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, MISTAKES[_i].message);
}
END_TEST

/* Links the manual's new file, with `edit` applied to it, to the benchmarks as they are. */
static struct outcome add_encoding(const char *edit) {
    return shell(
        "x := y * 3; assert x != 1",
        "set -e; root=$PWD; cd $SCRATCH\n"
        "sed -n '/^```c$/,/^```$/{/```/!p}' $root/docs/encodings.md | sed '%s' > half.c\n"
        "sanitize=$(grep -q libasan $BUILD/bench && echo -fsanitize=address,undefined || :)\n"
        "objects=$(cd $root; ls bench/{harness,simd,core,fixpoint,encodings}/*.c* "
        "bench/figures/{chart,page}.c | sed \"s|^|$BUILD/obj/|; s|c*$|o|\")\n"
        "cc $sanitize -I$root -Wall -Werror half.c $objects $BUILD/obj/{tools,engine}.a "
        "-lbenchmark -lstdc++ -lm -pthread -o with-half\n"
        "./with-half --program - --domain mod:12 " BRIEFLY,
        edit);
}

START_TEST(the_docs_show_how_to_add_an_encoding) {
    struct outcome run = add_encoding("");
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out, "fixpoint/half");
}
END_TEST

START_TEST(a_wrong_encoding_is_not_timed) {
    struct outcome run = add_encoding("s/uint16_t/uint8_t/");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "bench: error: half");
    assert_lacks(run.out, "fixpoint/half");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_domain_has_its_rows, 0, LENGTH(DOMAINS));
    tcase_add_test(tests, the_regression_cases_get_the_engines_answers);
    tcase_add_loop_test(tests, random_programs_get_the_engines_answers, 0, LENGTH(DOMAINS));
    tcase_add_test(tests, single_operations_work_in_any_domain);
    tcase_add_test(tests, sizes_are_those_of_the_layouts);
    tcase_add_test(tests, a_plot_is_xml_whatever_the_programs_name);
    tcase_add_loop_test(tests, mistakes_are_explained, 0, LENGTH(MISTAKES));
    tcase_add_test(tests, the_docs_show_how_to_add_an_encoding);
    tcase_add_test(tests, a_wrong_encoding_is_not_timed);
}

/* What --refine adds to the reports: failing runs, the commands that replay them, and relations. */
#include "tests/support/test.h"

/* Each fails only on its last line, which is the second. */
static const struct {
    const char *name, *flags, *program;
} FAULTS[] = {
    {"p.while", "", "assume n > 2 && m == -n;\nassert m != -5"},
    {"p.while", "",
     "a := rand; b := rand(3, 9); goto no, yes; no: halt; yes:\nassert a + b != 1 || b != 7"},
    {"p.while", "--bits 8", "assume x > 0; y := x + rand(1, 1);\nassert y > 0"},
    {"p.while", "--initial zero", "x := x + rand(5, 5) + y;\nz := 1 / (x - 5)"},
    {"p.while", "", "i := 0; while i < 7000 do { x := rand; i := i + 1 }\nassert i != 7000"},
    {"it's a $(touch x) `b` \"c\" \\ *;!", "", "skip;\nassert x != 1"},
    {"-\t\n\033\xFF\xC3\xA9", "", "skip;\nassert x != 1"},
};

START_TEST(the_command_in_the_report_fails_the_check) {
    scratch_write(FAULTS[_i].name, FAULTS[_i].program, strlen(FAULTS[_i].program));
    struct outcome run = shell(NULL,
                               "cd $SCRATCH; etamu analyze --refine %s -- * | sed -n 's/^ *= "
                               "replay: //p' > .replay; bash .replay 2>&1",
                               FAULTS[_i].flags);
    ck_assert_msg(run.status == 1, "%s", run.out);
    assert_contains(run.out, ":2:");
    assert_contains(run.out,
                    strstr(FAULTS[_i].program, "assert") ? "assertion" : "division by zero");
    ck_assert_str_eq(shell(NULL, "cd $SCRATCH; ls -b | wc -l").out, "1\n");
}
END_TEST

/* There is just one failing run. */
static const char FAULT[] = "x := rand(4, 4);\ny := rand(-2, -2);\nassert n != x - y;\n";

static const char *const WITNESSES[][2] = {
    {"text", "<stdin>:3:1: error: assertion fails\n"
             "    3 | assert n != x - y;\n"
             "      | ^\n"
             "      = a run fails it with n = 6 and the choices 4, -2\n"
             "      = replay: etamu run - --set n=6 --choices 4,-2\n"},
    {"json", "\"verdict\":\"refuted\",\"witness\":{\"inputs\":{\"n\":6},\"choices\":[4,-2]}"},
    {"json | jq -c .summary", "\"fails\":0,\"refuted\":1,"},
    {"sarif | jq -c '.runs[0].results[] | [.level, .properties.witness]'",
     "[\"error\",{\"inputs\":{\"n\":6},\"choices\":[4,-2]}]"},
    {"sarif | jq .runs[0].results[].message.text", "with n = 6 and the choices 4, -2"},
    {"html", "with n = 6 and the choices 4, -2</p><pre>etamu run - --set n=6"},
    {"dot | grep fillcolor", "assertion fails\\l"},
};

START_TEST(each_format_shows_the_run) {
    struct outcome run = shell(FAULT, "etamu analyze --refine - --format %s", WITNESSES[_i][0]);
    assert_contains(run.out, WITNESSES[_i][1]);
    ck_assert_int_eq(run.status, 1);
    assert_lacks(shell(FAULT, "etamu analyze - --format %s", WITNESSES[_i][0]).out, "refuted");
}
END_TEST

START_TEST(invariants_add_the_relations_of_a_proof) {
    static const char PROGRAM[] =
        "x := 0; y := 0; while rand > 0 do { x := x + 1; y := y + 1 }\nassert x == y";
    static const char *const SHOWN[][2] = {
        {"text", "<stdin>:2:1: note: proved from x - y = 0"},
        {"json", "\"verdict\":\"proved\",\"relations\":\"x - y = 0"},
        {"html", "<b>proved</b> from <code>x - y = 0"},
        {"sarif | jq -c .runs[0].results", "[]"}};
    struct outcome run =
        shell(PROGRAM, "etamu analyze --refine --invariants - --format %s", SHOWN[_i][0]);
    assert_contains(run.out, SHOWN[_i][1]);
    ck_assert_int_eq(run.status, 0);
    assert_lacks(shell(PROGRAM, "etamu analyze --refine - --format %s", SHOWN[_i][0]).out, "x - y");
}
END_TEST

START_TEST(refining_starts_from_auto_unless_a_domain_is_named) {
    assert_contains(shell(FAULT, "etamu analyze --refine -").out, "domain: auto chose");
    assert_contains(shell(FAULT, "etamu analyze --domain sign --refine --format json -").out,
                    "\"spec\":\"sign\"");
}
END_TEST

START_TEST(the_report_is_the_same_for_any_number_of_jobs) {
    struct outcome run = shell(
        NULL,
        "cd $SCRATCH; for k in $(seq 150); do echo \"if rand > 0 then { i := 0; j := $k; n := rand;"
        " while i < n do { i := i + 1; j := j + 1 }; assert j - i == $k + $((k %% 5 == 0)) }\"; "
        "done > p;"
        "for n in 1 5; do etamu analyze --refine --invariants --format json --jobs $n p > $n; done;"
        "cmp 1 5 && jq -c '.summary | [.proved, .refuted]' 5");
    ck_assert_str_eq(run.out, "[120,30]\n");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_command_in_the_report_fails_the_check, 0, LENGTH(FAULTS));
    tcase_add_loop_test(tests, each_format_shows_the_run, 0, LENGTH(WITNESSES));
    tcase_add_loop_test(tests, invariants_add_the_relations_of_a_proof, 0, 4);
    tcase_add_test(tests, refining_starts_from_auto_unless_a_domain_is_named);
    tcase_add_test(tests, the_report_is_the_same_for_any_number_of_jobs);
}

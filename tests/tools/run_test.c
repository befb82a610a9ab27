/* `etamu run`. */
#include "tests/support/test.h"

static const char FACTORIAL[] = "f := 1; while n > 0 do { f := f * n; n := n - 1 }";

static const struct {
    const char *program, *flags;
    int status;
    const char *out, *err; /* parts of each; null if there is no output */
} CASES[] = {
    {FACTORIAL, "--set n=30", 0, "state at exit: f = 265252859812191058636308480000000, n = 0\n",
     NULL},
    {FACTORIAL, "--set n=3 --check --domain auto", 0, " holds over 11 steps\n", NULL},
    {"", "--check", 0, "state at exit: no variables\nthe analysis in sign holds over 0 steps\n",
     NULL},
    {"a := -7 / 2; b := -7 % 2; c := 7 / -2; d := 7 % -2; e := -9223372036854775808 / -1", "", 0,
     "a = -3, b = -1, c = -3, d = 1, e = 9223372036854775808\n", NULL},
    {"y := -x", "--set x=-100000000000000000000 --check --domain mod:7", 0,
     "y = 100000000000000000000", NULL},
    {"assert x == 0 || 1 / x > 0; assert !(x != 0 && 1 / x > 0)", "--initial zero --check", 0,
     "state at exit: x = 0\n", NULL},
    {"i := 0; s := 0; while true do { i := i + 1; if i % 2 == 0 then { continue } else { if i > 7 "
     "then { break } }; s := s + i }; halt; s := 0",
     "--check", 0, "i = 9, s = 16\n", NULL},
    {"n := 0; goto b; a: n := n + 10; b: n := n + 1; if n < 20 then { goto a }", "--check", 0,
     "n = 23\n", NULL},
    {"s = 0; for (i = 0; i < 5; i++) { if (i == 2) { continue; } s += i; }", "--check", 0,
     "s = 8, i = 5\n", NULL},
    {"x := 6; print \"x is\", x, x * 7; print \"\x1b: \", 1; print_all", "--check", 0,
     "x is 6 42\n\xEF\xBF\xBD: 1\nx = 6\nstate at exit: x = 6\n", NULL},
    {"print \"a\\n\\\"b\\\\n\\q\"", "", 0, "a\n\"b\\n\\q\n", NULL},
    {"print 1, 1 / 0", "--check", 1, "1\n<stdin>:1:12: error: division by zero\n", NULL},
    {"int x; input y; z = x + y; x = rand; assume x != 40 || y != 2", "--set x=40 --set y=2", 0,
     "state at exit", NULL},
    {"int x; input y; z = x + y", "--set x=40 --set y=2", 0, "x = 40, y = 2, z = 42\n", NULL},
    {"int n, m; input m, n; print n, m", "--set n=30 --set m=4 --check", 0, "30 4\n", NULL},
    {"var n; n = unknown(); print n", "--set n=30 --initial zero", 0, "30\n", NULL},
    {"int x = 1", "--set x=2", 0, "x = 1\n", "was assigned before its input was read"},
    {"x := 1", "--set x=2", 0, "x = 1\n", "warning: `x` was assigned before its input was read"},
    {"x := 1;\n assert x < 1", "--check", 1,
     "<stdin>:2:2: error: the assertion failed\n    2 |  assert x < 1\n      |  ^\n"
     "state there: x = 1\n",
     NULL},
    {"x := 5 % x", "--set x=0", 1, "<stdin>:1:8: error: division by zero\n", NULL},
    {"assume false", "", 0, "note: the run ends here: the assumption is false", NULL},
    {"x := rand(1, 0)", "", 0, "note: the run ends here: the range is empty", NULL},
    {"while true do { }", "", 1, NULL, "<stdin>:1:1: error: still running after 10000000 steps"},
    {"skip; skip", "--max-steps 2", 0, "state at exit", NULL},
    {"skip; skip", "--max-steps 1", 1, NULL, "<stdin>:1:7: error: still running"},
    {"x := 2; while true do { x := x * x }", "", 1, NULL,
     ":1:32: error: this number has over 100000"},
    {"x := 254 + 1; x := x + 1", "--max-bits 8", 1, NULL,
     ":1:22: error: this number has over 8 bits"},
    {"xy := 1", "--set x=1", 2, NULL, "the program has no variable `x` to set"},
    {"x := 1", "--set x=1.5", 2, NULL, "`--set` takes a name and an integer"},
    {"x := 1", "--set x", 2, NULL, "`--set` takes a name and an integer"},
    {"x := 1", "--domain sign", 2, NULL, "is for `--check`"},
    {"x := 1", "--check --domain mod:0", 2, NULL, "error: "},
    {"x := 1", "--check --initial zero --set x=1", 2, NULL, "cannot go with `--set`"},
    {"x := 1", "other.while", 2, NULL, "it takes one file"},
    {"int a; b = rand(3, 9) - unknown(); goto p, q, r; p: halt; q: halt; r: goto s; s: print a, b",
     "--choices '100000000000000000000,9, -2 2' --check", 0, "100000000000000000000 11\n", NULL},
    {"assert brandom || rand > 5", "--choices 0,5", 1, "the assertion failed", NULL},
    {"assert brandom || rand > 5", "--choices 1,5", 0, "exit", "took only 1 of the choices"},
    {"y := x; x := rand", "--set x=4 --choices 7", 0, "y = 4, x = 7\n", NULL},
    {"input x", "--set x=4 --choices 7", 0, "x = 7\n", "assigned before its input was read"},
    {"x := 1", "--choices ''", 0, "x = 1\n", NULL},
    {"x := rand + rand", "--choices 1", 2, NULL, ":1:13: error: no choice is left for this"},
    {"x := rand", "--choices 1.5", 2, NULL, "choice 1 is `1.5`, which is not an integer"},
    {"x := rand(0, 3)", "--choices 4", 2, NULL, "choice 1 is `4`, which is not possible here"},
    {"goto a, b; a: b:", "--choices 2", 2, NULL, "which is not possible here"},
    {"goto a, b; a: b:", "--choices -1", 2, NULL, "which is not possible here"},
    {"x := rand", "--choices -", 2, NULL, "cannot hold both"},
    {"x := rand; READ y", "", 0, "exit", ":1:12: note: this input is random"},
    {"x := input + 1", "", 0, "exit", ":1:6: note: this input is random"},
    {"int input; x = rand", "", 0, "exit", NULL},
    {"a := 127; a := a + 1; b := a / -1; c := a % -1; d := -a; e := a - 1; f := 100; f := f * f",
     "--bits 8", 0, "a = -128, b = -128, c = 0, d = -128, e = 127, f = 16\n", NULL},
    {"x := x * 3", "--bits 64 --set x=9223372036854775807", 0, "x = 9223372036854775805\n", NULL},
    {"for i := 1 to 6 do { x := rand; assert x >= -8 && x <= 7 && y >= -8 && y <= 7 }", "--bits 4",
     0, "exit", NULL},
    {"x := 128", "--bits 8", 2, NULL, "<stdin>:1:6: error: "},
    {"y := x", "--bits 8 --set x=128", 2, NULL, "`x=128` does not fit in 8 bits"},
    {"x := rand", "--bits 8 --choices -129", 2, NULL, "which is not possible here"},
    {"x := 1", "--bits 1", 2, NULL, "--bits"},
    {"x := ", "", 2, NULL, "<stdin>:1:"},
};

static void assert_stream(const char *stream, const char *part) {
    if (part)
        assert_contains(stream, part);
    else
        ck_assert_str_eq(stream, "");
}

START_TEST(a_run_ends_as_the_semantics_says) {
    struct outcome outcome = shell(CASES[_i].program, "etamu run - %s", CASES[_i].flags);
    assert_stream(outcome.err, CASES[_i].err);
    assert_stream(outcome.out, CASES[_i].out);
    ck_assert_int_eq(outcome.status, CASES[_i].status);
}
END_TEST

START_TEST(the_seed_decides_the_run) {
    struct outcome outcome =
        shell("a := rand; b := rand; c := rand(0, 1000000); print a, b, c, d",
              "cat > $SCRATCH/p; for seed in 1 2 3 1 2 3; do etamu run --seed $seed $SCRATCH/p | "
              "sed -n 1p; done | sort | uniq -c | awk '{print $1}'");
    ck_assert_str_eq(outcome.out, "2\n2\n2\n");
}
END_TEST

START_TEST(choices_can_come_from_standard_input) {
    static const char PROGRAM[] = "read x; read y; print x + y";
    scratch_write("p", PROGRAM, strlen(PROGRAM));
    struct outcome outcome = shell("41\r\n-1\nunread", "etamu run --choices - $SCRATCH/p");
    ck_assert_str_eq(outcome.out, "40\nstate at exit: x = 41, y = -1\n");
    ck_assert_str_eq(outcome.err, "");
    outcome = shell(NULL, "etamu run --choices - $SCRATCH/p < $SCRATCH");
    assert_contains(outcome.err, ":1:1: error: cannot read a choice: Is a directory");
    ck_assert_int_eq(outcome.status, 2);
}
END_TEST

START_TEST(every_choice_comes_up) {
    struct outcome outcome = shell("for (i = 0; i < 5000; i++) { print rand(-2, 2); x = rand;"
                                   "  if (x / 65536 / 65536 / 65536 / 65536 != 0) print \"huge\";"
                                   "  goto a, b; a: print \"a\"; continue; b: print \"b\"; }",
                                   "etamu run - | grep -v state | LC_ALL=C sort -u");
    ck_assert_str_eq(outcome.out, "-1\n-2\n0\n1\n2\na\nb\nhuge\n");
}
END_TEST

/* A sanitizer cannot start under a cap on address space. */
#ifndef __SANITIZE_ADDRESS__
START_TEST(running_out_of_memory_is_a_message) {
    struct outcome outcome =
        shell(NULL, "{ echo 'x := 3; i := 0; while i < 22 do { x := x * x; i := i + 1 }'; "
                    "printf 'y%%s := x;\\n' $(seq 1000); } > $SCRATCH/p; "
                    "ulimit -v 200000; etamu run --max-bits 100000000 $SCRATCH/p");
    ck_assert_str_eq(outcome.err, "etamu run: error: out of memory\n");
    ck_assert_int_eq(outcome.status, 2);
}
END_TEST
#endif

START_TEST(depth_does_not_need_a_stack) {
    struct outcome outcome =
        shell(NULL, "ulimit -s 1024; many() { printf -- \"$1%%.0s\" $(seq 5000); }; "
                    "{ many 'while x == 0 do { '; echo 'x :='; many '1 + ('; echo 0; many ')'; "
                    "many '}'; } | etamu run --initial zero --check -");
    ck_assert_str_eq(outcome.out,
                     "state at exit: x = 5000\nthe analysis in sign holds over 10001 steps\n");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_run_ends_as_the_semantics_says, 0, LENGTH(CASES));
    tcase_add_test(tests, the_seed_decides_the_run);
    tcase_add_test(tests, choices_can_come_from_standard_input);
    tcase_add_test(tests, every_choice_comes_up);
#ifndef __SANITIZE_ADDRESS__
    tcase_add_test(tests, running_out_of_memory_is_a_message);
#endif
    tcase_add_test(tests, depth_does_not_need_a_stack);
}

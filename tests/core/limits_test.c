/* The documented limits, under caps on memory and processor time, and on a stack of 1 MiB. */
#include "tests/support/test.h"

#define CAPPED(megabytes) "(ulimit -s 1024 -t 120 -v " #megabytes "000; "
#define REPEAT                                                                                     \
    "repeat() { awk -v n=$1 -v text=\"$2\" 'BEGIN { for (i = 1; i <= n; i++) printf text "         \
    "\"\\n\", i, i }'; }; "

/* Each writes a program with one check, which holds. */
static const char *const LARGE_PROGRAMS[] = {
    "echo 'x := 1;'; repeat 100000 'while rand > 0 do {'; echo 'x := x + 1; assert x > 0'; repeat "
    "100000 '}'",
    "echo 'x := 1;'; repeat 100000 'if y > 0 then while y > 1 do'; echo 'assert x > 0'",
    "repeat 10000 'if v%d > 0 then {'; echo 'assert v1 > 0'; repeat 10000 '} else { v%d := 1 }'",
    "echo 'x := 1; assert'; repeat 100000 '(x + x *'; echo x; repeat 100000 ')'; echo '> 0'",
    "echo 'assert'; repeat 100000 '!(x != x || '; echo false; repeat 100000 ')'; echo '|| true'",
    "repeat 100000 'if s == %d then { v%d := 1 } else'; echo '{ skip } assert v1 * v1 >= 0'",
    "echo 'while true do {'; repeat 100000 'v%d := 1; if rand > 0 then { break }'; echo '} assert "
    "v1 > 0'",
    "echo 'x := 1; assert x'; repeat 5000000 '+ x'; echo '> 0'",
    "repeat 300000 'x := x * x + %d;'; echo 'assert x > 0'",
};

START_TEST(large_programs_are_analysed) {
    struct outcome outcome = shell(
        NULL,
        REPEAT "{ %s; } > $SCRATCH/p; " CAPPED(
            1000) "etamu analyze $SCRATCH/p && etamu format $SCRATCH/p | etamu analyze --quiet -)",
        LARGE_PROGRAMS[_i]);
    ck_assert_msg(outcome.status == 0, "status %d: %.500s", outcome.status, outcome.err);
    assert_contains(outcome.out, "1 proved, 0 unknown");
}
END_TEST

START_TEST(ten_million_variables_are_analysed) {
    struct outcome outcome = shell(
        NULL, "seq -f 'v%%.0f:=1;' 10000000 | cat - <(echo 'assert v1 + v10000000 > 0') | " CAPPED(
                  4000) "etamu analyze --quiet -)");
    ck_assert_msg(outcome.status == 0, "status %d: %.500s", outcome.status, outcome.err);
    assert_contains(outcome.out, "10000001 statements");
}
END_TEST

START_TEST(a_chain_of_else_if_is_not_nesting) {
    struct outcome outcome =
        shell(NULL, "%s",
              REPEAT "{ repeat 4100000 'if x>0 then halt else'; echo 'assert x <= 0'; } | " CAPPED(
                  4000) "etamu analyze --quiet -)");
    ck_assert_msg(outcome.status == 0, "status %d: %.500s", outcome.status, outcome.err);
    assert_contains(outcome.out, "1 proved");
}
END_TEST

/* Most of the file is a hole inside a comment, which takes no disk. */
#define VAST_FILE(size)                                                                            \
    "{ echo -n 'x := 0; /*'; seq -s ' ' 2000 | tr -d '\\n'; } > $SCRATCH/p; truncate -s " size     \
    " $SCRATCH/p; printf '*/\\nassert x > 0' >> $SCRATCH/p; "

START_TEST(places_beyond_two_gigabytes_are_right) {
    struct outcome outcome =
        shell(NULL, VAST_FILE("2200M") CAPPED(3000) "etamu analyze $SCRATCH/p)");
    ck_assert_msg(outcome.status == 1, "status %d: %.500s", outcome.status, outcome.err);
    assert_contains(outcome.out, "p:2:1: ");
}
END_TEST

static const struct {
    const char *line, *message;
} REFUSALS[] = {
    {VAST_FILE("4100M") CAPPED(5000) "etamu analyze $SCRATCH/p)", "limit of 4 GB"},
    {"head -c 9000000 /dev/zero | tr '\\0' '{' > $SCRATCH/p; " CAPPED(
         1000) "etamu analyze $SCRATCH/p)",
     "nested deeper than the limit"},
    {"{ echo 'x :='; head -c 9000000 /dev/zero | tr '\\0' '('; } > $SCRATCH/p; " CAPPED(
         1000) "etamu analyze $SCRATCH/p)",
     "nested deeper than the limit"},
    {"etamu generate --shape wide --statements 2000000 > $SCRATCH/p; " CAPPED(
         150) "etamu analyze $SCRATCH/p)",
     "out of memory"},
};

START_TEST(what_is_too_large_is_refused) {
    struct outcome outcome = shell(NULL, "%s", REFUSALS[_i].line);
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(outcome.err, REFUSALS[_i].message);
    ck_assert_str_eq(outcome.out, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, large_programs_are_analysed, 0, LENGTH(LARGE_PROGRAMS));
    tcase_add_test(tests, ten_million_variables_are_analysed);
    tcase_add_test(tests, a_chain_of_else_if_is_not_nesting);
    tcase_add_test(tests, places_beyond_two_gigabytes_are_right);
    tcase_add_loop_test(tests, what_is_too_large_is_refused, 0, LENGTH(REFUSALS));
}

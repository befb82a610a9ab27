/* `etamu analyze` as a command: flags, statuses, files, and what can go wrong around them. */
#include "core/etamu.h"
#include "tests/support/test.h"

#include <stdio.h>

static const char SAFE[] = "x := y * y;\nassert x >= 0;\n";
static const char UNSAFE[] = "x := y * y;\nz := 1 / x;\n";

static void write_programs(void) {
    scratch_write("safe", SAFE, strlen(SAFE));
    scratch_write("unsafe", UNSAFE, strlen(UNSAFE));
    scratch_write("bad", "x := ;", 6);
    scratch_write("empty", "", 0);
    scratch_write("binary", "\177ELF\2\1\0\0", 8);
}

static struct outcome in_scratch(const char *command) {
    write_programs();
    return shell(NULL, "cd $SCRATCH; %s", command);
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static const struct {
    const char *program, *flags;
    int status;
    const char *summary;
} VERDICTS[] = {
    {"", "", 0, "0 statements, 0 checks: 0 proved, 0 unknown, 0 fails, 0 unreachable"},
    {SAFE, "", 0, "2 statements, 1 check: 1 proved, 0 unknown, 0 fails, 0 unreachable"},
    {UNSAFE, "", 1, "2 statements, 1 check: 0 proved, 1 unknown, 0 fails, 0 unreachable"},
    {"assert 1 < 0", "", 1, "1 statement, 1 check: 0 proved, 0 unknown, 1 fails, 0 unreachable"},
    {"halt; assert 1 < 0", "", 0,
     "2 statements, 1 check: 0 proved, 0 unknown, 0 fails, 1 unreachable"},
    {"assert x == 0", "--initial any", 1,
     "1 statement, 1 check: 0 proved, 1 unknown, 0 fails, 0 unreachable"},
    {"assert x == 0", "--initial zero", 0,
     "1 statement, 1 check: 1 proved, 0 unknown, 0 fails, 0 unreachable"},
    {"assume x > 0; assert x + 1 > 0", "--bits 8", 1,
     "2 statements, 1 check: 0 proved, 1 unknown, 0 fails, 0 unreachable"},
    {"y := x; assert x == y + 0; assert x != 7", "--refine", 1,
     "3 statements, 2 checks: 1 proved, 0 unknown, 0 fails, 1 refuted, 0 unreachable"},
    {"x := 2 * y + 1; z := 1 / x", "--domain parity", 0,
     "2 statements, 1 check: 1 proved, 0 unknown, 0 fails, 0 unreachable"},
    {"i := 0; while i < 100 do { i := i + 1 }; assert i == 100", "--domain=auto", 0,
     "4 statements, 1 check: 1 proved, 0 unknown, 0 fails, 0 unreachable"},
};

START_TEST(quiet_prints_one_line_and_every_format_has_its_status) {
    struct outcome run =
        shell(VERDICTS[_i].program, "etamu analyze --quiet %s -", VERDICTS[_i].flags);
    char expected[200];
    snprintf(expected, sizeof expected, "<stdin>: %s\n", VERDICTS[_i].summary);
    ck_assert_str_eq(run.out, expected);
    ck_assert_int_eq(run.status, VERDICTS[_i].status);
    static const char *const FORMATS[] = {"text", "json", "sarif", "dot", "html"};
    for (int i = 0; i < LENGTH(FORMATS); i++) {
        run = shell(VERDICTS[_i].program, "etamu analyze --invariants --format %s %s -", FORMATS[i],
                    VERDICTS[_i].flags);
        ck_assert_int_eq(run.status, VERDICTS[_i].status);
        ck_assert_str_eq(run.err, "");
    }
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"", "name a file"},
    {"- -", "only once"},
    {"--invarients safe", "did you mean `--invariants`?"},
    {"--format xml safe", "takes text|json|sarif|dot|html, not `xml`"},
    {"--jobs 0 safe", "from 1 to"},
    {"safe --domain", "needs a value"},
    {"--quiet=yes safe", "takes no value"},
    {"--format sarif --domain sing safe", "`sing` may be meant for `sign`"},
    {"--domain interval safe", "use `auto`"},
    {"--domain sign+Octagons safe", "use `--refine`"},
    {"--bits 65 safe", "from 2 to 64"},
    {"-o safe safe", "would overwrite the input"},
    {"-o no/out safe", "no/out: error: cannot write the report: No such file"},
    {"-o . safe", "Is a directory"},
    {"-o /dev/full safe", "No space left on device"},
    {"--json safe", "did you mean `--format json`?"},
    {"missing", "missing: error: No such file or directory"},
    {".", ".: error: this is a directory"},
    {"binary", "binary file"},
    {"bad", "bad:1:6: error: expected"},
    {"--color always bad", "\033[1;31m error: \033[0mexpected"},
    {"--format json bad", "    1 | x := ;\n      |      ^\n"},
    {"--format dot bad", "bad:1:6: error:"},
    {"-- --quiet", "--quiet: error: No such file"},
    {"safe > /dev/full", "cannot write the output: No space left on device"},
    {"--format html --jobs 2 safe safe > /dev/full", "No space left on device"},
    {"safe >&-", "cannot write the output"},
};

START_TEST(a_mistake_gives_a_message_status_2_and_no_output) {
    write_programs();
    struct outcome run = shell(NULL, "cd $SCRATCH; etamu analyze %s", MISTAKES[_i][0]);
    assert_contains(run.err, MISTAKES[_i][1]);
    ck_assert_int_eq(occurrences(run.err, "error:"), 1);
    ck_assert_str_eq(run.out, "");
    ck_assert_int_eq(run.status, 2);
}
END_TEST

START_TEST(help_has_an_example_that_works) {
    assert_contains(shell(NULL, "etamu analyze --help").out, "--initial any|zero");
    assert_contains(shell(NULL, "etamu analyze --version").out, em_version());
    assert_contains(shell(NULL, "etamu analyze --help | tail -1 | bash").out, "1 unknown");
    assert_contains(shell(NULL, "etamu generate --help | tail -1 | sed s/000000// | bash").out,
                    "ns per step");
    assert_contains(shell(NULL, "etamu help analyze").out, "--invariants");
    assert_contains(shell(NULL, "etamu p.while").err, "did you mean `analyze p.while`?");
    assert_contains(shell(NULL, "etamu analyse").err, "did you mean `analyze`?");
}
END_TEST

START_TEST(a_bad_file_does_not_stop_the_rest) {
    struct outcome run =
        in_scratch("etamu analyze --quiet --jobs 3 safe bad missing unsafe empty 2>&1 | "
                   "grep -o '^[a-z]*:' | tr -d '\\n'");
    ck_assert_str_eq(run.out, "safe:bad:missing:unsafe:empty:");
    ck_assert_int_eq(run.status, 2);
    ck_assert_int_eq(in_scratch("etamu analyze unsafe safe").status, 1);
    assert_contains(in_scratch("etamu analyze unsafe safe").out, "\nsafe: at exit: ");
    assert_contains(in_scratch("cp bad bad.ll; etamu analyze bad.ll").err, "`etamu-llvm` reads");
}
END_TEST

START_TEST(jobs_and_instruction_sets_do_not_change_the_output) {
    struct outcome run =
        in_scratch("for n in 3000 20 700 1 90; do etamu generate --statements $n > $n.while; done;"
                   "for format in text json sarif dot html; do"
                   "  all() { etamu analyze --format $format --domain parity $* *.while unsafe "
                   "*.while | cksum; };"
                   "  [ \"$(all --jobs 1)\" = \"$(all --jobs 7 --simd scalar)\" ] && echo same; "
                   "done");
    ck_assert_int_eq(occurrences(run.out, "same"), 5);
    ck_assert_str_eq(run.err, "");
}
END_TEST

START_TEST(an_instruction_set_that_is_lacking_is_named) {
    struct outcome run =
        in_scratch("etamu analyze --simd neon safe && etamu analyze --simd avx2 safe");
    assert_contains(run.err, "this processor lacks");
    ck_assert_int_eq(run.status, 2);
}
END_TEST

START_TEST(a_closed_pipe_ends_it_in_silence) {
    static const char *const TRAPS[] = {"trap - PIPE", "trap '' PIPE"};
    struct outcome run = shell(NULL,
                               "cd $SCRATCH; etamu generate --statements 20000 > p; %s;"
                               "etamu analyze --format json --invariants p p missing | head -c 2",
                               TRAPS[_i]);
    ck_assert_str_eq(run.out, "{\"");
    ck_assert_str_eq(run.err, "");
    ck_assert(run.status == 2 || run.status == 128 + 13);
}
END_TEST

/* AddressSanitizer cannot start under a cap on the address space. */
#ifndef __SANITIZE_ADDRESS__
START_TEST(too_little_memory_is_a_message_and_the_next_file_is_analysed) {
    struct outcome run =
        in_scratch("yes 'x := x + y + 1;' | head -c 40000000 > big; ulimit -v 100000;"
                   "etamu analyze --jobs 1 --format json big safe | jq -r .file");
    ck_assert_str_eq(run.err, "big: error: out of memory\n");
    ck_assert_str_eq(run.out, "safe\n");
    ck_assert_int_eq(run.status, 2);
}
END_TEST
#endif

START_TEST(stats_go_where_they_do_no_harm) {
    assert_contains(in_scratch("etamu analyze --quiet --stats --simd scalar safe").out,
                    " ns per step, simd scalar\n");
    struct outcome run = in_scratch(
        "etamu analyze --format json --quiet --stats --simd scalar safe | jq -c '[keys, (.stats "
        "| .simd, .steps > 0, .parse_ns > 0, (.ns_per_step - .solve_ns / .steps | fabs) < 0.01)]'");
    ck_assert_str_eq(
        run.out,
        "[[\"domain\",\"file\",\"stats\",\"summary\",\"version\"],\"scalar\",true,true,true]\n");
    run = in_scratch("etamu analyze --format dot --stats safe");
    assert_lacks(run.out, "per step");
    assert_contains(run.err, "per step");
}
END_TEST

START_TEST(auto_and_refine_are_suggested_once) {
    static const struct {
        const char *arguments;
        int hints, refine_hints;
    } CASES[] = {{"unsafe", 1, 1},
                 {"--jobs 2 unsafe unsafe safe", 1, 1},
                 {"safe safe", 0, 0},
                 {"--quiet unsafe", 0, 0},
                 {"--domain auto unsafe", 0, 1},
                 {"--refine --domain sign unsafe", 0, 0}};
    write_programs();
    for (int i = 0; i < LENGTH(CASES); i++) {
        struct outcome run = shell(NULL, "cd $SCRATCH; etamu analyze %s", CASES[i].arguments);
        ck_assert_int_eq(occurrences(run.out, "`--domain auto`"), CASES[i].hints);
        ck_assert_int_eq(occurrences(run.out, "`--refine`"), CASES[i].refine_hints);
        ck_assert_int_eq(occurrences(run.out, "hint:"), CASES[i].refine_hints);
    }
}
END_TEST

START_TEST(a_named_output_gets_the_report_and_keeps_its_mode_and_links) {
    struct outcome run = in_scratch(
        "umask 027; etamu analyze -o new unsafe; echo $?; etamu analyze unsafe | cmp - new;"
        "echo old > kept; chmod 604 kept; ln -s kept link; etamu analyze -o link unsafe;"
        "cmp new kept; stat -c %a new kept; readlink link; etamu analyze -o - unsafe | cmp - new");
    ck_assert_str_eq(run.out, "1\n640\n604\nkept\n");
    ck_assert_str_eq(run.err, "");
}
END_TEST

/* The last is killed while it waits for a second file, with the first one's report written. */
static const char *const INTERRUPTIONS[] = {
    "etamu analyze -o out/report bad", "etamu analyze -o out/report --format sarif unsafe missing",
    "(trap '' XFSZ; ulimit -f 1; etamu analyze -o out/report --format html unsafe)",
    ("mkfifo slow; etamu analyze -o out/report --jobs 1 unsafe slow & exec 3> slow; kill -9 $!; "
     "wait $!")};

START_TEST(a_named_output_changes_whole_or_not_at_all) {
    in_scratch("mkdir out; echo old > out/report");
    ck_assert_int_ge(in_scratch(INTERRUPTIONS[_i]).status, 2);
    ck_assert_str_eq(in_scratch("ls -A out; cat out/report").out, "report\nold\n");
}
END_TEST

/* The listing quotes the file, and waits in the pipe while that loses all its pages, or a byte. */
START_TEST(a_file_that_shrinks_is_an_error_and_the_next_is_analysed) {
    write_programs();
    struct outcome run = shell(
        NULL,
        "cd $SCRATCH; yes 'skip; // a comment that is long enough to fill the report' | head "
        "-80000 > p;"
        "etamu analyze --jobs 1 --invariants p safe | { head -c 1; truncate -s %s p; tail -1; }",
        _i ? "0" : "-1");
    ck_assert_str_eq(run.err, "p: error: the file shrank while it was being read\n");
    assert_contains(run.out, "safe: 2 statements");
    ck_assert_int_eq(run.status, 2);
}
END_TEST

/* `script` gives a command a terminal. */
static const char *on_terminal(const char *command) {
    write_programs();
    return shell(NULL, "cd $SCRATCH; env -u NO_COLOR TERM=xterm script -qc '%s' /dev/null", command)
        .out;
}

START_TEST(colour_is_for_terminals_that_want_it) {
    assert_contains(on_terminal("etamu analyze unsafe"), "\033[1;35m warning: ");
    assert_contains(on_terminal("NO_COLOR= etamu analyze unsafe"), "\033[1;35m");
    assert_lacks(on_terminal("NO_COLOR=1 etamu analyze unsafe"), "\033[1");
    assert_lacks(on_terminal("etamu analyze -o out unsafe; cat out"), "\033[1");
    assert_lacks(on_terminal("TERM=dumb etamu analyze unsafe"), "\033");
    assert_lacks(on_terminal("etamu analyze --color never unsafe"), "\033[1");
    assert_lacks(in_scratch("etamu analyze unsafe").out, "\033");
    assert_contains(in_scratch("NO_COLOR=1 etamu analyze --color always unsafe").out, "\033[1;35m");
}
END_TEST

/* The writer's sleep starts only once etamu has opened the pipe. */
#define SLOW_WORK                                                                                  \
    "rm -f slow; mkfifo slow; sleep 0.6 > slow & etamu analyze --quiet --jobs 1 slow safe"

START_TEST(long_work_shows_progress_on_a_terminal_and_erases_it) {
    const char *shown = on_terminal(SLOW_WORK);
    assert_contains(shown, "/2] s");
    assert_contains(shown, "reading\r\033[K");
    ck_assert_str_eq(in_scratch(SLOW_WORK).err, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, quiet_prints_one_line_and_every_format_has_its_status, 0,
                        LENGTH(VERDICTS));
    tcase_add_loop_test(tests, a_mistake_gives_a_message_status_2_and_no_output, 0,
                        LENGTH(MISTAKES));
    tcase_add_test(tests, help_has_an_example_that_works);
    tcase_add_test(tests, a_bad_file_does_not_stop_the_rest);
    tcase_add_test(tests, jobs_and_instruction_sets_do_not_change_the_output);
    tcase_add_test(tests, an_instruction_set_that_is_lacking_is_named);
    tcase_add_loop_test(tests, a_closed_pipe_ends_it_in_silence, 0, 2);
#ifndef __SANITIZE_ADDRESS__
    tcase_add_test(tests, too_little_memory_is_a_message_and_the_next_file_is_analysed);
#endif
    tcase_add_test(tests, stats_go_where_they_do_no_harm);
    tcase_add_test(tests, auto_and_refine_are_suggested_once);
    tcase_add_test(tests, a_named_output_gets_the_report_and_keeps_its_mode_and_links);
    tcase_add_loop_test(tests, a_named_output_changes_whole_or_not_at_all, 0,
                        LENGTH(INTERRUPTIONS));
    tcase_add_loop_test(tests, a_file_that_shrinks_is_an_error_and_the_next_is_analysed, 0, 2);
    tcase_add_test(tests, colour_is_for_terminals_that_want_it);
    tcase_add_test(tests, long_work_shows_progress_on_a_terminal_and_erases_it);
}

#include "tests/support/test.h"
#include "tools/analyze/batch.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

enum { TASKS = 300, LONG_OUTPUT = 9 << 20 };

/* A task's path is its script: `.` writes its number, `L` writes a lot, `!` fails. */
static bool follow_script(void *user, struct task *task) {
    (void)user;
    struct random random = {task->number};
    usleep((unsigned)random_below(&random, 300));
    for (const char *step = task->path; *step; step++)
        if (*step == '.')
            fprintf(task->out, "%zu", task->number);
        else if (*step == 'L')
            fprintf(task->out, "%*s", LONG_OUTPUT, "");
    return !strchr(task->path, '!');
}

static char *output_of(char *const *scripts, size_t count, size_t threads,
                       enum batch_outcome outcome) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/out", getenv("SCRATCH"));
    ck_assert(freopen(path, "w", stdout));
    struct batch_plan plan = {scripts, count, threads, ",", follow_script, NULL};
    ck_assert(batch_run(&plan) == outcome);
    return read_file(path);
}

START_TEST(output_is_ordered_and_separated_with_any_number_of_threads) {
    static char *const SCRIPTS[] = {".", ".", "", ".!"};
    struct random random = {(uint64_t)_i};
    char *scripts[TASKS], expected[4 * TASKS + 1] = "";
    for (size_t i = 0, length = 0; i < TASKS; i++) {
        scripts[i] = SCRIPTS[random_below(&random, LENGTH(SCRIPTS))];
        if (strcmp(scripts[i], ".") == 0)
            length += (size_t)sprintf(expected + length, "%s%zu", length ? "," : "", i);
    }
    char *output = output_of(scripts, TASKS, (size_t)_i, BATCH_PARTLY_DONE);
    ck_assert_str_eq(output, expected);
    free(output);
}
END_TEST

START_TEST(long_output_waits_for_its_turn) {
    char *output = output_of((char *[]){".L.", ".", ".L.", ".L."}, 4, 4, BATCH_DONE);
    ck_assert_uint_eq(strlen(output), 3 * LONG_OUTPUT + strlen("00,1,22,33"));
    char printed[16];
    size_t length = 0;
    for (const char *at = output; *(at += strspn(at, " "));)
        printed[length++] = *at++;
    printed[length] = 0;
    ck_assert_str_eq(printed, "00,1,22,33");
    free(output);
}
END_TEST

START_TEST(a_failure_after_long_output_does_not_spoil_the_next_line) {
    char *output = output_of((char *[]){"L.!", "."}, 2, 2, BATCH_BROKEN);
    ck_assert_str_eq(output + strspn(output, " "), "\n,1");
    free(output);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, output_is_ordered_and_separated_with_any_number_of_threads, 1, 7);
    tcase_add_test(tests, long_output_waits_for_its_turn);
    tcase_add_test(tests, a_failure_after_long_output_does_not_spoil_the_next_line);
}

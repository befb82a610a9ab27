/* What every test program shares. Each NAME_test.c is one program, run from the project's
 * root, that defines add_tests. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include "tests/support/random.h"

#include <check.h>
#include <string.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

void add_tests(TCase *tests);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part), "expected `%s` in:\n%.2000s", part, text)
#define assert_lacks(text, part)                                                                   \
    ck_assert_msg(!strstr(text, part), "did not expect `%s` in:\n%.2000s", part, text)

/* Like ck_assert_msg, which costs a system call even when it passes: for inner loops. */
#define expect(condition, ...)                                                                     \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

/* Both texts last until the next call of `shell`. A signal gives the status 128 + its number. */
struct outcome {
    int status;
    const char *out, *err;
};

/* Runs a bash command line with `input`, which may be null, as its standard input. The build folder
 * is first on PATH and is $BUILD; $SCRATCH is an empty folder of this test's own. */
__attribute__((format(printf, 2, 3))) struct outcome shell(const char *input, const char *format,
                                                           ...);

/* Writes $SCRATCH/name. */
void scratch_write(const char *name, const void *bytes, size_t size);

/* A whole file, ended by a NUL, for the caller to free. */
char *read_file(const char *path);

#endif

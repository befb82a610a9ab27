#include "tests/support/test.h"

#include <ftw.h>
#include <libgen.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Holds `scratch`, and beside it the streams of the last command. */
static char folder[64];
static char *last_out, *last_err;

static const char *in_folder(const char *prefix, const char *name) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s%s", folder, prefix, name);
    return path;
}

static void write_file(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
                  "cannot write %s", path);
}

void scratch_write(const char *name, const void *bytes, size_t size) {
    write_file(in_folder("scratch/", name), bytes, size);
}

char *read_file(const char *path) {
    struct stat about = {0};
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file && fstat(fileno(file), &about) == 0, "cannot read %s", path);
    char *text = calloc((size_t)about.st_size + 1, 1);
    ck_assert(fread(text, 1, (size_t)about.st_size, file) == (size_t)about.st_size);
    fclose(file);
    return text;
}

struct outcome shell(const char *input, const char *format, ...) {
    char *line;
    va_list values;
    va_start(values, format);
    ck_assert(vasprintf(&line, format, values) >= 0);
    va_end(values);
    write_file(in_folder("", "in"), input ? input : "", input ? strlen(input) : 0);
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        if (freopen(in_folder("", "in"), "r", stdin) &&
            freopen(in_folder("", "out"), "w", stdout) &&
            freopen(in_folder("", "err"), "w", stderr))
            execlp("bash", "bash", "-o", "pipefail", "-c", line, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    ck_assert(child > 0 && waitpid(child, &status, 0) == child);
    free(line);
    free(last_out);
    free(last_err);
    last_out = read_file(in_folder("", "out"));
    last_err = read_file(in_folder("", "err"));
    return (struct outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                            last_out, last_err};
}

static void make_folder(void) {
    strcpy(folder, "/tmp/etamu-test-XXXXXX");
    ck_assert(mkdtemp(folder) && mkdir(in_folder("", "scratch"), 0700) == 0);
    setenv("SCRATCH", in_folder("", "scratch"), 1);
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *walk) {
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

/* The program is BUILD/tests/NAME_test. */
static void find_build(const char *program) {
    char resolved[PATH_MAX], *path;
    if (!realpath(program, resolved))
        exit(EXIT_FAILURE);
    const char *build = dirname(dirname(resolved));
    if (asprintf(&path, "%s:%s", build, getenv("PATH")) < 0)
        exit(EXIT_FAILURE);
    setenv("BUILD", build, 1);
    setenv("PATH", path, 1);
    free(path);
}

int main(int argc, char **argv) {
    (void)argc;
    find_build(argv[0]);
    Suite *suite = suite_create(basename(argv[0]));
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 240); /* against hangs, not a measure of speed */
    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* Runs the `console` blocks of the README and the manual.
 *
 * Each line that starts with `$ ` is a command, and the lines after it are its output, where `...`
 * stands for any lines. `$ cat FILE` of a file that is not there yet creates it. A page has one
 * folder, in which `docs`, `core` and `build` are the project's. */
#include "tests/support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static glob_t pages;

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text != '\0');
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool matches(const char *expected, const char *found) {
    for (; *expected; expected = next_line(expected), found = next_line(found)) {
        if (starts_with(expected, "...\n"))
            return matches(next_line(expected), found) ||
                   (*found && matches(expected, next_line(found)));
        size_t size = strcspn(expected, "\n");
        if (!*found || size != strcspn(found, "\n") || strncmp(expected, found, size) != 0)
            return false;
    }
    return !*found;
}

/* Runs the command at `line`, and returns the line after its output. */
static const char *run_example(const char *page, const char *line) {
    const char *output = next_line(line), *end;
    while (output[-2] == '\\' || output[-2] == '|')
        output = next_line(output);
    for (end = output; *end && !starts_with(end, "$ ") && !starts_with(end, "```");)
        end = next_line(end);
    char *command = strndup(line + 2, (size_t)(output - line - 2)),
         *expected = strndup(output, (size_t)(end - output));
    if (starts_with(command, "cat ") && !strchr(command + 4, ' '))
        shell(expected, "cd $SCRATCH; file=%s [ -e $file ] || cat > $file", command + 4);
    struct outcome outcome = shell(NULL, "cd $SCRATCH; exec 2>&1; %s", command);
    ck_assert_msg(matches(expected, outcome.out), "%s: %sgave:\n%.2500s", page, command,
                  outcome.out);
    free(command);
    free(expected);
    return end;
}

START_TEST(examples_give_the_output_shown) {
    char *text = read_file(pages.gl_pathv[_i]);
    ck_assert_int_eq(
        shell(NULL, "ln -s $PWD/docs $PWD/core $SCRATCH && ln -s $BUILD $SCRATCH/build").status, 0);
    bool in_console = false;
    for (const char *line = text; *line;) {
        if (starts_with(line, "```"))
            in_console = starts_with(line, "```console");
        line = in_console && starts_with(line, "$ ") ? run_example(pages.gl_pathv[_i], line)
                                                     : next_line(line);
    }
    free(text);
}
END_TEST

START_TEST(links_lead_to_files) {
    struct outcome broken = shell(NULL,
                                  "grep -o '](\\([^)#:]*\\.[a-z]*\\)[)#]' %s | cut -c3- | tr -d "
                                  "')#' | while read -r file; do [ "
                                  "-e \"$(dirname %s)/$file\" ] || echo $file; done",
                                  pages.gl_pathv[_i], pages.gl_pathv[_i]);
    ck_assert_str_eq(broken.out, "");
}
END_TEST

void add_tests(TCase *tests) {
    if (glob("README.md", 0, NULL, &pages) != 0 ||
        glob("docs/*.md", GLOB_APPEND, NULL, &pages) != 0)
        exit(EXIT_FAILURE);
    tcase_add_loop_test(tests, examples_give_the_output_shown, 0, (int)pages.gl_pathc);
    tcase_add_loop_test(tests, links_lead_to_files, 0, (int)pages.gl_pathc);
}

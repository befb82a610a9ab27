/* etamu-llvm on source files and projects: compiling, and one short list for all files. */
#include "tests/support/test.h"

static const char *const FILES[][2] = {
    {"inc/shared.h", "static inline int share(int a, int d, int mode) {\n"
                     "    if (mode > 0)\n"
                     "        a = a * 2;\n"
                     "    else\n"
                     "        a = a * 3;\n"
                     "    if (d > 0 && a > 0 && d < 0)\n"
                     "        a = a * 4;\n"
                     "    return a / d;\n"
                     "}\n"},
    {"src/a.c", "\xEF\xBB\xBFint own(int a, int b) { return a / b; }\n"
                "#include \"shared.h\"\n"
                "_Static_assert(sizeof NAME == sizeof \"a $b;c\", \"quoted\");\n"
                "int a(int x, int y) { return share(x, y, 1); }\n"},
    {"src/b c.c", "#include \"../inc/shared.h\"\n"
                  "int b(int x, int y) { return share(x, y, -1); }\n"
                  "int mean(int total, int *p) {\n"
                  "    int count = 0;\n"
                  "    while (*p++)\n"
                  "        count++;\n"
                  "    return total / count;\n"
                  "}\n"},
    {"src/bad.c", "int broken( {\n"},
    {"build/compile_commands.json",
     "[{\"directory\": \".\", \"file\": \"../src/a.c\", \"command\": \"ccache gcc -O2 -Werror "
     "-Wall "
     "-I ../inc -DNAME=\\\\\\\"a' $b'\\\";\\\"c\\\\\\\" -MD -MF a.d -g0 -o a.o -c ../src/a.c\"},\n"
     " {\"directory\": \"../src\", \"file\": \"b c.c\", \"arguments\": [\"cc\", "
     "\"-fsanitize=undefined\", "
     "\"-save-temps\", \"-ffile-prefix-map=/=/elsewhere/\", \"-c\", \"b c.c\", \"bad.c\"]}]"},
};

static struct outcome in_project(const char *command) {
    shell(NULL, "cd $SCRATCH; mkdir -p inc src build");
    for (int i = 0; i < LENGTH(FILES); i++)
        scratch_write(FILES[i][0], FILES[i][1], strlen(FILES[i][1]));
    return shell(NULL, "cd $SCRATCH; %s", command);
}

#define PLACES                                                                                     \
    "jq -r '.runs[0].results[] | [.ruleId, (.locations[0].physicalLocation | "                     \
    ".artifactLocation.uri, .region.startLine, .region.startColumn)] | join(\" \")'"

START_TEST(a_project_gives_one_list_with_the_likely_first) {
    struct outcome run =
        in_project("etamu-llvm -p build --format sarif | " PLACES "; find . -type f | wc -l");
    ck_assert_str_eq(run.err, "");
    ck_assert_str_eq(run.out, "division src/b%20c.c 7 18\n"
                              "division src/a.c 1 34\n"
                              "division inc/shared.h 8 14\n"
                              "dead-code inc/shared.h 7 9\n"
                              "5\n");
    run =
        in_project("etamu-llvm -p build/compile_commands.json --jobs 2 | grep 'warning:\\|^total'");
    assert_contains(run.out, "src/b c.c:7:18: warning: possible division by zero\n"
                             "src/a.c:1:34: warning: possible division by zero\n"
                             "inc/shared.h:8:14: warning: possible division by zero\n"
                             "total: note: findings not shown: 1 at the place of another\n"
                             "total: 6 functions, ");
    ck_assert_int_eq(run.status, 1);
}
END_TEST

START_TEST(every_format_can_show_only_the_likely) {
    static const char *const READERS[] = {"text | grep -c 'warning:\\|unreachable code'",
                                          "json | jq -s 'map(.checks[], .dead_code[]) | length'",
                                          "sarif | jq '.runs[0].results | length'",
                                          "dot | grep -c 'possible division'",
                                          "html | grep -c '<li class=\"\\(warning\\|note\\)'"};
    in_project("");
    struct outcome run =
        shell(NULL,
              "cd $SCRATCH; etamu-llvm src/b?c.c --show likely -o out --format %.*s; echo $?; cat "
              "out %s; grep -c '1 not likely' out",
              (int)strcspn(READERS[_i], " "), READERS[_i], strchr(READERS[_i], '|'));
    assert_contains(run.out, "1\n1\n1\n");
    ck_assert_int_eq(run.status, 0);
}
END_TEST

START_TEST(a_file_that_does_not_compile_is_named_and_the_others_go_on) {
    struct outcome run = in_project(
        "jq '[{directory: \"..\", file: \"src/bad.c\", command: \"cc -c src/bad.c\"}, {directory: "
        "\".\", file: \"x.S\", command: \"cc x.S\"},"
        " (.[1] | .arguments += [\"-fconserve-stack\"])]' build/*.json > build/more;"
        "etamu-llvm -p build/more --format sarif -o out; echo $?; jq -c '.runs[0] | (.results | "
        "length), .invocations[0].toolExecutionNotifications[0].message.text' out");
    assert_contains(run.err, "src/bad.c:1:13: error: ");
    assert_contains(run.err, "src/bad.c: error: it does not compile");
    assert_contains(run.err, "x.S: warning: not analysed");
    assert_contains(run.err, "src/b c.c: warning: compiling without `-fconserve-stack`");
    ck_assert_str_eq(run.out, "2\n3\n\"`src/bad.c` could not be analysed.\"\n");
}
END_TEST

START_TEST(locations_resolve_from_the_build_folder_too) {
    struct outcome run = in_project(
        "cd build; etamu-llvm ../src/a.c --format sarif -- -I../inc '-DNAME=\"123456\"' | " PLACES
        " | sed \"s|$(realpath ..)|ROOT|\"");
    assert_contains(run.out,
                    "division file://ROOT/src/a.c 1 34\ndivision file://ROOT/inc/shared.h 8 14\n");
}
END_TEST

START_TEST(a_baseline_survives_edits_another_checkout_and_another_choice_of_files) {
    struct outcome run = in_project(
        "etamu-llvm -p build --format sarif -o old; mkdir new; mv inc src build new; cd new;"
        "sed -i '1i // moved' inc/shared.h; etamu-llvm -p build --quiet --baseline ../old src/b*' "
        "'c.c > /dev/null; echo $?;"
        "echo 'int other(int a, int b) { return a / b; }' >> src/a.c; etamu-llvm -p build "
        "--baseline ../old --format sarif | " PLACES);
    ck_assert_str_eq(run.out, "0\ndivision src/a.c 5 36\n");
    ck_assert_int_eq(run.status, 1);
    run = shell(NULL, "cd tests/tools/stored; etamu-llvm --baseline version-1.c.sarif version-1.c");
    assert_contains(run.out, "1 in the baseline");
    ck_assert_int_eq(run.status, 0);
}
END_TEST

/* The header stands for the standard library, which would take long to compile. */
START_TEST(cxx_has_plain_names_one_finding_a_line_and_none_in_its_library) {
    struct outcome run = shell(
        "#include <part>\n"
        "namespace n { template <class T> T cut(T a, T b) { return a / b; } }\n"
        "long f(int a, int b) { return n::cut(a, b) + n::cut<long>(a, b) + std::part(a, b); }\n",
        "cd $SCRATCH; cat > f.cc; mkdir -p include/c++/12; echo 'namespace std { inline int "
        "part(int a, int b) { return a %% b; } }' > include/c++/12/part;"
        "etamu-llvm f.cc -- -Iinclude/c++/12 | grep 'function `\\|warning\\|not shown'");
    ck_assert_str_eq(run.out, "f.cc: in function `int n::cut<int>(int, int)`:\n"
                              "f.cc:2:61: warning: possible division by zero\n"
                              "f.cc: note: findings not shown: 1 at the place of another, 1 in the "
                              "C++ standard library\n");
    run = shell("define i32 @_ZNKSt4hashIiE3modEi(i32 %a) { %q = sdiv i32 1, %a ret i32 %q }",
                "etamu-llvm -");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.out, "1 in the C++ standard library");
}
END_TEST

START_TEST(every_format_names_an_overflow) {
    struct outcome run = shell(
        "int next(int a) { return a + 1; }",
        "cd $SCRATCH; cat > f.c; for format in text dot html; do etamu-llvm --overflow --format "
        "$format f.c | grep -c 'possible signed overflow'; done;"
        "etamu-llvm --overflow --format json f.c | jq -r .checks[].kind; etamu-llvm --overflow "
        "--format sarif f.c | jq -r '.runs[0] | .tool.driver.rules[.results[0].ruleIndex].id'");
    ck_assert_str_eq(run.out, "1\n1\n1\noverflow\noverflow\n");
}
END_TEST

START_TEST(precompiled_headers_are_read_as_source) {
    struct outcome run = in_project(
        "jq -n '[\"-x c-header -Xclang -emit-pch\", \"-Xclang -include-pch -Xclang none.pch\"] | "
        "map({directory: \".\", file: \"src/b c.c\", command: \"cc \\(.)\"})' > db;"
        "etamu-llvm -p db --quiet --assert-handler mean --assert-handler meen | grep -c ' 3 "
        "functions'");
    ck_assert_str_eq(run.out, "2\n");
    ck_assert_str_eq(run.err,
                     "meen: warning: no file has this function, which `--assert-handler` names\n");
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"etamu-llvm -p src", "src/compile_commands.json: error: No such file"},
    {"etamu-llvm -p build src/bad.c", "it has no command for `src/bad.c`"},
    {"etamu-llvm src/a.c -Iinc", "such as `-Iinc`, go after `--`"},
    {"etamu-llvm src/a.c --clang ./none", "cannot run `./none`"},
    {"etamu-llvm src/a.c --clang true", "does not compile"},
    {"PATH=$BUILD etamu-llvm src/a.c", "found no clang"},
    {"etamu-llvm -- -a.ll", "-a.ll: error: No such file"},
    {"echo '[' | etamu-llvm -p -", "<stdin>:1:2: error: "},
    {"echo '{}' > db; etamu-llvm -p db", "no list of commands"},
    {"echo '[3]' > db; etamu-llvm -p db", "entry 1 needs a `file`"},
    {"jq '.[0].command = \"cc \\\"a\"' build/*.json > db; etamu-llvm -p db",
     "entry 1 has an open quote"},
    {"jq '.[1].arguments += [1]' build/*.json > db; etamu-llvm -p db", "entry 2 needs a `command`"},
    {"jq '[.[0] | .directory = \"gone\" | .file = env.PWD + \"/src/a.c\"]' build/*.json > db; "
     "etamu-llvm -p db",
     "cannot enter `./gone`"},
};

START_TEST(a_mistake_gives_a_message_and_status_2) {
    struct outcome run = in_project(MISTAKES[_i][0]);
    assert_contains(run.err, MISTAKES[_i][1]);
    ck_assert_str_eq(run.out, "");
    ck_assert_int_eq(run.status, 2);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_project_gives_one_list_with_the_likely_first);
    tcase_add_loop_test(tests, every_format_can_show_only_the_likely, 0, 5);
    tcase_add_test(tests, a_file_that_does_not_compile_is_named_and_the_others_go_on);
    tcase_add_test(tests, locations_resolve_from_the_build_folder_too);
    tcase_add_test(tests, a_baseline_survives_edits_another_checkout_and_another_choice_of_files);
    tcase_add_test(tests, cxx_has_plain_names_one_finding_a_line_and_none_in_its_library);
    tcase_add_test(tests, every_format_names_an_overflow);
    tcase_add_test(tests, precompiled_headers_are_read_as_source);
    tcase_add_loop_test(tests, a_mistake_gives_a_message_and_status_2, 0, LENGTH(MISTAKES));
}

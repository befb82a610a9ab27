/* --baseline, and the fingerprints that it reads. */
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>

static void store(const char *program) {
    shell(program, "cd $SCRATCH; cat > p; etamu analyze --format sarif -o old.sarif p");
}

/* The lines of the new findings, each with a blank after it. */
static struct outcome new_lines(const char *program) {
    return shell(program,
                 "cd $SCRATCH; cat > p; etamu analyze --baseline old.sarif --format json ./p |"
                 "jq -j '.checks[] | select(.operands) | \"\\(.line) \"'");
}

#define DIVIDES(name) "if rand > 0 then { q := 1 / " name " }\n"
#define OLD "a := a;\n" DIVIDES("d") "b := b;\n" DIVIDES("e")

static const char *const EDITS[][2] = {
    {OLD, ""},
    {"// moved\n\n" DIVIDES("e") "\tif rand>0 then {q := 1/d}\r\n", ""},
    {OLD DIVIDES("f"), "5 "},
    {"a := a;\n" DIVIDES("f") "b := b;\n" DIVIDES("e"), "2 "},
    {DIVIDES("d") "skip;\n" OLD, "1 "},
    {OLD "skip;\n" DIVIDES("d"), "6 "},
    {DIVIDES("d") DIVIDES("d") DIVIDES("d"), "2 3 "},
};

START_TEST(only_what_is_new_is_reported_and_fails) {
    store(OLD);
    struct outcome run = new_lines(EDITS[_i][0]);
    ck_assert_str_eq(run.out, EDITS[_i][1]);
    ck_assert_int_eq(run.status, *EDITS[_i][1] != '\0');
}
END_TEST

enum { LINES = 40, LINE_SIZE = 40 };

static void write_lines(char *text, const int *names, int count) {
    for (int i = 0; i < count; i++)
        text += sprintf(text, DIVIDES("v%d"), names[i]);
}

/* However lines of a few kinds are shuffled, as many are new as their kind has gained. */
START_TEST(each_old_finding_stands_for_one_new_one) {
    struct random random = {(uint64_t)_i + 1};
    int names[2][LINES], gained[6] = {0}, expected = 0, found = 0;
    char text[LINES * LINE_SIZE];
    for (int version = 0; version < 2; version++)
        for (int i = 0; i < LINES; i++)
            gained[names[version][i] = (int)random_below(&random, LENGTH(gained))] +=
                version ? 1 : -1;
    write_lines(text, names[0], LINES);
    store(text);
    write_lines(text, names[1], LINES);
    for (char *at = (char *)new_lines(text).out; *at; at++, found++)
        ck_assert_int_gt(gained[names[1][strtol(at, &at, 10) - 1]], 0);
    for (int name = 0; name < LENGTH(gained); name++)
        expected += gained[name] > 0 ? gained[name] : 0;
    ck_assert_int_eq(found, expected);
}
END_TEST

START_TEST(every_format_leaves_out_the_old_and_counts_it) {
    static const char *const FORMATS[] = {"text", "json", "sarif", "dot", "html"};
    store("x := 1 / d;\nhalt;\nskip;");
    struct outcome run = shell(
        "assert y > 0;\nx := 1 / d;\nhalt;\nskip;",
        "cd $SCRATCH; cat > p; etamu analyze --baseline old.sarif --format %s p", FORMATS[_i]);
    assert_contains(run.out, _i == 1 ? "\"assert\"" : "assertion may fail");
    assert_contains(run.out, "1 in the baseline");
    assert_lacks(run.out, _i == 1 ? "\"division\"" : "possible division");
    assert_lacks(run.out, _i == 1 ? "end_line" : "unreachable code");
    ck_assert_int_eq(run.status, 1);
}
END_TEST

START_TEST(the_same_line_in_another_file_is_new) {
    store(OLD);
    ck_assert_int_eq(
        shell(NULL, "cd $SCRATCH; mkdir a; cp p a; etamu analyze --quiet --baseline old.sarif a/p")
            .status,
        1);
    ck_assert_int_eq(
        shell(NULL, "cd $SCRATCH/a; etamu analyze --quiet --baseline ../old.sarif $PWD/p").status,
        0);
}
END_TEST

static const char *const BAD_LOGS[][2] = {
    {"{\"runs\":\n [}", "old:2:3: error: "},
    {"", "old:1:1: error: "},
    {"[]", "no SARIF log of etamu's"},
    {"{\"runs\":[{\"tool\":{\"driver\":{\"name\":\"other\"}},\"results\":[]}]}",
     "no SARIF log of etamu's"},
    {"{\"runs\":[{\"tool\":{\"driver\":{\"name\":\"etamu\"}}}]}", "no list of `results`"},
    {"{\"runs\":[{\"tool\":{\"driver\":{\"name\":\"etamu\"}},\"results\":[{}]}]}",
     "has no fingerprint"},
};

START_TEST(a_bad_baseline_is_an_error) {
    struct outcome run =
        shell(BAD_LOGS[_i][0],
              "cd $SCRATCH; cat > old; etamu analyze --format sarif --baseline old /dev/null");
    assert_contains(run.err, BAD_LOGS[_i][1]);
    ck_assert_str_eq(run.out, "");
    ck_assert_int_eq(run.status, 2);
}
END_TEST

START_TEST(a_stored_log_of_version_1_still_serves) {
    struct outcome run =
        shell(NULL, "cd tests/tools/stored; etamu analyze --baseline version-1.while.sarif "
                    "--format json version-1.while | jq -c '.hidden.baseline, .dead_code'");
    ck_assert_str_eq(run.out, "4\n[]\n");
    ck_assert_int_eq(run.status, 0);
}
END_TEST

/* The recipe of docs/reports.md, written a second time. */
static const char RECIPE[] =
    "import json, sys\n"
    "def fnv(parts):\n"
    "    h = 0xcbf29ce484222325\n"
    "    for byte in b''.join(part + b'\\0' for part in parts):\n"
    "        h = (h ^ byte) * 0x100000001b3 % 2**64\n"
    "    return f'{h:016x}'\n"
    "def bare(text, step): return b''.join(text.encode().split())[::step][:80]\n"
    "for result in json.load(open(sys.argv[1]))['runs'][0]['results']:\n"
    "    where = result['locations'][0]\n"
    "    name, region = where['physicalLocation']['artifactLocation']['uri'], "
    "where['physicalLocation']['region']\n"
    "    function = where.get('logicalLocations', [{'name': ''}])[0]['name']\n"
    "    lines, at, column = open(name, encoding='utf-8').read().split('\\n'), region['startLine'] "
    "- 1, region['startColumn'] - 1\n"
    "    left, right = bare(lines[at][:column], -1), bare(lines[at][column:], 1)\n"
    "    rest = b''.join(lines[at][:column].encode().split())[::-1][80:160]\n"
    "    above = rest or next(bare(line, -1) for line in lines[at - 1::-1] if line.strip())\n"
    "    below = next((bare(line, 1) for line in lines[at + 1:] if line.strip()), b'')\n"
    "    parts = [result['ruleId'].encode(), name.encode(), function.encode(), left, right]\n"
    "    stored = result['partialFingerprints']\n"
    "    print(stored['etamuLine/v1'].replace(fnv(parts), 'same'), stored['etamuContext/v1'] == "
    "fnv(parts + [above, below]))\n";

START_TEST(stored_fingerprints_follow_the_documented_recipe) {
    ck_assert_str_eq(shell(RECIPE, "cd tests/tools/stored; python3 - version-1.while.sarif").out,
                     "same:1 True\nsame:1 True\nsame:2 True\nsame:1 True\nsame:1 True\n");
    ck_assert_str_eq(shell(RECIPE, "cd tests/tools/stored; python3 - version-1.c.sarif").out,
                     "same:1 True\n");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, only_what_is_new_is_reported_and_fails, 0, LENGTH(EDITS));
    tcase_add_loop_test(tests, each_old_finding_stands_for_one_new_one, 0, 2);
    tcase_add_loop_test(tests, every_format_leaves_out_the_old_and_counts_it, 0, 5);
    tcase_add_test(tests, the_same_line_in_another_file_is_new);
    tcase_add_loop_test(tests, a_bad_baseline_is_an_error, 0, LENGTH(BAD_LOGS));
    tcase_add_test(tests, a_stored_log_of_version_1_still_serves);
    tcase_add_test(tests, stored_fingerprints_follow_the_documented_recipe);
}

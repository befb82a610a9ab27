/* What each format says about WHILE programs. jq and Graphviz read the output back. */
#include "tests/support/test.h"

static const char PROGRAM[] = "d := 0;\n"
                              "if rand > 0 then { d := 5 }\n"
                              "if d < 0 then {\n"
                              "  a := 1;\n"
                              "  a := 2;\n"
                              "}\n"
                              "a := 10 / d;\n"
                              "assert d < 0;\n";

static const char *report(const char *program, const char *arguments) {
    struct outcome run = shell(program, "etamu analyze - %s", arguments);
    ck_assert_str_eq(run.err, "");
    return run.out;
}

START_TEST(text_reads_like_a_compiler) {
    ck_assert_str_eq(
        report(PROGRAM, "| grep -v ^hint"),
        "<stdin>:7:9: warning: possible division by zero\n"
        "    7 | a := 10 / d;\n"
        "      |         ^\n"
        "      = `d` may be zero here: it is `posz`\n"
        "<stdin>:1:1: note: `d` can get that value from this assignment\n"
        "    1 | d := 0;\n"
        "      | ^\n"
        "<stdin>:8:1: error: assertion fails if reached\n"
        "    8 | assert d < 0;\n"
        "      | ^\n"
        "      = `d` is `pos` here\n"
        "<stdin>:2:20: note: `d` can get that value from this assignment\n"
        "    2 | if rand > 0 then { d := 5 }\n"
        "      |                    ^\n"
        "<stdin>:4:3: note: unreachable code: 2 statements, to line 5\n"
        "    4 |   a := 1;\n"
        "      |   ^\n"
        "at exit: unreachable\n"
        "<stdin>: 8 statements, 2 checks: 0 proved, 1 unknown, 1 fails, 0 unreachable\n");
}
END_TEST

static const char *const SAYINGS[][3] = {
    {"d := rand;\nx := 1 / d", "", ":1:1: note: `d` can get that value from this `rand`"},
    {"input d; x := rand / d", "", "`d` can get that value here, where it is given an arbitrary"},
    {"assume (a > 0 && b > 0) || 1 / 0 > 0", "", "^\nat exit"},
    {"int main() { return 1 / 0; }", "", "^\nat exit"},
    {"assume x >= 0; assume x == 0 || x % 2 == 1", "--domain sign+parity", "x: 0 or (>= 1, odd)\n"},
    {"x := 1 % d", "", "`d` is never assigned"},
    {"assert x >= 0", "", "`x` may be `neg` here: it is `any`"},
    {"d := 0; x := 1 / d", "", "error: division by zero: fails if reached"},
    {"x := 1 / 0", "", "error: division by zero: fails if reached"},
    {"assume a > 0; x := 1 / (a - 1)", "", "the divisor may be zero here: it is `posz`"},
    {"assume a > 0; x := 1 / (a - 1)", "", "`a` is `pos` here"},
    {"skip", "", "at exit: no variables\n"},
    {"x := rand(1, 99)", "--domain cuts:1,50,100", "at exit: x: [1, 99]\n"},
    {"x := 7", "--domain auto", "domain: auto chose "},
    {"for (i = 0; i < 0; i++) {\n x = 1;\n}\ny = 2;", "",
     "unreachable code: 2 statements, to line 2"},
};

START_TEST(text_explains) {
    const char *text = report(SAYINGS[_i][0], SAYINGS[_i][1]);
    assert_contains(text, SAYINGS[_i][2]);
}
END_TEST

START_TEST(invariants_show_what_changed) {
    ck_assert_str_eq(report("// two\r\nx := 1; y := 0;\rskip;\n\tskip;\nhalt;\nx := 2;\n// end",
                            "--invariants | grep ' |' | head -8"),
                     "    1 | // two\n"
                     "    2 | x := 1; y := 0;  // x: any; y: any\n"
                     "      | (column 9)       // x: pos\n"
                     "    3 | skip;            // y: zer\n"
                     "    4 | \tskip;    // no change\n"
                     "    5 | halt;            // no change\n"
                     "    6 | x := 2;          // unreachable\n"
                     "    7 | // end\n");
}
END_TEST

START_TEST(invariants_miss_no_change_among_many_variables) {
    struct outcome run =
        shell(NULL, "seq -f 'v%%g := 1;' 600 | etamu analyze --invariants - | "
                    "sed -n 's|.*// \\(v[0-9]*: pos\\)$|\\1|p' | diff - <(seq -f 'v%%g: pos' 599)");
    ck_assert_msg(run.status == 0, "%.500s", run.out);
}
END_TEST

START_TEST(long_lists_are_cut_with_a_count) {
    shell(NULL, "seq -f 'assert v%%g > 0; if 1 < 0 then { skip }' 50 > $SCRATCH/p; echo 'v1 := "
                "rand' >> $SCRATCH/p");
    const char *text = shell(NULL, "etamu analyze $SCRATCH/p").out;
    assert_contains(text, "... and 30 more findings; --all");
    assert_contains(text, "... and 40 more stretches of unreachable code; --all");
    assert_contains(text, "at exit: v2: pos; ");
    assert_contains(text, "v17: pos; ... and 34 more\n");
    ck_assert_str_eq(shell(NULL, "etamu analyze $SCRATCH/p | grep -c warning:").out, "20\n");
    ck_assert_str_eq(
        shell(NULL, "etamu analyze --all $SCRATCH/p | grep -c 'warning:\\|unreachable code'").out,
        "100\n");
    text = shell(NULL, "etamu analyze --all $SCRATCH/p | tail -4").out;
    assert_contains(text, "v50: pos\n");
    assert_lacks(text, "... and");
}
END_TEST

START_TEST(json_has_the_documented_form) {
    ck_assert_str_eq(
        report("x := x * x;\nassert x >= 0;\n", "--format json --invariants"),
        "{\"version\":1,\"file\":\"<stdin>\",\"domain\":{\"spec\":\"sign\",\"atoms\":["
        "{\"name\":\"neg\",\"min\":null,\"max\":-1,\"modulus\":1,\"residue\":0},"
        "{\"name\":\"zer\",\"min\":0,\"max\":0,\"modulus\":1,\"residue\":0},"
        "{\"name\":\"pos\",\"min\":1,\"max\":null,\"modulus\":1,\"residue\":0}]},"
        "\"summary\":{\"statements\":2,\"proved\":1,\"unknown\":0,\"fails\":0,\"unreachable\":0},"
        "\"checks\":[{\"kind\":\"assert\",\"line\":2,\"column\":1,\"verdict\":\"proved\"}],"
        "\"dead_code\":[],\"exit\":{\"x\":[1,2]},"
        "\"invariants\":[{\"line\":1,\"column\":1,\"state\":{\"x\":[0,1,2]}},"
        "{\"line\":2,\"column\":1,\"state\":{\"x\":[1,2]}}]}\n");
    ck_assert_str_eq(
        report(
            PROGRAM,
            "--format json | jq -c '.checks[0].operands, .dead_code, .exit, has(\"invariants\")'"),
        "[{\"variable\":\"d\",\"value\":[1,2],\"offending\":[1],"
        "\"origin\":{\"kind\":\"assignment\",\"line\":1,\"column\":1}}]\n"
        "[{\"line\":4,\"column\":3,\"end_line\":5,\"statements\":2}]\nnull\nfalse\n");
}
END_TEST

START_TEST(json_lists_in_the_order_of_the_source) {
    ck_assert_str_eq(report("for (i = 1; i < n; i += 1 / a) {\n assert 1 / b > 0;\n}",
                            "--format json --invariants | jq -c '[.checks[] | [.line, .kind]], "
                            "([.invariants[] | [.line, .column]] | . == sort)'"),
                     "[[1,\"division\"],[2,\"assert\"],[2,\"division\"]]\ntrue\n");
}
END_TEST

START_TEST(sarif_is_one_log_with_rules_levels_and_regions) {
    scratch_write("a b#:\xC3\xA9%.while", PROGRAM, strlen(PROGRAM));
    struct outcome run =
        shell("/* \xC3\xA9 */ assert x > 0",
              "cd $SCRATCH; etamu analyze --format sarif /dev/null ./a* missing - | jq -r "
              "'.version, (.runs[] | "
              ".tool.driver.rules as $rules | .invocations[0].executionSuccessful, (.results[] | "
              "[.ruleId, $rules[.ruleIndex].id, .level, (.locations[0].physicalLocation | "
              ".artifactLocation.uri, .region[]), "
              ".relatedLocations[]?.physicalLocation.region.startLine] | join(\" \")))'");
    ck_assert_str_eq(run.out, "2.1.0\nfalse\n"
                              "division division warning a%20b%23%3A%C3%A9%25.while 7 9 7 10 1\n"
                              "assert assert error a%20b%23%3A%C3%A9%25.while 8 1 8 7 2\n"
                              "dead-code dead-code note a%20b%23%3A%C3%A9%25.while 4 3 5 4\n"
                              "assert assert warning %3Cstdin%3E 1 9 1 15\n");
    assert_contains(shell(NULL, "etamu analyze --format sarif $SCRATCH/a*").out,
                    "\"uri\":\"file:///");
    ck_assert_str_eq(report("skip", "--format sarif | jq -c '.runs[0].results'"), "[]\n");
}
END_TEST

START_TEST(graphviz_draws_states_and_dead_edges) {
    const char *svg = report(PROGRAM, "--format dot | dot -Tsvg");
    assert_contains(svg, "7: a := 10 / d");
    assert_contains(svg, "d: posz");
    assert_contains(svg, "possible division by zero");
    ck_assert_str_eq(report(PROGRAM, "--format dot | dot -Tplain | "
                                     "awk '/^edge.*dashed/ { print $2, $3 }' | LC_ALL=C sort"),
                     "u1_3 u1_4\nu1_4 u1_5\nu1_5 u1_6\nu1_7 u1_exit\n");
}
END_TEST

START_TEST(html_links_findings_dims_dead_code_and_holds_states) {
    const char *page = report(PROGRAM, "--format html");
    assert_contains(page, "<a href=\"#f0-0-L7\">line 7</a>: <b>possible division by zero</b>");
    assert_contains(page, "<div class=\"line warning\" id=\"f0-0-L7\" tabindex=\"0\">");
    assert_contains(page, "<div class=\"line dead\" id=\"f0-0-L4\"");
    assert_contains(page, "<b>before line 7</b>d: posz\na: any</pre>");
    assert_lacks(page, "<script");
    assert_lacks(page, "://");
}
END_TEST

START_TEST(html_of_a_huge_program_shows_findings_in_context) {
    struct outcome run =
        shell(NULL, "cd $SCRATCH; { etamu generate --statements 20000; "
                    "echo 'last := 0; v0 := 1 / last'; } > p; etamu analyze --format html p");
    ck_assert_uint_lt(strlen(run.out), 200000);
    assert_contains(run.out, "lines not shown");
    assert_contains(run.out, "<code>last := 0; v0 := 1 / last</code>");
    assert_contains(run.out, "\nlast: any\n... and ");
    run = shell(
        NULL, "cd $SCRATCH; etamu analyze --format html p p > page; ids() { grep -o \"$1\" page | "
              "tr -d '\"#' | cut -d= -f2 | sort; }; ids ' id=\"[^\"]*' | uniq -d; "
              "comm -13 <(ids ' id=\"[^\"]*') <(ids 'href=\"[^\"]*' | uniq)");
    ck_assert_str_eq(run.out, ""); /* no id twice, no link without its line */
}
END_TEST

START_TEST(every_format_says_that_nothing_was_checked) {
    static const char *const FORMATS[] = {
        "text", "json | jq .note", "dot | dot -Tsvg", "html",
        "sarif | jq .runs[0].invocations[0].toolExecutionNotifications[].message.text"};
    for (int i = 0; i < LENGTH(FORMATS); i++) {
        assert_contains(shell("x := y / 2", "etamu analyze - --format %s", FORMATS[i]).out,
                        "nothing was checked");
        assert_lacks(shell("assert true", "etamu analyze - --format %s", FORMATS[i]).out,
                     "nothing was checked");
    }
}
END_TEST

START_TEST(the_warnings_of_the_reader_are_in_json_sarif_and_html) {
    static const char *const READERS[] = {
        "json | jq -r '.warnings[] | \"\\(.line): \\(.message)\"'",
        ("sarif | jq -r '.runs[0].results[] | select(.ruleId == \"reading\") | "
         "\"\\(.locations[0].physicalLocation.region.startLine): \\(.message.text[:-1])\"'"),
        "html | sed -n 's|.*>line \\([0-9]*\\)</a>: <b>warning</b>: \\(.*\\)</li>|\\1: \\2|p'"};
    struct outcome run =
        shell("if (x > 0)\n  y = 1;\n  z = 1;\nwhile (x > 0)\n  x--;\n  y++;\n",
              "cd $SCRATCH; etamu analyze - 2> terminal --format %s > report; wc -l < report;"
              "sed -n 's/^<stdin>:\\([0-9]*\\):[0-9]*: warning/\\1/p' terminal | diff - report",
              READERS[_i]);
    ck_assert_str_eq(run.out, "2\n");
}
END_TEST

#define HOSTILE "\"'\\<script>&amp;\033[2J\a\xFF\xC2\x9B\xE2\x80\xAE"

START_TEST(hostile_names_and_source_stay_inert) {
    static const char *const READERS[][2] = {{"text", "cat"},
                                             {"json", "jq ."},
                                             {"sarif", "jq ."},
                                             {"dot", "dot -Tsvg"},
                                             {"html", "cat"}};
    static const char SOURCE[] = "x := 1 / d /* " HOSTILE " */ + 1;\n";
    scratch_write(HOSTILE "\n", SOURCE, strlen(SOURCE));
    struct outcome run = shell(NULL,
                               "cd $SCRATCH; etamu analyze --invariants --format %s * > .out; "
                               "%s .out > /dev/null && iconv -f UTF-8 -t UTF-8 .out",
                               READERS[_i][0], READERS[_i][1]);
    ck_assert_msg(run.status == 0 && !*run.err, "%s", run.err);
    assert_contains(run.out, "script");
    ck_assert(!strpbrk(run.out, "\033\a") && !strstr(run.out, "\xC2\x9B") &&
              !strstr(run.out, "\xE2\x80\xAE"));
    if (strcmp(READERS[_i][0], "html") == 0)
        assert_lacks(run.out, "<script");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, text_reads_like_a_compiler);
    tcase_add_loop_test(tests, text_explains, 0, LENGTH(SAYINGS));
    tcase_add_test(tests, invariants_show_what_changed);
    tcase_add_test(tests, invariants_miss_no_change_among_many_variables);
    tcase_add_test(tests, long_lists_are_cut_with_a_count);
    tcase_add_test(tests, json_has_the_documented_form);
    tcase_add_test(tests, json_lists_in_the_order_of_the_source);
    tcase_add_test(tests, sarif_is_one_log_with_rules_levels_and_regions);
    tcase_add_test(tests, graphviz_draws_states_and_dead_edges);
    tcase_add_test(tests, html_links_findings_dims_dead_code_and_holds_states);
    tcase_add_test(tests, html_of_a_huge_program_shows_findings_in_context);
    tcase_add_test(tests, every_format_says_that_nothing_was_checked);
    tcase_add_loop_test(tests, the_warnings_of_the_reader_are_in_json_sarif_and_html, 0, 3);
    tcase_add_loop_test(tests, hostile_names_and_source_stay_inert, 0, 5);
}

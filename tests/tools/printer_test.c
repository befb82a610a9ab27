#include "tests/support/test.h"
#include "tools/report/printer.h"

#include <stdlib.h>

struct page {
    FILE *out;
    char *text;
    size_t size;
};

static FILE *open_page(struct page *page) {
    return page->out = open_memstream(&page->text, &page->size);
}

static void assert_page(struct page *page, const char *expected) {
    fclose(page->out);
    ck_assert_str_eq(page->text, expected);
    free(page->text);
}

#define REPLACED "\xEF\xBF\xBD"

START_TEST(each_format_has_its_escapes) {
    static const char *const EXPECTED[] = {
        [FOR_TERMINAL] = "<\"\\&{a](\t" REPLACED REPLACED "\xC3\xA9",
        [FOR_JSON] = "<\\\"\\\\&{a](\\u0009\\u000a" REPLACED "\xC3\xA9",
        [FOR_SARIF] = "<\\\"\\\\&{{a] (" REPLACED REPLACED REPLACED "\xC3\xA9",
        [FOR_DOT] = "<\\\"\\\\&amp;{a]( " REPLACED REPLACED "\xC3\xA9",
        [FOR_HTML] = "&lt;&quot;\\&amp;{a](\t" REPLACED REPLACED "\xC3\xA9",
    };
    struct page page;
    print_text((struct printer){open_page(&page), _i}, "<\"\\&{a](\t\n\xFF\xC3\xA9");
    assert_page(&page, EXPECTED[_i]);
}
END_TEST

START_TEST(clipping_keeps_characters_whole) {
    struct page page;
    print_clipped((struct printer){open_page(&page), FOR_HTML}, "a\xC3\xA9z", 4, 2);
    assert_page(&page, "a...");
}
END_TEST

START_TEST(paths_become_uri_references) {
    static const char *const CASES[][2] = {{"src/a.while", "src/a.while"},
                                           {".//a//b", "a/b"},
                                           {"//host/a", "file:///host/a"},
                                           {"c:d?e#f", "c%3Ad%3Fe%23f"},
                                           {"../\xFF \\", "../%FF%20%5C"}};
    for (int i = 0; i < LENGTH(CASES); i++) {
        struct page page;
        write_uri(open_page(&page), CASES[i][0]);
        assert_page(&page, CASES[i][1]);
    }
}
END_TEST

START_TEST(jq_reads_back_any_valid_text) {
    static const char *const PIECES[] = {"\"",
                                         "\\",
                                         "\n",
                                         "\r",
                                         "\x7F",
                                         "\x01",
                                         "u",
                                         "/",
                                         "\xC2\x85",
                                         "\xE2\x80\xA8",
                                         "\xF0\x9F\x99\x82",
                                         "\xCE\xB7"};
    struct random random = {1};
    struct page plain, json;
    open_page(&plain);
    for (int i = 0; i < 500; i++)
        fputs(PIECES[random_below(&random, LENGTH(PIECES))], plain.out);
    fflush(plain.out);
    write_json_string(open_page(&json), "", plain.text);
    fclose(json.out);
    assert_page(&plain, shell(json.text, "jq -j .").out);
    free(json.text);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_format_has_its_escapes, 0, FOR_HTML + 1);
    tcase_add_test(tests, clipping_keeps_characters_whole);
    tcase_add_test(tests, paths_become_uri_references);
    tcase_add_test(tests, jq_reads_back_any_valid_text);
}

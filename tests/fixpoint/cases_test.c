/* Runs tests/cases/NAME.while. A comment that starts with `//=` holds what is expected of the line:
 * the verdicts of its checks, in order. The last line gives the exit state, as `//exit x: pos`. A
 * first line such as `//domain parity` picks the domain. */
#include "core/etamu.h"
#include "tests/support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static glob_t cases;

/* The comments that the analysis calls for, one to a line of the program, as a single text. */
static void write_findings(FILE *out, em_source *source, em_graph *graph, em_domain *domain,
                           em_analysis *analysis) {
    static const char *const VERDICTS[] = {"unreachable", "proved", "fails", "unknown"};
    uint32_t position, line, column, last_line = 0;
    for (em_index check = 0; check < em_graph_count(graph, EM_CHECKS); check++) {
        int32_t kind, verdict;
        ck_assert(em_graph_check_info(graph, check, &kind, &position) == EM_OK);
        ck_assert(em_source_locate(source, position, &line, &column) == EM_OK);
        ck_assert(em_analysis_verdict(analysis, check, &verdict) == EM_OK);
        if (line != last_line)
            fprintf(out, "\n%u//=", last_line = line);
        fprintf(out, " %s", VERDICTS[verdict]);
    }
    int32_t reached;
    ck_assert(em_analysis_reached(analysis, EM_EXIT, &reached) == EM_OK);
    fputs(reached ? "\n//exit" : "\n//exit unreachable", out);
    for (em_index variable = 0; reached && variable < em_graph_count(graph, EM_VARIABLES);
         variable++) {
        em_value value;
        char text[200];
        ck_assert(em_analysis_value(analysis, EM_EXIT, variable, &value) == EM_OK);
        em_domain_format(domain, value, text, sizeof text);
        fprintf(out, "%s %s: %s", variable ? ";" : "", em_graph_variable_name(graph, variable),
                text);
    }
}

static void write_expectations(FILE *out, char *text) {
    int number = 1;
    for (char *line; (line = strsep(&text, "\n")); number++)
        if (strstr(line, "//="))
            fprintf(out, "\n%d%s", number, strstr(line, "//="));
        else if (strstr(line, "//exit"))
            fprintf(out, "\n%s", line);
}

START_TEST(a_case_gives_what_its_comments_say) {
    char *text = read_file(cases.gl_pathv[_i / 2]), spec[100] = "sign", *found, *expected;
    sscanf(text, "//domain %99s", spec);
    em_context *context;
    em_source *source;
    em_graph *graph;
    em_domain *domain;
    em_analysis *analysis;
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK);
    ck_assert(em_context_set(context, "solver", _i % 2 ? "sparse" : "dense") == EM_OK);
    ck_assert(em_source_create(context, text, strlen(text), &source) == EM_OK);
    ck_assert(em_graph_read(context, source, &graph) == EM_OK);
    ck_assert((strcmp(spec, "auto") == 0 ? em_domain_choose(context, graph, &domain)
                                         : em_domain_create(context, spec, &domain)) == EM_OK);
    ck_assert(em_solve(context, graph, domain, &analysis) == EM_OK);
    size_t size;
    FILE *out = open_memstream(&found, &size);
    write_findings(out, source, graph, domain, analysis);
    fclose(out);
    write_expectations(out = open_memstream(&expected, &size), text);
    fclose(out);
    ck_assert_msg(strcmp(found, expected) == 0, "%s gave:%s", cases.gl_pathv[_i / 2], found);
    em_analysis_destroy(analysis);
    em_domain_destroy(domain);
    em_graph_destroy(graph);
    em_source_destroy(source);
    em_context_destroy(context);
    free(found);
    free(expected);
    free(text);
}
END_TEST

void add_tests(TCase *tests) {
    if (glob("tests/cases/*.while", 0, NULL, &cases) != 0)
        exit(EXIT_FAILURE);
    tcase_add_loop_test(tests, a_case_gives_what_its_comments_say, 0, 2 * (int)cases.gl_pathc);
}

/* A mapped file that shrinks before the reader's threads get to it. */
#include "tests/support/test.h"
#include "tools/cli/input.h"

#include <stdlib.h>
#include <unistd.h>

START_TEST(a_file_that_shrinks_is_noticed_and_raises_no_signal) {
    shell(NULL, "yes 'x := x + 1;' | head -400000 > $SCRATCH/p");
    const char *scratch = getenv("SCRATCH");
    ck_assert(scratch && chdir(scratch) == 0);
    struct input input;
    em_context *context;
    ck_assert_int_eq(em_context_create(NULL, NULL, &context), EM_OK);
    ck_assert_int_eq(em_context_set(context, "threads", _i ? "4" : "1"), EM_OK);
    ck_assert(input_map(&input, "p", COLOR_NEVER, stderr) && input_decode(&input, context, stderr));
    ck_assert(!input_has_shrunk(&input));
    ck_assert_int_eq(truncate("p", 3 << 20), 0); /* whole pages, so that the next one faults */
    em_graph *graph = NULL;
    em_graph_read(context, input.source, &graph);
    ck_assert_int_eq(truncate("p", 9000000), 0); /* its size no longer tells */
    ck_assert(input_has_shrunk(&input));
    em_graph_destroy(graph);
    input_close(&input);
    em_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_file_that_shrinks_is_noticed_and_raises_no_signal, 0, 2);
}

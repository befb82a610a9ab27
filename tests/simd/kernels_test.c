/* Every instruction set that this processor has. `make test-neon` runs the same checks on NEON. */
#include "tests/support/kernel_checks.h"
#include "tests/support/test.h"

START_TEST(kernels_match_their_definitions) {
    static const char *const SETS[] = {"scalar", "avx2", "avx512", "neon"};
    for (int set = 0; set < LENGTH(SETS); set++) {
        const struct kernels *kernels = kernels_find(SETS[set]);
        const char *failure = kernels ? kernels_check(kernels, _i) : NULL;
        expect(!failure, "%s", failure);
    }
}
END_TEST

START_TEST(the_choice_follows_the_processor) {
    ck_assert_ptr_eq(kernels_find("scalar"), &KERNELS_SCALAR);
    ck_assert_ptr_null(kernels_find("mmx"));
#ifdef __x86_64__
    ck_assert_ptr_null(kernels_find("neon"));
    ck_assert_str_eq(kernels_find("auto")->name, __builtin_cpu_supports("avx512bw") ? "avx512"
                                                 : __builtin_cpu_supports("avx2")   ? "avx2"
                                                                                    : "scalar");
#elif defined __aarch64__
    ck_assert_str_eq(kernels_find("auto")->name, "neon");
#endif
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, kernels_match_their_definitions, 0, KERNEL_CHECKS);
    tcase_add_test(tests, the_choice_follows_the_processor);
}

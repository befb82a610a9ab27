/* The kernel checks on NEON, for a cross compiler and an emulator. */
#include "tests/support/kernel_checks.h"

#include <stdio.h>
#include <string.h>

int main(void) {
    const struct kernels *kernels = kernels_find("auto");
    int failed = 0;
    for (int check = 0; check < KERNEL_CHECKS; check++) {
        const char *failure = strcmp(kernels->name, "neon") == 0 ? kernels_check(kernels, check)
                                                                 : "NEON was not chosen";
        if (failure)
            puts(failure);
        failed += failure != NULL;
    }
    printf("%d passed, %d failed\n", KERNEL_CHECKS - failed, failed);
    return failed != 0;
}

/* Kernels against plain definitions, at awkward lengths and alignments. This needs only simd/, and
 * not Check, so that it can be built for another processor. */
#ifndef TESTS_SUPPORT_KERNEL_CHECKS_H
#define TESTS_SUPPORT_KERNEL_CHECKS_H

#include "simd/kernels.h"

enum { KERNEL_CHECKS = 7 };

/* Returns what went wrong, which lasts until the next call, or null. */
const char *kernels_check(const struct kernels *kernels, int check);

#endif

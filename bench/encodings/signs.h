/* The `sign` domain and its derived tables, made once for the encodings to use. */
#ifndef BENCH_SIGNS_H
#define BENCH_SIGNS_H

#include "core/context.h"

enum { SIGN_VALUES = 8 };

struct signs {
    em_domain *domain;
    const struct kernels *kernels;
    /* The last two indices are b and a. */
    uint8_t operators[EM_REM + 1][SIGN_VALUES][SIGN_VALUES];
    uint8_t filters[EM_GE + 1][SIGN_VALUES][SIGN_VALUES];
};

extern struct signs signs;
void signs_make(void);

#endif

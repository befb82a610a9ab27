/* Checks a hand-written sign table for division, which takes it for multiplication. */
#include "etamu.h"

#include <inttypes.h>
#include <stdio.h>

enum { NEG = 1, ZER = 2, POS = 4 };

static em_value divide(void *user, em_value a, em_value b) {
    (void)user;
    em_value mirrored = (a & ZER) | (a & NEG ? POS : 0) | (a & POS ? NEG : 0);
    return (b & POS ? a : 0) | (b & NEG ? mirrored : 0);
}

int main(void) {
    em_context *context;
    em_domain *sign;
    em_grade grade;
    int64_t x[2];
    if (em_context_create(NULL, NULL, &context) != EM_OK ||
        em_domain_create(context, "sign", &sign) != EM_OK ||
        em_domain_check(context, sign, EM_DIV, divide, NULL, &grade, NULL, x) != EM_OK)
        return 1;
    if (grade == EM_UNSOUND)
        printf("unsound: it misses %" PRId64 " / %" PRId64 "\n", x[0], x[1]);
    em_domain_destroy(sign);
    em_context_destroy(context);
    return 0;
}

/* What the tests of domains share. */
#ifndef TESTS_SUPPORT_DOMAINS_H
#define TESTS_SUPPORT_DOMAINS_H

#include "core/etamu.h"
#include "tests/support/test.h"

#include <stdlib.h>

enum { NONE, NEG, ZER, NEGZ, POS, NZER, POSZ, ANY }; /* the values of `sign` */
enum { EVEN = 1, ODD = 2 };                          /* the atoms of `parity` */

static inline em_context *context_made(void) {
    em_context *context;
    ck_assert_int_eq(em_context_create(NULL, NULL, &context), EM_OK);
    return context;
}

/* Null if the spec is refused. The domain outlives its context. */
static inline em_domain *domain_if_any(const char *spec) {
    em_context *context = NULL;
    em_domain *domain = NULL;
    em_context_create(NULL, NULL, &context);
    em_domain_create(context, spec, &domain);
    em_context_destroy(context);
    return domain;
}

static inline em_domain *domain_of(const char *spec) {
    em_domain *domain = domain_if_any(spec);
    expect(domain, "`%s` is refused", spec);
    return domain;
}

static inline em_value domain_top(const em_domain *domain) {
    return UINT64_MAX >> (-em_domain_atom_count(domain) & 63);
}

static inline em_value applied(const em_domain *domain, em_table table, em_value a, em_value b) {
    em_value result = 0;
    expect(em_domain_apply(domain, table, a, b, &result) == EM_OK, "table %d", table);
    return result;
}

/* Builds and runs docs/examples/NAME.c. */
static inline const char *example_output(const char *name) {
#ifdef __SANITIZE_ADDRESS__
    const char *flags = "-fsanitize=address,undefined";
#else
    const char *flags = "";
#endif
    struct outcome run = shell(NULL,
                               "cc -std=c11 -Wall -Wextra -Werror %s -Icore docs/examples/%s.c "
                               "$BUILD/obj/engine.a -o $SCRATCH/example && $SCRATCH/example",
                               flags, name);
    ck_assert_msg(run.status == 0, "%.1000s", run.err);
    return run.out;
}

/* An em_allocator that fails once `user`, an int, has counted down past 0. */
static inline void *countdown_resize(void *user, void *block, size_t size) {
    if (size)
        return (*(int *)user)-- > 0 ? realloc(block, size) : NULL;
    free(block);
    return NULL;
}

#endif

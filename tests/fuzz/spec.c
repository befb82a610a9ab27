/* libFuzzer target: any text is a domain or is refused, and a domain is sound near its bounds. */
#include "core/etamu.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds) {
    if (!holds)
        abort();
}

static bool compute(em_operator op, int64_t x, int64_t y, int64_t *result) {
    if (op <= EM_MUL)
        return !(op == EM_ADD   ? __builtin_add_overflow(x, y, result)
                 : op == EM_SUB ? __builtin_sub_overflow(x, y, result)
                                : __builtin_mul_overflow(x, y, result));
    if (!y || (x == INT64_MIN && y == -1))
        return false;
    *result = op == EM_DIV ? x / y : x % y;
    return true;
}

static void check_pair(const em_domain *domain, int64_t x, int64_t y) {
    em_value a = em_domain_eta(domain, x), both, literal;
    require(a && !(a & (a - 1)) && em_domain_mu(domain, a, x) && !em_domain_mu(domain, ~a, x));
    for (em_operator op = EM_ADD; op <= EM_REM; op++) {
        int64_t result;
        require(!em_domain_apply(domain, op, a, em_domain_eta(domain, y), &both) &&
                !em_domain_apply_literal(domain, op, a, y, &literal));
        require(!compute(op, x, y, &result) || em_domain_mu(domain, both & literal, result));
    }
}

static int64_t some_bound(const em_domain *domain, size_t which) {
    int32_t bounded, atom = (int32_t)(which / 2 % (size_t)em_domain_atom_count(domain));
    int64_t bounds[2], modulus, residue;
    require(!em_domain_atom(domain, atom, &bounded, &bounds[0], &bounds[1], &modulus, &residue));
    return bounded >> which % 2 & 1 ? bounds[which % 2] : residue - (int64_t)which * modulus;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    em_context *context;
    em_domain *domain;
    char *spec = strndup((const char *)bytes, size), text[16];
    require(!em_context_create(NULL, NULL, &context) && spec);
    if (em_domain_create(context, spec, &domain) == EM_OK) {
        for (size_t i = 0; i < 64; i++)
            check_pair(domain, some_bound(domain, size + i / 8), some_bound(domain, i % 8 * 3));
        require(em_domain_format(domain, size * 0x9E3779B97F4A7C15, text, sizeof text) > 0);
    } else {
        require(!domain && *em_context_error(context, NULL, NULL, NULL));
    }
    em_domain_destroy(domain);
    em_context_destroy(context);
    free(spec);
    return 0;
}

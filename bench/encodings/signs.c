#include "bench/encodings/signs.h"

#include "bench/harness/bench.h"

struct signs signs;

static void spell_out(em_table table, uint8_t entries[SIGN_VALUES][SIGN_VALUES]) {
    for (em_value b = 0; b < SIGN_VALUES; b++)
        for (em_value a = 0; a < SIGN_VALUES; a++) {
            em_value result;
            require(!em_domain_apply(signs.domain, table, a, b, &result), "sign");
            entries[b][a] = (uint8_t)result;
        }
}

void signs_make(void) {
    em_context *context;
    require(!em_context_create(NULL, NULL, &context), "sign");
    require(!em_domain_create(context, "sign", &signs.domain), "sign");
    em_context_destroy(context);
    signs.kernels = kernels_find("auto");
    for (em_operator op = EM_ADD; op <= EM_REM; op++)
        spell_out(op, signs.operators[op]);
    for (em_comparison comparison = EM_LT; comparison <= EM_GE; comparison++)
        spell_out(EM_FILTER + comparison, signs.filters[comparison]);
}

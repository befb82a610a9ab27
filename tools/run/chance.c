#include "tools/run/chance.h"

enum { WIDEST_BITS = 72 };

bool chance_create(struct chance *chance, const struct program *program, uint64_t seed) {
    *chance = (struct chance){.bits = program->context->settings[OPTION_BITS]};
    /* GMP's default generator takes longer to seed than most runs take. */
    gmp_randinit_lc_2exp_size(chance->state, 64);
    gmp_randseed_ui(chance->state, seed * 0x9E3779B97F4A7C15);
    for (uint32_t i = 0; i < program->syntax.nodes.count; i++) {
        const struct syntax_node *node = program_node(program, i);
        if (node->kind == SYNTAX_NUMBER && !PUSH(program->context, chance->literals, node->value))
            return false;
    }
    return true;
}

void chance_free(struct chance *chance, em_context *context) {
    gmp_randclear(chance->state);
    RELEASE(context, chance->literals.at);
}

/* Scales the high bits, which are the good ones of a congruential generator. */
uint32_t chance_below(struct chance *chance, uint32_t limit) {
    return (gmp_urandomb_ui(chance->state, 64) >> 32) * limit >> 32;
}

static long offset_within(struct chance *chance, uint32_t distance) {
    return (long)chance_below(chance, 2 * distance + 1) - distance;
}

void chance_integer(struct chance *chance, mpz_ptr result) {
    uint32_t percent = chance_below(chance, 100);
    if (percent < 25 && chance->literals.count) {
        mpz_set_si(result, chance->literals.at[chance_below(chance, chance->literals.count)]);
        mpz_add_ui(result, result, chance_below(chance, 3));
        mpz_sub_ui(result, result, 1);
    } else if (percent < 40 && chance->bits) {
        mpz_set_si(result, offset_within(chance, 2));
        mpz_add_ui(result, result, 1UL << (chance->bits - 1));
    } else if (percent < 97) {
        mpz_set_si(result, offset_within(chance, percent < 75 ? 4 : 100));
    } else {
        mpz_urandomb(result, chance->state, 1 + chance_below(chance, WIDEST_BITS));
        mpz_mul_si(result, result, chance_below(chance, 2) ? 1 : -1);
    }
}

void chance_between(struct chance *chance, mpz_ptr low, mpz_ptr high) {
    uint32_t tenth = chance_below(chance, 10);
    if (tenth == 0) {
        mpz_swap(low, high);
    } else if (tenth > 1) {
        mpz_sub(high, high, low);
        mpz_add_ui(high, high, 1);
        mpz_urandomm(high, chance->state, high);
        mpz_add(low, low, high);
    }
}

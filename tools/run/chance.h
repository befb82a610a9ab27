/* The choices that a run makes, from a seed. */
#ifndef TOOLS_RUN_CHANCE_H
#define TOOLS_RUN_CHANCE_H

#include "tools/program/program.h"

#include <stdio.h> /* without it, gmp.h leaves out gmp_fprintf */

#include <gmp.h>

struct chance {
    gmp_randstate_t state;
    int bits;                /* of machine integers, or 0 */
    ARRAY(int64_t) literals; /* the program's own, near which its conditions change */
};

/* Call chance_free either way. */
bool chance_create(struct chance *chance, const struct program *program, uint64_t seed);
void chance_free(struct chance *chance, em_context *context);

uint32_t chance_below(struct chance *chance, uint32_t limit);

/* Mostly a small integer, or one next to a literal; now and then one of up to 72 bits, or one
 * next to an end of the machine integers. The caller wraps it. */
void chance_integer(struct chance *chance, mpz_ptr result);

/* Replaces `low` with an integer from `low` to `high`, and spoils `high`. The ends come up more
 * often than their share. */
void chance_between(struct chance *chance, mpz_ptr low, mpz_ptr high);

#endif

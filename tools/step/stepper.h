/* The abstract small-step interpreter that the paper calculates in sections 4 and 11.
 *
 * Nothing is added to it: a literal goes through η, the two sides of an operator are independent,
 * and a condition selects successors without narrowing anything. */
#ifndef TOOLS_STEP_STEPPER_H
#define TOOLS_STEP_STEPPER_H

#include "tools/program/program.h"

/* A configuration is `words` words: the abstract environment, a value for each variable, and then
 * the set of commands, a bit for each statement. A statement stands for the command that runs it
 * and all that follows; the last bit is the final `skip`. */
struct stepper {
    const struct program *program;
    const em_domain *domain;
    size_t words;
    em_value any;
    em_value negations[64]; /* of each atom */
    em_value *operands;
};

/* Call stepper_free either way. */
bool stepper_create(struct stepper *stepper, const struct program *program,
                    const em_domain *domain);
void stepper_free(struct stepper *stepper);

void stepper_start(const struct stepper *stepper, uint64_t *configuration);

/* The join of C♯[c](ρ♯) over the commands c of `from`. */
void stepper_step(const struct stepper *stepper, const uint64_t *from, uint64_t *to);

/* The first command of a configuration from `statement` on, or EM_NONE. */
em_index stepper_next_command(const struct stepper *stepper, const uint64_t *configuration,
                              uint32_t statement);

#endif

/* The concrete semantics (the paper's Figure 2), one statement at a time, on unbounded integers or
 * on the machine integers that the context's option "bits" names. */
#ifndef TOOLS_RUN_MACHINE_H
#define TOOLS_RUN_MACHINE_H

#include "tools/run/chance.h"
#include "tools/run/choices.h"

#include <stdio.h>

enum ending {
    ENDING_NONE, /* still running */
    ENDING_EXIT,
    ENDING_ASSUME,
    ENDING_EMPTY_RANGE,
    ENDING_ASSERT,
    ENDING_ZERO_DIVISOR,
    ENDING_STEP_LIMIT,
    ENDING_SIZE_LIMIT,
    ENDING_BAD_CHOICE, /* the user gave none, or one that the `rand` or `goto` does not offer */
};

struct run_settings {
    uint64_t seed, most_steps, most_bits;
    FILE *out;               /* takes what the program prints */
    struct choices *choices; /* or null, to leave them to chance */
};

/* What became of a value that machine_set gave. */
enum given { GIVEN_NOTHING, GIVEN_WAITING, GIVEN_TAKEN, GIVEN_OVERWRITTEN };

struct machine {
    const struct program *program;
    struct run_settings settings;
    struct chance chance;
    mpz_t *variables;
    uint8_t *given;    /* for each variable */
    uint8_t *outcomes; /* for each ASSERT and division: EM_TRUE if it passed, | EM_FALSE if not */

    uint32_t statement; /* the one that runs next */
    uint64_t steps;
    em_index assigned; /* by the last step, or EM_NONE */
    enum ending ending;
    uint32_t position;                      /* of what ended the run before the exit */
    enum reading reading;                   /* of the last choice */
    const struct syntax_node *random_input; /* the first `input` that was left to chance, or null */

    /* The operands lie after the variables. Conditions short-circuit, so one truth is enough. */
    mpz_t *operands;
    uint32_t operand_count;
    mpz_ptr minus_infinity; /* the operand that stands for the last `-oo`, or null */
    bool truth, is_mid_line, needs_space;
};

/* Variables start as the context's "initial" option says. Call machine_free either way. */
bool machine_create(struct machine *machine, const struct program *program,
                    struct run_settings settings);
void machine_free(struct machine *machine);

/* Before the first step, gives a variable an input, as decimal digits with an optional `-`; false
 * if it does not fit the width. Unless there are `choices`, it also answers `x := rand` if that is
 * the first use of x after its declaration, since `input x` means that. */
bool machine_set(struct machine *machine, em_index variable, const char *digits);

/* Runs one statement, or one test of a condition, of a run that has not ended. */
void machine_step(struct machine *machine);

/* Writes "x = 1, y = 2" and ends the line. */
void machine_write_state(const struct machine *machine, FILE *out);

#endif

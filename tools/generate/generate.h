/* Large WHILE programs for benchmarks and tests. */
#ifndef TOOLS_GENERATE_H
#define TOOLS_GENERATE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Random code in five proportions, then five patterns that are hard on solvers. */
enum shape {
    SHAPE_MIXED,    /* 56 variables; branches and loops up to 4 deep */
    SHAPE_REACTIVE, /* 1,000 variables, all in one outer loop */
    SHAPE_WIDE,     /* 100,000 variables in one outer loop, used 48 at a time */
    SHAPE_SCATTER,  /* 100,000 variables, used anywhere */
    SHAPE_DEEP,     /* loops nested 1,000 deep */
    SHAPE_FLAGS,    /* a variable for each `if` */
    SHAPE_SHIFT,    /* a loop that shifts a value back along a chain of variables */
    SHAPE_MACHINE,  /* a state machine in one loop */
    SHAPE_TANGLE,   /* backward gotos, into the middle of one another's loops */
    SHAPE_SUM,      /* one expression, with a term for each statement asked for */
    SHAPE_COUNT
};

/* The name that `--shape` takes. */
const char *shape_name(enum shape shape);

/* Writes about `statements` statements, the same for the same arguments on every machine. The sign
 * domain proves every check. Returns false as soon as a write fails. */
bool generate(FILE *out, enum shape shape, uint64_t statements, uint64_t seed);

#endif

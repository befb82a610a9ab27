/* The integers and the values on which laws are checked. */
#ifndef DOMAINS_SAMPLES_H
#define DOMAINS_SAMPLES_H

#include "domains/partition.h"

enum {
    SAMPLE_WINDOW = 128, /* every integer up to this size is a sample */
    SAMPLES_PER_END = 3, /* and so many members from each end of each atom, with either sign */
    /* At a width, each power of 2 and its two neighbours are samples too. */
    MOST_SAMPLE_INTEGERS = 2 * SAMPLE_WINDOW + 1 + 4 * SAMPLES_PER_END * MOST_ATOMS + 2 * 3 * 64,
    MOST_SAMPLE_VALUES = 1 << BYTE_ATOMS,
};

/* Samples go a little past 64 bits, but no further than this, so that products still fit. */
#define SAMPLE_REACH (((wide)1 << 63) + 1024)

/* Up to BYTE_ATOMS the values are all there are; above it they are ⊥, ⊤, each atom and some
 * seeded joins. Simple samples come first, so that the first counterexample is a simple one. */
struct samples {
    wide integers[MOST_SAMPLE_INTEGERS];
    em_value values[MOST_SAMPLE_VALUES];
    int integer_count, value_count, bits;
};

/* `bits` is a width that all the integers fit, or 0. */
void samples_make(struct samples *samples, const struct partition *partition, int bits);

#endif

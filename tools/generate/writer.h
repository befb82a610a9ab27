/* What the shapes share: seeded choices, and text written a statement at a time. */
#ifndef TOOLS_GENERATE_WRITER_H
#define TOOLS_GENERATE_WRITER_H

#include "tools/generate/generate.h"

struct writer {
    FILE *out;
    uint64_t random;
    uint64_t written, wanted; /* statements */
};

/* A number below `limit`, by SplitMix64 (Steele, Lea and Flood, 2014). C leaves the order of
 * arguments open, so no call may have two that draw. */
static inline uint64_t draw(struct writer *writer, uint64_t limit) {
    uint64_t bits = writer->random += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return (bits ^ bits >> 31) % limit;
}

static inline bool chance(struct writer *writer, unsigned percent) {
    return draw(writer, 100) < percent;
}

/* Whether a loop over `count` items should go on to item `i`. */
static inline bool goes_on(const struct writer *writer, uint64_t i, uint64_t count) {
    return i < count && !ferror(writer->out);
}

struct proportions {
    uint64_t variables;
    uint64_t window; /* how many neighbouring variables one stretch of code uses */
    uint64_t tower;  /* loops nested directly in one another around each stretch */
    bool has_outer_loop;
};
void write_random_code(struct writer *writer, struct proportions proportions);

void write_flags(struct writer *writer);
void write_shift(struct writer *writer);
void write_machine(struct writer *writer);
void write_tangle(struct writer *writer);
void write_sum(struct writer *writer);

#endif

/* Seeded random numbers: SplitMix64 (Steele, Lea and Flood, 2014). */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

struct random {
    uint64_t state;
};

static inline uint64_t random_bits(struct random *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
}

static inline int random_below(struct random *random, int limit) {
    return (int)(random_bits(random) % (uint64_t)limit);
}

static inline int random_between(struct random *random, int min, int max) {
    return min + random_below(random, max - min + 1);
}

static inline bool random_chance(struct random *random, int percent) {
    return random_below(random, 100) < percent;
}

#endif

/* "Did you mean ...?" for a mistyped word. */
#ifndef CORE_SUGGESTION_H
#define CORE_SUGGESTION_H

#include <stddef.h>
#include <string.h>

enum { LONGEST_SUGGESTION = 40 };

/* Offer each candidate, then read `best`, which is null if none is near. */
struct suggestion {
    const char *typed, *best;
    size_t distance;
};

static inline size_t suggestion_size(const char *word) {
    size_t size = 0;
    while (size < LONGEST_SUGGESTION && word[size])
        size++;
    return size;
}

static inline size_t suggestion_least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours each count 1. */
static inline size_t suggestion_distance(const char *a, const char *b) {
    size_t rows = suggestion_size(a), columns = suggestion_size(b);
    size_t cost[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i && j)
                best = suggestion_least(suggestion_least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                        cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = suggestion_least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[rows][columns];
}

static inline void suggestion_offer(struct suggestion *suggestion, const char *candidate) {
    size_t distance = suggestion_distance(suggestion->typed, candidate);
    size_t size = strlen(suggestion->typed);
    if (size > 2 && strncmp(suggestion->typed, candidate, size) == 0)
        distance = 1;
    if (distance <= (strlen(candidate) + 1) / 3 &&
        (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

#endif

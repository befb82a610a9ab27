/* The join of one cache line, for inlining: a call to a kernel would cost more than it saves. It
 * uses only the vectors that every processor of its kind has. */
#ifndef SIMD_LINE_H
#define SIMD_LINE_H

#include <stdbool.h>
#include <stdint.h>

enum { CACHE_LINE = 64 };

/* The first line that starts at or after an address. */
static inline char *line_align(void *address) {
    return (char *)address + -(uintptr_t)address % CACHE_LINE;
}

typedef uint64_t line_lanes __attribute__((vector_size(16), may_alias));

/* into |= from; says whether that changed it. Both start a line. */
static inline bool line_join(void *into, const void *from) {
    line_lanes added = {0};
#pragma GCC unroll 4
    for (unsigned i = 0; i < CACHE_LINE / sizeof added; i++) {
        line_lanes before = ((const line_lanes *)into)[i];
        line_lanes after = before | ((const line_lanes *)from)[i];
        ((line_lanes *)into)[i] = after;
        added |= before ^ after;
    }
    return added[0] | added[1];
}

#endif

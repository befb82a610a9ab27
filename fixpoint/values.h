/* Arrays of abstract values, each 1, 2, 4 or 8 bytes wide.
 *
 * A solver has one source for all four widths: its inner loop is INLINE and takes the width as an
 * argument, and FOR_WIDTH calls it with each as a constant. */
#ifndef FIXPOINT_VALUES_H
#define FIXPOINT_VALUES_H

#include "core/context.h"

#define FOR_WIDTH(width, function, ...)                                                            \
    ((width) == 1   ? function(__VA_ARGS__, 1)                                                     \
     : (width) == 2 ? function(__VA_ARGS__, 2)                                                     \
     : (width) == 4 ? function(__VA_ARGS__, 4)                                                     \
                    : function(__VA_ARGS__, 8))

static inline unsigned width_for(int atoms) {
    return atoms <= 8 ? 1 : atoms <= 16 ? 2 : atoms <= 32 ? 4 : 8;
}

INLINE em_value value_get(const void *values, ptrdiff_t at, unsigned width) {
    return width == 1   ? ((const uint8_t *)values)[at]
           : width == 2 ? ((const uint16_t *)values)[at]
           : width == 4 ? ((const uint32_t *)values)[at]
                        : ((const uint64_t *)values)[at];
}

INLINE void value_set(void *values, ptrdiff_t at, unsigned width, em_value value) {
    if (width == 1)
        ((uint8_t *)values)[at] = (uint8_t)value;
    else if (width == 2)
        ((uint16_t *)values)[at] = (uint16_t)value;
    else if (width == 4)
        ((uint32_t *)values)[at] = (uint32_t)value;
    else
        ((uint64_t *)values)[at] = value;
}

#endif

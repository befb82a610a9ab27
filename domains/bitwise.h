/* The image of and, or and xor. */
#ifndef DOMAINS_BITWISE_H
#define DOMAINS_BITWISE_H

#include "domains/image.h"

/* Emits x op y, for 64-bit operands that each have one sign. The least and the greatest result of
 * their ranges are exact, and so are low bits that are fixed; holes between are missed, unless the
 * operands are few. So in `points:5`, `x & 10` is taken to reach 5. */
void bitwise_emit(struct sink *sink, em_operator op, struct progression x, struct progression y);

#endif

/* Speculative parsing. The lexer is three times as fast as the parser, so while it is well ahead,
 * its thread runs a second parser on an excerpt of each batch (parser/excerpt.h).
 *
 * The graph is the same whichever excerpts are made. The second parser reports nothing: at the
 * first error or warning it stops for good, and leaves those tokens to the first. */
#ifndef CORE_READER_SPECULATOR_H
#define CORE_READER_SPECULATOR_H

#include "core/reader/lexer/feed.h"
#include "core/reader/reading.h"

/* A helper for the feed of a reading that has yet to start; with no `user` if memory runs out. */
struct feed_helper speculator_create(const struct reading *reading);
/* After that feed is destroyed. */
void speculator_destroy(struct feed_helper helper);

#endif

/* From text to tokens, thousands at a time.
 *
 * It gives the tokens of preprocessor_next, but faster. A kernel splits the text into chunks
 * (simd/chunks.h), and a chunk that the lexicon knows is a token. All are first looked up at once,
 * with no branch; those that miss get a second look; only what is left goes to the scanner. */
#ifndef CORE_READER_LEXER_LEXER_H
#define CORE_READER_LEXER_LEXER_H

#include "core/reader/lexer/preprocessor.h"

struct lexer {
    struct preprocessor preprocessor;
    struct stretch stretch;           /* in hand */
    uint16_t misses[SPLIT_BYTES + 8]; /* chunks that the first look did not find, then the count */
    /* A token for each chunk. They are made where they will stay if the scanner is not needed, and
     * otherwise set aside in these arrays. */
    struct tokens found;
    uint8_t kinds[SPLIT_BYTES];
    uint32_t values[SPLIT_BYTES], offsets[SPLIT_BYTES];
};

/* Adds up to SPLIT_BYTES tokens, and maybe none, after the first `count`. Returns the new count. */
uint32_t lexer_read(struct lexer *lexer, const struct tokens *tokens, uint32_t count);

#endif

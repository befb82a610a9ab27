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
    /* The stretch of text in hand. */
    uint32_t base, count;
    struct chunks chunks;
    uint8_t kinds[SPLIT_BYTES];
    uint32_t values[SPLIT_BYTES];
    uint16_t misses[SPLIT_BYTES + 1]; /* chunks that the first look did not find, then `count` */
    bool expects_misses;              /* as the last stretch had many */
};

/* Adds up to SPLIT_BYTES tokens, and maybe none, after the first `count`. Returns the new count. */
uint32_t lexer_read(struct lexer *lexer, const struct tokens *tokens, uint32_t count);

#endif

/* From text to tokens, a batch at a time.
 *
 * lexer_scan defines the tokens, one character after another. lexer_batch gets the same ones
 * faster: a kernel splits the text into chunks, and a chunk that is a known spelling is a token. */
#ifndef CORE_READER_LEXER_H
#define CORE_READER_LEXER_H

#include "core/machine.h"
#include "core/reader/words.h"

enum { BATCH_BYTES = 4096, BATCH_TOKENS = BATCH_BYTES + 1 };

struct lexer {
    const char *text;
    uint32_t size, at;
    uint64_t largest; /* literal that fits */
    struct words words;
    uint32_t starts[BATCH_BYTES + SPLIT_SLACK], ends[BATCH_BYTES + SPLIT_SLACK];
};

/* The width that a literal must fit. */
static inline int literal_bits(const em_context *context) {
    return context->settings[OPTION_BITS] ? context->settings[OPTION_BITS] : 64;
}

/* Both write at `out`, read the two tokens before it, and return the end of what they wrote, or
 * null if memory ran out. */

/* Passes over one blank, one comment or one token, or at the end of the text gives TOKEN_EOF. */
struct token *lexer_scan(struct lexer *lexer, struct token *out);

/* Gives up to BATCH_TOKENS tokens, and maybe none. */
struct token *lexer_batch(struct lexer *lexer, struct token *out);

/* The size of the word or sign at an offset. This reads only the text. */
uint32_t lexer_extent(const struct lexer *lexer, uint32_t offset);

#endif

/* The lexicon: one hash table from spellings to tokens, for signs, keywords, names and numbers. */
#ifndef CORE_READER_LEXER_LEXICON_H
#define CORE_READER_LEXER_LEXICON_H

#include "core/memory.h"
#include "core/reader/text.h"
#include "core/reader/token.h"

/* The key of a spelling of up to this size is the spelling itself, filled up with zeros. A longer
 * one has a hash for its key, with a space in the low byte, which no spelling starts with. */
enum { LONGEST_SHORT_SPELLING = 7 };

struct lexicon {
    em_context *context;
    struct dictionary table; /* open addressing; an empty entry is TOKEN_NOTHING */
    uint32_t mask, used;
    ARRAY(struct text) symbols; /* each word is a symbol, numbered as it is met */
};

/* Starts with the language's own spellings. */
bool lexicon_start(struct lexicon *lexicon, em_context *context);
void lexicon_free(struct lexicon *lexicon);

/* Add a spelling that is not there yet, and return its entry or null. A word's text is borrowed. */
const struct dictionary_entry *lexicon_add_word(struct lexicon *lexicon, struct text word,
                                                enum token_kind kind);
const struct dictionary_entry *lexicon_add_short(struct lexicon *lexicon, struct text spelling,
                                                 enum token_kind kind, uint32_t value);

/* The entry of a spelling, or null. */
const struct dictionary_entry *lexicon_find(const struct lexicon *lexicon, struct text spelling);

#endif

/* One hash table from spellings to tokens: operators, keywords, names and small numbers. */
#ifndef CORE_READER_WORDS_H
#define CORE_READER_WORDS_H

#include "core/memory.h"
#include "core/reader/token.h"

#include <string.h>

enum { SHORT_WORD = 8 };

struct word {
    uint64_t key; /* 0 in an empty entry */
    uint32_t kind, value;
};

struct spelling {
    const char *text;
    uint32_t size;
};

struct words {
    em_context *context;
    struct word *table;
    uint32_t mask, used;
    ARRAY(struct spelling) symbols; /* each word is a symbol, numbered as it is met */
};

/* The core keywords are the first symbols. Any other word can name a variable or a label. */
enum { RESERVED_SYMBOLS = 15 };

static inline bool token_can_be_name(const struct token *token) {
    return token_is_word(token) && token->value >= RESERVED_SYMBOLS;
}

bool words_start(struct words *words, em_context *context);
void words_free(struct words *words);

/* The key of a short spelling is the spelling itself. None holds a space, so XOR with spaces leaves
 * no zero byte, and the zeros that fill the key cannot be mistaken for text. */
INLINE uint64_t short_key(const char eight_bytes[SHORT_WORD], uint32_t size) {
    static const uint64_t KEPT[SHORT_WORD + 1] = {
        0,          0xFF,         0xFFFF,         0xFFFFFF,
        0xFFFFFFFF, 0xFFFFFFFFFF, 0xFFFFFFFFFFFF, 0xFFFFFFFFFFFFFF,
        UINT64_MAX};
    uint64_t bytes;
    memcpy(&bytes, eight_bytes, SHORT_WORD);
    return (bytes ^ 0x2020202020202020) & KEPT[size];
}
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "short_key keeps the low bytes");

/* Where the search for a key starts. */
INLINE size_t key_home(uint64_t key, size_t mask) {
    const uint64_t odd = 0x9E3779B97F4A7C15;
    return ((uint64_t)(__extension__(unsigned __int128) key * odd >> 64) ^ key * odd) & mask;
}

/* Whether two bytes are one sign, such as `<=`. */
bool words_is_pair(char first, char second);

/* The entry of a spelling, or null. */
const struct word *words_find(const struct words *words, const char *text, uint32_t size);

/* Add a spelling that is not there yet, and return its entry or null. The text is borrowed. */
const struct word *words_add_symbol(struct words *words, const char *text, uint32_t size,
                                    enum token_kind kind);
const struct word *words_add_short(struct words *words, const char *text, uint32_t size,
                                   enum token_kind kind, uint32_t value);

#endif

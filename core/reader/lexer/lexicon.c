#include "core/reader/lexer/lexicon.h"

#include "core/reader/lexer/spellings.h"
#include "simd/chunks.h"

#include <string.h>

enum { FIRST_TABLE_BITS = 11, SPARSE_TABLE_LIMIT = 1 << 16 };

/* Four loads cover any spelling of 8 to 32 bytes without a branch on its size, which would often be
 * missed. They overlap where they must:
 *
 *   spelling   buffer_length_of_row
 *   parts      buffer_l
 *                      ength_of
 *                          h_of_row     and this one twice */
enum { PART = 8, PARTS = 4 };

INLINE uint64_t part_of(struct text spelling, uint32_t part) {
    uint32_t last = spelling.size - PART;
    return eight_bytes(spelling.bytes +
                       (part < PARTS - 1 && part * PART < last ? part * PART : last));
}

INLINE uint64_t mix(uint64_t a, uint64_t b) {
    __extension__ unsigned __int128 product =
        (unsigned __int128)(a ^ 0xD6E8FEB86659FD93) * (b ^ 0xBF58476D1CE4E5B9);
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

/* So do two loads of four bytes, or three of one, for a short spelling: `count` is `coun` ORed with
 * `ount` shifted by a byte. */
INLINE uint64_t short_key(struct text spelling) {
    const uint8_t *bytes = (const uint8_t *)spelling.bytes;
    uint32_t size = spelling.size, first, last;
    if (size < sizeof first)
        return bytes[0] | bytes[size / 2] << size / 2 * 8 | bytes[size - 1] << (size - 1) * 8;
    memcpy(&first, bytes, sizeof first);
    memcpy(&last, bytes + size - sizeof last, sizeof last);
    return first | (uint64_t)last << (size - sizeof last) * 8;
}

INLINE uint64_t key_of(struct text spelling) {
    if (spelling.size <= LONGEST_SHORT_SPELLING)
        return short_key(spelling);
    uint64_t key = mix(part_of(spelling, 0), part_of(spelling, 1) + spelling.size) +
                   3 * mix(part_of(spelling, 2), part_of(spelling, 3));
    for (uint32_t at = (PARTS - 1) * PART; UNLIKELY(at + PART < spelling.size); at += PART)
        key = mix(key, eight_bytes(spelling.bytes + at));
    return key << 8 | ' ';
}

INLINE bool are_same_long(struct text a, struct text b) {
    if (a.size != b.size)
        return false;
    if (UNLIKELY(a.size > PARTS * PART))
        return memcmp(a.bytes, b.bytes, a.size) == 0;
    b.size = a.size; /* as it is; but now the offsets of the parts are computed once */
    return !((part_of(a, 0) ^ part_of(b, 0)) | (part_of(a, 1) ^ part_of(b, 1)) |
             (part_of(a, 2) ^ part_of(b, 2)) | (part_of(a, 3) ^ part_of(b, 3)));
}

const struct dictionary_entry *lexicon_find(const struct lexicon *lexicon, struct text spelling) {
    uint64_t key = key_of(spelling);
    for (size_t at = dictionary_home(lexicon->table, key);; at = (at + 1) & lexicon->mask) {
        const struct dictionary_entry *entry = &lexicon->table.entries[at];
        if (entry->kind == TOKEN_NOTHING)
            return NULL;
        if (entry->key == key && (spelling.size <= LONGEST_SHORT_SPELLING ||
                                  are_same_long(spelling, lexicon->symbols.at[entry->value])))
            return entry;
    }
}

static const struct dictionary_entry *enter(struct lexicon *lexicon,
                                            struct dictionary_entry entry) {
    size_t at = dictionary_home(lexicon->table, entry.key);
    while (lexicon->table.entries[at].kind != TOKEN_NOTHING)
        at = (at + 1) & lexicon->mask;
    lexicon->table.entries[at] = entry;
    return &lexicon->table.entries[at];
}

static bool resize_table(struct lexicon *lexicon, uint32_t bits) {
    struct dictionary_entry *old = lexicon->table.entries, *table;
    size_t old_size = old ? (size_t)lexicon->mask + 1 : 0;
    if (!ALLOCATE_ZEROED(lexicon->context, table, (size_t)1 << bits))
        return false;
    lexicon->table = (struct dictionary){table, 32 - bits};
    lexicon->mask = (uint32_t)(((size_t)1 << bits) - 1);
    for (size_t i = 0; i < old_size; i++)
        if (old[i].kind != TOKEN_NOTHING)
            enter(lexicon, old[i]);
    RELEASE(lexicon->context, old);
    return true;
}

static const struct dictionary_entry *add(struct lexicon *lexicon, struct dictionary_entry entry) {
    /* An entry away from its home takes a second look, so a small table is kept nearly empty. */
    size_t size = (size_t)lexicon->mask + 1;
    bool is_small = size < SPARSE_TABLE_LIMIT;
    if (lexicon->used >= size / (is_small ? 8 : 2) &&
        !resize_table(lexicon, 32 - lexicon->table.shift + (is_small ? 3 : 1)))
        return NULL;
    lexicon->used++;
    return enter(lexicon, entry);
}

const struct dictionary_entry *lexicon_add_short(struct lexicon *lexicon, struct text spelling,
                                                 enum token_kind kind, uint32_t value) {
    return add(lexicon, (struct dictionary_entry){key_of(spelling), value, (uint8_t)kind});
}

const struct dictionary_entry *lexicon_add_word(struct lexicon *lexicon, struct text word,
                                                enum token_kind kind) {
    if (!PUSH(lexicon->context, lexicon->symbols, word))
        return NULL;
    return add(lexicon,
               (struct dictionary_entry){key_of(word), lexicon->symbols.count - 1, (uint8_t)kind});
}

static struct text text_of(const char *string) {
    return (struct text){string, (uint32_t)strlen(string)};
}

static bool add_keyword(struct lexicon *lexicon, const char *word, enum token_kind kind) {
    return !*word || lexicon_add_word(lexicon, text_of(word), kind);
}

bool lexicon_start(struct lexicon *lexicon, em_context *context) {
    *lexicon = (struct lexicon){.context = context};
    /* A NUL byte has the key of an empty entry, so it must be the first to take its home. */
    bool ok = resize_table(lexicon, FIRST_TABLE_BITS) &&
              lexicon_add_short(lexicon, (struct text){"", 1}, TOKEN_FAULT, FAULT_CHARACTER);
    for (const struct sign *sign = SIGNS; ok && *sign->text; sign++)
        ok = lexicon_add_short(lexicon, text_of(sign->text), sign->kind, sign->value);
    for (const struct keyword *word = KEYWORDS; ok && *word->text; word++)
        ok = add_keyword(lexicon, word->text, word->kind);
    for (const struct keyword *word = KEYWORDS; ok && *word->text; word++)
        ok = add_keyword(lexicon, word->capitals, word->kind);
    return ok;
}

void lexicon_free(struct lexicon *lexicon) {
    if (!lexicon->context)
        return;
    RELEASE(lexicon->context, lexicon->table.entries);
    RELEASE(lexicon->context, lexicon->symbols.at);
}

#include "core/reader/lexer/lexer.h"

/* Where tokens go, and how many there can be. */
struct output {
    const struct tokens *tokens;
    uint32_t count, limit;
};

/* The marks after a chunk's first byte are 0xFF while it goes on, and then 0x7F. Adding 1 carries
 * through the former and into the top bit of the latter, so the bits that change cover the chunk:
 *
 *   text              v  1  2     :  =
 *   marks             FF FF 7F 7F FF 7F
 *   marks + 1         00 00 80 7F FF 7F
 *   the two, XORed    FF FF FF 00 00 00 */
INLINE uint64_t key_of_chunk(const struct chunks *chunks, const char *text, size_t chunk) {
    size_t start = chunks->starts[chunk];
    uint64_t marks = eight_bytes(chunks->marks + start + 1);
    return eight_bytes(text + start) & (marks ^ (marks + 1));
}

/* Looks at the home of each chunk's key, and lists the chunks that are not there. */
INLINE size_t look_up(struct lexer *restrict lexer, const char *text, bool expects_misses) {
    const struct scanner *scanner = &lexer->preprocessor.scanner;
    const struct entry *table = scanner->lexicon.table;
    uint32_t shift = scanner->lexicon.shift;
    size_t misses = 0;
#pragma GCC unroll 4
    for (size_t chunk = 0, count = lexer->count; chunk < count; chunk++) {
        uint64_t key = key_of_chunk(&lexer->chunks, text, chunk);
        const struct entry *entry = &table[lexicon_home(key, shift)];
        uint64_t token = eight_bytes(&entry->value); /* and the kind, in one load */
        lexer->values[chunk] = (uint32_t)token;
        lexer->kinds[chunk] = (uint8_t)(token >> 32);
        if (expects_misses || UNLIKELY(entry->key != key)) {
            lexer->misses[misses] = (uint16_t)chunk;
            misses += entry->key != key;
        }
    }
    return misses;
}

/* For a lexicon that the cache cannot hold, so that the waits for its entries overlap. */
INLINE void prefetch_homes(const struct lexer *lexer, const char *text) {
    const struct lexicon *lexicon = &lexer->preprocessor.scanner.lexicon;
    for (size_t chunk = 0; chunk < lexer->count; chunk++) {
        uint64_t key = key_of_chunk(&lexer->chunks, text, chunk);
        __builtin_prefetch(&lexicon->table[lexicon_home(key, lexicon->shift)]);
    }
}

/* A branch on a miss is quicker while misses are rare. Each long name is one. */
NOINLINE void look_up_all(struct lexer *lexer, const char *text) {
    enum { CHUNKS_PER_RARE_MISS = 32, MOST_CACHED_ENTRIES = 1 << 13 };
    if (lexer->preprocessor.scanner.lexicon.used > MOST_CACHED_ENTRIES)
        prefetch_homes(lexer, text);
    size_t misses =
        lexer->expects_misses ? look_up(lexer, text, true) : look_up(lexer, text, false);
    lexer->misses[misses] = (uint16_t)lexer->count;
    lexer->expects_misses = misses > lexer->count / CHUNKS_PER_RARE_MISS;
}

static uint32_t start_of(const struct lexer *lexer, uint32_t chunk) {
    return lexer->base + lexer->chunks.starts[chunk];
}

/* A chunk's size, if that is less than VAST. */
enum { VAST = 57 };

static uint32_t size_of(const struct lexer *lexer, uint32_t chunk) {
    uint32_t second = lexer->chunks.starts[chunk] + 1;
    uint64_t breaks = eight_bytes((const char *)lexer->chunks.breaks + second / 8) >> second % 8;
    return (uint32_t)__builtin_ctzll(breaks | 1ULL << (VAST - 1)) + 1;
}

static bool is_ascii_name(struct text chunk) {
    char all = 0;
    for (uint32_t i = 0; i < chunk.size; i++)
        all = (char)(all | chunk.bytes[i]);
    return !(all & 0x80) && (*chunk.bytes == '_' || is_letter(*chunk.bytes));
}

/* For a chunk that the lexicon lacks: a new name, or `%` after a plain operand that is a chunk from
 * `first` on. */
static const struct entry *recognize(struct lexer *lexer, struct text spelling, uint32_t first,
                                     uint32_t chunk) {
    static const struct entry REMAINDER = {.value = EM_REM, .kind = TOKEN_PERCENT};
    struct scanner *scanner = &lexer->preprocessor.scanner;
    if (spelling.size == 1 && *spelling.bytes == '%')
        return chunk > first && lexer->kinds[chunk - 1] <= TOKEN_QUESTION ? &REMAINDER : NULL;
    /* The use of a macro before it could mean that this is never read as a token. */
    if (!is_ascii_name(spelling) || lexer->preprocessor.macros.has_any)
        return NULL;
    const struct entry *entry = lexicon_add_word(&scanner->lexicon, spelling, TOKEN_NAME);
    scanner->has_failed |= !entry;
    return entry;
}

/* The second look, which also finds long names, and entries away from home. */
static bool look_again(struct lexer *lexer, uint32_t first, uint32_t chunk) {
    const struct scanner *scanner = &lexer->preprocessor.scanner;
    struct text spelling = {scanner->whole.bytes + start_of(lexer, chunk), size_of(lexer, chunk)};
    if (UNLIKELY(spelling.size == VAST))
        return false;
    const struct entry *entry = lexicon_find(&scanner->lexicon, spelling);
    if (UNLIKELY(!entry) && !(entry = recognize(lexer, spelling, first, chunk)))
        return false;
    lexer->kinds[chunk] = entry->kind;
    lexer->values[chunk] = entry->value;
    return true;
}

/* The first chunk from `first` on that is not a token by itself. */
static uint32_t known_end(struct lexer *lexer, uint32_t first, const uint16_t **misses) {
    const uint16_t *miss = *misses;
    while (*miss < first)
        miss++;
    while (*miss < lexer->count && look_again(lexer, first, *miss))
        miss++;
    *misses = miss;
    const struct macros *macros = &lexer->preprocessor.macros;
    for (uint32_t i = first; macros->has_any && i < *miss; i++)
        if (macros_state(macros, (struct token){lexer->kinds[i], lexer->values[i], 0}) >=
            MACRO_OBJECT)
            return i;
    return *miss;
}

static void give_chunks(struct lexer *lexer, uint32_t first, uint32_t end, struct output *out) {
    const struct tokens *tokens = out->tokens;
    uint32_t count = end - first, base = lexer->base;
    memcpy(tokens->kinds + out->count, lexer->kinds + first, count);
    memcpy(tokens->values + out->count, lexer->values + first, count * sizeof *lexer->values);
    uint32_t *restrict offsets = tokens->offsets + out->count;
    const uint16_t *starts = lexer->chunks.starts + first;
    size_t i = 0;
    for (; i + 8 <= count; i += 8) /* which the compiler makes vectors of */
        for (size_t lane = 0; lane < 8; lane++)
            offsets[i + lane] = base + starts[i + lane];
    for (; i < count; i++)
        offsets[i] = base + starts[i];
    out->count += count;
    for (i = count < 2 ? count : 2; i; i--)
        scanner_remember(&lexer->preprocessor.scanner,
                         tokens_get(tokens, out->count - (uint32_t)i));
}

/* Gives what the next step of the preprocessor does, and says whether there can be another. */
static bool give_scanned(struct lexer *lexer, struct output *out) {
    struct token token = preprocessor_next(&lexer->preprocessor);
    if (token.kind != TOKEN_NOTHING)
        tokens_set(out->tokens, out->count++, token);
    return out->count < out->limit && token.kind != TOKEN_EOF &&
           !lexer->preprocessor.scanner.has_failed;
}

/* Scans from a chunk until another starts where the scanner stands, and returns that one. If the
 * scanner gets past them all, or must pause, it returns their count. */
static uint32_t scan_from(struct lexer *lexer, uint32_t chunk, struct output *out) {
    struct scanner *scanner = &lexer->preprocessor.scanner;
    scanner->at = start_of(lexer, chunk++);
    while (give_scanned(lexer, out)) {
        if (!preprocessor_is_at_rest(&lexer->preprocessor))
            continue;
        while (chunk < lexer->count && start_of(lexer, chunk) < scanner->at)
            chunk++;
        if (chunk == lexer->count || start_of(lexer, chunk) == scanner->at)
            return out->limit - out->count >= lexer->count - chunk ? chunk : lexer->count;
    }
    return lexer->count;
}

/* Splits the text ahead, and returns how many bytes that was. The last chunk can be cut short, so
 * it only marks where the next stretch starts. */
static uint32_t split(struct lexer *lexer) {
    const struct scanner *scanner = &lexer->preprocessor.scanner;
    uint32_t left = scanner->whole.size - scanner->at;
    left = left < sizeof(uint64_t) ? 0 : left - sizeof(uint64_t); /* a key reads past its chunk */
    uint32_t blocks = (left < SPLIT_BYTES ? left : SPLIT_BYTES) / SPLIT_BLOCK;
    const char *text = scanner->whole.bytes + scanner->at;
    lexer->base = scanner->at;
    lexer->count = (uint32_t)scanner->lexicon.context->kernels->split(text, blocks, &lexer->chunks);
    lexer->count -= lexer->count > 0;
    /* The next stretch can come from memory while this one is worked on. */
    for (size_t ahead = SPLIT_BYTES; left >= 2 * SPLIT_BYTES && ahead < 2 * SPLIT_BYTES;
         ahead += SPLIT_BLOCK)
        __builtin_prefetch(text + ahead, 0, 2);
    return blocks * SPLIT_BLOCK;
}

uint32_t lexer_read(struct lexer *lexer, const struct tokens *tokens, uint32_t count) {
    struct scanner *scanner = &lexer->preprocessor.scanner;
    struct output out = {tokens, count, count + SPLIT_BYTES};
    if (!preprocessor_is_at_rest(&lexer->preprocessor)) {
        give_scanned(lexer, &out);
        return out.count;
    }
    uint32_t size = split(lexer);
    if (!lexer->count) { /* blanks, one vast chunk, or the end of the text */
        while (give_scanned(lexer, &out) && scanner->at < lexer->base + size)
            ;
        return out.count;
    }
    look_up_all(lexer, scanner->whole.bytes + lexer->base);
    const uint16_t *misses = lexer->misses;
    for (uint32_t chunk = 0; chunk < lexer->count;) {
        uint32_t end = known_end(lexer, chunk, &misses);
        give_chunks(lexer, chunk, end, &out);
        if (end == lexer->count) {
            scanner->at = start_of(lexer, end);
            break;
        }
        chunk = scan_from(lexer, end, &out);
    }
    return out.count;
}

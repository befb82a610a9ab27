#include "core/reader/lexer/lexer.h"

#include "simd/chunks.h"

/* Where tokens go, and how many there can be. */
struct output {
    const struct tokens *tokens;
    uint32_t count, limit;
};

static uint32_t start_of(const struct lexer *lexer, uint32_t chunk) {
    return lexer->stretch.base + lexer->stretch.chunks.starts[chunk];
}

static bool is_ascii_name(struct text chunk) {
    char all = 0;
    for (uint32_t i = 0; i < chunk.size; i++)
        all = (char)(all | chunk.bytes[i]);
    return !(all & 0x80) && (*chunk.bytes == '_' || is_letter(*chunk.bytes));
}

/* For a chunk that the lexicon lacks: a new name, or `%` after a plain operand that is a chunk from
 * `first` on. */
static const struct dictionary_entry *recognize(struct lexer *lexer, struct text spelling,
                                                uint32_t first, uint32_t chunk) {
    static const struct dictionary_entry REMAINDER = {.value = EM_REM, .kind = TOKEN_PERCENT};
    struct scanner *scanner = &lexer->preprocessor.scanner;
    if (spelling.size == 1 && *spelling.bytes == '%')
        return chunk > first && lexer->found.kinds[chunk - 1] <= TOKEN_QUESTION ? &REMAINDER : NULL;
    /* The use of a macro before it could mean that this is never read as a token. */
    if (!is_ascii_name(spelling) || lexer->preprocessor.macros.has_any)
        return NULL;
    const struct dictionary_entry *entry =
        lexicon_add_word(&scanner->lexicon, spelling, TOKEN_NAME);
    scanner->has_failed |= !entry;
    return entry;
}

/* The second look, which also finds long names, and entries away from home. */
static bool look_again(struct lexer *lexer, uint32_t first, uint32_t chunk) {
    const struct scanner *scanner = &lexer->preprocessor.scanner;
    struct text spelling = {scanner->whole.bytes + start_of(lexer, chunk),
                            chunk_size(&lexer->stretch.chunks, chunk)};
    if (UNLIKELY(spelling.size == VAST_CHUNK))
        return false;
    const struct dictionary_entry *entry = lexicon_find(&scanner->lexicon, spelling);
    if (UNLIKELY(!entry) && !(entry = recognize(lexer, spelling, first, chunk)))
        return false;
    lexer->found.kinds[chunk] = entry->kind;
    lexer->found.values[chunk] = entry->value;
    return true;
}

/* The first chunk from `first` on that is not a token by itself. */
static uint32_t known_end(struct lexer *lexer, uint32_t first, const uint16_t **misses) {
    const uint16_t *miss = *misses;
    while (*miss < first)
        miss++;
    while (*miss < lexer->stretch.count && look_again(lexer, first, *miss))
        miss++;
    *misses = miss;
    const struct macros *macros = &lexer->preprocessor.macros;
    for (uint32_t i = first; macros->has_any && i < *miss; i++)
        if (macros_state(macros, tokens_get(&lexer->found, i)) >= MACRO_OBJECT)
            return i;
    return *miss;
}

static void give_chunks(struct lexer *lexer, uint32_t first, uint32_t end, struct output *out) {
    uint32_t count = end - first;
    if (first)
        tokens_move(out->tokens, out->count, &lexer->found, first, count);
    out->count += count;
    for (uint32_t i = count < 2 ? count : 2; i; i--)
        scanner_remember(&lexer->preprocessor.scanner, tokens_get(out->tokens, out->count - i));
}

static void set_aside(struct lexer *lexer, uint32_t first) {
    struct tokens aside = {lexer->kinds, lexer->values, lexer->offsets};
    tokens_move(&aside, first, &lexer->found, first, lexer->stretch.count - first);
    lexer->found = aside;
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
        while (chunk < lexer->stretch.count && start_of(lexer, chunk) < scanner->at)
            chunk++;
        if (chunk == lexer->stretch.count || start_of(lexer, chunk) == scanner->at)
            return out->limit - out->count >= lexer->stretch.count - chunk ? chunk
                                                                           : lexer->stretch.count;
    }
    return lexer->stretch.count;
}

/* Splits the text ahead, and returns how many bytes that was. The last chunk can be cut short, so
 * it only marks where the next stretch starts. */
static uint32_t split(struct lexer *lexer) {
    const struct scanner *scanner = &lexer->preprocessor.scanner;
    uint32_t left = scanner->whole.size - scanner->at;
    left = left < sizeof(uint64_t) ? 0 : left - sizeof(uint64_t); /* a key reads past its chunk */
    uint32_t blocks = (left < SPLIT_BYTES ? left : SPLIT_BYTES) / SPLIT_BLOCK;
    const char *text = scanner->whole.bytes + scanner->at;
    lexer->stretch.text = scanner->whole.bytes;
    lexer->stretch.base = scanner->at;
    lexer->stretch.count =
        (uint32_t)scanner->lexicon.context->kernels->split(text, blocks, &lexer->stretch.chunks);
    lexer->stretch.count -= lexer->stretch.count > 0;
    /* The next stretch can come from memory while this one is worked on. */
    for (size_t ahead = SPLIT_BYTES; left >= 2 * SPLIT_BYTES && ahead < 2 * SPLIT_BYTES;
         ahead += SPLIT_BLOCK)
        __builtin_prefetch(text + ahead, 0, 2);
    return blocks * SPLIT_BLOCK;
}

static void look_up(struct lexer *lexer, struct tokens place) {
    const struct lexicon *lexicon = &lexer->preprocessor.scanner.lexicon;
    size_t misses =
        lexicon->context->kernels->look_up(&lexer->stretch, lexicon->table, place, lexer->misses);
    lexer->misses[misses] = (uint16_t)lexer->stretch.count;
    lexer->found = place;
}

uint32_t lexer_read(struct lexer *lexer, const struct tokens *tokens, uint32_t count) {
    struct scanner *scanner = &lexer->preprocessor.scanner;
    struct output out = {tokens, count, count + SPLIT_BYTES};
    if (!preprocessor_is_at_rest(&lexer->preprocessor)) {
        give_scanned(lexer, &out);
        return out.count;
    }
    uint32_t size = split(lexer);
    if (!lexer->stretch.count) { /* blanks, one vast chunk, or the end of the text */
        while (give_scanned(lexer, &out) && scanner->at < lexer->stretch.base + size)
            ;
        return out.count;
    }
    look_up(lexer, (struct tokens){tokens->kinds + count, tokens->values + count,
                                   tokens->offsets + count});
    const uint16_t *misses = lexer->misses;
    for (uint32_t chunk = 0; chunk < lexer->stretch.count;) {
        uint32_t end = known_end(lexer, chunk, &misses);
        give_chunks(lexer, chunk, end, &out);
        if (end == lexer->stretch.count) {
            scanner->at = start_of(lexer, end);
            break;
        }
        if (!chunk)
            set_aside(lexer, end);
        chunk = scan_from(lexer, end, &out);
    }
    return out.count;
}

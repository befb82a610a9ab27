/* The lexer's fast path. */
#include "core/reader/lexer.h"

enum { MOST_CACHED_WORDS = 1 << 14 };

/* Turns chunks into tokens for as long as they are known spellings. Returns the first that is
 * not. */
__attribute__((noinline)) /* in lexer_batch it would run short of registers */
static size_t
look_up(const struct lexer *lexer, uint32_t base, size_t chunk, size_t count,
        struct token *restrict out) {
    const char *text = lexer->text + base;
    const struct word *table = lexer->words.table;
    size_t mask = lexer->words.mask;
    for (; chunk < count; chunk++, out++) {
        uint32_t start = lexer->starts[chunk], size = lexer->ends[chunk] - start;
        if (UNLIKELY(size > SHORT_WORD))
            return chunk;
        uint64_t key = short_key(text + start, size);
        const struct word *word = &table[key_home(key, mask)];
        for (; UNLIKELY(word->key != key); word = &table[(word + 1 - table) & mask])
            if (!word->key)
                return chunk;
        *out = (struct token){word->kind, word->value, base + start};
    }
    return chunk;
}

/* With very many names each look-up misses the cache, and a missed branch makes it wait alone. */
static void prefetch_words(const struct lexer *lexer, uint32_t base, size_t count) {
    for (size_t chunk = 0; chunk < count; chunk++) {
        uint32_t start = lexer->starts[chunk], size = lexer->ends[chunk] - start;
        uint64_t key = short_key(lexer->text + base + start, size < SHORT_WORD ? size : SHORT_WORD);
        __builtin_prefetch(&lexer->words.table[key_home(key, lexer->words.mask)]);
    }
}

/* Scans from a chunk that is not known until the next chunk lies wholly ahead. */
static struct token *scan_past(struct lexer *lexer, uint32_t base, size_t *chunk, size_t count,
                               struct token *out) {
    lexer->at = base + lexer->starts[*chunk];
    do {
        out = lexer_scan(lexer, out);
        while (*chunk < count && base + lexer->ends[*chunk] <= lexer->at)
            ++*chunk;
    } while (out && *chunk < count && base + lexer->starts[*chunk] < lexer->at);
    return out;
}

struct token *lexer_batch(struct lexer *lexer, struct token *out) {
    uint32_t base = lexer->at, left = lexer->size - base;
    left = left < SHORT_WORD ? 0 : left - SHORT_WORD; /* short_key reads past a chunk */
    size_t blocks = (left < BATCH_BYTES ? left : BATCH_BYTES) / SPLIT_BLOCK;
    size_t count = lexer->words.context->kernels->split(lexer->text + base, blocks, lexer->starts,
                                                        lexer->ends);
    /* The next batch can come from memory while the parser works on this one. */
    for (size_t ahead = BATCH_BYTES; left >= 2 * BATCH_BYTES && ahead < 2 * BATCH_BYTES;
         ahead += SPLIT_BLOCK)
        __builtin_prefetch(lexer->text + base + ahead, 0, 2);
    if (!count) {
        /* Blanks, one vast chunk or the tail: none gives more tokens than it has bytes. */
        do
            out = lexer_scan(lexer, out);
        while (out && lexer->at < base + blocks * SPLIT_BLOCK);
        return out;
    }
    if (lexer->words.used > MOST_CACHED_WORDS)
        prefetch_words(lexer, base, count);
    for (size_t chunk = 0; out && chunk < count;) {
        size_t unknown = look_up(lexer, base, chunk, count, out);
        out += unknown - chunk;
        chunk = unknown;
        if (chunk < count)
            out = scan_past(lexer, base, &chunk, count, out);
        else
            lexer->at = base + lexer->ends[count - 1];
    }
    return out;
}

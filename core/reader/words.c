#include "core/reader/words.h"

enum { FIRST_TABLE_SIZE = 2048, SPARSE_TABLE_LIMIT = 1 << 16 };

/* Each keyword, then the same in capitals. The first RESERVED_SYMBOLS are the core's. */
static const struct {
    char text[24], capitals[12];
    uint8_t kind;
} KEYWORDS[] = {
    {"skip", "SKIP", TOKEN_SKIP},
    {"assume", "ASSUME", TOKEN_ASSUME},
    {"assert", "ASSERT", TOKEN_ASSERT},
    {"if", "IF", TOKEN_IF},
    {"then", "THEN", TOKEN_THEN},
    {"else", "ELSE", TOKEN_ELSE},
    {"while", "WHILE", TOKEN_WHILE},
    {"do", "DO", TOKEN_DO},
    {"break", "BREAK", TOKEN_BREAK},
    {"continue", "CONTINUE", TOKEN_CONTINUE},
    {"halt", "HALT", TOKEN_HALT},
    {"goto", "GOTO", TOKEN_GOTO},
    {"true", "TRUE", TOKEN_TRUE},
    {"false", "FALSE", TOKEN_FALSE},
    {"rand", "RAND", TOKEN_RAND},

    {"random", "RANDOM", TOKEN_RAND},
    {"unknown", "UNKNOWN", TOKEN_RAND},
    {"nondet", "NONDET", TOKEN_RAND},
    {"__VERIFIER_nondet_int", "", TOKEN_RAND},
    {"input", "INPUT", TOKEN_INPUT},
    {"read", "READ", TOKEN_INPUT},
    {"brandom", "BRANDOM", TOKEN_BRANDOM},
    {"brand", "BRAND", TOKEN_BRANDOM},
    {"True", "", TOKEN_TRUE},
    {"False", "", TOKEN_FALSE},
    {"__VERIFIER_assume", "", TOKEN_ASSUME},
    {"__VERIFIER_assert", "", TOKEN_ASSERT},
    {"mod", "MOD", TOKEN_WORD_MOD},
    {"and", "AND", TOKEN_WORD_AND},
    {"or", "OR", TOKEN_WORD_OR},
    {"not", "NOT", TOKEN_WORD_NOT},
    {"for", "FOR", TOKEN_FOR},
    {"to", "TO", TOKEN_TO},
    {"begin", "BEGIN", TOKEN_BEGIN},
    {"end", "END", TOKEN_END},
    {"fi", "FI", TOKEN_END_IF},
    {"endif", "ENDIF", TOKEN_END_IF},
    {"od", "OD", TOKEN_END_LOOP},
    {"done", "DONE", TOKEN_END_LOOP},
    {"endwhile", "ENDWHILE", TOKEN_END_LOOP},
    {"print", "PRINT", TOKEN_PRINT},
    {"output", "OUTPUT", TOKEN_PRINT},
    {"write", "WRITE", TOKEN_PRINT},
    {"print_all", "PRINT_ALL", TOKEN_PRINT_ALL},
    {"return", "RETURN", TOKEN_RETURN},
    {"int", "INT", TOKEN_INT},
    {"var", "VAR", TOKEN_VAR},
    {"void", "VOID", TOKEN_VOID},
    {"main", "MAIN", TOKEN_MAIN},
    {"extern", "", TOKEN_EXTERN},
    {"typedef", "", TOKEN_TYPEDEF},

    {"proc", "PROC", TOKEN_PROCEDURE},
    {"procedure", "PROCEDURE", TOKEN_PROCEDURE},
    {"function", "FUNCTION", TOKEN_PROCEDURE},
    {"fun", "FUN", TOKEN_PROCEDURE},
    {"func", "FUNC", TOKEN_PROCEDURE},
    {"def", "DEF", TOKEN_PROCEDURE},
    {"call", "CALL", TOKEN_PROCEDURE},
    {"float", "FLOAT", TOKEN_FLOAT_TYPE},
    {"double", "DOUBLE", TOKEN_FLOAT_TYPE},
    {"real", "REAL", TOKEN_FLOAT_TYPE},
    {"unsigned", "UNSIGNED", TOKEN_OTHER_TYPE},
    {"long", "", TOKEN_OTHER_TYPE},
    {"short", "", TOKEN_OTHER_TYPE},
    {"char", "", TOKEN_OTHER_TYPE},
    {"bool", "BOOL", TOKEN_OTHER_TYPE},
    {"struct", "", TOKEN_OTHER_TYPE},
    {"array", "ARRAY", TOKEN_OTHER_TYPE},
    {"switch", "SWITCH", TOKEN_OTHER_STATEMENT},
    {"case", "CASE", TOKEN_OTHER_STATEMENT},
    {"try", "TRY", TOKEN_OTHER_STATEMENT},
    {"throw", "THROW", TOKEN_OTHER_STATEMENT},
    {"repeat", "REPEAT", TOKEN_OTHER_STATEMENT},
    {"elif", "ELIF", TOKEN_OTHER_STATEMENT},
    {"elsif", "ELSIF", TOKEN_OTHER_STATEMENT},
    {"fail", "FAIL", TOKEN_OTHER_STATEMENT},
    {"havoc", "HAVOC", TOKEN_OTHER_STATEMENT},
    {"spawn", "SPAWN", TOKEN_OTHER_STATEMENT},
    {"const", "CONST", TOKEN_OTHER_STATEMENT},
    {"static", "STATIC", TOKEN_OTHER_STATEMENT},
};

/* `%` and `%=` are missing: the lexer decides whether they start a comment. */
static const struct {
    char text[4];
    uint8_t kind, value;
} SIGNS[] = {
    {";", TOKEN_SEMICOLON, 0},
    {":=", TOKEN_BECOMES, 0},
    {"{", TOKEN_OPEN_BRACE, 0},
    {"}", TOKEN_CLOSE_BRACE, 0},
    {"(", TOKEN_OPEN_PAREN, 0},
    {")", TOKEN_CLOSE_PAREN, 0},
    {"[", TOKEN_OPEN_BRACKET, 0},
    {"]", TOKEN_CLOSE_BRACKET, 0},
    {",", TOKEN_COMMA, 0},
    {":", TOKEN_COLON, 0},
    {".", TOKEN_DOT, 0},
    {"?", TOKEN_QUESTION, 0},
    {"^", TOKEN_CARET, 0},
    {"=", TOKEN_EQUALS, EM_EQ},
    {"+", TOKEN_SUM, EM_ADD},
    {"-", TOKEN_SUM, EM_SUB},
    {"−", TOKEN_SUM, EM_SUB},
    {"*", TOKEN_PRODUCT, EM_MUL},
    {"×", TOKEN_PRODUCT, EM_MUL},
    {"/", TOKEN_PRODUCT, EM_DIV},
    {"+=", TOKEN_UPDATE, EM_ADD},
    {"-=", TOKEN_UPDATE, EM_SUB},
    {"*=", TOKEN_UPDATE, EM_MUL},
    {"/=", TOKEN_UPDATE, EM_DIV},
    {"++", TOKEN_INCREMENT, EM_ADD},
    {"--", TOKEN_INCREMENT, EM_SUB},
    {"<", TOKEN_COMPARISON, EM_LT},
    {">", TOKEN_COMPARISON, EM_GT},
    {"<=", TOKEN_COMPARISON, EM_LE},
    {"≤", TOKEN_COMPARISON, EM_LE},
    {">=", TOKEN_COMPARISON, EM_GE},
    {"≥", TOKEN_COMPARISON, EM_GE},
    {"==", TOKEN_COMPARISON, EM_EQ},
    {"!=", TOKEN_COMPARISON, EM_NE},
    {"<>", TOKEN_COMPARISON, EM_NE},
    {"≠", TOKEN_COMPARISON, EM_NE},
    {"&&", TOKEN_AND, false},
    {"||", TOKEN_OR, false},
    {"∧", TOKEN_AND, false},
    {"∨", TOKEN_OR, false},
    {"&", TOKEN_AND, true},
    {"|", TOKEN_OR, true},
    {"!", TOKEN_BANG, 0},
    {"~", TOKEN_NOT, 0},
    {"¬", TOKEN_NOT, 0},
    {"->", TOKEN_FAULT, FAULT_POINTER},
    {"<<", TOKEN_FAULT, FAULT_BITS},
    {">>", TOKEN_FAULT, FAULT_BITS},
    {"&=", TOKEN_FAULT, FAULT_BITS},
    {"|=", TOKEN_FAULT, FAULT_BITS},
    {"^=", TOKEN_FAULT, FAULT_BITS},
    {"**", TOKEN_FAULT, FAULT_POWER},
};

bool words_is_pair(char first, char second) {
    bool is_ascii_sign = (uint8_t)second > ' ' && (uint8_t)second < 0x80;
    for (size_t i = 0; is_ascii_sign && i < COUNT_OF(SIGNS); i++)
        if (SIGNS[i].text[0] == first && SIGNS[i].text[1] == second)
            return true;
    return false;
}

static uint64_t key_of_short(const char *text, uint32_t size) {
    char padded[SHORT_WORD] = {0};
    for (uint32_t i = 0; i < size; i++)
        padded[i] = text[i];
    return short_key(padded, size);
}

/* A long spelling's key is a hash. Its low byte is 0, which no short key's is. */
static uint64_t key_of(const char *text, uint32_t size) {
    if (size <= SHORT_WORD)
        return key_of_short(text, size);
    uint64_t hash = size;
    for (uint32_t at = 0; at < size; at += SHORT_WORD) {
        hash ^= short_key(text + (at + SHORT_WORD <= size ? at : size - SHORT_WORD), SHORT_WORD);
        hash *= 0xD6E8FEB86659FD93;
        hash ^= hash >> 32;
    }
    return (hash | 1) << 8;
}

static bool spells(const struct spelling *symbol, const char *text, uint32_t size) {
    return symbol->size == size && memcmp(symbol->text, text, size) == 0;
}

const struct word *words_find(const struct words *words, const char *text, uint32_t size) {
    uint64_t key = key_of(text, size);
    for (size_t at = key_home(key, words->mask); words->table[at & words->mask].key; at++) {
        const struct word *word = &words->table[at & words->mask];
        if (word->key == key &&
            (size <= SHORT_WORD || spells(&words->symbols.at[word->value], text, size)))
            return word;
    }
    return NULL;
}

static const struct word *enter(struct words *words, struct word word) {
    size_t at = key_home(word.key, words->mask);
    while (words->table[at & words->mask].key)
        at++;
    words->table[at & words->mask] = word;
    return &words->table[at & words->mask];
}

static bool resize_table(struct words *words, size_t size) {
    struct word *old = words->table, *table;
    size_t old_size = old ? (size_t)words->mask + 1 : 0;
    if (!ALLOCATE_ZEROED(words->context, table, size))
        return false;
    words->table = table;
    words->mask = (uint32_t)(size - 1);

    for (size_t i = 0; i < old_size; i++)
        if (old[i].key)
            enter(words, old[i]);
    RELEASE(words->context, old);
    return true;
}

static const struct word *add(struct words *words, struct word word) {
    /* A collision costs a missed branch, so a table that fits the cache is kept nearly empty. */
    size_t size = (size_t)words->mask + 1;
    size_t limit = size < SPARSE_TABLE_LIMIT ? size / 8 : size / 2;
    if (words->used >= limit && !resize_table(words, size * (size < SPARSE_TABLE_LIMIT ? 8 : 2)))
        return NULL;
    words->used++;
    return enter(words, word);
}

const struct word *words_add_short(struct words *words, const char *text, uint32_t size,
                                   enum token_kind kind, uint32_t value) {
    return add(words, (struct word){key_of_short(text, size), kind, value});
}

const struct word *words_add_symbol(struct words *words, const char *text, uint32_t size,
                                    enum token_kind kind) {
    if (!PUSH(words->context, words->symbols, (struct spelling){text, size}))
        return NULL;
    return add(words, (struct word){key_of(text, size), kind, words->symbols.count - 1});
}

static bool add_keyword(struct words *words, const char *text, enum token_kind kind) {
    return !*text || words_add_symbol(words, text, (uint32_t)strlen(text), kind);
}

bool words_start(struct words *words, em_context *context) {
    *words = (struct words){.context = context};
    bool ok = resize_table(words, FIRST_TABLE_SIZE);
    for (size_t i = 0; ok && i < COUNT_OF(SIGNS); i++)
        ok = words_add_short(words, SIGNS[i].text, (uint32_t)strlen(SIGNS[i].text), SIGNS[i].kind,
                             SIGNS[i].value);
    for (size_t i = 0; ok && i < COUNT_OF(KEYWORDS); i++)
        ok = add_keyword(words, KEYWORDS[i].text, KEYWORDS[i].kind);
    for (size_t i = 0; ok && i < COUNT_OF(KEYWORDS); i++)
        ok = add_keyword(words, KEYWORDS[i].capitals, KEYWORDS[i].kind);
    return ok;
}

void words_free(struct words *words) {
    if (!words->context)
        return;
    RELEASE(words->context, words->table);
    RELEASE(words->context, words->symbols.at);
}

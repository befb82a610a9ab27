/* The lexer's definition: one token at a time. */
#include "core/reader/lexer.h"

#include "core/utf8.h"

enum { MOST_PLAIN_DIGITS = 9, MOST_REMEMBERED_DIGITS = 4 };

struct character_range {
    int32_t first, last;
};

/* With the byte-order mark, which `cat` leaves inside a file, and the Ctrl-Z that DOS ends one
 * by. */
static const struct character_range BLANKS[] = {
    {' ', ' '},       {'\t', '\r'},     {0x1A, 0x1A},     {0xA0, 0xA0},
    {0x2000, 0x200B}, {0x202F, 0x202F}, {0x3000, 0x3000}, {0xFEFF, 0xFEFF},
};

/* Beyond ASCII: the blocks of scripts, subscripts and letterlike signs, without those of
 * symbols. */
static const struct character_range LETTERS[] = {
    {0xAA, 0xAA},     {0xB5, 0xB5},     {0xBA, 0xBA},       {0xC0, 0xD6},       {0xD8, 0xF6},
    {0xF8, 0x37D},    {0x37F, 0x61B},   {0x61D, 0x1FFF},    {0x2080, 0x2089},   {0x2090, 0x209C},
    {0x2100, 0x214F}, {0x2C00, 0x2DFF}, {0x3040, 0xD7FF},   {0xF900, 0xFDFF},   {0xFF21, 0xFF3A},
    {0xFF41, 0xFF5A}, {0xFF66, 0xFFDC}, {0x10000, 0x1EFFF}, {0x20000, 0x3FFFF},
};

static bool is_among(int32_t character, const struct character_range *ranges, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (character >= ranges[i].first && character <= ranges[i].last)
            return true;
    return false;
}

static bool is_digit(int32_t character) {
    return character >= '0' && character <= '9';
}

static bool is_word_character(int32_t character) {
    if (character >= 0x80)
        return is_among(character, LETTERS, COUNT_OF(LETTERS));
    return ((character | 0x20) >= 'a' && (character | 0x20) <= 'z') || is_digit(character) ||
           character == '_';
}

static char byte_at(const struct lexer *lexer, uint32_t offset) {
    return offset < lexer->size ? lexer->text[offset] : '\0';
}

static uint32_t character_at(const struct lexer *lexer, uint32_t offset, int32_t *character) {
    return (uint32_t)utf8_decode(lexer->text + offset, lexer->size - offset, character);
}

static uint32_t word_size(const struct lexer *lexer, uint32_t start) {
    uint32_t end = start;
    while (end < lexer->size) {
        int32_t character;
        uint32_t size = character_at(lexer, end, &character);
        if (!is_word_character(character))
            break;
        end += size;
    }
    return end - start;
}

/* The longest sign that starts there, or else one character. */
static uint32_t sign_size(const struct lexer *lexer, uint32_t start) {
    int32_t character;
    uint32_t size = character_at(lexer, start, &character);
    return size + words_is_pair(lexer->text[start], byte_at(lexer, start + 1));
}

uint32_t lexer_extent(const struct lexer *lexer, uint32_t offset) {
    uint32_t size = word_size(lexer, offset);
    return size || offset == lexer->size ? size : sign_size(lexer, offset);
}

static struct token *give(struct lexer *lexer, struct token *out, uint32_t kind, uint32_t value,
                          uint32_t size) {
    *out = (struct token){kind, value, lexer->at};
    lexer->at += size;
    return out + 1;
}

/* Nothing after a fault is ever parsed, so the text ends there. */
static struct token *give_fault(struct lexer *lexer, struct token *out, enum fault fault) {
    return give(lexer, out, TOKEN_FAULT, fault, lexer->size - lexer->at);
}

static struct token *scan_number(struct lexer *lexer, struct token *out, uint32_t size) {
    const char *text = lexer->text + lexer->at;
    uint32_t digits = 0, value = 0;
    for (; digits < size && is_digit(text[digits]); digits++)
        value = value * 10 + (uint32_t)(text[digits] - '0');
    if (digits < size)
        return give_fault(lexer, out, (text[digits] | 0x20) == 'e' ? FAULT_FLOAT : FAULT_NUMBER);
    if (size > 1 && text[0] == '0')
        return give_fault(lexer, out, FAULT_OCTAL);
    if (size > MOST_PLAIN_DIGITS || value > lexer->largest)
        return give(lexer, out, TOKEN_LONG_NUMBER, size, size);
    if (size <= MOST_REMEMBERED_DIGITS && !words_find(&lexer->words, text, size) &&
        !words_add_short(&lexer->words, text, size, TOKEN_NUMBER, value))
        return NULL;
    return give(lexer, out, TOKEN_NUMBER, value, size);
}

static struct token *scan_word(struct lexer *lexer, struct token *out) {
    const char *text = lexer->text + lexer->at;
    uint32_t size = word_size(lexer, lexer->at);
    if (is_digit(*text))
        return scan_number(lexer, out, size);
    const struct word *word = words_find(&lexer->words, text, size);
    if (!word)
        word = words_add_symbol(&lexer->words, text, size, TOKEN_NAME);
    return word ? give(lexer, out, word->kind, word->value, size) : NULL;
}

static struct token *scan_string(struct lexer *lexer, struct token *out) {
    char quote = lexer->text[lexer->at];
    for (uint32_t end = lexer->at + 1; end < lexer->size && !ends_line(lexer->text[end]); end++) {
        if (lexer->text[end] == quote)
            return give(lexer, out, TOKEN_STRING, end + 1 - lexer->at, end + 1 - lexer->at);
        end += lexer->text[end] == '\\' && !ends_line(byte_at(lexer, end + 1));
    }
    return give_fault(lexer, out, FAULT_OPEN_STRING);
}

static struct token *skip_line(struct lexer *lexer, struct token *out) {
    uint32_t at = lexer->at;
    while (at < lexer->size && !ends_line(lexer->text[at]))
        at++;
    lexer->at = at;
    return out;
}

/* Skips a comment whose opener is as long as its closer. */
static struct token *skip_until(struct lexer *lexer, struct token *out, const char *closer) {
    uint32_t size = (uint32_t)strlen(closer);
    for (uint32_t at = lexer->at + size; at + size <= lexer->size; at++)
        if (lexer->text[at] == closer[0] && lexer->text[at + size - 1] == closer[size - 1]) {
            lexer->at = at + size;
            return out;
        }
    return give_fault(lexer, out, FAULT_OPEN_COMMENT);
}

/* A keyword that can be a name is one where an operand is due, as in `x := end % 2`. */
static bool follows_operand(const struct token *out) {
    const struct token *last = &out[-1];
    return last->kind <= TOKEN_LONG_NUMBER || last->kind == TOKEN_CLOSE_PAREN ||
           last->kind == TOKEN_CLOSE_BRACKET || last->kind == TOKEN_QUESTION ||
           last->kind == TOKEN_RAND ||
           (token_can_be_name(last) && token_precedes_operand(last - 1));
}

static struct token *scan_percent(struct lexer *lexer, struct token *out) {
    bool updates = byte_at(lexer, lexer->at + 1) == '=';
    bool has_target =
        updates && token_can_be_name(&out[-1]) && byte_at(lexer, lexer->at + 2) != '=';
    if (!has_target && !follows_operand(out))
        return skip_until(lexer, out, "%");
    return give(lexer, out, updates ? TOKEN_UPDATE : TOKEN_PRODUCT, EM_REM, 1 + updates);
}

/* What follows the `@` of a comment, unless it is a tag such as `@author` or `@KO`. */
static bool is_specification(const struct lexer *lexer, uint32_t at) {
    static const char STARTS[][10] = {"assert", "assume", "requires", "ensures", "invariant",
                                      "loop",   "ghost",  "check",    "pre",     "post"};
    uint32_t size = word_size(lexer, at);
    for (size_t i = 0; size && i < COUNT_OF(STARTS); i++)
        if (size >= strlen(STARTS[i]) &&
            memcmp(lexer->text + at, STARTS[i], strlen(STARTS[i])) == 0)
            return true;
    return !size;
}

static struct token *scan_sign(struct lexer *lexer, struct token *out, int32_t character) {
    uint32_t size = sign_size(lexer, lexer->at);
    const struct word *sign = words_find(&lexer->words, lexer->text + lexer->at, size);
    if (sign)
        return give(lexer, out, sign->kind, sign->value, size);
    return give_fault(lexer, out,
                      character == UTF8_INVALID ? FAULT_ENCODING
                      : character == '\0'       ? FAULT_BINARY
                                                : FAULT_CHARACTER);
}

struct token *lexer_scan(struct lexer *lexer, struct token *out) {
    if (lexer->at == lexer->size)
        return give(lexer, out, TOKEN_EOF, 0, 0);
    int32_t character;
    uint32_t size = character_at(lexer, lexer->at, &character);
    char second = byte_at(lexer, lexer->at + 1);
    if (character == '%')
        return scan_percent(lexer, out);
    if (is_word_character(character))
        return scan_word(lexer, out);
    if (is_among(character, BLANKS, COUNT_OF(BLANKS))) {
        lexer->at += size;
        return out;
    }
    if (character == '#')
        return skip_line(lexer, out);
    if (character == '"' || character == '\'')
        return scan_string(lexer, out);
    if (character != '/' || (second != '/' && second != '*'))
        return scan_sign(lexer, out, character);
    if (byte_at(lexer, lexer->at + 2) == '@' && is_specification(lexer, lexer->at + 3))
        return give_fault(lexer, out, FAULT_SPECIFICATION);
    return second == '/' ? skip_line(lexer, out) : skip_until(lexer, out, "*/");
}

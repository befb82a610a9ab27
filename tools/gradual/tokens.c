#include "tools/gradual/tokens.h"

#include "core/utf8.h"

#include <ctype.h>
#include <string.h>

static const struct spelling {
    const char *text;
    enum word word;
} SPELLINGS[] = {
    {"true", WORD_TRUTH}, {"false", WORD_TRUTH}, {"if", WORD_IF},    {"then", WORD_THEN},
    {"else", WORD_ELSE},  {"\\", WORD_LAMBDA},   {"λ", WORD_LAMBDA}, {".", WORD_DOT},
    {"::", WORD_ASCRIBE}, {":", WORD_COLON},     {"->", WORD_ARROW}, {"→", WORD_ARROW},
    {"?", WORD_UNKNOWN},  {"(", WORD_OPEN},      {")", WORD_CLOSE},
};

bool term_token_is(const em_source *source, struct term_token token, const char *text) {
    return token.size == strlen(text) && source_has_at(source, token.position, text);
}

/* Beyond ASCII, the letters are the Latin, Greek and Cyrillic ones, less ×, ÷ and λ. */
static bool is_letter(int32_t character) {
    if (character < 0x80)
        return character > 0 && (isalpha(character) || character == '_');
    return character >= 0xC0 && character < 0x530 && character != 0xD7 && character != 0xF7 &&
           character != 0x3BB;
}

static uint32_t skip_blanks(const em_source *source, uint32_t offset) {
    for (bool in_comment = false; offset < source->size;) {
        int32_t character;
        size_t size = utf8_decode(source->text + offset, source->size - offset, &character);
        if (character == '\n' || character == '\r')
            in_comment = false;
        else if (source_has_at(source, offset, "//"))
            in_comment = true;
        else if (!in_comment && character != ' ' && character != '\t' && character != 0xA0)
            break;
        offset += size;
    }
    return offset;
}

/* 0 if no name starts there. */
static uint32_t name_size(const em_source *source, uint32_t start) {
    uint32_t end = start;
    while (end < source->size) {
        int32_t character;
        size_t size = utf8_decode(source->text + end, source->size - end, &character);
        bool can_follow = (character >= '0' && character <= '9') || character == '\'';
        if (!is_letter(character) && !(can_follow && end > start))
            break;
        end += size;
    }
    return end - start;
}

struct term_token term_token_at(const em_source *source, uint32_t offset) {
    uint32_t start = skip_blanks(source, offset);
    if (start == source->size)
        return (struct term_token){WORD_END, offset, 0};
    uint32_t name = name_size(source, start);
    for (size_t i = 0; i < COUNT_OF(SPELLINGS); i++) {
        uint32_t size = strlen(SPELLINGS[i].text);
        if ((!name || name == size) && source_has_at(source, start, SPELLINGS[i].text))
            return (struct term_token){SPELLINGS[i].word, start, size};
    }
    if (name)
        return (struct term_token){WORD_NAME, start, name};
    int32_t character;
    return (struct term_token){WORD_OTHER, start,
                               utf8_decode(source->text + start, source->size - start, &character)};
}

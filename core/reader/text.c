#include "core/reader/text.h"

#include "core/context.h"
#include "core/utf8.h"

#include <string.h>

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

static bool is_word_character(int32_t character) {
    if (character >= 0x80)
        return is_among(character, LETTERS, COUNT_OF(LETTERS));
    return is_letter(character) || is_digit(character) || character == '_';
}

static uint32_t decode(struct text text, uint32_t at, int32_t *character) {
    return (uint32_t)utf8_decode(text.bytes + at, text.size - at, character);
}

bool text_has(struct text text, uint32_t at, const char *wanted) {
    for (; *wanted; wanted++)
        if (text_byte(text, at++) != *wanted)
            return false;
    return true;
}

bool text_has_word(struct text text, uint32_t at, const char *wanted) {
    return text_has(text, at, wanted) && text_word_size(text, at) == strlen(wanted);
}

uint32_t text_word_size(struct text text, uint32_t at) {
    uint32_t end = at;
    while (end < text.size) {
        int32_t character;
        uint32_t size = decode(text, end, &character);
        if (!is_word_character(character))
            break;
        end += size;
    }
    return end - at;
}

uint32_t text_blank_size(struct text text, uint32_t at) {
    int32_t character = 0;
    uint32_t size = at < text.size ? decode(text, at, &character) : 0;
    return is_among(character, BLANKS, COUNT_OF(BLANKS)) ? size : 0;
}

/* Whether two bytes are one sign, such as `<=`. */
static bool is_pair(char first, char second) {
    if (second == '=')
        return first && strchr(":+-*/<>=!&|^", first);
    if (first == second)
        return first && strchr("+-*<>&|", first);
    return second == '>' && (first == '<' || first == '-');
}

uint32_t text_token_size(struct text text, uint32_t at) {
    uint32_t size = text_word_size(text, at);
    if (size || at == text.size)
        return size;
    int32_t character;
    return decode(text, at, &character) + is_pair(text.bytes[at], text_byte(text, at + 1));
}

uint32_t text_string_size(struct text text, uint32_t at) {
    for (uint32_t end = at + 1; end < text.size && !ends_line(text.bytes[end]); end++) {
        if (text.bytes[end] == text.bytes[at])
            return end + 1 - at;
        end += text.bytes[end] == '\\' && !ends_line(text_byte(text, end + 1));
    }
    return 0;
}

uint32_t text_splice_size(struct text text, uint32_t at) {
    if (text_byte(text, at) != '\\')
        return 0;
    uint32_t end = text_skip_spaces(text, at + 1);
    return ends_line(text_byte(text, end)) ? end - at + 1 + text_has(text, end, "\r\n") : 0;
}

uint32_t text_skip_spaces(struct text text, uint32_t at) {
    while (text_byte(text, at) == ' ' || text_byte(text, at) == '\t')
        at++;
    return at;
}

uint32_t text_line_end(struct text text, uint32_t at) {
    while (at < text.size && !ends_line(text.bytes[at]))
        at++;
    return at;
}

uint32_t text_find(struct text text, uint32_t at, const char *wanted) {
    for (; at < text.size; at++) {
        const char *found = memchr(text.bytes + at, *wanted, text.size - at);
        if (!found)
            break;
        at = (uint32_t)(found - text.bytes);
        if (text_has(text, at, wanted))
            return at;
    }
    return text.size;
}

char text_next_on_line(struct text text, uint32_t at, const char *stops) {
    for (; at < text.size && !ends_line(text.bytes[at]); at++)
        if (strchr(stops, text.bytes[at]))
            return text.bytes[at];
    return '\0';
}

bool text_starts_line(struct text text, uint32_t at) {
    while (at && !ends_line(text.bytes[at - 1])) {
        uint32_t before = at - 1;
        while (before && at - before < 4 && (text.bytes[before] & 0xC0) == 0x80)
            before--;
        if (text_blank_size(text, before) != at - before)
            return false;
        at = before;
    }
    return true;
}

/* UTF-8, one character at a time. */
#ifndef CORE_UTF8_H
#define CORE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_INVALID = -1 };

static inline bool ends_line(char byte) {
    return byte == '\n' || byte == '\r';
}

/* Decodes the first character of `size` > 0 bytes and returns its length. A byte that starts no
 * well-formed sequence is UTF8_INVALID, of length 1. */
static inline size_t utf8_decode(const char *text, size_t size, int32_t *character) {
    static const int32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = (uint8_t)text[0];
    *character = lead < 0x80 ? lead : UTF8_INVALID;
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC0 || lead > 0xF4 || length > size)
        return 1;
    int32_t code = lead & (0x7F >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 1;
        code = code << 6 | (text[i] & 0x3F);
    }
    if (code < LEAST[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return 1;
    *character = code;
    return length;
}

/* Writes up to 4 bytes and returns how many. */
static inline size_t utf8_encode(char *text, uint32_t character) {
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        text[i] = (char)(0x80 | (character & 0x3F));
    text[0] = (char)(length == 1 ? character : (0xFF00U >> length) | character);
    return length;
}

#endif

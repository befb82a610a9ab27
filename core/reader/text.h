/* Questions about the characters of a text, which need no tokens. */
#ifndef CORE_READER_TEXT_H
#define CORE_READER_TEXT_H

#include <stdbool.h>
#include <stdint.h>

struct text {
    const char *bytes;
    uint32_t size;
};

/* 0 past the end. */
static inline char text_byte(struct text text, uint32_t at) {
    return at < text.size ? text.bytes[at] : '\0';
}

static inline bool is_digit(int32_t character) {
    return character >= '0' && character <= '9';
}

/* Of ASCII. */
static inline bool is_letter(int32_t character) {
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

bool text_has(struct text text, uint32_t at, const char *wanted);
/* Whether the whole word that starts there is the wanted one. */
bool text_has_word(struct text text, uint32_t at, const char *wanted);

/* In bytes, and 0 if none starts there. A number counts as a word. */
uint32_t text_word_size(struct text text, uint32_t at);
uint32_t text_blank_size(struct text text, uint32_t at);
/* Of the word, the longest sign or else the one character that starts there. */
uint32_t text_token_size(struct text text, uint32_t at);
/* With its quotes, and 0 if it is not closed on its line. */
uint32_t text_string_size(struct text text, uint32_t at);
/* Of a `\` that joins two lines, with the line break. */
uint32_t text_splice_size(struct text text, uint32_t at);

/* Past spaces and tabs. */
uint32_t text_skip_spaces(struct text text, uint32_t at);
/* The offset of the next line break, or of the next `wanted`; the text's size if there is none. */
uint32_t text_line_end(struct text text, uint32_t at);
uint32_t text_find(struct text text, uint32_t at, const char *wanted);
/* The first of `stops` on the rest of a line, or 0 if there is none. */
char text_next_on_line(struct text text, uint32_t at, const char *stops);
/* Whether only blanks come before it on its line. */
bool text_starts_line(struct text text, uint32_t at);

#endif

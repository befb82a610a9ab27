/* The spellings that mean something. Each list ends with an empty one. */
#ifndef CORE_READER_LEXER_SPELLINGS_H
#define CORE_READER_LEXER_SPELLINGS_H

#include <stdint.h>

struct keyword {
    char text[24], capitals[12];
    uint8_t kind;
};

struct sign {
    char text[4];
    uint8_t kind, value;
};

extern const struct keyword KEYWORDS[];
extern const struct sign SIGNS[];

#endif

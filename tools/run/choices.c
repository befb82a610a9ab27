#include "tools/run/choices.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

bool is_integer(const char *text) {
    const char *digits = text + (*text == '-');
    return *digits && !digits[strspn(digits, "0123456789")];
}

static bool is_separator(int byte) {
    return byte == ',' || isspace(byte);
}

static int next_byte(struct choices *choices) {
    if (choices->list)
        return *choices->list ? (uint8_t)*choices->list++ : EOF;
    int byte = getchar();
    if (byte == EOF && ferror(stdin))
        choices->error = errno;
    return byte;
}

static bool append(struct choices *choices, int byte) {
    if (PUSH(choices->context, choices->word, (char)byte))
        return true;
    choices->error = ENOMEM;
    return false;
}

enum reading choices_read(struct choices *choices) {
    int byte;
    while (is_separator(byte = next_byte(choices))) {
    }
    choices->word.count = 0;
    for (; byte != EOF && !is_separator(byte); byte = next_byte(choices))
        if (!append(choices, byte ? byte : '?'))
            return READ_FAILED;
    if (choices->error || !append(choices, '\0'))
        return READ_FAILED;
    if (!*choices->word.at)
        return READ_NOTHING;
    choices->taken++;
    return is_integer(choices->word.at) ? READ_INTEGER : READ_OTHER_WORD;
}

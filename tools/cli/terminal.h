/* Users' text on a terminal. */
#ifndef TOOLS_CLI_TERMINAL_H
#define TOOLS_CLI_TERMINAL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* False for invalid UTF-8 and for characters that move the cursor or reorder text. */
bool character_is_inert(int32_t character);

/* Writes text with U+FFFD in place of each character that is not inert. A tab stays. */
void terminal_write(FILE *out, const char *text, size_t size);

/* Writes the line of `text` that holds `offset`, under its number and cut short if it is long, and
 * a caret below that place. `caret` is "^", with colour codes around it if wanted. */
void terminal_excerpt(FILE *out, const char *text, size_t size, size_t offset, uint32_t line,
                      const char *caret);

#endif

/* Users' text on a terminal. */
#ifndef TOOLS_CLI_TERMINAL_H
#define TOOLS_CLI_TERMINAL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define COLOR_BOLD "\033[1m"
#define COLOR_RED "\033[1;31m"
#define COLOR_GREEN "\033[1;32m"
#define COLOR_MAGENTA "\033[1;35m"
#define COLOR_CYAN "\033[36m"
#define COLOR_RESET "\033[0m"

/* Whether a stream is a terminal that does more than print lines. */
bool terminal_is_capable(FILE *stream);

/* In the order of the choices of --color. */
enum color_choice { COLOR_AUTO, COLOR_ALWAYS, COLOR_NEVER };
bool terminal_wants_color(enum color_choice choice, FILE *stream);

/* False for invalid UTF-8 and for characters that move the cursor or reorder text. */
bool character_is_inert(int32_t character);

/* Writes text with U+FFFD in place of each character that is not inert. A tab stays. */
void terminal_write(FILE *out, const char *text, size_t size);

/* Ends the place that heads a diagnostic with ": error: ", ": warning: " or ": note: ". With
 * colour, the place is expected to be in COLOR_BOLD. */
void terminal_severity(FILE *out, const char *severity, bool color);

/* Writes the line of `text` that holds `offset`, under its number and cut short if it is long, and
 * a caret below that place. */
void terminal_excerpt(FILE *out, const char *text, size_t size, size_t offset, uint32_t line,
                      bool color);

#endif

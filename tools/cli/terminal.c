#include "tools/cli/terminal.h"

#include "core/utf8.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CONTEXT_BYTES = 100 };

bool terminal_is_capable(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

bool terminal_wants_color(enum color_choice choice, FILE *stream) {
    const char *no_color = getenv("NO_COLOR");
    if (choice != COLOR_AUTO)
        return choice == COLOR_ALWAYS;
    return !(no_color && *no_color) && terminal_is_capable(stream);
}

bool character_is_inert(int32_t character) {
    bool is_control = character < ' ' || (character >= 0x7F && character < 0xA0);
    bool reorders = (character >= 0x2028 && character <= 0x202E) ||
                    (character >= 0x2066 && character <= 0x2069);
    return !is_control && !reorders;
}

void terminal_write(FILE *out, const char *text, size_t size) {
    size_t written = 0;
    for (size_t at = 0, length; at < size; at += length) {
        int32_t character;
        length = utf8_decode(text + at, size - at, &character);
        if (character == '\t' || character_is_inert(character))
            continue;
        fwrite(text + written, 1, at - written, out);
        fputs("\xEF\xBF\xBD", out);
        written = at + length;
    }
    fwrite(text + written, 1, size - written, out);
}

void terminal_severity(FILE *out, const char *severity, bool color) {
    const char *paint = strcmp(severity, "error") == 0     ? COLOR_RED
                        : strcmp(severity, "warning") == 0 ? COLOR_MAGENTA
                                                           : COLOR_CYAN;
    if (color)
        fprintf(out, ":" COLOR_RESET "%s %s: " COLOR_RESET, paint, severity);
    else
        fprintf(out, ": %s: ", severity);
}

/* Whether an excerpt that has come `distance` bytes from the caret can be cut before `byte`. */
static bool can_cut(size_t distance, char byte) {
    return distance >= CONTEXT_BYTES + ((byte & 0xC0) == 0x80 ? 3 : 0);
}

void terminal_excerpt(FILE *out, const char *text, size_t size, size_t offset, uint32_t line,
                      bool color) {
    size_t start = offset, end = offset;
    while (start > 0 && !ends_line(text[start - 1]) &&
           (start == offset || !can_cut(offset - start, text[start])))
        start--;
    while (end < size && !ends_line(text[end]) && !can_cut(end - offset, text[end]))
        end++;
    bool cut_left = start > 0 && !ends_line(text[start - 1]);
    int margin = fprintf(out, "%5" PRIu32, line);
    fputs(cut_left ? " | ..." : " | ", out);
    terminal_write(out, text + start, end - start);
    fputs(end < size && !ends_line(text[end]) ? "...\n" : "\n", out);
    fprintf(out, "%*s | %s", margin, "", cut_left ? "   " : "");
    for (int32_t character; start < offset;) {
        start += utf8_decode(text + start, size - start, &character);
        fputc(character == '\t' ? '\t' : ' ', out);
    }
    fputs(color ? COLOR_GREEN "^" COLOR_RESET "\n" : "^\n", out);
}

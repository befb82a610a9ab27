#include "tools/report/pen.h"

#include "core/utf8.h"
#include "tools/cli/terminal.h"

#include <string.h>

/* In a SARIF message, braces mark a placeholder and "](" makes a link (sections 3.11.5 and 3.11.6
 * of the standard). Graphviz reads entities even in plain labels. */
static const char *const ESCAPES[][128] = {
    [FOR_TERMINAL] = {['\t'] = "\t"},
    [FOR_JSON] = {['"'] = "\\\"", ['\\'] = "\\\\"},
    [FOR_SARIF] = {['"'] = "\\\"", ['\\'] = "\\\\", ['{'] = "{{", ['}'] = "}}"},
    [FOR_DOT] = {['\t'] = " ", ['"'] = "\\\"", ['\\'] = "\\\\", ['&'] = "&amp;"},
    [FOR_HTML] = {['\t'] = "\t",
                  ['"'] = "&quot;",
                  ['&'] = "&amp;",
                  ['\''] = "&#39;",
                  ['<'] = "&lt;",
                  ['>'] = "&gt;"},
};

/* JSON can hold any character, so that a name survives the trip; other formats show U+FFFD. */
static void write_harmless(struct pen pen, int32_t character) {
    if (pen.escaping == FOR_JSON && character != UTF8_INVALID)
        fprintf(pen.out, "\\u%04x", (unsigned)character);
    else
        fputs("\xEF\xBF\xBD", pen.out);
}

void pen_bytes(struct pen pen, const char *text, size_t size) {
    for (size_t at = 0, length; at < size; at += length) {
        int32_t character;
        length = utf8_decode(text + at, size - at, &character);
        const char *escape = (uint32_t)character < 128 ? ESCAPES[pen.escaping][character] : NULL;
        if (pen.escaping == FOR_SARIF && character == '(' && at && text[at - 1] == ']')
            escape = " (";
        if (escape)
            fputs(escape, pen.out);
        else if (character >= ' ' && character <= '~')
            putc_unlocked(character, pen.out);
        else if (character_is_inert(character))
            fwrite(text + at, 1, length, pen.out);
        else
            write_harmless(pen, character);
    }
}

void pen_text(struct pen pen, const char *text) {
    pen_bytes(pen, text, strlen(text));
}

void pen_clipped(struct pen pen, const char *text, size_t size, size_t most) {
    size_t kept = size < most ? size : most;
    while (kept && kept < size && (text[kept] & 0xC0) == 0x80)
        kept--;
    pen_bytes(pen, text, kept);
    if (kept < size)
        fputs("...", pen.out);
}

void pen_code(struct pen pen, const char *text, size_t most) {
    fputs(pen.escaping == FOR_HTML ? "<code>" : "`", pen.out);
    pen_clipped(pen, text, strlen(text), most);
    fputs(pen.escaping == FOR_HTML ? "</code>" : "`", pen.out);
}

void pen_count(struct pen pen, uint64_t count, const char *noun) {
    write_number(pen.out, "", count);
    fprintf(pen.out, " %s%s", noun, count == 1 ? "" : "s");
}

void write_number(FILE *out, const char *before, uint64_t number) {
    while (*before)
        putc_unlocked(*before++, out);
    char digits[20];
    size_t count = 0;
    do
        digits[count++] = (char)('0' + number % 10);
    while (number /= 10);
    while (count)
        putc_unlocked(digits[--count], out);
}

void write_json_string(FILE *out, const char *before, const char *text) {
    while (*before)
        putc_unlocked(*before++, out);
    putc_unlocked('"', out);
    pen_text((struct pen){out, FOR_JSON}, text);
    putc_unlocked('"', out);
}

void write_uri(FILE *out, const char *path) {
    static const char UNRESERVED[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~/";
    if (path[0] == '/')
        fputs("file://", out);
    while (path[0] == '.' && path[1] == '/')
        path += 1 + strspn(path + 1, "/");
    for (; *path; path++)
        if (!strchr(UNRESERVED, *path))
            fprintf(out, "%%%02X", (unsigned char)*path);
        else if (path[0] != '/' || path[1] != '/')
            fputc(*path, out);
}

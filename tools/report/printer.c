#include "tools/report/printer.h"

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
static void write_harmless(struct printer to, int32_t character) {
    if (to.escaping == FOR_JSON && character != UTF8_INVALID)
        fprintf(to.out, "\\u%04x", (unsigned)character);
    else
        fputs("\xEF\xBF\xBD", to.out);
}

void print_bytes(struct printer to, const char *text, size_t size) {
    for (size_t at = 0, length; at < size; at += length) {
        int32_t character;
        length = utf8_decode(text + at, size - at, &character);
        const char *escape = (uint32_t)character < 128 ? ESCAPES[to.escaping][character] : NULL;
        if (to.escaping == FOR_SARIF && character == '(' && at && text[at - 1] == ']')
            escape = " (";
        if (escape)
            fputs(escape, to.out);
        else if (character >= ' ' && character <= '~')
            putc_unlocked(character, to.out);
        else if (character_is_inert(character))
            fwrite(text + at, 1, length, to.out);
        else
            write_harmless(to, character);
    }
}

void print_text(struct printer to, const char *text) {
    print_bytes(to, text, strlen(text));
}

void print_clipped(struct printer to, const char *text, size_t size, size_t most) {
    size_t kept = size < most ? size : most;
    while (kept && kept < size && (text[kept] & 0xC0) == 0x80)
        kept--;
    print_bytes(to, text, kept);
    if (kept < size)
        fputs("...", to.out);
}

void print_code(struct printer to, const char *text, size_t most) {
    fputs(to.escaping == FOR_HTML ? "<code>" : "`", to.out);
    print_clipped(to, text, strlen(text), most);
    fputs(to.escaping == FOR_HTML ? "</code>" : "`", to.out);
}

void print_count(struct printer to, uint64_t count, const char *noun) {
    write_number(to.out, "", count);
    fprintf(to.out, " %s%s", noun, count == 1 ? "" : "s");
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
    print_text((struct printer){out, FOR_JSON}, text);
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

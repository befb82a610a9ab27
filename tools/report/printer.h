/* Plain text on its way into a format. Whatever a printer writes stays inert there. */
#ifndef TOOLS_REPORT_PRINTER_H
#define TOOLS_REPORT_PRINTER_H

#include <stdint.h>
#include <stdio.h>

/* Each but the first writes what goes between quotes or tags, not the quotes or tags. */
enum escaping { FOR_TERMINAL, FOR_JSON, FOR_SARIF, FOR_DOT, FOR_HTML };

struct printer {
    FILE *out;
    enum escaping escaping;
};

void print_bytes(struct printer to, const char *text, size_t size);
void print_text(struct printer to, const char *text);

/* Cuts text of over `most` bytes at a character, and adds "...". */
void print_clipped(struct printer to, const char *text, size_t size, size_t most);

/* Sets text off as code: in backquotes, or in HTML as <code>. */
void print_code(struct printer to, const char *text, size_t most);

/* "1 check", "2 checks". */
void print_count(struct printer to, uint64_t count, const char *noun);

/* Writes `before` as it is, then the number: several times as quick as fprintf. */
void write_number(FILE *out, const char *before, uint64_t number);

/* Writes `before` as it is, then the text in quotes. */
void write_json_string(FILE *out, const char *before, const char *text);

/* A path as a URI reference of RFC 3986: relative if the path is, and `file:` if not. */
void write_uri(FILE *out, const char *path);

#endif

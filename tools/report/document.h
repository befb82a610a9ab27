/* The files that a report names and quotes. */
#ifndef TOOLS_REPORT_DOCUMENT_H
#define TOOLS_REPORT_DOCUMENT_H

#include "tools/cli/input.h"

struct document {
    struct document *next;
    uint32_t number;              /* in the order of first mention; the input file is 0 */
    char *given_name, *directory; /* as the compiler had them; the directory can be "" */
    char *real_path;              /* null if the file is not found */
    const char *name;    /* as reports show it: one that leads there from the working directory */
    char *stable_name;   /* the same in any checkout: relative, but for the system's headers */
    uint64_t identity;   /* the same for any name of the file */
    bool is_in_library;  /* the C++ standard library */
    struct input *input; /* `own`, or the input file; null until the text is wanted */
    struct input own;
    const char *text; /* null if it cannot be read */
    uint32_t size;
    uint32_t *line_starts; /* made by document_index */
    uint32_t line_count;
    void *notes; /* a writer's own, which it frees */
};

struct place {
    struct document *document;
    uint32_t line, column; /* from 1, or 0 if unknown; the column counts characters */
    uint32_t offset;       /* into the document's text, if `is_in_text` */
    bool is_in_text;
};

struct span {
    const char *text;
    size_t size;
};

/* Starts a list with the input file. Only if `is_resolved` is it looked for on disk. */
struct document *document_of_input(struct document **list, const char *name, bool is_resolved);

/* The document of that name in a list, which gains it if need be; null if memory is short. */
struct document *document_find(struct document **list, const char *name, const char *directory);
void documents_destroy(struct document *list);

/* Gives a document the text of a decoded input, or of the file that it names, if that is text. */
void document_borrow(struct document *document, struct input *input);
void document_load(struct document *document, em_context *context);

/* Finds the lines of the text. Returns false if memory is short. */
bool document_index(struct document *document);

/* These two need the index. A line is from 1 to line_count, and comes without its ending. */
struct span document_line(const struct document *document, uint32_t line);
struct place document_place(struct document *document, uint32_t line, uint32_t byte_column);

/* Up to `most` bytes of its line, from a place that is in the text. */
struct span place_rest(struct place place, size_t most);

/* The name or number that a text starts with, and the columns that a text takes. */
struct span span_word(struct span text);
size_t span_width(struct span text, size_t tab_width);

#endif

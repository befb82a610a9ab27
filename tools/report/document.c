#include "tools/report/document.h"

#include "core/utf8.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct document *document_find(struct document **list, const char *name, const char *directory) {
    uint32_t number = 0;
    for (; *list; list = &(*list)->next, number++)
        if (strcmp((*list)->name, name) == 0 && strcmp((*list)->directory, directory) == 0)
            return *list;
    struct document *made = malloc(sizeof *made);
    if (!made)
        return NULL;
    *made =
        (struct document){.number = number, .name = strdup(name), .directory = strdup(directory)};
    if (made->name && made->directory)
        return *list = made;
    documents_destroy(made);
    return NULL;
}

void documents_destroy(struct document *list) {
    for (struct document *next; list; list = next) {
        next = list->next;
        input_close(&list->own);
        free(list->line_starts);
        free(list->directory);
        free(list->name);
        free(list);
    }
}

void document_borrow(struct document *document, struct input *input) {
    document->input = input;
    document->text = em_source_text(input->source, &document->size);
}

/* The name comes from inside an input. Opening a pipe or a device could hang. */
static bool load_regular_file(struct input *input, const char *directory, const char *name) {
    char path[PATH_MAX];
    struct stat file;
    int length = name[0] == '/' ? snprintf(path, sizeof path, "%s", name)
                                : snprintf(path, sizeof path, "%s/%s", directory, name);
    return length < PATH_MAX && stat(path, &file) == 0 && S_ISREG(file.st_mode) &&
           file.st_size > 0 && input_load(input, path, COLOR_NEVER, NULL);
}

/* Code that was compiled elsewhere is often at the same relative path here. */
void document_load(struct document *document, em_context *context) {
    if (document->input)
        return;
    struct input *own = &document->own;
    bool is_loaded =
        *document->directory && load_regular_file(own, document->directory, document->name);
    if (!is_loaded) {
        input_close(own);
        is_loaded = load_regular_file(own, ".", document->name);
    }
    own->name = document->name;
    if (is_loaded)
        input_decode(own, context, NULL);
    document_borrow(document, own);
}

static bool starts_line(const struct document *document, uint32_t offset) {
    const char *at = document->text + offset;
    return offset == 0 || at[-1] == '\n' || (at[-1] == '\r' && at[0] != '\n');
}

bool document_index(struct document *document) {
    if (document->line_starts)
        return true;
    size_t count = 0;
    for (uint32_t offset = 0; offset < document->size; offset++)
        count += starts_line(document, offset);
    document->line_starts = malloc((count + 1) * sizeof *document->line_starts);
    if (!document->line_starts)
        return false;
    for (uint32_t offset = 0; offset < document->size; offset++)
        if (starts_line(document, offset))
            document->line_starts[document->line_count++] = offset;
    document->line_starts[count] = document->size;
    return true;
}

struct span document_line(const struct document *document, uint32_t line) {
    const char *start = document->text + document->line_starts[line - 1];
    const char *end = document->text + document->line_starts[line];
    while (end > start && (end[-1] == '\n' || end[-1] == '\r'))
        end--;
    return (struct span){start, (size_t)(end - start)};
}

struct place document_place(struct document *document, uint32_t line, uint32_t byte_column) {
    struct place place = {.document = document, .line = line, .column = line ? byte_column : 0};
    if (line == 0 || line > document->line_count)
        return place;
    struct span span = document_line(document, line);
    size_t wanted = byte_column ? byte_column - 1 : 0, at = 0;
    if (wanted > span.size) /* the file has changed since it was compiled */
        return place;
    for (place.column = byte_column ? 1 : 0; at < wanted; place.column++) {
        int32_t character;
        at += utf8_decode(span.text + at, span.size - at, &character);
    }
    place.offset = document->line_starts[line - 1] + (uint32_t)at;
    place.is_in_text = true;
    return place;
}

struct span place_rest(struct place place, size_t most) {
    struct span rest = {place.document->text + place.offset, 0};
    while (rest.size < most && place.offset + rest.size < place.document->size &&
           rest.text[rest.size] != '\n' && rest.text[rest.size] != '\r')
        rest.size++;
    return rest;
}

struct span span_word(struct span text) {
    size_t size = 0;
    while (size < text.size && (isalnum((unsigned char)text.text[size]) || text.text[size] == '_' ||
                                text.text[size] & 0x80))
        size++;
    return (struct span){text.text, size};
}

size_t span_width(struct span text, size_t tab_width) {
    size_t width = 0;
    for (size_t at = 0; at < text.size;) {
        int32_t character;
        at += utf8_decode(text.text + at, text.size - at, &character);
        width += character == '\t' ? tab_width - width % tab_width : 1;
    }
    return width;
}

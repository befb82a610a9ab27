#include "tools/report/document.h"

#include "core/utf8.h"
#include "tools/cli/path.h"
#include "tools/report/counts.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
enum { MARK_SIZE = sizeof BYTE_ORDER_MARK - 1 };

/* The name comes from inside an input. Opening a pipe or a device could hang. */
static char *real_path_of_file(const char *path) {
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) ? realpath(path, NULL) : NULL;
}

/* As in include/c++/12/vector, include/x86_64-linux-gnu/c++/12/bits and include/c++/v1/vector. */
static bool is_library_path(const char *path) {
    const char *include = strstr(path, "/include/");
    const char *version = include ? strstr(include, "/c++/") : NULL;
    version = version ? version + strlen("/c++/") : "";
    return isdigit((unsigned char)version[*version == 'v']);
}

/* Code that was compiled elsewhere is often at the same relative path here. */
static bool resolve(struct document *document) {
    const char *given = document->given_name;
    char *joined = path_join(document->directory, given), *here = real_path_of_file(given);
    char *there = joined ? real_path_of_file(joined) : NULL;
    bool leads_there = here && (!there || strcmp(here, there) == 0);
    const char *real = document->real_path = there ? there : here;
    if (there)
        free(here);
    char *relative = real ? path_from_here(real) : strdup(given);
    if (relative && real && given[0] == '/' && path_leaves_here(relative)) {
        free(relative);
        relative = strdup(real);
    }
    document->stable_name = relative;
    bool is_resolved = joined && relative;
    if (is_resolved) {
        document->name = real && !leads_there ? relative : given;
        document->identity = hash_text(HASH_START, real ? real : joined);
        document->is_in_library = is_library_path(real ? real : joined);
    }
    free(joined);
    return is_resolved;
}

static struct document *make_document(uint32_t number, const char *name, const char *directory,
                                      bool is_resolved) {
    struct document *made = malloc(sizeof *made);
    if (!made)
        return NULL;
    *made = (struct document){
        .number = number, .given_name = strdup(name), .directory = strdup(directory)};
    made->name = made->given_name;
    if (made->given_name && made->directory && (!is_resolved || resolve(made)))
        return made;
    documents_destroy(made);
    return NULL;
}

struct document *document_of_input(struct document **list, const char *name, bool is_resolved) {
    return *list = make_document(0, name, "", is_resolved);
}

/* A source file that is the input still gets a document of its own, since the input holds its IR.
 */
struct document *document_find(struct document **list, const char *name, const char *directory) {
    uint32_t number = 0;
    for (; *list; list = &(*list)->next, number++)
        if (number && strcmp((*list)->given_name, name) == 0 &&
            strcmp((*list)->directory, directory) == 0)
            return *list;
    return *list = make_document(number, name, directory, true);
}

void documents_destroy(struct document *list) {
    for (struct document *next; list; list = next) {
        next = list->next;
        input_close(&list->own);
        free(list->line_starts);
        free(list->directory);
        free(list->given_name);
        free(list->real_path);
        free(list->stable_name);
        free(list);
    }
}

void document_borrow(struct document *document, struct input *input) {
    document->input = input;
    document->text = em_source_text(input->source, &document->size);
}

void document_load(struct document *document, em_context *context) {
    if (document->input)
        return;
    struct input *own = &document->own;
    struct stat file;
    /* Files of /proc claim to be empty, and reading some of them blocks. */
    if (document->real_path && stat(document->real_path, &file) == 0 && file.st_size > 0 &&
        input_load(own, document->real_path, COLOR_NEVER, NULL))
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
    if (line == 1 && byte_column > MARK_SIZE && document->input->size >= MARK_SIZE &&
        memcmp(document->input->bytes, BYTE_ORDER_MARK, MARK_SIZE) == 0)
        byte_column -= MARK_SIZE; /* clang counts it, and the text is without it */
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

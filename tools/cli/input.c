#include "tools/cli/input.h"

#include "tools/cli/mapping.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_BUFFER = 1 << 16, MOST_WARNINGS = 20 };
enum { HAS_SHRUNK = -1 }; /* in place of an errno */

/* Any stream but standard output stands for standard error. */
static bool has_color(const struct input *input, FILE *out) {
    return terminal_wants_color(input->color, out == stdout ? stdout : stderr);
}

static void write_heading(const struct input *input, uint32_t line, uint32_t column,
                          const char *severity, const char *message, FILE *out) {
    if (!out)
        return;
    bool color = has_color(input, out);
    fputs(color ? COLOR_BOLD : "", out);
    terminal_write(out, input->name, strlen(input->name));
    if (line)
        fprintf(out, ":%" PRIu32 ":%" PRIu32, line, column);
    terminal_severity(out, severity, color);
    terminal_write(out, message, strlen(message));
    fputc('\n', out);
}

void input_remark(const struct input *input, const char *severity, const char *message,
                  FILE *errors) {
    write_heading(input, 0, 0, severity, message, errors);
}

void input_complain(const struct input *input, const char *message, FILE *errors) {
    write_heading(input, 0, 0, "error", message, errors);
}

/* Reads to the end, or until it is longer than any source can be. Returns 0 or an errno. */
static int read_all(struct input *input, int descriptor, size_t first_capacity) {
    for (size_t capacity = 0; input->size <= UINT32_MAX;) {
        if (input->size == capacity) {
            capacity = capacity ? 2 * capacity : first_capacity;
            char *grown = realloc(input->bytes, capacity);
            if (!grown)
                return ENOMEM;
            input->bytes = grown;
        }
        ssize_t got = read(descriptor, input->bytes + input->size, capacity - input->size);
        if (got == 0)
            return 0;
        if (got < 0 && errno != EINTR)
            return errno;
        input->size += got > 0 ? (size_t)got : 0;
    }
    return EFBIG;
}

static int map_or_read(struct input *input, int descriptor, bool can_map) {
    struct stat before, after;
    if (fstat(descriptor, &before) != 0)
        return errno;
    size_t size = (size_t)before.st_size;
    if (!S_ISREG(before.st_mode) || lseek(descriptor, 0, SEEK_CUR))
        return read_all(input, descriptor, FIRST_BUFFER);
    if (size > UINT32_MAX)
        return EFBIG;
    if (can_map && size >= FIRST_BUFFER)
        input->mapping = mapping_open(descriptor, size, &input->bytes);
    if (input->mapping) {
        input->size = size;
        return 0;
    }
    int error = read_all(input, descriptor, size + 1);
    /* The files of /sys claim more than they have, but keep to their claim. */
    bool has_shrunk = !error && input->size < size && fstat(descriptor, &after) == 0 &&
                      (after.st_size != before.st_size ||
                       memcmp(&after.st_mtim, &before.st_mtim, sizeof after.st_mtim) != 0);
    return has_shrunk ? HAS_SHRUNK : error;
}

static bool load(struct input *input, const char *path, enum color_choice color, FILE *errors,
                 bool can_map) {
    bool is_stdin = strcmp(path, "-") == 0;
    *input = (struct input){.name = is_stdin ? "<stdin>" : path, .color = color};
    int descriptor = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    int error = descriptor < 0 ? errno : map_or_read(input, descriptor, can_map);
    if (descriptor >= 0 && !is_stdin)
        close(descriptor);
    if (error)
        input_complain(input,
                       error == EISDIR       ? "this is a directory; name the files in it"
                       : error == ENOMEM     ? "out of memory"
                       : error == EFBIG      ? "the text is over the limit of 4 GB"
                       : error == HAS_SHRUNK ? INPUT_SHRANK
                                             : strerror(error),
                       errors);
    return !error;
}

bool input_load(struct input *input, const char *path, enum color_choice color, FILE *errors) {
    return load(input, path, color, errors, false);
}

bool input_map(struct input *input, const char *path, enum color_choice color, FILE *errors) {
    return load(input, path, color, errors, true);
}

int input_replace(struct input *input, int descriptor) {
    input->size = 0;
    return read_all(input, descriptor, FIRST_BUFFER);
}

bool input_has_shrunk(const struct input *input) {
    return input->mapping && mapping_has_shrunk(input->mapping);
}

bool input_decode(struct input *input, em_context *context, FILE *errors) {
    if (em_source_create(context, input->bytes, input->size, &input->source) != EM_OK)
        input_report_error(input, context, errors);
    return input->source != NULL;
}

void input_close(struct input *input) {
    em_source_destroy(input->source);
    if (input->mapping)
        mapping_close(input->mapping);
    else
        free(input->bytes);
    *input = (struct input){0};
}

bool input_has_suffix(const struct input *input, const char *suffix) {
    const char *dot = strrchr(input->name, '.');
    return dot && strcmp(dot, suffix) == 0;
}

static void write_diagnostic(const struct input *input, uint32_t offset, uint32_t line,
                             uint32_t column, const char *severity, const char *message,
                             FILE *out) {
    write_heading(input, line, column, severity, message, out);
    uint32_t size;
    const char *text = em_source_text(input->source, &size);
    if (out && line && text)
        terminal_excerpt(out, text, size, offset, line, has_color(input, out));
}

void input_diagnose(const struct input *input, uint32_t offset, const char *severity,
                    const char *message, FILE *out) {
    uint32_t line = 0, column = 0;
    em_source_locate(input->source, offset, &line, &column);
    write_diagnostic(input, offset, line, column, severity, message, out);
}

void input_report_error(const struct input *input, const em_context *context, FILE *errors) {
    uint32_t offset, line, column;
    const char *message = em_context_error(context, &offset, &line, &column);
    if (input_has_shrunk(input))
        input_complain(input, INPUT_SHRANK, errors);
    else
        write_diagnostic(input, offset, line, column, "error", message, errors);
}

void input_report_warnings(const struct input *input, const em_graph *graph, FILE *errors) {
    int32_t count = em_graph_count(graph, EM_WARNINGS);
    for (em_index i = 0; i < count && i < MOST_WARNINGS; i++) {
        uint32_t offset = 0;
        const char *message = em_graph_warning(graph, i, &offset);
        input_diagnose(input, offset, "warning", message, errors);
    }
    if (count > MOST_WARNINGS)
        fprintf(errors, "... and %" PRId32 " more warnings\n", count - MOST_WARNINGS);
}

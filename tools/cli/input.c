#include "tools/cli/input.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_BUFFER = 1 << 16, MOST_WARNINGS = 20 };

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

void input_complain(const struct input *input, const char *message, FILE *errors) {
    write_heading(input, 0, 0, "error", message, errors);
}

/* Reads a pipe or a small file to its end, or until it is longer than any source can be. Returns 0
 * or an errno. */
static int read_all(struct input *input, int descriptor) {
    for (size_t capacity = 0; input->size <= UINT32_MAX;) {
        if (input->size == capacity) {
            capacity = capacity ? 2 * capacity : FIRST_BUFFER;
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

static int map_or_read(struct input *input, int descriptor) {
    struct stat file;
    if (fstat(descriptor, &file) != 0)
        return errno;
    if (!S_ISREG(file.st_mode) || file.st_size < FIRST_BUFFER || lseek(descriptor, 0, SEEK_CUR))
        return read_all(input, descriptor);
    void *mapped = mmap(NULL, (size_t)file.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (mapped == MAP_FAILED)
        return errno == ENOMEM ? ENOMEM : read_all(input, descriptor);
    input->bytes = mapped;
    input->size = (size_t)file.st_size;
    input->is_mapped = true;
    return 0;
}

bool input_load(struct input *input, const char *path, enum color_choice color, FILE *errors) {
    bool is_stdin = strcmp(path, "-") == 0;
    *input = (struct input){.name = is_stdin ? "<stdin>" : path, .color = color};
    int descriptor = is_stdin ? STDIN_FILENO : open(path, O_RDONLY);
    int error = descriptor < 0 ? errno : map_or_read(input, descriptor);
    if (descriptor >= 0 && !is_stdin)
        close(descriptor);
    if (error)
        input_complain(input,
                       error == EISDIR   ? "this is a directory; name the files in it"
                       : error == ENOMEM ? "out of memory"
                                         : strerror(error),
                       errors);
    return !error;
}

bool input_decode(struct input *input, em_context *context, FILE *errors) {
    if (em_source_create(context, input->bytes, input->size, &input->source) != EM_OK)
        input_report_error(input, context, errors);
    return input->source != NULL;
}

void input_close(struct input *input) {
    em_source_destroy(input->source);
    if (input->is_mapped)
        munmap(input->bytes, input->size);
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

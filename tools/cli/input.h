/* A file named on the command line. */
#ifndef TOOLS_CLI_INPUT_H
#define TOOLS_CLI_INPUT_H

#include "core/etamu.h"
#include "tools/cli/terminal.h"

#include <stdbool.h>
#include <stdio.h>

struct input {
    const char *name; /* as given, or "<stdin>" for "-" */
    char *bytes;
    size_t size;
    struct mapping *mapping; /* null if the bytes are allocated */
    enum color_choice color; /* of its diagnostics */
    em_source *source;       /* set by input_decode */
};

/* These three explain a failure on `errors`, unless it is null. Call input_close either way. */
bool input_load(struct input *input, const char *path, enum color_choice color, FILE *errors);
bool input_map(struct input *input, const char *path, enum color_choice color, FILE *errors);
bool input_decode(struct input *input, em_context *context, FILE *errors);
void input_close(struct input *input);

/* input_map saves copying a large file, but the file can then shrink under the reader. Ask this
 * when done with the bytes. */
bool input_has_shrunk(const struct input *input);
#define INPUT_SHRANK "the file shrank while it was being read"

/* Gives a loaded, undecoded input what is left in a descriptor. Returns 0 or an errno. */
int input_replace(struct input *input, int descriptor);

bool input_has_suffix(const struct input *input, const char *suffix);

/* Writes "name:line:column: severity: message", the source line and a caret. */
void input_diagnose(const struct input *input, uint32_t offset, const char *severity,
                    const char *message, FILE *out);

/* Writes "name: severity: message", and the same for an error. */
void input_remark(const struct input *input, const char *severity, const char *message,
                  FILE *errors);
void input_complain(const struct input *input, const char *message, FILE *errors);

/* Writes the context's last failure, with its place if it has one. */
void input_report_error(const struct input *input, const em_context *context, FILE *errors);
void input_report_warnings(const struct input *input, const em_graph *graph, FILE *errors);

#endif

#include "tools/program/file.h"

#include "tools/cli/cli.h"
#include "tools/cli/heap.h"

bool program_file_open(struct program_file *file, const char *path, const char *initial,
                       const char *bits) {
    *file = (struct program_file){0};
    if (em_context_create(heap_resize, NULL, &file->context) != EM_OK) {
        cli_error("etamu", "out of memory");
        return false;
    }
    em_context_set(file->context, "initial", initial);
    if (bits)
        em_context_set(file->context, "bits", bits);
    if (!input_load(&file->input, path, COLOR_AUTO, stderr) ||
        !input_decode(&file->input, file->context, stderr))
        return false;
    if (!program_read(&file->program, file->context, file->input.source)) {
        program_file_fail(file);
        return false;
    }
    input_report_warnings(&file->input, file->program.graph, stderr);
    return true;
}

void program_file_close(struct program_file *file) {
    if (file->program.context)
        program_free(&file->program);
    input_close(&file->input);
    em_context_destroy(file->context);
}

em_domain *program_file_domain(const struct program_file *file, const char *spec) {
    em_domain *domain = program_domain(&file->program, spec);
    if (!domain)
        cli_error("etamu", "%s", em_context_error(file->context, NULL, NULL, NULL));
    return domain;
}

int program_file_fail(const struct program_file *file) {
    fflush(stdout);
    input_report_error(&file->input, file->context, stderr);
    return STATUS_ERROR;
}

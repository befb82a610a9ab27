#include "tools/report/report.h"

#include <stdio_ext.h>
#include <stdlib.h>

bool report_status(struct report *report, em_status status) {
    if (status != EM_OK && !report->failure) {
        const char *message = em_context_error(report->context, NULL, NULL, NULL);
        report->failure = *message && status != EM_NO_MEMORY ? message : em_status_text(status);
    }
    return status == EM_OK;
}

bool report_memory(struct report *report, bool is_there) {
    return report_status(report, is_there ? EM_OK : EM_NO_MEMORY);
}

FILE *buffer_stream(struct report *report, struct buffer *buffer) {
    if (!buffer->out) {
        buffer->out = open_memstream(&buffer->text, &buffer->size);
        if (!report_memory(report, buffer->out))
            return report->out; /* which the failure drops */
        __fsetlocking(buffer->out, FSETLOCKING_BYCALLER);
    }
    return buffer->out;
}

char *buffer_take(struct report *report, struct buffer *buffer) {
    if (buffer->out) {
        bool is_whole = !ferror(buffer->out);
        report_memory(report, fclose(buffer->out) == 0 && is_whole && buffer->text);
    }
    char *text = buffer->text;
    *buffer = (struct buffer){0};
    return text;
}

void buffer_write(struct report *report, struct buffer *buffer) {
    char *text = buffer_take(report, buffer);
    if (text)
        fputs(text, report->out);
    free(text);
}

void report_destroy(struct report *report) {
    free(buffer_take(report, &report->checks));
    free(buffer_take(report, &report->dead_code));
    documents_destroy(report->documents);
}

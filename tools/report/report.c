#include "tools/report/report.h"

#include <stdio_ext.h>
#include <stdlib.h>

void tally_add(struct tally *sum, const struct tally *tally) {
    sum->units += tally->units;
    sum->statements += tally->statements;
    for (em_verdict verdict = EM_UNREACHABLE; verdict <= EM_REFUTED; verdict++)
        sum->verdicts[verdict] += tally->verdicts[verdict];
    for (enum omission omission = 0; omission < OMISSION_COUNT; omission++)
        sum->omitted[omission] += tally->omitted[omission];
}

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

/* The capacity is the next power of two, and so needs no field. */
void *report_grow(struct report *report, void *array, size_t count, size_t item_size) {
    void *grown =
        count & (count - 1) ? array : reallocarray(array, count ? 2 * count : 1, item_size);
    report_memory(report, grown);
    return grown;
}

const char *report_keep(struct report *report, char *text) {
    size_t count = report->kept.count;
    if (report_memory(report, text))
        APPEND(report, report->kept, text);
    if (report->kept.count > count)
        return text;
    free(text);
    return "";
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

void report_destroy(struct report *report) {
    for (size_t i = 0; i < report->kept.count; i++)
        free(report->kept.at[i]);
    free(report->kept.at);
    free(report->entries.at);
    free(report->stretches.at);
    free(report->dead_places.at);
    free(report->texts);
    free(report->described.at);
    free(report->occurrences.at);
    free(report->claims.at);
    documents_destroy(report->documents);
}

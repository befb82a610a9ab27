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

FILE *aside_stream(struct report *report, struct aside *aside) {
    if (!aside->out) {
        aside->out = open_memstream(&aside->text, &aside->size);
        if (!report_memory(report, aside->out))
            return report->out; /* which the failure drops */
        __fsetlocking(aside->out, FSETLOCKING_BYCALLER);
    }
    return aside->out;
}

char *aside_take(struct report *report, struct aside *aside) {
    if (aside->out) {
        bool is_whole = !ferror(aside->out);
        report_memory(report, fclose(aside->out) == 0 && is_whole && aside->text);
    }
    char *text = aside->text;
    *aside = (struct aside){0};
    return text;
}

void aside_write(struct report *report, struct aside *aside) {
    char *text = aside_take(report, aside);
    if (text)
        fputs(text, report->out);
    free(text);
}

void report_destroy(struct report *report) {
    free(aside_take(report, &report->checks));
    free(aside_take(report, &report->dead_code));
    documents_destroy(report->documents);
}

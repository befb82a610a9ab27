#include "core/reader/reading.h"

#include <stdio.h>

enum { LONGEST_QUOTATION = 40 };

void abandon(struct reading *reading) {
    longjmp(reading->escape, 1);
}

void complain(struct reading *reading, uint32_t position, const char *format, ...) {
    va_list values;
    va_start(values, format);
    source_vfail(reading->context, reading->source, EM_BAD_INPUT, position, format, values);
    va_end(values);
    abandon(reading);
}

void refuse(struct reading *reading, uint32_t position, const char *features) {
    complain(reading, position, "%s are not supported", features);
}

void warn(struct reading *reading, uint32_t position, const char *message) {
    reading->is_irregular = true;
    MUST_PUSH(reading, reading->graph->warnings, (struct warning){position, message});
}

struct quotation quote(const struct reading *reading, uint32_t position) {
    const char *text = reading->text.bytes + position;
    uint32_t whole = text_token_size(reading->text, position), size = whole;
    if (size > LONGEST_QUOTATION)
        for (size = LONGEST_QUOTATION; (text[size] & 0xC0) == 0x80;)
            size--;
    struct quotation quotation;
    snprintf(quotation.text, sizeof quotation.text, "%.*s%s", (int)size, text,
             size < whole ? "..." : "");
    return quotation;
}

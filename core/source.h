/* A decoded text and the places in it. */
#ifndef CORE_SOURCE_H
#define CORE_SOURCE_H

#include "core/memory.h"

/* Offsets are 32 bits, with room to look past the end. */
#define MOST_SOURCE_BYTES 4000000000U

struct place {
    uint32_t offset, line, column;
};

struct em_source {
    em_context *context;
    const char *text;
    uint32_t size;
    char *decoded; /* owns `text` if the bytes were not UTF-8 */
    /* Lines are counted only when someone asks, and then remembered at regular distances. */
    ARRAY(struct place) milestones;
    struct place last_asked;
};

bool source_has_at(const em_source *source, uint32_t offset, const char *text);

/* Counts from the start of the text: for errors, which are rare. */
struct place source_place(const em_source *source, uint32_t offset);

/* Records a failure at an offset, and returns `status`. */
PRINTF_LIKE(5)
em_status source_fail(em_context *context, const em_source *source, em_status status,
                      uint32_t offset, const char *format, ...);
em_status source_vfail(em_context *context, const em_source *source, em_status status,
                       uint32_t offset, const char *format, va_list values);

#endif

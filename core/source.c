#include "core/source.h"

#include "core/utf8.h"

#include <string.h>

enum { MILESTONE_DISTANCE = 1024, SNIFFED_BYTES = 4096 };

static const struct place START = {0, 1, 1};

/* Whether 8 bytes are all ASCII and above CR, so that each is one column. */
static bool is_plain(const char *text) {
    const uint64_t ones = 0x0101010101010101;
    uint64_t bytes;
    memcpy(&bytes, text, sizeof bytes);
    return ((bytes | (bytes - ones * ('\r' + 1))) & ones * 0x80) == 0;
}

static struct place walk(const em_source *source, struct place place, uint32_t offset) {
    while (place.offset < offset) {
        const char *text = source->text + place.offset;
        if (offset - place.offset >= 8 && is_plain(text)) {
            place.offset += 8;
            place.column += 8;
            continue;
        }
        int32_t character;
        place.offset += utf8_decode(text, source->size - place.offset, &character);
        place.column++;
        bool before_lf = place.offset < source->size && source->text[place.offset] == '\n';
        if (character == '\n' || (character == '\r' && !before_lf))
            place = (struct place){place.offset, place.line + 1, 1};
    }
    return place;
}

struct place source_place(const em_source *source, uint32_t offset) {
    return walk(source, START, offset);
}

em_status em_source_locate(em_source *source, uint32_t offset, uint32_t *line, uint32_t *column) {
    if (!source || !line || !column || offset > source->size)
        return context_fail(source ? source->context : NULL, EM_MISUSE,
                            "em_source_locate: a null argument, or an offset past the end");
    while (source->milestones.count <= offset / MILESTONE_DISTANCE) {
        uint32_t count = source->milestones.count;
        struct place from = count ? LAST(source->milestones) : START;
        if (!PUSH(source->context, source->milestones,
                  walk(source, from, count * MILESTONE_DISTANCE)))
            return EM_NO_MEMORY;
    }
    struct place from = source->milestones.at[offset / MILESTONE_DISTANCE];
    if (from.offset < source->last_asked.offset && source->last_asked.offset <= offset)
        from = source->last_asked;
    source->last_asked = walk(source, from, offset);
    *line = source->last_asked.line;
    *column = source->last_asked.column;
    return EM_OK;
}

em_status source_vfail(em_context *context, const em_source *source, em_status status,
                       uint32_t offset, const char *format, va_list values) {
    context_vfail(context, status, format, values);
    struct place place = source_place(source, offset);
    context->error.offset = offset;
    context->error.line = place.line;
    context->error.column = place.column;
    return status;
}

em_status source_fail(em_context *context, const em_source *source, em_status status,
                      uint32_t offset, const char *format, ...) {
    va_list values;
    va_start(values, format);
    source_vfail(context, source, status, offset, format, values);
    va_end(values);
    return status;
}

static uint32_t utf16_unit(const uint8_t *bytes, bool big_endian) {
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

/* Half a surrogate pair, or half a unit, becomes U+FFFD, which only a comment can hold. */
static size_t utf16_to_utf8(char *text, const uint8_t *bytes, size_t size) {
    bool big_endian = bytes[0] == 0xFE;
    size_t length = 0;
    for (size_t i = 2; i < size; i += 2) {
        uint32_t unit = i + 1 < size ? utf16_unit(bytes + i, big_endian) : 0xFFFD;
        uint32_t next = i + 3 < size ? utf16_unit(bytes + i + 2, big_endian) : 0;
        if (unit >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
            unit = 0x10000 + ((unit & 0x3FF) << 10 | (next & 0x3FF));
            i += 2;
        }
        length += utf8_encode(text + length, unit >> 11 == 0xD800 >> 11 ? 0xFFFD : unit);
    }
    return length;
}

static bool starts_with(const char *text, size_t size, const char *mark) {
    return size >= strlen(mark) && memcmp(text, mark, strlen(mark)) == 0;
}

bool source_has_at(const em_source *source, uint32_t offset, const char *text) {
    return starts_with(source->text + offset, source->size - offset, text);
}

static em_status decode(em_source *source, const char *text, size_t size) {
    bool is_utf16 = starts_with(text, size, "\xFF\xFE") || starts_with(text, size, "\xFE\xFF");
    if (is_utf16 && size <= MOST_SOURCE_BYTES) {
        if (!ALLOCATE(source->context, source->decoded, (size / 2 + 1) * 3))
            return EM_NO_MEMORY;
        size = utf16_to_utf8(source->decoded, (const uint8_t *)text, size);
        text = source->decoded;
    }
    if (size > MOST_SOURCE_BYTES)
        return context_fail(source->context, EM_TOO_LARGE, "the text is over the limit of 4 GB");
    size_t mark = starts_with(text, size, "\xEF\xBB\xBF") ? 3 : 0;
    source->text = text + mark;
    source->size = (uint32_t)(size - mark);
    const char *nul = memchr(text, 0, size < SNIFFED_BYTES ? size : SNIFFED_BYTES);
    if (nul)
        return source_fail(source->context, source, EM_BAD_INPUT, (uint32_t)(nul - source->text),
                           "this is a binary file, not text: it holds a NUL byte (save text as "
                           "UTF-8, or as UTF-16 with a byte-order mark)");
    return EM_OK;
}

em_status em_source_create(em_context *context, const void *bytes, size_t size,
                           em_source **source) {
    if (source)
        *source = NULL;
    if (!context || !source || (!bytes && size))
        return context_fail(context, EM_MISUSE, "em_source_create: a null argument");
    em_source *made;
    if (!ALLOCATE_ZEROED(context, made, 1))
        return EM_NO_MEMORY;
    made->context = context;
    em_status status = decode(made, size ? bytes : "", size);
    if (status == EM_OK)
        *source = made;
    else
        em_source_destroy(made);
    return status;
}

void em_source_destroy(em_source *source) {
    if (!source)
        return;
    RELEASE(source->context, source->decoded);
    RELEASE(source->context, source->milestones.at);
    RELEASE(source->context, source);
}

const char *em_source_text(const em_source *source, uint32_t *size) {
    if (size)
        *size = source ? source->size : 0;
    return source ? source->text : NULL;
}

/* Types as they are written: `->` groups to the right. */
#include "domains/gradual/types.h"

#include <string.h>

/* What is still to be written: `before`, then `type`. */
struct piece {
    const char *before;
    gradual_type type;
};

struct writer {
    const struct types *types;
    ARRAY(char) text;
    ARRAY(struct piece) pieces;
};

/* Leaves a NUL after the text. */
static bool append(struct writer *writer, const char *word) {
    size_t size = strlen(word);
    if (!RESERVE(writer->types->context, writer->text, size + 1))
        return false;
    memcpy(writer->text.at + writer->text.count, word, size + 1);
    writer->text.count += size;
    return true;
}

static bool plan(struct writer *writer, const char *before, gradual_type type) {
    return PUSH(writer->types->context, writer->pieces, (struct piece){before, type});
}

static bool write_piece(struct writer *writer, struct piece piece) {
    static const char NAMES[][5] = {
        [TYPE_NONE] = "none", [TYPE_BOOL] = "bool", [TYPE_ANY] = "any", [TYPE_UNKNOWN] = "?"};
    if (!append(writer, piece.before))
        return false;
    if (type_constructors(piece.type) != TYPE_ARROW)
        return append(writer, NAMES[piece.type]);
    struct arrow arrow = type_parts(writer->types, piece.type);
    bool encloses = type_constructors(arrow.domain) == TYPE_ARROW;
    return plan(writer, encloses ? ") -> " : " -> ", arrow.codomain) &&
           plan(writer, encloses ? "(" : "", arrow.domain);
}

char *type_text(const struct types *types, gradual_type type, size_t most) {
    struct writer writer = {.types = types};
    bool is_fine = plan(&writer, "", type);
    while (is_fine && writer.pieces.count && writer.text.count < most)
        is_fine = write_piece(&writer, writer.pieces.at[--writer.pieces.count]);
    is_fine = is_fine && append(&writer, writer.pieces.count ? "..." : "");
    RELEASE(types->context, writer.pieces.at);
    if (is_fine)
        return writer.text.at;
    RELEASE(types->context, writer.text.at);
    return NULL;
}

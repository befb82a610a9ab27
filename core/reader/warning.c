/* The reader's warnings: text that it can read, but that its author may have meant otherwise. */
#include "core/reader/reader.h"

#include "core/utf8.h"

enum { TAB_WIDTH = 8, LONGEST_LOOK_BACK = 1024 };

void warn(struct reader *reader, uint32_t position, const char *message) {
    must(reader,
         PUSH(reader->context, reader->graph->warnings, (struct warning){position, message}));
}

bool starts_line(const struct reader *reader, const struct token *token) {
    for (uint32_t at = token[-1].offset; at < token->offset; at++)
        if (ends_line(reader->source->text[at]))
            return true;
    return false;
}

static uint32_t line_start(const struct reader *reader, uint32_t position) {
    uint32_t start = position;
    while (start > 0 && position - start < LONGEST_LOOK_BACK &&
           !ends_line(reader->source->text[start - 1]))
        start--;
    return start;
}

static uint32_t skip_blanks(const struct reader *reader, uint32_t at) {
    while (at < reader->source->size &&
           (reader->source->text[at] == ' ' || reader->source->text[at] == '\t'))
        at++;
    return at;
}

static uint32_t column_of(const struct reader *reader, uint32_t position) {
    const char *text = reader->source->text;
    uint32_t width = 0;
    for (uint32_t at = line_start(reader, position); at < position; at++)
        width += text[at] == '\t' ? TAB_WIDTH - width % TAB_WIDTH : (text[at] & 0xC0) != 0x80;
    return width;
}

static uint32_t indentation(const struct reader *reader, uint32_t position) {
    return column_of(reader, skip_blanks(reader, line_start(reader, position)));
}

/* If the keyword is not first on its line, lining up with an indented body misleads as well. */
bool warn_if_indented(struct reader *reader, uint32_t keyword) {
    if (sees_closer(reader) || !starts_line(reader, reader->next))
        return false;
    uint32_t column = column_of(reader, reader->next->offset);
    if (column <= column_of(reader, keyword) &&
        (column <= indentation(reader, keyword) ||
         column != indentation(reader, reader->next[-1].offset)))
        return false;
    warn(reader, reader->next->offset,
         "misleading indentation: a body without braces is one statement, so this lies outside it");
    return true;
}

void warn_if_hash_follows(struct reader *reader) {
    uint32_t last = reader->next[-1].offset;
    uint32_t at = skip_blanks(reader, last + reader_spelling(reader, last).size);
    if (at < reader->next->offset && reader->source->text[at] == '#' &&
        !token_precedes_operand(reader->next - 1))
        warn(reader, at, "`#` starts a comment: for \"not equal\", write `!=`");
}

void warn_if_tilde_negates(struct reader *reader) {
    const struct token *sign = reader->next;
    if (reader->source->text[sign->offset] == '~' && sign[1].kind == TOKEN_NUMBER &&
        sign[1].offset == sign->offset + 1)
        warn(reader, sign->offset, "`~` means `not`: for a negative number, write `-`");
}

void warn_if_annotation(struct reader *reader) {
    const struct token *brace = reader->next;
    if (brace[1].kind != TOKEN_NAME || brace[2].kind != TOKEN_EQUALS ||
        !(brace[-1].kind == TOKEN_SEMICOLON || starts_line(reader, brace)))
        return;
    if (source_next_on_line(reader->source, brace[2].offset, ";{}") == '}')
        warn(reader, brace->offset,
             "this is read as a block that assigns: to state a fact, write `assert` or `assume`");
}

void check_c_meaning(struct reader *reader, const struct token *sign) {
    if (sign->kind == TOKEN_EQUALS)
        complain(reader, sign->offset,
                 "in C this `=` is an assignment inside an expression, which is not supported: to "
                 "compare, write `==`");
    if (sign->kind == TOKEN_NOT && reader->source->text[sign->offset] == '~')
        complain(reader, sign->offset, "in C `~` is an operation on bits, which is not supported");
    if ((sign->kind == TOKEN_AND || sign->kind == TOKEN_OR) && sign->value)
        warn(reader, sign->offset,
             "this is read as `&&` or `||`; in C it would bind tighter, and evaluate both sides");
}

void warn_of_preprocessing(struct reader *reader) {
    const char *text = reader->source->text;
    for (uint32_t at = 0; at + 1 < reader->source->size; at++) {
        uint32_t word = text[at] == '#' ? skip_blanks(reader, at + 1) : 0;
        if (word && (source_has_at(reader->source, word, "if") ||
                     source_has_at(reader->source, word, "define")))
            warn(reader, at,
                 "there is no preprocessor, so this is only a comment: run `cpp -P` first");
        else if (text[at] == '\\' && ends_line(text[at + 1]))
            warn(reader, at,
                 "there is no preprocessor, so this joins no lines: run `cpp -P` first");
    }
}

/* The reader's errors. */
#include "core/reader/reader.h"

#include "core/suggestion.h"
#include "core/utf8.h"

#include <stdio.h>

enum { LONGEST_QUOTATION = 40 };

static const char FLOATS[] = "floating-point numbers";
static const char PROCEDURES[] = "calls and procedures";
static const char BIT_OPERATIONS[] = "operations on bits";

void complain(struct reader *reader, uint32_t position, const char *format, ...) {
    va_list values;
    va_start(values, format);
    source_vfail(reader->context, reader->source, EM_BAD_INPUT, position, format, values);
    va_end(values);
    reader_abandon(reader);
}

void complain_too_deep(struct reader *reader) {
    source_fail(reader->context, reader->source, EM_TOO_LARGE, reader->next->offset,
                "this is nested deeper than the limit of %d levels", MOST_NESTING);
    reader_abandon(reader);
}

void refuse(struct reader *reader, uint32_t position, const char *features) {
    complain(reader, position, "%s are not supported", features);
}

struct quotation quote(const struct reader *reader, uint32_t position) {
    const char *text = reader->source->text + position;
    uint32_t whole = lexer_extent(&reader->feed.lexer, position), size = whole;
    if (size > LONGEST_QUOTATION)
        for (size = LONGEST_QUOTATION; (text[size] & 0xC0) == 0x80;)
            size--;
    struct quotation quotation;
    snprintf(quotation.text, sizeof quotation.text, "%.*s%s", (int)size, text,
             size < whole ? "..." : "");
    return quotation;
}

_Noreturn static void complain_of_character(struct reader *reader, uint32_t at) {
    int32_t character;
    utf8_decode(reader->source->text + at, reader->source->size - at, &character);
    if (character == UTF8_INVALID)
        complain(reader, at, "the byte 0x%02X is not UTF-8: save the file as UTF-8",
                 (uint8_t)reader->source->text[at]);
    if (character == 0)
        complain(reader, at, "this is a binary file, not text: it holds a NUL byte");
    complain(reader, at, "unexpected character `%s` (U+%04X)", quote(reader, at).text,
             (unsigned)character);
}

_Noreturn static void complain_of_fault(struct reader *reader, const struct token *token) {
    uint32_t at = token->offset;
    switch ((enum fault)token->value) {
    case FAULT_OPEN_COMMENT:
        complain(reader, at, "this comment is never closed: expected `%s`",
                 reader->source->text[at] == '%' ? "%" : "*/");
    case FAULT_OPEN_STRING:
        complain(reader, at, "this string is not closed on its line");
    case FAULT_SPECIFICATION:
        complain(reader, at,
                 "a specification in a `%.3s` comment would go unchecked: write it as `assert` or "
                 "`assume`",
                 reader->source->text + at);
    case FAULT_OCTAL:
        complain(reader, at, "the literal `%s` could be octal or decimal: drop the leading zero",
                 quote(reader, at).text);
    case FAULT_NUMBER:
        complain(reader, at, "`%s` is not a decimal integer", quote(reader, at).text);
    case FAULT_FLOAT:
        refuse(reader, at, FLOATS);
    case FAULT_POINTER:
        refuse(reader, at, "pointers");
    case FAULT_BITS:
        refuse(reader, at, BIT_OPERATIONS);
    case FAULT_POWER:
        refuse(reader, at, "powers and pointers");
    default:
        complain_of_character(reader, at);
    }
}

void refuse_foreign_word(struct reader *reader) {
    uint32_t at = reader->next->offset;
    switch (reader->next->kind) {
    case TOKEN_PROCEDURE:
        refuse(reader, at, PROCEDURES);
    case TOKEN_FLOAT_TYPE:
        complain(reader, at, "%s (`%s`) are not supported", FLOATS, quote(reader, at).text);
    case TOKEN_OTHER_TYPE:
        complain(reader, at, "the type `%s` is not supported: every variable is an unbounded `int`",
                 quote(reader, at).text);
    case TOKEN_OTHER_STATEMENT:
        complain(reader, at, "`%s` is not supported", quote(reader, at).text);
    default:
        break;
    }
}

void refuse_suffix(struct reader *reader) {
    const struct token *next = reader->next, *name = next - 1;
    bool is_call = next->kind == TOKEN_OPEN_PAREN;
    if ((is_call || next->kind == TOKEN_OPEN_BRACKET) && token_can_be_name(name) &&
        !starts_line(reader, next))
        complain(reader, name->offset, "%s are not supported: `%s%s`",
                 is_call ? PROCEDURES : "arrays", quote(reader, name->offset).text,
                 is_call ? "(...)" : "[...]");
}

static bool is_number(const struct token *token) {
    return token->kind == TOKEN_NUMBER || token->kind == TOKEN_LONG_NUMBER;
}

static void refuse_foreign_sign(struct reader *reader) {
    const struct token *next = reader->next;
    uint32_t at = next->offset;
    if (next->kind == TOKEN_FAULT)
        complain_of_fault(reader, next);
    if (next->kind == TOKEN_DOT && (is_number(next - 1) || is_number(next + 1)))
        refuse(reader, is_number(next - 1) ? next[-1].offset : at, FLOATS);
    if (next->kind == TOKEN_PRODUCT && next->value == EM_MUL && next[-1].kind == TOKEN_OPEN_PAREN)
        refuse(reader, next[-1].offset, "`(* ... *)` comments, `(*)` and pointers");
    if (next->kind == TOKEN_CARET)
        refuse(reader, at, "powers and operations on bits");
    if (next->kind == TOKEN_QUESTION && !starts_line(reader, next))
        refuse(reader, at, "conditional expressions");
    if (next->kind == TOKEN_INCREMENT && next->value == EM_SUB && token_is_word(next + 1) &&
        next[1].offset > at + 2 && at && reader->source->text[at - 1] == ' ')
        refuse(reader, at, "`--` comments");
    if (next->kind == TOKEN_INCREMENT)
        complain(reader, at, "`%s` inside an expression is not supported: make it a statement",
                 quote(reader, at).text);
    if ((next->kind == TOKEN_PRODUCT && next->value == EM_MUL && token_is_word(next + 1)) ||
        (next->kind == TOKEN_AND && next->value && token_is_word(next + 1)))
        refuse(reader, at, "pointers");
}

void complain_expected(struct reader *reader, const char *expected) {
    const struct token *next = reader->next;
    refuse_foreign_sign(reader);
    if (next->kind == TOKEN_EOF) {
        uint32_t last = next[-1].offset;
        complain(reader, last + lexer_extent(&reader->feed.lexer, last),
                 "expected %s, found the end of the file", expected);
    }
    if (next->kind == TOKEN_STRING)
        complain(reader, next->offset, "expected %s, found a string", expected);
    complain(reader, next->offset, "expected %s, found `%s`", expected,
             quote(reader, next->offset).text);
}

void complain_not_assigned(struct reader *reader) {
    static const char KEYWORDS[][9] = {"skip",  "assume", "assert",   "if",   "then", "else",
                                       "while", "break",  "continue", "halt", "goto", "print"};
    const struct token *name = reader->next - 1;
    struct quotation word = quote(reader, name->offset);
    struct suggestion suggestion = {.typed = word.text};
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        suggestion_offer(&suggestion, KEYWORDS[i]);
    if (suggestion.best && !is_variable(reader, name) && strlen(word.text) > 2)
        complain(reader, name->offset, "`%s` starts no statement; did you mean `%s`?", word.text,
                 suggestion.best);
    refuse_suffix(reader);
    bool is_phrase = token_is_word(reader->next) && !starts_line(reader, reader->next);
    char expected[100];
    snprintf(expected, sizeof expected, "`:=` after `%s`%s", word.text,
             is_phrase ? ", which is no keyword" : "");
    complain_expected(reader, expected);
}

void complain_if_remainder_was_comment(struct reader *reader) {
    const struct token *sign = reader->next - 2;
    if (sign->kind != TOKEN_PRODUCT || sign->value != EM_REM)
        return;
    if (starts_line(reader, sign + 1) ||
        source_next_on_line(reader->source, sign->offset + 1, "%;") == '%')
        complain(reader, sign->offset,
                 "after an operand, `%%` is a remainder: put `;` before a `%% ... %%` comment");
}

void complain_unclosed(struct reader *reader, uint32_t opener, const char *closer) {
    if (sees(reader, TOKEN_EOF))
        complain(reader, opener,
                 "this `%s` is never closed: expected %s before the end of the file",
                 quote(reader, opener).text, closer);
    struct place place = source_place(reader->source, opener);
    char expected[200];
    snprintf(expected, sizeof expected, "%s to close the `%s` at line %u, column %u", closer,
             quote(reader, opener).text, place.line, place.column);
    complain_expected(reader, expected);
}

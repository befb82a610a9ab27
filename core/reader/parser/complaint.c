#include "core/reader/parser/complaint.h"

#include "core/reader/parser/names.h"
#include "core/suggestion.h"
#include "core/utf8.h"

#include <stdio.h>

#define FLOATS "floating-point numbers"
#define PROCEDURES "calls and procedures"
#define USE_CPP "run the file through `cpp -C` first"

void complain_too_deep(struct parser *parser) {
    struct reading *reading = &parser->reading;
    source_fail(reading->context, reading->source, EM_TOO_LARGE, here(&parser->in),
                "this is nested deeper than the limit of %d levels", MOST_NESTING);
    abandon(reading);
}

_Noreturn static void complain_of_character(struct reading *reading, uint32_t at) {
    int32_t character;
    utf8_decode(reading->text.bytes + at, reading->text.size - at, &character);
    if (character == UTF8_INVALID)
        complain(reading, at, "the byte 0x%02X is not UTF-8: save the file as UTF-8",
                 (uint8_t)reading->text.bytes[at]);
    if (character == 0)
        complain(reading, at, "this is a binary file, not text: it holds a NUL byte");
    complain(reading, at, "unexpected character `%s` (U+%04X)", quote(reading, at).text,
             (unsigned)character);
}

_Noreturn static void complain_of_fault(struct reading *reading, struct token fault) {
    /* The token is quoted between the two parts, if there is a second. */
    static const struct {
        char before[120], after[80];
    } MESSAGES[] = {
        [FAULT_OCTAL] = {"the literal `", "` could be octal or decimal: drop the leading zero"},
        [FAULT_NUMBER] = {"`", "` is not a decimal integer"},
        [FAULT_UNSIGNED] = {"the literal `", "` is `unsigned`, which is not supported"},
        [FAULT_FLOAT] = {FLOATS " are not supported", ""},
        [FAULT_POINTER] = {"pointers are not supported", ""},
        [FAULT_BITS] = {"operations on bits are not supported", ""},
        [FAULT_POWER] = {"powers and pointers are not supported", ""},
        [FAULT_OPEN_STRING] = {"this string is not closed on its line", ""},
        [FAULT_SPECIFICATION] = {"this specification would go unchecked: an annotation can only be "
                                 "`assert` or `assume`, where a statement can stand",
                                 ""},
        [FAULT_CONDITIONAL] = {"this condition is not a plain constant: " USE_CPP, ""},
        [FAULT_OPEN_CONDITIONAL] = {"this `#if` is never closed: expected `#endif`", ""},
        [FAULT_STRAY_CONDITIONAL] = {"this directive has no `#if` to belong to", ""},
        [FAULT_ERROR_DIRECTIVE] = {"this `#error` stops the program from being compiled", ""},
        [FAULT_MACRO] = {"the macro `", "` has `#`, `...` or a string: " USE_CPP},
        [FAULT_MACRO_ARGUMENTS] = {"the macro `", "` does not get the arguments that it takes"},
        [FAULT_MACRO_GROWTH] = {"the macro `", "` expands too far: " USE_CPP},
    };
    uint32_t at = fault.offset;
    if (fault.value == FAULT_CHARACTER)
        complain_of_character(reading, at);
    if (fault.value == FAULT_OPEN_COMMENT)
        complain(reading, at, "this comment is never closed: expected `%s`",
                 reading->text.bytes[at] == '%' ? "%" : "*/");
    const char *after = MESSAGES[fault.value].after;
    complain(reading, at, "%s%s%s", MESSAGES[fault.value].before,
             *after ? quote(reading, at).text : "", after);
}

void refuse_foreign_word(struct parser *parser, struct token word) {
    struct reading *reading = &parser->reading;
    uint32_t at = word.offset;
    switch (word.kind) {
    case TOKEN_PROCEDURE:
        refuse(reading, at, PROCEDURES);
    case TOKEN_FLOAT_TYPE:
        complain(reading, at, FLOATS " (`%s`) are not supported", quote(reading, at).text);
    case TOKEN_OTHER_TYPE:
    case TOKEN_STRUCT:
    case TOKEN_ENUM:
        complain(reading, at, "the type `%s` is not supported: a variable is an `int` or a `bool`",
                 quote(reading, at).text);
    case TOKEN_OTHER_STATEMENT:
        complain(reading, at, "`%s` is not supported", quote(reading, at).text);
    default:
        break;
    }
}

void refuse_suffix(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token name = peek(in, -1);
    bool is_call = sees(in, TOKEN_OPEN_PAREN);
    if ((is_call || sees(in, TOKEN_OPEN_BRACKET)) && token_is_word(name) && !starts_line(in, 0) &&
        token_can_be_name(name))
        complain(&parser->reading, name.offset, "%s are not supported: `%s%s`",
                 is_call ? PROCEDURES : "arrays", quote(&parser->reading, name.offset).text,
                 is_call ? "(...)" : "[...]");
}

static void refuse_foreign_sign(struct parser *parser) {
    struct reading *reading = &parser->reading;
    struct cursor *in = &parser->in;
    struct token before = peek(in, -1), next = peek(in, 0), after = peek(in, 1);
    uint32_t at = next.offset;
    if (next.kind == TOKEN_FAULT)
        complain_of_fault(reading, next);
    if (next.kind == TOKEN_OPEN_ANNOTATION)
        complain_of_fault(reading, (struct token){TOKEN_FAULT, FAULT_SPECIFICATION, at});
    if (next.kind == TOKEN_DOT && (token_is_number(before) || token_is_number(after)))
        refuse(reading, token_is_number(before) ? before.offset : at, FLOATS);
    if (next.kind == TOKEN_TIMES && before.kind == TOKEN_OPEN_PAREN)
        refuse(reading, before.offset, "`(* ... *)` comments, `(*)` and pointers");
    if (next.kind == TOKEN_CARET)
        refuse(reading, at, "powers and operations on bits");
    if (next.kind == TOKEN_QUESTION && !starts_line(in, 0))
        refuse(reading, at, "conditional expressions");
    if (next.kind == TOKEN_DECREMENT && token_is_word(after) && after.offset > at + 2 && at &&
        reading->text.bytes[at - 1] == ' ')
        refuse(reading, at, "`--` comments");
    if (token_is_increment(next))
        complain(reading, at, "`%s` inside an expression is not supported: make it a statement",
                 quote(reading, at).text);
    if ((next.kind == TOKEN_TIMES || next.kind == TOKEN_AMPERSAND) && token_is_word(after))
        refuse(reading, at, "pointers");
}

void complain_expected(struct parser *parser, const char *expected) {
    struct reading *reading = &parser->reading;
    struct token next = peek(&parser->in, 0);
    refuse_foreign_sign(parser);
    if (next.kind == TOKEN_EOF || next.kind == TOKEN_CLOSE_ANNOTATION) {
        uint32_t last = peek(&parser->in, -1).offset;
        complain(reading, last + text_token_size(reading->text, last),
                 "expected %s, found the end of the %s", expected,
                 next.kind == TOKEN_EOF ? "file" : "annotation");
    }
    if (next.kind == TOKEN_STRING)
        complain(reading, next.offset, "expected %s, found a string", expected);
    complain(reading, next.offset, "expected %s, found `%s`", expected,
             quote(reading, next.offset).text);
}

void complain_not_assigned(struct parser *parser) {
    static const char WORDS[][9] = {"skip",  "assume", "assert",   "if",   "then", "else",
                                    "while", "break",  "continue", "halt", "goto", "print"};
    struct token name = peek(&parser->in, -1);
    struct quotation word = quote(&parser->reading, name.offset);
    struct suggestion suggestion = {.typed = word.text};
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        suggestion_offer(&suggestion, WORDS[i]);
    if (suggestion.best && !is_variable(parser, name) && strlen(word.text) > 2)
        complain(&parser->reading, name.offset, "`%s` starts no statement; did you mean `%s`?",
                 word.text, suggestion.best);
    refuse_suffix(parser);
    bool is_phrase = token_is_word(peek(&parser->in, 0)) && !starts_line(&parser->in, 0);
    char expected[100];
    snprintf(expected, sizeof expected, "`:=` after `%s`%s", word.text,
             is_phrase ? ", which is no keyword" : "");
    complain_expected(parser, expected);
}

void complain_if_remainder_was_comment(struct parser *parser) {
    struct token sign = peek(&parser->in, -2);
    if (sign.kind == TOKEN_PERCENT &&
        (starts_line(&parser->in, -1) ||
         text_next_on_line(parser->reading.text, sign.offset + 1, "%;") == '%'))
        complain(&parser->reading, sign.offset,
                 "after an operand, `%%` is a remainder: put `;` before a `%% ... %%` comment");
}

void complain_unclosed(struct parser *parser, uint32_t opener, const char *closer) {
    struct reading *reading = &parser->reading;
    if (sees(&parser->in, TOKEN_EOF))
        complain(reading, opener,
                 "this `%s` is never closed: expected %s before the end of the file",
                 quote(reading, opener).text, closer);
    struct place place = source_place(reading->source, opener);
    char expected[200];
    snprintf(expected, sizeof expected, "%s to close the `%s` at line %u, column %u", closer,
             quote(reading, opener).text, place.line, place.column);
    complain_expected(parser, expected);
}

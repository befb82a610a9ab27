#include "core/reader/parser/operand.h"

#include "core/machine.h"
#include "core/reader/emitter/values.h"
#include "core/reader/parser/complaint.h"
#include "core/reader/parser/warning.h"

/* ---- Numbers ---- */

void complain_too_large(struct parser *parser, uint32_t position) {
    complain(&parser->reading, position, "the literal `%s` does not fit in %d signed bits",
             quote(&parser->reading, position).text, parser->reading.bits);
}

static struct operand read_long_number(struct parser *parser) {
    struct text text = parser->reading.text;
    bool is_negative = peek(&parser->in, -1).kind == TOKEN_MINUS;
    struct token token = take(&parser->in);
    uint64_t limit = (uint64_t)machine_max(parser->reading.bits) + 1, number = 0;
    for (uint32_t at = token.value; is_digit(text_byte(text, at)); at++) {
        uint64_t digit = (uint64_t)(text.bytes[at] - '0');
        if (digit > limit || number > (limit - digit) / 10)
            complain_too_large(parser, token.value);
        number = number * 10 + digit;
    }
    parser->reading.is_irregular = true;
    note_magnitude(parser, number, is_negative, token.offset);
    if (number == limit)
        return (struct operand){token.value, SLOT_PAST_LARGEST};
    return value_literal(&parser->out, (int64_t)number, token.offset);
}

bool sees_infinity(struct parser *parser) {
    int signs = token_is_among(peek(&parser->in, 0), TOKEN_PLUS, TOKEN_MINUS);
    struct token word = peek(&parser->in, signs), after = peek(&parser->in, signs + 1);
    return word.kind == TOKEN_INFINITY && !is_variable(parser, word) &&
           (after.kind == TOKEN_COMMA || after.kind == TOKEN_SEMICOLON ||
            token_is_among(after, TOKEN_CLOSE_PAREN, TOKEN_CLOSE_BRACKET));
}

/* As an end is any integer, so the range is any that lies within its other end. */
struct operand read_infinity(struct parser *parser, int side) {
    struct cursor *in = &parser->in;
    uint32_t position = here(in);
    if (sees(in, TOKEN_MINUS) != (side < 0))
        complain(&parser->reading, position, "the %s",
                 side < 0 ? "lower end of a range can be `-oo`, but not `+oo`"
                          : "upper end of a range can be `+oo`, but not `-oo`");
    skip(in, sees(in, TOKEN_INFINITY) ? 1 : 2);
    return value_any(&parser->out, side, position);
}

/* ---- Calls ---- */

/* Nothing gets the arguments, so they must be such that evaluating them does nothing. */
static void skip_arguments(struct parser *parser) {
    struct cursor *in = &parser->in;
    uint32_t opener = expect(parser, TOKEN_OPEN_PAREN, "`(`").offset;
    for (uint32_t depth = 1; depth;) {
        struct token token = peek(in, 0);
        bool is_name = token.kind == TOKEN_NAME || is_variable(parser, token);
        if (token_is_among(token, TOKEN_SLASH, TOKEN_PERCENT) ||
            (token_is_word(token) && peek(in, 1).kind == TOKEN_OPEN_PAREN))
            complain(&parser->reading, token.offset,
                     "divisions and calls in an argument are not supported: assign it first");
        if (!is_name && !token_is_number(token) && token.kind != TOKEN_STRING &&
            token.kind != TOKEN_BANG && token.kind != TOKEN_CLOSE_PAREN &&
            token.kind != TOKEN_OPEN_PAREN && !token_is_among(token, TOKEN_COMMA, TOKEN_OR) &&
            !token_is_among(token, TOKEN_TRUE, TOKEN_FALSE))
            complain_unclosed(parser, opener, "`)`");
        depth += (token.kind == TOKEN_OPEN_PAREN) - (token.kind == TOKEN_CLOSE_PAREN);
        take(in);
    }
}

enum type read_call(struct parser *parser) {
    struct reading *reading = &parser->reading;
    struct token name = take(&parser->in);
    struct symbol function = *symbol_of(parser, name);
    if (function.role == ROLE_PROCEDURE || function.type == TYPE_VOID)
        complain(reading, name.offset, "calls and procedures are not supported: `%s(...)`",
                 quote(reading, name.offset).text);
    if (function.type == TYPE_FOREIGN)
        complain(reading, name.offset,
                 "`%s` is declared with `%s`, which is not supported: a result is an `int` or a "
                 "`bool`",
                 quote(reading, name.offset).text, quote(reading, function.declaration).text);
    reading->is_irregular = true;
    skip_arguments(parser);
    return function.type;
}

static bool sees_empty_arguments(const struct cursor *in) {
    return peek(in, 1).kind == TOKEN_OPEN_PAREN && peek(in, 2).kind == TOKEN_CLOSE_PAREN;
}

static bool sees_arguments(struct cursor *in) {
    return peek(in, 1).kind == TOKEN_OPEN_PAREN &&
           (sees_empty_arguments(in) || !starts_line(in, 1));
}

/* `rand` and its synonyms. Returns false for `rand(lo, hi)`, whose `(` is a prefix. */
static bool read_random(struct parser *parser, struct operand *value) {
    struct cursor *in = &parser->in;
    bool has_arguments = !sees(in, TOKEN_QUESTION) && sees_arguments(in);
    bool has_bounds = has_arguments && !sees_empty_arguments(in);
    if (has_bounds && sees(in, TOKEN_RAND))
        return false;
    uint32_t position = take(in).offset;
    if (has_bounds)
        refuse_suffix(parser);
    skip(in, has_arguments ? 2 : 0);
    *value = value_any(&parser->out, 0, position);
    return true;
}

/* ---- Variables ---- */

/* Whether a word such as `od` comes where the operand before it may be missing, or may have been
 * meant as a `% ... %` comment. */
static bool may_close(struct cursor *in) {
    return token_is_among(peek(in, 0), TOKEN_END, TOKEN_END_LOOP) &&
           (starts_line(in, 0) || peek(in, -1).kind == TOKEN_PERCENT);
}

/* A keyword is a variable once it has been assigned or declared, or if it means nothing here. */
static bool sees_variable(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token word = peek(in, 0);
    if (!token_can_be_name(word))
        return false;
    bool is_function = token_is_among(word, TOKEN_RAND, TOKEN_INPUT);
    bool has_meaning = token_is_among(word, TOKEN_WORD_NOT, TOKEN_FALSE) ||
                       word.kind == TOKEN_INFINITY || may_close(in);
    return !has_meaning || (is_variable(parser, word) && !(is_function && sees_arguments(in)));
}

static void refuse_cast(struct parser *parser) {
    struct token word = peek(&parser->in, 0), after = peek(&parser->in, 1);
    if (word.kind == TOKEN_NAME || is_variable(parser, word) ||
        !(token_is_word(after) || after.kind == TOKEN_CLOSE_PAREN))
        return;
    if (token_is_among(word, TOKEN_INT, TOKEN_VOID))
        refuse(&parser->reading, word.offset, "casts");
    if (token_is_among(word, TOKEN_FLOAT_TYPE, TOKEN_OTHER_TYPE))
        refuse_foreign_word(parser, word);
}

bool read_atom(struct parser *parser, struct operand *value) {
    struct cursor *in = &parser->in;
    struct emitter *out = &parser->out;
    struct token token = peek(in, 0);
    enum role role = role_of(parser, token);
    if ((role == ROLE_FUNCTION || role == ROLE_PROCEDURE) && peek(in, 1).kind == TOKEN_OPEN_PAREN) {
        *value = read_call(parser) == TYPE_INT ? value_any(out, 0, token.offset)
                                               : value_any_boolean(out, token.offset);
        return true;
    }
    if (sees_variable(parser)) {
        refuse_cast(parser);
        *value = value_variable(out, variable_of(parser, take(in)), token.offset);
        return true;
    }
    switch (token.kind) {
    case TOKEN_RAND:
    case TOKEN_NONDET:
    case TOKEN_INPUT:
    case TOKEN_QUESTION:
        return read_random(parser, value);
    case TOKEN_LONG_NUMBER:
        *value = read_long_number(parser);
        return true;
    case TOKEN_TRUE:
    case TOKEN_FALSE:
        condition_constant(out, token.kind == TOKEN_TRUE, take(in).offset);
        *value = slot_operand(SLOT_CONDITION);
        return true;
    case TOKEN_BRANDOM:
        *value = value_any(out, 0, take(in).offset);
        condition_compare(out, EM_GT, *value, value_literal(out, 0, token.offset), token.offset);
        *value = slot_operand(SLOT_CONDITION);
        return true;
    case TOKEN_INFINITY:
        complain(&parser->reading, token.offset,
                 "`%s` can only be an end of a range, as in `[0, +oo]`",
                 quote(&parser->reading, token.offset).text);
    default:
        return false;
    }
}

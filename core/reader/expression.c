/* Expressions, by operator precedence. Integers and conditions share one grammar, since `(` can
 * start either; each operator then checks what it got.
 *
 *   e := number | x | rand | rand(e, e) | [e, e] | true | false | brandom
 *      | prefix e | e infix e | (e) | [e]label */
#include "core/reader/value.h"

enum precedence {
    BINDS_NOTHING, /* brackets, and tokens that are no operator */
    BINDS_OR,
    BINDS_AND,
    BINDS_NOT,
    BINDS_COMPARISON,
    BINDS_SUM,
    BINDS_PRODUCT,
    BINDS_PREFIX,
};

enum pending_kind {
    PENDING_BOTTOM,
    PENDING_ARITHMETIC, /* detail: the operator */
    PENDING_COMPARISON, /* detail: the comparison */
    PENDING_LOGIC,      /* detail: whether it was written `&` or `|` */
    PENDING_SIGN,       /* detail: EM_ADD or EM_SUB */
    PENDING_NOT,
    PENDING_GROUP,     /* detail, here and below: the token that closes it */
    PENDING_RANGE_LOW, /* a `[` is a group until its comma */
    PENDING_RANGE_HIGH,
};

static const uint8_t PRECEDENCE[TOKEN_KINDS] = {
    [TOKEN_OR] = BINDS_OR,
    [TOKEN_WORD_OR] = BINDS_OR,
    [TOKEN_AND] = BINDS_AND,
    [TOKEN_WORD_AND] = BINDS_AND,
    [TOKEN_COMPARISON] = BINDS_COMPARISON,
    [TOKEN_EQUALS] = BINDS_COMPARISON,
    [TOKEN_SUM] = BINDS_SUM,
    [TOKEN_PRODUCT] = BINDS_PRODUCT,
    [TOKEN_WORD_MOD] = BINDS_PRODUCT,
};

INLINE struct pending *push(struct reader *reader, enum pending_kind kind,
                            enum precedence precedence, uint32_t detail, uint32_t position) {
    if (UNLIKELY(reader->pendings.count == reader->pendings.capacity)) {
        if (reader->pendings.count > MOST_NESTING)
            complain_too_deep(reader);
        must(reader, RESERVE(reader->context, reader->pendings, 1));
    }
    struct pending *pending = &reader->pendings.at[reader->pendings.count++];
    pending->kind = kind;
    pending->precedence = precedence;
    pending->detail = (uint8_t)detail;
    pending->position = position;
    return pending;
}

/* ---- Types ---- */

_Noreturn static void complain_too_large(struct reader *reader, uint32_t position) {
    complain(reader, position, "the literal `%s` does not fit in %d signed bits",
             quote(reader, position).text, literal_bits(reader->context));
}

_Noreturn static void complain_not_integer(struct reader *reader, struct operand value,
                                           uint32_t position) {
    if (value.slot == SLOT_PAST_LARGEST)
        complain_too_large(reader, (uint32_t)value.literal);
    complain(reader, position,
             "expected an integer, found a condition: only `if`, `while`, "
             "`assert` and `assume` take one");
}

INLINE void need_integer(struct reader *reader, struct operand value, uint32_t position) {
    if (UNLIKELY(value.slot <= SLOT_PAST_LARGEST))
        complain_not_integer(reader, value, position);
}

static struct operand as_condition(struct reader *reader, struct operand value, uint32_t position) {
    if (value.slot == SLOT_CONDITION)
        return value;
    need_integer(reader, value, position);
    warn_if_hash_follows(reader);
    return value_compare(reader, EM_NE, value, value_literal(reader, 0, position), position);
}

static struct operand as_logic_operand(struct reader *reader, struct operand value, bool is_single,
                                       uint32_t position) {
    if (is_single && value.slot != SLOT_CONDITION)
        complain(reader, position,
                 "`%s` between integers would be an operation on bits, which is not supported",
                 quote(reader, position).text);
    return as_condition(reader, value, position);
}

/* ---- Operands ---- */

static struct operand read_long_number(struct reader *reader) {
    struct token token = take(reader);
    const uint64_t limit = (uint64_t)machine_max(literal_bits(reader->context)) + 1;
    uint64_t number = 0;
    for (uint32_t i = 0; i < token.value; i++) {
        uint64_t digit = (uint64_t)(reader->source->text[token.offset + i] - '0');
        if (digit > limit || number > (limit - digit) / 10)
            complain_too_large(reader, token.offset);
        number = number * 10 + digit;
    }
    if (number == limit)
        return (struct operand){token.offset, SLOT_PAST_LARGEST};
    return value_literal(reader, (int64_t)number, token.offset);
}

static bool sees_arguments(const struct reader *reader) {
    return reader->next[1].kind == TOKEN_OPEN_PAREN && !starts_line(reader, reader->next + 1);
}

/* Whether a word such as `od` comes where the operand before it may be missing, or may have been
 * meant as a `% ... %` comment. */
static bool may_close(const struct reader *reader) {
    const struct token *next = reader->next;
    return next->kind >= TOKEN_END && next->kind <= TOKEN_END_LOOP &&
           (starts_line(reader, next) ||
            (next[-1].kind == TOKEN_PRODUCT && next[-1].value == EM_REM));
}

/* A keyword is a variable once it has been assigned or declared, or if it means nothing here. */
static bool sees_variable(const struct reader *reader) {
    const struct token *next = reader->next;
    if (!token_can_be_name(next))
        return false;
    bool is_function = next->kind == TOKEN_RAND || next->kind == TOKEN_INPUT;
    bool has_meaning = is_function || next->kind == TOKEN_BRANDOM || next->kind == TOKEN_TRUE ||
                       next->kind == TOKEN_FALSE || next->kind == TOKEN_WORD_NOT ||
                       may_close(reader);
    return !has_meaning || (is_variable(reader, next) && !(is_function && sees_arguments(reader)));
}

/* `rand` and `random` take bounds; their other synonyms are called with nothing. */
static bool takes_bounds(const struct reader *reader, const struct token *word) {
    return word->kind == TOKEN_RAND && (reader->source->text[word->offset] | 0x20) == 'r';
}

/* Returns false if it opened `rand(lo, hi)`. */
static bool read_random(struct reader *reader, struct operand *value) {
    bool has_arguments = !sees(reader, TOKEN_QUESTION) && sees_arguments(reader);
    struct token word = take(reader);
    if (has_arguments && !takes_bounds(reader, &word) && reader->next[1].kind != TOKEN_CLOSE_PAREN)
        refuse_suffix(reader);
    if (has_arguments) {
        uint32_t opener = take(reader).offset;
        if (!accept(reader, TOKEN_CLOSE_PAREN)) {
            push(reader, PENDING_RANGE_LOW, BINDS_NOTHING, TOKEN_CLOSE_PAREN, opener);
            return false;
        }
    }
    *value = value_any(reader, word.offset);
    return true;
}

static bool push_prefix(struct reader *reader, enum pending_kind kind, enum precedence precedence,
                        uint32_t detail) {
    push(reader, kind, precedence, detail, reader->next->offset);
    take(reader);
    return false;
}

static void refuse_cast(struct reader *reader) {
    const struct token *word = reader->next;
    if (is_variable(reader, word) ||
        !(token_is_word(word + 1) || word[1].kind == TOKEN_CLOSE_PAREN))
        return;
    if (word->kind == TOKEN_INT)
        refuse(reader, word->offset, "casts");
    if (word->kind == TOKEN_FLOAT_TYPE || word->kind == TOKEN_OTHER_TYPE)
        refuse_foreign_word(reader);
}

/* Reads an operand other than a plain name or number, or returns false after a prefix to one. */
static bool read_other_operand(struct reader *reader, struct operand *value) {
    struct token token = *reader->next;
    if (token_is_word(&token) && sees_variable(reader)) {
        refuse_cast(reader);
        *value = value_variable(reader, variable_of(reader, &token), take(reader).offset);
        return true;
    }
    switch (token.kind) {
    case TOKEN_OPEN_PAREN:
        return push_prefix(reader, PENDING_GROUP, BINDS_NOTHING, TOKEN_CLOSE_PAREN);
    case TOKEN_OPEN_BRACKET:
        return push_prefix(reader, PENDING_GROUP, BINDS_NOTHING, TOKEN_CLOSE_BRACKET);
    case TOKEN_SUM:
        return push_prefix(reader, PENDING_SIGN, BINDS_PREFIX, token.value);
    case TOKEN_BANG:
        return push_prefix(reader, PENDING_NOT, BINDS_PREFIX, 0);
    case TOKEN_NOT:
    case TOKEN_WORD_NOT:
        if (reader->is_c)
            check_c_meaning(reader, &token);
        warn_if_tilde_negates(reader);
        return push_prefix(reader, PENDING_NOT, BINDS_NOT, 0);
    case TOKEN_RAND:
    case TOKEN_INPUT:
    case TOKEN_QUESTION:
        return read_random(reader, value);
    case TOKEN_LONG_NUMBER:
        *value = read_long_number(reader);
        return true;
    case TOKEN_TRUE:
    case TOKEN_FALSE:
        *value = value_truth(reader, token.kind == TOKEN_TRUE, take(reader).offset);
        return true;
    case TOKEN_BRANDOM:
        *value = value_any(reader, take(reader).offset);
        *value = value_compare(reader, EM_GT, *value, value_literal(reader, 0, token.offset),
                               token.offset);
        return true;
    default:
        /* Two signs before a number cannot be taken for a change to a variable. */
        if (token.kind != TOKEN_INCREMENT || reader->next[1].kind != TOKEN_NUMBER)
            complain_expected(reader, "an expression");
        return push_prefix(reader, PENDING_SIGN, BINDS_PREFIX, EM_ADD);
    }
}

/* A small number or a known variable. Which of them comes is hard to predict, so they share a
 * path. */
INLINE bool is_plain_operand(struct reader *reader, const struct token *token,
                             struct operand *value) {
    _Static_assert(TOKEN_NUMBER == 0 && TOKEN_NAME == 1 && (int)SLOT_UNUSED == (int)EM_NONE,
                   "see below");
    uint32_t kind = token->kind, symbol = token->value & -(uint32_t)(kind == TOKEN_NAME);
    em_index slot = reader->variables.at[symbol]; /* symbol 0 is no variable */
    if (UNLIKELY(kind != (slot != EM_NONE)))
        return false;
    *value = (struct operand){token->value ^ symbol, slot};
    record(reader, kind == TOKEN_NAME ? SYNTAX_VARIABLE : SYNTAX_NUMBER, token->offset,
           kind == TOKEN_NAME ? slot : value->literal);
    return true;
}

INLINE struct operand read_operand(struct reader *reader) {
    struct operand plain, other;
    while (!is_plain_operand(reader, reader->next, &plain))
        if (read_other_operand(reader, &other))
            return other;
    skip(reader, 1);
    return plain;
}

/* ---- Operators ---- */

static struct operand reduce_logic(struct reader *reader, const struct pending *logic,
                                   struct operand right) {
    struct condition *condition = &reader->condition;
    bool is_and = logic->precedence == BINDS_AND;
    right = as_logic_operand(reader, right, logic->detail, logic->position);
    jumps_join(reader, is_and ? &condition->if_false : &condition->if_true, logic->settled);
    record(reader, is_and ? SYNTAX_AND : SYNTAX_OR, logic->position, 0);
    return right;
}

static struct operand reduce_not(struct reader *reader, const struct pending * not,
                                 struct operand value) {
    if (not ->precedence == BINDS_PREFIX && PRECEDENCE[reader->next->kind] == BINDS_COMPARISON)
        complain(reader, not ->position,
                 "`!x %s y` is ambiguous: write `!(x %s y)`, with its parentheses",
                 quote(reader, reader->next->offset).text,
                 quote(reader, reader->next->offset).text);
    value = as_condition(reader, value, not ->position);
    struct condition was = reader->condition;
    reader->condition = (struct condition){lower_negation(was.test), was.if_false, was.if_true};
    record(reader, SYNTAX_NOT, not ->position, 0);
    return value;
}

_Noreturn static void complain_of_chain(struct reader *reader) {
    const struct token *next = reader->next;
    bool is_arrow =
        next->value == EM_EQ && next[1].kind == TOKEN_COMPARISON && next[1].value == EM_GT;
    complain(reader, next->offset, "%s",
             is_arrow ? "implications are not supported: write `!(a) || b` for `a ==> b`"
                      : "comparisons do not chain: write `a < b && b < c` for `a < b < c`");
}

static struct operand reduce_other(struct reader *reader, const struct pending *top,
                                   struct operand right) {
    if (top->kind == PENDING_LOGIC)
        return reduce_logic(reader, top, right);
    if (top->kind == PENDING_NOT)
        return reduce_not(reader, top, right);
    bool negates = top->kind == PENDING_SIGN && top->detail == EM_SUB;
    if (!negates || right.slot != SLOT_PAST_LARGEST)
        need_integer(reader, right, top->position);
    if (top->kind == PENDING_SIGN)
        return negates ? value_negate(reader, right, top->position) : right;
    if (PRECEDENCE[reader->next->kind] == BINDS_COMPARISON)
        complain_of_chain(reader);
    return value_compare(reader, top->detail, top->left, right, top->position);
}

/* Applies the waiting operators that bind at least so tightly. */
INLINE struct operand reduce(struct reader *reader, struct operand value, uint32_t precedence) {
    while (LAST(reader->pendings).precedence >= precedence) {
        const struct pending *top = &reader->pendings.at[--reader->pendings.count];
        if (top->kind == PENDING_ARITHMETIC) {
            need_integer(reader, value, top->position);
            value = value_apply(reader, top->detail, top->left, value, top->position);
        } else {
            value = reduce_other(reader, top, value);
        }
    }
    return value;
}

/* The right side is evaluated only where the left does not settle the matter. */
static void shift_logic(struct reader *reader, struct token token, struct operand left) {
    bool is_and = PRECEDENCE[token.kind] == BINDS_AND;
    bool is_single = !token_is_word(&token) && token.value;
    as_logic_operand(reader, left, is_single, token.offset);
    record(reader, is_and ? SYNTAX_AND_THEN : SYNTAX_OR_ELSE, token.offset, 0);
    struct pending *logic =
        push(reader, PENDING_LOGIC, PRECEDENCE[token.kind], is_single, token.offset);
    control_continue_if(reader, is_and, &logic->settled);
    control_enter(reader);
}

INLINE em_operator operator_of(const struct token *token) {
    return token->kind == TOKEN_WORD_MOD ? EM_REM : (em_operator)token->value;
}

/* Most operators have a plain right operand that nothing binds tighter, and so need not wait. */
INLINE bool apply_at_once(struct reader *reader, uint32_t precedence, struct operand *value) {
    const struct token *sign = reader->next;
    uint32_t after = PRECEDENCE[sign[2].kind], position = sign->offset;
    em_operator op = operator_of(sign);
    bool compares = precedence == BINDS_COMPARISON;
    struct operand right;
    if (precedence < BINDS_COMPARISON || after + compares > precedence ||
        sign[2].kind == TOKEN_INCREMENT || value->slot <= SLOT_PAST_LARGEST ||
        !is_plain_operand(reader, sign + 1, &right))
        return false;
    skip(reader, 2);
    *value = compares ? value_compare(reader, op, *value, right, position)
                      : value_apply(reader, op, *value, right, position);
    return true;
}

INLINE void shift(struct reader *reader, uint32_t precedence, struct operand left) {
    struct token token = take(reader);
    if (UNLIKELY(precedence < BINDS_COMPARISON)) {
        shift_logic(reader, token, left);
        return;
    }
    need_integer(reader, left, token.offset);
    push(reader, precedence == BINDS_COMPARISON ? PENDING_COMPARISON : PENDING_ARITHMETIC,
         precedence, operator_of(&token), token.offset)
        ->left = left;
}

/* ---- Brackets ---- */

void skip_textbook_label(struct reader *reader) {
    bool is_raised = accept(reader, TOKEN_CARET);
    if (!accept(reader, TOKEN_NUMBER) && !accept(reader, TOKEN_LONG_NUMBER) && is_raised)
        complain_expected(reader, "the number of a label");
}

/* At the end of what a bracket holds. Returns false if the upper bound of a range comes next. */
static bool close_bracket(struct reader *reader, struct operand *value) {
    struct pending *top = &LAST(reader->pendings);
    bool is_square = top->detail == TOKEN_CLOSE_BRACKET;
    if (top->kind == PENDING_RANGE_LOW ||
        (top->kind == PENDING_GROUP && is_square && !sees(reader, TOKEN_CLOSE_BRACKET))) {
        if (!is_square || !accept(reader, TOKEN_SEMICOLON))
            expect(reader, TOKEN_COMMA, "`,` and the upper bound of the range");
        need_integer(reader, *value, top->position);
        top->kind = PENDING_RANGE_HIGH;
        top->left = *value;
        return false;
    }
    if (!accept(reader, top->detail))
        complain_unclosed(reader, top->position, is_square ? "`]`" : "`)`");
    reader->pendings.count--;
    if (top->kind == PENDING_RANGE_HIGH) {
        need_integer(reader, *value, top->position);
        *value = value_apply(reader, EM_RANGE, top->left, *value, top->position);
    } else if (is_square) {
        *value = as_condition(reader, *value, top->position);
        skip_textbook_label(reader);
    }
    return true;
}

/* `a--b` can only be `a - -b`, unless a new statement starts there as in `if (c) --b`. The one
 * token becomes two. */
static bool split_double_minus(struct reader *reader) {
    struct token *next = reader->next;
    bool is_remark = next[1].kind == TOKEN_NAME && next[1].offset > next->offset + 2 &&
                     !is_variable(reader, next + 1); /* as in `y := 1 -- one` */
    bool is_operand = (next[1].kind <= TOKEN_LONG_NUMBER && !is_remark) ||
                      next[1].kind == TOKEN_OPEN_PAREN || next[1].kind == TOKEN_RAND;
    if (next->value != EM_SUB || !is_operand || starts_line(reader, next) ||
        starts_line(reader, next + 1) ||
        (next[-1].kind == TOKEN_CLOSE_PAREN && next[-1].offset + 1 < next->offset))
        return false;
    struct token minus = {TOKEN_SUM, EM_SUB, next->offset};
    *next = (struct token){TOKEN_SUM, EM_SUB, next->offset + 1};
    reader_replay(reader, &minus, 1);
    return true;
}

/* ---- Whole expressions ---- */

INLINE struct operand read_after(struct reader *reader, struct operand value) {
    for (;;) {
        uint32_t kind = reader->next->kind, precedence = PRECEDENCE[kind];
        if (precedence) {
            if (UNLIKELY(reader->is_c))
                check_c_meaning(reader, reader->next);
            value = reduce(reader, value, precedence);
            if (!apply_at_once(reader, precedence, &value)) {
                shift(reader, precedence, value);
                value = read_operand(reader);
            }
            continue;
        }
        if (LIKELY(kind == TOKEN_SEMICOLON && reader->pendings.count == 1))
            return value;
        if (UNLIKELY(kind == TOKEN_INCREMENT) && split_double_minus(reader))
            continue;
        if (UNLIKELY(kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_BRACKET))
            refuse_suffix(reader);
        value = reduce(reader, value, BINDS_OR);
        if (LIKELY(reader->pendings.count == 1))
            return value;
        struct operand held = value; /* so that `value` can stay in registers */
        value = close_bracket(reader, &held) ? held : read_operand(reader);
    }
}

static struct operand read_value_after(struct reader *reader, struct operand first) {
    return read_after(reader, first);
}

struct operand read_integer_after(struct reader *reader, struct operand first) {
    uint32_t position = reader->next->offset;
    struct operand value = read_value_after(reader, first);
    need_integer(reader, value, position);
    return value;
}

struct operand read_integer(struct reader *reader) {
    uint32_t position = reader->next->offset;
    if (UNLIKELY(reader->next[1].kind == TOKEN_EQUALS || reader->next[1].kind == TOKEN_BECOMES) &&
        token_is_word(reader->next))
        complain(reader, reader->next[1].offset,
                 "chained assignments such as `x = y = 0` are not supported: write two statements");
    struct operand value = read_after(reader, read_operand(reader));
    need_integer(reader, value, position);
    return value;
}

void read_condition(struct reader *reader) {
    uint32_t position = reader->next->offset;
    as_condition(reader, read_value_after(reader, read_operand(reader)), position);
}

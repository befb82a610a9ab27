/* The loop over statements, and the statements that hold no others. */
#include "core/reader/value.h"

static struct operand increment(struct reader *reader, em_index variable, struct token sign) {
    struct operand old = value_variable(reader, variable, sign.offset);
    return value_apply(reader, (em_operator)sign.value, old, value_literal(reader, 1, sign.offset),
                       sign.offset);
}

/* x op= e | x++ | ++x */
static void read_update(struct reader *reader) {
    bool is_prefix = sees(reader, TOKEN_INCREMENT);
    struct token sign = is_prefix ? take(reader) : reader->next[1];
    if (is_prefix && sign.value == EM_SUB && reader->next->offset > sign.offset + 2)
        refuse(reader, sign.offset, "`--` comments");
    struct token name = expect_name(reader, "a variable");
    if (!is_prefix && !accept(reader, TOKEN_UPDATE) && !accept(reader, TOKEN_INCREMENT))
        complain_not_assigned(reader);
    em_index variable = variable_of(reader, &name);
    struct operand value;
    if (sign.kind == TOKEN_INCREMENT) {
        value = increment(reader, variable, sign);
    } else {
        struct operand old = value_variable(reader, variable, name.offset);
        value =
            value_apply(reader, (em_operator)sign.value, old, read_integer(reader), sign.offset);
    }
    value_assign(reader, variable, value, name.offset);
}

/* x := e */
INLINE void assignment(struct reader *reader) {
    begin_statement(reader, reader->next->offset);
    uint32_t sign = reader->next[1].kind;
    if (UNLIKELY((sign != TOKEN_BECOMES && sign != TOKEN_EQUALS) ||
                 sees(reader, TOKEN_INCREMENT))) {
        read_update(reader);
        return;
    }
    struct token name = *reader->next;
    skip(reader, 2);
    /* A keyword is a variable only once it is assigned: `input := input` reads one. */
    if (LIKELY(name.kind == TOKEN_NAME))
        variable_of(reader, &name);
    struct operand value = read_integer(reader);
    value_assign(reader, variable_of(reader, &name), value, name.offset);
}

void read_assignment(struct reader *reader) {
    if (!token_can_be_name(reader->next) && !sees(reader, TOKEN_INCREMENT))
        complain_expected(reader, "an assignment");
    assignment(reader);
}

/* name: */
static void read_label(struct reader *reader) {
    struct token name = take(reader);
    take(reader);
    control_define_label(reader, control_label(reader, &name), name.offset);
}

/* goto name [, name]* */
static void read_goto(struct reader *reader) {
    begin_statement(reader, take(reader).offset);
    for (bool more = true; more;) {
        struct token name = expect_name(reader, "a label");
        em_index label = control_label(reader, &name);
        record(reader, SYNTAX_GOTO, name.offset, label);
        more = accept(reader, TOKEN_COMMA);
        if (more)
            control_fork(reader, &reader->labels.at[label].waiting);
        else
            control_leave(reader, &reader->labels.at[label].waiting);
    }
}

/* assert b | assume b */
static void read_demand(struct reader *reader) {
    struct token keyword = take(reader);
    bool is_assert = keyword.kind == TOKEN_ASSERT;
    begin_statement(reader, keyword.offset);
    em_index check = is_assert ? new_check(reader, EM_ASSERT, keyword.offset) : EM_NONE;
    read_condition(reader);
    record(reader, is_assert ? SYNTAX_ASSERT : SYNTAX_ASSUME, keyword.offset, 0);
    control_demand(reader, check);
}

static bool sees_statement_end(const struct reader *reader) {
    return sees(reader, TOKEN_SEMICOLON) || sees_closer(reader) ||
           starts_line(reader, reader->next);
}

/* A word that is a statement by itself, with or without `()`. */
static void read_word(struct reader *reader, enum syntax_kind kind) {
    uint32_t position = take(reader).offset;
    begin_statement(reader, position);
    record(reader, kind, position, 0);
    if (sees(reader, TOKEN_OPEN_PAREN) && reader->next[1].kind == TOKEN_CLOSE_PAREN) {
        skip(reader, 2);
    }
}

/* return [e]. Nobody gets the result, but its checks count: it is `assume e != rand; halt`. */
static void read_return(struct reader *reader) {
    uint32_t position = take(reader).offset;
    if (sees(reader, TOKEN_NUMBER) && reader->next[1].kind == TOKEN_SEMICOLON)
        take(reader);
    bool goes_on = reader->next->kind <= TOKEN_LONG_NUMBER && !sees_target(reader);
    if (goes_on || !sees_statement_end(reader)) {
        begin_statement(reader, position);
        struct operand result = read_integer(reader);
        value_compare(reader, EM_NE, result, value_any(reader, position), position);
        record(reader, SYNTAX_ASSUME, position, 0);
        control_demand(reader, EM_NONE);
    }
    begin_statement(reader, position);
    record(reader, SYNTAX_HALT, position, 0);
    control_leave(reader, &reader->halts);
}

static void close_list(struct reader *reader, struct token opener) {
    if (opener.kind == TOKEN_OPEN_PAREN && !accept(reader, TOKEN_CLOSE_PAREN))
        complain_unclosed(reader, opener.offset, "`)`");
}

/* input x [, x]*, with or without parentheses */
static void read_input(struct reader *reader) {
    uint32_t keyword = take(reader).offset, position = keyword;
    struct token opener = *reader->next;
    accept(reader, TOKEN_OPEN_PAREN);
    do {
        struct token name = expect_name(reader, "a variable");
        refuse_suffix(reader);
        begin_statement(reader, position);
        value_assign(reader, variable_of(reader, &name), value_any(reader, keyword), name.offset);
        position = reader->next[1].offset;
    } while (accept(reader, TOKEN_COMMA));
    close_list(reader, opener);
}

/* Returns false if the list's `(` turned out to belong to this item, as in `print (a + b) * 2`. */
static bool read_printed_item(struct reader *reader, bool may_own_parenthesis) {
    struct token first = *reader->next;
    if (accept(reader, TOKEN_STRING)) {
        record(reader, SYNTAX_PRINT_TEXT, first.offset, first.value);
        return true;
    }
    struct operand value = read_integer(reader);
    uint32_t after = reader->next[1].kind;
    bool owns = may_own_parenthesis && sees(reader, TOKEN_CLOSE_PAREN) &&
                (after == TOKEN_SUM || after == TOKEN_PRODUCT || after == TOKEN_WORD_MOD ||
                 after == TOKEN_COMMA);
    if (owns) {
        take(reader);
        read_integer_after(reader, value);
    }
    record(reader, SYNTAX_PRINT, first.offset, 0);
    reader->temporaries = 0;
    return !owns;
}

static bool sees_printed_item(const struct reader *reader) {
    const struct token *next = reader->next;
    return !sees(reader, TOKEN_SEMICOLON) && !(sees_target(reader) && starts_line(reader, next)) &&
           (is_variable(reader, next) || !sees_closer(reader));
}

/* print item [, item]*, with or without parentheses */
static void read_print(struct reader *reader) {
    uint32_t position = take(reader).offset;
    begin_statement(reader, position);
    struct token opener = *reader->next;
    bool is_wrapped = accept(reader, TOKEN_OPEN_PAREN);
    if (is_wrapped ? !sees(reader, TOKEN_CLOSE_PAREN) : sees_printed_item(reader)) {
        is_wrapped &= read_printed_item(reader, is_wrapped);
        while (accept(reader, TOKEN_COMMA))
            read_printed_item(reader, false);
    }
    if (is_wrapped)
        close_list(reader, opener);
    record(reader, SYNTAX_PRINT_LINE, position, 0);
}

static void end_without_semicolon(struct reader *reader) {
    bool assigns = sees(reader, TOKEN_BECOMES) || sees(reader, TOKEN_UPDATE);
    if (!assigns && sees_statement_end(reader))
        return;
    complain_if_remainder_was_comment(reader);
    if (assigns)
        refuse(reader, reader->next->offset, "assignments inside an expression");
    complain_expected(reader, "`;`");
}

INLINE void end_statement(struct reader *reader) {
    if (UNLIKELY(!accept(reader, TOKEN_SEMICOLON)))
        end_without_semicolon(reader);
    if (UNLIKELY(LAST(reader->frames).closer == CLOSER_NONE))
        close_bare_bodies(reader);
}

/* Returns whether it read a simple statement, which then needs its end. */
static bool read_by_keyword(struct reader *reader) {
    switch (reader->next->kind) {
    case TOKEN_IF:
        open_if(reader);
        return false;
    case TOKEN_WHILE:
        open_while(reader);
        return false;
    case TOKEN_FOR:
        open_for(reader);
        return false;
    case TOKEN_OPEN_BRACE:
        warn_if_annotation(reader);
        open_block(reader, FRAME_BLOCK);
        return false;
    case TOKEN_OPEN_PAREN:
    case TOKEN_OPEN_BRACKET:
    case TOKEN_BEGIN:
        open_block(reader, FRAME_BLOCK);
        return false;
    case TOKEN_INT:
    case TOKEN_VAR:
    case TOKEN_VOID:
    case TOKEN_MAIN:
    case TOKEN_EXTERN:
        return read_declaration(reader);
    case TOKEN_TYPEDEF:
        read_typedef(reader);
        break;
    case TOKEN_SEMICOLON:
        break;
    case TOKEN_ASSERT:
    case TOKEN_ASSUME:
        read_demand(reader);
        break;
    case TOKEN_SKIP:
        read_word(reader, SYNTAX_SKIP);
        break;
    case TOKEN_PRINT_ALL:
        read_word(reader, SYNTAX_PRINT_STATE);
        break;
    case TOKEN_HALT:
        read_word(reader, SYNTAX_HALT);
        control_leave(reader, &reader->halts);
        break;
    case TOKEN_RETURN:
        read_return(reader);
        break;
    case TOKEN_BREAK:
    case TOKEN_CONTINUE:
        read_break(reader);
        break;
    case TOKEN_GOTO:
        read_goto(reader);
        break;
    case TOKEN_INPUT:
        read_input(reader);
        break;
    case TOKEN_PRINT:
        read_print(reader);
        break;
    case TOKEN_DO:
        refuse(reader, reader->next->offset, "`do ... while` loops");
    default:
        if (sees_closer(reader)) {
            read_closer(reader);
            return false;
        }
        refuse_foreign_word(reader);
        if (!token_can_be_name(reader->next) && !sees(reader, TOKEN_INCREMENT))
            complain_expected(reader, "a statement");
        read_assignment(reader);
    }
    return true;
}

void read_program(struct reader *reader) {
    open_program(reader);
    while (reader->frames.count) {
        if (sees(reader, TOKEN_NAME) && !reader->syntax &&
            LAST(reader->frames).closer != CLOSER_NONE && read_plain_assignments(reader))
            continue;
        if (sees(reader, TOKEN_NAME) || UNLIKELY(sees_target(reader))) {
            if (UNLIKELY(reader->next[1].kind == TOKEN_COLON)) {
                read_label(reader);
                continue;
            }
            assignment(reader);
        } else if (!read_by_keyword(reader)) {
            continue;
        }
        end_statement(reader);
    }
    control_finish(reader);
}

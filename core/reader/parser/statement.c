#include "core/reader/parser/statement.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/emitter/guard.h"
#include "core/reader/emitter/values.h"
#include "core/reader/parser/complaint.h"
#include "core/reader/parser/construct.h"
#include "core/reader/parser/declaration.h"
#include "core/reader/parser/excerpt.h"
#include "core/reader/parser/expression.h"
#include "core/reader/parser/loop.h"
#include "core/reader/parser/operand.h"
#include "core/reader/parser/warning.h"
#include "core/reader/shapes/stamp.h"

/* ---- Assignments ---- */

/* x op= e | x++ | ++x */
static void read_update(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct emitter *out = &parser->out;
    bool is_prefix = token_is_increment(peek(in, 0));
    struct token sign = is_prefix ? take(in) : peek(in, 1);
    if (is_prefix && sign.kind == TOKEN_DECREMENT) {
        parser->reading.is_irregular = true;
        if (here(in) > sign.offset + 2)
            refuse(&parser->reading, sign.offset, "`--` comments");
    }
    struct token name = expect_name(parser, "a variable");
    if (!token_is_update(sign) && !token_is_increment(sign))
        complain_not_assigned(parser);
    skip(in, !is_prefix);
    bool has_operand = token_is_update(sign);
    struct operand old =
        value_variable(out, variable_of(parser, name), has_operand ? name.offset : sign.offset);
    struct operand by = has_operand ? read_integer(parser) : value_literal(out, 1, sign.offset);
    assign(parser, name, value_apply(out, (em_operator)sign.value, old, by, sign.offset));
}

/* x := e */
static void parse_assignment(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token name = peek(in, 0);
    cache_watch(&parser->cache, RULE_ASSIGNMENT);
    if (token_is_increment(name) || !token_is_among(peek(in, 1), TOKEN_EQUALS, TOKEN_BECOMES)) {
        read_update(parser);
    } else {
        skip(in, 2);
        /* A keyword is a variable only once it is assigned: `input := input` reads one. */
        if (name.kind == TOKEN_NAME)
            variable_of(parser, name);
        assign(parser, name, read_assigned(parser));
    }
    cache_learn(&parser->cache, 0);
}

void read_assignment(struct parser *parser) {
    struct token first = peek(&parser->in, 0);
    if (!token_can_be_name(first) && !token_is_increment(first))
        complain_expected(parser, "an assignment");
    flow_begin_statement(&parser->out, first.offset);
    if (!cache_stamp(&parser->cache, &parser->in, parser->out.graph, RULE_ASSIGNMENT))
        parse_assignment(parser);
}

enum { LONGEST_RUN = 32 };

/* No `;` from this token on is followed by more of a run. A statement has at least the three tokens
 * of `x++;`, and a bare body has one statement. */
INLINE uint32_t end_of_run(const struct parser *parser) {
    uint32_t furthest = parser->in.next + 3 * LONGEST_RUN - 1, last = parser->in.limit - 1;
    return LAST(parser->frames).closer == CLOSER_NONE ? 0 : furthest < last ? furthest : last;
}

/* x := e [; x := e]*, as far as the cache knows them. Returns true at the end of one, and false at
 * the start of a statement that it leaves to the parser. */
INLINE bool stamp_assignments(struct parser *parser) {
    static const uint8_t ANOTHER[] = {TOKEN_SEMICOLON, TOKEN_NAME};
    struct cursor *in = &parser->in;
    em_graph *graph = parser->out.graph;
    flow_enter(&parser->out);
    must(&parser->reading, RESERVE(graph->context, graph->points, LONGEST_RUN));
    struct press press = press_open(&parser->cache, in, graph, LONGEST_RUN);
    size_t end = end_of_run(parser);
    struct point *point = graph->points.at + graph->points.count;
    bool is_stamped;
    for (;; press.next++) {
        *point = (struct point){(uint32_t)press.instructions, in->window.offsets[press.next]};
        is_stamped = press_stamp(&press, RULE_ASSIGNMENT);
        if (UNLIKELY(!is_stamped))
            break;
        point++;
        if (memcmp(press.kinds + press.next, ANOTHER, sizeof ANOTHER) != 0 || press.next >= end)
            break;
    }
    graph->points.count = (uint32_t)(point - graph->points.at);
    press_close(&press, in);
    return is_stamped;
}

/* ---- Jumps ---- */

/* name: */
static void read_label(struct parser *parser) {
    struct token name = take(&parser->in);
    take(&parser->in);
    flow_define_label(&parser->out, label_of(parser, name), name.offset);
}

/* goto name [, name]* */
static void read_goto(struct parser *parser) {
    struct emitter *out = &parser->out;
    flow_begin_statement(out, take(&parser->in).offset);
    for (bool more = true; more;) {
        struct token name = expect_name(parser, "a label");
        em_index label = label_of(parser, name);
        record(out, SYNTAX_GOTO, name.offset, label);
        more = accept(&parser->in, TOKEN_COMMA);
        if (more)
            flow_fork(out, &out->labels.at[label].waiting);
        else
            flow_leave(out, &out->labels.at[label].waiting);
    }
}

static bool sees_statement_end(struct parser *parser) {
    struct cursor *in = &parser->in;
    return sees(in, TOKEN_SEMICOLON) || sees(in, TOKEN_OPEN_ANNOTATION) || sees_closer(parser) ||
           starts_line(in, 0);
}

/* Passes over `0`, `-1` or `(0)` before a `;`. */
static bool skip_plain_result(struct cursor *in) {
    int is_wrapped = sees(in, TOKEN_OPEN_PAREN);
    int number = is_wrapped + (peek(in, is_wrapped).kind == TOKEN_MINUS), end = number + 1;
    if (!token_is_number(peek(in, number)) ||
        (is_wrapped && peek(in, end++).kind != TOKEN_CLOSE_PAREN) ||
        peek(in, end).kind != TOKEN_SEMICOLON)
        return false;
    skip(in, (uint32_t)end);
    return true;
}

/* return [e] | exit(e). Nobody gets the result, but its checks count: it is `assume e != rand;
 * halt`. */
static void read_return(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct emitter *out = &parser->out;
    uint32_t position = take(in).offset;
    if (!skip_plain_result(in) &&
        (((sees(in, TOKEN_NAME) || token_is_number(peek(in, 0))) && !sees_target(parser)) ||
         !sees_statement_end(parser))) {
        flow_begin_statement(out, position);
        struct operand result = read_integer(parser);
        condition_compare(out, EM_NE, result, value_any(out, 0, position), position);
        record(out, SYNTAX_ASSUME, position, 0);
        guard_demand(out, EM_NONE);
    }
    flow_begin_statement(out, position);
    record(out, SYNTAX_HALT, position, 0);
    flow_leave(out, &out->halts);
}

/* ---- Checks and assumptions ---- */

static em_index begin_demand(struct parser *parser, bool is_assert, uint32_t position) {
    return is_assert ? new_check(&parser->out, EM_ASSERT, position) : EM_NONE;
}

static void record_demand(struct emitter *out, em_index check, uint32_t position) {
    record(out, check == EM_NONE ? SYNTAX_ASSUME : SYNTAX_ASSERT, position, 0);
}

static void end_demand(struct parser *parser, em_index check, uint32_t position) {
    record_demand(&parser->out, check, position);
    guard_demand(&parser->out, check);
}

static void parse_demand(struct parser *parser) {
    struct emitter *out = &parser->out;
    cache_watch(&parser->cache, RULE_DEMAND);
    struct token keyword = take(&parser->in);
    em_index check = begin_demand(parser, keyword.kind == TOKEN_ASSERT, keyword.offset);
    read_condition(parser);
    record_demand(out, check, keyword.offset);
    if (is_compound(out)) {
        guard_demand(out, check);
        return;
    }
    uint32_t guard = guard_begin_demand(out, check);
    cache_learn(&parser->cache, guard);
    guard_end_demand(out, guard);
}

/* assert b | assume b */
static void read_demand(struct parser *parser) {
    flow_begin_statement(&parser->out, here(&parser->in));
    uint32_t first = parser->out.graph->code.count;
    const struct template *stamped =
        cache_stamp(&parser->cache, &parser->in, parser->out.graph, RULE_DEMAND);
    if (stamped)
        guard_end_demand(&parser->out, first + stamped->guard);
    else
        parse_demand(parser);
}

/* `reach_error()` is `assert false`, and `abort()` is `assume false`. */
static void read_failure(struct parser *parser) {
    struct token word = take(&parser->in);
    skip_group(parser);
    flow_begin_statement(&parser->out, word.offset);
    em_index check = begin_demand(parser, word.kind == TOKEN_REACH_ERROR, word.offset);
    condition_constant(&parser->out, false, word.offset);
    end_demand(parser, check, word.offset);
}

/* What cpp makes of the GNU C library's `assert(b)`:
 *
 *   ((void) sizeof ((b) ? 1 : 0), __extension__ ({ if (b) ; else __assert_fail (...); })) */
static bool sees_expanded_assert(const struct cursor *in) {
    return peek(in, 1).kind == TOKEN_OPEN_PAREN && peek(in, 2).kind == TOKEN_VOID &&
           peek(in, 3).kind == TOKEN_CLOSE_PAREN && peek(in, 4).kind == TOKEN_SIZEOF;
}

static void expect_of_assert(struct parser *parser, const uint8_t *kinds) {
    for (; *kinds; kinds++)
        expect(parser, *kinds, "the rest of an expanded `assert`");
}

static void read_expanded_assert(struct parser *parser) {
    uint32_t position = here(&parser->in);
    skip(&parser->in, 5);
    skip_group(parser);
    expect_of_assert(parser, (const uint8_t[]){TOKEN_COMMA, TOKEN_QUALIFIER, TOKEN_OPEN_PAREN,
                                               TOKEN_OPEN_BRACE, TOKEN_IF, 0});
    flow_begin_statement(&parser->out, position);
    em_index check = begin_demand(parser, true, position);
    read_condition(parser);
    end_demand(parser, check, position);
    expect_of_assert(parser, (const uint8_t[]){TOKEN_SEMICOLON, TOKEN_ELSE, TOKEN_REACH_ERROR, 0});
    skip_group(parser);
    expect_of_assert(parser, (const uint8_t[]){TOKEN_SEMICOLON, TOKEN_CLOSE_BRACE,
                                               TOKEN_CLOSE_PAREN, TOKEN_CLOSE_PAREN, 0});
}

/* //@ demand [; demand]* [;]. To C it is a comment, so it does not use up a bare body. */
static void read_annotation(struct parser *parser) {
    struct cursor *in = &parser->in;
    take(in);
    while (!accept(in, TOKEN_CLOSE_ANNOTATION)) {
        if (!sees(in, TOKEN_ASSERT) && !sees(in, TOKEN_ASSUME))
            complain(&parser->reading, here(in),
                     "this specification would go unchecked: an annotation can only be `assert` or "
                     "`assume`");
        read_demand(parser);
        if (!sees(in, TOKEN_CLOSE_ANNOTATION))
            expect(parser, TOKEN_SEMICOLON, "`;`");
    }
}

/* ---- Input and output ---- */

static void close_list(struct parser *parser, struct token opener) {
    if (opener.kind == TOKEN_OPEN_PAREN && !accept(&parser->in, TOKEN_CLOSE_PAREN))
        complain_unclosed(parser, opener.offset, "`)`");
}

/* input x [, x]*, with or without parentheses */
static void read_input(struct parser *parser) {
    struct cursor *in = &parser->in;
    uint32_t keyword = take(in).offset, position = keyword;
    struct token opener = peek(in, 0);
    accept(in, TOKEN_OPEN_PAREN);
    do {
        struct token name = expect_name(parser, "a variable");
        refuse_suffix(parser);
        flow_begin_statement(&parser->out, position);
        assign(parser, name, value_any(&parser->out, 0, keyword));
        position = peek(in, 1).offset;
    } while (accept(in, TOKEN_COMMA));
    close_list(parser, opener);
}

/* Returns false if the list's `(` turned out to belong to this item, as in `print (a + b) * 2`. */
static bool read_printed_item(struct parser *parser, bool may_own_parenthesis) {
    struct cursor *in = &parser->in;
    struct token first = peek(in, 0);
    if (accept(in, TOKEN_STRING)) {
        record(&parser->out, SYNTAX_PRINT_TEXT, first.offset, first.value);
        return true;
    }
    struct operand value = read_integer(parser);
    struct token after = peek(in, 1);
    bool owns = may_own_parenthesis && sees(in, TOKEN_CLOSE_PAREN) &&
                (token_is_among(after, TOKEN_COMMA, TOKEN_PERCENT) || after.kind == TOKEN_WORD_MOD);
    if (owns) {
        take(in);
        read_integer_after(parser, value);
    }
    record(&parser->out, SYNTAX_PRINT, first.offset, 0);
    parser->out.temporaries = 0;
    return !owns;
}

static bool sees_printed_item(struct parser *parser) {
    struct cursor *in = &parser->in;
    return !sees(in, TOKEN_SEMICOLON) && !sees(in, TOKEN_OPEN_ANNOTATION) &&
           !(sees_target(parser) && starts_line(in, 0)) &&
           (is_variable(parser, peek(in, 0)) || !sees_closer(parser));
}

/* print item [, item]*, with or without parentheses */
static void read_print(struct parser *parser) {
    struct cursor *in = &parser->in;
    uint32_t position = take(in).offset;
    flow_begin_statement(&parser->out, position);
    struct token opener = peek(in, 0);
    bool is_wrapped = accept(in, TOKEN_OPEN_PAREN);
    if (is_wrapped ? !sees(in, TOKEN_CLOSE_PAREN) : sees_printed_item(parser)) {
        is_wrapped &= read_printed_item(parser, is_wrapped);
        while (accept(in, TOKEN_COMMA))
            read_printed_item(parser, false);
    }
    if (is_wrapped)
        close_list(parser, opener);
    record(&parser->out, SYNTAX_PRINT_LINE, position, 0);
}

/* ---- The loop ---- */

/* A word that is a statement by itself, with or without `()`. */
static void read_word(struct parser *parser, enum syntax_kind kind) {
    struct cursor *in = &parser->in;
    uint32_t position = take(in).offset;
    flow_begin_statement(&parser->out, position);
    record(&parser->out, kind, position, 0);
    if (sees(in, TOKEN_OPEN_PAREN) && peek(in, 1).kind == TOKEN_CLOSE_PAREN)
        skip(in, 2);
}

/* Whatever starts with a word that is no statement's keyword. */
static bool read_other(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token first = peek(in, 0);
    enum role role = role_of(parser, first);
    if (peek(in, 1).kind == TOKEN_OPEN_PAREN && first.kind != TOKEN_MAIN) {
        if (first.kind == TOKEN_EXIT) {
            read_return(parser);
            return true;
        }
        if (first.kind == TOKEN_ABORT || first.kind == TOKEN_REACH_ERROR) {
            read_failure(parser);
            return true;
        }
        if (role == ROLE_FUNCTION || role == ROLE_PROCEDURE) {
            flow_begin_statement(&parser->out, first.offset);
            record(&parser->out, SYNTAX_SKIP, first.offset, 0);
            read_call(parser);
            return true;
        }
    }
    if (sees_declaration(parser))
        return read_declaration(parser);
    refuse_foreign_word(parser, first);
    if (!token_can_be_name(first) && !token_is_increment(first))
        complain_expected(parser, "a statement");
    read_assignment(parser);
    return true;
}

/* Returns whether it read a simple statement, which then needs its end. */
INLINE bool read_by_keyword(struct parser *parser) {
    switch (peek(&parser->in, 0).kind) {
    case TOKEN_IF:
        open_if(parser);
        return false;
    case TOKEN_WHILE:
        open_while(parser);
        return false;
    case TOKEN_FOR:
        open_for(parser);
        return false;
    case TOKEN_OPEN_BRACE:
        warn_if_assertion_was_meant(parser);
        open_block(parser, FRAME_BLOCK);
        return false;
    case TOKEN_OPEN_PAREN:
        if (sees_expanded_assert(&parser->in)) {
            read_expanded_assert(parser);
            break;
        }
        /* fall through */
    case TOKEN_OPEN_BRACKET:
    case TOKEN_BEGIN:
        open_block(parser, FRAME_BLOCK);
        return false;
    case TOKEN_OPEN_ANNOTATION:
        read_annotation(parser);
        return false;
    case TOKEN_CLOSE_BRACE: /* the usual closer, which needs none of the tests below */
        read_closer(parser);
        return false;
    case TOKEN_SEMICOLON:
        break;
    case TOKEN_ASSERT:
    case TOKEN_ASSUME:
        read_demand(parser);
        break;
    case TOKEN_SKIP:
        read_word(parser, SYNTAX_SKIP);
        break;
    case TOKEN_PRINT_ALL:
        read_word(parser, SYNTAX_PRINT_STATE);
        break;
    case TOKEN_HALT:
        read_word(parser, SYNTAX_HALT);
        flow_leave(&parser->out, &parser->out.halts);
        break;
    case TOKEN_RETURN:
        read_return(parser);
        break;
    case TOKEN_BREAK:
    case TOKEN_CONTINUE:
        read_break(parser);
        break;
    case TOKEN_GOTO:
        read_goto(parser);
        break;
    case TOKEN_INPUT:
        read_input(parser);
        break;
    case TOKEN_PRINT:
        read_print(parser);
        break;
    case TOKEN_DO:
        refuse(&parser->reading, here(&parser->in), "`do ... while` loops");
    default:
        if (!sees_closer(parser))
            return read_other(parser);
        read_closer(parser);
        return false;
    }
    return true;
}

/* Returns as read_by_keyword does. */
INLINE bool read_statement(struct parser *parser) {
    if (LIKELY(!sees_target(parser)))
        return read_by_keyword(parser);
    bool is_assigned = token_is_assigning(peek(&parser->in, 1));
    if (is_assigned)
        read_assignment(parser);
    else
        read_label(parser);
    return is_assigned;
}

static void end_without_semicolon(struct parser *parser) {
    bool assigns = token_is_among(peek(&parser->in, 0), TOKEN_BECOMES, TOKEN_PERCENT_EQUALS);
    if (!assigns && sees_statement_end(parser))
        return;
    complain_if_remainder_was_comment(parser);
    if (assigns)
        refuse(&parser->reading, here(&parser->in), "assignments inside an expression");
    complain_expected(parser, "`;`");
}

INLINE void end_statement(struct parser *parser) {
    if (UNLIKELY(!accept(&parser->in, TOKEN_SEMICOLON)))
        end_without_semicolon(parser);
    if (UNLIKELY(LAST(parser->frames).closer == CLOSER_NONE))
        close_bare_bodies(parser);
}

void read_statements(struct parser *parser) {
    struct cursor *in = &parser->in;
    while (parser->frames.count) {
        if (UNLIKELY(in->next == in->mark)) {
            if (!in->feed) /* the second parser has reached the end of an excerpt */
                return;
            splice_excerpt(parser);
        }
        bool is_stamped = sees(in, TOKEN_NAME) && LIKELY(token_is_assigning(peek(in, 1))) &&
                          stamp_assignments(parser);
        if (is_stamped || read_statement(parser))
            end_statement(parser);
    }
}

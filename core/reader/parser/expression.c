/* Expressions, by operator precedence. Integers and conditions share one grammar, since `(` can
 * start either; each operator then converts what it got.
 *
 *   e := atom | rand(e, e) | [e, e] | prefix e | e infix e | (e) | [e]label */
#include "core/reader/parser/expression.h"

#include "core/machine.h"
#include "core/reader/emitter/flow.h"
#include "core/reader/emitter/guard.h"
#include "core/reader/emitter/values.h"
#include "core/reader/parser/complaint.h"
#include "core/reader/parser/operand.h"
#include "core/reader/parser/warning.h"
#include "core/reader/shapes/stamp.h"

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

static const uint8_t PRECEDENCE[TOKEN_KINDS] = {
    [TOKEN_OR] = BINDS_OR,
    [TOKEN_BAR] = BINDS_OR,
    [TOKEN_WORD_OR] = BINDS_OR,
    [TOKEN_AND] = BINDS_AND,
    [TOKEN_AMPERSAND] = BINDS_AND,
    [TOKEN_WORD_AND] = BINDS_AND,
    [TOKEN_LT] = BINDS_COMPARISON,
    [TOKEN_EQ] = BINDS_COMPARISON,
    [TOKEN_LE] = BINDS_COMPARISON,
    [TOKEN_GT] = BINDS_COMPARISON,
    [TOKEN_NE] = BINDS_COMPARISON,
    [TOKEN_GE] = BINDS_COMPARISON,
    [TOKEN_EQUALS] = BINDS_COMPARISON,
    [TOKEN_PLUS] = BINDS_SUM,
    [TOKEN_MINUS] = BINDS_SUM,
    [TOKEN_TIMES] = BINDS_PRODUCT,
    [TOKEN_SLASH] = BINDS_PRODUCT,
    [TOKEN_PERCENT] = BINDS_PRODUCT,
    [TOKEN_WORD_MOD] = BINDS_PRODUCT,
};

enum pending_kind {
    PENDING_BOTTOM,
    PENDING_ARITHMETIC,
    PENDING_COMPARISON,
    PENDING_LOGIC,
    PENDING_EAGER_LOGIC, /* without jumps, as the hindsight asks */
    PENDING_SIGN,
    PENDING_NOT,
    PENDING_GROUP,
    PENDING_RANGE_LOW, /* a `[` is a group until its comma */
    PENDING_RANGE_HIGH,
};

/* An operator or a bracket that waits for its right side. */
struct pending {
    uint8_t kind, precedence;
    uint8_t token, value; /* of the operator or bracket */
    uint32_t position;
    struct operand left;
    /* Of `&&` and `||`: */
    struct jumps settled;
    uint32_t first_logic, effects;
};

INLINE struct pending *push(struct parser *parser, enum pending_kind kind,
                            enum precedence precedence) {
    if (UNLIKELY(parser->pendings.count == parser->pendings.capacity)) {
        if (parser->pendings.count > MOST_NESTING)
            complain_too_deep(parser);
        must(&parser->reading, RESERVE(parser->reading.context, parser->pendings, 1));
    }
    struct token token = take(&parser->in);
    struct pending *pending = &parser->pendings.at[parser->pendings.count++];
    pending->kind = kind;
    pending->precedence = precedence;
    pending->token = (uint8_t)token.kind;
    pending->value = token.kind == TOKEN_WORD_MOD ? EM_REM : (uint8_t)token.value;
    pending->position = token.offset;
    return pending;
}

void start_expressions(struct parser *parser) {
    MUST_PUSH(&parser->reading, parser->pendings, (struct pending){.kind = PENDING_BOTTOM});
}

/* ---- Conversions ---- */

/* The condition in hand is an operand, and has jumps. That takes another pass, and all this one can
 * do is go on. */
static struct operand note_compound_operand(struct parser *parser, uint32_t position) {
    struct hindsight *hindsight = parser->hindsight;
    while (hindsight->operands.count && LAST(hindsight->operands).first >= parser->first_logic)
        hindsight->operands.count--;
    MUST_PUSH(&parser->reading, hindsight->operands,
              (struct logic_span){parser->first_logic, parser->logic_count});
    return value_any(&parser->out, 0, position);
}

static void refuse_doubtful_value(struct parser *parser, struct operand condition) {
    if (!condition.literal)
        return;
    uint32_t sign = (uint32_t)condition.literal - 1;
    char spelling = parser->reading.text.bytes[sign];
    if (spelling == '[')
        refuse(&parser->reading, sign, "arrays and lists");
    complain(&parser->reading, sign, "as a value, this could be %s",
             spelling == '~' ? "an operation on bits, which is not supported: for `not`, write `!`"
                             : "an assignment inside an expression, which is not supported: to "
                               "compare, write `==`");
}

static struct operand convert_to_integer(struct parser *parser, struct operand value,
                                         uint32_t position) {
    if (value.slot == SLOT_PAST_LARGEST)
        complain_too_large(parser, (uint32_t)value.literal);
    refuse_doubtful_value(parser, value);
    return is_compound(&parser->out) ? note_compound_operand(parser, position)
                                     : condition_as_value(&parser->out, position);
}

INLINE struct operand as_integer(struct parser *parser, struct operand value, uint32_t position) {
    return LIKELY(value.slot > SLOT_PAST_LARGEST) ? value
                                                  : convert_to_integer(parser, value, position);
}

static void compare_with_zero(struct parser *parser, struct operand value, uint32_t position) {
    value = as_integer(parser, value, position);
    condition_compare(&parser->out, EM_NE, value, value_literal(&parser->out, 0, position),
                      position);
}

static void as_condition(struct parser *parser, struct operand value, uint32_t position) {
    if (value.slot == SLOT_CONDITION)
        return;
    warn_if_hash_follows(parser);
    compare_with_zero(parser, value, position);
}

static struct operand made_condition(bool is_doubtful, uint32_t position) {
    return (struct operand){is_doubtful ? position + (int64_t)1 : 0, SLOT_CONDITION};
}

/* ---- `&&` and `||` ---- */

static void as_logic_operand(struct parser *parser, struct operand value, uint32_t sign,
                             uint32_t position) {
    if ((sign == TOKEN_AMPERSAND || sign == TOKEN_BAR) && value.slot != SLOT_CONDITION)
        complain(&parser->reading, position,
                 "`%s` between integers would be an operation on bits, which is not supported",
                 quote(&parser->reading, position).text);
    as_condition(parser, value, position);
}

static bool is_eager(struct parser *parser, uint32_t logic) {
    const struct hindsight *hindsight = parser->hindsight;
    if (!hindsight->knows_operands)
        return false;
    const struct logic_span *spans = hindsight->operands.at;
    while (parser->next_span < hindsight->operands.count && spans[parser->next_span].end <= logic)
        parser->next_span++;
    return parser->next_span < hindsight->operands.count && spans[parser->next_span].first <= logic;
}

/* Counts what it would matter to evaluate without need. */
static uint32_t effects_so_far(const struct parser *parser) {
    return parser->out.graph->checks.count + parser->out.choices;
}

/* The right side is evaluated only where the left does not settle the matter. */
static void shift_logic(struct parser *parser, enum precedence precedence, struct operand left) {
    struct emitter *out = &parser->out;
    struct token sign = peek(&parser->in, 0);
    as_logic_operand(parser, left, sign.kind, sign.offset);
    record(out, precedence == BINDS_AND ? SYNTAX_AND_THEN : SYNTAX_OR_ELSE, sign.offset, 0);
    parser->reading.is_irregular = true;
    uint32_t number = parser->logic_count++;
    struct pending *logic =
        push(parser, is_eager(parser, number) ? PENDING_EAGER_LOGIC : PENDING_LOGIC, precedence);
    logic->first_logic = is_compound(out) ? parser->first_logic : number;
    if (logic->kind == PENDING_EAGER_LOGIC) {
        logic->left = condition_evaluate(out);
        logic->effects = effects_so_far(parser);
        return;
    }
    logic->settled = guard_branch(out, precedence == BINDS_AND);
    flow_enter(out);
}

static void reduce_logic(struct parser *parser, const struct pending *logic, struct operand right) {
    struct emitter *out = &parser->out;
    bool is_and = logic->precedence == BINDS_AND;
    as_logic_operand(parser, right, logic->token, logic->position);
    record(out, is_and ? SYNTAX_AND : SYNTAX_OR, logic->position, 0);
    parser->first_logic = logic->first_logic;
    if (logic->kind == PENDING_LOGIC) {
        jumps_join(out, is_and ? &out->condition.if_false : &out->condition.if_true,
                   logic->settled);
        return;
    }
    if (effects_so_far(parser) != logic->effects)
        complain(&parser->reading, logic->position,
                 "a division or a random value after this `%s` is not supported inside arithmetic: "
                 "assign the condition to a variable first",
                 quote(&parser->reading, logic->position).text);
    condition_combine(out, is_and, logic->left, condition_evaluate(out));
}

/* ---- Other operators ---- */

static bool sees_comparison(const struct parser *parser) {
    return PRECEDENCE[peek(&parser->in, 0).kind] == BINDS_COMPARISON;
}

static struct operand reduce_not(struct parser *parser, const struct pending *top,
                                 struct operand value) {
    if (top->token == TOKEN_BANG && sees_comparison(parser)) {
        struct quotation sign = quote(&parser->reading, here(&parser->in));
        complain(&parser->reading, top->position,
                 "`!x %s y` is ambiguous: write `!(x %s y)`, with its parentheses", sign.text,
                 sign.text);
    }
    as_condition(parser, value, top->position);
    condition_negate(&parser->out, top->position);
    return top->token == TOKEN_TILDE || value.slot != SLOT_CONDITION
               ? made_condition(top->token == TOKEN_TILDE, top->position)
               : value;
}

static struct operand reduce_sign(struct parser *parser, const struct pending *top,
                                  struct operand value) {
    bool negates = top->token == TOKEN_MINUS;
    if (negates && value.slot == SLOT_PAST_LARGEST)
        return value_literal(&parser->out, machine_min(parser->reading.bits), top->position);
    value = as_integer(parser, value, top->position);
    return negates ? value_negate(&parser->out, value, top->position) : value;
}

_Noreturn static void complain_of_chain(struct parser *parser) {
    struct cursor *in = &parser->in;
    bool is_arrow = peek(in, 0).value == EM_EQ && peek(in, 1).kind == TOKEN_GT;
    complain(&parser->reading, here(in), "%s",
             is_arrow ? "implications are not supported: write `!(a) || b` for `a ==> b`"
                      : "comparisons do not chain: write `a < b && b < c` for `a < b < c`");
}

static struct operand apply(struct parser *parser, const struct pending *top,
                            struct operand right) {
    switch (top->kind) {
    case PENDING_ARITHMETIC:
        right = as_integer(parser, right, top->position);
        return value_apply(&parser->out, top->value, top->left, right, top->position);
    case PENDING_COMPARISON:
        right = as_integer(parser, right, top->position);
        if (sees_comparison(parser))
            complain_of_chain(parser);
        condition_compare(&parser->out, top->value, top->left, right, top->position);
        return made_condition(top->token == TOKEN_EQUALS, top->position);
    case PENDING_SIGN:
        return reduce_sign(parser, top, right);
    case PENDING_NOT:
        return reduce_not(parser, top, right);
    default:
        reduce_logic(parser, top, right);
        return made_condition(false, 0);
    }
}

/* Applies the waiting operators that bind at least so tightly. */
INLINE struct operand reduce(struct parser *parser, struct operand value, uint32_t precedence) {
    while (LAST(parser->pendings).precedence >= precedence)
        value = apply(parser, &parser->pendings.at[--parser->pendings.count], value);
    return value;
}

INLINE void shift(struct parser *parser, enum precedence precedence, struct operand left) {
    if (precedence < BINDS_COMPARISON) {
        shift_logic(parser, precedence, left);
        return;
    }
    left = as_integer(parser, left, here(&parser->in));
    push(parser, precedence == BINDS_COMPARISON ? PENDING_COMPARISON : PENDING_ARITHMETIC,
         precedence)
        ->left = left;
}

/* ---- Operands ---- */

static void read_prefix(struct parser *parser) {
    struct cursor *in = &parser->in;
    switch (peek(in, 0).kind) {
    case TOKEN_RAND:
        take(in);
        push(parser, PENDING_RANGE_LOW, BINDS_NOTHING);
        break;
    case TOKEN_OPEN_PAREN:
    case TOKEN_OPEN_BRACKET:
        push(parser, PENDING_GROUP, BINDS_NOTHING);
        break;
    case TOKEN_PLUS:
    case TOKEN_MINUS:
        push(parser, PENDING_SIGN, BINDS_PREFIX);
        break;
    case TOKEN_BANG:
        push(parser, PENDING_NOT, BINDS_PREFIX);
        break;
    case TOKEN_TILDE:
        if (parser->is_c)
            check_c_meaning(parser);
        warn_if_tilde_negates(parser);
        /* fall through */
    case TOKEN_NOT:
    case TOKEN_WORD_NOT:
        push(parser, PENDING_NOT, BINDS_NOT);
        break;
    default:
        /* Two signs before a number cannot be taken for a change to a variable. */
        if (!token_is_increment(peek(in, 0)) || !token_is_number(peek(in, 1)))
            complain_expected(parser, "an expression");
        push(parser, PENDING_SIGN, BINDS_PREFIX);
    }
}

/* -1 or 1 where the lower or the upper end of a range can start, and otherwise 0. */
static int side_of_range(const struct pending *top) {
    if (top->kind == PENDING_RANGE_HIGH)
        return 1;
    return -(top->kind == PENDING_RANGE_LOW ||
             (top->kind == PENDING_GROUP && top->token == TOKEN_OPEN_BRACKET));
}

INLINE struct operand read_operand(struct parser *parser) {
    struct cursor *in = &parser->in;
    for (struct operand atom;; read_prefix(parser)) {
        struct token token = peek(in, 0);
        if (token.kind <= TOKEN_NUMBER)
            return value_literal(&parser->out, take(in).value, token.offset);
        if (token.kind == TOKEN_NAME && in->variables.at[token.value] != EM_NONE) {
            take(in);
            return value_variable(&parser->out, in->variables.at[token.value], token.offset);
        }
        int side = side_of_range(&LAST(parser->pendings));
        if (side && sees_infinity(parser))
            return read_infinity(parser, side);
        if (read_atom(parser, &atom))
            return atom;
    }
}

/* ---- Brackets ---- */

void skip_textbook_label(struct parser *parser) {
    bool is_raised = accept(&parser->in, TOKEN_CARET);
    if (token_is_number(peek(&parser->in, 0)))
        take(&parser->in);
    else if (is_raised)
        complain_expected(parser, "the number of a label");
}

/* At the end of what a bracket holds. Returns false if the upper bound of a range comes next. */
static bool close_bracket(struct parser *parser, struct operand *value) {
    struct cursor *in = &parser->in;
    struct pending *top = &LAST(parser->pendings);
    bool is_square = top->token == TOKEN_OPEN_BRACKET;
    if (top->kind == PENDING_RANGE_LOW ||
        (top->kind == PENDING_GROUP && is_square && !sees(in, TOKEN_CLOSE_BRACKET))) {
        if (!is_square || !accept(in, TOKEN_SEMICOLON))
            expect(parser, TOKEN_COMMA, "`,` and the upper bound of the range");
        top->left = as_integer(parser, *value, top->position);
        top->kind = PENDING_RANGE_HIGH;
        return false;
    }
    if (!accept(in, is_square ? TOKEN_CLOSE_BRACKET : TOKEN_CLOSE_PAREN))
        complain_unclosed(parser, top->position, is_square ? "`]`" : "`)`");
    parser->pendings.count--;
    if (top->kind == PENDING_RANGE_HIGH) {
        struct operand high = as_integer(parser, *value, top->position);
        *value = value_apply(&parser->out, EM_RANGE, top->left, high, top->position);
    } else if (is_square) {
        as_condition(parser, *value, top->position);
        *value = made_condition(true, top->position);
        skip_textbook_label(parser);
    }
    return true;
}

/* `a--b` can only be `a - -b`, unless a new statement starts there as in `if (c) --b`. The one
 * token becomes two. */
static bool split_double_minus(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token before = peek(in, -1), sign = peek(in, 0), after = peek(in, 1);
    bool is_remark = after.kind == TOKEN_NAME && after.offset > sign.offset + 2 &&
                     !is_variable(parser, after); /* as in `y := 1 -- one` */
    bool is_operand = token_is_number(after) || (after.kind == TOKEN_NAME && !is_remark) ||
                      after.kind == TOKEN_OPEN_PAREN ||
                      token_is_among(after, TOKEN_RAND, TOKEN_NONDET);
    if (starts_line(in, 0) || starts_line(in, 1) || !is_operand ||
        (before.kind == TOKEN_CLOSE_PAREN && before.offset + 1 < sign.offset))
        return false;
    struct token halves[] = {{TOKEN_MINUS, EM_SUB, sign.offset},
                             {TOKEN_MINUS, EM_SUB, sign.offset + 1}};
    tokens_set(&in->window, in->next, halves[1]);
    put_back(in, halves, 1);
    return true;
}

/* ---- Whole expressions ---- */

static struct operand read_after(struct parser *parser, struct operand value) {
    for (;;) {
        uint32_t kind = peek(&parser->in, 0).kind, precedence = PRECEDENCE[kind];
        if (precedence) {
            if (UNLIKELY(parser->is_c))
                check_c_meaning(parser);
            shift(parser, precedence, reduce(parser, value, precedence));
            value = read_operand(parser);
            continue;
        }
        if (UNLIKELY(kind == TOKEN_DECREMENT) && split_double_minus(parser))
            continue;
        if (UNLIKELY(kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_BRACKET))
            refuse_suffix(parser);
        value = reduce(parser, value, BINDS_OR);
        if (parser->pendings.count == 1)
            return value;
        struct operand held = value; /* so that `value` can stay in registers */
        value = close_bracket(parser, &held) ? held : read_operand(parser);
    }
}

static struct operand read_expression(struct parser *parser) {
    return read_after(parser, read_operand(parser));
}

struct operand read_integer_after(struct parser *parser, struct operand first) {
    uint32_t position = here(&parser->in);
    return as_integer(parser, read_after(parser, first), position);
}

struct operand read_assigned(struct parser *parser) {
    struct token sign = peek(&parser->in, 1);
    if (UNLIKELY(token_is_among(sign, TOKEN_EQUALS, TOKEN_BECOMES)) &&
        token_is_word(peek(&parser->in, 0)))
        complain(&parser->reading, sign.offset,
                 "chained assignments such as `x = y = 0` are not supported: write two statements");
    return read_expression(parser);
}

struct operand read_integer(struct parser *parser) {
    uint32_t position = here(&parser->in);
    return as_integer(parser, read_assigned(parser), position);
}

void read_condition(struct parser *parser) {
    uint32_t position = here(&parser->in);
    as_condition(parser, read_expression(parser), position);
}

static struct jumps parse_branch(struct parser *parser) {
    struct emitter *out = &parser->out;
    cache_watch(&parser->cache, RULE_BRANCH);
    parser->reading.is_irregular |= flow_follows_edge(out);
    read_condition(parser);
    if (is_compound(out))
        return guard_branch(out, true);
    uint32_t guard = guard_begin_branch(out, true);
    cache_learn(&parser->cache, guard);
    return guard_end_branch(out, guard);
}

/* The code of a coin toss depends on whether it follows an edge. */
struct jumps read_branch(struct parser *parser) {
    struct emitter *out = &parser->out;
    uint32_t first = out->graph->code.count;
    const struct template *stamped =
        flow_follows_edge(out)
            ? NULL
            : cache_stamp(&parser->cache, &parser->in, parser->out.graph, RULE_BRANCH);
    return stamped ? guard_end_branch(out, first + stamped->guard) : parse_branch(parser);
}

static bool is_boolean(struct parser *parser, struct operand value) {
    if (value.slot < 0)
        return value.slot != SLOT_PAST_LARGEST && value_is_boolean(&parser->out, value);
    return parser->symbols.at[parser->variables.at[value.slot].symbol].type == TYPE_BOOL;
}

void assign(struct parser *parser, struct token name, struct operand value) {
    em_index variable = variable_of(parser, name);
    if (value.slot == SLOT_CONDITION) {
        refuse_doubtful_value(parser, value);
    } else if (symbol_of(parser, name)->type == TYPE_BOOL && !is_boolean(parser, value)) {
        compare_with_zero(parser, value, name.offset);
    } else {
        value_assign(&parser->out, variable, as_integer(parser, value, name.offset), name.offset);
        return;
    }
    guard_assign_truth(&parser->out, variable, name.offset);
}

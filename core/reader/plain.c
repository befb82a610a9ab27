/* The parser's fast path: a run of plain assignments, which is most of any large program.
 *
 * Plain means known variables and small literals, combined from left to right by operations that
 * the graph has met before, as in `x := (a - 1) * b + c / 2;`. That needs no stack, no call and no
 * error, so all state stays in registers. At anything else the statement is left, untouched, to the
 * general parser, which gives the same code for plain ones too. */
#include "core/reader/value.h"

/* As struct operand, in two short registers. */
struct term {
    int32_t literal, slot;
};

struct cursor {
    const struct token *token;
    struct instruction *out;
    const em_index *variables;
    const uint32_t *zero_row; /* of the graph's shortcuts */
    struct reader *reader;
    uint32_t reach;
};

INLINE bool emit(struct cursor *at, int32_t literal, size_t column, int32_t d, int32_t a,
                 int32_t b) {
    uint32_t shortcut = at->zero_row[(ptrdiff_t)(column * 2 * at->reach) + literal];
    *at->out++ = (struct instruction){instruction_code(FLOW_STEP, 0) + shortcut - 1, d, a, b};
    return LIKELY(shortcut);
}

INLINE bool is_term(const struct cursor *at, const struct token *token, struct term *term) {
    uint32_t symbol = token->value & -token->kind; /* 0, which is no variable, for a number */
    if (UNLIKELY(token->kind > TOKEN_NAME))
        return false;
    *term = (struct term){(int32_t)(token->value ^ symbol), at->variables[symbol]};
    return LIKELY(token->kind == (uint32_t)~term->slot >> 31 &&
                  (uint32_t)term->literal < at->reach);
}

INLINE bool check_divisor(struct cursor *at, int32_t slot) {
    em_graph *graph = at->reader->graph;
    struct probe probe = {(uint32_t)(at->out - graph->code.at), (em_index)graph->checks.count};
    if (slot < 0 || graph->checks.count == graph->checks.capacity ||
        graph->probes.count == graph->probes.capacity)
        return false;
    graph->checks.at[graph->checks.count++] = (struct check){at->token->offset, EM_DIVISION};
    graph->probes.at[graph->probes.count++] = probe;
    return emit(at, 0, condition_column(EFFECT_TEST, FORM_XK, EM_NE), SLOT_SINK, slot,
                SLOT_UNUSED) &&
           emit(at, 0, condition_column(EFFECT_FILTER, FORM_XK, EM_NE), slot, slot, SLOT_UNUSED);
}

/* d := x op y, where x can be a literal, or the same as y. */
INLINE bool combine(struct cursor *at, int32_t d, struct term x, uint32_t op, struct term y) {
    _Static_assert(FORM_XY == 0 && FORM_XX == 1 && FORM_XK == 2 && FORM_KX == 3, "see `form`");
    uint32_t form = (x.slot == y.slot) + 2 * (y.slot == SLOT_UNUSED) + 3 * (x.slot == SLOT_UNUSED);
    return LIKELY(form <= FORM_KX) &&
           emit(at, x.literal | y.literal, compute_column(form, op), d,
                x.slot & (y.slot | -(form != FORM_KX)), y.slot | -(form != FORM_XY));
}

/* Reads an operator and the term after it. */
INLINE bool read_right(struct cursor *at, uint32_t *op, struct term *y) {
    *op = at->token->value;
    if (!is_term(at, at->token + 1, y) ||
        (UNLIKELY(*op > EM_MUL + 2 * (uint32_t)y->literal) && !check_divisor(at, y->slot)))
        return false;
    at->token += 2;
    return LIKELY(at->token < at->reader->limit);
}

/* After `x +` or `x -`: the rest of a product that starts with y, into the temporary d. */
INLINE bool read_product(struct cursor *at, int32_t d, struct term *y) {
    for (uint32_t op; at->token->kind == TOKEN_PRODUCT; *y = (struct term){0, d}) {
        struct term factor;
        if (!read_right(at, &op, &factor) || !combine(at, d, *y, op, factor))
            return false;
    }
    return true;
}

/* An operator and its right side, applied to x. The result is in the first temporary. */
INLINE bool read_operation(struct cursor *at, struct term x) {
    uint32_t op;
    struct term y;
    if (!read_right(at, &op, &y) ||
        (UNLIKELY((at->token->kind == TOKEN_PRODUCT) & (op < EM_MUL)) &&
         !read_product(at, SLOT_FIRST_TEMPORARY - is_temporary(x.slot), &y)))
        return false;
    return combine(at, SLOT_FIRST_TEMPORARY, x, op, y);
}

INLINE bool sees_operator(const struct cursor *at) {
    return at->token->kind == TOKEN_SUM || at->token->kind == TOKEN_PRODUCT;
}

/* `rand;` or `-k;` */
INLINE bool read_other_constant(struct cursor *at, em_index variable) {
    const struct token *token = at->token;
    bool is_rand = token->kind == TOKEN_RAND && !token_can_be_name(token);
    at->token += is_rand ? 1 : 2;
    return (is_rand || (token->kind == TOKEN_SUM && token->value == EM_SUB &&
                        token[1].kind == TOKEN_NUMBER && token[1].value < at->reach)) &&
           emit(at, is_rand ? 0 : -(int32_t)token[1].value,
                compute_column(FORM_KC, is_rand ? EM_ANY : EM_COPY), variable, SLOT_UNUSED,
                SLOT_UNUSED);
}

INLINE bool read_right_side(struct cursor *at, em_index variable) {
    uint32_t brackets = 0;
    struct term x;
    for (; UNLIKELY(!is_term(at, at->token, &x)); brackets++) {
        if (at->token->kind != TOKEN_OPEN_PAREN)
            return !brackets && read_other_constant(at, variable);
        if (++at->token >= at->reader->limit)
            return false;
    }
    at->token++;
    if (!sees_operator(at))
        return !brackets &&
               emit(at, x.literal, compute_column(x.slot < 0 ? FORM_KC : FORM_XK, EM_COPY),
                    variable, x.slot, SLOT_UNUSED);
    if (!read_operation(at, x))
        return false;
    while (at->token->kind != TOKEN_SEMICOLON) {
        if (at->token->kind == TOKEN_CLOSE_PAREN && brackets) {
            at->token++;
            brackets--;
        }
        if (!sees_operator(at) || !read_operation(at, (struct term){0, SLOT_FIRST_TEMPORARY}))
            return false;
    }
    at->out[-1].d = variable;
    return !brackets;
}

INLINE bool starts_assignment(const struct token *token) {
    return token->kind == TOKEN_NAME &&
           (token[1].kind == TOKEN_BECOMES || token[1].kind == TOKEN_EQUALS);
}

bool read_plain_assignments(struct reader *reader) {
    em_graph *graph = reader->graph;
    struct token *first = reader->next, *statement = first;
    uint32_t tokens = (uint32_t)(reader->limit - first) + LOOK_AHEAD;
    if (!starts_assignment(first))
        return false;
    control_enter(reader);
    must(reader, RESERVE(reader->context, graph->code, 2 * tokens) &&
                     RESERVE(reader->context, graph->points, tokens));
    struct cursor at = {.out = graph->code.at + graph->code.count,
                        .variables = reader->variables.at,
                        .zero_row = graph->shortcuts + graph->shortcut_reach,
                        .reader = reader,
                        .reach = graph->shortcut_reach};
    struct point *point = graph->points.at + graph->points.count;
    do {
        em_index variable = at.variables[statement->value];
        *point = (struct point){(uint32_t)(at.out - graph->code.at), statement->offset};
        at.token = statement + 2;
        if (UNLIKELY(variable == EM_NONE || at.token >= reader->limit ||
                     !read_right_side(&at, variable) || at.token->kind != TOKEN_SEMICOLON ||
                     at.token + 1 >= reader->limit)) {
            at.out = graph->code.at + point->instruction;
            for (; graph->probes.count && LAST(graph->probes).instruction >= point->instruction;
                 graph->checks.count--)
                graph->probes.count--;
            break;
        }
        point++;
        statement += at.token + 1 - statement;
    } while (starts_assignment(statement));
    graph->points.count = (uint32_t)(point - graph->points.at);
    graph->code.count = (uint32_t)(at.out - graph->code.at);
    reader->next = statement;
    return statement != first;
}

#include "core/reader/lexer/macros.h"

/* Macros can double a text with each line, so their work is bounded by its size. */
enum { MOST_PARAMETERS = 127, DEEPEST_EXPANSION = 64, FREE_WORK = 1 << 20, WORK_PER_BYTE = 16 };

#define KEEP(macros, array, ...)                                                                   \
    ((macros)->scanner->has_failed |=                                                              \
     !PUSH((macros)->scanner->lexicon.context, (macros)->array, __VA_ARGS__))

static const struct token NOTHING = {TOKEN_NOTHING, 0, 0};

void macros_free(struct macros *macros) {
    void *owned[] = {macros->by_symbol.at, macros->definitions.at,     macros->waiting.at,
                     macros->arguments.at, macros->argument_starts.at, macros->expansions.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(macros->scanner->lexicon.context, owned[i]);
}

static struct traced_token take_any(struct macros *macros) {
    if (macros->waiting.count)
        return macros->waiting.at[--macros->waiting.count];
    return (struct traced_token){scanner_next(macros->scanner), 0};
}

/* Passes over blanks and comments, but stops with TOKEN_NOTHING at what may be a directive. */
static struct traced_token take(struct macros *macros) {
    const struct scanner *scanner = macros->scanner;
    struct traced_token next = {NOTHING, 0};
    while (next.token.kind == TOKEN_NOTHING && !scanner->has_failed &&
           (macros->waiting.count || scanner->is_in_directive ||
            text_byte(scanner->text, scanner->at) != '#'))
        next = take_any(macros);
    return next;
}

static bool is_end(struct token token) {
    return token.kind == TOKEN_EOF || token.kind == TOKEN_NOTHING;
}

static bool is_same_word(struct token a, struct token b) {
    return token_is_word(a) && a.kind == b.kind && a.value == b.value;
}

/* ---- Defining ---- */

static void set(struct macros *macros, struct token name, struct macro macro) {
    while (macros->by_symbol.count <= name.value && !macros->scanner->has_failed)
        KEEP(macros, by_symbol, (struct macro){0});
    if (!macros->scanner->has_failed)
        macros->by_symbol.at[name.value] = macro;
    macros->has_any |= macro.state >= MACRO_OBJECT;
}

/* ( [word [, word]*] ) */
static bool read_parameters(struct macros *macros, struct macro *macro) {
    take(macros);
    struct token next = take(macros).token;
    while (token_is_word(next) && macro->parameters < MOST_PARAMETERS) {
        KEEP(macros, definitions, next);
        macro->parameters++;
        next = take(macros).token;
        if (next.kind != TOKEN_COMMA)
            break;
        next = take(macros).token;
    }
    return next.kind == TOKEN_CLOSE_PAREN;
}

/* Whether a definition of `assume` or `assert` is a usual one: it hands its parameter to a synonym,
 * or acts when that is false, and for `assume` by no error. Such a body can have a label or a call
 * that the language lacks, and would hide the check. */
static bool is_usual(const struct macros *macros, struct token name, const struct macro *macro) {
    if ((name.kind != TOKEN_ASSUME && name.kind != TOKEN_ASSERT) || macro->parameters != 1)
        return false;
    const struct token *parameter = &macros->definitions.at[macro->first], *body = parameter + 1;
    uint32_t before = TOKEN_NOTHING, negations = 0, uses = 0;
    bool has_else = false;
    for (uint32_t i = 0; i < macro->size; i++) {
        struct token token = body[i];
        bool is_check = token.kind == TOKEN_REACH_ERROR || token.kind == TOKEN_ASSERT;
        if (name.kind == TOKEN_ASSUME && is_check)
            return false;
        has_else |= token.kind == TOKEN_ELSE || token.kind == TOKEN_QUESTION;
        if (is_same_word(token, *parameter))
            uses++;
        else if (!uses && token.kind == TOKEN_BANG)
            negations++;
        else if (!uses && token.kind != TOKEN_OPEN_PAREN)
            before = token.kind;
        else if (uses && is_same_word(body[i - 1], *parameter) && token.kind != TOKEN_CLOSE_PAREN)
            return false;
    }
    if (uses != 1)
        return false;
    if (before == name.kind)
        return negations % 2 == 0;
    return negations % 2 != has_else &&
           (before == TOKEN_IF || before == TOKEN_WHILE || before == TOKEN_NOTHING);
}

void macros_define(struct macros *macros, struct token name) {
    struct scanner *scanner = macros->scanner;
    bool is_function = text_byte(scanner->text, scanner->at) == '(';
    struct macro macro = {.state = is_function ? MACRO_FUNCTION : MACRO_OBJECT,
                          .first = macros->definitions.count};
    if (is_function && !read_parameters(macros, &macro))
        macro.state = MACRO_UNSUPPORTED;
    bool is_plain = true;
    for (struct token token; !is_end(token = take(macros).token); macro.size++) {
        is_plain &= token.kind != TOKEN_STRING &&
                    (token.kind != TOKEN_FAULT || token.value < FAULT_CHARACTER);
        bool quotes_parameter = text_byte(scanner->text, token.offset) == '#';
        KEEP(macros, definitions, token);
        if (quotes_parameter && name.kind == TOKEN_ASSERT)
            take(macros); /* `#e` is only for the message */
    }
    if (scanner->has_failed)
        return;
    if (macro.state == MACRO_FUNCTION && is_usual(macros, name, &macro))
        macro.state = MACRO_BUILT_IN;
    else if (!is_plain)
        macro.state = MACRO_UNSUPPORTED;
    set(macros, name, macro);
}

void macros_undefine(struct macros *macros, struct token name) {
    set(macros, name, (struct macro){.state = MACRO_UNDEFINED});
}

/* ---- Expanding ---- */

/* After the `(`. Argument i lies between argument_starts i and i + 1. */
static bool read_arguments(struct macros *macros, uint32_t wanted) {
    macros->arguments.count = macros->argument_starts.count = 0;
    KEEP(macros, argument_starts, 0);
    for (uint32_t depth = 1; depth;) {
        struct traced_token next = take(macros);
        if (is_end(next.token))
            return false;
        depth += (next.token.kind == TOKEN_OPEN_PAREN) - (next.token.kind == TOKEN_CLOSE_PAREN);
        if (!depth || (depth == 1 && next.token.kind == TOKEN_COMMA))
            KEEP(macros, argument_starts, macros->arguments.count);
        else
            KEEP(macros, arguments, next);
    }
    return !macros->scanner->has_failed &&
           (wanted ? macros->argument_starts.count == wanted + 1
                   : macros->argument_starts.count == 2 && !macros->arguments.count);
}

static bool is_within_budget(const struct macros *macros) {
    return macros->work <= FREE_WORK + (uint64_t)WORK_PER_BYTE * macros->scanner->whole.size;
}

static void make_wait(struct macros *macros, struct traced_token token) {
    KEEP(macros, waiting, token);
    macros->work++;
}

/* Backward, since `waiting` is a stack. */
static void substitute(struct macros *macros, const struct macro *macro, uint32_t offset) {
    const struct token *parameters = macros->definitions.at + macro->first;
    for (uint32_t i = macro->size; i-- && is_within_budget(macros);) {
        struct token token = parameters[macro->parameters + i];
        uint32_t which = 0;
        while (which < macro->parameters && !is_same_word(token, parameters[which]))
            which++;
        if (which == macro->parameters) {
            token.offset = offset;
            make_wait(macros, (struct traced_token){token, macros->expansions.count});
            continue;
        }
        const uint32_t *starts = macros->argument_starts.at;
        for (uint32_t at = starts[which + 1]; at > starts[which]; at--)
            make_wait(macros, macros->arguments.at[at - 1]);
    }
}

static bool comes_from_itself(const struct macros *macros, struct traced_token name) {
    for (uint32_t at = name.origin; at; at = macros->expansions.at[at - 1].origin)
        if (macros->expansions.at[at - 1].symbol == name.token.value)
            return true;
    return false;
}

/* Takes a `(` if that comes next. */
static bool is_called(struct macros *macros) {
    struct traced_token next = take(macros);
    if (next.token.kind != TOKEN_OPEN_PAREN && !is_end(next.token))
        KEEP(macros, waiting, next);
    return next.token.kind == TOKEN_OPEN_PAREN;
}

static struct token expand(struct macros *macros, struct traced_token name) {
    const struct macro *macro = &macros->by_symbol.at[name.token.value];
    uint32_t offset = name.token.offset;
    if (macro->state == MACRO_UNSUPPORTED)
        return (struct token){TOKEN_FAULT, FAULT_MACRO, offset};
    if (macro->state == MACRO_FUNCTION && !is_called(macros))
        return name.token;
    if (macro->state == MACRO_FUNCTION && !read_arguments(macros, macro->parameters))
        return (struct token){TOKEN_FAULT, FAULT_MACRO_ARGUMENTS, offset};
    uint32_t depth = name.origin ? macros->expansions.at[name.origin - 1].depth + 1 : 1;
    KEEP(macros, expansions, (struct expansion){name.token.value, name.origin, depth});
    if (macro->size && !macros->scanner->has_failed)
        substitute(macros, macro, offset);
    if (depth <= DEEPEST_EXPANSION && is_within_budget(macros))
        return NOTHING;
    macros->waiting.count = 0;
    return (struct token){TOKEN_FAULT, FAULT_MACRO_GROWTH, offset};
}

struct token macros_next(struct macros *macros) {
    if (!macros->waiting.count)
        macros->expansions.count = 0;
    struct traced_token next = take_any(macros);
    if (macros_state(macros, next.token) < MACRO_OBJECT || comes_from_itself(macros, next))
        return next.token;
    return expand(macros, next);
}

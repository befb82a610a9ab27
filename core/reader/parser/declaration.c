/*   declaration := specifier+ declarator [, declarator]*
 *   specifier   := var | int | bool | extern | typedef | const | enum {...} | unsigned | ...
 *
 * Variables become assignments. Types, functions and `extern` variables are only noted, whatever
 * they are made of: it is their use that can be refused. */
#include "core/reader/parser/declaration.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/emitter/values.h"
#include "core/reader/parser/complaint.h"
#include "core/reader/parser/construct.h"
#include "core/reader/parser/expression.h"

struct specifiers {
    uint32_t position;
    enum type type;
    struct token foreign; /* the first word that makes the type foreign */
    struct token storage; /* `extern`, `typedef` or `static`, or else TOKEN_NOTHING */
};

/* ---- Passing over ---- */

static bool is_opener(struct token token) {
    return token.kind == TOKEN_OPEN_BRACE ||
           token_is_among(token, TOKEN_OPEN_PAREN, TOKEN_OPEN_BRACKET);
}

static bool is_closer(struct token token) {
    return token.kind == TOKEN_CLOSE_BRACE ||
           token_is_among(token, TOKEN_CLOSE_PAREN, TOKEN_CLOSE_BRACKET);
}

static bool is_impassable(struct token token) {
    return token.kind == TOKEN_EOF || (token.kind == TOKEN_FAULT && token.value >= FAULT_CHARACTER);
}

bool skip_group(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token opener = peek(in, 0);
    if (!is_opener(opener))
        complain_expected(parser, "`(`");
    bool has_check = false;
    uint32_t depth = 0;
    do {
        struct token token = peek(in, 0);
        if (is_impassable(token))
            complain_unclosed(parser, opener.offset,
                              opener.kind == TOKEN_OPEN_BRACE   ? "`}`"
                              : opener.kind == TOKEN_OPEN_PAREN ? "`)`"
                                                                : "`]`");
        has_check |= token.kind == TOKEN_ASSERT || token.kind == TOKEN_REACH_ERROR ||
                     token_is_among(token, TOKEN_SLASH, TOKEN_PERCENT) ||
                     token_is_among(token, TOKEN_SLASH_EQUALS, TOKEN_PERCENT_EQUALS);
        depth += is_opener(token) - is_closer(token);
        take(in);
    } while (depth);
    return has_check;
}

/* Such as `__attribute__((noreturn))` and `__asm__("name")`. */
static bool sees_attribute(const struct parser *parser) {
    struct text text = parser->reading.text;
    uint32_t at = here(&parser->in);
    return peek(&parser->in, 1).kind == TOKEN_OPEN_PAREN &&
           (text_has(text, at, "__attribute") || text_has(text, at, "__asm"));
}

static void skip_attributes(struct parser *parser) {
    while (sees_attribute(parser)) {
        take(&parser->in);
        skip_group(parser);
    }
}

/* What is passed over would be the program itself if there were no `main`. */
static void need_main(struct parser *parser, uint32_t position) {
    if (!parser->needs_main)
        parser->needs_main = position + 1;
}

void finish_declarations(struct parser *parser) {
    if (parser->needs_main && !parser->is_c)
        refuse(&parser->reading, parser->needs_main - 1, "calls and procedures");
}

/* ---- Specifiers ---- */

static bool accept_enumerator(struct cursor *in, enum token_kind word, uint32_t value) {
    return accept(in, word) && (!accept(in, TOKEN_EQUALS) ||
                                (peek(in, 0).kind <= TOKEN_NUMBER && take(in).value == value));
}

/* {false, true}, or other names, which become foreign. */
static enum type read_enumerators(struct parser *parser, uint32_t keyword) {
    struct cursor *in = &parser->in;
    uint32_t opener = take(in).offset;
    if (sees(in, TOKEN_FALSE)) {
        if (!accept_enumerator(in, TOKEN_FALSE, 0) || !accept(in, TOKEN_COMMA) ||
            !accept_enumerator(in, TOKEN_TRUE, 1) || !accept(in, TOKEN_CLOSE_BRACE))
            refuse(&parser->reading, keyword, "enumerations other than `{false, true}`");
        return TYPE_BOOL_ENUM;
    }
    while (!accept(in, TOKEN_CLOSE_BRACE)) {
        struct token token = peek(in, 0);
        if (is_impassable(token))
            complain_unclosed(parser, opener, "`}`");
        if (token_is_among(token, TOKEN_TRUE, TOKEN_FALSE))
            refuse(&parser->reading, keyword, "enumerations other than `{false, true}`");
        if (token_can_be_name(token))
            set_role(parser, token, ROLE_FOREIGN, TYPE_FOREIGN, keyword);
        take(in);
    }
    return TYPE_FOREIGN;
}

/* (enum | struct) [tag] [{ ... }] */
static enum type read_tagged_type(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token keyword = take(in);
    if (token_is_word(peek(in, 0)))
        take(in);
    if (sees(in, TOKEN_OPEN_BRACE) && keyword.kind == TOKEN_ENUM)
        return read_enumerators(parser, keyword.offset);
    if (sees(in, TOKEN_OPEN_BRACE))
        skip_group(parser);
    return TYPE_FOREIGN;
}

/* A name that nothing has declared can be a type from a header, as in `size_t length(void)`. */
static bool sees_unknown_type(struct parser *parser) {
    struct token after = peek(&parser->in, 1);
    return sees(&parser->in, TOKEN_NAME) && !is_variable(parser, peek(&parser->in, 0)) &&
           (token_can_be_name(after) || after.kind == TOKEN_TIMES);
}

/* The type that the next word names, if it can follow the type so far. */
static enum type sees_type(struct parser *parser, enum type so_far) {
    struct token word = peek(&parser->in, 0), after = peek(&parser->in, 1);
    bool goes_on = token_is_word(after) || after.kind == TOKEN_TIMES;
    if (so_far != TYPE_NONE) /* `long int x`, but `int long` is the variable `long` */
        return so_far == TYPE_FOREIGN && word.kind == TOKEN_INT ? TYPE_FOREIGN
               : token_is_among(word, TOKEN_FLOAT_TYPE, TOKEN_OTHER_TYPE) &&
                       (so_far == TYPE_FOREIGN || (goes_on && !starts_line(&parser->in, 1)))
                   ? TYPE_FOREIGN
                   : TYPE_NONE;
    if (role_of(parser, word) == ROLE_TYPE)
        return symbol_of(parser, word)->type;
    switch (word.kind) {
    case TOKEN_VAR:
    case TOKEN_INT:
        return TYPE_INT;
    case TOKEN_BOOL:
        return TYPE_BOOL;
    case TOKEN_VOID:
        return TYPE_VOID;
    default:
        return token_is_among(word, TOKEN_ENUM, TOKEN_OTHER_TYPE) || sees_unknown_type(parser)
                   ? TYPE_FOREIGN
                   : TYPE_NONE;
    }
}

static struct specifiers read_specifiers(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct specifiers specifiers = {.position = here(in)};
    for (;;) {
        skip_attributes(parser);
        struct token word = peek(in, 0), after = peek(in, 1);
        enum type type = sees_type(parser, specifiers.type);
        if (type == TYPE_FOREIGN && specifiers.type != TYPE_FOREIGN)
            specifiers.foreign = word;
        if (type != TYPE_NONE && token_is_among(word, TOKEN_ENUM, TOKEN_STRUCT)) {
            specifiers.type = read_tagged_type(parser);
            continue;
        }
        if (type != TYPE_NONE)
            specifiers.type = type;
        else if (!token_is_among(word, TOKEN_EXTERN, TOKEN_QUALIFIER) ||
                 !(token_is_word(after) || after.kind == TOKEN_TIMES))
            return specifiers;
        else if (word.kind != TOKEN_QUALIFIER)
            specifiers.storage = word;
        take(in);
    }
}

bool sees_declaration(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct token word = peek(in, 0);
    if (token_is_among(word, TOKEN_MAIN, TOKEN_OTHER_TYPE) || role_of(parser, word) == ROLE_TYPE)
        return true;
    int name = peek(in, 1).kind == TOKEN_TIMES ? 2 : 1;
    return parser->frames.count == 1 &&
           (sees_attribute(parser) ||
            (sees_unknown_type(parser) && token_can_be_name(peek(in, name)) &&
             peek(in, name + 1).kind == TOKEN_OPEN_PAREN && !starts_line(in, name + 1)));
}

/* ---- Variables ---- */

/* A variable that was used without a declaration belongs to the whole program. */
static bool is_declared_outside(struct parser *parser, struct token name) {
    const struct symbol *symbol = symbol_of(parser, name);
    uint32_t depth = symbol->scope_depth;
    if (!depth)
        return parser->frames.count > 1 && symbol->variable != EM_NONE;
    if (depth > parser->frames.count)
        return false;
    /* The header of a `for` shares its body's frame, and its scope is named by the keyword. */
    const struct frame *frame = &parser->frames.at[depth - 1];
    if (frame->opener == symbol->scope)
        return depth < parser->frames.count;
    return frame->kind == FRAME_LOOP && frame->keyword == symbol->scope;
}

/* All scopes share one set of variables, which is right as long as none hides another. */
static void declare(struct parser *parser, struct token name, enum type type) {
    bool hides_extern = role_of(parser, name) == ROLE_FOREIGN && parser->frames.count > 2;
    if (is_declared_outside(parser, name) || hides_extern)
        complain(&parser->reading, name.offset,
                 "this `%s` shadows a variable of an enclosing scope: rename one of them",
                 quote(&parser->reading, name.offset).text);
    symbol_of(parser, name)->scope_depth = parser->frames.count;
    symbol_of(parser, name)->scope = LAST(parser->frames).opener;
    set_variable_type(parser, name, type);
}

static struct operand any_of_type(struct parser *parser, enum type type, uint32_t position) {
    return type == TYPE_INT ? value_any(&parser->out, 0, position)
                            : value_any_boolean(&parser->out, position);
}

/* After `x :`. */
static enum type read_pascal_type(struct parser *parser) {
    struct cursor *in = &parser->in;
    enum type type = sees(in, TOKEN_BOOL) ? TYPE_BOOL : TYPE_INT;
    refuse_foreign_word(parser, peek(in, 0));
    if (!accept(in, TOKEN_INTEGER) && !accept(in, TOKEN_BOOL))
        expect(parser, TOKEN_INT, "the type `int` or `bool`");
    refuse_suffix(parser);
    return type;
}

/* x [: type] [= e] */
static void read_variable(struct parser *parser, enum type type, uint32_t position) {
    struct cursor *in = &parser->in;
    if (sees(in, TOKEN_OPEN_BRACKET))
        refuse(&parser->reading, here(in), "arrays");
    struct token name = expect_name(parser, "a variable");
    refuse_suffix(parser);
    if (accept(in, TOKEN_COLON))
        type = read_pascal_type(parser);
    flow_begin_statement(&parser->out, position);
    struct operand value;
    if (name.kind == TOKEN_NAME) /* a keyword keeps its meaning in its first value */
        declare(parser, name, type);
    if (accept(in, TOKEN_EQUALS) || accept(in, TOKEN_BECOMES))
        value = read_assigned(parser);
    else if (parser->out.graph->starts_at_zero)
        value = value_literal(&parser->out, 0, name.offset);
    else
        value = any_of_type(parser, type, name.offset);
    declare(parser, name, type);
    assign(parser, name, value);
}

static void read_declarators(struct parser *parser, const struct specifiers *specifiers) {
    struct reading *reading = &parser->reading;
    struct token foreign = specifiers->foreign;
    if (specifiers->type == TYPE_FOREIGN) {
        refuse_foreign_word(parser, foreign);
        complain(reading, foreign.offset, "the type `%s` is not supported",
                 quote(reading, foreign.offset).text);
    }
    if (specifiers->type == TYPE_VOID)
        complain_expected(parser, "`main()`");
    if (specifiers->storage.kind != TOKEN_NOTHING && parser->frames.count > 1)
        complain(reading, specifiers->storage.offset, "`%s` is not supported here",
                 quote(reading, specifiers->storage.offset).text);
    enum type type = specifiers->type == TYPE_NONE ? TYPE_INT : specifiers->type;
    read_variable(parser, type, specifiers->position);
    while (accept(&parser->in, TOKEN_COMMA))
        read_variable(parser, type, here(&parser->in));
}

void read_variables(struct parser *parser) {
    struct specifiers specifiers = read_specifiers(parser);
    read_declarators(parser, &specifiers);
}

/* ---- What is only noted ---- */

struct declarator {
    struct token name; /* TOKEN_NOTHING if it has none */
    enum type type;
    uint32_t cause; /* the position of what makes the type foreign */
    bool is_function;
};

/* Up to the `,`, `;`, `)`, `{` or `=` after it. Its name is its first word, if that is not nested
 * deeper than in `(*name)(...)`. */
static struct declarator skip_declarator(struct parser *parser,
                                         const struct specifiers *specifiers) {
    struct cursor *in = &parser->in;
    struct declarator found = {.type = specifiers->type == TYPE_NONE ? TYPE_INT : specifiers->type,
                               .cause = specifiers->foreign.offset};
    for (;;) {
        skip_attributes(parser);
        struct token token = peek(in, 0);
        bool has_name = found.name.kind != TOKEN_NOTHING;
        bool is_call = has_name && token.kind == TOKEN_OPEN_PAREN;
        bool is_pointer =
            token.kind == TOKEN_TIMES || (token.kind == TOKEN_FAULT && token.value == FAULT_POWER);
        if (!has_name && token_is_word(token)) {
            if (take(in).kind != TOKEN_QUALIFIER &&
                !text_has(parser->reading.text, token.offset, "__restrict"))
                found.name = token;
            continue;
        }
        if (!is_pointer && !token_is_among(token, TOKEN_OPEN_PAREN, TOKEN_OPEN_BRACKET))
            return found;
        found.is_function |= is_call && token_is_word(peek(in, -1));
        if (!is_call && found.type != TYPE_FOREIGN)
            found = (struct declarator){found.name, TYPE_FOREIGN, token.offset, found.is_function};
        if (!has_name && token.kind == TOKEN_OPEN_PAREN && token_is_word(peek(in, 2)))
            found.name = peek(in, 2);
        if (is_pointer)
            take(in);
        else
            skip_group(parser);
    }
}

/* These mean what their names say, however a program declares or defines them. */
static bool is_built_in(struct token name) {
    return token_is_among(name, TOKEN_ASSERT, TOKEN_ASSUME) ||
           token_is_among(name, TOKEN_EXIT, TOKEN_REACH_ERROR) || name.kind == TOKEN_MAIN;
}

/* A procedure can only be refused when it is called, unless it has checks, which would go unseen.
 */
static void skip_body(struct parser *parser, struct token name) {
    need_main(parser, name.offset);
    if (parser->frames.count > 1 || (skip_group(parser) && !is_built_in(name)))
        refuse(&parser->reading, name.offset, "calls and procedures");
    if (token_can_be_name(name) && !is_built_in(name))
        set_role(parser, name, ROLE_PROCEDURE, TYPE_VOID, name.offset);
}

static void note_function(struct parser *parser, const struct declarator *function) {
    struct token name = function->name;
    bool is_any_already =
        token_is_among(name, TOKEN_RAND, TOKEN_NONDET) && function->type == TYPE_INT;
    if (!is_built_in(name) && !is_any_already && role_of(parser, name) != ROLE_PROCEDURE)
        set_role(parser, name, ROLE_FUNCTION, function->type, function->cause);
}

static void note(struct parser *parser, const struct specifiers *specifiers,
                 const struct declarator *declarator) {
    struct token name = declarator->name;
    if (!token_can_be_name(name))
        return;
    if (specifiers->storage.kind == TOKEN_TYPEDEF)
        set_role(parser, name, ROLE_TYPE, declarator->is_function ? TYPE_FOREIGN : declarator->type,
                 declarator->cause);
    else if (declarator->is_function)
        note_function(parser, declarator);
    else if (specifiers->storage.kind != TOKEN_EXTERN)
        complain(&parser->reading, name.offset, "declare this variable apart from functions");
    else if (!is_variable(parser, name))
        set_role(parser, name, ROLE_FOREIGN, TYPE_FOREIGN, specifiers->storage.offset);
}

static bool read_noted(struct parser *parser, const struct specifiers *specifiers) {
    struct cursor *in = &parser->in;
    if (specifiers->foreign.kind == TOKEN_NAME)
        need_main(parser, specifiers->position);
    do {
        struct declarator declarator = skip_declarator(parser, specifiers);
        if (declarator.is_function && sees(in, TOKEN_OPEN_BRACE)) {
            skip_body(parser, declarator.name);
            return false;
        }
        if (declarator.is_function && !sees(in, TOKEN_SEMICOLON) && !sees(in, TOKEN_COMMA))
            refuse(&parser->reading, declarator.name.offset, "calls and procedures");
        note(parser, specifiers, &declarator);
    } while (accept(in, TOKEN_COMMA));
    return true;
}

/* ---- main ---- */

/* An `int` or a `bool` is an input, and any other can only be left unused. */
static void read_parameter(struct parser *parser) {
    struct specifiers specifiers = read_specifiers(parser);
    struct declarator parameter = skip_declarator(parser, &specifiers);
    struct token name = parameter.name;
    if (!token_can_be_name(name))
        return;
    if (parameter.type > TYPE_BOOL_ENUM || parameter.is_function) {
        set_role(parser, name, ROLE_FOREIGN, TYPE_FOREIGN, parameter.cause);
        return;
    }
    flow_begin_statement(&parser->out, specifiers.position);
    declare(parser, name, parameter.type);
    assign(parser, name, any_of_type(parser, parameter.type, name.offset));
}

/* main ( [parameter [, parameter]*] ) { */
static bool read_main(struct parser *parser) {
    struct cursor *in = &parser->in;
    uint32_t position = take(in).offset;
    if (parser->frames.count > 1)
        refuse(&parser->reading, position, "calls and procedures");
    uint32_t opener = expect(parser, TOKEN_OPEN_PAREN, "`(`").offset;
    do
        read_parameter(parser);
    while (accept(in, TOKEN_COMMA));
    if (!accept(in, TOKEN_CLOSE_PAREN))
        complain_unclosed(parser, opener, "`)`");
    if (!sees(in, TOKEN_OPEN_BRACE))
        complain_expected(parser, "`{`");
    open_block(parser, FRAME_MAIN);
    parser->is_c = true;
    cache_forget(&parser->cache);
    return false;
}

static bool sees_function(struct cursor *in) {
    int name = 0;
    while (name < LOOK_AHEAD - 2 &&
           (peek(in, name).kind == TOKEN_TIMES || peek(in, name).kind == TOKEN_FAULT))
        name++;
    return token_is_word(peek(in, name)) && peek(in, name + 1).kind == TOKEN_OPEN_PAREN &&
           !starts_line(in, name + 1);
}

bool read_declaration(struct parser *parser) {
    struct cursor *in = &parser->in;
    struct specifiers specifiers = read_specifiers(parser);
    if (sees(in, TOKEN_MAIN) && (peek(in, 1).kind == TOKEN_OPEN_PAREN || !specifiers.type))
        return read_main(parser);
    bool is_tag_only =
        token_is_among(specifiers.foreign, TOKEN_ENUM, TOKEN_STRUCT) && sees(in, TOKEN_SEMICOLON);
    if (token_is_among(specifiers.storage, TOKEN_EXTERN, TOKEN_TYPEDEF) || is_tag_only ||
        sees_function(in))
        return read_noted(parser, &specifiers);
    read_declarators(parser, &specifiers);
    return true;
}

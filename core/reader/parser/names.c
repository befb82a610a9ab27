#include "core/reader/parser/names.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/parser/excerpt.h"

#include <stdio.h>
#include <string.h>

struct symbol *symbol_of(struct parser *parser, struct token word) {
    while (UNLIKELY(parser->symbols.count <= word.value))
        MUST_PUSH(&parser->reading, parser->symbols,
                  (struct symbol){.variable = EM_NONE, .label = EM_NONE});
    return &parser->symbols.at[word.value];
}

/* A shape does not tell one keyword from another of its kind. An excerpt takes every keyword for
 * what it is by default, and every variable for a plain one. */
static void note_meaning(struct parser *parser, struct token name, em_index plain_variable) {
    struct cursor *in = &parser->in;
    bool is_name = name.kind == TOKEN_NAME;
    if (is_name ? plain_variable == EM_NONE && in->variables.at[name.value] != EM_NONE
                : excerpt_can_hold(name.kind))
        decline_excerpts(in);
    if (is_name)
        in->variables.at[name.value] = plain_variable;
    else
        cache_exclude(&parser->cache, name.kind);
}

_Noreturn static void complain_not_variable(struct parser *parser, struct token name) {
    struct reading *reading = &parser->reading;
    const struct symbol *symbol = symbol_of(parser, name);
    struct quotation word = quote(reading, name.offset);
    if (symbol->role == ROLE_FOREIGN)
        complain(reading, name.offset, "`%s` is declared with `%s`, which is not supported",
                 word.text, quote(reading, symbol->declaration).text);
    complain(reading, name.offset, "`%s` is a %s, not a variable", word.text,
             symbol->role == ROLE_TYPE ? "type" : "function");
}

em_index variable_of(struct parser *parser, struct token name) {
    struct symbol *symbol = symbol_of(parser, name);
    if (symbol->role != ROLE_NONE)
        complain_not_variable(parser, name);
    if (symbol->variable == EM_NONE) {
        symbol->variable = (em_index)parser->variables.count;
        MUST_PUSH(&parser->reading, parser->variables, (struct variable){name.value, name.offset});
        note_meaning(parser, name, symbol->variable);
    }
    return symbol->variable;
}

em_index label_of(struct parser *parser, struct token name) {
    struct symbol *symbol = symbol_of(parser, name);
    if (symbol->label == EM_NONE)
        symbol->label = flow_new_label(&parser->out, (em_index)name.value, name.offset);
    return symbol->label;
}

void set_variable_type(struct parser *parser, struct token name, enum type type) {
    symbol_of(parser, name)->role = ROLE_NONE;
    symbol_of(parser, name)->type = (uint8_t)type;
    em_index variable = variable_of(parser, name);
    note_meaning(parser, name, type == TYPE_BOOL ? EM_NONE : variable);
}

void set_role(struct parser *parser, struct token name, enum role role, enum type type,
              uint32_t declaration) {
    struct symbol *symbol = symbol_of(parser, name);
    symbol->role = (uint8_t)role;
    symbol->type = (uint8_t)type;
    symbol->declaration = declaration;
    note_meaning(parser, name, EM_NONE);
}

static void name_label(struct parser *parser, struct text name) {
    struct syntax *syntax = parser->out.syntax;
    MUST_PUSH(&parser->reading, syntax->labels, syntax->names.count);
    must(&parser->reading, RESERVE(parser->reading.context, syntax->names, name.size + 1));
    memcpy(syntax->names.at + syntax->names.count, name.bytes, name.size);
    syntax->names.count += name.size + 1;
    LAST(syntax->names) = '\0';
}

static void name_labels(struct parser *parser) {
    const struct feed *feed = parser->in.feed;
    for (uint32_t i = 0, serial = 0; i < parser->out.labels.count; i++) {
        em_index symbol = parser->out.labels.at[i].symbol;
        char fresh[32];
        struct text name = {fresh, 0};
        if (symbol != EM_NONE)
            name = feed_spelling(feed, (uint32_t)symbol);
        else
            do
                name.size = (uint32_t)snprintf(fresh, sizeof fresh, "next%u", ++serial);
            while (feed_has_word(feed, name));
        name_label(parser, name);
    }
}

void finish_names(struct parser *parser) {
    for (uint32_t i = 0; i < parser->variables.count; i++) {
        struct text name = feed_spelling(parser->in.feed, parser->variables.at[i].symbol);
        must(&parser->reading,
             graph_add_variable(parser->reading.graph, name.bytes, name.size) != EM_NONE);
    }
    if (parser->out.syntax)
        name_labels(parser);
}

/* Declarations, and the lines that wrap a program written as C. */
#include "core/reader/value.h"

/* A variable that was used without a declaration belongs to the whole program. */
static bool is_declared_outside(struct reader *reader, const struct token *name) {
    const struct symbol *symbol = symbol_of(reader, name);
    uint32_t depth = symbol->scope_depth;
    if (!depth)
        return reader->frames.count > 1 && is_variable(reader, name);
    if (depth > reader->frames.count)
        return false;
    /* The header of a `for` shares its body's frame, and its scope is named by the keyword. */
    const struct frame *frame = &reader->frames.at[depth - 1];
    if (frame->opener == symbol->scope)
        return depth < reader->frames.count;
    return frame->kind == FRAME_LOOP && frame->keyword == symbol->scope;
}

/* All scopes share one set of variables, which is right as long as none hides another. */
static em_index declare(struct reader *reader, const struct token *name) {
    if (is_declared_outside(reader, name))
        complain(reader, name->offset,
                 "this `%s` shadows a variable of an enclosing scope: rename one of them",
                 quote(reader, name->offset).text);
    symbol_of(reader, name)->scope_depth = reader->frames.count;
    symbol_of(reader, name)->scope = LAST(reader->frames).opener;
    return variable_of(reader, name);
}

static bool spells(const struct reader *reader, const struct token *token, const char *text) {
    struct spelling word = reader_spelling(reader, token->offset);
    return word.size == strlen(text) && memcmp(word.text, text, word.size) == 0;
}

static void read_type(struct reader *reader) {
    refuse_foreign_word(reader);
    if (spells(reader, reader->next, "integer") || spells(reader, reader->next, "INTEGER"))
        take(reader);
    else
        expect(reader, TOKEN_INT, "the type `int`");
    refuse_suffix(reader);
}

/* x [: int] [= e] */
static void read_declarator(struct reader *reader, uint32_t position) {
    if (sees(reader, TOKEN_OPEN_BRACKET))
        refuse(reader, reader->next->offset, "arrays");
    struct token name = expect_name(reader, "a variable");
    refuse_suffix(reader);
    if (accept(reader, TOKEN_COLON))
        read_type(reader);
    begin_statement(reader, position);
    struct operand value;
    if (name.kind == TOKEN_NAME)
        declare(reader, &name);
    if (accept(reader, TOKEN_EQUALS) || accept(reader, TOKEN_BECOMES))
        value = read_integer(reader);
    else if (reader->graph->starts_at_zero)
        value = value_literal(reader, 0, name.offset);
    else
        value = value_any(reader, name.offset);
    value_assign(reader, declare(reader, &name), value, name.offset);
}

/* (int | var) declarator [, declarator]* */
void read_declarators(struct reader *reader) {
    read_declarator(reader, take(reader).offset);
    while (accept(reader, TOKEN_COMMA))
        read_declarator(reader, reader->next->offset);
}

/* main ( [void] ) { */
static void open_main(struct reader *reader) {
    uint32_t position = take(reader).offset;
    if (reader->frames.count > 1)
        refuse(reader, position, "calls and procedures");
    expect(reader, TOKEN_OPEN_PAREN, "`(`");
    accept(reader, TOKEN_VOID);
    if (token_is_word(reader->next))
        refuse(reader, reader->next->offset, "parameters of procedures");
    expect(reader, TOKEN_CLOSE_PAREN, "`)`");
    if (!sees(reader, TOKEN_OPEN_BRACE))
        complain_expected(reader, "`{`");
    open_block(reader, FRAME_MAIN);
    reader->is_c = true;
    warn_of_preprocessing(reader);
}

/* name ( ... ) ; only announces a function. A call is refused unless it is one such as
 * `nondet()`. */
static void skip_prototype(struct reader *reader) {
    uint32_t position = take(reader).offset, opener = take(reader).offset;
    while (token_is_word(reader->next) || sees(reader, TOKEN_COMMA))
        take(reader);
    if (!accept(reader, TOKEN_CLOSE_PAREN))
        complain_unclosed(reader, opener, "`)`");
    if (!sees(reader, TOKEN_SEMICOLON))
        refuse(reader, position, "calls and procedures");
}

bool read_declaration(struct reader *reader) {
    bool is_extern = accept(reader, TOKEN_EXTERN);
    refuse_foreign_word(reader);
    if ((sees(reader, TOKEN_INT) || sees(reader, TOKEN_VOID)) && token_is_word(reader->next + 1) &&
        reader->next[2].kind == TOKEN_OPEN_PAREN && !starts_line(reader, reader->next + 2)) {
        take(reader);
        if (!sees(reader, TOKEN_MAIN)) {
            skip_prototype(reader);
            return true;
        }
    }
    if (sees(reader, TOKEN_MAIN)) {
        open_main(reader);
        return false;
    }
    if (is_extern)
        refuse(reader, reader->next->offset, "`extern` variables");
    if (accept(reader, TOKEN_VOID))
        complain_expected(reader, "`main()`");
    read_declarators(reader);
    return true;
}

/* typedef enum {false, true} bool, by which C programs get the two words that WHILE has anyway. */
void read_typedef(struct reader *reader) {
    static const uint8_t MIDDLE[] = {TOKEN_OPEN_BRACE, TOKEN_FALSE, TOKEN_COMMA, TOKEN_TRUE,
                                     TOKEN_CLOSE_BRACE};
    uint32_t position = take(reader).offset;
    struct token word = take(reader);
    bool matches = spells(reader, &word, "enum");
    for (size_t i = 0; matches && i < COUNT_OF(MIDDLE); i++) {
        matches = accept(reader, MIDDLE[i]);
        if (matches && accept(reader, TOKEN_EQUALS))
            matches =
                reader->next->value == (MIDDLE[i] == TOKEN_TRUE) && accept(reader, TOKEN_NUMBER);
    }
    if (!matches || !token_can_be_name(reader->next))
        refuse(reader, position, "`typedef` and types of one's own");
    take(reader);
}

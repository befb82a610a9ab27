/* Reads a term. Open constructs wait on a stack of their own, so any depth is fine. */
#include "tools/gradual/term.h"
#include "tools/gradual/tokens.h"

#include <stdio.h>

enum { LONGEST_QUOTE = 40 };

/* What the term or type that is being read is part of. */
enum role { IN_FILE, IN_GROUP, IN_ARGUMENT, IN_CONDITION, IN_THEN, IN_ELSE, IN_BODY, IN_CODOMAIN };

struct construct {
    enum role role;
    uint32_t opener;     /* where its bracket or keyword is */
    uint32_t start;      /* where the whole of it starts */
    gradual_type domain; /* for IN_CODOMAIN */
};

struct reader {
    struct term *term;
    em_context *context;
    struct term_token token;
    ARRAY(struct construct) open;
    uint32_t start; /* of the term just read */
};

static void advance(struct reader *reader) {
    reader->token =
        term_token_at(reader->term->source, reader->token.position + reader->token.size);
}

static bool accept(struct reader *reader, enum word word) {
    if (reader->token.word != word)
        return false;
    advance(reader);
    return true;
}

static bool fail_expecting(const struct reader *reader, const char *expected) {
    const em_source *source = reader->term->source;
    struct term_token token = reader->token;
    char found[LONGEST_QUOTE + sizeof "``"] = "the end of the file";
    if (token.word != WORD_END)
        snprintf(found, sizeof found, "`%.*s`",
                 token.size < LONGEST_QUOTE ? (int)token.size : LONGEST_QUOTE,
                 source->text + token.position);
    source_fail(reader->context, source, EM_BAD_INPUT, token.position, "expected %s, found %s",
                expected, found);
    return false;
}

/* Takes the word that the innermost construct waits for. */
static bool take_closer(struct reader *reader, enum word word, const char *closer,
                        const char *opener) {
    if (accept(reader, word))
        return true;
    struct place place = source_place(reader->term->source, LAST(reader->open).opener);
    char expected[100];
    snprintf(expected, sizeof expected, "`%s` for the `%s` at %u:%u", closer, opener, place.line,
             place.column);
    return fail_expecting(reader, expected);
}

/* Opens a construct at the current token, and passes that. */
static bool begin(struct reader *reader, enum role role, uint32_t start, gradual_type domain) {
    struct construct construct = {role, reader->token.position, start, domain};
    advance(reader);
    return PUSH(reader->context, reader->open, construct);
}

static bool emit(struct reader *reader, struct term_node node) {
    return PUSH(reader->context, reader->term->nodes, node);
}

static bool read_base_type(struct reader *reader, gradual_type *type) {
    const em_source *source = reader->term->source;
    *type = reader->token.word == WORD_UNKNOWN             ? TYPE_UNKNOWN
            : term_token_is(source, reader->token, "none") ? TYPE_NONE
            : term_token_is(source, reader->token, "bool") ? TYPE_BOOL
            : term_token_is(source, reader->token, "any")  ? TYPE_ANY
                                                           : 0;
    if (!*type)
        return fail_expecting(reader, "a type (`none`, `bool`, `any`, `?` or `a -> b`)");
    advance(reader);
    return true;
}

/* type := ("none" | "bool" | "any" | "?" | "(" type ")") ["->" type] */
static bool read_type(struct reader *reader, gradual_type *type) {
    for (uint32_t outside = reader->open.count;;) {
        while (reader->token.word == WORD_OPEN)
            if (!begin(reader, IN_GROUP, 0, 0))
                return false;
        if (!read_base_type(reader, type))
            return false;
        for (; reader->token.word != WORD_ARROW; reader->open.count--) {
            if (reader->open.count == outside)
                return !reader->term->types->has_failed;
            if (LAST(reader->open).role == IN_CODOMAIN)
                *type = type_arrow(reader->term->types, LAST(reader->open).domain, *type);
            else if (!take_closer(reader, WORD_CLOSE, ")", "("))
                return false;
        }
        if (!begin(reader, IN_CODOMAIN, 0, *type))
            return false;
    }
}

/* binder := name [":" type] "." */
static bool read_binder(struct reader *reader) {
    struct term_node bind = {TERM_BIND, reader->token.position, reader->token.size, TYPE_UNKNOWN};
    if (!accept(reader, WORD_NAME))
        return fail_expecting(reader, "a parameter's name");
    bool is_annotated = accept(reader, WORD_COLON);
    if (is_annotated && !read_type(reader, &bind.type))
        return false;
    if (!accept(reader, WORD_DOT))
        return fail_expecting(reader, is_annotated ? "`.`" : "`:` or `.`");
    return emit(reader, bind);
}

/* head := ("(" | "if" | "\" binder)* ("true" | "false" | name) */
static bool read_head(struct reader *reader) {
    for (;;) {
        struct term_token token = reader->token;
        reader->start = token.position;
        if (accept(reader, WORD_TRUTH) || accept(reader, WORD_NAME))
            return emit(reader,
                        (struct term_node){token.word == WORD_NAME ? TERM_VARIABLE : TERM_TRUTH,
                                           token.position, token.size, 0});
        if (token.word != WORD_OPEN && token.word != WORD_IF && token.word != WORD_LAMBDA)
            return fail_expecting(reader, "a term");
        enum role role = token.word == WORD_OPEN ? IN_GROUP
                         : token.word == WORD_IF ? IN_CONDITION
                                                 : IN_BODY;
        if (!begin(reader, role, token.position, 0) || (role == IN_BODY && !read_binder(reader)))
            return false;
    }
}

/* The innermost construct is whole, and becomes the term just read. */
static bool finish(struct reader *reader, enum term_kind kind) {
    reader->start = reader->open.at[--reader->open.count].start;
    return emit(reader, (struct term_node){.kind = kind, .position = reader->start});
}

/* The term just read can grow no further, so the construct around it goes on. */
static bool resume(struct reader *reader) {
    struct construct *construct = &LAST(reader->open);
    switch (construct->role) {
    case IN_CONDITION:
        construct->role = IN_THEN;
        return take_closer(reader, WORD_THEN, "then", "if") && read_head(reader);
    case IN_THEN:
        construct->role = IN_ELSE;
        return take_closer(reader, WORD_ELSE, "else", "if") && read_head(reader);
    case IN_ELSE:
        return finish(reader, TERM_IF);
    case IN_BODY:
        return finish(reader, TERM_LAMBDA);
    case IN_ARGUMENT:
        return take_closer(reader, WORD_CLOSE, ")", "(") && finish(reader, TERM_APPLY);
    case IN_GROUP:
        if (!take_closer(reader, WORD_CLOSE, ")", "("))
            return false;
        reader->start = reader->open.at[--reader->open.count].start;
        return true;
    default:
        reader->open.count--;
        return reader->token.word == WORD_END || fail_expecting(reader, "the end of the file");
    }
}

/* tail := "(" term ")" | "::" type | whatever an open construct waits for */
static bool read_tail(struct reader *reader) {
    enum word word = reader->token.word;
    if (word == WORD_OPEN)
        return begin(reader, IN_ARGUMENT, reader->start, 0) && read_head(reader);
    if (word == WORD_NAME || word == WORD_TRUTH || word == WORD_LAMBDA)
        return fail_expecting(reader, "parentheses around an argument, as in `f(x)`");
    if (!accept(reader, WORD_ASCRIBE))
        return resume(reader);
    struct term_node ascription = {.kind = TERM_ASCRIBE, .position = reader->start};
    return read_type(reader, &ascription.type) && emit(reader, ascription);
}

bool term_read(struct term *term) {
    struct reader reader = {term, term->types->context, .token = term_token_at(term->source, 0)};
    bool is_fine = PUSH(reader.context, reader.open, (struct construct){.role = IN_FILE}) &&
                   read_head(&reader);
    while (is_fine && reader.open.count)
        is_fine = read_tail(&reader);
    RELEASE(reader.context, reader.open.at);
    return is_fine;
}

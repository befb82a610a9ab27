#include "core/reader/lexer/preprocessor.h"

#include "core/utf8.h"

enum directive {
    DIRECTIVE_IF,
    DIRECTIVE_IFDEF,
    DIRECTIVE_IFNDEF,
    DIRECTIVE_ELIF,
    DIRECTIVE_ELIFDEF,
    DIRECTIVE_ELIFNDEF,
    DIRECTIVE_ELSE,
    DIRECTIVE_ENDIF,
    DIRECTIVE_DEFINE,
    DIRECTIVE_UNDEF,
    DIRECTIVE_ERROR,
    DIRECTIVE_MARKER, /* `# 12 "file.c" 1 3`, as cpp writes them */
    DIRECTIVE_OTHER,  /* `#include`, `#pragma`, or a comment */
    DIRECTIVE_NONE,
};

/* A line, with those that a `\` or a comment joins to it. */
struct line {
    enum directive directive;
    uint32_t start, rest, end; /* the rest comes after the directive's word */
};

static const struct token NOTHING = {TOKEN_NOTHING, 0, 0};

bool preprocessor_start(struct preprocessor *preprocessor, em_context *context, struct text text,
                        uint64_t largest_literal) {
    struct token semicolon = {.kind = TOKEN_SEMICOLON};
    *preprocessor = (struct preprocessor){.scanner = {.whole = text,
                                                      .text = text,
                                                      .largest_literal = largest_literal,
                                                      .last = semicolon,
                                                      .before_last = semicolon},
                                          .macros.scanner = &preprocessor->scanner};
    return lexicon_start(&preprocessor->scanner.lexicon, context);
}

void preprocessor_free(struct preprocessor *preprocessor) {
    em_context *context = preprocessor->scanner.lexicon.context;
    if (!context)
        return;
    macros_free(&preprocessor->macros);
    RELEASE(context, preprocessor->conditionals.at);
    RELEASE(context, preprocessor->scanner.warnings.at);
    lexicon_free(&preprocessor->scanner.lexicon);
}

/* ---- Lines ---- */

static uint32_t joined_line_end(struct text text, uint32_t at) {
    for (bool is_comment = false; at < text.size && !ends_line(text.bytes[at]);) {
        uint32_t size = text_splice_size(text, at);
        is_comment |= text_has(text, at, "//");
        if (!is_comment && text_has(text, at, "/*"))
            size = text_find(text, at + 2, "*/") + 2 - at;
        else if (!is_comment && (text.bytes[at] == '"' || text.bytes[at] == '\''))
            is_comment = !(size = text_string_size(text, at));
        at += size ? size : 1;
    }
    return at < text.size ? at : text.size;
}

static struct line read_line(struct text text, uint32_t at) {
    static const char WORDS[][9] = {"if",   "ifdef", "ifndef", "elif",  "elifdef", "elifndef",
                                    "else", "endif", "define", "undef", "error"};
    while (text_blank_size(text, at))
        at += text_blank_size(text, at);
    struct line line = {DIRECTIVE_NONE, at, at, joined_line_end(text, at)};
    if (text_byte(text, at) != '#')
        return line;
    uint32_t word = text_skip_spaces(text, at + 1);
    line.rest = word + text_word_size(text, word);
    line.directive = is_digit(text_byte(text, word)) ? DIRECTIVE_MARKER : DIRECTIVE_OTHER;
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (text_has_word(text, word, WORDS[i]))
            line.directive = (enum directive)i;
    if (line.directive == DIRECTIVE_OTHER && word > at + 1)
        line.end = text_line_end(text, at); /* a comment, in which nothing joins lines */
    return line;
}

static struct token next_token(struct scanner *scanner) {
    struct token token = NOTHING;
    while (token.kind == TOKEN_NOTHING && !scanner->has_failed)
        token = scanner_next(scanner);
    return token;
}

static struct token fault_at(enum fault fault, uint32_t offset) {
    return (struct token){TOKEN_FAULT, fault, offset};
}

/* ---- Conditionals ---- */

enum outcome { IS_FALSE, IS_TRUE, IS_OPEN };

static enum outcome is_defined(const struct preprocessor *preprocessor, struct token name) {
    enum macro_state state = macros_state(&preprocessor->macros, name);
    return state == MACRO_UNKNOWN ? IS_OPEN : state != MACRO_UNDEFINED;
}

static enum outcome negated_if(bool negates, enum outcome outcome) {
    return outcome == IS_OPEN ? IS_OPEN : outcome != negates;
}

/* A number or `defined NAME`, with any `!` and parentheses around it. */
static enum outcome read_constant(struct preprocessor *preprocessor) {
    struct scanner *scanner = &preprocessor->scanner;
    enum outcome outcome = IS_OPEN;
    bool negates = false, is_plain = true, has_operand = false, asks_if_defined = false;
    while (!scanner->has_failed) {
        struct token token = asks_if_defined && !has_operand && !preprocessor->macros.waiting.count
                                 ? next_token(scanner)
                                 : macros_next(&preprocessor->macros);
        if (token.kind == TOKEN_EOF)
            break;
        if (token.kind == TOKEN_NOTHING ||
            token.kind == (has_operand ? TOKEN_CLOSE_PAREN : TOKEN_OPEN_PAREN))
            continue;
        if (has_operand) {
            is_plain = false;
        } else if (token.kind == TOKEN_BANG) {
            negates = !negates;
        } else if (text_has_word(scanner->text, token.offset, "defined")) {
            asks_if_defined = true;
        } else {
            has_operand = true;
            outcome = asks_if_defined          ? is_defined(preprocessor, token)
                      : token_is_number(token) ? token.kind != TOKEN_ZERO
                                               : IS_OPEN;
        }
    }
    return is_plain ? negated_if(negates, outcome) : IS_OPEN;
}

static enum outcome read_condition(struct preprocessor *preprocessor, enum directive directive) {
    if (directive == DIRECTIVE_ELSE)
        return IS_TRUE;
    if (directive == DIRECTIVE_IF || directive == DIRECTIVE_ELIF)
        return read_constant(preprocessor);
    return negated_if(directive == DIRECTIVE_IFNDEF || directive == DIRECTIVE_ELIFNDEF,
                      is_defined(preprocessor, next_token(&preprocessor->scanner)));
}

/* The start of the line that ends a branch. */
static uint32_t branch_end(struct text text, uint32_t at) {
    for (uint32_t depth = 0; at < text.size;) {
        struct line line = read_line(text, at);
        if (line.directive <= DIRECTIVE_IFNDEF)
            depth++;
        else if (line.directive <= DIRECTIVE_ENDIF && !depth)
            return line.start;
        else if (line.directive == DIRECTIVE_ENDIF)
            depth--;
        at = line.end;
    }
    return at;
}

static struct token follow_conditional(struct preprocessor *preprocessor, struct line *line) {
    struct scanner *scanner = &preprocessor->scanner;
    if (line->directive <= DIRECTIVE_IFNDEF)
        scanner->has_failed |= !PUSH(scanner->lexicon.context, preprocessor->conditionals,
                                     (struct conditional){.offset = line->start});
    if (!preprocessor->conditionals.count)
        return fault_at(FAULT_STRAY_CONDITIONAL, line->start);
    if (line->directive == DIRECTIVE_ENDIF) {
        preprocessor->conditionals.count--;
        return NOTHING;
    }
    struct conditional *open = &LAST(preprocessor->conditionals);
    if (open->has_else)
        return fault_at(FAULT_STRAY_CONDITIONAL, line->start);
    open->has_else = line->directive == DIRECTIVE_ELSE;
    enum outcome outcome =
        open->was_taken ? IS_FALSE : read_condition(preprocessor, line->directive);
    open->was_taken |= outcome == IS_TRUE;
    if (outcome == IS_FALSE)
        line->end = branch_end(scanner->whole, line->end);
    return outcome == IS_OPEN ? fault_at(FAULT_CONDITIONAL, line->start) : NOTHING;
}

/* ---- Line markers ---- */

/* The flags after a marker's file name. */
enum { ENTERS_FILE = 1 << 1, LEAVES_FILE = 1 << 2, IS_SYSTEM_HEADER = 1 << 3 };

static uint32_t marker_flags(struct text text, const struct line *line) {
    uint32_t at = text_skip_spaces(text, line->rest), flags = 0;
    if (line->directive != DIRECTIVE_MARKER || text_byte(text, at) != '"')
        return 0;
    for (at += text_string_size(text, at); at < line->end; at++)
        if (is_digit(text.bytes[at]))
            flags |= 1U << (text.bytes[at] - '0');
    return flags;
}

/* What cpp took from a system header is passed over, as its `#include` would have been. */
static void follow_marker(struct text text, struct line *marker) {
    uint32_t flags = marker_flags(text, marker);
    if (!(flags & ENTERS_FILE) || !(flags & IS_SYSTEM_HEADER))
        return;
    for (uint32_t depth = 1, at = marker->end; at < text.size;) {
        struct line line = read_line(text, at);
        flags = marker_flags(text, &line);
        depth += !!(flags & ENTERS_FILE) - !!(flags & LEAVES_FILE);
        at = line.end;
        if (!depth) {
            marker->end = at;
            return;
        }
    }
}

/* ---- Directives ---- */

static void follow_definition(struct preprocessor *preprocessor, const struct line *line) {
    struct scanner *scanner = &preprocessor->scanner;
    struct token name = next_token(scanner);
    if (!token_is_word(name))
        return;
    if (line->directive == DIRECTIVE_UNDEF) {
        macros_undefine(&preprocessor->macros, name);
        return;
    }
    if (text_has_word(scanner->text, name.offset, "NDEBUG"))
        scanner_warn(scanner, name.offset,
                     "`NDEBUG` is ignored: each `assert` is checked, and ends the run if it fails");
    macros_define(&preprocessor->macros, name);
}

/* The scanner reads the rest of the line. Moves the line's end past whatever is skipped. */
static struct token follow(struct preprocessor *preprocessor, struct line *line) {
    if (line->directive <= DIRECTIVE_ENDIF)
        return follow_conditional(preprocessor, line);
    if (line->directive <= DIRECTIVE_UNDEF)
        follow_definition(preprocessor, line);
    else if (line->directive == DIRECTIVE_MARKER)
        follow_marker(preprocessor->scanner.whole, line);
    return line->directive == DIRECTIVE_ERROR ? fault_at(FAULT_ERROR_DIRECTIVE, line->start)
                                              : NOTHING;
}

static struct token read_directive(struct preprocessor *preprocessor) {
    struct scanner *scanner = &preprocessor->scanner;
    struct line line = read_line(scanner->whole, scanner->at);
    struct token last = scanner->last, before_last = scanner->before_last;
    scanner->at = line.rest;
    scanner->text.size = line.end;
    scanner->is_in_directive = true;
    struct token result = follow(preprocessor, &line);
    scanner->is_in_directive = false;
    scanner->text = scanner->whole;
    scanner->at = line.end;
    scanner->last = last;
    scanner->before_last = before_last;
    return result;
}

static bool sees_directive(struct preprocessor *preprocessor) {
    struct scanner *scanner = &preprocessor->scanner;
    if (text_byte(scanner->text, scanner->at) != '#' || !preprocessor_is_at_rest(preprocessor))
        return false;
    bool is_tight = text_has_word(scanner->text, scanner->at + 1, "define") ||
                    text_has_word(scanner->text, scanner->at + 1, "if") ||
                    text_has_word(scanner->text, scanner->at + 1, "ifdef");
    if (text_starts_line(scanner->text, scanner->at) && scanner_reads_c(scanner))
        return true;
    if (is_tight)
        scanner_warn(scanner, scanner->at,
                     "this is only a comment: a directive starts a line of a C file");
    return false;
}

struct token preprocessor_next(struct preprocessor *preprocessor) {
    if (sees_directive(preprocessor))
        return read_directive(preprocessor);
    struct token token = macros_next(&preprocessor->macros);
    if (token.kind != TOKEN_EOF || !preprocessor->conditionals.count)
        return token;
    uint32_t open = LAST(preprocessor->conditionals).offset;
    preprocessor->conditionals.count = 0;
    return fault_at(FAULT_OPEN_CONDITIONAL, open);
}

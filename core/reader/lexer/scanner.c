#include "core/reader/lexer/scanner.h"

#include "core/utf8.h"

#include <string.h>

/* A number of up to 9 digits fits in a token. The lexicon takes numbers only while it is small. */
enum { MOST_PLAIN_DIGITS = 9, SMALL_LEXICON = 1 << 14, MOST_DIGITS_ALWAYS_KEPT = 3 };

static struct token give(struct scanner *scanner, uint32_t kind, uint32_t value, uint32_t size) {
    struct token token = {kind, value, scanner->at};
    scanner->at += size;
    if (kind != TOKEN_NOTHING)
        scanner_remember(scanner, token);
    return token;
}

static struct token pass_to(struct scanner *scanner, uint32_t end) {
    return give(scanner, TOKEN_NOTHING, 0, end - scanner->at);
}

/* After this fault there is no telling where the next token starts. */
static struct token give_up(struct scanner *scanner, enum fault fault) {
    return give(scanner, TOKEN_FAULT, fault, scanner->text.size - scanner->at);
}

void scanner_warn(struct scanner *scanner, uint32_t position, const char *message) {
    scanner->has_failed |=
        !PUSH(scanner->lexicon.context, scanner->warnings, (struct warning){position, message});
}

/* ---- The dialect ---- */

/* What follows a `#` that starts a line. */
static bool is_surely_directive(struct text text, uint32_t at) {
    uint32_t word = text_skip_spaces(text, at);
    uint32_t after = text_skip_spaces(text, word + text_word_size(text, word));
    char next = text_byte(text, after);
    if (text_has_word(text, word, "endif"))
        return word == at || !next || ends_line(next) || next == '/';
    return (next == '"' && is_digit(text_byte(text, word))) ||
           ((next == '"' || next == '<') && text_has_word(text, word, "include"));
}

static bool line_shows_c(struct text text, uint32_t at, uint32_t end) {
    at = text_skip_spaces(text, at);
    if (text_byte(text, at) == '#')
        return is_surely_directive(text, at + 1);
    while (at < end && text.bytes[at] != '#' && !text_has(text, at, "//")) {
        uint32_t size = text_word_size(text, at);
        if (text_has_word(text, at, "main") &&
            text_byte(text, text_skip_spaces(text, at + size)) == '(')
            return true;
        at += size ? size : 1;
    }
    return false;
}

bool scanner_reads_c(struct scanner *scanner) {
    for (uint32_t at = 0, end; scanner->dialect == DIALECT_UNKNOWN; at = end + 1) {
        end = text_line_end(scanner->whole, at);
        if (line_shows_c(scanner->whole, at, end))
            scanner->dialect = DIALECT_C;
        else if (end == scanner->whole.size)
            scanner->dialect = DIALECT_WHILE;
    }
    return scanner->dialect == DIALECT_C;
}

/* ---- Words ---- */

static struct token scan_number(struct scanner *scanner, struct text word) {
    uint32_t digits = 0, value = 0;
    for (; digits < word.size && is_digit(word.bytes[digits]); digits++)
        value = value * 10 + (uint32_t)(word.bytes[digits] - '0');
    if (digits < word.size) {
        char suffix = (char)(word.bytes[digits] | 0x20);
        enum fault fault = suffix == 'e'   ? FAULT_FLOAT
                           : suffix == 'u' ? FAULT_UNSIGNED
                                           : FAULT_NUMBER;
        return give(scanner, TOKEN_FAULT, fault, word.size);
    }
    if (digits > 1 && word.bytes[0] == '0')
        return give(scanner, TOKEN_FAULT, FAULT_OCTAL, digits);
    if (digits > MOST_PLAIN_DIGITS || value > scanner->largest_literal)
        return give(scanner, TOKEN_LONG_NUMBER, scanner->at, digits);
    struct lexicon *lexicon = &scanner->lexicon;
    enum token_kind kind = value ? TOKEN_NUMBER : TOKEN_ZERO;
    bool is_kept = digits <= (lexicon->used < SMALL_LEXICON ? LONGEST_SHORT_SPELLING
                                                            : MOST_DIGITS_ALWAYS_KEPT);
    if (is_kept && !lexicon_find(lexicon, word))
        scanner->has_failed |= !lexicon_add_short(lexicon, word, kind, value);
    return give(scanner, kind, value, digits);
}

static struct token scan_word(struct scanner *scanner, uint32_t size) {
    struct text word = {scanner->text.bytes + scanner->at, size};
    if (is_digit(*word.bytes))
        return scan_number(scanner, word);
    const struct dictionary_entry *entry = lexicon_find(&scanner->lexicon, word);
    if (!entry)
        entry = lexicon_add_word(&scanner->lexicon, word, TOKEN_NAME);
    scanner->has_failed |= !entry;
    return entry ? give(scanner, entry->kind, entry->value, size) : pass_to(scanner, scanner->at);
}

/* So many bytes that stand for a keyword. */
static struct token scan_as(struct scanner *scanner, const char *keyword, uint32_t size) {
    const struct dictionary_entry *entry =
        lexicon_find(&scanner->lexicon, (struct text){keyword, (uint32_t)strlen(keyword)});
    return give(scanner, entry->kind, entry->value, size);
}

/* ---- Comments ---- */

/* A keyword that can be a name is one where an operand is due, as in `x := end % 2`. */
static bool follows_operand(const struct scanner *scanner) {
    struct token last = scanner->last;
    return token_is_among(last, TOKEN_ZERO, TOKEN_QUESTION) || last.kind == TOKEN_LONG_NUMBER ||
           token_is_among(last, TOKEN_RAND, TOKEN_NONDET) ||
           (token_can_be_name(last) && token_precedes_operand(scanner->before_last));
}

static bool looks_like_code(struct text line, uint32_t start) {
    static const char STARTS[][8] = {"assert", "assume", "print", "input", "read"};
    start = text_skip_spaces(line, start);
    uint32_t after = text_skip_spaces(line, start + text_word_size(line, start));
    for (size_t i = 0; i < COUNT_OF(STARTS); i++)
        if (text_has_word(line, start, STARTS[i]) && after < line.size)
            return true;
    return text_find(line, start, ":=") < line.size || text_find(line, start, ";") < line.size ||
           text_find(line, start, "{") < line.size || (after > start && text_has(line, after, "="));
}

/* In TeX, Prolog and MATLAB a `%` comment ends with its line. */
static void warn_if_code_is_swallowed(struct scanner *scanner, uint32_t closer) {
    struct text comment = {scanner->text.bytes, closer};
    for (uint32_t at = text_line_end(comment, scanner->at), end; at < closer; at = end) {
        end = text_line_end(comment, at + 1);
        if (looks_like_code((struct text){comment.bytes, end}, at + 1)) {
            scanner_warn(scanner, scanner->at,
                         "this comment runs to the next `%`, over lines that look like code: for a "
                         "comment of one line, write `//`");
            return;
        }
    }
}

static struct token scan_percent(struct scanner *scanner) {
    bool updates = text_has(scanner->text, scanner->at, "%=");
    bool has_target =
        updates && token_can_be_name(scanner->last) && !text_has(scanner->text, scanner->at, "%==");
    if (has_target || follows_operand(scanner) || scanner->is_in_directive)
        return give(scanner, updates ? TOKEN_PERCENT_EQUALS : TOKEN_PERCENT, EM_REM, 1 + updates);
    uint32_t closer = text_find(scanner->text, scanner->at + 1, "%");
    if (closer == scanner->text.size)
        return give_up(scanner, FAULT_OPEN_COMMENT);
    warn_if_code_is_swallowed(scanner, closer);
    return pass_to(scanner, closer + 1);
}

/* In C, a `\` at its end makes a `//` comment go on. */
static uint32_t line_comment_end(struct scanner *scanner) {
    struct text text = scanner->text;
    for (uint32_t at = scanner->at;;) {
        uint32_t end = text_line_end(text, at), last = end;
        while (last > at && (text.bytes[last - 1] == ' ' || text.bytes[last - 1] == '\t'))
            last--;
        uint32_t splice = last > at ? text_splice_size(text, last - 1) : 0;
        if (!splice || !scanner_reads_c(scanner))
            return end;
        at = last - 1 + splice;
    }
}

enum comment { COMMENT_PLAIN, COMMENT_ANNOTATION, COMMENT_SPECIFICATION, COMMENT_DOUBTFUL };

/* By the word after its `@`. A tag such as `@author` is no specification. After a blank, even one
 * such as `@pre` can be mere documentation. */
static enum comment classify_comment(struct text comment, uint32_t body) {
    static const char STARTS[][10] = {"assert", "assume", "requires", "ensures", "invariant",
                                      "loop",   "ghost",  "check",    "pre",     "post"};
    uint32_t sign = text_skip_spaces(comment, body), word = sign;
    if (text_byte(comment, sign) != '@')
        return COMMENT_PLAIN;
    while (text_byte(comment, word) == '@' || text_blank_size(comment, word))
        word += comment.bytes[word] == '@' ? 1 : text_blank_size(comment, word);
    if (text_has_word(comment, word, "assert") || text_has_word(comment, word, "assume"))
        return COMMENT_ANNOTATION;
    bool is_tight = sign == body;
    for (size_t i = 0; i < COUNT_OF(STARTS); i++)
        if (is_tight ? text_has(comment, word, STARTS[i]) : text_has_word(comment, word, STARTS[i]))
            return is_tight ? COMMENT_SPECIFICATION : COMMENT_DOUBTFUL;
    return is_tight && !text_word_size(comment, sign + 1) ? COMMENT_SPECIFICATION : COMMENT_PLAIN;
}

static struct token scan_comment(struct scanner *scanner, bool is_block) {
    uint32_t body = scanner->at + 2;
    uint32_t end = is_block ? text_find(scanner->text, body, "*/") : line_comment_end(scanner);
    if (is_block && end == scanner->text.size)
        return give_up(scanner, FAULT_OPEN_COMMENT);
    uint32_t past = is_block ? end + 2 : end;
    enum comment comment = classify_comment((struct text){scanner->text.bytes, end}, body);
    if (comment == COMMENT_DOUBTFUL)
        scanner_warn(scanner, scanner->at,
                     "this is only a comment: an annotation is `@assert` or `@assume`");
    if (comment == COMMENT_PLAIN || comment == COMMENT_DOUBTFUL)
        return pass_to(scanner, past);
    if (comment == COMMENT_SPECIFICATION || scanner->past_annotation || scanner->is_in_directive)
        return give(scanner, TOKEN_FAULT, FAULT_SPECIFICATION, past - scanner->at);
    scanner->past_annotation = past;
    scanner->text.size = end;
    return give(scanner, TOKEN_OPEN_ANNOTATION, 0, 2);
}

static struct token scan_end(struct scanner *scanner) {
    uint32_t past = scanner->past_annotation;
    if (!past)
        return give(scanner, TOKEN_EOF, 0, 0);
    scanner->past_annotation = 0;
    scanner->text = scanner->whole;
    return give(scanner, TOKEN_CLOSE_ANNOTATION, 0, past - scanner->at);
}

/* ---- Signs ---- */

static struct token scan_sign(struct scanner *scanner) {
    struct text sign = {scanner->text.bytes + scanner->at,
                        text_token_size(scanner->text, scanner->at)};
    const struct dictionary_entry *entry = lexicon_find(&scanner->lexicon, sign);
    if (entry)
        return give(scanner, entry->kind, entry->value, sign.size);
    if (text_has(sign, 0, "∞"))
        return scan_as(scanner, "oo", sign.size);
    return give(scanner, TOKEN_FAULT, FAULT_CHARACTER, sign.size);
}

/* `\true`, `\false`, or C's joining of two lines, unless that would join two halves of a word. */
static struct token scan_backslash(struct scanner *scanner) {
    struct text text = scanner->text;
    uint32_t at = scanner->at, splice = text_splice_size(text, at);
    if (text_has_word(text, at + 1, "true"))
        return scan_as(scanner, "true", sizeof "true");
    if (text_has_word(text, at + 1, "false"))
        return scan_as(scanner, "false", sizeof "false");
    if (splice && scanner_reads_c(scanner) &&
        !(at && text_word_size(text, at - 1) && text_word_size(text, at + splice)))
        return pass_to(scanner, at + splice);
    return scan_sign(scanner);
}

static struct token scan_string(struct scanner *scanner) {
    uint32_t size = text_string_size(scanner->text, scanner->at);
    return size ? give(scanner, TOKEN_STRING, size, size) : give_up(scanner, FAULT_OPEN_STRING);
}

struct token scanner_next(struct scanner *scanner) {
    struct text text = scanner->text;
    uint32_t at = scanner->at;
    if (at == text.size)
        return scan_end(scanner);
    uint32_t word = text_word_size(text, at);
    if (word)
        return scan_word(scanner, word);
    uint32_t blank = text_blank_size(text, at);
    if (blank)
        return pass_to(scanner, at + blank);
    char second = text_byte(text, at + 1);
    switch (text.bytes[at]) {
    case '%':
        return scan_percent(scanner);
    case '/':
        return second == '/' || second == '*' ? scan_comment(scanner, second == '*')
                                              : scan_sign(scanner);
    case '#':
        if (scanner->is_in_directive || scanner->past_annotation)
            return scan_sign(scanner);
        return pass_to(scanner, text_line_end(text, at));
    case '@': /* which can start each line of an annotation */
        return scanner->past_annotation ? pass_to(scanner, at + 1) : scan_sign(scanner);
    case '\\':
        return scan_backslash(scanner);
    case '"':
    case '\'':
        return scan_string(scanner);
    default:
        return scan_sign(scanner);
    }
}

#include "core/reader/parser/warning.h"

#include "core/reader/parser/names.h"
#include "core/utf8.h"

#include <stdio.h>
#include <string.h>

enum { TAB_WIDTH = 8, LONGEST_LOOK_BACK = 1024 };

static uint32_t line_start(struct text text, uint32_t position) {
    uint32_t start = position;
    while (start > 0 && position - start < LONGEST_LOOK_BACK && !ends_line(text.bytes[start - 1]))
        start--;
    return start;
}

static uint32_t column_of(struct text text, uint32_t position) {
    uint32_t width = 0;
    for (uint32_t at = line_start(text, position); at < position; at++)
        width += text.bytes[at] == '\t' ? TAB_WIDTH - width % TAB_WIDTH
                                        : (text.bytes[at] & 0xC0) != 0x80;
    return width;
}

static uint32_t indentation(struct text text, uint32_t position) {
    return column_of(text, text_skip_spaces(text, line_start(text, position)));
}

/* If the keyword is not first on its line, lining up with an indented body misleads as well. */
bool warn_if_indented(struct parser *parser, uint32_t keyword) {
    struct cursor *in = &parser->in;
    struct text text = parser->reading.text;
    if (!starts_line(in, 0))
        return false;
    uint32_t column = column_of(text, here(in));
    if (column <= column_of(text, keyword) &&
        (column <= indentation(text, keyword) || column != indentation(text, peek(in, -1).offset)))
        return false;
    warn(&parser->reading, here(in),
         "misleading indentation: a body without braces is one statement, so this lies outside it");
    return true;
}

/* Only `x # y` can be meant for `x != y`, and in C not even that. */
void warn_if_hash_follows(struct parser *parser) {
    struct reading *reading = &parser->reading;
    struct token last = peek(&parser->in, -1);
    if (parser->is_c || token_precedes_operand(last))
        return;
    reading->is_irregular = true;
    uint32_t end = last.offset + text_token_size(reading->text, last.offset);
    uint32_t at = text_skip_spaces(reading->text, end);
    if (at < here(&parser->in) && reading->text.bytes[at] == '#')
        warn(reading, at, "`#` starts a comment: for \"not equal\", write `!=`");
}

void warn_if_tilde_negates(struct parser *parser) {
    struct token sign = peek(&parser->in, 0), after = peek(&parser->in, 1);
    if (!token_is_number(after))
        return;
    parser->reading.is_irregular = true;
    if (after.offset == sign.offset + 1)
        warn(&parser->reading, sign.offset, "`~` means `not`: for a negative number, write `-`");
}

void warn_if_assertion_was_meant(struct parser *parser) {
    struct cursor *in = &parser->in;
    if (peek(in, 1).kind != TOKEN_NAME || peek(in, 2).kind != TOKEN_EQUALS ||
        !(peek(in, -1).kind == TOKEN_SEMICOLON || starts_line(in, 0)))
        return;
    if (text_next_on_line(parser->reading.text, peek(in, 2).offset, ";{}") == '}')
        warn(&parser->reading, here(in),
             "this is read as a block that assigns: to state a fact, write `assert` or `assume`");
}

void check_c_meaning(struct parser *parser) {
    struct reading *reading = &parser->reading;
    struct token sign = peek(&parser->in, 0);
    if (sign.kind == TOKEN_EQUALS)
        complain(reading, sign.offset,
                 "in C this `=` is an assignment inside an expression, which is not supported: to "
                 "compare, write `==`");
    if (sign.kind == TOKEN_TILDE)
        complain(reading, sign.offset, "in C `~` is an operation on bits, which is not supported");
    if (sign.kind == TOKEN_AMPERSAND || sign.kind == TOKEN_BAR)
        warn(reading, sign.offset,
             "this is read as `&&` or `||`; in C it would bind tighter, and evaluate both sides");
}

/* A user who sets the width has said what an `int` holds. */
void note_magnitude(struct parser *parser, uint64_t magnitude, bool is_negative,
                    uint32_t position) {
    if (magnitude > (uint64_t)INT32_MAX + is_negative &&
        !parser->reading.context->settings[OPTION_BITS])
        MUST_PUSH(&parser->reading, parser->wide_literals, position);
}

static bool is_undeclared(const struct parser *parser, uint32_t variable) {
    return !parser->symbols.at[parser->variables.at[variable].symbol].scope_depth;
}

/* These messages name their variable, so they are kept after the graph's names. */
static void warn_of_undeclared_names(struct parser *parser) {
    static const char FORMAT[] = "`%s` is not declared, so it is taken for a variable that starts "
                                 "as %s; if it is a macro, run the file through `cpp -C` first";
    struct reading *reading = &parser->reading;
    em_graph *graph = reading->graph;
    const char *start = graph->starts_at_zero ? "0" : "any integer";
    size_t room = 0;
    for (uint32_t i = 0; i < parser->variables.count; i++)
        if (is_undeclared(parser, i))
            room += sizeof FORMAT + strlen(start) + strlen(em_graph_variable_name(graph, i));
    must(reading, RESERVE(reading->context, graph->names, room));
    for (uint32_t i = 0; i < parser->variables.count; i++) {
        if (!is_undeclared(parser, i))
            continue;
        char *message = graph->names.at + graph->names.count;
        graph->names.count += 1 + snprintf(message, graph->names.capacity - graph->names.count,
                                           FORMAT, em_graph_variable_name(graph, i), start);
        warn(reading, parser->variables.at[i].first_use, message);
    }
}

/* Shell's sort, because qsort may take memory behind the host's back. */
static void sort_by_position(struct warning *warnings, size_t count) {
    for (size_t gap = count; gap > 1;) {
        gap = gap < 5 ? 1 : gap * 5 / 11;
        for (size_t i = gap; i < count; i++) {
            struct warning moved = warnings[i];
            size_t at = i;
            for (; at >= gap && warnings[at - gap].position > moved.position; at -= gap)
                warnings[at] = warnings[at - gap];
            warnings[at] = moved;
        }
    }
}

void finish_warnings(struct parser *parser) {
    struct reading *reading = &parser->reading;
    uint32_t count;
    const struct warning *from_lexer = feed_warnings(parser->in.feed, &count);
    for (uint32_t i = 0; i < count; i++)
        warn(reading, from_lexer[i].position, from_lexer[i].message);
    if (parser->is_c) {
        warn_of_undeclared_names(parser);
        for (uint32_t i = 0; i < parser->wide_literals.count; i++)
            warn(reading, parser->wide_literals.at[i],
                 "C's `int` cannot hold this literal, but here integers are unbounded: compiled, "
                 "the program may do otherwise");
    }
    sort_by_position(reading->graph->warnings.at, reading->graph->warnings.count);
}

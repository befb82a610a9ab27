#include "core/reader/parser/construct.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/parser/complaint.h"
#include "core/reader/parser/expression.h"
#include "core/reader/parser/loop.h"
#include "core/reader/parser/warning.h"

/* ---- Opening ---- */

struct frame *push_frame(struct parser *parser, enum frame_kind kind, uint32_t position) {
    const struct frame *outer = &LAST(parser->frames);
    uint32_t depth = outer->depth + ((outer->kind != FRAME_ELSE) | (outer->closer != CLOSER_NONE));
    if (UNLIKELY(depth > MOST_NESTING))
        complain_too_deep(parser);
    MUST_PUSH(&parser->reading, parser->frames,
              (struct frame){kind, .depth = depth, .keyword = position, .opener = position});
    return &LAST(parser->frames);
}

static uint8_t closer_of(enum token_kind opener) {
    return opener == TOKEN_OPEN_BRACE     ? TOKEN_CLOSE_BRACE
           : opener == TOKEN_OPEN_PAREN   ? TOKEN_CLOSE_PAREN
           : opener == TOKEN_OPEN_BRACKET ? TOKEN_CLOSE_BRACKET
           : opener == TOKEN_BEGIN        ? TOKEN_END
                                          : CLOSER_NONE;
}

void open_program(struct parser *parser) {
    MUST_PUSH(&parser->reading, parser->frames, (struct frame){FRAME_PROGRAM, .closer = TOKEN_EOF});
}

void open_block(struct parser *parser, enum frame_kind kind) {
    struct token opener = take(&parser->in);
    push_frame(parser, kind, opener.offset)->closer = closer_of(opener.kind);
}

/* Settles how the body that starts here will end. A textbook's `[c]1` is one bare statement, and so
 * is the `((void) ...` of an expanded `assert`. */
INLINE void open_body(struct parser *parser, struct frame *frame, bool is_introduced) {
    struct cursor *in = &parser->in;
    frame->opener = here(in);
    if (UNLIKELY(parser->hindsight->closes_by_keyword) && is_introduced)
        frame->closer = CLOSER_KEYWORD;
    else if (LIKELY(sees(in, TOKEN_OPEN_BRACE)) ||
             (sees(in, TOKEN_OPEN_PAREN) && peek(in, 2).kind != TOKEN_VOID) ||
             (sees(in, TOKEN_BEGIN) && !sees_target(parser)))
        frame->closer = closer_of(take(in).kind);
    else
        frame->closer = CLOSER_NONE;
}

static void check_start_of_body(struct parser *parser, enum token_kind word) {
    struct token before = peek(&parser->in, -1), next = peek(&parser->in, 0);
    bool can_start = token_is_word(next) || closer_of(next.kind) != CLOSER_NONE ||
                     next.kind == TOKEN_OPEN_ANNOTATION ||
                     (before.kind == TOKEN_CLOSE_PAREN &&
                      (next.kind == TOKEN_SEMICOLON || token_is_increment(next)));
    if (!can_start || next.kind == TOKEN_THEN || next.kind == TOKEN_DO || sees_closer(parser))
        complain_expected(parser, word == TOKEN_THEN ? "`then` or `{`" : "`do` or `{`");
}

void open_guarded_body(struct parser *parser, enum token_kind word) {
    struct cursor *in = &parser->in;
    if (UNLIKELY(parser->is_c) && sees(in, TOKEN_DO) && peek(in, -1).kind == TOKEN_CLOSE_PAREN)
        refuse(&parser->reading, here(in), "`do ... while` loops");
    bool is_introduced = accept(in, word);
    if (!is_introduced && !sees(in, TOKEN_OPEN_BRACE))
        check_start_of_body(parser, word);
    open_body(parser, &LAST(parser->frames), is_introduced);
}

/* if b then body [else body] */
void open_if(struct parser *parser) {
    uint32_t position = take(&parser->in).offset;
    flow_begin_statement(&parser->out, position);
    struct jumps skips = read_branch(parser);
    record(&parser->out, SYNTAX_IF, position, 0);
    push_frame(parser, FRAME_THEN, position)->skips = skips;
    open_guarded_body(parser, TOKEN_THEN);
}

static void open_else(struct parser *parser) {
    struct frame *frame = &LAST(parser->frames);
    struct jumps to_else = frame->skips;
    record(&parser->out, SYNTAX_ELSE, take(&parser->in).offset, 0);
    frame->kind = FRAME_ELSE;
    frame->skips = (struct jumps){0};
    flow_leave(&parser->out, &frame->skips);
    parser->out.arrivals = to_else;
    open_body(parser, frame, frame->closer == CLOSER_KEYWORD);
}

/* ---- Closing ---- */

/* The body of the innermost construct has ended. Returns false if it goes on with an `else`. */
INLINE bool close_body(struct parser *parser) {
    struct cursor *in = &parser->in;
    const struct frame *frame = &LAST(parser->frames);
    while (UNLIKELY(accept(in, TOKEN_SEMICOLON)))
        ;
    if (sees(in, TOKEN_ELSE) && frame->kind == FRAME_THEN && frame->closer != CLOSER_KEYWORD &&
        !sees_target(parser)) {
        open_else(parser);
        return false;
    }
    if (frame->kind == FRAME_LOOP)
        close_loop(parser);
    if (frame->kind >= FRAME_THEN)
        record(&parser->out, SYNTAX_END, frame->keyword, 0);
    if (UNLIKELY(frame->kind == FRAME_MAIN) && !sees(in, TOKEN_EOF)) {
        if (sees(in, TOKEN_FAULT))
            complain_expected(parser, "the end of the file");
        refuse(&parser->reading, here(in), "procedures and other code after `main`");
    }
    jumps_join(&parser->out, &parser->out.arrivals, frame->skips);
    parser->frames.count--;
    return true;
}

void close_bare_bodies(struct parser *parser) {
    for (bool warned = false; LAST(parser->frames).closer == CLOSER_NONE;) {
        uint32_t keyword = LAST(parser->frames).keyword;
        if (!close_body(parser))
            return;
        warned = warned || (!sees_closer(parser) && warn_if_indented(parser, keyword));
    }
}

static bool is_closed_by(const struct frame *frame, enum token_kind kind) {
    if (frame->closer != CLOSER_KEYWORD)
        return frame->closer == kind;
    return kind == TOKEN_END || kind == (frame->kind == FRAME_LOOP ? TOKEN_END_LOOP : TOKEN_END_IF);
}

_Noreturn static void complain_of_closer(struct parser *parser, const struct frame *frame) {
    struct hindsight *hindsight = parser->hindsight;
    struct token closer = peek(&parser->in, 0);
    hindsight->met_stray_else = closer.kind == TOKEN_ELSE;
    hindsight->met_closing_keyword |= token_is_word(closer) && !hindsight->met_stray_else;
    if (frame->closer == CLOSER_NONE)
        complain_expected(parser, "a statement");
    if (frame->closer == CLOSER_KEYWORD)
        complain_unclosed(parser, frame->keyword,
                          frame->kind == FRAME_LOOP ? "`od`, `done` or `end`"
                                                    : "`fi`, `endif` or `end`");
    if (frame->kind == FRAME_PROGRAM || hindsight->met_stray_else)
        complain(&parser->reading, closer.offset, "this `%s` has %s",
                 quote(&parser->reading, closer.offset).text,
                 hindsight->met_stray_else
                     ? "no `if` to belong to: a body without braces or `fi` is one statement"
                     : "nothing to close");
    complain_unclosed(parser, frame->opener,
                      frame->closer == TOKEN_CLOSE_BRACE   ? "`}`"
                      : frame->closer == TOKEN_CLOSE_PAREN ? "`)`"
                      : frame->closer == TOKEN_END         ? "`end`"
                                                           : "`]`");
}

void read_closer(struct parser *parser) {
    struct cursor *in = &parser->in;
    const struct frame *frame = &LAST(parser->frames);
    enum token_kind kind = peek(in, 0).kind;
    if (kind == TOKEN_ELSE && frame->kind == FRAME_THEN && frame->closer == CLOSER_KEYWORD) {
        open_else(parser);
        return;
    }
    if (!is_closed_by(frame, kind))
        complain_of_closer(parser, frame);
    if (kind == TOKEN_EOF) {
        parser->frames.count = 0;
        return;
    }
    take(in);
    if (frame->closer == CLOSER_KEYWORD)
        parser->hindsight->met_closing_keyword = true;
    if (kind == TOKEN_CLOSE_BRACKET)
        skip_textbook_label(parser);
    if (kind == TOKEN_END && peek(in, 1).kind == TOKEN_EOF)
        accept(in, TOKEN_DOT);
    if (close_body(parser) && LAST(parser->frames).closer == CLOSER_NONE)
        close_bare_bodies(parser);
}

/* The statements that hold others: blocks, `if` and loops. Each opens a frame, and the loop in
 * statement.c reads on until something closes it. */
#include "core/reader/value.h"

/* ---- Frames ---- */

INLINE struct frame *push_frame(struct reader *reader, enum frame_kind kind, uint32_t position) {
    const struct frame *outer = &LAST(reader->frames);
    uint32_t depth = outer->depth + ((outer->kind != FRAME_ELSE) | (outer->closer != CLOSER_NONE));
    if (UNLIKELY(depth > MOST_NESTING))
        complain_too_deep(reader);
    must(reader,
         PUSH(reader->context, reader->frames,
              (struct frame){kind, .depth = depth, .keyword = position, .opener = position}));
    return &LAST(reader->frames);
}

static uint8_t closer_of(enum token_kind opener) {
    return opener == TOKEN_OPEN_BRACE     ? TOKEN_CLOSE_BRACE
           : opener == TOKEN_OPEN_PAREN   ? TOKEN_CLOSE_PAREN
           : opener == TOKEN_OPEN_BRACKET ? TOKEN_CLOSE_BRACKET
           : opener == TOKEN_BEGIN        ? TOKEN_END
                                          : CLOSER_NONE;
}

void open_program(struct reader *reader) {
    must(reader,
         PUSH(reader->context, reader->frames, (struct frame){FRAME_PROGRAM, .closer = TOKEN_EOF}));
    control_new_block(reader);
}

void open_block(struct reader *reader, enum frame_kind kind) {
    struct token opener = take(reader);
    push_frame(reader, kind, opener.offset)->closer = closer_of(opener.kind);
}

/* Settles how the body that starts here will end. A textbook's `[c]1` is one bare statement. */
INLINE void open_body(struct reader *reader, struct frame *frame, bool is_introduced) {
    frame->opener = reader->next->offset;
    if (reader->closes_by_keyword && is_introduced)
        frame->closer = CLOSER_KEYWORD;
    else if (sees(reader, TOKEN_OPEN_BRACKET) || UNLIKELY(sees_target(reader)))
        frame->closer = CLOSER_NONE;
    else if ((frame->closer = closer_of(reader->next->kind)) != CLOSER_NONE)
        take(reader);
}

/* After a condition: takes `then` or `do`, which C does without, and opens the body. */
static void open_guarded_body(struct reader *reader, struct frame *frame, enum token_kind word) {
    if (UNLIKELY(reader->is_c) && sees(reader, TOKEN_DO) &&
        reader->next[-1].kind == TOKEN_CLOSE_PAREN)
        refuse(reader, reader->next->offset, "`do ... while` loops");
    bool is_introduced = accept(reader, word);
    if (UNLIKELY(!is_introduced)) {
        const struct token *next = reader->next;
        bool can_start = token_is_word(next) || closer_of(next->kind) != CLOSER_NONE ||
                         (next[-1].kind == TOKEN_CLOSE_PAREN &&
                          (next->kind == TOKEN_SEMICOLON || next->kind == TOKEN_INCREMENT));
        if (!can_start || next->kind == TOKEN_THEN || next->kind == TOKEN_DO || sees_closer(reader))
            complain_expected(reader, word == TOKEN_THEN ? "`then` or `{`" : "`do` or `{`");
    }
    open_body(reader, frame, is_introduced);
}

/* ---- if b then body [else body] ---- */

void open_if(struct reader *reader) {
    uint32_t position = take(reader).offset;
    begin_statement(reader, position);
    read_condition(reader);
    record(reader, SYNTAX_IF, position, 0);
    control_continue_if(reader, true, &push_frame(reader, FRAME_THEN, position)->skips);
    open_guarded_body(reader, &LAST(reader->frames), TOKEN_THEN);
}

static void open_else(struct reader *reader) {
    struct frame *frame = &LAST(reader->frames);
    struct jumps to_else = frame->skips;
    record(reader, SYNTAX_ELSE, take(reader).offset, 0);
    frame->kind = FRAME_ELSE;
    frame->skips = (struct jumps){0};
    control_leave(reader, &frame->skips);
    reader->arrivals = to_else;
    open_body(reader, frame, frame->closer == CLOSER_KEYWORD);
}

/* ---- Loops ---- */

static struct loop *begin_loop(struct reader *reader, uint32_t position) {
    struct loop loop = {.head = control_new_block(reader),
                        .first_instruction = reader->graph->code.count,
                        .step_start = reader->steps.count,
                        .step_label = EM_NONE};
    must(reader, PUSH(reader->context, reader->loops, loop));
    begin_statement(reader, position);
    return &LAST(reader->loops);
}

static void end_loop_test(struct reader *reader, uint32_t position) {
    record(reader, SYNTAX_WHILE, position, 0);
    control_continue_if(reader, true, &LAST(reader->frames).skips);
    LAST(reader->loops).bound_end = reader->graph->code.count;
}

/* while b do body */
void open_while(struct reader *reader) {
    uint32_t position = take(reader).offset;
    push_frame(reader, FRAME_LOOP, position);
    begin_loop(reader, position);
    read_condition(reader);
    end_loop_test(reader, position);
    open_guarded_body(reader, &LAST(reader->frames), TOKEN_DO);
}

static void keep_for_step(struct reader *reader, struct token token) {
    must(reader, PUSH(reader->context, reader->steps, token));
}

static void read_assignments(struct reader *reader) {
    do
        read_assignment(reader);
    while (accept(reader, TOKEN_COMMA));
}

/* The step runs after the body, so its tokens are kept, with the `)`, and read then. */
static void keep_step(struct reader *reader, uint32_t opener) {
    for (uint32_t depth = 1; depth;) {
        if (sees(reader, TOKEN_EOF) || sees(reader, TOKEN_FAULT) || sees(reader, TOKEN_OPEN_BRACE))
            complain_unclosed(reader, opener, "`)`");
        depth += sees(reader, TOKEN_OPEN_PAREN) - sees(reader, TOKEN_CLOSE_PAREN);
        keep_for_step(reader, take(reader));
    }
}

/* for (first; b; step) body */
static void open_c_for(struct reader *reader, uint32_t position) {
    uint32_t opener = take(reader).offset;
    if (!sees_target(reader))
        refuse_foreign_word(reader);
    if ((sees(reader, TOKEN_INT) || sees(reader, TOKEN_VAR)) && !sees_target(reader))
        read_declarators(reader);
    else if (!sees(reader, TOKEN_SEMICOLON))
        read_assignments(reader);
    expect(reader, TOKEN_SEMICOLON, "`;`");
    begin_loop(reader, position)->has_step = true;
    if (sees(reader, TOKEN_SEMICOLON))
        value_truth(reader, true, position);
    else
        read_condition(reader);
    end_loop_test(reader, position);
    expect(reader, TOKEN_SEMICOLON, "`;`");
    keep_step(reader, opener);
}

/* Whether the code from `first` on reads the counter or `rand`. */
static bool is_unsteady(const em_graph *graph, uint32_t first, em_index counter) {
    for (const struct instruction *at = graph->code.at + first;
         at < graph->code.at + graph->code.count; at++)
        if (at->a == counter || at->b == counter ||
            graph->operations.at[instruction_operation(at)].op >= EM_RANGE)
            return true;
    return false;
}

/* for i := a to b do body, which is for (i := a; i <= b; i++) body */
static void open_counted_for(struct reader *reader, uint32_t position) {
    struct token counter = *reader->next;
    if (!token_can_be_name(&counter) || !sees_target(reader))
        complain_expected(reader, "`(` or an assignment such as `i := 1`");
    read_assignment(reader);
    uint32_t to = expect(reader, TOKEN_TO, "`to`").offset;
    struct loop *loop = begin_loop(reader, position);
    loop->has_step = loop->is_counted = true;
    struct operand value = value_variable(reader, variable_of(reader, &counter), to);
    struct operand bound = read_integer(reader);
    if (bound.slot == value.slot || is_unsteady(reader->graph, loop->first_instruction, value.slot))
        warn(reader, to,
             "this bound is evaluated anew before each round, and can differ each time");
    value_compare(reader, EM_LE, value, bound, to);
    end_loop_test(reader, position);
    keep_for_step(reader, (struct token){TOKEN_NAME, counter.value, to});
    keep_for_step(reader, (struct token){TOKEN_INCREMENT, EM_ADD, to});
    keep_for_step(reader, (struct token){TOKEN_CLOSE_PAREN, 0, to});
}

void open_for(struct reader *reader) {
    uint32_t position = take(reader).offset;
    push_frame(reader, FRAME_LOOP, position);
    if (sees(reader, TOKEN_OPEN_PAREN))
        open_c_for(reader, position);
    else
        open_counted_for(reader, position);
    open_guarded_body(reader, &LAST(reader->frames), TOKEN_DO);
}

/* break | continue */
void read_break(struct reader *reader) {
    struct token keyword = take(reader);
    if (!reader->loops.count)
        complain(reader, keyword.offset, "`%s` is not inside a loop",
                 quote(reader, keyword.offset).text);
    struct loop *loop = &LAST(reader->loops);
    bool breaks = keyword.kind == TOKEN_BREAK;
    begin_statement(reader, keyword.offset);
    if (!breaks && loop->has_step) {
        if (loop->step_label == EM_NONE)
            loop->step_label = control_label(reader, NULL);
        record(reader, SYNTAX_GOTO, keyword.offset, loop->step_label);
    } else {
        record(reader, breaks ? SYNTAX_BREAK : SYNTAX_CONTINUE, keyword.offset, 0);
    }
    control_leave(reader, breaks ? &loop->breaks : &loop->continues);
}

/* Each instruction is looked at once, however many loops lie around it. */
static void note_writes(struct reader *reader) {
    const em_graph *graph = reader->graph;
    while (reader->last_writes.count < graph->variables.count)
        must(reader, PUSH(reader->context, reader->last_writes, 0));
    for (; reader->writes_known < graph->code.count; reader->writes_known++) {
        const struct instruction *step = &graph->code.at[reader->writes_known];
        if (instruction_flow(step) == FLOW_STEP && step->d >= 0 &&
            graph->operations.at[instruction_operation(step)].effect == EFFECT_COMPUTE)
            reader->last_writes.at[step->d] = reader->writes_known;
    }
}

/* Pascal fixes the bound of a counted loop on entry, and textbooks test it anew each round. They
 * differ only if the body changes it. */
static void warn_if_bound_changes(struct reader *reader, const struct loop *loop) {
    const struct token *counter = &reader->steps.at[loop->step_start];
    bool changes = false;
    note_writes(reader);
    for (uint32_t i = loop->first_instruction; i < loop->bound_end; i++) {
        int32_t operands[] = {reader->graph->code.at[i].a, reader->graph->code.at[i].b};
        for (size_t side = 0; side < COUNT_OF(operands); side++)
            changes |= operands[side] >= 0 && operands[side] != variable_of(reader, counter) &&
                       reader->last_writes.at[operands[side]] >= loop->bound_end;
    }
    if (changes)
        warn(reader, counter->offset,
             "the body changes this bound, which is tested anew before each round");
}

static void read_step(struct reader *reader, const struct loop *loop) {
    struct token last_read = reader->next[-1];
    const struct token *step = reader->steps.at + loop->step_start;
    if (loop->is_counted)
        warn_if_bound_changes(reader, loop);
    if (loop->step_label != EM_NONE)
        control_define_label(reader, loop->step_label, step->offset);
    reader_replay(reader, step, reader->steps.count - loop->step_start);
    reader->steps.count = loop->step_start;
    reader->last_fold = 0; /* the step lies before the body in the text */
    if (!sees(reader, TOKEN_CLOSE_PAREN))
        read_assignments(reader);
    expect(reader, TOKEN_CLOSE_PAREN, "`)`");
    reader->next[-1] = last_read;
}

static void close_loop(struct reader *reader) {
    const struct loop *loop = &reader->loops.at[--reader->loops.count];
    jumps_join(reader, &reader->arrivals, loop->continues);
    if (UNLIKELY(loop->has_step))
        read_step(reader, loop);
    control_close_loop(reader, loop->head);
    reader->arrivals = loop->breaks;
}

/* ---- Closing ---- */

bool sees_closer(const struct reader *reader) {
    uint32_t kind = reader->next->kind;
    if (kind >= TOKEN_EOF && kind <= TOKEN_CLOSE_BRACE)
        return true;
    return (kind == TOKEN_ELSE || (kind >= TOKEN_END && kind <= TOKEN_END_LOOP)) &&
           !sees_target(reader);
}

static void skip_semicolons(struct reader *reader) {
    while (accept(reader, TOKEN_SEMICOLON))
        ;
}

/* The body of the innermost construct has ended. Returns false if it goes on with an `else`. */
static bool close_body(struct reader *reader) {
    const struct frame *frame = &LAST(reader->frames);
    skip_semicolons(reader);
    if (frame->kind == FRAME_THEN && frame->closer != CLOSER_KEYWORD && sees(reader, TOKEN_ELSE) &&
        !sees_target(reader)) {
        open_else(reader);
        return false;
    }
    if (frame->kind == FRAME_LOOP)
        close_loop(reader);
    if (frame->kind >= FRAME_THEN)
        record(reader, SYNTAX_END, frame->keyword, 0);
    if (frame->kind == FRAME_MAIN && !sees(reader, TOKEN_EOF))
        refuse(reader, reader->next->offset, "procedures and other code after `main`");
    jumps_join(reader, &reader->arrivals, frame->skips);
    reader->frames.count--;
    return true;
}

void close_bare_bodies(struct reader *reader) {
    for (bool warned = false; LAST(reader->frames).closer == CLOSER_NONE;) {
        uint32_t keyword = LAST(reader->frames).keyword;
        if (!close_body(reader))
            return;
        warned = warned || warn_if_indented(reader, keyword);
    }
}

static bool is_closed_by(const struct frame *frame, enum token_kind kind) {
    if (frame->closer != CLOSER_KEYWORD)
        return frame->closer == kind;
    return kind == TOKEN_END || kind == (frame->kind == FRAME_LOOP ? TOKEN_END_LOOP : TOKEN_END_IF);
}

_Noreturn static void complain_of_closer(struct reader *reader, const struct frame *frame) {
    uint32_t position = reader->next->offset;
    reader->met_stray_else = sees(reader, TOKEN_ELSE);
    reader->met_closing_keyword |= token_is_word(reader->next) && !reader->met_stray_else;
    if (frame->closer == CLOSER_NONE)
        complain_expected(reader, "a statement");
    if (frame->closer == CLOSER_KEYWORD)
        complain_unclosed(reader, frame->keyword,
                          frame->kind == FRAME_LOOP ? "`od`, `done` or `end`"
                                                    : "`fi`, `endif` or `end`");
    if (frame->kind == FRAME_PROGRAM || reader->met_stray_else)
        complain(reader, position, "this `%s` has %s", quote(reader, position).text,
                 reader->met_stray_else
                     ? "no `if` to belong to: a body without braces or `fi` is one statement"
                     : "nothing to close");
    complain_unclosed(reader, frame->opener,
                      frame->closer == TOKEN_CLOSE_BRACE   ? "`}`"
                      : frame->closer == TOKEN_CLOSE_PAREN ? "`)`"
                      : frame->closer == TOKEN_END         ? "`end`"
                                                           : "`]`");
}

void read_closer(struct reader *reader) {
    const struct frame *frame = &LAST(reader->frames);
    enum token_kind kind = reader->next->kind;
    if (kind == TOKEN_ELSE && frame->kind == FRAME_THEN && frame->closer == CLOSER_KEYWORD) {
        open_else(reader);
        return;
    }
    if (!is_closed_by(frame, kind))
        complain_of_closer(reader, frame);
    if (kind == TOKEN_EOF) {
        reader->frames.count = 0;
        return;
    }
    take(reader);
    reader->met_closing_keyword |= frame->closer == CLOSER_KEYWORD;
    if (kind == TOKEN_CLOSE_BRACKET)
        skip_textbook_label(reader);
    if (kind == TOKEN_END && reader->next[1].kind == TOKEN_EOF)
        accept(reader, TOKEN_DOT);
    if (close_body(reader))
        close_bare_bodies(reader);
}

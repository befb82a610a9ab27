#include "core/reader/parser/loop.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/emitter/guard.h"
#include "core/reader/emitter/values.h"
#include "core/reader/parser/complaint.h"
#include "core/reader/parser/construct.h"
#include "core/reader/parser/declaration.h"
#include "core/reader/parser/expression.h"
#include "core/reader/parser/statement.h"

/* What an open loop has besides its frame. */
struct loop {
    em_index head;
    struct jumps breaks, continues;
    uint32_t first_instruction, bound_end; /* of a counted loop's test */
    uint32_t step_start;                   /* a `for` keeps its step in parser->steps from here */
    em_index step_label;                   /* names the step in the syntax, once that is needed */
    bool has_step, is_counted;
};

INLINE struct loop *begin_loop(struct parser *parser, uint32_t position) {
    em_index head = flow_new_block(&parser->out);
    MUST_PUSH(&parser->reading, parser->loops,
              (struct loop){.head = head,
                            .first_instruction = parser->out.graph->code.count,
                            .step_start = parser->steps.count,
                            .step_label = EM_NONE});
    flow_begin_statement(&parser->out, position);
    return &LAST(parser->loops);
}

static void end_test(struct parser *parser, struct jumps exits, uint32_t position) {
    record(&parser->out, SYNTAX_WHILE, position, 0);
    LAST(parser->frames).skips = exits;
}

/* while b do body */
void open_while(struct parser *parser) {
    uint32_t position = take(&parser->in).offset;
    push_frame(parser, FRAME_LOOP, position);
    begin_loop(parser, position);
    end_test(parser, read_branch(parser), position);
    open_guarded_body(parser, TOKEN_DO);
}

/* ---- for ---- */

static void keep_for_step(struct parser *parser, struct token token) {
    MUST_PUSH(&parser->reading, parser->steps, token);
}

static void read_assignments(struct parser *parser) {
    do
        read_assignment(parser);
    while (accept(&parser->in, TOKEN_COMMA));
}

/* The step runs after the body, so its tokens are kept, with the `)`, and read then. */
static void keep_step(struct parser *parser, uint32_t opener) {
    struct cursor *in = &parser->in;
    for (uint32_t depth = 1; depth;) {
        if (sees(in, TOKEN_EOF) || sees(in, TOKEN_FAULT) || sees(in, TOKEN_OPEN_BRACE))
            complain_unclosed(parser, opener, "`)`");
        depth += sees(in, TOKEN_OPEN_PAREN) - sees(in, TOKEN_CLOSE_PAREN);
        keep_for_step(parser, take(in));
    }
}

/* for (first; b; step) body */
static void open_c_for(struct parser *parser, uint32_t position) {
    struct cursor *in = &parser->in;
    uint32_t opener = take(in).offset;
    if (!sees_target(parser) && sees_declaration(parser))
        read_variables(parser);
    else if (!sees(in, TOKEN_SEMICOLON))
        read_assignments(parser);
    expect(parser, TOKEN_SEMICOLON, "`;`");
    begin_loop(parser, position)->has_step = true;
    if (sees(in, TOKEN_SEMICOLON)) {
        condition_constant(&parser->out, true, position);
        end_test(parser, guard_branch(&parser->out, true), position);
    } else {
        end_test(parser, read_branch(parser), position);
    }
    expect(parser, TOKEN_SEMICOLON, "`;`");
    keep_step(parser, opener);
}

/* Whether the code from `first` on reads the counter. */
static bool reads(const em_graph *graph, uint32_t first, em_index counter) {
    for (uint32_t i = first; i < graph->code.count; i++)
        if (graph->code.at[i].a == counter || graph->code.at[i].b == counter)
            return true;
    return false;
}

/* for i := a to b do body, which is for (i := a; i <= b; i++) body */
static void open_counted_for(struct parser *parser, uint32_t position) {
    struct emitter *out = &parser->out;
    struct token counter = peek(&parser->in, 0);
    if (!sees_target(parser))
        complain_expected(parser, "`(` or an assignment such as `i := 1`");
    read_assignment(parser);
    uint32_t to = expect(parser, TOKEN_TO, "`to`").offset, choices = out->choices;
    struct loop *loop = begin_loop(parser, position);
    loop->has_step = loop->is_counted = true;
    struct operand value = value_variable(out, variable_of(parser, counter), to);
    struct operand bound = read_integer(parser);
    if (bound.slot == value.slot || out->choices != choices ||
        reads(out->graph, loop->first_instruction, value.slot))
        warn(&parser->reading, to,
             "this bound is evaluated anew before each round, and can differ each time");
    condition_compare(out, EM_LE, value, bound, to);
    end_test(parser, guard_branch(out, true), position);
    loop->bound_end = out->graph->code.count;
    keep_for_step(parser, (struct token){counter.kind, counter.value, to});
    keep_for_step(parser, (struct token){TOKEN_INCREMENT, EM_ADD, to});
    keep_for_step(parser, (struct token){TOKEN_CLOSE_PAREN, 0, to});
}

void open_for(struct parser *parser) {
    uint32_t position = take(&parser->in).offset;
    push_frame(parser, FRAME_LOOP, position);
    if (sees(&parser->in, TOKEN_OPEN_PAREN))
        open_c_for(parser, position);
    else
        open_counted_for(parser, position);
    open_guarded_body(parser, TOKEN_DO);
}

/* Each instruction is looked at once, however many loops lie around it. */
static void note_writes(struct parser *parser) {
    const em_graph *graph = parser->out.graph;
    while (parser->last_writes.count < parser->variables.count)
        MUST_PUSH(&parser->reading, parser->last_writes, 0);
    for (; parser->writes_known < graph->code.count; parser->writes_known++) {
        const struct instruction *step = &graph->code.at[parser->writes_known];
        if (instruction_flow(step) == FLOW_STEP && step->d >= 0 &&
            graph->operations.at[instruction_operation(step)].effect == EFFECT_COMPUTE)
            parser->last_writes.at[step->d] = parser->writes_known;
    }
}

/* Pascal fixes the bound of a counted loop on entry, and textbooks test it anew each round. They
 * differ only if the body changes it. */
static void warn_if_bound_changes(struct parser *parser, const struct loop *loop) {
    struct token counter = parser->steps.at[loop->step_start];
    const struct instruction *code = parser->out.graph->code.at;
    bool changes = false;
    note_writes(parser);
    for (uint32_t i = loop->first_instruction; i < loop->bound_end; i++) {
        int32_t operands[] = {code[i].a, code[i].b};
        for (size_t side = 0; side < COUNT_OF(operands); side++)
            changes |= operands[side] >= 0 && operands[side] != variable_of(parser, counter) &&
                       parser->last_writes.at[operands[side]] >= loop->bound_end;
    }
    if (changes)
        warn(&parser->reading, counter.offset,
             "the body changes this bound, which is tested anew before each round");
}

static void read_step(struct parser *parser, const struct loop *loop) {
    struct cursor *in = &parser->in;
    struct token last_read = peek(in, -1);
    const struct token *step = parser->steps.at + loop->step_start;
    if (loop->is_counted)
        warn_if_bound_changes(parser, loop);
    if (loop->step_label != EM_NONE)
        flow_define_label(&parser->out, loop->step_label, step->offset);
    put_back(in, step, parser->steps.count - loop->step_start);
    parser->steps.count = loop->step_start;
    if (!sees(in, TOKEN_CLOSE_PAREN))
        read_assignments(parser);
    expect(parser, TOKEN_CLOSE_PAREN, "`)`");
    tokens_set(&in->window, in->next - 1, last_read);
}

/* ---- Leaving ---- */

void read_break(struct parser *parser) {
    struct emitter *out = &parser->out;
    struct token keyword = take(&parser->in);
    if (!parser->loops.count)
        complain(&parser->reading, keyword.offset, "`%s` is not inside a loop",
                 quote(&parser->reading, keyword.offset).text);
    struct loop *loop = &LAST(parser->loops);
    bool breaks = keyword.kind == TOKEN_BREAK;
    flow_begin_statement(out, keyword.offset);
    if (!breaks && loop->has_step) {
        if (loop->step_label == EM_NONE)
            loop->step_label = flow_new_label(out, EM_NONE, keyword.offset);
        record(out, SYNTAX_GOTO, keyword.offset, loop->step_label);
    } else {
        record(out, breaks ? SYNTAX_BREAK : SYNTAX_CONTINUE, keyword.offset, 0);
    }
    flow_leave(out, breaks ? &loop->breaks : &loop->continues);
}

void close_loop(struct parser *parser) {
    struct emitter *out = &parser->out;
    const struct loop *loop = &parser->loops.at[--parser->loops.count];
    jumps_join(out, &out->arrivals, loop->continues);
    if (UNLIKELY(loop->has_step))
        read_step(parser, loop);
    flow_close_loop(out, loop->head);
    out->arrivals = loop->breaks;
}

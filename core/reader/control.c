/* Jumps, blocks and labels in the code that the reader writes.
 *
 * Blocks are numbered as they are begun, so for text without a backward `goto` their order is the
 * one that the solvers want. A block is begun only when an instruction needs it; until then the
 * jumps to it can be passed on, and all the ends of nested `if`s meet in a single place. */
#include "core/narrow.h"
#include "core/reader/reader.h"

INLINE void add_last_instruction(struct reader *reader, struct jumps *jumps) {
    uint32_t last = reader->graph->code.count;
    jumps_join(reader, jumps, (struct jumps){last, last});
}

static void land(struct reader *reader, struct jumps jumps, em_index block) {
    em_graph *graph = reader->graph;
    for (uint32_t link = jumps.head; link;) {
        struct instruction *jump = &graph->code.at[link - 1];
        link = (uint32_t)jump->d;
        jump->d = block;
    }
}

em_index control_new_block(struct reader *reader) {
    em_graph *graph = reader->graph;
    em_index block = graph->block_count++;
    if (reader->falls_through)
        must(reader, lower_transfer(graph, FLOW_JUMP, block));
    must(reader,
         PUSH(reader->context, graph->fragments, (struct fragment){graph->code.count, block, 0}));
    land(reader, reader->arrivals, block);
    reader->arrivals = (struct jumps){0};
    reader->falls_through = true;
    reader->straight_since = graph->code.count;
    return block;
}

void control_leave(struct reader *reader, struct jumps *jumps) {
    jumps_join(reader, jumps, reader->arrivals);
    reader->arrivals = (struct jumps){0};
    if (reader->falls_through) {
        must(reader, lower_transfer(reader->graph, FLOW_JUMP, 0));
        add_last_instruction(reader, jumps);
    }
    reader->falls_through = false;
}

void control_fork(struct reader *reader, struct jumps *jumps) {
    must(reader, lower_emit(reader->graph, FLOW_EDGE, 0, lower_truth(true)));
    add_last_instruction(reader, jumps);
}

/* Whether a test only compares the `rand` just before it with a literal, and so can go either
 * way. */
INLINE bool is_coin_toss(const em_graph *graph, const struct application *test) {
    if (LIKELY(test->a >= SLOT_SINK) || test->b != SLOT_UNUSED)
        return false;
    const struct instruction *last = &LAST(graph->code);
    return last->d == test->a && graph->operations.at[instruction_operation(last)].op == EM_ANY;
}

/* Replaces the `rand` by a plain fork. A step keeps forks apart, since finding the state at a point
 * means looking back past all the edges before it. */
static void toss_coin(struct reader *reader, bool truth, struct jumps *others) {
    em_graph *graph = reader->graph;
    const struct operation *test = &reader->condition.test.operation;
    must(reader, graph_intern(graph, *test) != NO_OPERATION); /* for `auto` */
    if (--graph->code.count && instruction_flow(&LAST(graph->code)) == FLOW_EDGE)
        must(reader, lower_assume(graph, lower_truth(true)));
    struct application toss = lower_truth(true);
    toss.operation.op = OP_TOSS;
    toss.operation.k = test->c;
    toss.operation.c = test->comparison ^ (truth ? EM_ALWAYS : 0);
    must(reader, lower_emit(graph, FLOW_EDGE, 0, toss));
    add_last_instruction(reader, others);
}

static void append_all(struct reader *reader, const struct instruction *steps, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        must(reader, PUSH(reader->context, reader->graph->code, steps[i]));
}

/* An edge has no room for steps. So the runs that leave are the ones to fall through, on to a jump,
 * and those that stay take an edge to a new block. */
static void branch_with_sequel(struct reader *reader, struct application stays,
                               const struct guard_sequel *sequel, struct jumps *others) {
    struct jumps arrivals = reader->arrivals, staying = {0};
    uint32_t since = reader->straight_since;
    reader->arrivals = staying;
    must(reader, lower_emit(reader->graph, FLOW_EDGE, 0, stays));
    add_last_instruction(reader, &staying);
    must(reader, lower_assume(reader->graph, lower_negation(stays)));
    append_all(reader, sequel->steps, sequel->step_count);
    control_leave(reader, others);
    reader->arrivals = staying;
    control_new_block(reader);
    append_all(reader, sequel->sides, sequel->side_count);
    must(reader, !sequel->side_count || lower_assume(reader->graph, stays));
    append_all(reader, sequel->steps, sequel->step_count);
    reader->arrivals = arrivals;
    reader->straight_since = since;
}

void control_continue_if(struct reader *reader, bool truth, struct jumps *others) {
    const struct condition *condition = &reader->condition;
    *others = truth ? condition->if_false : condition->if_true;
    reader->arrivals = truth ? condition->if_true : condition->if_false;
    if (is_coin_toss(reader->graph, &condition->test)) {
        toss_coin(reader, truth, others);
        return;
    }
    struct application stays = condition->test;
    stays.operation.effect = EFFECT_FILTER; /* as it is; but now the compiler knows */
    stays.operation.comparison ^= truth ? 0 : EM_ALWAYS;
    struct guard_sequel sequel;
    must(reader, narrowing_plan(reader->graph, reader->straight_since, stays, &sequel));
    if (sequel.step_count) {
        branch_with_sequel(reader, stays, &sequel, others);
        return;
    }
    must(reader, lower_emit(reader->graph, FLOW_EDGE, 0, lower_negation(stays)));
    add_last_instruction(reader, others);
    must(reader, lower_assume(reader->graph, stays));
}

static void stop(struct reader *reader) {
    must(reader, lower_transfer(reader->graph, FLOW_STOP, 0));
    reader->falls_through = false;
}

static void demand(struct reader *reader, em_index check, const struct application *test) {
    struct guard_sequel sequel;
    control_enter(reader);
    must(reader, narrowing_plan(reader->graph, reader->straight_since, *test, &sequel));
    must(reader, check == EM_NONE ? lower_assume(reader->graph, *test)
                                  : lower_require(reader->graph, check, *test));
    append_all(reader, sequel.steps, sequel.step_count);
}

/* The last test is demanded like a simple condition. The runs that an earlier one settled get a
 * block of their own each, where the outcome is plain `true` or `false`. */
void control_demand(struct reader *reader, em_index check) {
    const struct condition *condition = &reader->condition;
    demand(reader, check, &condition->test);
    if (LIKELY(!condition->if_true.head && !condition->if_false.head))
        return;
    const struct application holds = lower_truth(true), fails = lower_truth(false);
    struct jumps onward = {0};
    control_leave(reader, &onward);
    if (condition->if_false.head) {
        reader->arrivals = condition->if_false;
        demand(reader, check, &fails);
        stop(reader);
    }
    reader->arrivals = condition->if_true;
    if (condition->if_true.head && check != EM_NONE)
        demand(reader, check, &holds);
    jumps_join(reader, &reader->arrivals, onward);
}

/* All paths meet before the one jump back, so a round is whole before the next begins. */
void control_close_loop(struct reader *reader, em_index head) {
    control_enter(reader);
    must(reader, lower_transfer(reader->graph, FLOW_JUMP, head));
    reader->falls_through = false;
    reader->graph->fragments.at[head].latch = (uint32_t)reader->graph->block_count - 1;
}

em_index control_label(struct reader *reader, const struct token *name) {
    if (name && symbol_of(reader, name)->label != EM_NONE)
        return symbol_of(reader, name)->label;
    struct label label = {.has_name = name != NULL, .block = EM_NONE};
    if (name) {
        label.first_use = name->offset;
        symbol_of(reader, name)->label = (em_index)reader->labels.count;
    }
    must(reader, PUSH(reader->context, reader->labels, label));
    return (em_index)reader->labels.count - 1;
}

void control_define_label(struct reader *reader, em_index index, uint32_t position) {
    struct label *label = &reader->labels.at[index];
    if (label->block != EM_NONE)
        complain(reader, position, "the label `%s` is defined twice", quote(reader, position).text);
    jumps_join(reader, &reader->arrivals, label->waiting);
    label->waiting = (struct jumps){0};
    label->block = control_new_block(reader);
    begin_statement(reader, position);
    record(reader, SYNTAX_LABEL, position, index);
}

void control_finish(struct reader *reader) {
    em_graph *graph = reader->graph;
    jumps_join(reader, &reader->arrivals, reader->halts);
    control_new_block(reader);
    stop(reader);
    graph->is_laid_out = true;
    for (uint32_t i = 0; i < reader->labels.count; i++) {
        const struct label *label = &reader->labels.at[i];
        if (label->block == EM_NONE)
            complain(reader, label->first_use, "there is no label `%s`",
                     quote(reader, label->first_use).text);
        graph->is_laid_out &= !label->waiting.head; /* those that still wait go backward */
        land(reader, label->waiting, label->block);
    }
}

#include "core/reader/emitter/flow.h"

/* ---- Jumps and blocks ---- */

INLINE void add_last_instruction(struct emitter *out, struct jumps *jumps) {
    jumps_join(out, jumps, jump_at(out->graph->code.count - 1));
}

static void land(struct emitter *out, struct jumps jumps, em_index block) {
    for (uint32_t link = jumps.head; link;) {
        struct instruction *jump = &out->graph->code.at[link - 1];
        link = (uint32_t)jump->d;
        jump->d = block;
    }
}

em_index flow_new_block(struct emitter *out) {
    em_graph *graph = out->graph;
    em_index block = graph->block_count++;
    if (out->falls_through)
        must(out->reading, lower_transfer(graph, FLOW_JUMP, block));
    MUST_PUSH(out->reading, graph->fragments, (struct fragment){graph->code.count, block, 0});
    land(out, out->arrivals, block);
    out->arrivals = (struct jumps){0};
    out->falls_through = true;
    out->straight_since = graph->code.count;
    return block;
}

void flow_leave(struct emitter *out, struct jumps *jumps) {
    jumps_join(out, jumps, out->arrivals);
    out->arrivals = (struct jumps){0};
    if (out->falls_through) {
        must(out->reading, lower_transfer(out->graph, FLOW_JUMP, 0));
        add_last_instruction(out, jumps);
    }
    out->falls_through = false;
}

void flow_fork(struct emitter *out, struct jumps *jumps) {
    must(out->reading, lower_emit(out->graph, FLOW_EDGE, 0, lower_truth(true)));
    add_last_instruction(out, jumps);
}

void flow_stop(struct emitter *out) {
    must(out->reading, lower_transfer(out->graph, FLOW_STOP, 0));
    out->falls_through = false;
}

/* All paths meet before the one jump back, so a round is whole before the next begins. */
void flow_close_loop(struct emitter *out, em_index head) {
    flow_enter(out);
    must(out->reading, lower_transfer(out->graph, FLOW_JUMP, head));
    out->falls_through = false;
    out->graph->fragments.at[head].latch = (uint32_t)out->graph->block_count - 1;
}

/* ---- Labels ---- */

em_index flow_new_label(struct emitter *out, em_index symbol, uint32_t position) {
    MUST_PUSH(out->reading, out->labels, (struct label){symbol, EM_NONE, position, {0}});
    return (em_index)out->labels.count - 1;
}

void flow_define_label(struct emitter *out, em_index index, uint32_t position) {
    struct label *label = &out->labels.at[index];
    if (label->block != EM_NONE)
        complain(out->reading, position, "the label `%s` is defined twice",
                 quote(out->reading, position).text);
    jumps_join(out, &out->arrivals, label->waiting);
    label->waiting = (struct jumps){0};
    label->block = flow_new_block(out);
    flow_begin_statement(out, position);
    record(out, SYNTAX_LABEL, position, index);
}

void flow_finish(struct emitter *out) {
    em_graph *graph = out->graph;
    jumps_join(out, &out->arrivals, out->halts);
    flow_new_block(out);
    flow_stop(out);
    graph->is_laid_out = true;
    for (uint32_t i = 0; i < out->labels.count; i++) {
        const struct label *label = &out->labels.at[i];
        if (label->block == EM_NONE)
            complain(out->reading, label->first_use, "there is no label `%s`",
                     quote(out->reading, label->first_use).text);
        graph->is_laid_out &= !label->waiting.head; /* those that still wait go backward */
        land(out, label->waiting, label->block);
    }
}

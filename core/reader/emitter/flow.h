/* Jumps, blocks and labels.
 *
 * Blocks are numbered as they are begun, so for text without a backward `goto` their order is the
 * one that the solvers want. A block is begun only when an instruction needs it; until then the
 * jumps to it can be passed on, and all the ends of nested `if`s meet in a single place. */
#ifndef CORE_READER_EMITTER_FLOW_H
#define CORE_READER_EMITTER_FLOW_H

#include "core/reader/emitter/emitter.h"

INLINE struct jumps jump_at(uint32_t instruction) {
    return (struct jumps){instruction + 1, instruction + 1};
}

INLINE void jumps_join(struct emitter *out, struct jumps *into, struct jumps from) {
    if (!from.head)
        return;
    if (!into->head) {
        *into = from;
        return;
    }
    out->graph->code.at[into->tail - 1].d = (int32_t)from.head;
    into->tail = from.tail;
}

/* Starts a block, where the arrivals land, and returns it. */
em_index flow_new_block(struct emitter *out);

/* Makes sure that there is a block to append to, and that all arrivals have landed. */
INLINE void flow_enter(struct emitter *out) {
    if (out->arrivals.head || !out->falls_through)
        flow_new_block(out);
}

INLINE void flow_begin_statement(struct emitter *out, uint32_t position) {
    em_graph *graph = out->graph;
    flow_enter(out);
    record(out, SYNTAX_STATEMENT, position, graph->points.count);
    MUST_PUSH(out->reading, graph->points, (struct point){graph->code.count, position});
}

INLINE bool flow_follows_edge(const struct emitter *out) {
    return out->graph->code.count && instruction_flow(&LAST(out->graph->code)) == FLOW_EDGE;
}

/* Sends all that gets here to `jumps` instead. */
void flow_leave(struct emitter *out, struct jumps *jumps);
/* Lets a run go to `jumps`, or on. */
void flow_fork(struct emitter *out, struct jumps *jumps);
void flow_stop(struct emitter *out);
void flow_close_loop(struct emitter *out, em_index head);

em_index flow_new_label(struct emitter *out, em_index symbol, uint32_t position);
void flow_define_label(struct emitter *out, em_index index, uint32_t position);

/* Writes the exit. */
void flow_finish(struct emitter *out);

#endif

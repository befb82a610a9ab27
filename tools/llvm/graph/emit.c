#include "tools/llvm/graph/emit.h"

struct condition versus(struct emitter *out, em_index a, em_comparison comparison, int64_t k) {
    return (struct condition){comparison, a, em_graph_constant(out->graph, k)};
}

void emit_assign(struct emitter *out, em_index result, em_operator op, em_index a, em_index b) {
    em_graph_assign(out->graph, out->here, result, op, a, b);
}

void emit_literal(struct emitter *out, em_index result, int64_t k) {
    emit_assign(out, result, EM_COPY, em_graph_constant(out->graph, k), EM_NONE);
}

void emit_assume(struct emitter *out, struct condition condition) {
    em_graph_assume(out->graph, out->here, condition.comparison, condition.a, condition.b);
}

void emit_require(struct emitter *out, em_index check, struct condition condition) {
    em_graph_require(out->graph, out->here, check, condition.comparison, condition.a, condition.b);
}

void emit_approximate(struct emitter *out) {
    em_graph_approximate(out->graph, out->here);
}

void emit_within(struct emitter *out, em_index result, struct range range, unsigned width) {
    struct range given = range_of_type(width);
    if (width > WIDEST || (width > 1 && range.min == given.min && range.max == given.max)) {
        emit_assign(out, result, bits_of(width) | EM_ANY, EM_NONE, EM_NONE);
    } else {
        given = range_make(range.min, range.max, true);
        emit_assign(out, result, EM_RANGE, em_graph_constant(out->graph, range.min),
                    em_graph_constant(out->graph, range.max));
    }
    emit_bounds(out, result, range, given);
}

void emit_bounds(struct emitter *out, em_index a, struct range range, struct range known) {
    if (range.min > known.min)
        emit_assume(out, versus(out, a, EM_GE, range.min));
    if (range.max < known.max)
        emit_assume(out, versus(out, a, EM_LE, range.max));
    if (range.skips_zero && !known.skips_zero)
        emit_assume(out, versus(out, a, EM_NE, 0));
}

em_index emit_edge(struct emitter *out, em_index target, struct condition condition) {
    em_index edge = em_graph_count(out->graph, EM_EDGES);
    em_graph_edge(out->graph, out->here, target, condition.comparison, condition.a, condition.b);
    return edge;
}

void emit_branch(struct emitter *out, em_index fork, struct condition condition) {
    em_index block = em_graph_block(out->graph);
    out->here = fork;
    emit_edge(out, block, condition);
    out->here = block;
}

struct cases cases_open(struct emitter *out) {
    return (struct cases){.out = out, .fork = out->here, .join = em_graph_block(out->graph)};
}

void case_when(struct cases *cases, struct condition condition) {
    if (cases->out->here != cases->fork)
        emit_edge(cases->out, cases->join, ALWAYS);
    emit_branch(cases->out, cases->fork, condition);
}

void cases_close(struct cases *cases) {
    emit_edge(cases->out, cases->join, ALWAYS);
    cases->out->here = cases->join;
}

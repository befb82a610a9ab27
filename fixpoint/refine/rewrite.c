/* An edge works on terms: primitive forms of its own coordinates, each in a temporary. It loads
 * them from the ghosts, tests its guards, narrows each term by its identities, and stores the
 * ghosts. */
#include "fixpoint/refine/rewrite.h"

#include "fixpoint/refine/identities.h"

#include <stdlib.h>

enum {
    SLOT_SUM = SLOT_FIRST_TEMPORARY,
    SLOT_PRODUCT = SLOT_SUM - 1,
    SLOT_X = SLOT_SUM - 2, /* the operands of what is not linear */
    SLOT_Y = SLOT_SUM - 3,
    SLOT_FIRST_TERM = SLOT_SUM - 4,
};

enum { WORK_PER_STEP = 32, MOST_TERMS_TO_CANCEL = 96 };

struct rewriter {
    struct work *work;
    em_graph *graph;
    struct forms terms;
    ARRAY(bool) is_set; /* by term: the code so far has given it a value */
};

/* factor * slot */
struct part {
    int64_t factor;
    int32_t slot;
};

static void emit(struct rewriter *rewriter, enum flow flow, int32_t d, struct application what) {
    work_spend(rewriter->work, WORK_PER_STEP);
    work_must(rewriter->work, lower_emit(rewriter->graph, flow, d, what));
}

static struct operand compute(struct rewriter *rewriter, int32_t d, em_operator op,
                              struct operand x, struct operand y) {
    emit(rewriter, FLOW_STEP, d, lower_arithmetic(op, x, y));
    return slot_operand(d);
}

static void filter(struct rewriter *rewriter, int32_t slot, em_comparison comparison,
                   struct operand y) {
    emit(rewriter, FLOW_STEP, slot, lower_comparison(comparison, slot_operand(slot), y));
}

static struct operand magnify(struct rewriter *rewriter, int32_t d, struct part part) {
    struct operand x = slot_operand(part.slot);
    return llabs(part.factor) == 1
               ? x
               : compute(rewriter, d, EM_MUL, x, literal_operand(llabs(part.factor)));
}

/* (first + second + constant) / divisor, where the division must be exact. The result is a literal,
 * a part's own slot or SLOT_SUM. */
static struct operand evaluate(struct rewriter *rewriter, struct part first, struct part second,
                               int64_t constant, int64_t divisor) {
    if (divisor < 0) {
        first.factor = -first.factor, second.factor = -second.factor;
        constant = -constant, divisor = -divisor;
    }
    if (!first.factor || (second.factor && second.factor > first.factor)) {
        struct part other = first;
        first = second, second = other;
    }
    struct operand sum = literal_operand(constant);
    if (first.factor > 0)
        sum = magnify(rewriter, SLOT_SUM, first);
    else if (first.factor)
        sum = compute(rewriter, SLOT_SUM, EM_SUB, sum, magnify(rewriter, SLOT_SUM, first));
    if (second.factor)
        sum = compute(rewriter, SLOT_SUM, second.factor > 0 ? EM_ADD : EM_SUB, sum,
                      magnify(rewriter, SLOT_PRODUCT, second));
    if (first.factor > 0 && constant)
        sum = compute(rewriter, SLOT_SUM, EM_ADD, sum, literal_operand(constant));
    if (divisor == 1)
        return sum;
    struct application is_multiple = lower_comparison(EM_EQ, sum, literal_operand(0));
    is_multiple.operation.op = EM_REM;
    is_multiple.operation.k = divisor;
    emit(rewriter, FLOW_STEP, sum.slot, is_multiple);
    return compute(rewriter, SLOT_SUM, EM_DIV, sum, literal_operand(divisor));
}

/* If the value was just computed, that step writes to `d` instead. */
static void assign(struct rewriter *rewriter, int32_t d, struct operand value) {
    if (value.slot == SLOT_SUM)
        LAST(rewriter->graph->code).d = d;
    else
        compute(rewriter, d, EM_COPY, value, literal_operand(0));
}

/* ---- Terms ---- */

static int32_t term_slot(uint32_t term) {
    return SLOT_FIRST_TERM - (int32_t)term;
}

static uint32_t term_of(struct rewriter *rewriter, const struct linear *form) {
    uint32_t term = forms_add(rewriter->work, &rewriter->terms, form);
    if (term == rewriter->is_set.count)
        APPEND(rewriter->work, rewriter->is_set, false);
    return term;
}

static int32_t read_term(struct rewriter *rewriter, uint32_t term) {
    if (!rewriter->is_set.at[term])
        compute(rewriter, term_slot(term), EM_ANY, literal_operand(0), literal_operand(0));
    rewriter->is_set.at[term] = true;
    return term_slot(term);
}

static void narrow_term(struct rewriter *rewriter, uint32_t term, struct operand value) {
    if (!rewriter->is_set.at[term])
        assign(rewriter, term_slot(term), value);
    else
        filter(rewriter, term_slot(term), EM_EQ, value);
    rewriter->is_set.at[term] = true;
}

static struct operand value_of(struct rewriter *rewriter, struct scaled value) {
    struct part part = {value.scale, SLOT_UNUSED};
    if (value.form)
        part.slot = read_term(rewriter, term_of(rewriter, value.form));
    return evaluate(rewriter, part, (struct part){0}, value.offset, 1);
}

/* Takes in that a slot holds a value. */
static void load(struct rewriter *rewriter, int32_t slot, struct scaled value) {
    if (value.form)
        narrow_term(rewriter, term_of(rewriter, value.form),
                    evaluate(rewriter, (struct part){1, slot}, (struct part){0}, -value.offset,
                             value.scale));
    else
        filter(rewriter, slot, EM_EQ, literal_operand(value.offset));
}

/* A ghost in the coordinates of a part of its copy's lattice. There too it is a whole number, so
 * both divisions are exact. */
static struct scaled express_ghost(struct work *work, const struct ghost *ghost,
                                   const struct lattice *part) {
    struct scaled value = lattice_express(work, part, ghost->form);
    value.offset = add_multiple(work, value.offset, -1, ghost->value.offset);
    if (ghost->value.scale != 1) {
        value.offset /= ghost->value.scale;
        value.scale /= ghost->value.scale;
    }
    return value;
}

/* ---- Edges ---- */

static void test_guards(struct rewriter *rewriter, const struct edge *edge) {
    for (uint32_t i = 0; i < edge->guards.count; i++) {
        int32_t slot = read_term(rewriter, term_of(rewriter, edge->guards.at[i]));
        if (edge->bounds.at[i].min != NO_MIN)
            filter(rewriter, slot, EM_GE, literal_operand(edge->bounds.at[i].min));
        if (edge->bounds.at[i].max != NO_MAX)
            filter(rewriter, slot, EM_LE, literal_operand(edge->bounds.at[i].max));
    }
}

/* From x < y and y < z comes x - z: a step between them that no ghost may hold. */
static void cancel_guards(struct rewriter *rewriter, const struct edge *edge) {
    const struct linear *const *guards = edge->guards.at;
    for (uint32_t i = 0; i < edge->guards.count; i++)
        for (uint32_t k = i + 1; k < edge->guards.count; k++)
            for (uint32_t at = 0; at < edge->lattice.rank; at++) {
                int64_t a = guards[i]->at[at], b = guards[k]->at[at];
                if (a && b && rewriter->terms.count < MOST_TERMS_TO_CANCEL)
                    term_of(rewriter, linear_factor(linear_sum(rewriter->work, b, guards[i], -a,
                                                               guards[k], 0))
                                          .form);
            }
}

static struct operand place_operand(struct rewriter *rewriter, int32_t slot, struct scaled value) {
    struct operand operand = value_of(rewriter, value);
    if (operand.slot != SLOT_SUM)
        return operand;
    assign(rewriter, slot, operand);
    return slot_operand(slot);
}

/* What is not linear goes through the engine's own table. */
static void apply_tables(struct rewriter *rewriter, const struct edge *edge) {
    struct work *work = rewriter->work;
    for (uint32_t i = 0; i < edge->path->facts.count; i++) {
        const struct fact *fact = edge->path->facts.at[i];
        if (fact->kind != FACT_RESULT)
            continue;
        struct scaled x = lattice_express(work, &edge->lattice, fact->x);
        struct scaled y = lattice_express(work, &edge->lattice, fact->y);
        bool are_same = x.scale == y.scale && x.offset == y.offset && x.form &&
                        linear_same_form(x.form, y.form);
        struct operand a = place_operand(rewriter, SLOT_X, x);
        struct operand b = are_same ? a : place_operand(rewriter, SLOT_Y, y);
        struct application table = lower_arithmetic(fact->operation->op, a, b);
        table.operation.bits = fact->operation->bits;
        table.operation.comparison =
            fact->operation->op == EM_TRUTH ? fact->operation->comparison : 0;
        emit(rewriter, FLOW_STEP, SLOT_X, table);
        load(rewriter, SLOT_X, lattice_express(work, &edge->lattice, fact->e));
    }
}

/* A term that gets its first value from the other two has nothing to tell them. */
static void apply_identity(struct rewriter *rewriter, const struct identity *identity) {
    const bool *is_set = rewriter->is_set.at;
    for (int target = 0; target < 3; target++) {
        int first = (target + 1) % 3, second = (target + 2) % 3;
        uint32_t u = identity->terms[target], v = identity->terms[first],
                 w = identity->terms[second];
        if (!is_set[v] || !is_set[w])
            continue;
        bool is_new = !is_set[u];
        narrow_term(rewriter, u,
                    evaluate(rewriter, (struct part){identity->factors[first], term_slot(v)},
                             (struct part){identity->factors[second], term_slot(w)}, 0,
                             -identity->factors[target]));
        if (is_new)
            return;
    }
}

static void write_edge(struct rewriter *rewriter, const struct copy *from, const struct edge *edge,
                       int rounds) {
    struct work *work = rewriter->work;
    uint32_t store_count = edge->to ? edge->to->ghosts.count : 0;
    struct scaled *stores = work_take(work, store_count * sizeof *stores);
    rewriter->terms.count = rewriter->is_set.count = 0;
    for (uint32_t i = 0; i < from->ghosts.count; i++)
        load(rewriter, (int32_t)i, express_ghost(work, &from->ghosts.at[i], &edge->lattice));
    for (uint32_t i = 0; i < store_count; i++)
        if ((stores[i] = express_ghost(work, &edge->to->ghosts.at[i], &edge->image)).form)
            term_of(rewriter, stores[i].form);
    test_guards(rewriter, edge);
    apply_tables(rewriter, edge);
    cancel_guards(rewriter, edge);
    struct identities identities = identities_find(work, &rewriter->terms);
    for (int round = 0; round < rounds && identities.count; round++) {
        for (uint32_t i = 0; i < identities.count; i++)
            apply_identity(rewriter, &identities.at[i]);
        if (round + 1 < rounds)
            apply_tables(rewriter, edge);
    }
    for (uint32_t i = 0; i < store_count; i++)
        assign(rewriter, (int32_t)i, value_of(rewriter, stores[i]));
    uint32_t slots = (uint32_t)-term_slot(rewriter->terms.count);
    if (slots > rewriter->graph->scratch_slots)
        rewriter->graph->scratch_slots = slots;
}

/* ---- Blocks: the entry, one for each copy, one for each open edge, and the exit ---- */

static void begin_block(struct rewriter *rewriter) {
    em_graph *graph = rewriter->graph;
    work_must(rewriter->work, PUSH(graph->context, graph->fragments,
                                   (struct fragment){graph->code.count, graph->block_count++, 0}));
}

static void end_block(struct rewriter *rewriter, enum flow flow, uint32_t target) {
    work_must(rewriter->work, lower_transfer(rewriter->graph, flow, (em_index)target));
}

static void write_forks(struct rewriter *rewriter, const struct copies *copies) {
    begin_block(rewriter);
    for (uint32_t i = 0; i < copies->reached.count; i++)
        if (copies->reached.at[i]->cut->action->kind == ACTION_BORDER)
            emit(rewriter, FLOW_EDGE, (int32_t)i + 1, lower_truth(true));
    end_block(rewriter, FLOW_STOP, 0);
    int32_t block = (int32_t)copies->reached.count + 1;
    for (uint32_t i = 0; i < copies->reached.count; i++) {
        begin_block(rewriter);
        FOR_OPEN_EDGES (copies->reached.at[i], edge)
            emit(rewriter, FLOW_EDGE, block++, lower_truth(true));
        end_block(rewriter, FLOW_STOP, 0);
    }
}

void rewrite(struct work *work, struct copies *copies, int rounds, em_graph *graph) {
    struct rewriter rewriter = {work, .graph = graph};
    graph->is_text = true; /* in that its blocks have their own ends, and the exit is the last */
    write_forks(&rewriter, copies);
    for (uint32_t i = 0; i < copies->reached.count; i++) {
        const struct copy *copy = copies->reached.at[i];
        while (graph->variables.count < copy->ghosts.count)
            work_must(work, graph_add_variable(graph, "", 0) != EM_NONE);
        FOR_OPEN_EDGES (copy, edge) {
            begin_block(&rewriter);
            edge->first_step = graph->code.count;
            write_edge(&rewriter, copy, edge, rounds);
            edge->last_step = graph->code.count;
            end_block(&rewriter, edge->to ? FLOW_JUMP : FLOW_STOP,
                      edge->to ? edge->to->number + 1 : 0);
        }
    }
    begin_block(&rewriter);
    end_block(&rewriter, FLOW_STOP, 0);
}

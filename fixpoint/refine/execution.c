#include "fixpoint/refine/execution.h"

#include "core/machine.h"

/* An entry is one of these, or ENTRY_OPERATION plus the operation that gives the value. */
enum { ENTRY_DRAWN, ENTRY_ANY, ENTRY_OPERATION };

/* A run can make a choice at every instruction, and so many more. */
enum { MOST_DRAWS_IN_LOOPS = 1 << 18 };

/* Whether a condition holds, and its gap to the other outcome. */
struct outcome {
    bool holds;
    int64_t gap;
    struct sources sources;
};

bool execution_create(struct execution *run, em_context *context, const em_graph *graph,
                      const struct layout *layout, struct script *script) {
    *run = (struct execution){context, graph, layout, script,
                              .most_draws = layout->length + MOST_DRAWS_IN_LOOPS};
    if (!ALLOCATE_ZEROED(context, run->cells, (size_t)layout->scratch_slots + layout->variables))
        return false;
    run->cells += layout->scratch_slots;
    for (uint32_t variable = 0; !graph->starts_at_zero && variable < layout->variables; variable++)
        run->cells[variable].entry = ENTRY_ANY;
    for (uint32_t i = 0; i < graph->entry_values.count; i++) {
        const struct entry_value *given = &graph->entry_values.at[i];
        run->cells[given->variable].entry = ENTRY_OPERATION + given->operation;
    }
    return ALLOCATE_ZEROED(context, run->misses.places, 2 * (size_t)layout->length) &&
           PUSH(context, run->draws, (struct draw){0});
}

void execution_free(struct execution *run) {
    void *owned[] = {run->cells ? run->cells - run->layout->scratch_slots : NULL, run->draws.at,
                     run->changes.at, run->misses.list.at, run->misses.places};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(run->context, owned[i]);
}

/* An instruction draws before it writes its result, so it can start again from any of its draws. */
void execution_rewind(struct execution *run, uint32_t draw) {
    const struct draw *then = &run->draws.at[draw];
    for (; run->changes.count > then->changes; run->changes.count--)
        run->cells[LAST(run->changes).slot] = LAST(run->changes).before;
    run->state = RUN_GOING;
    run->instruction = then->instruction;
    run->steps = then->steps;
    run->draws.count = draw ? draw : 1;
    run->misses.list.count = run->last_tested = 0;
}

/* ---- Values. A false result means that the run has ended. ---- */

static bool end(struct execution *run, enum run_state state) {
    run->state = state;
    return false;
}

INLINE bool write(struct execution *run, int32_t slot, struct cell cell) {
    cell.written = run->draws.count;
    if (run->cells[slot].written != cell.written &&
        !PUSH(run->context, run->changes, (struct change){run->cells[slot], slot}))
        return end(run, RUN_OUT_OF_MEMORY);
    run->cells[slot] = cell;
    return true;
}

/* An integer from `low` to `high` that fits a width, which can be 0. */
static bool draw(struct execution *run, uint32_t site, int bits, int64_t low, int64_t high,
                 struct cell *cell) {
    if (bits && low < machine_min(bits))
        low = machine_min(bits);
    if (bits && high > machine_max(bits))
        high = machine_max(bits);
    uint32_t number = run->draws.count;
    if (low > high || number == run->most_draws)
        return end(run, RUN_OVER);
    int64_t value = script_next(run->script, site, low, high);
    value = value < low ? low : value > high ? high : value;
    *cell = (struct cell){value, .sources = {number, number}};
    return PUSH(run->context, run->draws,
                (struct draw){value, site, run->instruction, run->steps, run->changes.count}) ||
           end(run, RUN_OUT_OF_MEMORY);
}

static bool draw_input(struct execution *run, int32_t variable, int bits) {
    int64_t low = INT64_MIN, high = INT64_MAX;
    uint32_t entry = run->cells[variable].entry;
    if (entry != ENTRY_ANY) {
        const struct operation *given = &run->graph->operations.at[entry - ENTRY_OPERATION];
        if (given->op == EM_COPY)
            return write(run, variable, (struct cell){.value = given->k});
        if (given->op != EM_RANGE)
            return end(run, RUN_OVER);
        low = given->k, high = given->c;
    }
    struct cell cell;
    return draw(run, run->layout->length + (uint32_t)variable, bits, low, high, &cell) &&
           write(run, variable, cell);
}

INLINE bool read(struct execution *run, int32_t slot, int bits, struct cell *cell) {
    if (UNLIKELY(run->cells[slot].entry != ENTRY_DRAWN) && !draw_input(run, slot, bits))
        return false;
    *cell = run->cells[slot];
    return true;
}

/* The two sides of an operator, each a slot or a literal. */
INLINE bool read_operands(struct execution *run, const struct instruction *instruction,
                          const struct operation *operation, struct cell *x, struct cell *y) {
    int bits = operation->op == EM_TRUNC ? run->graph->bits : operation->bits;
    *x = *y = (struct cell){.value = operation->k};
    if (UNLIKELY(operation_is_inexact(operation)))
        return end(run, RUN_OVER);
    switch (operation->form) {
    case FORM_XY:
        return read(run, instruction->a, bits, x) && read(run, instruction->b, bits, y);
    case FORM_XX:
        return read(run, instruction->a, bits, x) && read(run, instruction->a, bits, y);
    case FORM_XK:
        return read(run, instruction->a, bits, x);
    case FORM_KX:
        return read(run, instruction->a, bits, y);
    default:
        y->value = operation->c;
        return true;
    }
}

INLINE bool both_fit(int bits, int64_t x, int64_t y) {
    return !bits || (machine_fits(bits, x) && machine_fits(bits, y));
}

/* A truth that was kept in a variable is as far from changing as its comparison was. */
INLINE struct outcome compare(const struct operation *operation, const struct cell *x,
                              const struct cell *y) {
    bool holds = comparison_holds(operation->comparison, x->value, y->value);
    em_comparison other = operation->comparison ^ (holds ? EM_ALWAYS : 0);
    return (struct outcome){
        holds, x->gap ? x->gap : comparison_gap(other, operation->bits, x->value, y->value),
        sources_join(x->sources, y->sources)};
}

/* Copies, conversions and logic pass a gap on: `a & b` that of a false side, and so on. */
INLINE int64_t gap_of_result(const struct operation *operation, const struct cell *x,
                             const struct cell *y, int64_t result) {
    em_operator op = operation->op;
    if (op == EM_TRUTH)
        return compare(operation, x, y).gap;
    if (op >= EM_AND && op <= EM_XOR)
        return y->gap && (!x->gap || !y->value == !result) ? y->gap : x->gap;
    return op == EM_COPY || (op >= EM_TRUNC && op <= EM_ZEXT) ? x->gap : 0;
}

INLINE bool compute(struct execution *run, const struct instruction *instruction,
                    const struct operation *operation) {
    struct cell x, y, result = {0};
    if (!read_operands(run, instruction, operation, &x, &y))
        return false;
    if (operation->op == EM_ANY || operation->op == EM_RANGE) {
        if (operation->op == EM_ANY)
            x.value = INT64_MIN, y.value = INT64_MAX;
        else if (!both_fit(operation->bits, x.value, y.value))
            return end(run, RUN_OVER);
        if (!draw(run, run->instruction, operation->bits, x.value, y.value, &result))
            return false;
    } else {
        if (machine_evaluate(operation, x.value, y.value, &result.value) != EVALUATED)
            return end(run, RUN_OVER);
        result.gap = gap_of_result(operation, &x, &y, result.value);
    }
    result.sources = sources_join(result.sources, sources_join(x.sources, y.sources));
    return write(run, instruction->d, result);
}

/* ---- Branches ---- */

/* A constant condition has no gap. */
INLINE bool decide(struct execution *run, const struct instruction *instruction,
                   const struct operation *operation, struct outcome *outcome) {
    struct cell x, y;
    if (!read_operands(run, instruction, operation, &x, &y))
        return false;
    if (operation->form == FORM_KC) {
        *outcome = (struct outcome){.holds = operation->comparison & EM_EQ};
        return true;
    }
    if (operation->form == FORM_XK) {
        if (operation->op != EM_COPY &&
            machine_evaluate(operation, x.value, y.value, &x.value) != EVALUATED)
            return end(run, RUN_OVER);
        y.value = operation->c;
    }
    *outcome = compare(operation, &x, &y);
    return both_fit(operation->bits, x.value, y.value) || end(run, RUN_OVER);
}

/* Notes the way that an outcome rules out. */
INLINE bool note_miss(struct execution *run, uint32_t branch, struct outcome outcome,
                      uint32_t leads_to) {
    if (!outcome.gap)
        return true;
    struct misses *misses = &run->misses;
    uint32_t way = 2 * branch + !outcome.holds;
    struct miss *miss = misses_find(misses, way);
    if (!miss) {
        misses->places[way] = misses->list.count;
        if (!PUSH(run->context, misses->list,
                  (struct miss){.first_gap = outcome.gap, way, leads_to, .first_step = run->steps}))
            return end(run, RUN_OUT_OF_MEMORY);
        miss = &LAST(misses->list);
    }
    if (!miss->gap || magnitude_of(outcome.gap) < magnitude_of(miss->gap)) {
        miss->gap = outcome.gap;
        miss->sources = outcome.sources;
        miss->last_tested = run->last_tested;
        miss->draws = run->draws.count;
        miss->best_step = run->steps;
    }
    return true;
}

INLINE bool branch(struct execution *run, uint32_t at, uint32_t if_true, uint32_t if_false,
                   bool *holds) {
    const struct instruction *instruction = &run->layout->code[at];
    struct outcome outcome;
    if (!decide(run, instruction, &run->graph->operations.at[instruction_operation(instruction)],
                &outcome) ||
        !note_miss(run, at, outcome, outcome.holds ? if_false : if_true))
        return false;
    if (outcome.sources.last)
        run->last_tested = outcome.sources.last;
    *holds = outcome.holds;
    return true;
}

INLINE uint32_t destination(const struct execution *run, uint32_t edge) {
    return run->layout->blocks[run->layout->code[edge].d].first;
}

/* The `rand` nearest to 0 that goes the other way than 0 does, or 0 if none fits. */
static int64_t other_toss(const struct operation *toss) {
    em_comparison comparison = (em_comparison)toss->c;
    int64_t k = toss->k,
            candidates[] = {1, -1, k, k + (k > 0 && k < INT64_MAX) - (k < 0 && k > INT64_MIN)};
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (comparison_holds(comparison, candidates[i], k) != comparison_holds(comparison, 0, k) &&
            both_fit(toss->bits, candidates[i], 0))
            return candidates[i];
    return 0;
}

int64_t execution_source_value(const struct execution *run, const struct draw *draw) {
    if (draw->site >= run->layout->length)
        return draw->value;
    const struct instruction *instruction = &run->layout->code[draw->site];
    const struct operation *operation =
        &run->graph->operations.at[instruction_operation(instruction)];
    return operation->op == OP_TOSS && draw->value ? other_toss(operation) : draw->value;
}

/* These three return where the run goes on, if it does. */
static uint32_t toss(struct execution *run, const struct operation *operation) {
    uint32_t at = run->instruction, ways[] = {at + 1, destination(run, at)};
    int64_t other = other_toss(operation);
    struct cell coin;
    if (!draw(run, at, 0, 0, other != 0, &coin))
        return at;
    bool leaves = comparison_holds((em_comparison)operation->c, coin.value * other, operation->k);
    note_miss(run, at, (struct outcome){leaves, coin.value ? 1 : -1, coin.sources}, ways[!leaves]);
    return ways[leaves];
}

/* Takes one of the `count` edges and jumps that can be taken, from here up to `last`. */
static uint32_t choose_edge(struct execution *run, uint32_t last, uint32_t count) {
    struct cell choice;
    uint32_t chosen = run->instruction;
    if (!draw(run, run->instruction, 0, 0, count - 1, &choice))
        return chosen;
    for (uint32_t at = run->instruction, place = 0; at <= last && place < count; at++) {
        bool holds = instruction_flow(&run->layout->code[at]) == FLOW_JUMP;
        if (!holds && !(branch(run, at, destination(run, at), LEADS_NOWHERE, &holds) && holds))
            continue;
        int64_t gap = choice.value - place++;
        note_miss(run, at, (struct outcome){!gap, gap ? gap : 1, choice.sources},
                  gap ? destination(run, at) : LEADS_NOWHERE);
        if (!gap)
            chosen = destination(run, at);
    }
    return chosen;
}

/* Edges in a row, with a jump after them, are a choice among those that can be taken. If a step
 * follows instead, it is the other side of a condition in a text. */
INLINE uint32_t leave(struct execution *run) {
    const struct instruction *code = run->layout->code;
    uint32_t at = run->instruction, count = 0, next = 0;
    for (bool holds; instruction_flow(&code[at]) == FLOW_EDGE; at++) {
        uint32_t onward = instruction_flow(&code[at + 1]) == FLOW_STEP ? at + 1 : LEADS_NOWHERE;
        if (!branch(run, at, destination(run, at), onward, &holds))
            return at;
        if (holds)
            count++, next = destination(run, at);
    }
    if (instruction_flow(&code[at]) == FLOW_JUMP)
        count++, next = destination(run, at);
    next = !count ? at : count == 1 ? next : choose_edge(run, at, count);
    run->steps += at - run->instruction - 1; /* a wide switch costs more than one step */
    return next;
}

INLINE void step(struct execution *run, const struct instruction *instruction,
                 const struct operation *operation) {
    uint32_t at = run->instruction;
    bool is_probe = operation->effect == EFFECT_TEST, holds;
    if (operation->effect == EFFECT_COMPUTE)
        compute(run, instruction, operation);
    else if (!operation_only_narrows(operation) &&
             branch(run, at, at + 1, is_probe ? LEADS_TO_FAILURE : LEADS_NOWHERE, &holds) && !holds)
        end(run, is_probe ? RUN_FAILED : RUN_OVER);
}

void execution_resume(struct execution *run, uint32_t rounds, uint32_t horizon) {
    while (run->state == RUN_GOING && rounds) {
        uint32_t at = run->instruction, next = at + 1;
        const struct instruction *instruction = &run->layout->code[at];
        const struct operation *operations = run->graph->operations.at;
        enum flow flow = instruction_flow(instruction);
        if (flow == FLOW_STOP || at > horizon)
            end(run, RUN_OVER);
        else if (flow == FLOW_JUMP)
            next = destination(run, at);
        else if (flow == FLOW_STEP)
            step(run, instruction, &operations[instruction_operation(instruction)]);
        else if (operations[instruction_operation(instruction)].op == OP_TOSS)
            next = toss(run, &operations[instruction_operation(instruction)]);
        else
            next = leave(run);
        run->steps++;
        rounds -= next <= at;
        if (run->state == RUN_GOING)
            run->instruction = next;
    }
}
